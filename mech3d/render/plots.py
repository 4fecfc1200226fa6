"""Drawing panels, to PNG or SVG."""

import math
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from mech3d.charts import Bars, Curves, Map, Panel, Series
from mech3d.errors import InputError
from mech3d.files import atomic
from mech3d.render.lettering import plain, typesetting
from mech3d.render.theme import THEMES, Theme

SUFFIXES = (".png", ".svg")
_NAMED_IN_FAMILY = 7
_MOST_IN_LEGEND = 14
_MOST_PANELS = 48


def plot(panels: Sequence[Panel], path: str | Path, title: str = "") -> Path:
    """Write the panels as one figure, in the format that `path` ends in: .png or .svg."""
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"cannot plot to {path}: give a name that ends in .png or .svg")
    if not 0 < len(panels) <= _MOST_PANELS:
        raise InputError(f"cannot plot {len(panels)} panels to {path}: choose from 1 to {_MOST_PANELS} quantities")
    columns = 1 if len(panels) <= 3 else 2 if len(panels) <= 10 else 3
    rows = math.ceil(len(panels) / columns)
    with styled(panels, THEMES["light"], title), atomic(path) as scratch:
        figure = Figure(figsize=(1.6 + 6.2 * columns, max(4.6, 0.5 + 2.8 * rows)), layout="constrained")
        for index, panel in enumerate(panels):
            draw(figure.add_subplot(rows, columns, index + 1), panel, THEMES["light"])
        if title:
            figure.suptitle(plain(title), size=13, weight="bold")
        # With no date, the same plot is the same file.
        figure.savefig(scratch, format=suffix[1:], dpi=130, metadata={"Date": None} if suffix == ".svg" else None)
    return Path(path)


def styled(panels: Sequence[Panel], theme: Theme, title: str = "") -> AbstractContextManager[None]:
    """The matplotlib settings within which to draw and save `panels`."""
    settings = {
        **dict.fromkeys(("figure.facecolor", "axes.facecolor"), theme.background),
        **dict.fromkeys(("text.color", "axes.labelcolor"), theme.ink),
        **dict.fromkeys(("axes.edgecolor", "xtick.color", "ytick.color"), theme.muted),
        **dict.fromkeys(("axes.spines.top", "axes.spines.right", "legend.frameon", "axes.formatter.useoffset"), False),
        "axes.axisbelow": True,
        "axes.titlelocation": "left",
        "axes.titlesize": "medium",
        "axes.titleweight": "bold",
        "grid.color": theme.grid,
        "legend.fontsize": "small",
        "lines.linewidth": 1.8,
        "svg.hashsalt": "mech3d",
    }
    return typesetting([title, *(text for panel in panels for text in _texts(panel))], settings)


def draw(axes: Axes, panel: Panel, theme: Theme, legend_above: bool = False) -> None:
    axes.set_title(plain(panel.title))
    if isinstance(panel, Bars):
        _bars(axes, panel, theme)
        return
    axes.set(xlabel=plain(panel.x_label), ylabel=plain(panel.y_label))
    if isinstance(panel, Map):
        _map(axes, panel)
    else:
        _curves(axes, panel, theme, legend_above)


def _texts(panel: Panel) -> Iterator[str]:
    yield from (value for value in vars(panel).values() if isinstance(value, str))
    if isinstance(panel, Bars):
        yield from panel.names
    elif isinstance(panel, Curves):
        yield from (series.name for series in panel.series)


def _numbers(values: Sequence[float] | np.ndarray) -> np.ndarray:
    """Floats, with NaN for whatever is masked or infinite."""
    return np.ma.masked_invalid(np.ma.asarray(values, float)).filled(np.nan)


