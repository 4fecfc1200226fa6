"""Quantities by name. Each has a value in every frame.

`builtin` has those that every mechanism has, such as P.vx, with those of `forces`. `own` has those that a scene defines
from them by expression, and `dimensions` works out their units.
"""

from mech3d.analysis.quantities.builtin import Quantity, builtin_quantity, principal_axes, transmission_angles
from mech3d.analysis.quantities.definition import Reading
from mech3d.analysis.quantities.own import own_quantity
from mech3d.kinematics import Motion

__all__ = ["Quantity", "Reading", "principal_axes", "quantity", "transmission_angles"]


def quantity(motion: Motion, name: str) -> Quantity:
    return own_quantity(motion, name) if name in motion.scene.quantities else builtin_quantity(motion, name)
