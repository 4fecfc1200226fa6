"""Poses, (frames, 4, 4). Each is [[R, t], [0, 1]], and takes a part's point p to R p + t in the world."""

import numpy as np


def transformed(poses: np.ndarray, points: np.ndarray) -> np.ndarray:
    """(frames, n, 3): `points` (n, 3) in each of the poses."""
    rotations = poses[:, :3, :3]
    origins = poses[:, None, :3, 3]
    return points @ rotations.transpose(0, 2, 1) + origins


def translations(positions: np.ndarray) -> np.ndarray:
    """The poses that carry the origin to `positions` (frames, 3), without turning."""
    poses = np.tile(np.eye(4), (len(positions), 1, 1))
    poses[:, :3, 3] = positions
    return poses
