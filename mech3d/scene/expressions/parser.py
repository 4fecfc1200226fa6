"""From text to an Expression. The grammar, with { } for any number of times and [ ] for at most once:

    sum      =  product { ("+" | "-") product }
    product  =  signed { ("*" | "/") signed }
    signed   =  ("+" | "-") signed  |  power
    power    =  atom [ ("^" | "**") signed ]
    atom     =  number  |  name  |  name "(" sum { "," sum } ")"  |  "(" sum ")"

So -2^2 is -4, 2^3^2 is 2^9, and 2^-1 is a half. The method is precedence climbing: one routine stands for the first
four rules. It reads an operand, and then each operator that binds tighter than the one it was called from. An operator
is written after its operands, so the result is a program in postfix order.

In an expression of quantities a name may have dots, as P.x does; and in single quotes, anything else too.
"""

import re
from collections.abc import Callable
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from mech3d import limits
from mech3d.errors import unknown
from mech3d.scene.expressions.functions import FUNCTIONS
from mech3d.scene.expressions.program import Apply, Expression, ExpressionError, Instruction

NAME = re.compile(r"[^\W\d]\w*")
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_QUANTITY_NAME = rf"{NAME.pattern}(?:\.\w+)*|'[^']+'"
_TYPESET_SIGNS = str.maketrans("−–×·", "--**")  # as pasted from a paper
_QUOTED = 80  # characters of an expression in a message


class _Precedence(IntEnum):
    NONE = 0
    SUM = 1
    PRODUCT = 2
    SIGN = 3
    POWER = 4


_BINARY = {
    "+": _Precedence.SUM,
    "-": _Precedence.SUM,
    "*": _Precedence.PRODUCT,
    "/": _Precedence.PRODUCT,
    "^": _Precedence.POWER,
    "**": _Precedence.POWER,
}


class _Token(NamedTuple):
    kind: str | None  # number, name or symbol
    text: str


_END = _Token(None, "")


@lru_cache(maxsize=4096)  # a scene is resolved again for each set of parameters
def parse(text: str, of_quantities: bool = False) -> Expression:
    if len(text) > limits.EXPRESSION_LENGTH:
        raise ExpressionError(f"the expression is past the limit of {limits.EXPRESSION_LENGTH} characters; split it")
    parser = _Parser(text, _token_pattern(of_quantities))
    parser.expression(_Precedence.NONE, depth=0)
    parser.expect(_END.text)
    return Expression(text, tuple(parser.program))


def with_names_changed(text: str, change: Callable[[str], str], of_quantities: bool = False) -> str:
    """The same expression, with what `change` gives for each name that is no function's."""
    parse(text, of_quantities)  # refuses what is no expression
    text = text.translate(_TYPESET_SIGNS)

    def changed(token: re.Match[str]) -> str:
        is_variable = token.lastgroup == "name" and not text[token.end() :].lstrip().startswith("(")
        return change(token.group().strip("'")) if is_variable else token.group()

    return re.sub(_token_pattern(of_quantities), changed, text)


def _token_pattern(of_quantities: bool) -> str:
    name = _QUANTITY_NAME if of_quantities else NAME.pattern
    return rf"(?P<number>{_NUMBER})|(?P<name>{name})|(?P<symbol>\*\*|\S)"


class _Parser:
    def __init__(self, text: str, token_pattern: str) -> None:
        self.text = text
        self.program: list[Instruction] = []
        matches = re.finditer(token_pattern, text.translate(_TYPESET_SIGNS))
        self._tokens = (_Token(match.lastgroup, match.group()) for match in matches)
        self._ahead = next(self._tokens, _END)

    def expression(self, outer: _Precedence, depth: int) -> None:
        """An operand, and all that follows it by operators that bind tighter than `outer`."""
        if depth > limits.EXPRESSION_DEPTH:
            raise ExpressionError(f"the expression is nested past the limit of {limits.EXPRESSION_DEPTH}; split it")
        self._operand(depth)
        while _BINARY.get(self._ahead.text, _Precedence.NONE) > outer:
            operator = self._take().text
            # An exponent is a `signed`, so it takes in further powers: they group to the right, and the rest left.
            self.expression(min(_BINARY[operator], _Precedence.SIGN), depth + 1)
            self.program.append(Apply(operator, 2))

    def expect(self, text: str) -> None:
        if self._ahead.text != text:
            raise self._unexpected(self._ahead)
        self._take()

    def _operand(self, depth: int) -> None:
        """An atom, or a sign and what it applies to."""
        token = self._take()
        if token.kind == "number":
            self.program.append(float(token.text))
        elif token.kind == "name" and self._ahead.text == "(":
            self._call(token.text, depth)
        elif token.kind == "name":
            self.program.append(token.text.strip("'"))
        elif token.text == "(":
            self.expression(_Precedence.NONE, depth + 1)
            self.expect(")")
        elif token.text in ("+", "-"):
            self.expression(_Precedence.SIGN, depth + 1)
            if token.text == "-":
                self.program.append(Apply("negative", 1))
        else:
            raise self._unexpected(token)

    def _call(self, name: str, depth: int) -> None:
        if name not in FUNCTIONS:
            raise ExpressionError(unknown("function", name, FUNCTIONS))
        self.expect("(")
        self.expression(_Precedence.NONE, depth + 1)
        count = 1
        while self._ahead.text == ",":
            self._take()
            self.expression(_Precedence.NONE, depth + 1)
            count += 1
        self.expect(")")
        function = FUNCTIONS[name]
        if not function.takes(count):
            raise ExpressionError(f"{name} takes {function.arguments or 'two or more'} argument(s), not {count}")
        self.program.append(Apply(name, count))

    def _take(self) -> _Token:
        token = self._ahead
        self._ahead = next(self._tokens, _END)
        return token

    def _unexpected(self, token: _Token) -> ExpressionError:
        quoted = f'"{self.text[:_QUOTED]}"'
        if token is _END:
            return ExpressionError(f"{quoted} ends too soon; complete the expression")
        hint = "write decimals with a point" if token.text == "," else "use numbers, parameters, + - * / ^ and ( )"
        return ExpressionError(f"unexpected '{token.text}' in {quoted}; {hint}")
