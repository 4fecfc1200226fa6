"""Reading what several methods' tables have: lengths with a default, and expressions of one variable."""

import numpy as np

from mech3d.scene import Scene
from mech3d.scene.expressions import ExpressionError
from mech3d.scene.source import Key
from mech3d.units import convert


def length_or_default(scene: Scene, given: float | None, millimetres: float) -> float:
    """A length that the file gives, or else the default, in the scene's units."""
    return millimetres * convert("mm", scene.units) if given is None else given


def evaluated(scene: Scene, expression: str, key: Key, variable: str, at: np.ndarray) -> np.ndarray:
    """An expression of the file, at these values of its variable."""
    try:
        values = scene.values.expression(expression, key).evaluate({**scene.parameters, variable: at})
    except ExpressionError as error:
        raise scene.error(key, str(error)) from None
    return np.broadcast_to(values, at.shape)  # a constant gives one number
