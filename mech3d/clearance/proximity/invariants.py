"""What the relative motion of two bodies never changes.

Stacked plates keep their heights, a pin and its hole their radii, and a ball and its socket their distances from the
centre. Triangles whose ranges of these are apart stay at least that far apart, however fast or far they move.
"""

import numpy as np

from mech3d.clearance.proximity.trees import Tree
from mech3d.clearance.proximity.triangles import from_origin
from mech3d.clearance.proximity.vectors import length


def kept_ranges(fixed: Tree, moving: Tree, poses: np.ndarray, drift: float) -> np.ndarray:
    """(nodes of both trees, 2, 2): the low and high of the height and of the radius; zeros for what is not kept.

    `poses` take the moving frame to the fixed one through the run. The motion itself shows what is kept, to within
    `drift`, so no joint needs to be known.
    """
    turn, shift = poses[0, :, :3], poses[0, :, 3]
    turns, shifts = poses[:, :, :3] - turn, poses[:, :, 3] - shift
    reach = float(np.abs(moving.triangles).max())
    # Changes of pose, seen from the moving body where it starts.
    turns, shifts = turn.T @ turns, shifts @ turn
    axis = _kept_axis(turns * reach, shifts, drift)
    level = axis is not None and np.abs(shifts @ axis).max() < drift
    across = np.eye(3) if axis is None else np.eye(3) - np.outer(axis, axis)
    centre = np.linalg.lstsq((turns @ across).reshape(-1, 3), -(shifts @ across).ravel(), rcond=1e-7)[0]
    centred = np.abs((turns @ centre + shifts) @ across).max() < drift and np.abs(turns).max() > 1e-6
    result = []
    for tree, frame, origin in ((fixed, turn.T, shift + turn @ centre), (moving, np.eye(3), centre)):
        ranges = np.zeros((len(tree.child), 2, 2))
        corners = np.tensordot(frame, tree.triangles - origin[:, None], (1, 1)).swapaxes(1, 2)
        if axis is not None and level:
            heights = np.tensordot(axis, corners, 1)
            ranges[:, 0] = tree.ranges(heights.min(axis=0), heights.max(axis=0))
        if centred:
            flattened = np.tensordot(across, corners, 1)
            ranges[:, 1] = tree.ranges(from_origin(flattened), length(flattened).max(axis=0))
        result.append(ranges)
    return np.concatenate(result)


def _kept_axis(turns: np.ndarray, shifts: np.ndarray, drift: float) -> np.ndarray | None:
    """A direction that does not turn: z if heights along it are kept; else, of several, one square to the travel."""
    rows = turns.reshape(-1, 3)
    both = np.concatenate([rows, shifts])
    if np.abs(both[:, 2]).max() < drift:
        return np.eye(3)[2]
    for changes in (both, rows):
        axis = np.linalg.svd(changes, full_matrices=False)[2][2]
        if np.abs(changes @ axis).max() < drift:
            return axis
    return None
