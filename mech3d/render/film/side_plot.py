"""The plot beside a film's model. It is drawn once; a frame only adds the cursor, and a dot on each curve."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image, ImageDraw

from mech3d.charts import Curves
from mech3d.render.camera import Size
from mech3d.render.film.stamping import MIDDLE, OVERSAMPLING, stamp
from mech3d.render.plots.figure import styled
from mech3d.render.plots.lanes import drawn_heights, panel_height
from mech3d.render.plots.panels import draw_panel
from mech3d.render.style.lettering import rasterize
from mech3d.render.style.theme import Theme

# matplotlib's lettering has a fixed size in inches. These are the least sizes that leave room for it.
_LEAST_WIDTH = 4.4
_LEAST_HEIGHT = 5.0
_LEAST_PANEL_HEIGHT = 1.9
_TALLEST_PANEL = 0.85  # of its width; one panel alone would be drawn out into a tall strip
_LEAST_MARGIN = 0.02  # of the height, above and below
_CURSOR_WIDTH = 1 / 90  # inches
_DOT_DIAMETER = 1 / 11  # inches
_LEAST_DOT_DIAMETER = 5  # pixels


class _Curve(NamedTuple):
    """A series in the picture's pixels, at even steps of the run."""

    x: np.ndarray
    y: np.ndarray

    def at(self, share: float) -> tuple[float, float]:
        shares = np.linspace(0, 1, len(self.x))
        return float(np.interp(share, shares, self.x)), float(np.interp(share, shares, self.y))


class _DrawnPanel(NamedTuple):
    top: float  # in the picture's pixels
    bottom: float
    curves: list[_Curve]
    origin: tuple[float, float] | None  # of a polar diagram, whose cursor runs out from there


class SidePlot:
    """Every series must be sampled evenly over the run, so that a share of the run finds its place on each."""

    def __init__(self, panels: Sequence[Curves], size: Size, theme: Theme, transparent: bool) -> None:
        with styled(panels, theme):
            figure = _stacked_figure(panels, size, theme)
            figure.patch.set_visible(not transparent)
            self._picture = rasterize(figure).convert("RGBA" if transparent else "RGB")
        self._panels = [
            _in_pixels(panel, axes, self._picture.height) for panel, axes in zip(panels, figure.axes, strict=True)
        ]
        self._cursor_colour = theme.ink
        self._cursor_width = max(1, round(_CURSOR_WIDTH * figure.dpi))
        diameter = max(_LEAST_DOT_DIAMETER, round(_DOT_DIAMETER * figure.dpi))
        self._dots = [_dot(diameter, colour, rim=theme.background) for colour in theme.series]

    def at(self, share: float) -> Image.Image:
        picture = self._picture.copy()
        pen = ImageDraw.Draw(picture)
        for panel in self._panels:
            x, y = panel.curves[0].at(share)
            ends = [panel.origin, (x, y)] if panel.origin else [(x, panel.top), (x, panel.bottom)]
            if np.isfinite(ends).all():
                pen.line(ends, self._cursor_colour, self._cursor_width)
            for index, curve in enumerate(panel.curves):
                own_x, y = curve.at(share)
                if np.isfinite(y):
                    stamp(picture, self._dots[index % len(self._dots)], own_x if panel.origin else x, y, MIDDLE)
        return picture


def _stacked_figure(panels: Sequence[Curves], size: Size, theme: Theme) -> Figure:
    heights = [panel_height(panel) for panel in panels]
    least_height = max(_LEAST_HEIGHT, _LEAST_PANEL_HEIGHT * sum(heights))
    dpi = min(size.width / _LEAST_WIDTH, size.height / least_height)
    figure = Figure(figsize=(size.width / dpi, size.height / dpi), dpi=dpi)
    filled = _TALLEST_PANEL * sum(heights) * size.width / size.height
    margin = max(_LEAST_MARGIN, (1 - filled) / 2)
    figure.set_layout_engine("constrained", rect=(0.01, margin, 0.95, 1 - 2 * margin))  # left, bottom, width, height
    column = figure.subplots(len(panels), squeeze=False, height_ratios=heights)[:, 0]
    for axes, panel in zip(column, panels, strict=True):
        draw_panel(axes, panel, theme, legend_above=True)
        axes.patch.set_visible(False)
    for axes, below in pairwise(column):
        if axes.get_xlabel() == below.get_xlabel():
            axes.set_xlabel("")
    return figure


def _in_pixels(panel: Curves, axes: Axes, height: int) -> _DrawnPanel:
    """Once the figure has been drawn. matplotlib counts its pixels up from the bottom, and PIL down from the top."""
    curves = []
    for series, heights in zip(panel.series, drawn_heights(panel), strict=True):
        x, y = axes.transData.transform(np.column_stack([series.x, heights])).T
        curves.append(_Curve(x, height - y))
    origin_x, origin_y = axes.transData.transform((0, 0))
    origin = (float(origin_x), float(height - origin_y)) if panel.polar else None
    return _DrawnPanel(top=height - axes.bbox.y1, bottom=height - axes.bbox.y0, curves=curves, origin=origin)


def _dot(diameter: int, colour: str, rim: str) -> Image.Image:
    side = OVERSAMPLING * diameter
    image = Image.new("RGBA", (side, side))
    ImageDraw.Draw(image).ellipse((0, 0, side - 1, side - 1), fill=colour, outline=rim, width=side // 8)
    return image.reduce(OVERSAMPLING)
