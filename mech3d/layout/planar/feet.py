"""Feet on which the frame stands on a table, below everything that moves.

An upright frame gets legs down to a rail. Two flat feet lie across that, each in a halving joint: the rail is notched
from below and the foot from above. A level frame stands on four round feet, which are pressed into ears.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from mech3d.geometry import Z
from mech3d.layout.builder import unused_name
from mech3d.layout.materials import link_look
from mech3d.layout.planar import regions
from mech3d.layout.planar.discs import Disc
from mech3d.layout.planar.pieces import Outline
from mech3d.layout.planar.room import taken_room
from mech3d.layout.planar.skeleton import Bar, Skeleton, length_of
from mech3d.layout.planar.stack import PLATE, Heights, Stack
from mech3d.layout.primitives import circle, in_plane, on_axes, polygon
from mech3d.layout.upright import up_direction
from mech3d.model import GROUND
from mech3d.solids.assembly import piece_name
from mech3d.solids.shapes import Circle, Plate, Shape, Union

_SQUARE = 0.01  # radians: how far the plane may be from upright or level
_SPREAD = 0.3  # of the height: the least from the middle to a foot's end, so that it takes a tilt of some 25° to tip

# In half widths of the frame's bars.
_HEADROOM = 0.5  # between what moves and the feet or the table
_UNDER_RAIL = 0.6
_RAIL_BEYOND_FOOT = 1.5
_LEAST_BETWEEN_LEGS = 4
_FOOT_SHOULDER = 1.5  # from the frame to where a foot begins to slope
_TOE = 0.8  # the height of its ends
_PEG_RADIUS = 0.45
_ROUND_FOOT_RADIUS = 0.85


class Mounting(NamedTuple):
    """What is to become of the frame's plate."""

    skeleton: Skeleton
    holes: tuple[Circle, ...] = ()
    notches: tuple[Outline, ...] = ()


def on_feet(stack: Stack, frame: Skeleton, posts: Sequence[Disc]) -> Mounting:
    """The feet themselves are added last, when it is known how far the drive stands out."""
    view = stack.plan.view
    up = view.flat.in_flat_frame(GROUND, up_direction(view.motion.scene))
    upright = in_plane(up)
    if min(abs(upright), abs(up[2])) > _SQUARE:
        nearest = "upright" if abs(upright) > abs(up[2]) else "level"
        stack.builder.notes.append(f"The frame is tilted against [film] up, but its feet hold it {nearest}.")
    if abs(upright) > abs(up[2]):
        return _upright(stack, frame, posts, upright / abs(upright))
    return _level(stack, frame, posts, faces_up=bool(up[2] > 0))


def _weights(stack: Stack, frame: Skeleton) -> np.ndarray:
    """Points whose hull holds the centre of mass all through the run: the frame's, and the middle of all else."""
    plan = stack.plan
    middles = [(sheet.link, complex(np.mean([disc.centre for disc in sheet.discs]))) for sheet in plan.sheets]
    middles += [
        (part.link, in_plane(part.mesh.vertices.mean(axis=0))) for part in plan.obstacles if part.link != GROUND
    ]
    paths = [plan.view.path(middle, link, GROUND) for link, middle in middles]
    return np.concatenate([[disc.centre for disc in frame.discs], *paths])


def _upright(stack: Stack, frame: Skeleton, posts: Sequence[Disc], up: complex) -> Mounting:
    """Worked out with x along the table and y up; a point is `right` times that in the frame."""
    right = up / 1j
    bar = frame.half_width
    everything = regions.corners_of(taken_room(stack, posts) + frame.region) / right
    rail_y = everything.imag.min() - (_HEADROOM + 1) * bar
    height = everything.imag.max() - rail_y
    weights = (_weights(stack, frame) / right).real
    middle = (weights.min() + weights.max()) / 2
    reach = max(np.ptp(weights) / 2 + bar, _SPREAD * height)
    stations = (middle - reach, middle + reach)

    def at(x: float, y: float) -> complex:
        return complex(right * complex(x, y))

    ends = (stations[0] - _RAIL_BEYOND_FOOT * bar, stations[1] + _RAIL_BEYOND_FOOT * bar)
    rail = tuple(Disc(at(x, rail_y), bar) for x in ends)
    half_notch = stack.plan.thickness(GROUND) / 2 + stack.plan.press_gap
    notch = [(-half_notch, -2 * bar), (half_notch, -2 * bar), (half_notch, 0), (-half_notch, 0)]
    notches = tuple(polygon(at(x + across, rail_y + along) for across, along in notch) for x in stations)
    for x in stations:
        stack.builder.last_steps.append(partial(_add_flat_foot, stack, at(x, rail_y), up, bar, height))
    return Mounting(replace(frame, limbs=(rail, *_legs(stack, frame, right, rail_y))), notches=notches)


def _legs(stack: Stack, frame: Skeleton, right: complex, rail_y: float) -> list[Bar]:
    """Straight down from the frame's outermost features, of those from which a leg clears the user's parts."""
    bar = frame.half_width
    tops = sorted({disc.centre / right for disc in frame.discs}, key=lambda top: (round(top.real / bar, 3), top.imag))
    legs = [(Disc(right * top, bar), Disc(right * complex(top.real, rail_y), bar)) for top in tops]
    legs = [leg for leg in legs if stack.plan.is_clear(leg, *stack.plate_heights(GROUND))] or legs
    _, first_foot = legs[0]
    _, last_foot = legs[-1]
    if abs(first_foot.centre - last_foot.centre) >= _LEAST_BETWEEN_LEGS * bar:
        return [legs[0], legs[-1]]
    return [min(legs, key=length_of)]


