"""Numbers that carry their first two derivatives, so that one formula gives position, velocity and acceleration.

This is forward automatic differentiation to second order. With ′ the derivative along one variable:

    f(x)′ = f′ x′,    f(x)″ = f′ x″ + f″ x′²,    (a b)″ = a″ b + 2 a′ b′ + a b″.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

# What the solver computes with: a numpy scalar, an array or a Jet, real or complex. numpy's functions take any of them
# and give the same kind back, which no annotation can say.
Real: TypeAlias = Any


class Derivatives(NamedTuple):
    value: np.ndarray
    first: np.ndarray
    second: np.ndarray


class Jet(NDArrayOperatorsMixin):
    """An array with its first and second derivatives along one variable. numpy's functions apply the chain rule."""

    __slots__ = ("first", "second", "value")

    def __init__(self, value: Real, first: Real = 0.0, second: Real = 0.0) -> None:
        self.value = value
        self.first = first
        self.second = second

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: Real, **options: object) -> Real:
        if method != "__call__" or options or ufunc not in _RULES:
            return NotImplemented
        return _RULES[ufunc](*operands)

    def __getitem__(self, index: Any) -> "Jet":
        return linear(lambda part: part[index], self)

    @property
    def real(self) -> "Jet":
        return linear(np.real, self)

    @property
    def imag(self) -> "Jet":
        return linear(np.imag, self)

    @property
    def parts(self) -> Derivatives:
        """The value and both derivatives, in one shape."""
        parts = (self.value, self.first, self.second)
        alike = np.shape(self.value) == np.shape(self.first) == np.shape(self.second)
        return Derivatives(*(parts if alike else np.broadcast_arrays(*parts)))

    def chain(self, value: Real, slope: Real, curvature: Real) -> "Jet":
        """f(self), given f, f′ and f″ at this value."""
        return Jet(value, slope * self.first, slope * self.second + curvature * self.first**2)


def lift(number: Real) -> Jet:
    """A Jet as it is, and anything else as a constant one."""
    return number if isinstance(number, Jet) else Jet(number)


def plain(number: Real) -> Real:
    """Without its derivatives."""
    return number.value if isinstance(number, Jet) else number


def linear(function: Callable[..., Real], *numbers: Real) -> Real:
    """Apply a linear function of arrays, such as a sum or a stack, to Jets and plain arrays alike."""
    if not any(isinstance(number, Jet) for number in numbers):
        return function(*numbers)
    by_order = zip(*(lift(number).parts for number in numbers), strict=True)
    return Jet(*(function(*parts) for parts in by_order))


def _add(a: Real, b: Real) -> Jet:
    if not isinstance(a, Jet):
        a, b = b, a
    if isinstance(b, Jet):
        return Jet(a.value + b.value, a.first + b.first, a.second + b.second)
    return Jet(a.value + b, a.first, a.second)


def _product_rule(times: np.ufunc) -> Callable[[Real, Real], Jet]:
    def rule(a: Real, b: Real) -> Jet:
        if not isinstance(a, Jet):
            return Jet(*(times(a, part) for part in b.parts))
        if not isinstance(b, Jet):
            return Jet(*(times(part, b) for part in a.parts))
        a, b = a.parts, b.parts
        first = times(a.first, b.value) + times(a.value, b.first)
        second = times(a.second, b.value) + 2 * times(a.first, b.first) + times(a.value, b.second)
        return Jet(times(a.value, b.value), first, second)

    return rule


def _divide(a: Real, b: Real) -> Jet:
    inverse = np.divide(1.0, plain(b))
    return a * (b.chain(inverse, -(inverse**2), 2 * inverse**3) if isinstance(b, Jet) else inverse)


def _power(base: Real, exponent: Real) -> Jet:
    if isinstance(exponent, Jet):
        return np.exp(exponent * np.log(base))

    def term(factor: Real, power: Real) -> Real:
        """factor · base^power, which is 0 with the factor even where the power has no value."""
        return factor * np.power(base.value, np.where(factor == 0, 0.0, power))

    slope = term(exponent, exponent - 1)
    curvature = term(exponent * (exponent - 1), exponent - 2)
    return base.chain(np.power(base.value, exponent), slope, curvature)


def _arctan2(y: Real, x: Real) -> Jet:
    """The angle is the imaginary part of log(x + iy)."""
    z = lift(x + 1j * y)
    rate = z.first / z.value
    return Jet(np.angle(z.value), np.imag(rate), np.imag(z.second / z.value - rate**2))


def _choice_rule(better: np.ufunc) -> Callable[[Real, Real], Jet]:
    return lambda a, b: linear(lambda p, q: np.where(better(plain(a), plain(b)), p, q), a, b)


def _chain_rule(function: np.ufunc, derivatives: Callable[[Real, Real], tuple[Real, Real]]) -> Callable[[Jet], Jet]:
    def rule(x: Jet) -> Jet:
        y = function(x.value)
        return x.chain(y, *derivatives(x.value, y))

    return rule


# f′ and f″, from x and y = f(x).
_DERIVATIVES: dict[np.ufunc, Callable[[Real, Real], tuple[Real, Real]]] = {
    np.sqrt: lambda x, y: (0.5 / y, -0.25 / (x * y)),
    np.sin: lambda x, y: (np.cos(x), -y),
    np.cos: lambda x, y: (-np.sin(x), -y),
    np.tan: lambda x, y: (1 + y * y, 2 * y * (1 + y * y)),
    np.arcsin: lambda x, y: (np.power(1 - x * x, -0.5), x * np.power(1 - x * x, -1.5)),
    np.arccos: lambda x, y: (-np.power(1 - x * x, -0.5), -x * np.power(1 - x * x, -1.5)),
    np.arctan: lambda x, y: (1 / (1 + x * x), -2 * x / (1 + x * x) ** 2),
    np.exp: lambda x, y: (y, y),
    np.log: lambda x, y: (np.divide(1, x), np.divide(-1, x * x)),
    np.absolute: lambda x, y: (np.sign(x), 0.0),
}

_RULES: dict[np.ufunc, Callable[..., Real]] = {
    np.add: _add,
    np.subtract: lambda a, b: _add(a, -b),
    np.negative: lambda a: Jet(-a.value, -a.first, -a.second),
    np.conjugate: lambda a: Jet(np.conj(a.value), np.conj(a.first), np.conj(a.second)),
    np.multiply: _product_rule(np.multiply),
    np.matmul: _product_rule(np.matmul),
    np.true_divide: _divide,
    np.power: _power,
    np.arctan2: _arctan2,
    np.hypot: lambda a, b: np.sqrt(a * a + b * b),
    np.minimum: _choice_rule(np.less_equal),
    np.maximum: _choice_rule(np.greater_equal),
    **{function: _chain_rule(function, derivatives) for function, derivatives in _DERIVATIVES.items()},
}
