"""SVG at 1:1. Cuts are red hairlines, which is what laser cutters' drivers look for; labels are blue, paths green.

The page's y runs down from its top edge. So the drawing is moved to hang from y = 0, and each y is written negated.
"""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

import numpy as np

from mech3d.files import write_text
from mech3d.formats.contents.sheet import LETTER_HEIGHT, DrawnPath, SheetItem, extent_of, path_items, sheet_items
from mech3d.formats.contents.splines import spline_through
from mech3d.formats.request import ExportRequest
from mech3d.solids.shapes import Circle, Contour, Point2
from mech3d.solids.shapes.outlines import Edge, edges

_MARGIN = 3.0  # mm
_FONT_SIZE = 1.3 * LETTER_HEIGHT  # a capital is about three quarters of a font's size
_LONGEST_ARC = math.pi / 2  # an arc is given by its ends and radius, which fix a half circle badly
_ROUNDING = 1e-9  # so that an exact quarter is one arc


def sheet(request: ExportRequest, path: Path) -> list[Path]:
    return [write_text(path, _page(sheet_items(request, with_paths=True)))]


def parts(request: ExportRequest, path: Path) -> list[Path]:
    return [write_text(path, _page(sheet_items(request, with_paths=False)))]


def paths(request: ExportRequest, path: Path) -> list[Path]:
    return [write_text(path, _page(path_items(request)))]


def _page(items: Sequence[SheetItem]) -> str:
    page = extent_of(items).widened(_MARGIN)
    width, height = page.size
    left, _ = page.low
    _, top = page.high
    items = [item.shifted(-np.array([left, top])) for item in items]
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.4f}mm" height="{height:.4f}mm"'
        f' viewBox="0 0 {width:.4f} {height:.4f}">',
        '<g id="cut" fill="none" stroke="#ff0000" stroke-width="0.1">',
        *(f"<g>{''.join(map(_outline, item.outlines))}</g>" for item in items if item.outlines),
        "</g>",
        '<g id="trace" fill="none" stroke="#008000" stroke-width="0.2">',
        *(_curve(item.path) for item in items if item.path),
        "</g>",
        f'<g id="label" fill="#0000ff" font-family="sans-serif" font-size="{_FONT_SIZE}">',
        *map(_label, items),
        "</g>",
        "</svg>",
    ]
    return "\n".join(lines) + "\n"


def _label(item: SheetItem) -> str:
    x, y = item.label_at
    return f'<text x="{x:.4f}" y="{-y:.4f}">{escape(item.label)}</text>'


def _outline(outline: Circle | Contour) -> str:
    if isinstance(outline, Circle):
        x, y = outline.centre
        return f'<circle cx="{x:.6f}" cy="{-y:.6f}" r="{outline.radius:.6f}"/>'
    sides = list(edges(outline))
    commands = [f"M{_xy(sides[0].start)}"]
    for edge in sides:
        commands += _commands(edge)
    return f'<path d="{" ".join(commands)} Z"/>'


def _commands(edge: Edge) -> Iterator[str]:
    if not edge.sweep:
        yield f"L{_xy(edge.end)}"
        return
    arcs = math.ceil(abs(edge.sweep) / _LONGEST_ARC - _ROUNDING)
    clockwise = int(edge.sweep < 0)
    for end in edge.along(np.arange(1, arcs + 1) / arcs):
        yield f"A{edge.radius:.6f},{edge.radius:.6f} 0 0 {clockwise} {_xy(end)}"


def _curve(path: DrawnPath) -> str:
    """Between two knots Δ apart, the spline is the cubic Bézier curve whose controls lie Δ / 3 along its tangents."""
    curve = spline_through(path.points)
    knots = np.unique(curve.t)
    points = curve(knots)
    tangents = curve(knots, nu=1)
    thirds = np.diff(knots)[:, None] / 3
    leaving = points[:-1] + thirds * tangents[:-1]
    arriving = points[1:] - thirds * tangents[1:]
    commands = [f"M{_xy(points[0])}"]
    for first_control, second_control, end in zip(leaving, arriving, points[1:], strict=True):
        commands.append(f"C{_xy(first_control)} {_xy(second_control)} {_xy(end)}")
    marks = f'data-point={quoteattr(path.name)} data-axes="{path.axes}" data-origin="{_xy(path.origin)}"'
    return f'<path {marks} d="{" ".join(commands)}"/>'


def _xy(point: np.ndarray | Point2) -> str:
    x, y = point
    return f"{x:.6f},{-y:.6f}"