def _add_flat_foot(stack: Stack, place: complex, up: complex, bar: float, height: float) -> None:
    """It is drawn with x along the layers' heights and y up from the rail's centre line, on which `place` is."""
    frame = stack.plate_heights(GROUND)
    depth = _depth(stack)
    reach = max((depth.top - depth.bottom) / 2 + bar, _SPREAD * height)
    back = min(depth.middle - reach, frame.middle - _SPREAD * height)
    front = max(depth.middle + reach, frame.middle + _SPREAD * height)
    gap = stack.plan.press_gap
    sole = -(1 + _UNDER_RAIL) * bar
    shoulder = _FOOT_SHOULDER * bar
    profile = [
        (back, sole),
        (front, sole),
        (front, sole + _TOE * bar),
        (frame.top + shoulder, bar),
        (frame.top + gap, bar),
        (frame.top + gap, -gap),
        (frame.bottom - gap, -gap),
        (frame.bottom - gap, bar),
        (frame.bottom - shoulder, bar),
        (back, sole + _TOE * bar),
    ]
    half_thickness = (frame.top - frame.bottom) / 2
    plate = Plate(polygon(complex(*corner) for corner in profile), (), -half_thickness, half_thickness)
    upward = np.array([up.real, up.imag, 0])
    origin = np.array([place.real, place.imag, -stack.plan.view.origin_heights[GROUND]])
    _add_foot(stack, on_axes(plate, (Z, upward, np.cross(Z, upward)), origin), plate)


def _level(stack: Stack, frame: Skeleton, posts: Sequence[Disc], faces_up: bool) -> Mounting:
    """A foot at each corner of the box round the weights, moved out until it clears what is on its side."""
    bar = frame.half_width
    taken = taken_room(stack, posts, stack.plate_heights(GROUND).top if faces_up else np.inf)
    taken = regions.widened(taken, bar)
    weights = _weights(stack, frame)
    members = (*frame.features, *frame.bars)
    starts = np.array([member[0].centre for member in members])
    ends = np.array([member[-1].centre for member in members])
    farthest_taken = np.abs(regions.corners_of(taken) - weights[0]).max()
    distances = bar * np.arange(1, 2 + farthest_taken / bar)  # the last is sure to be free
    ears = []
    for diagonal in (1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j):
        x = weights.real.max() if diagonal.real > 0 else weights.real.min()
        y = weights.imag.max() if diagonal.imag > 0 else weights.imag.min()
        row = complex(x, y) + diagonal * distances
        place = complex(row[~regions.contains(taken, row)][0])
        roots = regions.nearest_on_segments(np.array(place), starts, ends)
        ears.append((Disc(complex(roots[np.abs(roots - place).argmin()]), bar), Disc(place, bar)))
    places = [tip.centre for _, tip in ears]
    stack.builder.last_steps.append(partial(_add_round_feet, stack, places, bar, faces_up))
    holes = tuple(circle(place, _PEG_RADIUS * bar + stack.plan.press_gap) for place in places)
    return Mounting(replace(frame, limbs=tuple(ears)), holes)


def _add_round_feet(stack: Stack, places: Sequence[complex], bar: float, faces_up: bool) -> None:
    frame = stack.plate_heights(GROUND)
    depth = _depth(stack)
    gap = stack.plan.press_gap
    table = depth.bottom - _HEADROOM * bar if faces_up else depth.top + _HEADROOM * bar
    shoulder, tip = (frame.bottom - gap, frame.top) if faces_up else (frame.top + gap, frame.bottom)
    for place in places:
        body = stack.extrude(GROUND, circle(place, _ROUND_FOOT_RADIUS * bar), [], table, shoulder)
        peg = stack.extrude(GROUND, circle(place, _PEG_RADIUS * bar), [], (table + shoulder) / 2, tip)
        _add_foot(stack, Union((body, peg)), None)


def _depth(stack: Stack) -> Heights:
    """The least and the greatest height of any part but the feet and the user's fixed ones, which need no support."""
    view = stack.plan.view
    heights = []
    for part in stack.builder.parts.values():
        if part.link != GROUND or not (part.role == "user" or part.kind == "foot"):
            own = view.flat.in_flat_frame(part.link, part.mesh.vertices)[:, 2] + view.origin_heights[part.link]
            heights += [float(own.min()), float(own.max())]
    return Heights(min(heights), max(heights))


def _add_foot(stack: Stack, shape: Shape, flat: Plate | None) -> None:
    builder = stack.builder
    name = unused_name(f"{GROUND} foot", builder.parts, builder.scene.document.parts)
    part = builder.new_part(name, GROUND, shape, "frame", "foot", link_look(builder.scene, GROUND))
    builder.parts[name] = stack.plan.view.flat.turned_back(replace(part, flat=flat))
    builder.add_fits([name], [piece_name(GROUND, PLATE)], stack.plan.press_gap)
