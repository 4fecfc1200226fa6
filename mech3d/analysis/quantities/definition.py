"""What a quantity is, apart from its name."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mech3d.kinematics import Motion

Reading = Callable[[Motion], np.ndarray]  # (frames,) or (designs, frames), from any frames of one run


class Definition(NamedTuple):
    unit: str
    read: Reading
