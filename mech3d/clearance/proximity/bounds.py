"""Lower bounds on the distance between two convex pieces through a span of time.

Both find a plane that parts the pieces in the middle of the span, and then how the gap across that plane changes. The
plane is tried fixed to each body in turn, since a face keeps its gap to whatever slides along it only in its own frame.
`paths` is (start/middle/end, way, 3, 4, n): way 0 takes the second body's frame to the first's, and way 1 goes back.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mech3d.clearance.proximity.triangles import shortest_way
from mech3d.clearance.proximity.vectors import dot, length, placed, ratio, turned, turned_back


class Bound(NamedTuple):
    middle: np.ndarray  # the distance in the middle of the span: exact for triangles, a guide for boxes
    floor: np.ndarray  # never undercut during the span
    loss: np.ndarray  # how much of the floor is lost to the motion, and so could be won by halving the span


def between_boxes(first: np.ndarray, second: np.ndarray, paths: np.ndarray, strays: np.ndarray) -> Bound:
    middle = paths[1, 0]
    # In the first box's own axes, hop between the boxes to the nearest point of each.
    centre = turned(first[:3], turned(middle, second[3]) + middle[:, 3] - first[3])
    axes = turned(first[:3], turned(middle, second[:3].swapaxes(0, 1)))
    far = centre
    for _ in range(3):
        near = np.minimum(np.maximum(far, -first[4]), first[4])
        far = centre + turned(axes, np.minimum(np.maximum(turned_back(axes, near - centre), -second[4]), second[4]))
    way = turned_back(first[:3], far - near + 1e-9 * centre)

    def lowest(box: np.ndarray, direction: np.ndarray) -> np.ndarray:
        return dot(box[3], direction) - dot(box[4], np.abs(turned(box[:3], direction)))

    gap, loss = _across(way, first, second, lowest, paths, strays)
    return Bound(length(way) + 0.01 * length(centre), gap - loss, loss)


def between_triangles(first: np.ndarray, second: np.ndarray, paths: np.ndarray, strays: np.ndarray) -> Bound:
    way = shortest_way(first, placed(paths[1, 0], second))

    def lowest(triangle: np.ndarray, direction: np.ndarray) -> np.ndarray:
        return dot(triangle, direction[:, None]).min(axis=0)

    distance, loss = length(way), _across(way, first, second, lowest, paths, strays)[1]
    return Bound(distance, distance - loss, loss)


def _across(
    way: np.ndarray,
    first: np.ndarray,
    second: np.ndarray,
    lowest: Callable[[np.ndarray, np.ndarray], np.ndarray],
    paths: np.ndarray,
    strays: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The gap along `way` in the middle of the span, and the most that it shrinks."""
    normal = ratio(way, length(way))
    losses, gaps = [], []
    for side, (direction, fixed, moving) in enumerate(
        ((normal, first, second), (-turned_back(paths[1, 0], normal), second, first))
    ):
        start, middle, end = ((turned_back(pose, direction), dot(pose[:, 3], direction)) for pose in paths[:, side])
        # Each point's parabola is a Bézier curve, so the lowest point stays above the curve of the lowest controls.
        control = tuple(2 * m - (s + e) / 2 for s, m, e in zip(start, middle, end, strict=True))
        a, b, c, now = (lowest(moving, own) + shift for own, shift in (start, control, end, middle))
        early, late = np.maximum(a - b, 0), np.maximum(c - b, 0)
        least = np.minimum(np.minimum(a, c), b + ratio(early * late, early + late))
        losses.append(now - least + strays[side])
        gaps.append(now + lowest(fixed, -direction))
    return gaps[0], np.minimum(*losses)
