"""DXF (R2010) in millimetres, on the layers CUT, LABEL and TRACE."""

from collections.abc import Sequence
from pathlib import Path

import ezdxf
import numpy as np
from ezdxf import units, zoom

from mech3d.files import atomic
from mech3d.formats.contents.sheet import LETTER_HEIGHT, DrawnPath, Extent, SheetItem, extent_of, sheet_items
from mech3d.formats.contents.splines import spline_through
from mech3d.formats.contents.traces import traces
from mech3d.formats.encoding.names import printable
from mech3d.formats.request import ExportRequest
from mech3d.scene.curves.dxf import APPLICATION
from mech3d.solids.shapes import Circle, Contour

_LAYER_COLOURS = {"CUT": 1, "TRACE": 3, "LABEL": 5}  # red, green and blue
_TEXT = 1000  # the group codes of extended data
_POINT = 1010
_MARGIN = 1.0  # mm round the paths in the opening view, so that a straight one has a view too


def sheet(request: ExportRequest, path: Path) -> list[Path]:
    return _write_sheet(sheet_items(request, with_paths=True), path)


def parts(request: ExportRequest, path: Path) -> list[Path]:
    return _write_sheet(sheet_items(request, with_paths=False), path)


def paths(request: ExportRequest, path: Path) -> list[Path]:
    found = traces(request)
    drawing = _Drawing()
    for name, points in found.items():
        drawing.add_path(DrawnPath(points, printable(name), "xy", origin=np.zeros(2)))
        drawing.add_label(printable(name), points[0])
    from_above = np.concatenate(list(found.values()))[:, :2]
    return drawing.save(path, Extent.of(from_above).widened(_MARGIN))


def _write_sheet(items: Sequence[SheetItem], path: Path) -> list[Path]:
    drawing = _Drawing()
    for item in items:
        for outline in item.outlines:
            drawing.add_outline(outline)
        if item.path:
            drawing.add_path(item.path)
        drawing.add_label(item.label, item.label_at)
    return drawing.save(path, extent_of(items))


class _Drawing:
    def __init__(self) -> None:
        self._document = ezdxf.new("R2010", units=units.MM)
        self._document.appids.add(APPLICATION)
        for name, colour in _LAYER_COLOURS.items():
            self._document.layers.add(name, color=colour)
        self._space = self._document.modelspace()

    def add_outline(self, outline: Circle | Contour) -> None:
        if isinstance(outline, Circle):
            self._space.add_circle(outline.centre, outline.radius, dxfattribs={"layer": "CUT"})
        else:
            self._space.add_lwpolyline(outline.vertices, format="xyb", close=True, dxfattribs={"layer": "CUT"})

    def add_path(self, path: DrawnPath) -> None:
        """With control points, since not every program can work them out from fit points."""
        curve = spline_through(path.points)
        spline = self._space.add_open_spline(
            control_points=curve.c.tolist(), degree=curve.k, knots=curve.t.tolist(), dxfattribs={"layer": "TRACE"}
        )
        origin = (*path.origin.tolist(), 0.0)
        spline.set_xdata(APPLICATION, [(_TEXT, path.name), (_TEXT, path.axes), (_POINT, origin)])

    def add_label(self, text: str, at: np.ndarray) -> None:
        # "%%" and "^" begin the format's own escapes.
        text = text.replace("%%", "%%%%%%").replace("^", "^ ")
        self._space.add_text(text, height=LETTER_HEIGHT, dxfattribs={"layer": "LABEL", "insert": at.tolist()})

    def save(self, path: Path, view: Extent) -> list[Path]:
        zoom.window(self._space, view.low.tolist(), view.high.tolist())
        with atomic(path) as scratch:
            self._document.saveas(scratch)
        return [path]
