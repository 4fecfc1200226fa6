"""Evaluating a scene's parameters and expressions, for one design or an array of them."""

from collections.abc import Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from numbers import Real
from typing import Any

import numpy as np

from mech3d import limits
from mech3d.scene.expressions import NAME, Expression, ExpressionError, parse
from mech3d.scene.source import Key, Source


class Values:
    """In a batch, a fault in some designs clears their entries of `sound` and does not raise."""

    def __init__(self, source: Source, parameters: Mapping[str, Any]) -> None:
        self.source = source
        self.sound: Any = np.True_
        self.notes: list[str] = []  # what the user should know about how the file was read
        self.parameters: dict[str, Any] = dict.fromkeys(parameters)
        for name in self._order(parameters):
            self.parameters[name] = self.number(parameters[name], ("parameters", name))

    def number(self, given: Any, key: Key) -> Any:
        """A float, or (designs,) if it varies."""
        value = given
        if isinstance(given, str):
            try:
                value = self.expression(given, key).evaluate(self.parameters)
            except ExpressionError as error:
                raise self.source.error(key, str(error)) from None
        elif isinstance(given, bool) or not isinstance(given, Real | np.ndarray):
            raise self.source.error(key, f"expected a number or an expression, not {type(given).__name__}")
        usable = abs(value) <= limits.NUMBER
        if np.ndim(value):
            self.sound = self.sound & usable
            return np.where(usable, value, 1.0)
        if not usable:
            cause = f"is past the limit of {limits.NUMBER:g}" if abs(value) < np.inf else "is not a finite number"
            raise self.source.error(key, f"{given!r} {cause}; look for a division by 0 or the root of a negative")
        return float(value)

    def vector(self, given: Sequence[Any], key: Key) -> np.ndarray:
        """(3,), or (designs, 3) if it varies."""
        parts = [self.number(part, key) for part in given] + [0.0] * (3 - len(given))
        same = all(isinstance(part, float) for part in parts)
        vector = np.array(parts) if same else np.stack(np.broadcast_arrays(*parts), axis=-1)
        vector.flags.writeable = False
        return vector

    def expression(self, text: str, key: Key) -> Expression:
        try:
            return parse(text)
        except ExpressionError as error:
            raise self.source.error(key, str(error)) from None

    def require(self, holds: Any, key: Key, cause: str) -> None:
        if np.ndim(holds):
            self.sound = self.sound & holds
        elif not holds:
            raise self.source.error(key, cause)

    def note(self, key: Key, text: str) -> None:
        """Keep a remark on the file for the user, once."""
        note = self.source.located(key, text)
        if note not in self.notes:
            self.notes.append(note)

    def _order(self, parameters: Mapping[str, Any]) -> list[str]:
        needs = {}
        for name, given in parameters.items():
            key = ("parameters", name)
            if not NAME.fullmatch(name):
                raise self.source.error(key, "a parameter's name is a letter followed by letters, digits or _")
            names = self.expression(given, key).names if isinstance(given, str) else ()
            needs[name] = [other for other in names if other in parameters]
        try:
            return list(TopologicalSorter(needs).static_order())
        except CycleError as error:
            cycle = error.args[1][::-1]
            cause = f"circular definition: {' → '.join(cycle)}. Give one of them a number"
            raise self.source.error(("parameters", cycle[0]), cause) from None
