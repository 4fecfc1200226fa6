"""Requirements for the motion method."""

from typing import Literal

from mech3d.scene.schema.base import Table


class MotionTable(Table):
    method: Literal["motion"]
    refine: bool = True
