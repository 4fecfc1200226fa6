"""Requirements for the function method."""

from typing import Literal

from mech3d.scene.schema.base import Table


class FunctionTable(Table):
    method: Literal["function"]
    refine: bool = True
