"""The second stage: Levenberg–Marquardt on many points in step. A batch costs little more than one design.

Whatever the problem's norm, this lowers |r|², where the residuals r are the errors and the margins' shortfalls. With J
their slopes at a point u, and λ that point's damping:

    u₁ = u − G r(u)                              G = (JᵀJ + μ I)⁻¹ Jᵀ,   μ = λ |r|
    u₂ = u₁ − G (r(u₁) − r(u) − J (u₁ − u))

u₂ corrects u₁ for the curvature that it met, which bends the step back into a curved valley. Each round tries both for
three dampings at once, and each point moves to the best of the six, or stays.
"""

from typing import NamedTuple

import numpy as np

from mech3d.synthesis.optimiser.problem import Problem, difference_steps

_SHORTFALL_WEIGHT = 3  # mild, so that a descent may cut across a limit; the finish makes the margins hold
_FIRST_DAMPING = 1e-2
_LEAST_DAMPING = 1e-8
_MOST_DAMPING = 1e8  # a point whose step is this short and still gains nothing has arrived
_TRIALS = np.array([0.1, 1, 10])  # the dampings that are tried, as multiples of a point's own
_AFTER_TRIAL = np.array([0.2, 1, 5])  # its own is then multiplied by this: most of the way to the trial that won
_AFTER_STAYING = 100  # or by this if none gained, so that the next trials start where these ended
_RIDGE = 1e-13  # of the trace of JᵀJ, added to μ: keeps the matrix regular where r vanishes
_LEAST_RIDGE = 1e-30  # and where J does too


class _Trials(NamedTuple):
    points: np.ndarray  # (designs, trials, dimensions)
    residuals: np.ndarray  # (designs, trials, residuals)


def descended(problem: Problem, points: np.ndarray, rounds: int) -> np.ndarray:
    """The points (designs, dimensions), each moved toward a least sum of squares."""
    damping = np.full(len(points), _FIRST_DAMPING)
    damping_factors = np.concatenate(([_AFTER_STAYING], _AFTER_TRIAL, _AFTER_TRIAL))  # in the order of `_trials`
    for _ in range(rounds):
        trials = _trials(problem, points, damping)
        best = (trials.residuals**2).sum(axis=2).argmin(axis=1)
        points = trials.points[np.arange(len(points)), best]
        damping = np.clip(damping * damping_factors[best], _LEAST_DAMPING, _MOST_DAMPING)
        if (damping >= _MOST_DAMPING).all():
            break
    return points


def _trials(problem: Problem, points: np.ndarray, damping: np.ndarray) -> _Trials:
    """For each point: u itself, then u₁ for each of the dampings, then u₂ for each."""
    residuals, slopes = _linearised(problem, points)
    slopes = slopes * _free_to_move(points, residuals, slopes)[..., None]
    inverse = _damped_inverse(residuals, slopes, damping)

    def step(start: np.ndarray, to_cancel: np.ndarray) -> _Trials:
        end = np.clip(start - (inverse @ to_cancel[..., None])[..., 0], 0, 1)
        return _Trials(end, _residuals(problem, end))

    here = _Trials(points[:, None], residuals[:, None])
    plain = step(here.points, here.residuals)
    expected = here.residuals + (plain.points - here.points) @ slopes
    corrected = step(plain.points, plain.residuals - expected)
    return _Trials(
        points=np.hstack((here.points, plain.points, corrected.points)),
        residuals=np.hstack((here.residuals, plain.residuals, corrected.residuals)),
    )


def _residuals(problem: Problem, points: np.ndarray) -> np.ndarray:
    """From (designs, n, dimensions) to (designs, n, residuals), in one batch."""
    errors, margins = problem.values(points.reshape(-1, points.shape[-1]))
    residuals = np.hstack((errors, _SHORTFALL_WEIGHT * np.minimum(margins, 0)))
    return residuals.reshape(*points.shape[:2], -1)


def _linearised(problem: Problem, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """r as (designs, residuals), and Jᵀ as (designs, dimensions, residuals), by forward differences."""
    steps = difference_steps(points)
    here = points[:, None]
    nudged = here + np.eye(points.shape[1]) * steps[:, None]
    residuals = _residuals(problem, np.hstack((here, nudged)))
    return residuals[:, 0], (residuals[:, 1:] - residuals[:, :1]) / steps[..., None]


def _free_to_move(points: np.ndarray, residuals: np.ndarray, slopes: np.ndarray) -> np.ndarray:
    """(designs, dimensions): false where a coordinate is on a face of the cube, and downhill leads out."""
    downhill = -np.einsum("dvr,dr->dv", slopes, residuals)
    held_low = (points <= 0) & (downhill < 0)
    held_high = (points >= 1) & (downhill > 0)
    return ~(held_low | held_high)


def _damped_inverse(residuals: np.ndarray, slopes: np.ndarray, damping: np.ndarray) -> np.ndarray:
    """G as (designs, trials, dimensions, residuals)."""
    normal = slopes @ slopes.swapaxes(1, 2)
    dampings = damping[:, None] * _TRIALS
    ridge = _RIDGE * np.trace(normal, axis1=1, axis2=2)
    mu = np.linalg.norm(residuals, axis=1)[:, None] * dampings + ridge[:, None] + _LEAST_RIDGE
    identity = np.eye(normal.shape[1])
    return np.linalg.solve(normal[:, None] + mu[..., None, None] * identity, slopes[:, None])
