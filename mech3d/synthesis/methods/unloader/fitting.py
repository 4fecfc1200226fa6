"""The series law that a characteristic balances best.

With relative time K, displacement a, velocity b = a′ and acceleration c = a″, the law is

    c(K) = Σ Aj sin 2(j + 1)πK + Σ Bn cos (2n + 1)πK,   integrated twice from rest.

Its coefficients and the unloader's strength Y minimise the imbalance Δ = max |c − Y ζ(a)| over a window of K, perhaps
plus a share of the peak acceleration. a(1) = 1 fixes the first coefficient. The published optimiser is Powell's.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mech3d.laws import LawValues, Series
from mech3d.model.batch import Number
from mech3d.synthesis.methods.unloader.characteristics import Characteristic
from mech3d.synthesis.optimiser import Box, Effort, Evaluation, Optimum, batch_of_one, minimise

_SAMPLES_IN_WINDOW = 201
_WHOLE_STROKE = np.linspace(0, 1, 81)  # values of K, for the peak acceleration and the velocity
_FIRST_HALF = slice(1, 41)  # of those, after the start; the velocity is symmetric
_BACKWARDS_ALLOWED = 1e-3  # a velocity; a law that starts with no jump stays very near 0 at first
_USUAL_PEAK = 8  # of c; between the harmonic law's 4.9 and the pneumatic unloader's 11
_BACKWARDS_WEIGHT = 100  # in the least-squares fit; high, so that its law runs forwards
_RIDGE = 1e-4  # in that fit; keeps small the coefficients that a short window leaves open
_POWELL_EVALUATIONS = 9000
_COEFFICIENT_REACH = 2  # how far refinement may take each from that fit; Y may change by half
_EFFORT = Effort.finish_only(iterations=100)


class Variables(NamedTuple):
    strength: Number  # Y
    free_coefficients: np.ndarray  # (terms − 1,): all but the first, the sines' before the cosines'

    @staticmethod
    def from_vector(vector: np.ndarray) -> "Variables":
        """scipy's optimisers work on one vector."""
        return Variables(vector[0], vector[1:])

    def vector(self) -> np.ndarray:
        return np.append(self.strength, self.free_coefficients)


class Balance(NamedTuple):
    """A law, and the strength Y of the unloader that it suits."""

    strength: float
    sine: list[float]
    cosine: list[float]


class LawFit:
    def __init__(
        self, zeta: Characteristic, sines: int, cosines: int, window: Sequence[float], peak_weight: float
    ) -> None:
        self._zeta = zeta
        self._sines = sines
        self._peak_weight = peak_weight
        terms = [Series(row[:sines], row[sines:]) for row in np.eye(sines + cosines).tolist()]
        first, last = window
        self._in_window = _sampled(terms, np.linspace(first, last, _SAMPLES_IN_WINDOW))
        self._in_stroke = _sampled(terms, _WHOLE_STROKE)
        self._rises = self._in_stroke.displacement[:, -1]  # (terms,): each one's a(1)

    def least_squares(self) -> Variables:
        """The start of the other fits: Powell's method stalls on the corners of a maximum, so it needs a good one."""
        from scipy.optimize import least_squares

        def residuals(vector: np.ndarray) -> np.ndarray:
            design = Variables.from_vector(vector)
            coefficients = self._coefficients(batch_of_one(design))
            (imbalance,) = self._imbalance(coefficients, design.strength)
            (backwards,) = np.minimum(self._forwards(coefficients), 0)
            return np.concatenate((imbalance, _BACKWARDS_WEIGHT * backwards, _RIDGE * design.free_coefficients))

        greatest_push = np.abs(self._zeta(np.linspace(0, 1, 21))).max()
        one_term = Variables(_USUAL_PEAK / greatest_push, np.zeros(len(self._rises) - 1))
        return Variables.from_vector(least_squares(residuals, one_term.vector()).x)

    def by_powell(self, start: Variables) -> Variables:
        from scipy.optimize import minimize

        def largest_imbalance(vector: np.ndarray) -> float:
            design = Variables.from_vector(vector)
            return np.abs(self._imbalance(self._coefficients(batch_of_one(design)), design.strength)).max()

        result = minimize(largest_imbalance, start.vector(), method="Powell", options={"maxfev": _POWELL_EVALUATIONS})
        return Variables.from_vector(result.x)

    def minimax(self, fitted: Variables, powell: Variables) -> Optimum[Variables]:
        """The true least maximum, from both of those fits."""
        strength_reach = abs(fitted.strength) / 2
        low = Variables(fitted.strength - strength_reach, fitted.free_coefficients - _COEFFICIENT_REACH)
        high = Variables(fitted.strength + strength_reach, fitted.free_coefficients + _COEFFICIENT_REACH)
        return minimise(self._evaluate, Box(low, high), _EFFORT, starts=[fitted, powell])[0]

    def balance(self, design: Variables) -> Balance:
        (coefficients,) = self._coefficients(batch_of_one(design)).tolist()
        return Balance(design.strength, sine=coefficients[: self._sines], cosine=coefficients[self._sines :])

    def _evaluate(self, designs: Variables) -> Evaluation:
        coefficients = self._coefficients(designs)
        errors = self._imbalance(coefficients, designs.strength[:, None])
        return Evaluation(errors, margins={"velocity": self._forwards(coefficients)})

    def _coefficients(self, designs: Variables) -> np.ndarray:
        """(designs, terms), with the first one such that a(1) = 1."""
        first = (1 - designs.free_coefficients @ self._rises[1:]) / self._rises[0]
        return np.column_stack((first, designs.free_coefficients))

    def _imbalance(self, coefficients: np.ndarray, strength: Number) -> np.ndarray:
        """(designs, samples in the window)"""
        a = coefficients @ self._in_window.displacement
        c = coefficients @ self._in_window.acceleration
        imbalance = c - strength * self._zeta(a)
        if not self._peak_weight:
            return imbalance
        peak = np.abs(coefficients @ self._in_stroke.acceleration).max(axis=1, keepdims=True)
        return np.abs(imbalance) + self._peak_weight * peak

    def _forwards(self, coefficients: np.ndarray) -> np.ndarray:
        """(designs, samples): negative where the law runs backwards."""
        return coefficients @ self._in_stroke.velocity[:, _FIRST_HALF] + _BACKWARDS_ALLOWED


def _sampled(terms: Sequence[Series], k: np.ndarray) -> LawValues:
    """a, b and c of each term, as (terms, samples). A law's own are its coefficients times these."""
    return LawValues(*np.stack([term(k) for term in terms], axis=1))
