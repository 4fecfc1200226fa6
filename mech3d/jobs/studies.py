"""Sweeps and tolerance studies: the calls, and their results as tables and plots."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from mech3d.analysis import studies
from mech3d.analysis.studies import Sweep, Tolerance
from mech3d.charts import Bars, Curves, Map, Panel, Series
from mech3d.errors import InputError
from mech3d.formats import tables
from mech3d.jobs.models import Source, scene_of

Row = list[str | float]
SUFFIXES = (".csv", ".png", ".svg")
_MOST_CURVES = 400


def sweep(
    scene: Source,
    ranges: Mapping[str, ArrayLike],
    figures: Sequence[str] = (),
    curves: Sequence[str] = (),
    steps: int | None = None,
) -> Sweep:
    """Every combination of the values in `ranges`. With no `figures`: strokes and least transmission angles."""
    return studies.sweep(scene_of(scene), ranges, figures, curves, steps)


def tolerance(
    scene: Source, tolerances: Mapping[str, float], figures: Sequence[str] = (), samples: int = 500, seed: int = 0
) -> Tolerance:
    """The spread of the traced paths and of `figures`, when each parameter may be off by ± its tolerance."""
    return studies.tolerance(scene_of(scene), tolerances, figures, samples, seed)


def need_suffix(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"cannot write {path}: a study goes to {', '.join(SUFFIXES)}")


def save(study: Sweep | Tolerance, path: Path, title: str) -> None:
    need_suffix(path)
    if path.suffix.lower() == ".csv":
        table = _curve_rows(study) if isinstance(study, Sweep) and study.curves else rows(study)
        tables.save(path, (tables.row_text(row, False) for row in table), False)
        return
    from mech3d.render.plots import plot

    plot(_sweep_panels(study) if isinstance(study, Sweep) else _tolerance_panels(study), path, title)


def rows(study: Sweep | Tolerance) -> Iterator[Row]:
    """A header, then a row for each design of a sweep or each figure of a tolerance study."""
    if isinstance(study, Tolerance):
        names = sorted(next(iter(study.figures.values())).effects)
        yield ["figure", "nominal", "low", "high", "deviation", *(f"± from {name}" for name in names), "matters most"]
        for name, of in study.figures.items():
            effects = [of.effects[each] for each in names]
            yield [_label(name, of.unit), of.nominal, of.low, of.high, of.deviation, *effects, next(iter(of.effects))]
        return
    yield [*study.parameters, "assembled", *(_label(name, study.units[name]) for name in study.figures)]
    for at, assembled in enumerate(study.assembled):
        figures = [float(values[at]) if assembled else "" for values in study.figures.values()]
        yield [*(float(values[at]) for values in study.parameters.values()), "yes" if assembled else "no", *figures]


def _curve_rows(study: Sweep) -> Iterator[Row]:
    """Each design's row, once for every frame, with the curves' values there."""
    names = sorted(study.curves, key=lambda name: name != "input")
    header, *designs = rows(study)
    yield [*header, *(_label(name, study.units[name]) for name in names)]
    for at, row in enumerate(designs):
        frames = np.column_stack([study.curves[name][at] for name in names]).tolist()
        yield from ([*row, *values] for values in (frames if study.assembled[at] else [[""] * len(names)]))


def _label(name: str, unit: str) -> str:
    return f"{name} [{unit}]" if unit else name


def _sweep_panels(study: Sweep) -> list[Panel]:
    varied = [name for name, values in study.axes.items() if len(values) > 1] or list(study.axes)[:1]

    def title(at: int, names: list[str]) -> str:
        return ", ".join(f"{name} = {study.parameters[name][at]:.6g}" for name in names)

    if study.curves:
        designs, inputs = np.flatnonzero(study.assembled).tolist(), study.curves["input"]
        designs = designs[:: 1 + len(designs) // _MOST_CURVES]
        return [
            Curves(
                _label("input", study.units["input"]),
                _label(name, study.units[name]),
                [Series(title(at, varied), inputs[at], values[at]) for at in designs],
                family=len(designs) > 6,
            )
            for name, values in study.curves.items()
            if name != "input"
        ]
    first, shape = varied[0], [len(study.axes[name]) for name in varied]
    panels: list[Panel] = []
    for name, values in study.figures.items():
        label, grid = _label(name, study.units[name]), values.reshape(shape[0], -1)
        if len(shape) == 2 and min(shape) > 6:
            panels.append(Map(first, varied[1], label, study.axes[first], study.axes[varied[1]], grid))
        else:
            columns = range(0, grid.shape[1], 1 + grid.shape[1] // _MOST_CURVES)
            series = [Series(title(at, varied[1:]), study.axes[first], grid[:, at]) for at in columns]
            panels.append(Curves(first, label, series, family=len(series) > 6))
    return panels


def _tolerance_panels(study: Tolerance) -> list[Panel]:
    strays = [Series(point, study.input, values) for point, values in study.strays.items()]
    panels: list[Panel] = []
    if strays:
        unit = study.figures[f"path({strays[0].name})"].unit
        panels.append(Curves(_label("input", study.input_unit), f"farthest from the nominal path [{unit}]", strays))
    for name, of in study.figures.items():
        panels.append(Bars(f"± {_label(name, of.unit)}", list(of.effects), list(of.effects.values())))
    return panels
