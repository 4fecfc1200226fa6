"""The finish for a least largest error: linear programmes in a trust region (K. Madsen, 1975).

It lowers the merit  max |e| + P · max(0, slack − min m).  With the errors e and margins m linear in the step d, that is

    minimise  t + P s   such that   −t ≤ e + E d ≤ t,   m + M d + s ≥ slack,   s ≥ 0,   |dᵢ| ≤ radius.

A step that gains much less than it promised is solved again with the curvature that it met (a second-order correction),
or the search would creep along a bent valley.
"""

import numpy as np

from mech3d.synthesis.optimiser.problem import Linearisation, Problem, Values

_PENALTY = 10  # P: the error that a unit of shortfall is worth; high enough that it pays to keep the margins
_SLACK = 1e-4  # margins are aimed this far inside, so that the result truly keeps them
_FIRST_RADIUS = 0.03  # small, since the earlier stages have come near
_MOST_RADIUS = 0.3
_LEAST_RADIUS = 1e-9  # far below the step that the slopes were taken over, so they say nothing more
_CONVERGED = 1e-6  # a promise of less than this share of the merit is not worth a step
_GOOD_GAIN = 0.5  # of the promise: above it the region doubles, and below it the step is corrected
_POOR_GAIN = 0.1  # below it the region shrinks to a third of the step
_NEVER_ZERO = 1e-12  # the programme is divided by the radius


def least_maximum(problem: Problem, point: np.ndarray, iterations: int) -> np.ndarray:
    radius = _FIRST_RADIUS
    here = problem.linearised(point)
    for _ in range(iterations):
        merit = _merit(here.values)
        step = _best_step(here, point, radius)
        change = here.change(step)
        promised = merit - _merit(Values(here.errors + change.errors, here.margins + change.margins))
        if promised < _CONVERGED * merit or radius < _LEAST_RADIUS:
            break
        there = problem.linearised(point + step)
        if merit - _merit(there.values) < _GOOD_GAIN * promised:
            # The same slopes, moved so that they give the true values at the end of that step.
            corrected = here._replace(errors=there.errors - change.errors, margins=there.margins - change.margins)
            step = _best_step(corrected, point, radius)
            there = problem.linearised(point + step)
        gain = (merit - _merit(there.values)) / promised
        if gain > 0:
            point = np.clip(point + step, 0, 1)
            here = there
        radius = _next_radius(radius, gain, step)
    return point


def _merit(values: Values) -> float:
    return float(np.abs(values.errors).max() - _PENALTY * (values.margins - _SLACK).min(initial=0))


def _best_step(model: Linearisation, point: np.ndarray, radius: float) -> np.ndarray:
    """The programme's d, or no step if it fails. Its unknowns are (d, t, s) in radii, to suit linprog's tolerances."""
    from scipy.optimize import linprog

    def rows(slopes: np.ndarray, t: float, s: float) -> np.ndarray:
        return np.hstack((slopes, np.tile([t, s], (len(slopes), 1))))

    errors_below_t = rows(model.error_slopes, t=-1, s=0)
    errors_above_minus_t = rows(-model.error_slopes, t=-1, s=0)
    margins_kept = rows(-model.margin_slopes, t=0, s=-1)
    matrix = np.vstack((errors_below_t, errors_above_minus_t, margins_kept))
    room = np.concatenate((-model.errors, model.errors, model.margins - _SLACK)) / radius

    to_the_faces = np.column_stack((-point, 1 - point)) / radius
    not_negative = (0, None)
    bounds = [*np.clip(to_the_faces, -1, 1), not_negative, not_negative]
    no_step = np.zeros(len(point))
    result = linprog([*no_step, 1, _PENALTY], matrix, room, bounds=bounds)
    return radius * result.x[: len(point)] if result.success else no_step


def _next_radius(radius: float, gain: float, step: np.ndarray) -> float:
    if gain > _GOOD_GAIN:
        return min(radius * 2, _MOST_RADIUS)
    if gain > _POOR_GAIN:
        return radius
    return float(np.abs(step).max()) / 3 + _NEVER_ZERO