def _curves(axes: Axes, panel: Curves, theme: Theme, legend_above: bool) -> None:
    axes.grid(True)
    if panel.family:
        entries = _family(axes, panel.series)
    else:
        entries = [(_series(axes, each, index, theme), each.name) for index, each in enumerate(panel.series)]
    if panel.equal:
        axes.set_aspect("equal", adjustable="datalim")
    else:
        axes.margins(x=0.02 if any(each.style == "points" for each in panel.series) else 0)
        _calm(axes)
    if panel.x_label.endswith("[deg]") and np.ptp(axes.get_xlim()) >= 180:
        axes.xaxis.set_major_locator(MaxNLocator(nbins="auto", steps=[1, 1.8, 3, 3.6, 4.5, 6, 9, 10]))
    named = [(handle, plain(name, 32)) for handle, name in entries if name][:_MOST_IN_LEGEND]
    if named:
        # Handed over explicitly, since matplotlib would drop a name that starts with an underscore.
        handles, names = zip(*named, strict=True)
        if legend_above:
            axes.legend(handles, names, loc="lower right", bbox_to_anchor=(1, 0.98), ncols=4, borderaxespad=0)
        else:
            axes.legend(handles, names, loc="upper left", bbox_to_anchor=(1.005, 1), borderaxespad=0)


def _calm(axes: Axes) -> None:
    """Draw a constant as a level line, not as its rounding noise blown up."""
    low, high = axes.get_ylim()
    middle = (low + high) / 2
    if high - low < 1e-9 * abs(middle):
        axes.set_ylim(middle - 0.1 * abs(middle), middle + 0.1 * abs(middle))


def _series(axes: Axes, series: Series, index: int, theme: Theme) -> object:
    laps, place = divmod(index, len(theme.series))
    colour, x, y = theme.series[place], _numbers(series.x), _numbers(series.y)
    if series.upper is not None:
        return axes.fill_between(x, y, _numbers(series.upper), color=colour, alpha=0.25, linewidth=0)
    if series.style == "points":
        return axes.plot(x, y, "o", color=colour, markersize=5 if len(x) < 60 else 2, zorder=3)[0]
    dashes = "--" if series.style == "dashed" else ("-", "-.", ":")[laps % 3]
    return axes.plot(x, y, color=colour, linestyle=dashes, marker="o" if len(x) == 1 else "")[0]


def _family(axes: Axes, family: Sequence[Series]) -> list[tuple[object, str]]:
    colours = matplotlib.colormaps["viridis"](np.linspace(0, 0.88, len(family)))
    lines = [np.column_stack([_numbers(series.x), _numbers(series.y)]) for series in family]
    axes.add_collection(LineCollection(lines, colors=colours, linewidths=1.6 if len(family) < 20 else 0.7))
    axes.autoscale_view()
    named = np.linspace(0, len(family) - 1, min(len(family), _NAMED_IN_FAMILY)).round().astype(int)
    return [(Line2D([], [], color=colours[index]), family[index].name) for index in named]


def _map(axes: Axes, panel: Map) -> None:
    axes.set_facecolor("#e9ebee")  # shows where a design fails
    x, y, values = _numbers(panel.x), _numbers(panel.y), np.ma.masked_invalid(_numbers(panel.values).T)
    cells = axes.pcolormesh(x, y, values, shading="nearest", cmap="viridis", rasterized=True)
    if min(values.shape) >= 5 and values.count() and values.min() < values.max():
        axes.clabel(axes.contour(x, y, values, 6, colors="white", linewidths=0.7), fontsize=8, fmt="%g")
    axes.figure.colorbar(cells, cax=axes.inset_axes((1.02, 0, 0.03, 1)), label=plain(panel.label))


def _bars(axes: Axes, panel: Bars, theme: Theme) -> None:
    values = np.nan_to_num(_numbers(panel.values))
    places = np.arange(len(values))
    bars = axes.barh(places, values, height=0.65, color=[theme.series[int(value < 0)] for value in values])
    axes.bar_label(bars, fmt="%.3g", padding=3, size="small")
    axes.set_yticks(places, [plain(name, 32) for name in panel.names])
    axes.invert_yaxis()
    axes.margins(x=0.12)
    axes.grid(True, axis="x")
    axes.set_xlabel(plain(panel.label))
