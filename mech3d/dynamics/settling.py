"""The intensities p of the actions that depend on the reactions, as friction does, while the reactions depend on them.

The load n on each is a vector of three, which is linear in all of them:

    pₖ = max(floorₖ, |nₖ|),    n = n₀ + B p.

Newton's method solves that from p = 0. If friction feeds itself faster than it grows, as in a wedge, there is no
answer: the mechanism jams, however hard it is driven.
"""

from typing import NamedTuple

import numpy as np

_MOST_STEPS = 25  # it takes two to five where there is an answer
_PRECISION = 1e-12  # of the largest intensity
_MOST_PLAIN_STEPS = 12  # of plain iteration, before Newton's method takes over
_PLAIN_PRECISION = 1e-9  # as fine as the integration of a run with friction
_ONES = np.ones(3)  # a product with this is a quick sum
_TINY = 1e-300  # stands for 0 in a division
_NO_SLIP = 1e-12  # of the mechanism's size, each second; slower surfaces are at rest


class Settled(NamedTuple):
    intensities: np.ndarray  # (…, k). Where it jams, they are those under the loads n₀ alone.
    jammed: np.ndarray  # (…,)


def settle(loads: np.ndarray, feedback: np.ndarray, floors: np.ndarray) -> Settled:
    """n₀ is `loads`, (…, k, 3). B is `feedback`, (…, k, 3, k)."""
    identity = np.eye(loads.shape[-2])
    intensities = np.zeros(loads.shape[:-1])
    for _ in range(_MOST_STEPS):
        current = loads + (feedback @ intensities[..., None, :, None])[..., 0]
        sizes = np.sqrt((current * current).sum(axis=-1))
        wanted = np.maximum(sizes, floors)
        lack = wanted - intensities
        solved = np.abs(lack).max(axis=-1) <= _PRECISION * wanted.max(axis=-1)
        if solved.all():
            return Settled(wanted, ~solved)
        # ∂|nₖ|/∂p is the direction of nₖ times B; and 0 where the floor holds.
        directions = current * ((sizes > floors) / (sizes + _TINY))[..., None]
        slopes = (directions[..., None, :] @ feedback)[..., 0, :]
        try:
            intensities = intensities + np.linalg.solve(identity - slopes, lack[..., None])[..., 0]
        except np.linalg.LinAlgError:  # just on the edge of jamming, somewhere
            intensities = wanted
    without_feedback = np.maximum(np.linalg.norm(loads, axis=-1), floors)
    return Settled(np.where(solved[..., None], wanted, without_feedback), ~solved)


def settle_one(loads: np.ndarray, feedback: np.ndarray, floors: np.ndarray) -> np.ndarray | None:
    """The same for one pose; None if it jams. The feedback is mostly weak, and plain iteration is then much quicker."""
    own = loads.ravel()
    matrix = feedback.reshape(-1, len(floors))
    intensities = floors
    for _ in range(_MOST_PLAIN_STEPS):
        current = own + matrix.dot(intensities)
        before = intensities
        intensities = np.maximum(np.sqrt((current * current).reshape(-1, 3).dot(_ONES)), floors)
        change = intensities - before
        if change.dot(change) <= _PLAIN_PRECISION**2 * intensities.dot(intensities):
            return intensities
    settled = settle(loads, feedback, floors)
    return None if settled.jammed else settled.intensities


def per_slip(slip: np.ndarray, size: float) -> np.ndarray:
    """1 / |u| for (…, 6) of slips; 0 for surfaces that are at rest."""
    speed = np.sqrt((slip * slip).sum(axis=-1))
    return np.asarray((speed > _NO_SLIP * size) / (speed + _TINY))
