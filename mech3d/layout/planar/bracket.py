"""The bracket: an arm in front of all the layers, on a post that stands clear of everything.

Arm and post are one part, which goes on when the links are in. The post ends in a square tenon through the frame,
so that it cannot turn, and its shoulder bears on the frame's face.
"""

import cmath
from collections.abc import Iterator, Sequence
from itertools import chain, islice

import numpy as np

from mech3d.layout.builder import unused_name
from mech3d.layout.planar import regions
from mech3d.layout.planar.discs import Disc
from mech3d.layout.planar.pieces import Outline, Piece
from mech3d.layout.planar.skeleton import Bar, skeleton_of
from mech3d.layout.planar.stack import BRACKET, PLATE, Stack
from mech3d.layout.primitives import circle, polygon
from mech3d.model import GROUND
from mech3d.solids.assembly import piece_name
from mech3d.solids.shapes import Shape

POST = "post"  # the label of a piece

_POST_RADIUS = 0.7  # of the frame's width
# In radii of the post.
_ROOM_ROUND_POST = 1.6
_FRAME_ROUND_POST = 1.3
_ARM_ROUND_POST = 1.15
_TENON_CORNER = 0.8  # from the axis
_ARM_BOSSES = 1 / 1.2  # of the frame's, so that the arm hides less

# Places for the post are tried on wider and wider rings.
_DIRECTIONS = np.exp(1j * np.radians(np.arange(-90, 270, 45)))  # downward first
_RING_GROWTH = 1.15
_MOST_PLACES = 48  # beyond the nearest, which is up to about twice as far out


def place_post(stack: Stack) -> Disc:
    """The place nearest the bracket's pins that nothing sweeps over; if it can be, one that clears the user's parts."""
    places = _unswept_places(stack)
    nearest = next(places)
    if is_one_with_frame(stack, nearest):
        return nearest
    candidates = chain([nearest], islice(places, _MOST_PLACES))
    return next((post for post in candidates if _clears_obstacles(stack, post)), nearest)


def post_boss(post: Disc) -> Disc:
    """What the frame's plate must take in, to carry the post."""
    return Disc(post.centre, _FRAME_ROUND_POST * post.radius)


def mortise(stack: Stack, post: Disc) -> Outline:
    return _square(stack, post, stack.plan.press_gap)


def is_one_with_frame(stack: Stack, post: Disc) -> bool:
    """It is if the user gives the frame a shape, which stands for the bracket too, or joins a part to the bracket."""
    scene = stack.builder.scene
    if GROUND in scene.document.replaced_links:
        return True
    shadow = regions.round_discs(_arm_discs(stack, post))
    limit = stack.plan.sizing.limit
    heights = (stack.plate_heights(GROUND).top + limit, stack.bracket_heights.top + limit)
    tables = scene.document.parts
    joined = (part for part in stack.plan.obstacles if part.link == GROUND and tables[part.name].mode == "join")
    return any(regions.meet(part.between(*heights), shadow) for part in joined)


def pieces_on_frame(stack: Stack, post: Disc) -> dict[str, Shape]:
    """Of a bracket that is one part with the frame."""
    pillar = stack.extrude(GROUND, circle(*post), [], stack.plate_heights(GROUND).middle, stack.bracket_heights.middle)
    return {POST: pillar, BRACKET: _arm(stack, post, [])}


def add_bracket(stack: Stack, post: Disc, tenon_end: float, bore: float = 0.0) -> list[str]:
    """The names of its pieces. Its tenon reaches back to the height `tenon_end`. `bore` is a radius, for a screw."""
    builder = stack.builder
    gap = stack.plan.press_gap
    shoulder = stack.plate_heights(GROUND).top + gap
    arm_middle = stack.bracket_heights.middle
    holes = [circle(post.centre, bore)] if bore else []
    pieces = {
        BRACKET: _arm(stack, post, holes),
        POST: stack.extrude(GROUND, circle(*post), holes, shoulder, arm_middle),
        "tenon": stack.extrude(GROUND, _square(stack, post, 0.0), holes, tenon_end, (shoulder + arm_middle) / 2),
    }
    # The pins have their fits with these pieces as the frame's, whichever part they are in.
    named = {piece_name(GROUND, label): piece for label, piece in pieces.items()}
    builder.add_bracket(unused_name(f"{GROUND} bracket", builder.parts, builder.scene.document.parts), named)
    builder.add_fits(named, [piece_name(GROUND, PLATE)], gap)
    return list(named)


def _unswept_places(stack: Stack) -> Iterator[Disc]:
    """They never run out, since the sweeps are bounded."""
    plan = stack.plan
    radius = _POST_RADIUS * plan.sizing.of_link(GROUND).width
    middle = _middle_of_pins(stack)
    pieces: list[Piece] = [*plan.sheets, *plan.pins]
    swept = regions.united(plan.swept(piece.discs, piece.link) for piece in pieces)
    taken = regions.widened(swept, _ROOM_ROUND_POST * radius)
    distance = 2 * radius
    while True:
        places = middle + distance * _DIRECTIONS
        yield from (Disc(place, radius) for place in places[~regions.contains(taken, places)].tolist())
        distance *= _RING_GROWTH


def _middle_of_pins(stack: Stack) -> complex:
    return complex(np.mean(np.concatenate([pin.seats[GROUND] for pin in stack.layers.front])))


def _clears_obstacles(stack: Stack, post: Disc) -> bool:
    """The post with what fixes it behind, the arm, and the frame's plate on its way out to the post."""
    plan = stack.plan
    frame = stack.plate_heights(GROUND)
    bracket = stack.bracket_heights
    root = min(plan.plates[GROUND].discs, key=lambda disc: abs(disc.centre - post.centre))
    return (
        plan.is_clear([post], frame.bottom - post.radius, bracket.bottom)
        and plan.is_clear(_arm_discs(stack, post), *bracket)
        and plan.is_clear([root, post_boss(post)], *frame)
    )


def _arm_features(stack: Stack, post: Disc) -> list[Bar]:
    features: list[Bar] = [(Disc(post.centre, _ARM_ROUND_POST * post.radius),)]
    for pin in stack.layers.front:
        features.append(
            tuple(Disc(boss.centre, _ARM_BOSSES * boss.radius) for boss in stack.plan.bosses(GROUND, [pin]))
        )
    return features


def _arm_discs(stack: Stack, post: Disc) -> list[Disc]:
    return [disc for feature in _arm_features(stack, post) for disc in feature]


def _arm(stack: Stack, post: Disc, holes: Sequence[Outline]) -> Shape:
    half_width = _ARM_BOSSES * stack.plan.half_width(GROUND)
    outline, windows = skeleton_of(_arm_features(stack, post), half_width).outline_and_windows()
    all_holes = [*stack.holes(GROUND, stack.layers.front), *windows, *holes]
    return stack.extrude(GROUND, outline, all_holes, *stack.bracket_heights)


def _square(stack: Stack, post: Disc, gap: float) -> Outline:
    """The tenon's section, wider by `gap` on each side. Two of its faces are along the arm."""
    along_arm = cmath.phase(_middle_of_pins(stack) - post.centre)
    corner = cmath.rect(_TENON_CORNER * post.radius + np.sqrt(2) * gap, along_arm + np.pi / 4)
    return polygon(post.centre + corner * 1j**quarter for quarter in range(4))
