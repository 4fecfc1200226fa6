"""Motion laws as a scene file states them: by name, by coefficients, by an expression, or by a table of points."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from mech3d.errors import unknown
from mech3d.laws import NAMED, Formula, Law, Polynomial, Series, Spline
from mech3d.scene.overshoot import overshoot_remark
from mech3d.scene.schema.mechanism import LawTable
from mech3d.scene.source import Key
from mech3d.scene.tables import Kind, read_rows, refuse_idle_keys
from mech3d.scene.values import Given, Values, varies

_END_ERROR = 1e-3  # published coefficients are rounded, so a law may miss its ends by this much
_TRIAL_TIMES = np.linspace(0, 1, 1001)  # the values of k at which a law is seen to be finite
_POLE = 1e9  # strokes; a displacement past this is a division by nearly 0
_FEWEST_ROWS = 3  # for a spline that bends
_ROUNDING = 1e-9  # of a column's range: two of its values that are this near are the same
_NO_TRAVEL = 1e-12  # degrees or units


@dataclass(frozen=True, eq=False)
class TabulatedLaw:
    """displacement = start + rise · law(k), where k = (time − start_time) / duration, in the table's own units."""

    law: Law
    start: float
    rise: float  # to the last row; or to the farthest, if the table ends where it starts
    start_time: float
    duration: float

    @staticmethod
    def through(time: np.ndarray, displacement: np.ndarray) -> "TabulatedLaw":
        elapsed = time - time[0]
        travel = displacement - displacement[0]
        farthest = travel[np.argmax(np.abs(travel))]
        if abs(travel[-1]) < _ROUNDING * abs(farthest):
            travel[-1] = 0.0  # exactly, so that the spline is periodic
        rise = float(travel[-1] or farthest)
        duration = float(elapsed[-1])
        law = Spline(elapsed / duration, travel / rise)
        return TabulatedLaw(law, float(displacement[0]), rise, float(time[0]), duration)

    def displacement(self, time: np.ndarray) -> np.ndarray:
        return self.start + self.rise * self.law((time - self.start_time) / self.duration).displacement


def ends_at_start(law: Law) -> bool:
    """A law ends at 1, or else back at 0."""
    return bool(abs(law(1.0).displacement) < 0.5)


def read_law(values: Values, form: str | LawTable, key: Key) -> Law:
    """The law for a name or a table. A table of points is scaled to run from 0 to 1."""
    if isinstance(form, str):
        if form not in NAMED:
            raise values.source.error(key, unknown("law", form, NAMED))
        return NAMED[form]
    if tabulated := read_tabulated_law(values, form, key):
        return tabulated.law
    law: Law
    if form.expression is not None:
        law = _formula(values, form.expression, (*key, "expression"))
    elif form.polynomial is not None:
        law = Polynomial(constants(values, form.polynomial, key) or [0.0])
    else:
        law = Series(constants(values, form.sine or [], key), constants(values, form.cosine or [], key))
    _need_unit_stroke(values, law, key)
    return law


def read_tabulated_law(
    values: Values, form: LawTable, key: Key, kind: Kind = "number", units: str = "mm"
) -> TabulatedLaw | None:
    """None if the law has another form. `kind` and `units` are those in which the displacement is wanted."""
    rows = _rows(values, form, key, kind, units)
    if rows is None:
        return None
    values.require(len(rows) >= _FEWEST_ROWS, key, "a law's table needs three rows or more")
    time, displacement = rows.T
    rising = np.diff(time) > _ROUNDING * np.ptp(time)
    values.require(rising.all(), key, f"time must rise from row to row, but does not in row {np.argmin(rising) + 2}")
    values.require(np.ptp(displacement) > _NO_TRAVEL, key, "the displacement never changes; check the second column")
    tabulated = TabulatedLaw.through(time, displacement)
    if remark := overshoot_remark(rows, tabulated.displacement, ends_at_start(tabulated.law), "time"):
        values.note(key, remark)
    return tabulated


def _rows(values: Values, form: LawTable, key: Key, kind: Kind, units: str) -> np.ndarray | None:
    """(rows, 2) of time and displacement, if the law is a file or a list of points."""
    forms = [form.polynomial, form.sine or form.cosine, form.expression, form.points, form.file]
    if sum(each is not None for each in forms) != 1:
        raise values.source.error(key, "give exactly one of polynomial, sine and cosine, expression, points or file")
    if form.file is not None:
        return read_rows(values, form.file, key, form, {"time": "time", "displacement": kind}, units)
    refuse_idle_keys(values, key, form)
    if form.points is not None:
        return np.array([constants(values, point[:2], key) for point in form.points])
    return None


def _formula(values: Values, text: str, key: Key) -> Law:
    expression = values.expression(text, key)
    names = [name for name in expression.names if name != "k"]
    known = dict(zip(names, constants(values, names, key), strict=True))
    law = Formula(partial(expression.of, "k", known))
    if not law.bounded:
        values.note(
            key, "the law is too complicated to check fully, so a narrow peak in it could be missed; simplify it"
        )
    return law


def constants(values: Values, given: Sequence[Given], key: Key) -> list[float]:
    numbers = [values.number(each, key) for each in given]
    values.require(not any(map(varies, numbers)), key, "the numbers of a law or a path cannot vary within a batch")
    return numbers


def _need_unit_stroke(values: Values, law: Law, key: Key) -> None:
    trial = law(_TRIAL_TIMES)
    finite = np.isfinite(trial).all() and np.abs(trial.displacement).max() < _POLE
    values.require(finite, key, "the law or its derivatives are not finite for k from 0 to 1")
    first = trial.displacement[0]
    last = trial.displacement[-1]
    cause = f"the law goes from {first:.6g} to {last:.6g}; scale it to start at 0 and end at 1 (or back at 0)"
    values.require(abs(first) < _END_ERROR and min(abs(last), abs(last - 1)) < _END_ERROR, key, cause)
