"""Levenberg–Marquardt on many designs in step. A batch costs little more than one design, so many starts are cheap."""

from collections.abc import Callable

import numpy as np

STEP = 1e-7  # of each variable's range, for slopes

Residuals = Callable[[np.ndarray], np.ndarray]  # designs (n, variables) in the unit box → (n, residuals)


def improved(residuals: Residuals, designs: np.ndarray, rounds: int) -> np.ndarray:
    """The designs, each moved toward a least sum of squares."""
    designs, damping = designs.copy(), np.full(len(designs), 1e-2)
    identity = np.eye(designs.shape[1])
    for _ in range(rounds):
        steps = np.where(designs < 0.5, STEP, -STEP)
        values = _stacked(residuals, designs[:, None] + np.vstack((0 * identity[0], identity)) * steps[:, None])
        now, slopes = values[:, 0], (values[:, 1:] - values[:, :1]) / steps[..., None]
        downhill = -np.einsum("dvr,dr->dv", slopes, now)
        free = ~((designs <= 0) & (downhill < 0) | (designs >= 1) & (downhill > 0))
        slopes = slopes * free[..., None]
        normal = slopes @ slopes.swapaxes(1, 2)
        # Three dampings at once, and each step is bent back into the valley by a second one from where it lands.
        dampings = damping[:, None] * [0.1, 1, 10]
        scale = np.linalg.norm(now, axis=1)[:, None] * dampings + 1e-13 * np.trace(normal, axis1=1, axis2=2)[:, None]
        back = np.linalg.solve(normal[:, None] + (scale + 1e-30)[..., None, None] * identity, slopes[:, None])
        first = np.clip(designs[:, None] - (back @ now[:, None, :, None])[..., 0], 0, 1)
        landed = _stacked(residuals, first)
        expected = now[:, None] + (first - designs[:, None]) @ slopes
        second = np.clip(first - (back @ (landed - expected)[..., None])[..., 0], 0, 1)
        tried = np.hstack((designs[:, None], first, second))
        costs = (np.hstack((now[:, None], landed, _stacked(residuals, second))) ** 2).sum(axis=2)
        best = costs.argmin(axis=1)
        designs = tried[np.arange(len(best)), best]
        damping = np.clip(damping * np.array([100, 0.2, 1, 5, 0.2, 1, 5])[best], 1e-8, 1e8)
        if (damping >= 1e8).all():
            break
    return designs


def _stacked(residuals: Residuals, designs: np.ndarray) -> np.ndarray:
    return residuals(designs.reshape(-1, designs.shape[-1])).reshape(*designs.shape[:2], -1)
