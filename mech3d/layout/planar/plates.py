"""A link's main part: its plate with the holes in it, and whatever stands on that."""

from collections.abc import Sequence

import numpy as np

from mech3d.layout.planar.bracket import bracket_pieces, place_post, post_boss
from mech3d.layout.planar.discs import Disc, corners, discs_at, gap, hull
from mech3d.layout.planar.pieces import Gear, Outline, Pin, Web
from mech3d.layout.planar.stack import PLATE, Stack
from mech3d.layout.primitives import circle
from mech3d.model import GROUND
from mech3d.solids.assembly import piece_name
from mech3d.solids.shapes import Shape, Union

_PEN_RADIUS = 1 / 8  # of the link's width
# Of a window, in radii of the plate's largest corner.
_WINDOW_FILLET = 0.6
_LEAST_INRADIUS = 2.2  # of the triangle; a smaller one would get a window that is little more than its fillets


def build_plate(stack: Stack, link: str) -> None:
    plan = stack.plan
    discs = list(plan.plates[link].discs)
    standing = {gear.name: _build_gear(stack, gear) for gear in plan.gears if gear.link == link}
    standing |= stack.additions[link]
    if link == GROUND and stack.layers.front:
        post = place_post(stack)
        discs.append(post_boss(post))
        standing |= bracket_pieces(stack, post)

    pins = [pin for pin in plan.pins if pin.is_in_plate_of(link) and not stack.in_bracket(pin, link)]
    holes = stack.holes(link, pins)
    if not standing:
        holes += _pen_holes_and_window(stack, link, pins)
    plate = stack.extrude(link, hull(discs), holes, *stack.plate_heights(link))
    shape = Union((plate, *standing.values())) if standing else plate
    stack.builder.add_link(link, shape, "plate", {PLATE: plate} | standing)


def build_web(stack: Stack, web: Web) -> None:
    holes = stack.holes(web.link, map(stack.plan.pin_of, web.joints))
    stack.builder.add_web(web.name, web.link, stack.extrude(web.link, hull(web.discs), holes, *stack.heights(web)))


def _build_gear(stack: Stack, gear: Gear) -> Shape:
    """Its shape, with a foot from its own middle to its plate's. The fit with its mate is added too."""
    link = gear.link
    heights = stack.heights(gear)
    bore = stack.holes(link, [gear.pivot]) if gear.pivot else []
    ways_in = [circle(*way) for pin in stack.plan.pins if (way := gear.way_in(pin))]
    teeth = stack.extrude(link, gear.outline, [*gear.holes, *bore, *ways_in], *heights)
    foot = stack.extrude(link, gear.foot, [*gear.foot_holes, *bore], heights.middle, stack.plate_heights(link).middle)
    mates = [piece_name(mate.link, mate.name) for mate in gear.mates]
    stack.builder.add_fits([piece_name(link, gear.name)], mates, gear.backlash)
    return Union((teeth, foot))


def _pen_holes_and_window(stack: Stack, link: str, pins: Sequence[Pin]) -> list[Outline]:
    """A hole at each tracer that has room for one, and a window if all the holes are at the plate's corners."""
    plan = stack.plan
    pen = _PEN_RADIUS * plan.sizing.of_link(link).width
    occupied = [pin.envelope_in(link) for pin in pins]
    holes: list[Outline] = []
    for tracer in plan.view.tracers(link):
        if all(gap([Disc(tracer, pen)], discs) > 0 for discs in occupied):
            holes.append(circle(tracer, pen))
            occupied.append([Disc(tracer, 2 * pen)])

    plate_corners = corners(plan.plates[link].discs)

    def at_a_corner(discs: Sequence[Disc]) -> bool:
        return len(discs) == 1 and any(abs(discs[0].centre - corner.centre) < pen for corner in plate_corners)

    if all(at_a_corner(discs) for discs in occupied) and (window := _window(plate_corners)):
        holes.append(window)
    return holes


def _window(plate_corners: Sequence[Disc]) -> Outline | None:
    """The opening that leaves a triangular plate a bar along each side, if it is big enough to have one.

    With a, b and c the sides opposite the corners A, B and C, the incentre is (a A + b B + c C) / (a + b + c), and the
    inradius is 2 · area / (a + b + c). Shrinking the triangle about its incentre moves all its sides in equally.
    """
    if len(plate_corners) != 3:
        return None
    half_bar = max(corner.radius for corner in plate_corners)
    points = np.array([corner.centre for corner in plate_corners])
    sides = np.abs(np.roll(points, 1) - np.roll(points, -1))
    twice_area = abs(((points[1] - points[0]).conjugate() * (points[2] - points[0])).imag)
    incentre = (points * sides).sum() / sides.sum()
    inradius = twice_area / sides.sum()
    if inradius < _LEAST_INRADIUS * half_bar:
        return None
    fillet = _WINDOW_FILLET * half_bar
    shrink = 1 - (half_bar + fillet) / inradius
    return hull(discs_at(incentre + (points - incentre) * shrink, fillet))
