"""Requirements for the two-slider method."""

from typing import Literal

from mech3d.scene.schema.base import Table


class TwoSliderTable(Table):
    method: Literal["two-slider"]
    refine: bool = True
