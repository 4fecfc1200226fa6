"""The constants and functions that an expression may name. Angles are in degrees."""

from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple, TypeAlias

import numpy as np

Operand: TypeAlias = Any  # whatever numpy's functions take: a float, an array, a Jet, or a law's Bounds

_DEGREE = np.pi / 180
_ROUNDING = 1e-15  # a sine below this is that of a whole number of half turns


class Function(NamedTuple):
    apply: Callable[..., Operand]
    arguments: int | None = 1  # None for two or more

    def takes(self, count: int) -> bool:
        return count >= 2 if self.arguments is None else count == self.arguments


def _exact_zero(value: Operand) -> Operand:
    """cos(90) must be 0, or a planar axis would read as spatial."""
    if isinstance(value, float):
        return 0.0 if abs(value) < _ROUNDING else value
    if isinstance(value, np.ndarray):
        return np.where(np.abs(value) < _ROUNDING, 0.0, value)
    return value


def _sin(angle: Operand) -> Operand:
    return _exact_zero(np.sin(angle * _DEGREE))


def _cos(angle: Operand) -> Operand:
    return _exact_zero(np.cos(angle * _DEGREE))


CONSTANTS = {"pi": np.pi}
FUNCTIONS = {
    "sin": Function(_sin),
    "cos": Function(_cos),
    "tan": Function(lambda x: np.divide(_sin(x), _cos(x))),
    "asin": Function(lambda x: np.arcsin(x) / _DEGREE),
    "acos": Function(lambda x: np.arccos(x) / _DEGREE),
    "atan": Function(lambda x: np.arctan(x) / _DEGREE),
    "atan2": Function(lambda y, x: np.arctan2(y, x) / _DEGREE, arguments=2),
    "sqrt": Function(np.sqrt),
    "abs": Function(np.absolute),
    "exp": Function(np.exp),
    "log": Function(np.log),
    "log10": Function(lambda x: np.log(x) / np.log(10)),
    "degrees": Function(lambda x: x / _DEGREE),
    "radians": Function(lambda x: x * _DEGREE),
    "hypot": Function(lambda *xs: reduce(np.hypot, xs), arguments=None),
    "min": Function(lambda *xs: reduce(np.minimum, xs), arguments=None),
    "max": Function(lambda *xs: reduce(np.maximum, xs), arguments=None),
}
