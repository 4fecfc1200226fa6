"""A pair of gears."""

from mech3d.model.couplings.base import Coupling
from mech3d.model.joints import Revolute


class GearPair(Coupling):
    """θ₂ = ratio · θ₁ + phase. With both axes the same way, the ratio is negative for an external mesh."""

    table = "gears"
    joint_types = (Revolute, Revolute)
    size_key = "ratio"
    ratio_per_size = 1.0
