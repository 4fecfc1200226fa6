"""The headed pin of a planar mechanism, and the steps that any pin is built in."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mech3d.geometry import X, Z
from mech3d.layout.hardware.elements.axis import Axis, Element
from mech3d.layout.hardware.elements.bearings import NO_BEARING_NOTE, ball_bearing
from mech3d.layout.planar.members import record_pin
from mech3d.layout.planar.pieces import Pin
from mech3d.layout.planar.stack import Heights, Stack
from mech3d.layout.primitives import circle
from mech3d.layout.stock import BallBearing
from mech3d.solids.members import Section
from mech3d.solids.shapes import Plate, Shape, Union


class Faces(NamedTuple):
    """The heights of a link's two faces on a pin, from the pin's head."""

    near: float
    far: float


class PinSite:
    """A pin's place in the stack. It is built outward from its head."""

    def __init__(self, pin: Pin, stack: Stack, seats: Mapping[str, Heights] | None = None) -> None:
        """`seats` are what it runs through, by name, if that is not simply each of its links."""
        self.pin = pin
        self.stack = stack
        self.outward = stack.outward(pin)  # along z
        self.faces: dict[str, Faces] = {}
        self.rollers = [roller.name for roller in stack.plan.rollers_on(pin)]
        seats = seats or {link: stack.seat_heights(pin, link) for link in (*pin.seats, *self.rollers)}
        for link, (bottom, top) in seats.items():
            self.faces[link] = Faces(bottom, top) if self.outward > 0 else Faces(top, bottom)
        self.links = sorted(self.faces, key=lambda link: self.outward * self.faces[link].near)  # from the head
        # The heights between which the links lie, with clearance.
        self.start = self.faces[self.links[0]].near - self.outward * pin.clearance
        self.end = self.faces[self.links[-1]].far + self.outward * pin.clearance

    def between(self, before: str, after: str) -> Faces:
        """Of a spacer from one link to the next."""
        clearance = self.outward * self.pin.clearance
        return Faces(self.faces[before].far + clearance, self.faces[after].near - clearance)

    def round_shape(self, link: str, radius: float, start: float, end: float, bore: float = 0.0) -> Plate:
        """A cylinder or a tube on the pin's axis, in a link's frame."""
        (centre,) = self.pin.seats[link]
        holes = [circle(centre, bore)] if bore else []
        return self.stack.extrude(link, circle(centre, radius), holes, start, end)

    def add_part(self, kind: str, link: str, shape: Shape) -> str:
        return self.stack.builder.add_hardware(self.pin.joint, kind, link, shape)

    def axis(self, link: str, height: float) -> Axis:
        """The pin's own, pointing outward from this height, in a link's frame."""
        (centre,) = self.pin.seats[link]
        origin = np.array([centre.real, centre.imag, height - self.stack.plan.view.origin_heights[link]])
        return Axis(origin, self.outward * Z, X)

    def add_element(self, link: str, element: Element) -> str:
        return self.stack.builder.add_hardware(self.pin.joint, element.kind, link, element.shape, element.stock)

    def add_cap(self, at_start: bool = False) -> str:
        """It is pressed onto the pin's end, or takes the place of its head."""
        pin = self.pin
        depth = self.outward * self.stack.head_thickness
        faces = (self.start, self.start - depth) if at_start else (self.end, self.end + depth)
        bore = pin.running_radius + pin.press_gap
        return self.add_part("cap", pin.link, self.round_shape(pin.link, pin.head_radius, *faces, bore))

    def add_spacers(self, shank_radii: Mapping[str, float] | None = None, radius: float | None = None) -> list[str]:
        """One between each link and the next. `shank_radii` has what leads to each link, if the pin is stepped."""
        pin = self.pin
        names = []
        for before, after in pairwise(self.links):
            start, end = self.between(before, after)
            shank = shank_radii[after] if shank_radii else pin.running_radius
            spacer = self.round_shape(pin.link, radius or pin.head_radius, start, end, bore=shank + pin.clearance)
            names.append(self.add_part("spacer", pin.link, spacer))
        return names

    def add_bearing(self, link: str, bearing: BallBearing, start: float) -> str:
        """It is pressed into the link, from this height outward."""
        gap = self.pin.press_gap
        self.stack.keyed_holes[self.pin, link] = circle(self.pin.seats[link][0], bearing.diameter / 2 + gap)
        return self.add_element(link, ball_bearing(self.axis(link, start), bearing, gap))

    def add_bearing_fits(self, bearings: Sequence[str], shank: str) -> None:
        self.stack.builder.add_fits(bearings, [shank], self.pin.press_gap)

    def note_no_bearing(self) -> None:
        if self.stack.plan.sizing.bearing:
            self.stack.builder.note_joint(NO_BEARING_NOTE, self.pin.joint)

    def add_fits(self, names: Sequence[str]) -> None:
        """These parts of the pin fit each other, and its seats in the links."""
        neighbours = [*names, *self.rollers]
        for link in self.pin.seats:
            neighbours += self.stack.seat_pieces(self.pin, link)
        self.stack.builder.add_fits(names, neighbours, self.pin.clearance)


class SelfBuildingPin(Pin, ABC):
    """One that stands in for a headed pin."""

    @abstractmethod
    def build(self, stack: Stack) -> None:
        """Add its parts and their fits."""


def build_headed_pin(stack: Stack, pin: Pin) -> None:
    """A pin with a head at one end, a cap pressed onto the other, and spacers between its links; or its screw."""
    if isinstance(pin, SelfBuildingPin):
        pin.build(stack)
        return
    site = PinSite(pin, stack)
    record_pin(stack, pin, "pin", Section(2 * pin.radius))
    head_depth = site.outward * stack.head_thickness
    # The shank begins inside the head, so that they are one solid, and ends flush with the cap.
    shank = site.round_shape(pin.link, pin.radius, site.start - head_depth / 2, site.end + head_depth)
    head = site.round_shape(pin.link, pin.head_radius, site.start, site.start - head_depth)
    site.add_fits([site.add_cap(), site.add_part("pin", pin.link, Union((shank, head))), *site.add_spacers()])
