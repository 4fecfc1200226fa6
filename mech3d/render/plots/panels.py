"""Drawing each kind of panel on matplotlib's axes."""

from collections.abc import Sequence
from typing import NamedTuple

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Circle
from matplotlib.ticker import MaxNLocator

from mech3d.charts import Bars, Curves, Map, Panel, Series
from mech3d.render.plots.diagram import Diagram
from mech3d.render.plots.diagram.drawing import draw_diagram
from mech3d.render.plots.lanes import draw_lanes
from mech3d.render.style.lettering import one_line
from mech3d.render.style.theme import Theme

_LONGEST_NAME = 32  # letters; a longer one would squeeze the axes
_MOST_IN_LEGEND = 14  # as many as stand beside one panel
_NAMED_IN_FAMILY = 7
_FAMILY_RAMP_END = 0.88  # of viridis, whose last yellow is too faint on white
_MANY_CURVES = 20  # from here on, those of a family are drawn thin
_MANY_POINTS = 60  # from here on, they are drawn small
_LINE_STYLES = ("-", "-.", ":")  # the next is taken when the colours run out; "--" is a series' own choice
_DEGREE_TICK_STEPS = (1, 1.8, 3, 3.6, 4.5, 6, 9, 10)  # times a power of ten: 30°, 45°, 90°, 180° and so on
_CONSTANT = 1e-9  # a curve that varies by less than this share of its value only shows rounding
_NO_VALUE_COLOUR = "#e9ebee"  # in a map, where a design fails
_LEAST_CELLS_FOR_CONTOURS = 5  # each way
_RINGS = 5  # at most
# Of the greatest radius.
_RING_MARGIN = 1.2
_SAME_MARK = 0.2


class _LegendEntry(NamedTuple):
    handle: Artist
    name: str


def draw_panel(axes: Axes, panel: Panel, theme: Theme, legend_above: bool = False) -> None:
    axes.set_title(one_line(panel.title))
    if isinstance(panel, Bars):
        _draw_bars(axes, panel, theme)
        return
    if isinstance(panel, Diagram):
        draw_diagram(axes, panel, theme)
        return
    axes.set(xlabel=one_line(panel.x_label), ylabel=one_line(panel.y_label))
    if isinstance(panel, Map):
        _draw_map(axes, panel)
    elif panel.lanes:
        draw_lanes(axes, panel, theme)
        _tick_degrees(axes, panel)
    else:
        _draw_curves(axes, panel, theme, legend_above)


def _draw_curves(axes: Axes, panel: Curves, theme: Theme, legend_above: bool) -> None:
    axes.grid(not panel.polar)
    if panel.family:
        entries = _draw_family(axes, panel.series)
    else:
        entries = [
            _LegendEntry(_draw_series(axes, series, index, theme), series.name)
            for index, series in enumerate(panel.series)
        ]
    _set_scales(axes, panel)
    if panel.polar:
        _draw_rings(axes, panel, theme)
    _add_legend(axes, entries, legend_above)


def _draw_rings(axes: Axes, panel: Curves, theme: Theme) -> None:
    """With the panel's marks, which stand outward from its curve."""
    places = np.nan_to_num(np.concatenate([np.column_stack([series.x, series.y]) for series in panel.series]))
    reach = np.linalg.norm(places, axis=1).max() or 1.0
    radii = np.array(MaxNLocator(_RINGS, steps=[1, 2, 2.5, 5, 10]).tick_values(0, reach)[1:])
    radii = radii[radii <= _RING_MARGIN * reach]
    for radius in radii:
        axes.add_patch(Circle((0, 0), radius, fill=False, color=theme.grid, linewidth=1))
    for rule in (axes.axhline, axes.axvline):
        rule(0, color=theme.muted, linewidth=0.5, zorder=1)
    ticks = [*-radii[::-1], 0, *radii][len(radii) % 2 :: 2]
    limits = (-_RING_MARGIN * reach, _RING_MARGIN * reach)
    axes.set(xticks=ticks, yticks=ticks, xlim=limits, ylim=limits)
    axes.set_aspect("equal", adjustable="box")
    texts: dict[int, list[str]] = {}  # by frame; marks that fall together share the label of the first
    for frame, text in panel.marks:
        near = (other for other in texts if np.linalg.norm(places[other] - places[frame]) < _SAME_MARK * reach)
        texts.setdefault(next(near, frame), []).append(text)
        axes.plot(*places[frame], "o", color=theme.ink, markersize=3)
    for frame, together in texts.items():
        place = places[frame]
        offset = (0, 6 if place[1] >= 0 else -13)
        axes.annotate(", ".join(together), tuple(place), offset, textcoords="offset points", ha="center", size="small")


