"""Numbers that carry their first two derivatives, so that one formula gives position, velocity and acceleration."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin


class Jet(NDArrayOperatorsMixin):
    """An array with its first and second derivatives along one variable. numpy's functions apply the chain rule."""

    __slots__ = ("first", "second", "value")

    def __init__(self, value: Any, first: Any = 0.0, second: Any = 0.0) -> None:
        self.value, self.first, self.second = value, first, second

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: Any, **options: Any) -> Any:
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
    def parts(self) -> tuple[np.ndarray, ...]:
        """The value and both derivatives, in one shape."""
        parts = (self.value, self.first, self.second)
        shape = np.shape(self.value)
        return parts if np.shape(self.first) == shape == np.shape(self.second) else np.broadcast_arrays(*parts)

    def chain(self, value: Any, slope: Any, curvature: Any) -> "Jet":
        """f(self), given f, f′ and f″ at this value."""
        return Jet(value, slope * self.first, slope * self.second + curvature * self.first**2)


def lift(number: Any) -> Jet:
    return number if isinstance(number, Jet) else Jet(number)


def plain(number: Any) -> Any:
    return number.value if isinstance(number, Jet) else number


def linear(function: Callable[..., Any], *numbers: Any) -> Any:
    """Apply a linear function of arrays, such as a sum or a stack, to Jets and plain arrays alike."""
    if not any(isinstance(number, Jet) for number in numbers):
        return function(*numbers)
    return Jet(*(function(*parts) for parts in zip(*(lift(number).parts for number in numbers), strict=True)))


def _add(a: Any, b: Any) -> Jet:
    if not isinstance(a, Jet):
        a, b = b, a
    if isinstance(b, Jet):
        return Jet(a.value + b.value, a.first + b.first, a.second + b.second)
    return Jet(a.value + b, a.first, a.second)


def _product(times: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Jet]:
    def rule(a: Any, b: Any) -> Jet:
        if not isinstance(a, Jet):
            return linear(lambda part: times(a, part), b)
        if not isinstance(b, Jet):
            return linear(lambda part: times(part, b), a)
        (a0, a1, a2), (b0, b1, b2) = a.parts, b.parts
        second = times(a2, b0) + 2 * times(a1, b1) + times(a0, b2)
        return Jet(times(a0, b0), times(a1, b0) + times(a0, b1), second)

    return rule


def _divide(a: Any, b: Any) -> Jet:
    inverse = np.divide(1.0, plain(b))
    return a * (b.chain(inverse, -(inverse**2), 2 * inverse**3) if isinstance(b, Jet) else inverse)


def _power(base: Any, exponent: Any) -> Any:
    if isinstance(exponent, Jet):
        return np.exp(exponent * np.log(base))

    def term(factor: Any, power: Any) -> Any:
        return factor * np.power(base.value, np.where(factor == 0, 0.0, power))

    slope, curvature = term(exponent, exponent - 1), term(exponent * (exponent - 1), exponent - 2)
    return base.chain(np.power(base.value, exponent), slope, curvature)


def _arctan2(y: Any, x: Any) -> Jet:
    z = lift(x + 1j * y)
    rate = z.first / z.value
    return Jet(np.angle(z.value), np.imag(rate), np.imag(z.second / z.value - rate**2))


def _pick(better: np.ufunc) -> Callable[[Any, Any], Jet]:
    return lambda a, b: linear(lambda p, q: np.where(better(plain(a), plain(b)), p, q), a, b)


def _unary(function: np.ufunc, slopes: Callable[[Any, Any], tuple[Any, Any]]) -> Callable[[Jet], Jet]:
    def rule(x: Jet) -> Jet:
        y = function(x.value)
        return x.chain(y, *slopes(x.value, y))

    return rule


_SLOPES: dict[np.ufunc, Callable[[Any, Any], tuple[Any, Any]]] = {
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

_RULES: dict[np.ufunc, Callable[..., Any]] = {
    np.add: _add,
    np.subtract: lambda a, b: _add(a, -b),
    np.negative: lambda a: Jet(-a.value, -a.first, -a.second),
    np.conjugate: lambda a: Jet(np.conj(a.value), np.conj(a.first), np.conj(a.second)),
    np.multiply: _product(np.multiply),
    np.matmul: _product(np.matmul),
    np.true_divide: _divide,
    np.power: _power,
    np.arctan2: _arctan2,
    np.hypot: lambda a, b: np.sqrt(a * a + b * b),
    np.minimum: _pick(np.less_equal),
    np.maximum: _pick(np.greater_equal),
    **{function: _unary(function, slopes) for function, slopes in _SLOPES.items()},
}
