"""Evaluating a scene's parameters and expressions, for one design or a batch of them."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter
from numbers import Real

import numpy as np

from mech3d import limits
from mech3d.model.batch import Number
from mech3d.scene.expressions import NAME, Expression, ExpressionError, parse
from mech3d.scene.source import Key, Source

Given = float | str | np.ndarray  # a number, an expression, or (designs,)
Condition = bool | np.bool_ | np.ndarray  # for all designs alike, or (designs,)

_STAND_IN = 1.0  # for an unusable number of one design of a batch, so that the arithmetic on the others can go on


def varies(number: Number) -> bool:
    """Whether it has a value for each design of a batch."""
    return isinstance(number, np.ndarray) and number.ndim > 0


class Values:
    """The parameters' values, and the means to evaluate any other number of the file with them.

    A fault raises an InputError at its key. In a batch, a fault in only some designs clears their entries of `sound`.
    """

    def __init__(self, source: Source, parameters: Mapping[str, Given]) -> None:
        self.source = source
        self.sound: Condition = np.True_
        self.notes: list[str] = []  # what the user should know about how the file was read
        self.parameters: dict[str, Number] = dict.fromkeys(parameters)  # in the file's order
        for name in self._evaluation_order(parameters):
            self.parameters[name] = self.number(parameters[name], ("parameters", name))

    def number(self, given: Given, key: Key) -> Number:
        value = self._evaluated(given, key)
        usable = abs(value) <= limits.NUMBER
        if varies(value):
            self.sound = self.sound & usable
            return np.where(usable, value, _STAND_IN)
        if not usable:
            cause = f"is past the limit of {limits.NUMBER:g}" if abs(value) < np.inf else "is not a finite number"
            raise self.source.error(key, f"{given!r} {cause}; look for a division by 0 or the root of a negative")
        return float(value)

    def vector(self, given: Sequence[Given], key: Key) -> np.ndarray:
        """(3,), or (designs, 3) if it varies. A z that is left out is 0."""
        coordinates = [self.number(coordinate, key) for coordinate in given]
        coordinates += [0.0] * (3 - len(given))
        if any(map(varies, coordinates)):
            vector = np.stack(np.broadcast_arrays(*coordinates), axis=-1)
        else:
            vector = np.array(coordinates)
        vector.setflags(write=False)
        return vector

    def expression(self, text: str, key: Key, of_quantities: bool = False) -> Expression:
        try:
            return parse(text, of_quantities)
        except ExpressionError as error:
            raise self.source.error(key, str(error)) from None

    def require(self, holds: Condition, key: Key, cause: str) -> None:
        if varies(holds):
            self.sound = self.sound & holds
        elif not holds:
            raise self.source.error(key, cause)

    def require_in_rows(self, holds: np.ndarray, key: Key, cause: str) -> None:
        """As `require`, for an array with a row for each design, or with one row that stands for all."""
        self.require(holds.ravel() if holds.size > 1 else bool(holds.item()), key, cause)

    def note(self, key: Key, text: str) -> None:
        """Keep a remark on the file for the user, once."""
        note = self.source.located(key, text)
        if note not in self.notes:
            self.notes.append(note)

    def in_order_of_need(self, table: str, needs: Mapping[str, tuple[str, ...]], remedy: str) -> tuple[str, ...]:
        """The keys of a table, each after those that it needs."""
        try:
            return _topological_order(tuple(needs.items()))
        except CycleError as error:
            _, needed_first = error.args
            cycle = needed_first[::-1]
            raise self.source.error((table, cycle[0]), f"circular definition: {' → '.join(cycle)}. {remedy}") from None

    def _evaluated(self, given: Given, key: Key) -> Number:
        if isinstance(given, float):
            return given
        if isinstance(given, str):
            try:
                return parse(given).evaluate(self.parameters)
            except ExpressionError as error:
                raise self.source.error(key, str(error)) from None
        if isinstance(given, bool) or not isinstance(given, Real | np.ndarray):
            raise self.source.error(key, f"expected a number or an expression, not {type(given).__name__}")
        return given

    def _evaluation_order(self, parameters: Mapping[str, Given]) -> tuple[str, ...]:
        """Each parameter comes after those that its expression names."""
        needs = {}
        for name, given in parameters.items():
            key = ("parameters", name)
            if not NAME.fullmatch(name):
                raise self.source.error(key, "a parameter's name is a letter followed by letters, digits or _")
            names = self.expression(given, key).names if isinstance(given, str) else ()
            needs[name] = tuple(filter(parameters.__contains__, names))
        return self.in_order_of_need("parameters", needs, remedy="Give one of them a number")


@lru_cache(maxsize=64)  # a scene's designs all have the same order
def _topological_order(needs: tuple[tuple[str, tuple[str, ...]], ...]) -> tuple[str, ...]:
    return tuple(TopologicalSorter(dict(needs)).static_order())
