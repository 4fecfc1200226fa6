"""What keeps a hub on the end of a keyed shaft, on any axis: a cap that is pressed on, or one that a screw holds."""

from typing import NamedTuple

from mech3d.layout.hardware.elements.axis import Axis, Element, ring
from mech3d.layout.hardware.elements.fasteners import ENGAGEMENT, screw
from mech3d.layout.hardware.elements.flats import DSection
from mech3d.layout.primitives import circle
from mech3d.layout.stock import Thread
from mech3d.solids.shapes import Plate, Shape

_SPARE_THREADS = 2  # at the bottom of a screw's hole


class EndCap(NamedTuple):
    elements: list[Element]
    shaft_end: float  # along the axis
    cutters: tuple[Shape, ...] = ()  # for the shaft


def end_cap(axis: Axis, shaft: DSection, radius: float, thickness: float, thread: Thread | None) -> EndCap:
    """Its inner face is at the origin, and the axis points off the shaft's end."""
    if thread is None:
        pressed = Plate(circle(0j, radius), (shaft.hole(),), 0, thickness)
        return EndCap([Element("cap", axis.place(pressed))], thickness)
    seat = thickness + shaft.gap
    length = thread.nearest_screw_length(seat + ENGAGEMENT * thread.diameter)
    disc = ring(radius, 0, thickness, thread.washer_bore / 2)
    tapped = ring(thread.tapping_diameter / 2, seat - length - _SPARE_THREADS * thread.pitch, thickness)
    elements = [Element("cap", axis.place(disc)), screw(axis.at(seat).reversed, thread, length, length - seat)]
    return EndCap(elements, -shaft.gap, (axis.place(tapped),))
