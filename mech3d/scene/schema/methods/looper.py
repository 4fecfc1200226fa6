"""Requirements for the looper method."""

from typing import Literal

from mech3d.scene.schema.base import Table


class LooperTable(Table):
    method: Literal["looper"]
    refine: bool = True
