"""Exact distances to triangles. An array of triangles is (xyz, corner, n)."""

import numpy as np

from mech3d.clearance.proximity.vectors import cross, dot, length, ratio
from mech3d.clearance.segments import shortest_between

_NEXT = [1, 2, 0]


def shortest_way(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """(3, n): the shortest vector from each first triangle to its second; zero if they cross."""
    first_sides, second_sides = first[:, _NEXT] - first, second[:, _NEXT] - second
    between = shortest_between(first[:, :, None], first_sides[:, :, None], second[:, None], second_sides[:, None])
    above_first, over_first, first_pierced = _from_face(first, first_sides, second)
    above_second, over_second, second_pierced = _from_face(second, second_sides, first)
    ways = np.concatenate([between.reshape(3, 9, -1), above_first, -above_second], axis=1)
    squares = dot(ways, ways)
    squares[9:][~np.concatenate([over_first, over_second])] = np.inf
    return ways[:, squares.argmin(axis=0), np.arange(first.shape[-1])] * ~(first_pierced | second_pierced)


def from_origin(triangles: np.ndarray) -> np.ndarray:
    """(n,): the distance of each triangle from the origin."""
    sides = triangles[:, _NEXT] - triangles
    to_edges = length(triangles + sides * np.clip(ratio(-dot(triangles, sides), dot(sides, sides)), 0, 1)).min(axis=0)
    way, over, _ = _from_face(triangles, sides, np.zeros_like(triangles[:, :1]))
    return np.where(over[0], length(way[:, 0]), to_edges)


def _from_face(face: np.ndarray, sides: np.ndarray, points: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The way from the face's plane to each point, which are over the face, and whether their loop pierces it."""
    normal = cross(sides[:, 0], sides[:, 1])
    area = length(normal)
    solid = area > 1e-10 * dot(sides, sides).max(axis=0)  # a triangle with no area is all edges
    normal = ratio(normal, area)[:, None]
    inward = cross(normal, sides)
    margins = dot(inward[:, :, None], points[:, None]) - dot(inward, face)[:, None]  # (side, point, n)
    heights = dot(normal, points - face[:, :1])
    following = np.roll(heights, -1, axis=0)
    crossing = margins * np.abs(following) + np.roll(margins, -1, axis=1) * np.abs(heights)
    # An edge that lies in the plane, to within rounding, is left to the distances between edges.
    through = (heights * following < 0) & (np.abs(heights - following) > 1e-10 * np.sqrt(area))
    pierced = (through & (crossing >= 0).all(axis=0)).any(axis=0)
    return normal * heights, (margins >= 0).all(axis=0) & solid, pierced & solid
