"""Rotations as quaternions, without the start-up time of scipy."""

import numpy as np


def quaternions(poses: np.ndarray) -> np.ndarray:
    """(frames, 4) as w, x, y, z, with signs that never jump from one frame to the next."""
    turn = poses[:, :3, :3]
    trace, skew = np.trace(turn, axis1=1, axis2=2), turn - turn.swapaxes(1, 2)
    # This is 4 q qᵀ. Every row is a multiple of q, and the one with the largest diagonal is the best conditioned.
    outer = np.empty((len(turn), 4, 4))
    outer[:, 0, 0] = 1 + trace
    outer[:, 0, 1:] = outer[:, 1:, 0] = skew[:, [2, 0, 1], [1, 2, 0]]
    outer[:, 1:, 1:] = turn + turn.swapaxes(1, 2) + (1 - trace)[:, None, None] * np.eye(3)
    rows = outer[np.arange(len(turn)), np.diagonal(outer, axis1=1, axis2=2).argmax(axis=1)]
    agreement = np.append(rows[0, 0], (rows[1:] * rows[:-1]).sum(axis=1))
    return rows * (np.cumprod(np.where(agreement < 0, -1, 1)) / np.linalg.norm(rows, axis=1))[:, None]
