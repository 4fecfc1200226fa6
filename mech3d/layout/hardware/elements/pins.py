"""The headed pin of a planar mechanism, and the steps that any pin is built in."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from mech3d.layout.planar.pieces import Pin
from mech3d.layout.planar.stack import Heights, Stack
from mech3d.layout.primitives import circle
from mech3d.layout.sizes import PRESS_FIT
from mech3d.model import GROUND
from mech3d.solids.shapes import Plate, Shape, Union


class Faces(NamedTuple):
    """The heights of a link's two faces on a pin, from the pin's head."""

    near: float
    far: float


class PinSite:
    """A pin's place in the stack. It is built outward from the frame or the bracket, or else from its lowest link.

    If a gear bars the way from below, it goes in from its highest link, and its cap is slid in over the gear.
    """

    def __init__(self, pin: Pin, stack: Stack, seats: Mapping[str, Heights] | None = None) -> None:
        """`seats` are what it runs through, by name, if that is not simply each of its links."""
        self.pin = pin
        self.stack = stack
        self.outward = -1 if pin in stack.layers.front or _is_barred_from_below(pin, stack) else 1  # along z
        self.faces: dict[str, Faces] = {}
        seats = seats or {link: stack.seat_heights(pin, link) for link in pin.seats}
        for link, (bottom, top) in seats.items():
            self.faces[link] = Faces(bottom, top) if self.outward > 0 else Faces(top, bottom)
        self.links = sorted(self.faces, key=lambda link: self.outward * self.faces[link].near)  # from the head
        # The heights between which the links lie, with clearance.
        self.start = self.faces[self.links[0]].near - self.outward * pin.clearance
        self.end = self.faces[self.links[-1]].far + self.outward * pin.clearance

    def round_shape(self, link: str, radius: float, start: float, end: float, bore: float = 0.0) -> Plate:
        """A cylinder or a tube on the pin's axis, in a link's frame."""
        (centre,) = self.pin.seats[link]
        holes = [circle(centre, bore)] if bore else []
        return self.stack.extrude(link, circle(centre, radius), holes, start, end)

    def add_part(self, kind: str, link: str, shape: Shape) -> str:
        return self.stack.builder.add_hardware(self.pin.joint, kind, link, shape)

    def add_cap(self, at_start: bool = False) -> str:
        """It is pressed onto the pin's end, or takes the place of its head."""
        pin = self.pin
        depth = self.outward * self.stack.head_thickness
        faces = (self.start, self.start - depth) if at_start else (self.end, self.end + depth)
        bore = pin.running_radius + PRESS_FIT * pin.clearance
        return self.add_part("cap", pin.link, self.round_shape(pin.link, pin.head_radius, *faces, bore))

    def add_spacers(self, shank_radii: Mapping[str, float] | None = None) -> list[str]:
        """One between each link and the next. `shank_radii` has what leads to each link, if the pin is stepped."""
        pin = self.pin
        names = []
        for before, after in pairwise(self.links):
            start = self.faces[before].far + self.outward * pin.clearance
            end = self.faces[after].near - self.outward * pin.clearance
            shank = shank_radii[after] if shank_radii else pin.running_radius
            spacer = self.round_shape(pin.link, pin.head_radius, start, end, bore=shank + pin.clearance)
            names.append(self.add_part("spacer", pin.link, spacer))
        return names

    def add_fits(self, names: Sequence[str]) -> None:
        """These parts of the pin fit each other, and its seats in the links."""
        neighbours = list(names)
        for link in self.pin.seats:
            neighbours += self.stack.seat_pieces(self.pin, link)
        self.stack.builder.add_fits(names, neighbours, self.pin.clearance)


def _is_barred_from_below(pin: Pin, stack: Stack) -> bool:
    """Only a plain pin between moving links can be turned round."""
    if GROUND in pin.seats or pin.shaft or stack.plan.webs_on(pin):
        return False
    layer = stack.layers.of
    barring = [gear for gear in stack.plan.gears if gear.covers(pin) and not gear.way_in(pin)]
    return any(layer[gear] < layer[stack.plan.plates[gear.link]] for gear in barring)


def build_headed_pin(stack: Stack, pin: Pin) -> None:
    """A pin with a head at one end, a cap pressed onto the other, and spacers between its links."""
    site = PinSite(pin, stack)
    head_depth = site.outward * stack.head_thickness
    # The shank begins inside the head, so that they are one solid, and ends flush with the cap.
    shank = site.round_shape(pin.link, pin.radius, site.start - head_depth / 2, site.end + head_depth)
    head = site.round_shape(pin.link, pin.head_radius, site.start, site.start - head_depth)
    site.add_fits([site.add_cap(), site.add_part("pin", pin.link, Union((shank, head))), *site.add_spacers()])
