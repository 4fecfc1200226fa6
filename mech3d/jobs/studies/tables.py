"""A study's results as rows of cells, a header first."""

from collections.abc import Iterator

import numpy as np

from mech3d.analysis.studies import Sweep, Tolerance
from mech3d.units import labelled

Row = list[str | float]


def summary_rows(study: Sweep | Tolerance) -> Iterator[Row]:
    return _design_rows(study) if isinstance(study, Sweep) else _spread_rows(study)


def full_rows(study: Sweep | Tolerance) -> Iterator[Row]:
    """With a sweep's curves, if it has any."""
    return _frame_rows(study) if isinstance(study, Sweep) and study.curves else summary_rows(study)


def _spread_rows(study: Tolerance) -> Iterator[Row]:
    dimensions = sorted(next(iter(study.figures.values())).effects)
    yield ["figure", "nominal", "low", "high", "deviation", *(f"± from {name}" for name in dimensions), "matters most"]
    for name, spread in study.figures.items():
        figures = [spread.nominal, spread.low, spread.high, spread.deviation]
        effects = [spread.effects[dimension] for dimension in dimensions]
        matters_most = next(iter(spread.effects))
        yield [labelled(name, spread.unit), *figures, *effects, matters_most]


def _design_rows(study: Sweep) -> Iterator[Row]:
    yield [*study.parameters, "assembled", *(labelled(name, study.units[name]) for name in study.figures)]
    for design, assembled in enumerate(study.assembled):
        parameters = [float(values[design]) for values in study.parameters.values()]
        figures: Row = [float(values[design]) if assembled else "" for values in study.figures.values()]
        yield [*parameters, "yes" if assembled else "no", *figures]


def _frame_rows(study: Sweep) -> Iterator[Row]:
    """Each design's row, once for every frame, with the curves' values there. One that fails has a single row."""
    names = ["input", *(name for name in study.curves if name != "input")]
    header, *design_rows = _design_rows(study)
    yield [*header, *(labelled(name, study.units[name]) for name in names)]
    for design, row in enumerate(design_rows):
        if not study.assembled[design]:
            yield [*row, *[""] * len(names)]
            continue
        for frame in np.column_stack([study.curves[name][design] for name in names]).tolist():
            yield [*row, *frame]
