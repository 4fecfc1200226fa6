"""Arithmetic in scene files. It has a parser of its own, so that no code can run and `lambda` is a name like any other.

`parser` turns text into an Expression, whose `program` applies the operators and `functions`. Angles are in degrees.
"""

from mech3d.scene.expressions.parser import NAME, parse
from mech3d.scene.expressions.program import Expression, ExpressionError

__all__ = ["NAME", "Expression", "ExpressionError", "parse"]
