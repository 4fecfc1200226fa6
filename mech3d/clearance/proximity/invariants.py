"""A floor for the whole run, from what the relative motion of two bodies never changes.

Stacked plates keep their heights, a pin and its hole their radii, and a ball and its socket their distances from the
centre. If the ranges of two pieces' heights are Δh apart and those of their radii Δr, then however they move

    distance ≥ √(Δh² + Δr²)

The poses themselves show what is kept, so no joint needs to be known. Seen from the moving body where it starts, its
point x goes to x + ΔR x + Δt. Then, at every moment:

    an axis a keeps its direction if     ΔR a = 0
    heights along it are kept if also    a · Δt = 0
    radii about a centre c are kept if   A (ΔR c + Δt) = 0

A = I − a aᵀ takes the part across the axis. With no axis A = I, and a radius is the distance from the point c.
"""

from typing import NamedTuple

import numpy as np

from mech3d.clearance.proximity.trees import RANGE, Tree
from mech3d.clearance.triangles import distance_from_origin
from mech3d.clearance.vectors import length
from mech3d.geometry import Z

# A row of a table: the ranges under one node. Those of a quantity that is not kept are all 0, and so never apart.
RANGES = np.dtype([("height", RANGE), ("radius", RANGE)])

_RANK_CUTOFF = 1e-7  # of the largest singular value: a centre may lie anywhere on the axis, and rounding must not pick
_LEAST_TURN = 1e-6  # radians; a body that turns less has no centre


class _Invariants(NamedTuple):
    """In the frame of the moving body where it starts."""

    height_axis: np.ndarray | None  # a, if heights along it are kept
    across: np.ndarray | None  # A, if radii are kept
    centre: np.ndarray  # c


def invariant_ranges(fixed: Tree, moving: Tree, poses: np.ndarray, drift: float) -> tuple[np.ndarray, np.ndarray]:
    """RANGES for the nodes of the fixed tree, and for those of the moving one.

    `poses` (moments, 3, 4) take the moving frame to the fixed one. What changes by less than `drift` counts as kept.
    """
    rotations = poses[:, :, :3]
    translations = poses[:, :, 3]
    first_rotation = rotations[0]
    first_translation = translations[0]
    turns = first_rotation.T @ (rotations - first_rotation)  # ΔR
    shifts = (translations - first_translation) @ first_rotation  # Δt
    invariants = _find(turns, shifts, reach=float(np.abs(moving.triangles).max()), drift=drift)
    centre_in_fixed = first_translation + first_rotation @ invariants.centre
    return (
        _ranges(fixed, invariants, centre_in_fixed, first_rotation.T),
        _ranges(moving, invariants, invariants.centre, np.eye(3)),
    )


def floor_between(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """√(Δh² + Δr²), for two arrays of RANGES."""
    heights = _apart(first["height"], second["height"])
    radii = _apart(first["radius"], second["radius"])
    return np.sqrt(heights**2 + radii**2)


def _apart(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.maximum(np.maximum(first["low"] - second["high"], second["low"] - first["high"]), 0)


def _find(turns: np.ndarray, shifts: np.ndarray, reach: float, drift: float) -> _Invariants:
    """`reach` is the moving body's size, which makes a length of a turn."""
    axis = _steady_axis(turns * reach, shifts, drift)
    keeps_heights = axis is not None and np.abs(shifts @ axis).max() < drift
    across = np.eye(3) if axis is None else np.eye(3) - np.outer(axis, axis)
    centre, *_ = np.linalg.lstsq((turns @ across).reshape(-1, 3), -(shifts @ across).ravel(), rcond=_RANK_CUTOFF)
    wander = np.abs((turns @ centre + shifts) @ across).max()
    keeps_radii = wander < drift and np.abs(turns).max() > _LEAST_TURN
    return _Invariants(axis if keeps_heights else None, across if keeps_radii else None, centre)


def _steady_axis(turns: np.ndarray, shifts: np.ndarray, drift: float) -> np.ndarray | None:
    """A direction that does not turn: z if heights along it are kept; else, of several, one square to the travel."""
    for_direction = turns.reshape(-1, 3)  # conditions: rows that the axis must be square to
    for_heights = np.concatenate([for_direction, shifts])
    if np.abs(for_heights @ Z).max() < drift:
        return Z
    for conditions in (for_heights, for_direction):
        axis = np.linalg.svd(conditions, full_matrices=False).Vh[-1]  # the direction that comes nearest to that
        if np.abs(conditions @ axis).max() < drift:
            return axis
    return None


def _ranges(tree: Tree, invariants: _Invariants, centre: np.ndarray, rotation: np.ndarray) -> np.ndarray:
    """`centre` is in the tree's frame, and `rotation` turns that frame to the one of the invariants."""
    ranges = np.zeros(len(tree), RANGES)
    corners = np.tensordot(rotation, tree.triangles - centre[:, None], (1, 1)).swapaxes(1, 2)  # (xyz, corner, n)
    if invariants.height_axis is not None:
        heights = np.tensordot(invariants.height_axis, corners, 1)
        ranges["height"] = tree.ranges(heights.min(axis=0), heights.max(axis=0))
    if invariants.across is not None:
        radial = np.tensordot(invariants.across, corners, 1)
        # A triangle's farthest point is a corner, but its nearest may be anywhere on it.
        ranges["radius"] = tree.ranges(distance_from_origin(radial), length(radial).max(axis=0))
    return ranges
