"""The [synthesis] table: one design method and its requirements."""

from typing import Annotated

from pydantic import Field

from mech3d.scene.schema.methods.function import FunctionTable
from mech3d.scene.schema.methods.looper import LooperTable
from mech3d.scene.schema.methods.motion import MotionTable
from mech3d.scene.schema.methods.path import PathTable
from mech3d.scene.schema.methods.stepper import StepperTable
from mech3d.scene.schema.methods.two_slider import TwoSliderTable
from mech3d.scene.schema.methods.unloader import UnloaderTable

SynthesisTable = Annotated[
    LooperTable | FunctionTable | StepperTable | TwoSliderTable | UnloaderTable | PathTable | MotionTable,
    Field(discriminator="method"),
]
