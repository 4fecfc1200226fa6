"""The edges of a plate's outline, as exact lines and arcs or as polygons."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mech3d.solids.shapes import Circle, Contour, Point2

_FEWEST_SIDES = 16  # of a circle, so that even a small pin looks round
_MOST_SIDES = 2048  # which stray by a millionth of the radius
_ROUNDING = 1e-9  # as a share of a length or of a step
_STRAIGHT = 1e-7  # a bulge below which an arc's centre is too far off to be computed


@dataclass(frozen=True)
class Edge:
    """A line, or an arc that turns through `sweep` radians, counter-clockwise if positive."""

    start: Point2
    end: Point2
    sweep: float

    @property
    def radius(self) -> float:
        return math.dist(self.start, self.end) / (2 * abs(math.sin(self.sweep / 2)))

    @property
    def centre(self) -> np.ndarray:
        """To the left of the chord's middle, by half the chord / tan(sweep / 2)."""
        half_chord = np.subtract(self.end, self.start) / 2
        x, y = half_chord
        return self.start + half_chord + np.array([-y, x]) / math.tan(self.sweep / 2)

    def along(self, fractions: np.ndarray, scale: float = 1.0) -> np.ndarray:
        """(k, 2) points of an arc, at `scale` times its radius."""
        centre = self.centre
        points = complex(*(self.start - centre)) * scale * np.exp(1j * self.sweep * fractions)
        return centre + np.column_stack([points.real, points.imag])


def edges(contour: Contour) -> Iterator[Edge]:
    """The contour's edges in order, without those of no length."""
    corners = [(x, y) for x, y, _ in contour.vertices]
    bulges = [bulge for _, _, bulge in contour.vertices]
    no_length = _ROUNDING * np.ptp(corners, axis=0).max()
    for start, end, bulge in zip(corners, corners[1:] + corners[:1], bulges, strict=True):
        if math.dist(start, end) > no_length:
            yield Edge(start, end, sweep=4 * math.atan(bulge) if abs(bulge) > _STRAIGHT else 0.0)


def side_count(radius: float, tolerance: float) -> int:
    """How many sides keep a regular polygon within `tolerance` of a circle: a multiple of four, for exact extents.

    A polygon round the circle strays more than one within it. With n sides, its corners are at radius / cos(π / n).
    """
    needed = math.pi / math.acos(radius / (radius + max(tolerance, radius * _ROUNDING)))
    return 4 * math.ceil(min(max(needed, _FEWEST_SIDES), _MOST_SIDES) / 4)


def polygon(outline: Circle | Contour, tolerance: float, around: bool = False) -> np.ndarray:
    """(k, 2) corners of a polygon that lies wholly within the outline, or wholly `around` it."""
    if isinstance(outline, Circle):
        return _regular_polygon(outline, tolerance, around)
    corners = []
    for edge in edges(outline):
        corners.append(np.array([edge.start], float))
        if edge.sweep:
            corners.append(_arc_corners(edge, tolerance, around))
    return np.concatenate(corners)


def _regular_polygon(circle: Circle, tolerance: float, around: bool) -> np.ndarray:
    """Either way it touches the circle on the axes: with corners from within, and with sides from around."""
    count = side_count(circle.radius, tolerance)
    steps = np.arange(count) + (0.5 if around else 0.0)
    angles = steps * math.tau / count
    radius = circle.radius / math.cos(math.pi / count) if around else circle.radius
    return circle.centre + radius * np.column_stack([np.cos(angles), np.sin(angles)])


def _arc_corners(arc: Edge, tolerance: float, around: bool) -> np.ndarray:
    """Those between its ends. Chords lie within a convex arc and around a concave one; tangents do the opposite."""
    count = math.ceil(side_count(arc.radius, tolerance) * abs(arc.sweep) / math.tau - _ROUNDING)
    convex = arc.sweep > 0
    if convex != around:
        return arc.along(np.arange(1, count) / count)
    return arc.along((np.arange(count) + 0.5) / count, scale=1 / math.cos(arc.sweep / count / 2))
