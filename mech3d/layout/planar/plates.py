"""A link's main part: its plate with the holes in it, and whatever stands on that."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace

from manifold3d import CrossSection

from mech3d.layout.planar import regions
from mech3d.layout.planar.bracket import is_one_with_frame, mortise, pieces_on_frame, post_boss
from mech3d.layout.planar.discs import Disc, corners, gap, hull
from mech3d.layout.planar.gear_foot import foot_of
from mech3d.layout.planar.lobes import Lobe
from mech3d.layout.planar.members import record_plate
from mech3d.layout.planar.mounting import Mounting, mounting_for
from mech3d.layout.planar.pieces import Gear, Outline, Pin, Web
from mech3d.layout.planar.plan import Plan
from mech3d.layout.planar.skeleton import Bar, Skeleton, skeleton_of
from mech3d.layout.planar.spokes import windows_in_wheel
from mech3d.layout.planar.stack import PLATE, Stack
from mech3d.layout.planar.tracing import traced
from mech3d.layout.primitives import circle
from mech3d.layout.slugs import add_slug
from mech3d.model import GROUND
from mech3d.solids.assembly import piece_name
from mech3d.solids.shapes import Circle, Shape, Union
from mech3d.solids.shapes.outlines import polygon

_PEN_RADIUS = 1 / 8  # of the link's width
_STUD_INSET = 0.97  # of its boss, since faces that coincide would not be watertight
_SPOKE_WIDTH = 0.7  # in a gear: of the link's bars
_HUB_RADIUS = 1.5  # in the plate of a ring gear: half widths of its bars
_LEAST_BELL_CRANK = math.radians(70)  # between its arms; closer ones are stiffer as a triangle
_LEAST_CONTACT_KEPT = 0.5  # of the area over which a user's part meets the plate's hull


def build_plate(stack: Stack, link: str, post: Disc | None) -> None:
    """`post` is that of the bracket, if this plate carries one."""
    plan = stack.plan
    pins = [pin for pin in plan.pins if pin.is_in_plate_of(link) and not stack.in_bracket(pin, link)]
    features = _features(stack, link, pins)
    standing = {gear.name: _build_gear(stack, gear) for gear in plan.gears if gear.link == link}
    standing |= stack.additions[link] | _studs(stack, link)
    for lobe in plan.lobes[link]:
        _build_slug(stack, link, lobe)
    holes = stack.holes(link, pins) + [circle(*lobe.hole) for lobe in plan.lobes[link] if not lobe.sheet]
    if link in plan.profiles:
        _add_main_part(stack, link, plan.profiles[link], holes, standing)
        return
    if post:
        features.append((post_boss(post),))
        if is_one_with_frame(stack, post):
            standing |= pieces_on_frame(stack, post)
        else:
            holes.append(mortise(stack, post))

    skeleton = _skeleton(stack, link, features)
    if link != GROUND:
        record_plate(stack, link, skeleton, pins)
    skeleton = replace(skeleton, limbs=tuple((lobe.root, lobe.disc) for lobe in plan.lobes[link]))
    mounting = mounting_for(stack, skeleton, [post] if post else []) if link == GROUND else Mounting(skeleton)
    outline, windows = mounting.skeleton.outline_and_windows(mounting.notches)
    windows += _windows_in_ring(plan, link, mounting)

    holes = _without_overlaps(holes, skeleton.tolerance)
    if not standing:
        holes += _pen_holes(plan, link, pins)
    _add_main_part(stack, link, outline, [*holes, *windows, *mounting.holes], standing)


def _add_main_part(
    stack: Stack, link: str, outline: Outline, holes: Sequence[Outline], standing: dict[str, Shape]
) -> None:
    plate = stack.extrude(link, outline, holes, *stack.plate_heights(link))
    shape = Union((plate, *standing.values())) if standing else plate
    stack.builder.add_link(link, shape, "plate", {PLATE: plate} | standing)


def build_web(stack: Stack, web: Web) -> None:
    holes = stack.holes(web.link, map(stack.plan.pin_of, web.joints))
    stack.builder.add_web(web.name, web.link, stack.extrude(web.link, hull(web.discs), holes, *stack.heights(web)))


def _features(stack: Stack, link: str, pins: Sequence[Pin]) -> list[Bar]:
    """The bosses round these pins and their slots, the backs of racks, and each other disc of its plate."""
    plan = stack.plan
    features = [*(tuple(plan.bosses(link, [pin])) for pin in pins), *plan.spines[link]]
    accounted_for = {*plan.bosses(link, plan.pins), *(disc for spine in plan.spines[link] for disc in spine)}
    accounted_for |= {lobe.disc for lobe in plan.lobes[link]}
    features += [(disc,) for disc in plan.plates[link].discs if disc not in accounted_for]
    return features + [(hold.stud,) for hold in plan.holds if hold.part.link == link and not hold.reaches_out]


def _skeleton(stack: Stack, link: str, features: Sequence[Bar]) -> Skeleton:
    """Bars between the features; or the plate's whole hull, if a part of the user's needs that."""
    plan = stack.plan
    half_width = plan.half_width(link)
    bars = skeleton_of(features, half_width, _hub(plan, link, features))
    if not _loses_a_users_part(stack, link, bars):
        return bars
    whole_plate = [(disc,) for disc in plan.plates[link].discs]
    return skeleton_of([*features, *whole_plate], half_width).filled()


def _hub(plan: Plan, link: str, features: Sequence[Bar]) -> Disc | None:
    """The boss round a link's pivot on the frame, if it is to have arms from there and no bars between their ends.

    A spider has its pivot amid its other joints. A bell crank has it to itself, with two arms at a wide angle.
    """
    pivots = [pin for pin in plan.pins if {GROUND, link} <= set(pin.seats) and not pin.has_slot_in(GROUND)]
    if link == GROUND or len(pivots) != 1 or any(len(feature) > 1 for feature in features):
        return None
    (hub,) = plan.bosses(link, pivots)
    arms = [disc.centre - hub.centre for (disc,) in features if disc.centre != hub.centre]
    if len(arms) == 2:
        is_wide = abs(cmath.phase(arms[0] / arms[1])) >= _LEAST_BELL_CRANK
        return hub if is_wide and len(pivots[0].seats) == 2 else None
    return None if hub in corners([disc for (disc,) in features]) else hub


def _loses_a_users_part(stack: Stack, link: str, skeleton: Skeleton) -> bool:
    """Whether one that is let into the plate's hull or joined to it would be left in the air by bars."""
    plan = stack.plan
    heights = stack.plate_heights(link)
    held = [hold.part for hold in plan.holds]
    tables = plan.view.motion.scene.document.parts
    for part in plan.obstacles:
        if part.link == link and part not in held and (link != GROUND or tables[part.name].mode == "join"):
            contact = part.between(heights.bottom - plan.sizing.limit, heights.top + plan.sizing.limit)
            contact ^= regions.round_discs(plan.plates[link].discs)
            if (contact ^ skeleton.region).area() < _LEAST_CONTACT_KEPT * contact.area():
                return True
    return False


