"""SVG at 1:1. Cuts are red hairlines, which is what laser cutters' drivers look for; labels are blue, paths green."""

import math
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

import numpy as np

from mech3d.files import write_text
from mech3d.formats import sheet as sheets
from mech3d.formats.job import Job
from mech3d.formats.marks import Mark, marks
from mech3d.solids.shapes import Circle, Contour
from mech3d.solids.shapes.outlines import edges

_MARGIN = 3.0


def sheet(job: Job, path: Path) -> list[Path]:
    return [write_text(path, _page(job, sheets.sheet(job, with_paths=True)))]


def parts(job: Job, path: Path) -> list[Path]:
    return [write_text(path, _page(job, sheets.sheet(job, with_paths=False)))]


def paths(job: Job, path: Path) -> list[Path]:
    return [write_text(path, _page(job, sheets.path_figures(job)))]


def _page(job: Job, figures: list[sheets.Figure]) -> str:
    low, high = sheets.extent(figures) + np.array([[-_MARGIN], [_MARGIN]])
    width, height = high - low
    # The page's y runs down from its top edge.
    figures = [figure.shifted(-np.array([low[0], high[1]])) for figure in figures]
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.4f}mm" height="{height:.4f}mm"'
        f' viewBox="0 0 {width:.4f} {height:.4f}">',
        '<g id="cut" fill="none" stroke="#ff0000" stroke-width="0.1">',
        *(f"<g>{''.join(map(_outline, figure.outlines))}</g>" for figure in figures if figure.outlines),
        '</g>\n<g id="trace" fill="none" stroke="#008000" stroke-width="0.2">',
        *(_curve(figure.path, mark) for figure, mark in marks(job, figures).items()),
        f'</g>\n<g id="label" fill="#0000ff" font-family="sans-serif" font-size="{1.3 * sheets.LETTER_HEIGHT}">',
        *(f'<text x="{f.label_at[0]:.4f}" y="{-f.label_at[1]:.4f}">{escape(f.label)}</text>' for f in figures),
        "</g>\n</svg>\n",
    ]
    return "\n".join(lines)


def _outline(outline: Circle | Contour) -> str:
    if isinstance(outline, Circle):
        return f'<circle cx="{outline.centre[0]:.6f}" cy="{-outline.centre[1]:.6f}" r="{outline.radius:.6f}"/>'
    sides = list(edges(outline))
    steps = [f"M{_xy(sides[0].start)}"]
    for edge in sides:
        # An arc is given by its ends and radius, which fix a half circle badly, so none is over a quarter.
        count = math.ceil(abs(edge.sweep) / (math.pi / 2) - 1e-9)
        for end in edge.along(np.arange(1, count + 1) / count) if count else ():
            steps.append(f"A{edge.radius:.6f},{edge.radius:.6f} 0 0 {int(edge.sweep < 0)} {_xy(end)}")
        if not count:
            steps.append(f"L{_xy(edge.end)}")
    return f'<path d="{" ".join(steps)} Z"/>'


def _curve(points: np.ndarray, mark: Mark) -> str:
    curve = sheets.spline(points)
    knots = np.unique(curve.t)
    ends, slopes, thirds = curve(knots), curve(knots, 1), np.diff(knots)[:, None] / 3
    pieces = zip(ends[:-1] + thirds * slopes[:-1], ends[1:] - thirds * slopes[1:], ends[1:], strict=True)
    marked = f'data-point={quoteattr(mark.point)} data-axes="{mark.axes}" data-origin="{_xy(mark.origin)}"'
    return f'<path {marked} d="M{_xy(ends[0])} {" ".join("C" + " ".join(map(_xy, piece)) for piece in pieces)}"/>'


def _xy(point: np.ndarray | tuple[float, float]) -> str:
    return f"{point[0]:.6f},{-point[1]:.6f}"
