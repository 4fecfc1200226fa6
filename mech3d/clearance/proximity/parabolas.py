"""A pose through a span of time, as a parabola.

With s going from 0 to 1 through the span, and poses P₀, P½ and P₁ at its start, middle and end,

    P(s) = (1 − s)(1 − 2s) P₀ + 4 s (1 − s) P½ + s (2s − 1) P₁

entry by entry. P(s) x is linear in the pose, so every point x follows the parabola through its own three places.
"""

from typing import NamedTuple

import numpy as np

from mech3d.clearance.vectors import index_last

# A row of a table of parabolas; see `Parabolas` for the fields.
PARABOLA = np.dtype([("poses", float, (3, 3, 4)), ("stray", float)])


class Parabolas(NamedTuple):
    """One body's pose in the frame of another, through each of n spans."""

    start: np.ndarray  # (3, 4, n)
    middle: np.ndarray
    end: np.ndarray
    stray: np.ndarray  # (n,): δ, the most that a point on the parabolas of the shortest spans within is off this one

    @staticmethod
    def of(rows: np.ndarray) -> "Parabolas":
        start, middle, end = index_last(rows["poses"])
        return Parabolas(start, middle, end, rows["stray"])

    def at(self, s: np.ndarray) -> np.ndarray:
        """(3, 4, n): P(s), for one s in each span."""
        of_start, of_middle, of_end = _weights(s)
        return of_start * self.start + of_middle * self.middle + of_end * self.end


def _weights(s: np.ndarray) -> np.ndarray:
    return np.array([(1 - s) * (1 - 2 * s), 4 * s * (1 - s), s * (2 * s - 1)])


_AT_QUARTERS = _weights(np.array([1 / 4, 3 / 4])).T  # (2, 3)


def halved(values: np.ndarray) -> np.ndarray:
    """From values (n, 3, …) at the start, middle and end of n spans, (2 n, 3, …): the same parabolas on each half."""
    start, middle, end = values.swapaxes(0, 1)
    early, late = np.tensordot(_AT_QUARTERS, values, (1, 1))
    return np.stack([start, early, middle, middle, late, end], axis=1).reshape(-1, *values.shape[1:])


def misses(poses: np.ndarray, radius: float) -> np.ndarray:
    """(spans, 2): how far a point within `radius` of the body's origin can be from its parabola, at s = ¼ and s = ¾.

    `poses` (spans, 5, 3, 4) are the true ones at s = 0, ¼, ½, ¾ and 1. Where the parabola's pose is off by [ΔR | Δt],
    a point x is off by |ΔR x + Δt| ≤ |Δt| + radius ‖ΔR‖, with the Frobenius norm.
    """
    entries = poses.reshape(len(poses), 5, 12)
    errors = (_AT_QUARTERS @ entries[:, ::2] - entries[:, 1::2]).reshape(-1, 2, 3, 4)
    x, y, z = np.moveaxis(errors**2, 2, 0)  # `numpy.sum` is slow on so short an axis
    by_column = x + y + z
    of_rotation = np.sqrt(by_column[..., 0] + by_column[..., 1] + by_column[..., 2])
    of_translation = np.sqrt(by_column[..., 3])
    return of_translation + radius * of_rotation