def _without_overlaps(holes: Sequence[Outline], tolerance: float) -> list[Outline]:
    """Slots that cross become one opening, so that a cutter has one path round them."""
    slots = [hole for hole in holes if not isinstance(hole, Circle)]
    if len(slots) < 2:
        return list(holes)
    openings = CrossSection([polygon(slot, tolerance, around=True) for slot in slots]).decompose()
    if len(openings) == len(slots):
        return list(holes)
    return [*(hole for hole in holes if hole not in slots), *(traced(each, tolerance).outline for each in openings)]


def _studs(stack: Stack, link: str) -> dict[str, Shape]:
    """From the plate's middle to each part of the user's that it holds at another height."""
    heights = stack.plate_heights(link)
    studs: dict[str, Shape] = {}
    for hold in stack.plan.holds:
        if hold.part.link == link and (end := hold.stud_end(*heights)) is not None:
            outline = circle(hold.stud.centre, _STUD_INSET * hold.stud.radius)
            studs[f"stud for {hold.part.name}"] = stack.extrude(link, outline, [], heights.middle, end)
    return studs


def _build_slug(stack: Stack, link: str, lobe: Lobe) -> None:
    slug = lobe.slug
    bottom = stack.heights(lobe.sheet or stack.plan.plates[link]).bottom
    shape = stack.extrude(link, circle(lobe.centre, slug.radius), [], bottom, bottom + slug.length)
    add_slug(stack.builder, slug, shape, piece_name(link, lobe.sheet.name if lobe.sheet else PLATE))


