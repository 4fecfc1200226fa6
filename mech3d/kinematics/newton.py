"""Solving Equations in many cases at once: from near, from far, and for derivatives."""

from typing import Any

import numpy as np

from mech3d.jet import Jet, lift, plain
from mech3d.kinematics.equations import Equations, Given
from mech3d.kinematics.geometry import crossing

# A joint is closed within this share of the mechanism's size. Regular poses reach 1e-15; the slack is for
# overconstrained loops, whose dimensions are rounded, and keeps every gap under 1e-9.
CLOSED = 3e-10
_ROUNDING = 2e-14
_LAST_STEP = 2e-8  # convergence is quadratic, so a step this small leaves an error at the level of rounding


def least_squares(jacobian: np.ndarray, residual: np.ndarray, damping: Any = None) -> np.ndarray:
    """The step that best cancels the residual."""
    transposed = jacobian.swapaxes(1, 2)
    normal = transposed @ jacobian
    if damping is not None:
        normal += np.reshape(damping, (-1, 1, 1)) * np.eye(normal.shape[1])
    try:
        return -np.linalg.solve(normal, transposed @ residual[..., None])[..., 0]
    except np.linalg.LinAlgError:
        if damping is not None:
            return np.zeros(normal.shape[:2])
        return least_squares(jacobian, residual, 1e-13)


def _largest(rows: np.ndarray) -> np.ndarray:
    return np.abs(rows).max(axis=1)


def correct(equations: Equations, state: np.ndarray, given: Given, most: int) -> tuple[np.ndarray, ...]:
    """Gauss–Newton from states that are near. Returns the states, which of them closed, and their Jacobians."""
    state, closed, active = state.copy(), np.zeros(len(state), bool), np.arange(len(state))
    trial = state
    for attempt in range(most):
        residual, jacobian = equations.linearised(trial, given)
        if attempt == 0:
            jacobians = jacobian
        else:
            jacobians[active] = jacobian
        step = least_squares(jacobian, residual)
        # At a singular pose the step is noise, and convergence only linear.
        step[(_largest(residual) < (_ROUNDING if attempt < 15 else CLOSED)) & ~(_largest(step) < 1e-9)] = 0
        length = _largest(step)
        state[active] = trial = equations.stepped(trial, step)
        going = (length > _LAST_STEP) & (length < 1)
        if not going.all():
            left = _largest(residual + (jacobian @ step[..., None])[..., 0])
            closed[active] = (length <= _LAST_STEP) & (left < CLOSED)
            if not going.any():
                break
            active, trial, given = active[going], trial[going], given.subset(going)
    return state, closed, jacobians


def settle(
    equations: Equations, state: np.ndarray, given: Given, weights: Any = 1.0, most: int = 80
) -> tuple[np.ndarray, np.ndarray]:
    """Levenberg–Marquardt from states that may be far, or free to move. Returns them and their residuals."""
    state, active = state.copy(), np.arange(len(state))
    residuals = np.zeros((len(state), len(equations.labels)))
    for _ in range(most):
        residuals[active], jacobian = equations.linearised(state[active], given)
        residual = residuals[active] * weights
        damping = 0.1 * (residual * residual).sum(axis=1) + 1e-13
        step = least_squares(jacobian * np.reshape(weights, (-1, 1)), residual, damping)
        length = _largest(step)
        going = (_largest(residual) > _ROUNDING) & (length > 1e-14 + 1e-5 * _largest(residual))
        step *= (0.5 / np.maximum(length, 0.5))[:, None]
        active, given = active[going], given.subset(going)
        if not len(active):
            break
        state[active] = equations.stepped(state[active], step[going])
    return state, residuals


def _refined(jacobian: np.ndarray, residual: np.ndarray) -> np.ndarray:
    """The normal equations square the condition number; solving again for what is left wins the digits back."""
    step = least_squares(jacobian, residual)
    return step + least_squares(jacobian, residual + (jacobian @ step[..., None])[..., 0])


def differentiate(equations: Equations, state: np.ndarray, given: Given) -> Jet:
    """The frames with their two derivatives, for a `given` that holds Jets, by the implicit function theorem."""
    frames, count = equations.frames(state), len(equations.coordinates)
    coordinates = state[:, state.shape[1] - count :]
    jacobian = equations.linearised(state, Given(given.rows, plain(given.frames), plain(given.goals)))[1]
    first = _refined(jacobian, lift(equations.residual(frames, coordinates, given)[0]).parts[1])
    velocity = equations.rates(frames, first)
    centripetal = np.zeros_like(frames)
    centripetal[:, :, :3] = velocity[:, :, :3] @ crossing(equations.twists(first)[..., 3:])
    coasting = Jet(frames, velocity, centripetal), Jet(coordinates, first[:, first.shape[1] - count :])
    second = _refined(jacobian, equations.residual(*coasting, given)[0].parts[2])
    return Jet(frames, velocity, centripetal + equations.rates(frames, second))
