"""Motion laws as a scene file states them."""

from functools import partial
from typing import Any

import numpy as np

from mech3d import laws
from mech3d.errors import unknown
from mech3d.scene.overshoot import overshoot_remark
from mech3d.scene.schema.mechanism import LawTable
from mech3d.scene.source import Key
from mech3d.scene.tables import Kind, read_rows, refuse_idle_keys
from mech3d.scene.values import Values

_ENDS = 1e-3  # published coefficients are rounded, so a law may miss its ends by this much


def read_law(values: Values, form: str | LawTable, key: Key) -> laws.Law:
    """The law for a name or a table. A table of points is scaled to run from 0 to 1."""
    if isinstance(form, str):
        if form not in laws.NAMED:
            raise values.source.error(key, unknown("law", form, laws.NAMED))
        return laws.NAMED[form]
    if (rows := law_rows(values, form, key)) is not None:
        return scaled_law(rows)[0]
    if form.expression is not None:
        law = _expression(values, form.expression, (*key, "expression"))
    elif form.polynomial is not None:
        law = laws.polynomial(_fixed(values, form.polynomial, key) or [0.0])
    else:
        law = laws.series(_fixed(values, form.sine or [], key), _fixed(values, form.cosine or [], key))
    samples = np.array(law(np.linspace(0, 1, 1001)))
    values.require(
        np.isfinite(samples).all() and np.abs(samples[0]).max() < 1e9,
        key,
        "the law or its derivatives are not finite for k from 0 to 1",
    )
    first, last = samples[0, [0, -1]]
    cause = f"the law goes from {first:.6g} to {last:.6g}; scale it to start at 0 and end at 1 (or back at 0)"
    values.require(abs(first) < _ENDS and min(abs(last), abs(last - 1)) < _ENDS, key, cause)
    return law


def law_rows(values: Values, form: LawTable, key: Key, kind: Kind = "number", units: str = "mm") -> np.ndarray | None:
    """The (time, displacement) rows of a tabulated law; None for the other kinds."""
    kinds = [form.polynomial, form.sine or form.cosine, form.expression, form.points, form.file]
    if sum(each is not None for each in kinds) != 1:
        raise values.source.error(key, "give exactly one of polynomial, sine and cosine, expression, points or file")
    if form.file is None:
        refuse_idle_keys(values, key, form)
    if form.file is not None:
        rows = read_rows(values, form.file, key, form, {"time": "time", "displacement": kind}, units)
    elif form.points is not None:
        rows = np.array([_fixed(values, row[:2], key) for row in form.points])
    else:
        return None
    values.require(len(rows) >= 3, key, "a law's table needs three rows or more")
    rising = np.diff(rows[:, 0]) > 1e-9 * np.ptp(rows[:, 0])
    values.require(rising.all(), key, f"time must rise from row to row, but does not in row {np.argmin(rising) + 2}")
    values.require(np.ptp(rows[:, 1]) > 1e-12, key, "the displacement never changes; check the second column")
    _note_overshoot(values, rows, key)
    return rows


def _note_overshoot(values: Values, rows: np.ndarray, key: Key) -> None:
    law, duration, rise = scaled_law(rows)
    first_time, first_displacement = rows[0]

    def displacement(time: np.ndarray) -> np.ndarray:
        return first_displacement + rise * law((time - first_time) / duration).displacement

    returns = abs(law(1.0).displacement) < 0.5  # a scaled law ends at 1, or back at 0
    if remark := overshoot_remark(rows, displacement, bool(returns), "time"):
        values.note(key, remark)


def scaled_law(rows: np.ndarray) -> tuple[laws.Law, float, float]:
    """A table's law, with its own time and rise. If it ends where it starts, the rise is to its farthest row."""
    time, travel = (rows - rows[0]).T
    farthest = travel[np.argmax(np.abs(travel))]
    if abs(travel[-1]) < 1e-9 * abs(farthest):
        travel[-1] = 0.0
    rise = travel[-1] or farthest
    return laws.tabulated(time / time[-1], travel / rise), float(time[-1]), float(rise)


def _expression(values: Values, text: str, key: Key) -> laws.Law:
    expression = values.expression(text, key)
    names = [name for name in expression.names if name != "k"]
    constants = dict(zip(names, _fixed(values, names, key), strict=True))
    law = laws.Formula(partial(expression.of, "k", constants))
    if not law.bounded:
        values.note(key, "the law is too intricate to be bounded, so a narrow peak in it could be missed; simplify it")
    return law


def _fixed(values: Values, given: list[Any], key: Key) -> list[float]:
    numbers = [values.number(each, key) for each in given]
    values.require(not any(np.ndim(each) for each in numbers), key, "a law's own numbers cannot vary within a batch")
    return numbers
