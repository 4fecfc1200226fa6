"""What is to be minimised, as the optimiser's stages see it: plain arrays, on the unit cube."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Generic, Literal, NamedTuple

import numpy as np

from mech3d.synthesis.optimiser.variables import Box, Variables

Norm = Literal["max", "squares"]  # the largest error in size, or the sum of the errors' squares

FAILED = 1e3  # the errors and shortfall of a design that does not assemble: finite, so that a step backs away from it
_DIFFERENCE = 1e-7  # the step for slopes; near the root of the rounding error, where a forward difference is best


@dataclass(frozen=True, eq=False)
class Evaluation:
    """How good each design of a batch is. NaN anywhere marks a design that fails.

    A margin is the room that is left to a limit, so it must not be negative. Scale it to be about −1 at its worst.
    """

    errors: np.ndarray  # (designs, errors)
    margins: Mapping[str, np.ndarray] = field(default_factory=dict)  # by what they limit; (designs,) or (designs, n)


class Values(NamedTuple):
    errors: np.ndarray  # (…, errors), in error scales
    margins: np.ndarray  # (…, margins)


class Scores(NamedTuple):
    error: np.ndarray  # (designs,): the norm of the errors
    shortfall: np.ndarray  # (designs,): how far the worst margin is below 0; 0 if all are kept


class Linearisation(NamedTuple):
    """Near a point, e(u + d) ≈ errors + error_slopes @ d, and likewise the margins."""

    errors: np.ndarray  # (errors,)
    margins: np.ndarray  # (margins,)
    error_slopes: np.ndarray  # (errors, dimensions)
    margin_slopes: np.ndarray  # (margins, dimensions)

    @property
    def values(self) -> Values:
        return Values(self.errors, self.margins)

    def change(self, step: np.ndarray) -> Values:
        return Values(self.error_slopes @ step, self.margin_slopes @ step)


class Problem(Generic[Variables]):
    """A point is (dimensions,), and points are (designs, dimensions)."""

    def __init__(
        self, evaluate: Callable[[Variables], Evaluation], box: Box[Variables], norm: Norm, error_scale: float
    ) -> None:
        self.box = box
        self.norm = norm
        self._evaluate = evaluate
        self._error_scale = error_scale
        self._latest: dict[bytes, Linearisation] = {}  # scipy asks for values and slopes at one point in separate calls

    def values(self, points: np.ndarray) -> Values:
        with np.errstate(all="ignore"):
            evaluation = self._evaluate(self.box.variables_at(points))
        errors = np.asarray(evaluation.errors, float) / self._error_scale
        # A failure shows as a shortfall, so a problem with no limits gets one margin that is always kept.
        columns = list(evaluation.margins.values()) or [np.ones(len(points))]
        margins = np.asarray(np.column_stack(columns), float)
        works = np.isfinite(errors).all(axis=1, keepdims=True) & np.isfinite(margins).all(axis=1, keepdims=True)
        return Values(np.where(works, errors, FAILED), np.where(works, margins, -FAILED))

    def scores(self, points: np.ndarray) -> Scores:
        errors, margins = self.values(points)
        error = np.abs(errors).max(axis=1) if self.norm == "max" else (errors**2).sum(axis=1)
        return Scores(error, shortfall=np.abs(margins.min(axis=1, initial=0)))

    def unscaled(self, error: float) -> float:
        """A score's error in the caller's own units."""
        return float(error * self._error_scale ** (1 if self.norm == "max" else 2))

    def linearised(self, point: np.ndarray) -> Linearisation:
        """By forward differences, all in one batch."""
        point = np.clip(point, 0, 1)
        key = point.tobytes()
        if key not in self._latest:
            steps = difference_steps(point)
            errors, margins = self.values(np.vstack((point, point + np.diag(steps))))
            error_slopes = (errors[1:] - errors[0]).T / steps
            margin_slopes = (margins[1:] - margins[0]).T / steps
            self._latest = {key: Linearisation(errors[0], margins[0], error_slopes, margin_slopes)}
        return self._latest[key]


def difference_steps(points: np.ndarray) -> np.ndarray:
    """A small step in each coordinate, toward the middle so that it stays in the cube."""
    return np.where(points < 0.5, _DIFFERENCE, -_DIFFERENCE)
