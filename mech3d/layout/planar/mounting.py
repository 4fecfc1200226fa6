"""What the frame is fixed by: screw holes, `feet`, or nothing.

A screw's head lies in front of the frame, and a stand-off behind it. Its hole is in a bar of the frame where both clear
all that moves, or else in an ear that reaches out to such a place.
"""

import cmath
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from mech3d.layout.planar import regions
from mech3d.layout.planar.discs import Disc
from mech3d.layout.planar.feet import Mounting, on_feet
from mech3d.layout.planar.room import taken_room
from mech3d.layout.planar.skeleton import Bar, Skeleton
from mech3d.layout.planar.stack import Stack
from mech3d.layout.primitives import circle
from mech3d.layout.sizes import Sizing, solids_table
from mech3d.layout.stock import THREADS, Thread
from mech3d.model import GROUND

_SCREW_PER_PIN = 0.8  # of their diameters, at most
_LEAST_PIN_FOR_M3 = 2.5  # mm; M3 is the screw that everyone has, so it is used as soon as the frame is wide enough

_LEAST_SPACING = 2.5  # heads' diameters
_MOST_HOLES = 4
_EAR_COST = 1.15  # the distance between the holes that a length of ear must gain
_LEAST_GAIN = 0.15  # of the distance between the first two holes, for a further one
# In half widths of the frame's bars.
_STEP = 0.25  # between the places that are tried
_SHORTEST_EAR = 1.8
_SPARE_EAR = 20  # beyond the longest, for a mechanism that is small beside its own parts

_LONGEST_EAR = 3  # times the mechanism's size


class _Place(NamedTuple):
    hole: complex
    root: complex  # of its ear, on a centre line of the frame; the hole itself, if it needs none
    ear_length: float  # how far that stands out of the frame


def mounting_for(stack: Stack, frame: Skeleton, posts: Sequence[Disc]) -> Mounting:
    """`posts` stand on the frame besides its pins."""
    wanted = solids_table(stack.plan.view.motion.scene).mount
    if wanted == "none":
        return Mounting(frame)
    if wanted == "feet":
        return on_feet(stack, frame, posts)
    return _with_holes(stack, frame, posts)


def _with_holes(stack: Stack, frame: Skeleton, posts: Sequence[Disc]) -> Mounting:
    plan = stack.plan
    screw = _screw(plan.sizing)
    heights = stack.plate_heights(GROUND)
    pad = max(frame.half_width, screw.washer_diameter / 2)

    def ear(place: _Place) -> Bar:
        return Disc(place.root, frame.half_width), Disc(place.hole, pad)

    taken = taken_room(stack, posts, up_to=heights.top + screw.washer_thickness + screw.head_height)
    taken = regions.widened(taken, screw.washer_diameter / 2 + plan.sizing.safe_gap)
    places = []
    for row in _rows(frame, _LONGEST_EAR * plan.view.mechanism.size):
        free = row.points[~regions.contains(taken, row.points)].tolist()
        if row.root is None:
            places += [_Place(point, point, 0.0) for point in free]
        elif free:
            centre, radius = row.root
            places.append(_Place(free[0], centre, max(0.0, abs(free[0] - centre) + frame.half_width - radius)))
    places = [place for place in places if plan.is_clear(ear(place), *heights)]

    chosen = _spread(places, _LEAST_SPACING * screw.head_diameter)
    if not chosen:
        stack.builder.notes.append("The frame has no screw holes, since your own parts leave no room for them.")
    ears = tuple(ear(place) for place in chosen if place.hole != place.root or pad > frame.half_width)
    holes = tuple(circle(place.hole, screw.clearance_hole / 2) for place in chosen)
    return Mounting(replace(frame, limbs=ears), holes)


def _screw(sizing: Sizing) -> Thread:
    if sizing.thread:
        return sizing.thread
    pin = sizing.common.pin / sizing.millimetre
    least = 3 if pin >= _LEAST_PIN_FOR_M3 else 2
    suitable = [screw for screw in THREADS.values() if screw.diameter <= max(least, _SCREW_PER_PIN * pin)]
    return suitable[-1].scaled(sizing.millimetre)


class _Row(NamedTuple):
    points: np.ndarray
    root: Disc | None  # of the ear that they lie along; None if they lie along a bar


def _rows(frame: Skeleton, longest_ear: float) -> Iterator[_Row]:
    """Along each bar; and out from each end of one, in line with it, square to it, and along the axes."""
    step = _STEP * frame.half_width
    lengths = np.arange(_SHORTEST_EAR * frame.half_width, longest_ear + _SPARE_EAR * frame.half_width, step)
    rays: dict[tuple[Disc, float], None] = {}  # each root and angle once, in order
    for bar in (*frame.features, *frame.bars):
        start = bar[0].centre
        end = bar[-1].centre
        if min(disc.radius for disc in bar) >= frame.half_width:
            yield _Row(np.linspace(start, end, int(abs(end - start) / step) + 1), None)
        for quarter in range(4):
            angle = round(cmath.phase((end - start or 1) * 1j**quarter), 9)
            rays |= dict.fromkeys([(bar[0], angle), (bar[-1], angle)])
    for root, angle in rays:
        yield _Row(root.centre + lengths * cmath.rect(1, angle), root)


def _spread(places: Sequence[_Place], least_spacing: float) -> list[_Place]:
    """The two that are farthest apart, less the cost of their ears; then each that lies far enough off their lines."""
    holes = np.array([place.hole for place in places])
    ears = np.array([place.ear_length for place in places])
    distances = np.abs(holes[:, None] - holes)
    if not (distances >= least_spacing).any():
        return []
    merits = np.where(distances >= least_spacing, distances - _EAR_COST * (ears[:, None] + ears), -np.inf)
    chosen = list(divmod(int(merits.argmax()), len(places)))
    least_gain = max(least_spacing, _LEAST_GAIN * distances[chosen[0], chosen[1]])
    while len(chosen) < _MOST_HOLES:
        starts, ends = np.array(list(combinations(holes[chosen], 2))).T
        off_lines = np.abs(regions.nearest_on_segments(holes[:, None], starts, ends) - holes[:, None]).min(axis=1)
        gains = off_lines - _EAR_COST * ears
        if gains.max() < least_gain:
            break
        chosen.append(int(gains.argmax()))
    return [places[index] for index in chosen]
