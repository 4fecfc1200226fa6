"""A driven pivot in the plane: a shaft for each moving link, one inside another."""

from mech3d.layout.hardware.elements.flats import Flat
from mech3d.layout.hardware.elements.pins import PinSite
from mech3d.layout.planar.pieces import Pin
from mech3d.layout.planar.stack import Stack
from mech3d.solids.shapes import Cut, Union

PULLEY_THICKNESS = 4  # heads


class NestedShafts(Pin):
    """Every link on the pivot is keyed to a shaft of its own, so that all can be reached from behind the frame.

    The link nearest the frame has the outermost tube, and the farthest has the solid shaft in the middle. Each shaft
    ends behind the one round it in a pulley, which retains it and takes the drive.
    """

    bracket_cost = 4  # more than a plain pin's, since its pulleys would be in front

    @property
    def running_radius(self) -> float:
        tubes = len(self.seats) - 2  # every link has one but the frame, and the one on the solid shaft
        return self.radius + tubes * (self.wall + self.clearance)


def build_shafts(stack: Stack, pin: Pin) -> None:
    site = PinSite(pin, stack)
    _, *moving = site.links
    radii = {}
    shafts = []
    for depth, link in enumerate(moving):
        radii[link] = pin.running_radius - depth * (pin.wall + pin.clearance)
        stack.keyed_holes[pin, link] = Flat(pin, link, radii[link]).hole
        shafts.append(_add_shaft(site, link, radii[link], depth))
    site.add_fits([*shafts, *site.add_spacers(radii)])


def _add_shaft(site: PinSite, link: str, radius: float, depth: int) -> str:
    """`depth` is the number of tubes round it."""
    pin = site.pin
    bore = 0.0 if link == site.links[-1] else radius - pin.wall
    thickness = PULLEY_THICKNESS * site.stack.head_thickness
    pulley_front = site.start - site.outward * depth * (thickness + pin.clearance)
    pulley_back = pulley_front - site.outward * thickness
    pulley = site.round_shape(link, pin.head_radius, pulley_front, pulley_back, bore)
    shaft = site.round_shape(link, radius, (pulley_front + pulley_back) / 2, site.faces[link].far, bore)
    flat = Flat(pin, link, radius).cutter(site.stack, *site.faces[link])
    return site.add_part("shaft", link, Union((Cut(shaft, (flat,)), pulley)))
