"""Courses: one coordinate as a function of a variable x, which is a drive's time or a cam's angle."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from mech3d.jet import Jet, Real, lift, plain
from mech3d.laws import Formula, Law, LawValues
from mech3d.laws.forms import spline_knots
from mech3d.model.batch import ALL, Designs, Number, per_design, rows_of

_EDGE = 1e-12  # of a course's length: an x this near one of its ends is still within it
_TRIAL_TIMES = np.linspace(0, 1, 257)  # values of k, enough to find a formula's stroke roughly


class Course(ABC):
    """Arrays of x are (designs or 1, frames). Before its first knot and after its last, a course is at rest."""

    @property
    @abstractmethod
    def knots(self) -> np.ndarray:
        """(designs or 1, knots): rising values of x, so close that the course has no feature between two of them."""

    @abstractmethod
    def at(self, x: np.ndarray, designs: Designs = ALL) -> LawValues:
        """The coordinate, and its two derivatives by x."""

    def __call__(self, x: Real, designs: Designs = ALL) -> Real:
        """A Jet gives a Jet."""
        values = self.at(plain(x), designs)
        return x.chain(*values) if isinstance(x, Jet) else values.displacement

    @cached_property
    def at_knots(self) -> LawValues:
        return self.at(self.knots)


@dataclass(frozen=True, eq=False)
class Moves(Course):
    """From each row (xᵢ, qᵢ) to the next under one law a(k), so that it stops at each and overshoots none:

    q = qᵢ + (qᵢ₊₁ − qᵢ) · a(k),    k = (x − xᵢ) / (xᵢ₊₁ − xᵢ).
    """

    xs: np.ndarray  # (designs or 1, rows), rising
    values: np.ndarray  # (designs or 1, rows)
    law: Law

    @cached_property
    def knots(self) -> np.ndarray:
        """The law's own in each move, and one at the start of each hold."""
        moving = np.abs(np.diff(self.values)).max(axis=0) > 0
        lengths = np.diff(self.xs)
        pieces = [
            self.xs[:, row, None] + lengths[:, row, None] * (self.law.knots[:-1] if moves else 0)
            for row, moves in enumerate(moving)
        ]
        return np.concatenate([*pieces, self.xs[:, -1:]], axis=1)

    def at(self, x: np.ndarray, designs: Designs = ALL) -> LawValues:
        xs = rows_of(self.xs, designs)
        values = rows_of(self.values, designs)
        # The row i at which each x's move begins. An x that is on a row ends the move before it.
        row = np.searchsorted(xs[0, 1:-1], x) if len(xs) == 1 else (x[..., None] > xs[:, None, 1:-1]).sum(axis=-1)
        start = np.take_along_axis(xs, row, axis=1)
        length = np.take_along_axis(xs, row + 1, axis=1) - start
        first = np.take_along_axis(values, row, axis=1)
        last = np.take_along_axis(values, row + 1, axis=1)

        k = (x - start) / length
        a, b, c = self.law(np.clip(k, 0, 1))
        # A published law's rounded coefficients miss its ends a little, which would be a jump at each row.
        at_start, at_end = self.law.at_knots.displacement[[0, -1]]
        rise = (last - first) / (at_end - at_start)
        moving_rise = rise * _within(k)
        return LawValues(first + rise * (a - at_start), moving_rise * b / length, moving_rise * c / length**2)


@dataclass(frozen=True, eq=False)
class FormulaCourse(Course):
    """q = formula(constants, k), where k = x / `length` goes from 0 to 1. It is differentiated exactly."""

    formula: Callable[[Mapping[str, Number], Real], Real]
    constants: Mapping[str, Number]
    length: Number

    @cached_property
    def knots(self) -> np.ndarray:
        """In a batch, those of the first, the middle and the last design serve for all."""
        count = max((len(per_design(each)) for each in self.constants.values()), default=1)
        shares = reduce(np.union1d, (self._shares_of(design) for design in {0, count // 2, count - 1}))
        return per_design(self.length) * shares

    def at(self, x: np.ndarray, designs: Designs = ALL) -> LawValues:
        length = rows_of(per_design(self.length), designs)
        constants = {name: rows_of(per_design(value), designs) for name, value in self.constants.items()}
        k = x / length
        time = Jet(np.clip(k, 0, 1), _within(k) / length)
        return LawValues(*lift(self.formula(constants, time) + np.zeros(k.shape)).parts)

    def _shares_of(self, design: int) -> np.ndarray:
        """The values of k that show one design's formula, scaled to a stroke of 1 as a law is."""
        row = np.array([design])
        own = {name: float(rows_of(per_design(value), row)[0, 0]) for name, value in self.constants.items()}
        stroke = float(np.ptp(self.formula(own, _TRIAL_TIMES)))
        return Formula(lambda k: self.formula(own, k) / (stroke if stroke > 0 else 1.0)).knots


@dataclass(frozen=True, eq=False)
class PathCourse(Course):
    """One coordinate of a point that goes along a spline: q = spline(u), where the distance u along it has `moves`."""

    spline: Callable[[np.ndarray, int], np.ndarray]  # of u and the order of derivative
    breaks: np.ndarray  # the u between its cubics
    moves: Moves  # whose values are the same for all designs

    @cached_property
    def knots(self) -> np.ndarray:
        """Those of the moves, with more wherever the spline has many short pieces."""
        length = self.moves.xs[:, -1:]
        of_the_moves = self.moves.knots[0] / length[0]  # as shares of the length
        of_the_spline = np.interp(spline_knots(self.breaks), self.moves.at_knots.displacement[0], of_the_moves)
        return length * np.union1d(of_the_moves, of_the_spline)

    def at(self, x: np.ndarray, designs: Designs = ALL) -> LawValues:
        # At a corner the spline is read on the side that the move is on, which is the earlier one.
        u = Jet(*self.moves.at(x, designs))
        before = np.maximum(u.value - _EDGE * self.breaks[-1], 0)
        return LawValues(*u.chain(self.spline(u.value, 0), self.spline(before, 1), self.spline(before, 2)).parts)


def _within(k: np.ndarray) -> np.ndarray:
    return (k >= -_EDGE) & (k <= 1 + _EDGE)
