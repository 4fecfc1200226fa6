"""The plot beside a film's model. It is drawn once; a frame only adds the cursor."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from PIL import Image, ImageDraw

from mech3d.charts import Curves
from mech3d.render.lettering import rasterize
from mech3d.render.overlay import stamp
from mech3d.render.plots import draw, styled
from mech3d.render.theme import Theme

_INCHES_A_PANEL = 1.9  # the least that leaves room for a panel's labels


class SidePlot:
    """Every series must be sampled evenly over the run, so that a share of the run finds its place on each."""

    def __init__(self, panels: Sequence[Curves], size: tuple[int, int], theme: Theme, transparent: bool) -> None:
        self._theme = theme
        dpi = min(size[0] / 4.4, size[1] / max(5.0, _INCHES_A_PANEL * len(panels)))
        with styled(panels, theme):
            figure = Figure(figsize=(size[0] / dpi, size[1] / dpi), dpi=dpi)
            # One panel alone would be drawn out into a tall strip.
            inset = max(0.02, (1 - 0.85 * len(panels) * size[0] / size[1]) / 2)
            figure.set_layout_engine("constrained", rect=(0.01, inset, 0.95, 1 - 2 * inset))
            grid = figure.subplots(len(panels), squeeze=False)[:, 0]
            for axes, panel in zip(grid, panels, strict=True):
                draw(axes, panel, theme, legend_above=True)
                axes.patch.set_visible(False)
            for axes in grid[:-1]:
                axes.set_xlabel("")
            figure.patch.set_visible(not transparent)
            self._picture = rasterize(figure).convert("RGBA" if transparent else "RGB")
        flip, top = np.array([1, -1]), np.array([0, self._picture.height])
        self._spans = [(top[1] - axes.bbox.y1, top[1] - axes.bbox.y0) for axes in grid]
        self._tracks = [
            [top + flip * axes.transData.transform(np.column_stack([s.x, s.y])) for s in panel.series]
            for axes, panel in zip(grid, panels, strict=True)
        ]
        self._stroke = max(1, round(dpi / 90))
        self._dots = [_dot(max(5, round(dpi / 11)), colour, theme.background) for colour in theme.series]

    def frame(self, share: float) -> Image.Image:
        picture = self._picture.copy()
        for (top, bottom), tracks in zip(self._spans, self._tracks, strict=True):
            places = [[np.interp(share, np.linspace(0, 1, len(t)), column) for column in t.T] for t in tracks]
            x = places[0][0]
            ImageDraw.Draw(picture).line([(x, top), (x, bottom)], self._theme.ink, self._stroke)
            for index, (_, y) in enumerate(places):
                if np.isfinite(y):
                    stamp(picture, self._dots[index % len(self._dots)], x, y, (0.5, 0.5))
        return picture


def _dot(side: int, colour: str, rim: str) -> Image.Image:
    dot = Image.new("RGBA", (4 * side, 4 * side))
    ImageDraw.Draw(dot).ellipse((0, 0, 4 * side - 1, 4 * side - 1), colour, rim, side // 2)
    return dot.reduce(4)
