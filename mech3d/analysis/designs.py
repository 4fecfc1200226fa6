"""A figure is worked out on arrays with a first axis of designs, whether or not the Motion is a batch."""

import numpy as np

from mech3d.kinematics import Motion
from mech3d.model.batch import Number


def by_design(values: np.ndarray) -> np.ndarray:
    """(designs, frames), from a quantity in each frame. It is a plain array, and finite in designs that fail too."""
    return np.nan_to_num(np.atleast_2d(np.asarray(values)))


def paths_by_design(motion: Motion, point: str) -> np.ndarray:
    """(designs, frames, 3), likewise."""
    positions = by_design(motion.position(point))
    return positions.reshape(-1, *positions.shape[-2:])


def as_figure(motion: Motion, values: np.ndarray | list[float]) -> Number:
    """From (designs,) to a float for one design, or for a batch an array with NaN where a design fails."""
    is_batch = np.ndim(motion.assembled) > 0
    return np.where(motion.assembled, values, np.nan) if is_batch else float(values[0])
