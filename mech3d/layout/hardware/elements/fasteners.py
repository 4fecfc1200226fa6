"""Bought screws, nuts and washers, on any axis. `layout.stock` has their dimensions.

A thread is drawn as a plain cylinder of its major diameter, and a nut's as one that is wider by `gap`. A made part's
hole must leave something to tap, so it has the tapping size, and the length of screw in it is drawn at its root.
"""

import cmath
import math
from dataclasses import dataclass

from mech3d.layout.hardware.elements.axis import Axis, Element, cone, ring
from mech3d.layout.primitives import polygon
from mech3d.layout.stock import Thread
from mech3d.solids.shapes import Contour, Cut, Plate, Union

THREADED_ROD_NOTE = "No stock screw is long enough for these joints, so each has a threaded rod with two lock nuts"

ENGAGEMENT = 1.5  # diameters of a screw, at least, in a hole that is tapped in plastic
SHORTEST_SPACER = 1.0  # mm: a few layers of a print

_THREADS_SHOWING = 2  # beyond a lock nut, so that the screw's chamfer is past the insert
_HEXAGON_HEIGHT = 0.62  # of a lock nut's; the rest is the crown round its insert
_CROWN_RADII = (0.48, 0.42)  # of the width across the flats: at the hexagon and at the top


@dataclass(frozen=True)
class Bolt:
    """A screw through a stack, with a washer on each side and a lock nut that is wholly on its thread.

    Where no screw in stock is long enough, it is a length of threaded rod with a lock nut at each end.
    """

    thread: Thread
    grip: float  # between the washers
    gap: float  # between parts that are screwed together

    @property
    def screw_length(self) -> float | None:
        """None for a rod."""
        return self.thread.screw_length(self._washer_room + self.grip + self._nut_room)

    @property
    def behind(self) -> float:
        """How far it stands out of the grip at its head."""
        return self._washer_room + self.thread.head_height if self.screw_length else self._nut_room

    @property
    def beyond(self) -> float:
        """How far it stands out at its other end."""
        if self.screw_length:
            return self.screw_length - self._washer_room - self.grip
        return self._rod_length - self.behind - self.grip

    def elements(self, axis: Axis) -> list[Element]:
        """The grip runs from the origin along the axis."""
        thread = self.thread
        ends = (axis.reversed, axis.at(self.grip))
        washers = [washer(end, thread) for end in ends]
        nuts = [lock_nut(end.at(self._washer_room), thread, self.gap) for end in ends]
        if self.screw_length:
            return [screw(axis.at(-self._washer_room), thread, self.screw_length), *washers, nuts[1]]
        shank = axis.place(ring(thread.diameter / 2, -self.behind, self.grip + self.beyond))
        return [Element("threaded rod", shank, f"DIN 976-1 {thread.sized(self._rod_length)}"), *washers, *nuts]

    @property
    def _washer_room(self) -> float:
        return self.thread.washer_thickness + self.gap

    @property
    def _nut_room(self) -> float:
        """With its washer, and the thread that shows."""
        return self._washer_room + self.thread.nut_height + _THREADS_SHOWING * self.thread.pitch

    @property
    def _rod_length(self) -> float:
        """It is cut to whole millimetres."""
        return math.ceil((self.grip + 2 * self._nut_room) / self.thread.millimetre) * self.thread.millimetre


def screw(axis: Axis, thread: Thread, length: float, tapped: float = 0.0) -> Element:
    """The underside of its head is at the origin, and its shank runs along the axis, `tapped` of it in a made part."""
    top = -thread.head_height
    head = ring(thread.head_diameter / 2, top, 0)
    shank = ring(thread.diameter / 2, top / 4, length - tapped)  # from inside the head, so that they are one solid
    tip = [ring(thread.root_diameter / 2, top / 8, length)] if tapped else []
    socket = Plate(hexagon(thread.socket_width), (), 2 * top, top + thread.socket_depth)
    return Element("screw", axis.place(Union((Cut(head, (socket,)), shank, *tip))), f"ISO 4762 {thread.sized(length)}")


def washer(axis: Axis, thread: Thread) -> Element:
    """From the origin along the axis."""
    shape = ring(thread.washer_diameter / 2, 0, thread.washer_thickness, thread.washer_bore / 2)
    return Element("washer", axis.place(shape), f"ISO 7089 {thread.name}")


def lock_nut(axis: Axis, thread: Thread, gap: float) -> Element:
    """Its bearing face is at the origin, and its insert is along the axis."""
    height = thread.nut_height
    shoulder = _HEXAGON_HEIGHT * height
    wide, narrow = (share * thread.nut_width for share in _CROWN_RADII)
    body = Union((Plate(hexagon(thread.nut_width), (), 0, shoulder), cone(shoulder / 2, wide, height, narrow)))
    bore = ring(thread.diameter / 2 + gap, -height, 2 * height)
    return Element("nut", axis.place(Cut(body, (bore,))), f"{thread.nut_standard} {thread.name}")


def hexagon(across_flats: float) -> Contour:
    return polygon(cmath.rect(across_flats / math.sqrt(3), math.tau * corner / 6) for corner in range(6))
