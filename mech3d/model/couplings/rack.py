"""A rack and its pinion."""

import numpy as np

from mech3d.model.couplings.base import Coupling
from mech3d.model.joints import Prismatic, Revolute


class RackAndPinion(Coupling):
    """travel = pitch radius · θ + phase. The pinion is first, and its angle θ is in degrees."""

    table = "racks"
    joint_types = (Revolute, Prismatic)
    size_key = "radius"
    ratio_per_size = np.pi / 180
