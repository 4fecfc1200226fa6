"""What dynamics needs to know about a link's matter."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mech3d.model.batch import Number

_ROUND = 1e-6  # as a share


@dataclass(frozen=True, eq=False)
class Mass:
    """In SI units and in the link's own frame. In a batch, each field may have a first axis of designs."""

    mass: Number  # kg
    centre: np.ndarray  # (3,), m
    inertia: np.ndarray  # (3, 3) about the centre, kg·m²

    @staticmethod
    def of_a_point(mass: Number, place: np.ndarray) -> "Mass":
        return Mass(mass, place, np.zeros((3, 3)))

    def is_round_about(self, point: np.ndarray, axis: np.ndarray, size: float) -> bool:
        """Whether turning it about this line changes nothing, in every design. `size` is a length that counts."""
        along = outer(axis)
        across = np.eye(3) - along
        offset = np.asarray(self.mass)[..., None] * (across @ (self.centre - point)[..., None])[..., 0]
        axial, others = ((self.inertia * each).sum(axis=(-2, -1), keepdims=True) for each in (along, across))
        uneven = self.inertia - axial * along - others / 2 * across
        is_centred = np.abs(offset).max() <= _ROUND * np.max(self.mass) * size
        return bool(is_centred and np.abs(uneven).max() <= _ROUND * np.abs(self.inertia).max())


NOTHING = Mass.of_a_point(0.0, np.zeros(3))


def outer(vector: np.ndarray) -> np.ndarray:
    """v vᵀ"""
    return np.asarray(vector[..., :, None] * vector[..., None, :])


def together(masses: Sequence[Mass]) -> Mass:
    """Of pieces that are fixed in one link."""
    total = sum(np.asarray(each.mass) for each in masses)
    moment = sum(np.asarray(each.mass)[..., None] * each.centre for each in masses)
    has_mass = np.asarray(total)[..., None] > 0
    centre = np.where(has_mass, moment / np.where(has_mass, np.asarray(total)[..., None], 1), masses[0].centre)
    inertia = sum(each.inertia + _offset_inertia(each.mass, each.centre - centre) for each in masses)
    return Mass(total if np.ndim(total) else float(total), centre, np.asarray(inertia))


def _offset_inertia(mass: Number, offset: np.ndarray) -> np.ndarray:
    """By the parallel-axis theorem, what a mass at the offset d adds:  m (|d|² 1 − d dᵀ)."""
    squared = (offset * offset).sum(axis=-1)[..., None, None]
    return np.asarray(np.asarray(mass)[..., None, None] * (squared * np.eye(3) - outer(offset)))
