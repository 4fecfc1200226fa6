"""Exact distances to triangles. An array of triangles is (xyz, corner, n); side k runs from corner k to the next."""

from typing import NamedTuple

import numpy as np

from mech3d.clearance.segments import shortest_between, shortest_from_point
from mech3d.clearance.vectors import cross, dot, length, ratio

_NEXT = [1, 2, 0]
_ROUNDING = 1e-10  # of a triangle's size: a width or a height that is less is none


class _Projection(NamedTuple):
    """Some points, each dropped onto the plane of a triangle."""

    ways: np.ndarray  # (3, points, n): from the plane to each point
    over: np.ndarray  # (points, n): whether it lands within the triangle
    pierced: np.ndarray  # (n,): whether the closed loop through the points passes through the triangle


def shortest_between_triangles(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """(3, n): the shortest vector from each first triangle to its second; zero if they cross.

    It joins two sides (nine ways) or a corner and the face that it stands over (six ways). See Ericson, "Real-Time
    Collision Detection", chapter 5.
    """
    first_sides = _sides(first)
    second_sides = _sides(second)
    side_to_side = shortest_between(first[:, :, None], first_sides[:, :, None], second[:, None], second_sides[:, None])
    on_first = _projected(second, first, first_sides)
    on_second = _projected(first, second, second_sides)

    count = first.shape[-1]
    ways = np.concatenate([side_to_side.reshape(3, 9, count), on_first.ways, -on_second.ways], axis=1)
    possible = np.concatenate([np.ones((9, count), bool), on_first.over, on_second.over])
    shortest = np.where(possible, dot(ways, ways), np.inf).argmin(axis=0)
    crossing = on_first.pierced | on_second.pierced
    return ways[:, shortest, np.arange(count)] * ~crossing


def distance_from_origin(triangles: np.ndarray) -> np.ndarray:
    """(n,): to the nearest point of each triangle."""
    sides = _sides(triangles)
    origin = np.zeros_like(triangles[:, :1])
    to_sides = length(shortest_from_point(origin, triangles, sides)).min(axis=0)
    on_face = _projected(origin, triangles, sides)
    return np.where(on_face.over, length(on_face.ways), to_sides)[0]


def _sides(triangles: np.ndarray) -> np.ndarray:
    return triangles[:, _NEXT] - triangles


def _projected(points: np.ndarray, triangles: np.ndarray, sides: np.ndarray) -> _Projection:
    normal = cross(sides[:, 0], sides[:, 1])
    twice_area = length(normal)
    has_face = twice_area > _ROUNDING * dot(sides, sides).max(axis=0)  # a triangle with no area is all sides
    normal = ratio(normal, twice_area)[:, None]
    heights = dot(normal, points - triangles[:, :1])  # (point, n)
    inward = cross(normal, sides)
    margins = dot(inward[:, :, None], points[:, None]) - dot(inward, triangles)[:, None]  # (side, point, n); ≥ 0 within
    over = (margins >= 0).all(axis=0)

    # The line from a point to the next meets the plane where each is weighted by the other's height. A line that lies
    # in the plane, to within rounding, is left to the distances between sides.
    next_heights = np.roll(heights, -1, axis=0)
    meets_plane = (heights * next_heights < 0) & (np.abs(heights - next_heights) > _ROUNDING * np.sqrt(twice_area))
    line, which = np.nonzero(meets_plane)
    at_start = margins[:, line, which] * np.abs(next_heights[line, which])
    at_end = margins[:, (line + 1) % len(heights), which] * np.abs(heights[line, which])
    pierced = np.zeros_like(has_face)
    pierced[which[(at_start + at_end >= 0).all(axis=0)]] = True
    return _Projection(normal * heights, over & has_face, pierced & has_face)
