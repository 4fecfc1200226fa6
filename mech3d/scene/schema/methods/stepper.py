"""Requirements for the stepper method."""

from typing import Literal

from mech3d.scene.schema.base import Table


class StepperTable(Table):
    method: Literal["stepper"]
    refine: bool = True
