"""A floor under the distance between two convex pieces, boxes or triangles, through a whole span of time.

**The parting plane.** In the frame of one piece, take the unit vector n toward the other in the middle of the span.
At any moment s, two pieces are at least as far apart as the gap across a plane square to n:

    distance(s) ≥ min n · q(s) − max n · p        q: the moving piece's corners;  p: the fixed piece's

**The Bézier controls.** A corner follows a parabola, and so does its height h = n · q. With the heights h₀, h½ and h₁
at the start, middle and end, that is the Bézier curve

    h(s) = (1 − s)² h₀ + 2 s (1 − s) k + s² h₁        k = 2 h½ − (h₀ + h₁) / 2

No weight is negative. So if a, b and c are the least h₀, k and h₁ of any corner, every corner stays above

    B(s) = (1 − s)² a + 2 s (1 − s) b + s² c

**The stray.** The motion that counts is that of the shortest spans inside this one, which is within δ of this span's
parabola (`Timeline.parabolas`). So through the span

    distance ≥ min B − max n · p − δ  =  gap − loss

where gap = min h½ − max n · p is the gap in the middle, and loss = min h½ − min B + δ is what the motion can take.

Any n gives a true floor, and a good n a high one. The plane is tried fixed to each body in turn, and the lesser loss is
kept, since a face keeps its gap to whatever slides along it only in its own frame. The gap in the middle is the
same in both frames, since the parabolas are exact there.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from mech3d.clearance.proximity.parabolas import Parabolas
from mech3d.clearance.proximity.trees import Boxes
from mech3d.clearance.triangles import shortest_between_triangles
from mech3d.clearance.vectors import dot, length, placed, ratio, translation, turned, turned_back

_HOPS = 3  # between two boxes, in the search for n; more make it little better
_NUDGE = 1e-9  # of the way between two boxes' centres, so that boxes that overlap still have an n
_CENTRES_SHARE = 0.01  # of that way, added to the estimate, so that of boxes that overlap the deepest come first

# For directions d (3, n) in the frame of n pieces, the least d · x over each piece. d need not have length one.
Lowest = Callable[[np.ndarray], np.ndarray]


class RelativeMotion(NamedTuple):
    """Two bodies through each of n spans, each as the other sees it."""

    second_in_first: Parabolas
    first_in_second: Parabolas


class Bound(NamedTuple):
    """Each field is (n,)."""

    middle: np.ndarray  # the distance in the middle of the span: exact for triangles, an estimate for boxes
    floor: np.ndarray  # never undercut during the span
    loss: np.ndarray  # how much of the floor is lost to the motion, and so could be won by halving the span


def between_triangles(first: np.ndarray, second: np.ndarray, motion: RelativeMotion) -> Bound:
    """n is along the shortest way between them, so the gap across the plane is their very distance."""
    way = shortest_between_triangles(first, placed(motion.second_in_first.middle, second))
    distance = length(way)
    normal = ratio(way, distance)
    _, loss = _parted(normal, partial(_lowest_of_triangles, first), partial(_lowest_of_triangles, second), motion)
    return Bound(distance, distance - loss, loss)


def between_boxes(first: Boxes, second: Boxes, motion: RelativeMotion) -> Bound:
    pose = motion.second_in_first.middle
    way, between_centres = _way_between_boxes(first, second, pose)
    distance = length(way)
    normal = ratio(way, distance)
    lowest_of_first = partial(_lowest_of_boxes, first)
    lowest_of_second = partial(_lowest_of_boxes, second)
    highest_of_first = -lowest_of_first(-normal)
    lowest_in_middle, loss = _parted(normal, lowest_of_first, lowest_of_second, motion)
    gap = lowest_in_middle - highest_of_first
    return Bound(distance + _CENTRES_SHARE * between_centres, gap - loss, loss)


class _Height(NamedTuple):
    """The height n · (R x + t) of a moving piece's point x, as direction · x + offset."""

    direction: np.ndarray  # Rᵀ n
    offset: np.ndarray  # n · t

    @staticmethod
    def of(pose: np.ndarray, normal: np.ndarray) -> "_Height":
        return _Height(turned_back(pose, normal), dot(translation(pose), normal))

    def least(self, lowest: Lowest) -> np.ndarray:
        return lowest(self.direction) + self.offset


class _Parting(NamedTuple):
    lowest: np.ndarray  # min h½
    loss: np.ndarray  # min h½ − min B + δ


def _parted(normal: np.ndarray, first: Lowest, second: Lowest, motion: RelativeMotion) -> _Parting:
    """The second piece's least height, and the lesser loss. `normal` points to it, in the first body's frame."""
    normal_in_second = -turned_back(motion.second_in_first.middle, normal)
    fixed_to_first = _parting(normal, second, motion.second_in_first)
    fixed_to_second = _parting(normal_in_second, first, motion.first_in_second)
    return _Parting(fixed_to_first.lowest, np.minimum(fixed_to_first.loss, fixed_to_second.loss))


def _parting(normal: np.ndarray, moving: Lowest, parabolas: Parabolas) -> _Parting:
    start = _Height.of(parabolas.start, normal)
    middle = _Height.of(parabolas.middle, normal)
    end = _Height.of(parabolas.end, normal)
    control = _Height(
        direction=2 * middle.direction - (start.direction + end.direction) / 2,
        offset=2 * middle.offset - (start.offset + end.offset) / 2,
    )
    least = _least_of_bezier(start.least(moving), control.least(moving), end.least(moving))
    lowest = middle.least(moving)
    return _Parting(lowest, lowest - least + parabolas.stray)


def _least_of_bezier(a: np.ndarray, b: np.ndarray, c: np.ndarray) -> np.ndarray:
    """min B. If b is below both ends, B dips to b + (a − b)(c − b) / (a − b + c − b). If not, an end is lowest."""
    fall = np.maximum(a - b, 0)
    rise = np.maximum(c - b, 0)
    return np.minimum(np.minimum(a, c), b + ratio(fall * rise, fall + rise))


def _lowest_of_triangles(triangles: np.ndarray, direction: np.ndarray) -> np.ndarray:
    return dot(triangles, direction[:, None]).min(axis=0)


def _lowest_of_boxes(boxes: Boxes, direction: np.ndarray) -> np.ndarray:
    return dot(boxes.centre, direction) - dot(boxes.half_sides, np.abs(turned(boxes.axes, direction)))


def _way_between_boxes(first: Boxes, second: Boxes, pose: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """About the shortest vector between them, in the first body's frame; and the distance between their centres.

    It hops from each box to the nearest point of the other (alternating projections), in the first box's own axes.
    """
    centre = turned(first.axes, turned(pose, second.centre) + translation(pose) - first.centre)
    rotation = turned(first.axes, turned(pose, second.axes.swapaxes(0, 1)))  # from the second box's axes
    on_second = centre
    for _ in range(_HOPS):
        on_first = _clamped(on_second, first.half_sides)
        on_second = centre + turned(rotation, _clamped(turned_back(rotation, on_first - centre), second.half_sides))
    return turned_back(first.axes, on_second - on_first + _NUDGE * centre), length(centre)


def _clamped(points: np.ndarray, half_sides: np.ndarray) -> np.ndarray:
    """The nearest point of a box about the origin. `numpy.clip` is slower."""
    return np.minimum(np.maximum(points, -half_sides), half_sides)
