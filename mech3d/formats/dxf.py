"""DXF (R2010) in millimetres, on the layers CUT, LABEL and TRACE."""

from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
from ezdxf import units, zoom

from mech3d.files import atomic
from mech3d.formats import sheet as sheets
from mech3d.formats.job import Job
from mech3d.formats.marks import Mark, marks
from mech3d.formats.names import printable
from mech3d.formats.traces import traces
from mech3d.scene.curves.dxf import APPLICATION
from mech3d.solids.shapes import Circle

_LAYER_COLOURS = {"CUT": 1, "TRACE": 3, "LABEL": 5}  # red, green and blue
_TEXT = 1000  # the group codes of extended data
_POINT = 1010


def sheet(job: Job, path: Path) -> list[Path]:
    return _figures(job, sheets.sheet(job, with_paths=True), path)


def parts(job: Job, path: Path) -> list[Path]:
    return _figures(job, sheets.sheet(job, with_paths=False), path)


def paths(job: Job, path: Path) -> list[Path]:
    drawing, found = _drawing(), traces(job)
    for point, points in found.items():
        _curve(drawing.modelspace(), points, Mark(printable(point), "xy", np.zeros(2)))
        _label(drawing.modelspace(), printable(point), points[0])
    everything = np.concatenate(list(found.values()))[:, :2]
    return _save(drawing, path, np.array([everything.min(axis=0) - 1, everything.max(axis=0) + 1]))


def _figures(job: Job, figures: list[sheets.Figure], path: Path) -> list[Path]:
    drawing = _drawing()
    space = drawing.modelspace()
    marked = marks(job, figures)
    for figure in figures:
        for outline in figure.outlines:
            if isinstance(outline, Circle):
                space.add_circle(outline.centre, outline.radius, dxfattribs={"layer": "CUT"})
            else:
                space.add_lwpolyline(outline.vertices, format="xyb", close=True, dxfattribs={"layer": "CUT"})
        if len(figure.path):
            _curve(space, figure.path, marked[figure])
        _label(space, figure.label, figure.label_at)
    return _save(drawing, path, sheets.extent(figures))


def _drawing() -> Any:
    drawing = ezdxf.new("R2010", units=units.MM)
    drawing.appids.add(APPLICATION)
    for name, colour in _LAYER_COLOURS.items():
        drawing.layers.add(name, color=colour)
    return drawing


def _curve(space: Any, points: np.ndarray, mark: Mark) -> None:
    """With control points, since not every program can work them out from fit points."""
    curve = sheets.spline(points)
    spline = space.add_open_spline(curve.c.tolist(), curve.k, curve.t.tolist(), dxfattribs={"layer": "TRACE"})
    spline.set_xdata(APPLICATION, [(_TEXT, mark.point), (_TEXT, mark.axes), (_POINT, (*mark.origin.tolist(), 0.0))])


def _label(space: Any, text: str, at: np.ndarray) -> None:
    # "%%" and "^" begin the format's own escapes.
    text = text.replace("%%", "%%%%%%").replace("^", "^ ")
    space.add_text(text, height=sheets.LETTER_HEIGHT, dxfattribs={"layer": "LABEL", "insert": at.tolist()})


def _save(drawing: Any, path: Path, extent: np.ndarray) -> list[Path]:
    zoom.window(drawing.modelspace(), *extent.tolist())
    with atomic(path) as scratch:
        drawing.saveas(scratch)
    return [path]