def _build_gear(stack: Stack, gear: Gear) -> Shape:
    """Its shape, with a foot from its own middle to its plate's. The fit with its mate is added too."""
    link = gear.link
    heights = stack.heights(gear)
    bore = stack.holes(link, [gear.pivot]) if gear.pivot else []
    ways_in = [way for pin in stack.plan.pins if (way := gear.way_in(pin))]
    openings = [*(circle(*way) for way in ways_in), *_windows_in_gear(stack.plan, gear, ways_in)]
    holes = [*gear.holes, *bore, *openings]
    plates = [stack.extrude(link, gear.outline, holes, *heights)]
    if gear.flange:
        faces = ((heights.bottom, heights.bottom + gear.flange), (heights.top - gear.flange, heights.top))
        plates += [stack.extrude(link, circle(*gear.discs[0]), holes, *each) for each in faces]
    mates = [piece_name(mate.link, mate.name) for mate in gear.mates]
    stack.builder.add_fits([piece_name(link, gear.name)], mates, gear.backlash)
    return Union((*plates, *foot_of(stack, gear, bore)))


def _windows_in_gear(plan: Plan, gear: Gear, ways_in: Sequence[Disc]) -> list[Outline]:
    if gear.pivot is None or not gear.spoked or _carries_users_parts(plan, gear.link):
        return []
    half_width = _SPOKE_WIDTH * plan.half_width(gear.link)
    hub = Disc(gear.discs[0].centre, gear.pivot.head_radius + half_width)
    walls: list[Bar] = [(Disc(way.centre, way.radius + half_width),) for way in ways_in]
    return windows_in_wheel(hub, gear.root_radius - 2 * half_width, half_width, walls)


def _windows_in_ring(plan: Plan, link: str, mounting: Mounting) -> list[Outline]:
    """Of a plate that is filled out to a ring gear. They reach to the roots of its teeth."""
    rings = [gear for gear in plan.gears if gear.link == link and gear.open_radius]
    if not rings or _carries_users_parts(plan, link):
        return []
    ring = min(rings, key=lambda gear: gear.open_radius)
    skeleton = mounting.skeleton
    hub = Disc(ring.discs[0].centre, _HUB_RADIUS * skeleton.half_width)
    rims = [tuple(gear.discs) for gear in rings]
    kept = [feature for feature in skeleton.features if feature not in rims]
    kept += [(Disc(complex(*hole.centre), hole.radius + skeleton.half_width),) for hole in mounting.holes]
    return windows_in_wheel(hub, ring.root_radius, skeleton.half_width, kept)


def _carries_users_parts(plan: Plan, link: str) -> bool:
    """Which may be fixed anywhere on a wheel."""
    return any(part.link == link for part in plan.obstacles)


def _pen_holes(plan: Plan, link: str, pins: Sequence[Pin]) -> list[Outline]:
    """One at each tracer that has room for it."""
    pen = _PEN_RADIUS * plan.sizing.of_link(link).width
    occupied = [pin.envelope_in(link) for pin in pins] + [[lobe.disc] for lobe in plan.lobes[link]]
    holes: list[Outline] = []
    for tracer in plan.view.tracers(link):
        if all(gap([Disc(tracer, pen)], discs) > 0 for discs in occupied):
            holes.append(circle(tracer, pen))
            occupied.append([Disc(tracer, 2 * pen)])
    return holes
