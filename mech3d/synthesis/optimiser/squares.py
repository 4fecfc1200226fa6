"""The finish for a least sum of squares: scipy's Gauss–Newton in a trust region, with a penalty on the margins.

    minimise  |e|² + w² |min(m − slack, 0)|²

The weight w is raised until the margins m hold.
"""

import numpy as np

from mech3d.synthesis.optimiser.problem import Problem

_WEIGHTS = (1, 30, 1000)  # a high one from the start would make the valley too narrow to follow
_SLACK = 1e-3  # a penalty stops a little short of its aim, so the aim is this far inside the margin
_CONVERGED = 1e-6  # a step that gains less than this share of the sum is the last
_FLAT = 1e-15  # the slope at which to stop; so small that an exact fit goes on down to rounding


def least_sum_of_squares(problem: Problem, point: np.ndarray, iterations: int) -> np.ndarray:
    from scipy.optimize import least_squares

    def residuals(at: np.ndarray, weight: float) -> np.ndarray:
        local = problem.linearised(at)
        return np.concatenate((local.errors, weight * np.minimum(local.margins - _SLACK, 0)))

    def slopes(at: np.ndarray, weight: float) -> np.ndarray:
        local = problem.linearised(at)
        short = local.margins < _SLACK
        return np.vstack((local.error_slopes, weight * local.margin_slopes * short[:, None]))

    for weight in _WEIGHTS:
        point = least_squares(
            residuals, point, slopes, bounds=(0, 1), gtol=_FLAT, ftol=_CONVERGED, max_nfev=iterations, args=(weight,)
        ).x
        if problem.linearised(point).margins.min() >= 0:
            break
    return point
