"""What drive effort needs to know about a link's matter."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Mass:
    """In SI units and in the link's own frame."""

    mass: float  # kg
    centre: np.ndarray  # (3,), m
    inertia: np.ndarray  # (3, 3) about the centre, kg·m²
