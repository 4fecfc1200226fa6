"""Function generators. The table states one of two tasks, and each has a method of its own:

- `motion_law`: a crank-rocker whose rocker follows a motion law between its dead centres (`crank_rockers` finds it);
- `freudenstein`: a four-bar whose rocker's angle is a function y = f(x) of the crank's.

Where `links` allows, both also try the `six_bars`.
"""

from mech3d.scene.schema.synthesis import FunctionTable
from mech3d.synthesis.method import Method
from mech3d.synthesis.methods.function.freudenstein import Freudenstein
from mech3d.synthesis.methods.function.motion_law import MotionLaw


def function_generator(table: FunctionTable) -> Method[FunctionTable]:
    return MotionLaw(table) if table.function is None else Freudenstein(table)
