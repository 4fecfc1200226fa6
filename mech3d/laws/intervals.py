"""Bounds on a formula and on its slope over whole intervals, by interval arithmetic (R. E. Moore, 1966).

Samples can step over a narrow peak; these bounds cannot. They are not rounded outward, so they hold to rounding.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.typing import ArrayLike


class Interval(NamedTuple):
    """All the numbers from `low` to `high`, for many intervals at once."""

    low: np.ndarray
    high: np.ndarray

    @property
    def width(self) -> np.ndarray:
        return self.high - self.low

    def holds(self, number: ArrayLike) -> np.ndarray:
        return (self.low <= number) & (number <= self.high)


def _between(*ends: ArrayLike) -> Interval:
    """The least interval that holds all of `ends`. Where one has no value, nothing is known."""
    arrays = [np.asarray(end, float) for end in ends]
    low = reduce(np.minimum, arrays)
    high = reduce(np.maximum, arrays)
    return _unknown_where(np.isnan(low), Interval(low, high))


def _unknown_where(unknown: np.ndarray, x: Interval) -> Interval:
    return Interval(np.where(unknown, -np.inf, x.low), np.where(unknown, np.inf, x.high))


def _monotonic(function: Callable[[np.ndarray], np.ndarray], x: Interval) -> Interval:
    return _between(function(x.low), function(x.high))


def _clipped(x: Interval, low: float, high: float) -> Interval:
    return Interval(np.clip(x.low, low, high), np.clip(x.high, low, high))


def _sum(a: Interval, b: Interval) -> Interval:
    return _between(a.low + b.low, a.high + b.high)


def _product(a: Interval, b: Interval) -> Interval:
    return _between(*(first * second for first in a for second in b))


def _scaled(x: Interval, factor: float) -> Interval:
    return _product(x, _between(factor))


def _absolute(x: Interval) -> Interval:
    sizes = _monotonic(np.abs, x)
    return Interval(np.where(x.holds(0), 0.0, sizes.low), sizes.high)


def _raised(x: Interval, exponent: float) -> Interval:
    if exponent % 2 == 0:
        x = _absolute(x)
    elif exponent % 1:
        x = _clipped(x, 0, np.inf)  # the formula has no value below 0, so only a loose bound reaches there
    through_a_pole = (exponent < 0) & (x.low <= 0) & (x.high >= 0)
    return _unknown_where(through_a_pole, _monotonic(lambda each: each**exponent, x))


def _sine(x: Interval) -> Interval:
    def passes(phase: float) -> np.ndarray:
        return np.floor((x.high - phase) / (2 * np.pi)) >= np.ceil((x.low - phase) / (2 * np.pi))

    ends = _monotonic(np.sin, x)
    return Interval(np.where(passes(-np.pi / 2), -1.0, ends.low), np.where(passes(np.pi / 2), 1.0, ends.high))


def _cosine(x: Interval) -> Interval:
    return _sine(_sum(x, _between(np.pi / 2)))


@dataclass(frozen=True, eq=False)
class Bounds(NDArrayOperatorsMixin):
    """Where a function's value and its slope lie. numpy's functions apply the chain rule to both."""

    value: Interval
    slope: Interval

    @staticmethod
    def of_variable(low: np.ndarray, high: np.ndarray) -> "Bounds":
        return Bounds(Interval(low, high), _between(1.0))

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: "Bounds | float") -> "Bounds":
        if ufunc is np.power and not isinstance(operands[1], Bounds):
            return _power(self, float(operands[1]))
        lifted = (each if isinstance(each, Bounds) else Bounds(_between(each), _between(0.0)) for each in operands)
        return _RULES[ufunc](*lifted)

    def chain(self, value: Interval, derivative: Interval) -> "Bounds":
        """f(self), given bounds on f and f′ over this value."""
        return Bounds(value, _product(derivative, self.slope))


def _add(a: Bounds, b: Bounds) -> Bounds:
    return Bounds(_sum(a.value, b.value), _sum(a.slope, b.slope))


def _multiply(a: Bounds, b: Bounds) -> Bounds:
    return Bounds(_product(a.value, b.value), _sum(_product(a.slope, b.value), _product(a.value, b.slope)))


def _power(x: Bounds, exponent: float) -> Bounds:
    return x.chain(_raised(x.value, exponent), _scaled(_raised(x.value, exponent - 1), exponent))


def _exp(x: Bounds) -> Bounds:
    value = _monotonic(np.exp, x.value)
    return x.chain(value, value)


def _log(x: Bounds) -> Bounds:
    return x.chain(_monotonic(np.log, _clipped(x.value, 0, np.inf)), _raised(x.value, -1))


def _arcsin(x: Bounds) -> Bounds:
    return x.chain(_monotonic(np.arcsin, _clipped(x.value, -1, 1)), _raised((1 - x**2).value, -0.5))


def _arctan(x: Bounds) -> Bounds:
    return x.chain(_monotonic(np.arctan, x.value), _raised((1 + x**2).value, -1))


def _arctan2(y: Bounds, x: Bounds) -> Bounds:
    """Off the cut along negative x, the angle of a rectangle's points is least and greatest at its corners."""
    corners = _between(*(np.arctan2(up, across) for up in y.value for across in x.value))
    turning = _sum(_product(x.value, y.slope), _scaled(_product(y.value, x.slope), -1))
    slope = _product(turning, _raised((x**2 + y**2).value, -1))
    on_the_cut = (x.value.low <= 0) & y.value.holds(0)
    value = Interval(np.where(on_the_cut, -np.pi, corners.low), np.where(on_the_cut, np.pi, corners.high))
    return Bounds(value, _unknown_where(on_the_cut, slope))


def _minimum(a: Bounds, b: Bounds) -> Bounds:
    """The slope is that of the lesser, or of either where they may cross."""
    value = Interval(np.minimum(a.value.low, b.value.low), np.minimum(a.value.high, b.value.high))
    lesser = [a.value.high < b.value.low, b.value.high < a.value.low]
    either = _between(*a.slope, *b.slope)
    low = np.select(lesser, [a.slope.low, b.slope.low], either.low)
    high = np.select(lesser, [a.slope.high, b.slope.high], either.high)
    return Bounds(value, Interval(low, high))


_RULES: dict[np.ufunc, Callable[..., Bounds]] = {
    np.add: _add,
    np.subtract: lambda a, b: a + -b,
    np.negative: lambda x: Bounds(_scaled(x.value, -1), _scaled(x.slope, -1)),
    np.multiply: _multiply,
    np.true_divide: lambda a, b: a * b**-1,
    np.power: lambda base, exponent: _exp(exponent * _log(base)),
    np.sqrt: lambda x: x**0.5,
    np.hypot: lambda a, b: (a**2 + b**2) ** 0.5,
    np.absolute: lambda x: x.chain(_absolute(x.value), _monotonic(np.sign, x.value)),
    np.exp: _exp,
    np.log: _log,
    np.sin: lambda x: x.chain(_sine(x.value), _cosine(x.value)),
    np.cos: lambda x: x.chain(_cosine(x.value), _scaled(_sine(x.value), -1)),
    np.arcsin: _arcsin,
    np.arccos: lambda x: np.pi / 2 - _arcsin(x),
    np.arctan: _arctan,
    np.arctan2: _arctan2,
    np.minimum: _minimum,
    np.maximum: lambda a, b: -_minimum(-a, -b),
}
