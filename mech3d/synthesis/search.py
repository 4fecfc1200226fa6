"""The one optimiser: a seeded sample of the whole box, then gradient descent from its best and most distinct points."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from mech3d import progress

# Designs (n, variables) → errors (n, e), and margins (n, m) that must not be negative. NaN marks a design that fails.
Evaluate = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]
Norm = Literal["max", "squares"]

_STEP = 1e-7  # of each variable's range, for slopes
_FAILED = 1e3  # what a design that does not assemble reads as, so that a line search backs away from it
_SLACK = 1e-5  # margins are aimed this far inside, so that the result truly keeps them


@dataclass(frozen=True, eq=False)
class Found:
    x: np.ndarray
    error: float  # the largest, or the sum of squares
    shortfall: float  # of the worst margin; 0 if all are kept


def minimise(
    evaluate: Evaluate,
    low: Sequence[float] | np.ndarray,
    high: Sequence[float] | np.ndarray,
    norm: Norm = "max",
    starts: Sequence[np.ndarray] = (),
    samples: int = 2000,
    descents: int = 8,
    iterations: int = 100,
    enough: float = 0.0,
    seed: int = 0,
) -> list[Found]:
    """Local optima, best first, those that keep their margins before the rest. Errors and margins should be about 1
    at their worst. The search ends early once a design that keeps its margins has an error under `enough`.
    """
    low, span = np.asarray(low, float), np.subtract(high, low, dtype=float)

    def scaled(units: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        with np.errstate(all="ignore"):
            errors, margins = (np.asarray(each, float) for each in evaluate(low + span * units))
        failed = ~(np.isfinite(errors).all(axis=1) & np.isfinite(margins).all(axis=1))[:, None]
        return np.where(failed, _FAILED, errors), np.where(failed, -_FAILED, margins)

    origins = [np.clip((start - low) / np.where(span > 0, span, 1), 0, 1) for start in starts]
    if samples:
        origins += _promising(scaled, np.random.default_rng(seed).random((samples, len(low))), norm, descents)
    found = []
    with progress.task("Searching", len(origins)) as advance:
        for origin in origins:
            end = _fit(scaled, origin, iterations) if norm == "squares" else _descend(scaled, origin, iterations)
            ends = np.array([end, origin])
            results = (
                Found(low + span * x, *map(float, each))
                for x, *each in zip(ends, *_scores(*scaled(ends), norm), strict=True)
            )
            found.append(min(results, key=_rank))
            advance()
            if _rank(found[-1]) < (0, enough):
                break
    return sorted(found, key=_rank)


def _rank(found: Found) -> tuple[float, float]:
    return found.shortfall, found.error


def _scores(errors: np.ndarray, margins: np.ndarray, norm: Norm) -> tuple[np.ndarray, np.ndarray]:
    error = np.abs(errors).max(axis=1) if norm == "max" else (errors**2).sum(axis=1)
    return error, 0 - margins.min(axis=1, initial=0)


def _promising(evaluate: Evaluate, units: np.ndarray, norm: Norm, count: int) -> list[np.ndarray]:
    parts = [_scores(*evaluate(units[at : at + 1000]), norm) for at in range(0, len(units), 1000)]
    error, shortfall = np.concatenate(parts, axis=1)
    chosen: list[np.ndarray] = []
    for index in np.argsort(error + shortfall, kind="stable"):
        if len(chosen) == count or shortfall[index] >= _FAILED:
            break
        if all(np.abs(units[index] - other).max() > 0.1 for other in chosen):
            chosen.append(units[index])
    return chosen


def _linearised(evaluate: Evaluate) -> Callable[[np.ndarray], list[np.ndarray]]:
    """Errors, their slopes, margins and their slopes at a design: one batch gives all."""

    @lru_cache(maxsize=1)
    def at(key: bytes) -> list[np.ndarray]:
        x = np.frombuffer(key)
        steps = np.where(x < 0.5, _STEP, -_STEP)
        values = evaluate(np.vstack((x, x + np.diag(steps))))
        return [part for each in values for part in (each[0], (each[1:] - each[0]).T / steps)]

    return lambda x: at(np.clip(x, 0, 1).tobytes())


def _descend(evaluate: Evaluate, origin: np.ndarray, iterations: int) -> np.ndarray:
    """SLSQP. The largest error is minimised as a bound on every error, which is smooth where the maximum is not."""
    from scipy.optimize import minimize

    local, last = _linearised(evaluate), np.eye(len(origin) + 1)[-1]

    def limits(x: np.ndarray) -> np.ndarray:
        errors, _, margins, _ = local(x[:-1])
        return np.concatenate((margins - _SLACK, x[-1] - errors, x[-1] + errors))

    def slopes(x: np.ndarray) -> np.ndarray:
        _, errors, _, margins = local(x[:-1])
        rows = np.vstack((margins, -errors, errors))
        return np.column_stack((rows, np.arange(len(rows)) >= len(margins)))

    result = minimize(
        lambda x: (x[-1], last),
        np.append(origin, np.abs(local(origin)[0]).max()),
        jac=True,
        method="SLSQP",
        bounds=[(0, 1)] * len(origin) + [(0, None)],
        constraints={"type": "ineq", "fun": limits, "jac": slopes},
        options={"maxiter": iterations, "ftol": 1e-9},
    )
    return np.asarray(np.clip(np.nan_to_num(result.x[:-1]), 0, 1))


def _fit(evaluate: Evaluate, origin: np.ndarray, iterations: int) -> np.ndarray:
    """Gauss–Newton in a trust region. A margin is one more error where it falls short, weighted up until it holds."""
    from scipy.optimize import least_squares

    local = _linearised(evaluate)

    def errors(x: np.ndarray, weight: float) -> np.ndarray:
        own, _, margins, _ = local(x)
        return np.concatenate((own, weight * np.minimum(margins - 1e-3, 0)))

    def slopes(x: np.ndarray, weight: float) -> np.ndarray:
        _, own, margins, rates = local(x)
        return np.vstack((own, weight * rates * (margins < 1e-3)[:, None]))

    for weight in (1, 30, 1000):
        origin = least_squares(errors, origin, slopes, (0, 1), gtol=1e-15, ftol=1e-6, max_nfev=iterations, args=(weight,)).x
        if local(origin)[2].min(initial=0) >= 0:
            break
    return origin
