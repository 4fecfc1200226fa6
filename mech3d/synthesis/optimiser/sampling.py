"""The first stage: a sample of the whole cube, and the choice of points that are worth going on from."""

import numpy as np

from mech3d.synthesis.optimiser.problem import FAILED, Problem

_POINTS_A_BATCH = 1000  # bounds the memory
_DISTINCT = 0.1  # points that are nearer than this in every coordinate would likely descend to the same optimum


def sample(problem: Problem, count: int, seed: int) -> np.ndarray:
    """(count, dimensions), uniformly at random."""
    return np.random.default_rng(seed).random((count, problem.box.dimensions))


def most_promising(problem: Problem, points: np.ndarray, count: int) -> list[np.ndarray]:
    """Up to `count` distinct points that assemble, in order of their error plus their shortfall."""
    batches = [problem.scores(points[at : at + _POINTS_A_BATCH]) for at in range(0, len(points), _POINTS_A_BATCH)]
    error = np.concatenate([batch.error for batch in batches])
    shortfall = np.concatenate([batch.shortfall for batch in batches])
    chosen: list[np.ndarray] = []
    for index in np.argsort(error + shortfall, kind="stable"):
        if len(chosen) == count or shortfall[index] >= FAILED:
            break
        if all(np.abs(points[index] - other).max() > _DISTINCT for other in chosen):
            chosen.append(points[index])
    return chosen
