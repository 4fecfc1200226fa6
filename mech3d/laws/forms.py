"""The forms that a motion law can take. Each knows how finely it must be sampled for nothing in it to be missed."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mech3d.jet import Jet, lift
from mech3d.laws.intervals import Bounds

_FEWEST_KNOTS = 513
_KNOTS_A_TERM = 128  # each term of a polynomial or a series adds at most one wave, and this many follow it closely
_KNOTS_A_CUBIC = 8  # of a spline, which has one between each two rows of its table
_BISECTIONS = 45  # narrow the gap between two knots down to rounding

CHORD_ERROR = 1e-6  # in strokes: how far a formula may be from the chord between two of its knots
_NARROWEST = 1e-12  # of relative time; a formula that is still off its chord within this has a jump or a pole
_MOST_KNOTS = 1_000_000


class LawValues(NamedTuple):
    """A law at some relative times k: a, b = da/dk and c = d²a/dk²."""

    displacement: np.ndarray
    velocity: np.ndarray
    acceleration: np.ndarray


class Law(ABC):
    @abstractmethod
    def __call__(self, k: ArrayLike) -> LawValues: ...

    @abstractmethod
    def _resolving_knots(self) -> np.ndarray:
        """Rising values of k from 0 to 1, so close that the law has no feature between two of them."""

    @cached_property
    def knots(self) -> np.ndarray:
        """Values of k that show the whole law, among them every k at which it turns back."""
        knots = self._resolving_knots()
        signs = np.sign(self(knots).velocity)
        turning = np.flatnonzero(signs[:-1] * signs[1:] < 0)
        before = knots[turning]
        after = knots[turning + 1]
        for _ in range(_BISECTIONS if len(turning) else 0):
            middle = (before + after) / 2
            turned = np.sign(self(middle).velocity) != signs[turning]
            before = np.where(turned, before, middle)
            after = np.where(turned, middle, after)
        return np.union1d(knots, before)

    @cached_property
    def at_knots(self) -> LawValues:
        return self(self.knots)


class Polynomial(Law):
    """a = Σ coefficients[i] · kⁱ."""

    def __init__(self, coefficients: Sequence[float]) -> None:
        displacement = np.polynomial.Polynomial(coefficients)
        self._derivatives = [displacement.deriv(order).coef.astype(float) for order in range(3)]

    def __call__(self, k: ArrayLike) -> LawValues:
        return LawValues(*(np.polyval(coefficients[::-1], np.asarray(k, float)) for coefficients in self._derivatives))

    def _resolving_knots(self) -> np.ndarray:
        # A polynomial's waves can crowd toward its ends, as Chebyshev's points do.
        count = _FEWEST_KNOTS + _KNOTS_A_TERM * len(self._derivatives[0])
        return (1 - np.cos(np.linspace(0, np.pi, count))) / 2


class Series(Law):
    """c = Σ sine[j] · sin u + Σ cosine[n] · cos v,  with u = 2(j + 1)πk and v = (2n + 1)πk, integrated from rest."""

    def __init__(self, sine: Sequence[float], cosine: Sequence[float]) -> None:
        self._sine = np.asarray(sine, float)
        self._cosine = np.asarray(cosine, float)

    def __call__(self, k: ArrayLike) -> LawValues:
        sine = self._sine
        cosine = self._cosine
        even = 2 * np.pi * np.arange(1, len(sine) + 1)
        odd = np.pi * (2 * np.arange(len(cosine)) + 1)
        u = np.multiply.outer(k, even)
        v = np.multiply.outer(k, odd)
        return LawValues(
            displacement=(u - np.sin(u)) @ (sine / even**2) + (1 - np.cos(v)) @ (cosine / odd**2),
            velocity=(1 - np.cos(u)) @ (sine / even) + np.sin(v) @ (cosine / odd),
            acceleration=np.sin(u) @ sine + np.cos(v) @ cosine,
        )

    def _resolving_knots(self) -> np.ndarray:
        return np.linspace(0, 1, _FEWEST_KNOTS + _KNOTS_A_TERM * max(len(self._sine), len(self._cosine)))


class Spline(Law):
    """The cubic spline through a table of k and a; periodic if the table ends where it starts."""

    def __init__(self, k: np.ndarray, a: np.ndarray) -> None:
        from scipy.interpolate import CubicSpline

        self._spline = CubicSpline(k, a, bc_type="periodic" if a[0] == a[-1] else "not-a-knot")

    def __call__(self, k: ArrayLike) -> LawValues:
        return LawValues(*(self._spline(k, order) for order in range(3)))

    def _resolving_knots(self) -> np.ndarray:
        return np.union1d(spline_knots(self._spline.x), np.linspace(0, 1, _FEWEST_KNOTS))


def spline_knots(breaks: np.ndarray) -> np.ndarray:
    """Values of a cubic spline's variable that show all of it: the `breaks` between its cubics, and some between."""
    indices = np.arange(len(breaks))
    return np.interp(np.arange(_KNOTS_A_CUBIC * indices[-1] + 1) / _KNOTS_A_CUBIC, indices, breaks)


class Formula(Law):
    """Any function of k written with numpy's functions. It is differentiated exactly."""

    def __init__(self, displacement: Callable) -> None:
        self._displacement = displacement

    def __call__(self, k: ArrayLike) -> LawValues:
        k = np.asarray(k, float)
        with np.errstate(all="ignore"):
            return LawValues(*lift(self._displacement(Jet(k, 1.0)) + np.zeros(k.shape)).parts)

    @property
    def bounded(self) -> bool:
        """Whether it is proved to have no feature between its knots."""
        return len(self.knots) < _MOST_KNOTS

    def _resolving_knots(self) -> np.ndarray:
        """Halve each interval until the formula is proved to stay within `CHORD_ERROR` of its chord."""
        knots = [np.linspace(0, 1, _FEWEST_KNOTS)]
        low = knots[0][:-1]
        high = knots[0][1:]
        while len(low) and sum(map(len, knots)) < _MOST_KNOTS:
            rough = (self._chord_error(low, high) > CHORD_ERROR) & (high - low > _NARROWEST)
            middle = (low[rough] + high[rough]) / 2
            knots.append(middle)
            low = np.concatenate((low[rough], middle))
            high = np.concatenate((middle, high[rough]))
        return np.sort(np.concatenate(knots))

    def _chord_error(self, low: np.ndarray, high: np.ndarray) -> np.ndarray:
        """A bound on the distance from the chord: a quarter of the width times the spread of slopes, or the range."""
        with np.errstate(all="ignore"):
            k = Bounds.of_variable(low, high)
            bounds = self._displacement(k) + 0 * k  # a constant has bounds too
            return np.minimum((high - low) * bounds.slope.width / 4, bounds.value.width)
