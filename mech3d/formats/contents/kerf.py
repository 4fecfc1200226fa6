"""The path of a beam that burns a strip of some width, so that what is left has the drawn size. In millimetres."""

import cmath

import numpy as np
from manifold3d import CrossSection, JoinType

from mech3d.solids.shapes import Circle, Contour
from mech3d.solids.shapes.outlines import Edge, edges, polygon, side_count

_TOLERANCE = 0.002  # mm, where arcs become short lines
_SMOOTH = 1e-6  # radians: edges whose directions differ by less meet with no corner


def grown(outline: Circle | Contour, by: float) -> list[Circle | Contour]:
    """The outline moved outward, or inward if `by` is negative. A hole may so vanish, or fall into several.

    Circles, and outlines with no corner, keep their true arcs.
    """
    if by == 0:
        return [outline]
    if isinstance(outline, Circle):
        return [Circle(outline.centre, outline.radius + by)] if outline.radius + by > 0 else []
    sides = list(edges(outline))
    if _has_no_corner(sides) and all(side.radius + by * np.sign(side.sweep) > 0 for side in sides if side.sweep):
        return [Contour(tuple(_moved_start(side, by) for side in sides))]
    section = CrossSection([polygon(outline, _TOLERANCE)])
    moved = section.offset(by, JoinType.Round, quality=side_count(abs(by), _TOLERANCE))
    loops = sorted(moved.to_polygons(), key=lambda loop: np.ptp(loop, axis=0).prod())  # an inner one is cut first
    return [Contour(tuple((x, y, 0.0) for x, y in loop.tolist())) for loop in loops]


def _heading(side: Edge, at_end: bool = False) -> complex:
    """The unit tangent, as x + iy. An arc leaves its chord by half its sweep."""
    chord = complex(*side.end) - complex(*side.start)
    return chord / abs(chord) * cmath.exp(0.5j * (side.sweep if at_end else -side.sweep))


def _has_no_corner(sides: list[Edge]) -> bool:
    pairs = zip(sides, sides[1:] + sides[:1], strict=True)
    return all(abs(_heading(before, at_end=True) - _heading(after)) < _SMOOTH for before, after in pairs)


def _moved_start(side: Edge, by: float) -> tuple[float, float, float]:
    """As a contour's vertex. Outward is to the right of a counter-clockwise outline, and an arc keeps its sweep."""
    start = complex(*side.start) - 1j * by * _heading(side)
    return start.real, start.imag, float(np.tan(side.sweep / 4))
