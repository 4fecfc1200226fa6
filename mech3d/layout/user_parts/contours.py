"""The contours of a user's bars and outlines. Points are complex numbers x + iy, and angles are in radians.

Where a path turns left through the angle τ, an arc of radius r that rounds the corner meets each edge r tan(|τ| / 2)
from it. So do the two lines that run r to the side of the edges, where they cross on the inside of the turn.
"""

from typing import NamedTuple

import numpy as np

from mech3d.layout.primitives import area_of
from mech3d.solids.shapes import Contour
from mech3d.solids.shapes.outlines import polygon

_ROUNDING = 1e-9  # as a share of the path's size
_CHECKED_TO = 1e-3  # of the path's size: how closely arcs are followed to see whether the contour crosses itself


class BadContour(Exception):
    pass


class _Corner(NamedTuple):
    point: complex
    arriving: complex  # the directions of its two edges
    leaving: complex
    turn: float  # to the left


def rounded_contour(points: np.ndarray, radius: float) -> Contour:
    """Through these corners, either way round. Each is rounded to the radius, which may be 0."""
    area = area_of(points)
    if area < 0:
        points = points[::-1]
    corners = _corners(points)
    if abs(area) <= _ROUNDING * np.abs(points - points[0]).max() ** 2:
        raise BadContour("it encloses nothing; list its corners in order round it")
    setbacks = np.array([radius * np.tan(abs(corner.turn) / 2) for corner in corners])
    _need_room(points, setbacks, "an edge is too short for its rounded corners; give a smaller `round`")
    vertices = []
    for corner, setback in zip(corners, setbacks, strict=True):
        if setback:
            vertices.append((corner.point - setback * corner.arriving, corner.turn))
        vertices.append((corner.point + setback * corner.leaving, 0.0))
    return _contour(vertices)


def bar_contour(points: np.ndarray, radius: float) -> Contour:
    """At that distance from a path. It goes out along the path's right side, round its end, and back."""
    there_and_back = np.concatenate([points, points[-2:0:-1]])
    corners = _corners(there_and_back)
    for end in (0, len(points) - 1):
        corners[end] = corners[end]._replace(turn=np.pi)
    setbacks = np.array([radius * np.tan(max(-corner.turn, 0) / 2) for corner in corners])
    _need_room(there_and_back, setbacks, "a segment is too short for the bends at its ends; give a smaller `width`")
    vertices = []
    for corner, setback in zip(corners, setbacks, strict=True):
        if corner.turn > 0:
            vertices.append((corner.point - 1j * radius * corner.arriving, corner.turn))
        vertices.append((corner.point + (setback - 1j * radius) * corner.leaving, 0.0))
    return _contour(vertices)


def _corners(points: np.ndarray) -> list[_Corner]:
    """Of a closed path."""
    edges = np.roll(points, -1) - points
    lengths = np.abs(edges)
    if lengths.min() <= _ROUNDING * lengths.max():
        raise BadContour("two points in a row coincide; leave one out")
    leaving = edges / lengths
    arriving = np.roll(leaving, 1)
    return list(map(_Corner, points, arriving, leaving, np.angle(leaving / arriving)))


def _need_room(points: np.ndarray, setbacks: np.ndarray, cause: str) -> None:
    lengths = np.abs(np.roll(points, -1) - points)
    if (setbacks + np.roll(setbacks, -1) > lengths * (1 + _ROUNDING)).any():
        raise BadContour(cause)


def _contour(vertices: list[tuple[complex, float]]) -> Contour:
    """From each vertex, and the angle of the arc that leaves it."""
    contour = Contour(tuple((float(at.real), float(at.imag), float(np.tan(sweep / 4))) for at, sweep in vertices))
    size = max(abs(at - vertices[0][0]) for at, _ in vertices)
    if _crosses_itself(polygon(contour, _CHECKED_TO * size) @ [1, 1j], size):
        raise BadContour("its edge crosses itself; list the points in order, or draw it as several shapes")
    return contour


def _crosses_itself(corners: np.ndarray, size: float) -> bool:
    """Two edges cross if each has its ends on opposite sides of the other."""
    edges = np.roll(corners, -1) - corners
    sides = (edges.conjugate()[:, None] * (corners - corners[:, None])).imag  # (edge, corner), positive on the left
    sides[np.abs(sides) < _ROUNDING * size**2] = 0
    straddles = sides * np.roll(sides, -1, axis=1) < 0  # (edge, other edge)
    return bool((straddles & straddles.T).any())
