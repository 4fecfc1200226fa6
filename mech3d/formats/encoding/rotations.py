"""Rotations as quaternions, without the start-up time of scipy."""

import numpy as np


def quaternions(poses: np.ndarray) -> np.ndarray:
    """(frames, 4) as w, x, y, z, with signs that never jump from one frame to the next.

    For q = (w, v), the rotation R gives every entry of 4 q qᵀ:

        4 w² = 1 + tr R        4 w v = (R₃₂ − R₂₃, R₁₃ − R₃₁, R₂₁ − R₁₂)        4 v vᵀ = R + Rᵀ + (1 − tr R) I

    Each row of that is a multiple of q, and the one with the largest diagonal is the best conditioned (Shepperd, 1978).
    """
    rotation = poses[:, :3, :3]
    transposed = rotation.swapaxes(1, 2)
    trace = np.trace(rotation, axis1=1, axis2=2)
    skew = rotation - transposed
    wv = np.column_stack([skew[:, 2, 1], skew[:, 0, 2], skew[:, 1, 0]])
    outer = np.empty((len(poses), 4, 4))
    outer[:, 0, 0] = 1 + trace
    outer[:, 0, 1:] = wv
    outer[:, 1:, 0] = wv
    outer[:, 1:, 1:] = rotation + transposed + (1 - trace)[:, None, None] * np.eye(3)
    best = np.diagonal(outer, axis1=1, axis2=2).argmax(axis=1)
    multiples = outer[np.arange(len(poses)), best]
    return multiples * (_steady_signs(multiples) / np.linalg.norm(multiples, axis=1))[:, None]


def _steady_signs(multiples: np.ndarray) -> np.ndarray:
    """q and −q are one rotation. Start with w ≥ 0, and keep each on the side of the one before."""
    first_w = multiples[0, 0]
    agreement = np.append(first_w, (multiples[1:] * multiples[:-1]).sum(axis=1))
    return np.cumprod(np.where(agreement < 0, -1, 1))
