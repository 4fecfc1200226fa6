"""Arithmetic in scene files. A parser of its own, so that no code can run and `lambda` is a name like any other."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from mech3d import limits
from mech3d.errors import unknown

CONSTANTS = {"pi": np.pi}
NAME = re.compile(r"[^\W\d]\w*")
_TOKEN = re.compile(rf"\s*(?:((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|({NAME.pattern})|(\*\*|\S))")
_DEGREE = np.pi / 180
_BINARY: dict[str, tuple[int, Callable[..., Any]]] = {
    "+": (1, np.add),
    "-": (1, np.subtract),
    "*": (2, np.multiply),
    "/": (2, np.divide),
    "^": (4, np.power),
    "**": (4, np.power),
}
_SIGN = 3  # binds tighter than * and looser than ^, so -2^2 is -4


def _exact(value: Any) -> Any:
    """cos(90) must be 0, or a planar axis would read as spatial."""
    return np.where(np.abs(value) < 1e-15, 0.0, value) if isinstance(value, float | np.ndarray) else value


def _sin(angle: Any) -> Any:
    return _exact(np.sin(angle * _DEGREE))


def _cos(angle: Any) -> Any:
    return _exact(np.cos(angle * _DEGREE))


# name → (number of arguments, or 0 for two or more; the function)
_FUNCTIONS: dict[str, tuple[int, Callable[..., Any]]] = {
    "sin": (1, _sin),
    "cos": (1, _cos),
    "tan": (1, lambda x: _sin(x) / _cos(x)),
    "asin": (1, lambda x: np.arcsin(x) / _DEGREE),
    "acos": (1, lambda x: np.arccos(x) / _DEGREE),
    "atan": (1, lambda x: np.arctan(x) / _DEGREE),
    "atan2": (2, lambda y, x: np.arctan2(y, x) / _DEGREE),
    "sqrt": (1, np.sqrt),
    "abs": (1, np.absolute),
    "exp": (1, np.exp),
    "log": (1, np.log),
    "log10": (1, lambda x: np.log(x) / np.log(10)),
    "degrees": (1, lambda x: x / _DEGREE),
    "radians": (1, lambda x: x * _DEGREE),
    "hypot": (0, lambda *xs: reduce(np.hypot, xs)),
    "min": (0, lambda *xs: reduce(np.minimum, xs)),
    "max": (0, lambda *xs: reduce(np.maximum, xs)),
}

_Step = float | str | tuple[int, Callable[..., Any]]  # push a number, push a name's value, or apply a function


class ExpressionError(ValueError):
    """The cause alone; the caller knows the file and the key."""


@dataclass(frozen=True)
class Expression:
    text: str
    program: tuple[_Step, ...]

    def __reduce__(self) -> tuple[Callable[[str], "Expression"], tuple[str]]:
        return parse, (self.text,)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(step for step in self.program if isinstance(step, str)))

    def of(self, variable: str, constants: Mapping[str, float], value: Any) -> Any:
        """As a function of one variable."""
        return self.evaluate({**constants, variable: value})

    def evaluate(self, variables: Mapping[str, Any]) -> Any:
        """The value, for floats, arrays or Jets. It is NaN or infinite where the arithmetic has no answer."""
        stack: list[Any] = []
        with np.errstate(all="ignore"):
            for step in self.program:
                if isinstance(step, tuple):
                    count, function = step
                    stack[-count:] = [function(*stack[-count:])]
                elif not isinstance(step, str):
                    stack.append(step)
                elif step in variables or step in CONSTANTS:
                    stack.append(variables.get(step, CONSTANTS.get(step)))
                else:
                    raise ExpressionError(unknown("parameter", step, variables))
        return stack[0]


@lru_cache(maxsize=4096)
def parse(text: str) -> Expression:
    if len(text) > limits.EXPRESSION_LENGTH:
        raise ExpressionError(f"the expression is past the limit of {limits.EXPRESSION_LENGTH} characters; split it")
    parser = _Parser(text)
    parser.operand_and_operators(0, 0)
    parser.expect("")
    return Expression(text, tuple(parser.program))


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        typed = text.translate(str.maketrans("−–×·", "--**"))
        self.tokens: list[tuple[str, str, str]] = [("", "", ""), *reversed(_TOKEN.findall(typed))]
        self.program: list[_Step] = []

    @property
    def ahead(self) -> str:
        return "".join(self.tokens[-1])

    def expect(self, token: str) -> None:
        if self.ahead != token:
            raise self.unexpected()
        self.tokens.pop()

    def unexpected(self) -> ExpressionError:
        if not self.ahead:
            return ExpressionError(f'"{self.text[:80]}" ends too soon; complete the expression')
        hint = "write decimals with a point" if self.ahead == "," else "use numbers, parameters, + - * / ^ and ( )"
        return ExpressionError(f"unexpected '{self.ahead}' in \"{self.text[:80]}\"; {hint}")

    def operand_and_operators(self, binding: int, depth: int) -> None:
        if depth > limits.EXPRESSION_DEPTH:
            raise ExpressionError(f"the expression is nested past the limit of {limits.EXPRESSION_DEPTH}; split it")
        self.operand(depth)
        while self.ahead in _BINARY and _BINARY[self.ahead][0] > binding:
            strength, function = _BINARY[self.tokens.pop()[2]]
            self.operand_and_operators(min(strength, _SIGN), depth + 1)  # so that ^ groups to the right
            self.program.append((2, function))

    def operand(self, depth: int) -> None:
        number, name, symbol = self.tokens[-1]
        if not (number or name or symbol in ("(", "+", "-")):
            raise self.unexpected()
        self.tokens.pop()
        if number:
            self.program.append(float(number))
        elif name and self.ahead == "(":
            self.call(name, depth)
        elif name:
            self.program.append(name)
        elif symbol == "(":
            self.operand_and_operators(0, depth + 1)
            self.expect(")")
        else:
            self.operand_and_operators(_SIGN, depth + 1)
            if symbol == "-":
                self.program.append((1, np.negative))

    def call(self, name: str, depth: int) -> None:
        if name not in _FUNCTIONS:
            raise ExpressionError(unknown("function", name, _FUNCTIONS))
        wanted, function = _FUNCTIONS[name]
        count = 0
        while count == 0 or self.ahead == ",":
            self.tokens.pop()
            self.operand_and_operators(0, depth + 1)
            count += 1
        self.expect(")")
        if count != (wanted or max(count, 2)):
            raise ExpressionError(f"{name} takes {wanted or 'two or more'} argument(s), not {count}")
        self.program.append((count, function))
