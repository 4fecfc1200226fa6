"""Requirements for the path method."""

from typing import Literal

from mech3d.scene.schema.base import Table


class PathTable(Table):
    method: Literal["path"]
    refine: bool = True
