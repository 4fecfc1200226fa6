"""Requirements for the unloader method."""

from typing import Literal

from mech3d.scene.schema.base import Table


class UnloaderTable(Table):
    method: Literal["unloader"]
    refine: bool = True
