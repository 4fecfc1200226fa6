"""The edges of a plate's outline, as exact lines and arcs or as polygons."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mech3d.solids.shapes import Circle, Contour, Point2

_FEWEST_SIDES, _MOST_SIDES = 16, 2048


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
        half = np.subtract(self.end, self.start) / 2
        return self.start + half + np.array([-half[1], half[0]]) / math.tan(self.sweep / 2)

    def along(self, fractions: np.ndarray, scale: float = 1.0) -> np.ndarray:
        """(k, 2) points of an arc, at `scale` times its radius."""
        centre = self.centre
        points = complex(*(self.start - centre)) * scale * np.exp(1j * self.sweep * fractions)
        return centre + np.column_stack([points.real, points.imag])


def edges(contour: Contour) -> Iterator[Edge]:
    """The contour's edges in order, without those of no length."""
    vertices = contour.vertices
    tiny = 1e-9 * np.ptp(np.array(vertices)[:, :2], axis=0).max()
    for (x, y, bulge), (next_x, next_y, _) in zip(vertices, vertices[1:] + vertices[:1], strict=True):
        if math.hypot(next_x - x, next_y - y) > tiny:
            yield Edge((x, y), (next_x, next_y), 4 * math.atan(bulge) if abs(bulge) > 1e-7 else 0.0)


def sides(radius: float, tolerance: float) -> int:
    """How many sides keep a regular polygon within `tolerance` of a circle: a multiple of four, for exact extents."""
    needed = math.pi / math.acos(radius / (radius + max(tolerance, radius * 1e-9)))
    return 4 * math.ceil(min(max(needed, _FEWEST_SIDES), _MOST_SIDES) / 4)


def polygon(outline: Circle | Contour, tolerance: float, around: bool = False) -> np.ndarray:
    """(k, 2) corners of a polygon that lies wholly within the outline, or wholly `around` it."""
    if isinstance(outline, Circle):
        count = sides(outline.radius, tolerance)
        angles = (np.arange(count) + around / 2) * math.tau / count
        radius = outline.radius / (math.cos(math.pi / count) if around else 1)
        return outline.centre + radius * np.column_stack([np.cos(angles), np.sin(angles)])
    corners = []
    for edge in edges(outline):
        corners.append(np.array([edge.start], float))
        if edge.sweep:
            count = math.ceil(sides(edge.radius, tolerance) * abs(edge.sweep) / math.tau - 1e-9)
            if (edge.sweep > 0) == around:  # chords would be on the wrong side, so follow tangents
                corners.append(edge.along((np.arange(count) + 0.5) / count, 1 / math.cos(edge.sweep / count / 2)))
            else:
                corners.append(edge.along(np.arange(1, count) / count))
    return np.concatenate(corners)