def _draw_series(axes: Axes, series: Series, index: int, theme: Theme) -> Artist:
    times_round, colour_index = divmod(index, len(theme.series))
    colour = theme.series[colour_index]
    x = _with_gaps(series.x)
    y = _with_gaps(series.y)
    if series.upper is not None:
        return axes.fill_between(x, y, _with_gaps(series.upper), color=colour, alpha=0.25, linewidth=0)
    if series.style == "points":
        (line,) = axes.plot(x, y, "o", color=colour, markersize=5 if len(x) < _MANY_POINTS else 2, zorder=3)
    else:
        style = "--" if series.style == "dashed" else _LINE_STYLES[times_round % len(_LINE_STYLES)]
        (line,) = axes.plot(x, y, color=colour, linestyle=style, marker="o" if len(x) == 1 else "")
    return line


def _draw_family(axes: Axes, family: Sequence[Series]) -> list[_LegendEntry]:
    colours = matplotlib.colormaps["viridis"](np.linspace(0, _FAMILY_RAMP_END, len(family)))
    lines = [np.column_stack([_with_gaps(series.x), _with_gaps(series.y)]) for series in family]
    axes.add_collection(LineCollection(lines, colors=colours, linewidths=1.6 if len(family) < _MANY_CURVES else 0.7))
    axes.autoscale_view()
    named = np.linspace(0, len(family) - 1, min(len(family), _NAMED_IN_FAMILY)).round().astype(int)
    return [_LegendEntry(Line2D([], [], color=colours[index]), family[index].name) for index in named]


def _set_scales(axes: Axes, panel: Curves) -> None:
    if panel.equal:
        axes.set_aspect("equal", adjustable="datalim")
    else:
        has_points = any(series.style == "points" for series in panel.series)
        axes.margins(x=0.02 if has_points else 0)  # or the first and last would be cut in half
        _level_a_constant(axes)
    _tick_degrees(axes, panel)


def _tick_degrees(axes: Axes, panel: Curves) -> None:
    if panel.x_label.endswith("[deg]") and np.ptp(axes.get_xlim()) >= 180:
        axes.xaxis.set_major_locator(MaxNLocator(nbins="auto", steps=_DEGREE_TICK_STEPS))


def _level_a_constant(axes: Axes) -> None:
    """Draw a constant as a level line, not as its rounding noise blown up."""
    low, high = axes.get_ylim()
    middle = (low + high) / 2
    if high - low < _CONSTANT * abs(middle):
        room = 0.1 * abs(middle)
        axes.set_ylim(middle - room, middle + room)


def _add_legend(axes: Axes, entries: Sequence[_LegendEntry], above: bool) -> None:
    named = [entry for entry in entries if entry.name][:_MOST_IN_LEGEND]
    if not named:
        return
    # Handed over explicitly, since matplotlib would drop a name that starts with an underscore.
    handles = [entry.handle for entry in named]
    names = [one_line(entry.name, _LONGEST_NAME) for entry in named]
    if above:
        axes.legend(handles, names, loc="lower right", bbox_to_anchor=(1, 0.98), ncols=4, borderaxespad=0)
    else:
        axes.legend(handles, names, loc="upper left", bbox_to_anchor=(1.005, 1), borderaxespad=0)


def _draw_map(axes: Axes, panel: Map) -> None:
    axes.set_facecolor(_NO_VALUE_COLOUR)
    x = _with_gaps(panel.x)
    y = _with_gaps(panel.y)
    values = np.ma.masked_invalid(_with_gaps(panel.values).T)  # matplotlib takes a row for each y
    cells = axes.pcolormesh(x, y, values, shading="nearest", cmap="viridis", rasterized=True)
    varies = values.count() > 0 and values.min() < values.max()
    if varies and min(values.shape) >= _LEAST_CELLS_FOR_CONTOURS:
        contours = axes.contour(x, y, values, levels=6, colors="white", linewidths=0.7)
        axes.clabel(contours, fontsize=8, fmt="%g")
    axes.figure.colorbar(cells, cax=axes.inset_axes((1.02, 0, 0.03, 1)), label=one_line(panel.label))


def _draw_bars(axes: Axes, panel: Bars, theme: Theme) -> None:
    values = np.nan_to_num(_with_gaps(panel.values))
    rows = np.arange(len(values))
    positive, negative = theme.series[:2]
    bars = axes.barh(rows, values, height=0.65, color=[negative if value < 0 else positive for value in values])
    axes.bar_label(bars, fmt="%.3g", padding=3, size="small")
    axes.set_yticks(rows, [one_line(name, _LONGEST_NAME) for name in panel.names])
    axes.invert_yaxis()
    axes.margins(x=0.12)  # room for the bars' labels
    axes.grid(True, axis="x")
    axes.set_xlabel(one_line(panel.label))


def _with_gaps(values: Sequence[float] | np.ndarray) -> np.ndarray:
    """Floats, with NaN for whatever is masked or infinite."""
    return np.ma.masked_invalid(np.ma.asarray(values, float)).filled(np.nan)
