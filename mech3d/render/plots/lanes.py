"""Drawing a timing diagram. Lane n, from 0 at the top, lies between the heights −n − 1 and −n."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from mech3d.charts import Curves, Series
from mech3d.render.plots.diagram import Diagram
from mech3d.render.style.lettering import one_line
from mech3d.render.style.theme import Theme

_ROOM = 0.16  # of a lane, above its curve and below it
_LONGEST_NAME = 22  # letters
_LANES_A_PANEL = 4  # as many take the height of a plain panel
_POLAR_HEIGHT = 1.4
_DIAGRAM_HEIGHT = 2.4  # for each unit of its height over its width, up to a square


def panel_height(panel: object) -> float:
    """In plain panels."""
    if isinstance(panel, Diagram):
        return max(1.0, _DIAGRAM_HEIGHT * min(panel.aspect, 1))
    if isinstance(panel, Curves) and panel.polar:
        return _POLAR_HEIGHT
    return max(1.0, len(panel.series) / _LANES_A_PANEL) if isinstance(panel, Curves) and panel.lanes else 1.0


def drawn_heights(panel: Curves) -> list[np.ndarray]:
    """Where each series is drawn on the y axis. In a lane it is stretched to fill that."""
    if not panel.lanes:
        return [series.y for series in panel.series]
    return [_floor(lane) + (1 - 2 * _ROOM) * _shares(series.y) for lane, series in enumerate(panel.series)]


def draw_lanes(axes: Axes, panel: Curves, theme: Theme) -> None:
    """A move is shaded in the lane's colour, and a hold is a heavy level line."""
    for lane, (series, y) in enumerate(zip(panel.series, drawn_heights(panel), strict=True)):
        colour = theme.series[lane % len(theme.series)]
        axes.plot(series.x, y, color=colour, linestyle="--" if series.style == "dashed" else "-")
        moving = np.ones(len(y), bool)
        for start, end in series.holds:
            moving &= (series.x - start) * (series.x - end) >= 0
            level = y[np.abs(series.x - start).argmin()]
            axes.plot([start, end], [level, level], color=colour, linewidth=4, solid_capstyle="butt")
        axes.fill_between(series.x, _floor(lane), y, where=moving, color=colour, alpha=0.2, linewidth=0)
        axes.axhline(-lane, color=theme.muted, linewidth=0.5, alpha=0.6)
        _label(axes, series, -lane - 0.5, theme)
    axes.set_ylim(-len(panel.series), 0)
    axes.set_yticks([])
    axes.margins(x=0)
    axes.grid(True, axis="x")


def _floor(lane: int) -> float:
    return -lane - 1 + _ROOM


def _shares(values: np.ndarray) -> np.ndarray:
    """From 0 at the least to 1 at the greatest."""
    stroke = np.ptp(values)
    return (values - values.min()) / stroke if stroke else np.full(len(values), 0.5)


def _label(axes: Axes, series: Series, middle: float, theme: Theme) -> None:
    """Its name, and under that its stroke."""
    place = (0, middle)
    write = partial(
        axes.annotate, xy=place, xycoords=axes.get_yaxis_transform(), textcoords="offset points", ha="right"
    )
    stroke = np.format_float_positional(np.ptp(series.y), precision=3, fractional=False, trim="-")
    amount = f"{stroke}°" if series.unit == "deg" else f"{stroke} {series.unit.replace('^2', '²')}".strip()
    write(one_line(series.name, _LONGEST_NAME), xytext=(-6, -1), va="bottom")
    write(one_line(amount), xytext=(-6, -2), va="top", size="small", color=theme.muted)
