"""Solving Equations in many cases at once: from near, from far, and for derivatives."""

from typing import NamedTuple

import numpy as np

from mech3d.geometry import cross_matrix
from mech3d.jet import Jet, lift, plain
from mech3d.kinematics.numeric.base import CLOSED, LAST_STEP, ROUNDING, Corrected, subset
from mech3d.kinematics.numeric.equations import BasesAndGoals, Equations

TINY_DAMPING = 1e-13  # makes singular normal equations solvable, and changes no regular solution
_LONGEST_STEP = 0.5  # in radians or sizes: about as far as the linearisation holds
_SINGULAR_STEPS = 15  # at a singular pose convergence is only linear, so after this many a closed joint will do
_MOST_DAMPED_STEPS = 80
_DAMPING = 0.1  # times |r|², in `settle`


def least_squares_step(
    jacobian: np.ndarray, residual: np.ndarray, damping: np.ndarray | float | None = None
) -> np.ndarray:
    """The step that best cancels the residual:  (Jᵀ J + damping · I) step = −Jᵀ r."""
    transposed = jacobian.swapaxes(1, 2)
    normal = transposed @ jacobian
    if damping is not None:
        normal += np.reshape(damping, (-1, 1, 1)) * np.eye(normal.shape[1])
    try:
        return -np.linalg.solve(normal, transposed @ residual[..., None])[..., 0]
    except np.linalg.LinAlgError:
        if damping is not None:
            return np.zeros(normal.shape[:2])
        return least_squares_step(jacobian, residual, TINY_DAMPING)


def largest(rows: np.ndarray) -> np.ndarray:
    return np.abs(rows).max(axis=1, initial=0)


def shortened(step: np.ndarray) -> np.ndarray:
    return step * (_LONGEST_STEP / np.maximum(largest(step), _LONGEST_STEP))[:, None]


def correct(equations: Equations, state: np.ndarray, boundary: BasesAndGoals, most_steps: int) -> Corrected:
    """Gauss–Newton from near. A case drops out once its step is negligible, or so long that it is lost."""
    shape = (len(state), len(equations.labels), equations.bodies.unknowns)
    found = Corrected(state.copy(), np.zeros(len(state), bool), np.empty(shape))
    active = np.arange(len(state))
    for count in range(most_steps):
        residual, jacobian = equations.linearised(state, boundary)
        step = least_squares_step(jacobian, residual)
        # Where the joints are closed and yet the step is long, the pose is singular and the step is noise.
        good_enough = ROUNDING if count < _SINGULAR_STEPS else CLOSED
        step[(largest(residual) < good_enough) & ~(largest(step) < 1e-9)] = 0
        state = equations.bodies.stepped(state, step)
        found.state[active] = state
        found.jacobian[active] = jacobian
        length = largest(step)
        going = (length > LAST_STEP) & (length < 1)
        if not going.all():
            left = largest(residual + (jacobian @ step[..., None])[..., 0])
            found.closed[active] = (length <= LAST_STEP) & (left < CLOSED)
            if not going.any():
                break
            active = active[going]
            state = state[going]
            boundary = subset(boundary, going)
    return found


class Settled(NamedTuple):
    state: np.ndarray
    residual: np.ndarray

    @property
    def closed(self) -> np.ndarray:
        return largest(self.residual) < CLOSED


def settle(equations: Equations, state: np.ndarray, boundary: BasesAndGoals) -> Settled:
    """Levenberg–Marquardt from states that may be far, or free to move, or unable to close.

    The damping is in proportion to |r|², which keeps convergence quadratic even where the solutions are not isolated
    (Yamashita and Fukushima, 2001).
    """
    found = Settled(state.copy(), np.zeros((len(state), len(equations.labels))))
    active = np.arange(len(state))
    for _ in range(_MOST_DAMPED_STEPS):
        residual, jacobian = equations.linearised(found.state[active], boundary)
        found.residual[active] = residual
        step = least_squares_step(jacobian, residual, _DAMPING * (residual * residual).sum(axis=1) + TINY_DAMPING)
        stalled = ~(largest(step) > 1e-14 + 1e-5 * largest(residual))  # at a least residual that is not 0
        going = (largest(residual) > ROUNDING) & ~stalled
        active = active[going]
        if not len(active):
            break
        boundary = subset(boundary, going)
        found.state[active] = equations.bodies.stepped(found.state[active], shortened(step[going]))
    return found


def differentiate(equations: Equations, state: np.ndarray, boundary: BasesAndGoals) -> Jet:
    """The placements with their two derivatives, for a boundary of Jets, by the implicit function theorem.

    r stays 0, and so do its derivatives. The first is J · velocity plus r′ with the links held, and the second is
    J · acceleration plus r″ with the links coasting at that velocity. Evaluating r on Jets gives r′ and r″.
    """
    bodies = equations.bodies
    placements = bodies.placements(state)
    coordinates = bodies.coordinates_in(state)
    jacobian = equations.linearised(state, boundary.map(plain)).jacobian

    held = lift(equations.residual(placements, coordinates, boundary))
    velocity = _refined_step(jacobian, held.parts.first)
    rates = bodies.placement_rates(placements, velocity)

    centripetal = np.zeros_like(placements)  # ω × (ω × axis)
    centripetal[:, :, :3] = rates[:, :, :3] @ cross_matrix(bodies.twists(velocity)[..., 3:])
    moving_coordinates = Jet(coordinates, bodies.coordinates_in(velocity))
    coasting = equations.residual(Jet(placements, rates, centripetal), moving_coordinates, boundary)
    acceleration = _refined_step(jacobian, coasting.parts.second)
    return Jet(placements, rates, centripetal + bodies.placement_rates(placements, acceleration))


def _refined_step(jacobian: np.ndarray, residual: np.ndarray) -> np.ndarray:
    """The normal equations square the condition number; solving again for what is left wins the digits back."""
    step = least_squares_step(jacobian, residual)
    return step + least_squares_step(jacobian, residual + (jacobian @ step[..., None])[..., 0])
