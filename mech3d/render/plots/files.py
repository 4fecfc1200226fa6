"""Plots as PNG or SVG files."""

from collections.abc import Sequence
from pathlib import Path

from mech3d.charts import Panel
from mech3d.errors import InputError
from mech3d.files import atomic
from mech3d.render.plots.diagram import Diagram
from mech3d.render.style.theme import THEMES

_MOST_PANELS = 48  # 16 rows of 3, which is already several pages
_DPI = 130
_DIAGRAM_COLOURS = 256  # a line drawing needs no more, and its file is then much smaller


def plot(panels: Sequence[Panel], path: str | Path, title: str = "") -> Path:
    """Write the panels as one figure, in the format that `path` ends in: .png or .svg."""
    file_format = Path(path).suffix.lower().removeprefix(".")
    if file_format not in ("png", "svg"):
        raise InputError(f"cannot plot to {path}: give a name that ends in .png or .svg")
    if not 0 < len(panels) <= _MOST_PANELS:
        raise InputError(f"cannot plot {len(panels)} panels to {path}: choose from 1 to {_MOST_PANELS} quantities")
    from PIL.Image import Quantize

    from mech3d.render.plots.figure import grid_figure, styled
    from mech3d.render.style.lettering import rasterize

    theme = THEMES["light"]
    metadata = {"Date": None} if file_format == "svg" else None  # with no date, the same plot is the same file
    with styled(panels, theme, title), atomic(path) as scratch:
        figure = grid_figure(panels, theme, title)
        if file_format == "png" and all(isinstance(panel, Diagram) for panel in panels):
            figure.set_dpi(_DPI)
            drawing = rasterize(figure).convert("RGB").quantize(_DIAGRAM_COLOURS, Quantize.MAXCOVERAGE, kmeans=1)
            drawing.save(scratch, "png", optimize=True, dpi=(_DPI, _DPI))
        else:
            figure.savefig(scratch, format=file_format, dpi=_DPI, metadata=metadata)
    return Path(path)
