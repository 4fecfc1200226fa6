"""The one optimiser: a seeded sample of the whole box, a crowd of descents from its best, and a finish by scipy."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from mech3d import progress
from mech3d.synthesis.crowd import STEP, improved

# Designs (n, variables) → errors (n, e), and margins (n, m) that must not be negative. NaN marks a design that fails.
Evaluate = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]
Norm = Literal["max", "squares"]

_FAILED = 1e3  # what a design that does not assemble reads as, so that a line search backs away from it
_PENALTY = 10  # errors that a unit of shortfall is worth
_SLACK = 1e-4  # margins are aimed this far inside, so that the result truly keeps them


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
    crowd: int = 16,
    rounds: int = 30,
    finalists: int = 2,
    iterations: int = 40,
    seed: int = 0,
) -> list[Found]:
    """Local optima, best first, those that keep their margins before the rest. Errors and margins should be about 1
    at their worst.

    The best `crowd` of the `samples` join the `starts` for some `rounds`; the `finalists` get scipy's `iterations`.
    """
    low, span = np.asarray(low, float), np.subtract(high, low, dtype=float)

    def scaled(units: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        with np.errstate(all="ignore"):
            errors, margins = (np.asarray(each, float) for each in evaluate(low + span * units))
        failed = ~(np.isfinite(errors).all(axis=1) & np.isfinite(margins).all(axis=1))[:, None]
        return np.where(failed, _FAILED, errors), np.where(failed, -_FAILED, margins)

    def residuals(units: np.ndarray) -> np.ndarray:
        errors, margins = scaled(units)
        return np.hstack((errors, 3 * np.minimum(margins, 0)))

    origins = [np.clip((start - low) / np.where(span > 0, span, 1), 0, 1) for start in starts]
    found = []
    with progress.task("Searching", 2 + finalists) as advance:
        if samples:
            origins += _promising(scaled, np.random.default_rng(seed).random((samples, len(low))), norm, crowd)
        advance()
        if origins and rounds:
            origins = _promising(scaled, improved(residuals, np.array(origins), rounds), norm, finalists) or origins[:1]
        advance()
        for origin in origins:
            end = _fit(scaled, origin, iterations) if norm == "squares" else _descend(scaled, origin, iterations)
            ends = np.array([end, origin])
            scores = zip(ends, *_scores(*scaled(ends), norm), strict=True)
            found.append(min((Found(low + span * x, *map(float, each)) for x, *each in scores), key=_rank))
            advance()
    return sorted(found, key=_rank) or [Found(low + span / 2, _FAILED, _FAILED)]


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
        steps = np.where(x < 0.5, STEP, -STEP)
        values = evaluate(np.vstack((x, x + np.diag(steps))))
        return [part for each in values for part in (each[0], (each[1:] - each[0]).T / steps)]

    return lambda x: at(np.clip(x, 0, 1).tobytes())


def _descend(evaluate: Evaluate, x: np.ndarray, iterations: int) -> np.ndarray:
    """The least maximum by linear programmes in a trust region. Each step is solved again with the curvature that it
    met, or it would creep along a bent valley.
    """
    from scipy.optimize import linprog

    local, radius = _linearised(evaluate), 0.03

    def merit(errors: np.ndarray, margins: np.ndarray) -> float:
        return float(np.abs(errors).max() - _PENALTY * (margins - _SLACK).min(initial=0))

    def step(errors: np.ndarray, margins: np.ndarray) -> np.ndarray:
        """The unknowns are the step, the bound on the errors, and the margins' shortfall; all in radii."""
        kinds = np.repeat([[-1, 0], [0, -1]], [2 * len(errors), len(margins)], axis=0)
        rows = np.hstack((np.vstack((slopes, -slopes, -rates)), kinds))
        room = np.concatenate((-errors, errors, margins - _SLACK)) / radius
        bounds = [*np.clip(np.column_stack((-x, 1 - x)) / radius, -1, 1), (0, None), (0, None)]
        result = linprog([*0 * x, 1, _PENALTY], rows, room, bounds=bounds)
        return radius * result.x[:-2] if result.success else 0 * x

    errors, slopes, margins, rates = local(x)
    for _ in range(iterations):
        move, now = step(errors, margins), merit(errors, margins)
        promised = now - merit(errors + slopes @ move, margins + rates @ move)
        if promised < 1e-6 * now or radius < 1e-9:
            break
        there = local(x + move)
        if now - merit(there[0], there[2]) < 0.5 * promised:
            move = step(there[0] - slopes @ move, there[2] - rates @ move)
            there = local(x + move)
        gain = (now - merit(there[0], there[2])) / promised
        if gain > 0:
            x, (errors, slopes, margins, rates) = np.clip(x + move, 0, 1), there
        radius = min(radius * 2, 0.3) if gain > 0.5 else radius if gain > 0.1 else np.abs(move).max() / 3 + 1e-12
    return x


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
        origin = least_squares(
            errors, origin, slopes, (0, 1), gtol=1e-15, ftol=1e-6, max_nfev=iterations, args=(weight,)
        ).x
        if local(origin)[2].min(initial=0) >= 0:
            break
    return origin
