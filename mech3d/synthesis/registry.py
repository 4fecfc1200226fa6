"""The table of methods. docs/synthesis.md says how to add one."""

from collections.abc import Callable

from mech3d.scene.schema.synthesis import SynthesisTable
from mech3d.synthesis.linkages import Guidance
from mech3d.synthesis.method import Method
from mech3d.synthesis.methods.function import function_generator
from mech3d.synthesis.methods.looper import Looper
from mech3d.synthesis.methods.spherical import Spherical
from mech3d.synthesis.methods.stepper import Stepper
from mech3d.synthesis.methods.two_slider import TwoSlider
from mech3d.synthesis.methods.unloader import Unloader

# By the name that a scene gives as `method`. Each is called with that scene's table.
METHODS: dict[str, Callable[..., Method]] = {
    "looper": Looper,
    "function": function_generator,
    "stepper": Stepper,
    "two-slider": TwoSlider,
    "unloader": Unloader,
    "spherical": Spherical,
    "path": Guidance,
    "motion": Guidance,
}


def method_for(table: SynthesisTable) -> Method:
    return METHODS[table.method](table)
