"""A matplotlib figure of several panels, and its style."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager

from matplotlib.figure import Figure

from mech3d.charts import Bars, Curves, Panel
from mech3d.render.plots.diagram import Diagram
from mech3d.render.plots.lanes import panel_height
from mech3d.render.plots.panels import draw_panel
from mech3d.render.style.lettering import one_line, typesetting
from mech3d.render.style.theme import Theme

# In inches.
_PANEL_WIDTH = 6.2
_PANEL_HEIGHT = 2.8
_LEGEND_WIDTH = 1.6
_TITLE_HEIGHT = 0.5
_LEAST_HEIGHT = 4.6  # or a lone panel would be a strip

_MOST_IN_ONE_COLUMN = 3
_MOST_IN_TWO_COLUMNS = 10


def styled(panels: Sequence[Panel], theme: Theme, title: str = "") -> AbstractContextManager[None]:
    """The matplotlib settings within which to draw and save `panels`."""
    settings = {
        "figure.facecolor": theme.background,
        "text.color": theme.ink,
        "axes.facecolor": theme.background,
        "axes.labelcolor": theme.ink,
        "axes.edgecolor": theme.muted,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.formatter.useoffset": False,
        "axes.axisbelow": True,
        "axes.titlelocation": "left",
        "axes.titlesize": "medium",
        "axes.titleweight": "bold",
        "xtick.color": theme.muted,
        "ytick.color": theme.muted,
        "grid.color": theme.grid,
        "legend.frameon": False,
        "legend.fontsize": "small",
        "lines.linewidth": 1.8,
        "svg.hashsalt": "mech3d",  # or the names inside an SVG file would be random
    }
    return typesetting([title, *_texts(panels)], settings)


def grid_figure(panels: Sequence[Panel], theme: Theme, title: str) -> Figure:
    """The panels in rows. Call it within `styled`."""
    columns = _column_count(len(panels))
    rows = [max(map(panel_height, panels[first : first + columns])) for first in range(0, len(panels), columns)]
    width = _LEGEND_WIDTH + _PANEL_WIDTH * columns
    height = _TITLE_HEIGHT + _PANEL_HEIGHT * sum(rows)
    if not isinstance(panels[0], Diagram):  # which has its own proportions
        height = max(height, _LEAST_HEIGHT)
    figure = Figure(figsize=(width, height), layout="constrained")
    grid = figure.add_gridspec(len(rows), columns, height_ratios=rows)
    for index, panel in enumerate(panels):
        draw_panel(figure.add_subplot(grid[index]), panel, theme)
    if title:
        figure.suptitle(one_line(title), size=13, weight="bold")
    return figure


def _column_count(panel_count: int) -> int:
    if panel_count <= _MOST_IN_ONE_COLUMN:
        return 1
    return 2 if panel_count <= _MOST_IN_TWO_COLUMNS else 3


def _texts(panels: Sequence[Panel]) -> Iterator[str]:
    """All that the panels say, to find fonts for."""
    for panel in panels:
        yield from (field for field in vars(panel).values() if isinstance(field, str))
        if isinstance(panel, Diagram):
            yield from (label.text for label in panel.sheet.labels)
        elif isinstance(panel, Bars):
            yield from panel.names
        elif isinstance(panel, Curves):
            yield from (series.name + series.unit for series in panel.series)
