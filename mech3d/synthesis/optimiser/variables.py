"""Design variables by name, and the box that bounds them.

Variables are a NamedTuple whose fields are numbers, vectors or further NamedTuples; or else just one vector. In a batch
each gains a first axis of designs. Only this module knows which column of the optimiser's arrays a field is.
"""

from collections.abc import Callable, Iterator
from typing import Generic, TypeVar, cast

import numpy as np

from mech3d.model.batch import Number

Variables = TypeVar("Variables")
Option = TypeVar("Option", bound=tuple)

_SHORT_OF_THE_NEXT = 0.001  # keeps the upper bound of a choice on its last option


class Box(Generic[Variables]):
    """The designs from `low` to `high`, as the points u of the unit cube:  x = low + (high − low) u."""

    def __init__(self, low: Variables, high: Variables) -> None:
        self._columns = _columns_of(low)
        self._low = _flattened(low)
        self._high = _flattened(high)
        self._span = self._high - self._low

    @property
    def dimensions(self) -> int:
        return len(self._low)

    def variables_at(self, points: np.ndarray) -> Variables:
        """One design for a point (dimensions,), or a batch for (designs, dimensions)."""
        return self._named(self._low + self._span * points)

    def point_of(self, design: Variables) -> np.ndarray:
        """(dimensions,): the point of the cube that is nearest to one design."""
        span = np.where(self._span > 0, self._span, 1)
        return np.clip((_flattened(design) - self._low) / span, 0, 1)

    def near(self, design: Variables, reach: float) -> "Box[Variables]":
        """The part of this box that is within `reach` of a design, as a share of each variable's range."""
        centre = _flattened(design)
        low = np.clip(centre - reach * self._span, self._low, self._high)
        high = np.clip(centre + reach * self._span, self._low, self._high)
        return Box(self._named(low), self._named(high))

    def _named(self, values: np.ndarray) -> Variables:
        return _each_field(lambda columns: values.T[columns].T, self._columns)


class Choice(Generic[Option]):
    """A discrete variable, whose options are NamedTuples of numbers. Give `low` and `high` as its bounds.

    Sampling tries all the options. A descent sees no slope, so it stays with the one that it starts from.
    """

    low = 0.0

    def __init__(self, *options: Option) -> None:
        self._fields = cast(Option, type(options[0])(*np.transpose(options)))
        self.high = len(options) - _SHORT_OF_THE_NEXT

    def chosen(self, variable: Number) -> Option:
        """The option that the variable stands for. Each of its fields has the variable's shape."""
        index = np.asarray(variable).astype(int)
        return _each_field(lambda values: values[index], self._fields)


def batch_of_one(design: Variables) -> Variables:
    return _each_field(lambda value: np.asarray(value, float)[None], design)


def _each_field(change: Callable, variables: Variables) -> Variables:
    """The same names, with each number or vector changed."""
    if isinstance(variables, tuple):
        return type(variables)(*(_each_field(change, field) for field in variables))
    return change(variables)


def _numbers(design: object) -> Iterator[float]:
    if isinstance(design, tuple):
        for field in design:
            yield from _numbers(field)
    else:
        yield from np.ravel(np.asarray(design))


def _flattened(design: object) -> np.ndarray:
    return np.fromiter(_numbers(design), float)


def _columns_of(design: Variables) -> Variables:
    """In each field, its place in the flattened design: an index for a number, and a slice for a vector."""
    used = 0

    def next_columns(value: Number) -> int | slice:
        nonlocal used
        first = used
        used += np.size(value)
        return slice(first, used) if np.ndim(value) else first

    return _each_field(next_columns, design)
