"""Linear least squares over masses and their first moments, which is a convex problem.

The unknowns x come in blocks (m, s), with m a number and s a vector. They minimise

    |A x + b|² + ε Σ m        with  |s| ≤ m ≤ limit  in each block.

The small ε takes the lightest of the answers that are equally good. The method is the logarithmic barrier: Newton's
method finds the least of  t × objective + Σ (m − log(m² − |s|²) − log(limit − m))  for a t that grows, and the
objective nears its own least as 1 / t does 0. The term m keeps weights that cancel each other from growing meanwhile.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_WEIGHT_OF_MASS = 1e-6  # ε, for a problem in which |b| and the masses are about 1
_BARRIERS = 10.0 ** np.arange(13)  # t
_MOST_NEWTON_STEPS = 60  # for each
_CENTRED = 1e-3  # Newton's decrement


class Block(NamedTuple):
    span: slice  # of x; m is its first entry
    limit: float  # may be infinite


def least_squares_in_cones(matrix: np.ndarray, offset: np.ndarray, blocks: Sequence[Block]) -> np.ndarray:
    """x, for A = `matrix` and b = `offset`."""
    x = np.zeros(matrix.shape[1])
    is_mass = np.zeros_like(x)
    for block in blocks:
        x[block.span.start] = min(1.0, block.limit / 2)
        is_mass[block.span.start] = 1
    curvature = 2 * matrix.T @ matrix
    for t in _BARRIERS:
        for _ in range(_MOST_NEWTON_STEPS):
            gradient, hessian = _barrier_derivatives(x, blocks)
            gradient += t * 2 * matrix.T @ (matrix @ x + offset) + (1 + t * _WEIGHT_OF_MASS) * is_mass
            hessian += t * curvature
            scale = 1 / np.sqrt(np.diag(hessian))
            step = -scale * np.linalg.lstsq(hessian * np.outer(scale, scale), gradient * scale, rcond=None)[0]
            decrement = np.sqrt(max(-gradient @ step, 0.0))
            moved = x + step / (1 + decrement)  # so damped, it stays inside but for rounding
            if not _is_inside(moved, blocks):
                return x
            x = moved
            if decrement < _CENTRED:
                break
    return x


def _is_inside(x: np.ndarray, blocks: Sequence[Block]) -> bool:
    return all(np.linalg.norm(x[block.span][1:]) < x[block.span][0] < block.limit for block in blocks)


def _barrier_derivatives(x: np.ndarray, blocks: Sequence[Block]) -> tuple[np.ndarray, np.ndarray]:
    """With J = diag(1, −1, …) and q = xᵀJx,  −log q has the gradient g = −2Jx / q and the Hessian g gᵀ − 2J / q."""
    gradient = np.zeros_like(x)
    hessian = np.zeros((len(x), len(x)))
    for span, limit in blocks:
        mass, *moment = own = x[span]
        signs = np.array([1.0, *[-1.0] * len(moment)])
        size = np.linalg.norm(moment)
        slack = (mass - size) * (mass + size)
        gradient[span] = -2 * signs * own / slack
        hessian[span, span] = np.outer(gradient[span], gradient[span]) - 2 * np.diag(signs) / slack
        gradient[span.start] += 1 / (limit - mass)
        hessian[span.start, span.start] += 1 / (limit - mass) ** 2
    return gradient, hessian
