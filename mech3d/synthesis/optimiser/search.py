"""The optimiser's stages, run in order."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic

import numpy as np

from mech3d import progress
from mech3d.synthesis.optimiser.marquardt import descended
from mech3d.synthesis.optimiser.minimax import least_maximum
from mech3d.synthesis.optimiser.problem import FAILED, Evaluation, Norm, Problem
from mech3d.synthesis.optimiser.sampling import most_promising, sample
from mech3d.synthesis.optimiser.squares import least_sum_of_squares
from mech3d.synthesis.optimiser.variables import Box, Variables

_FINISHES = {"max": least_maximum, "squares": least_sum_of_squares}


@dataclass(frozen=True)
class Effort:
    """How much each stage does. This bounds a search."""

    samples: int = 2000  # random designs that are scored
    descents: int = 16  # the best of them, which join the starts
    rounds: int = 30  # of Levenberg–Marquardt, for all of those
    finalists: int = 2  # the best after that; with no rounds, all are finalists
    iterations: int = 40  # of the finish, for each finalist

    @staticmethod
    def finish_only(iterations: int = 40) -> "Effort":
        """For starts that are near their optima already."""
        return Effort(samples=0, rounds=0, iterations=iterations)


@dataclass(frozen=True, eq=False)
class Optimum(Generic[Variables]):
    variables: Variables
    error: float  # the largest, or the sum of squares
    shortfall: float  # how far the worst margin is below 0

    @property
    def feasible(self) -> bool:
        """Whether it keeps every margin."""
        return self.shortfall == 0

    @property
    def rank(self) -> tuple[float, float]:
        """The lower the better. Keeping the margins comes first."""
        return self.shortfall, self.error


def minimise(
    evaluate: Callable[[Variables], Evaluation],
    box: Box[Variables],
    effort: Effort,
    norm: Norm = "max",
    *,
    starts: Sequence[Variables] = (),
    error_scale: float = 1.0,
    seed: int = 0,
) -> list[Optimum[Variables]]:
    """One or more local optima, best first, the feasible before the rest.

    `error_scale` is the error of a bad design. It only weighs errors against margins; results are unscaled.
    """
    problem = Problem(evaluate, box, norm, error_scale)
    points = [box.point_of(start) for start in starts]
    optima = []
    with progress.task("Searching", 2 + effort.finalists) as advance:
        if effort.samples:
            points += most_promising(problem, sample(problem, effort.samples, seed), effort.descents)
        advance()
        if points and effort.rounds:
            ends = descended(problem, np.array(points), effort.rounds)
            points = most_promising(problem, ends, effort.finalists) or points[:1]
        advance()
        for point in points:
            optima.append(_finished(problem, point, effort.iterations))
            advance()
    if not optima:
        middle = np.full(box.dimensions, 0.5)
        return [Optimum(box.variables_at(middle), problem.unscaled(FAILED), shortfall=FAILED)]
    return sorted(optima, key=lambda optimum: optimum.rank)


def _finished(problem: Problem[Variables], start: np.ndarray, iterations: int) -> Optimum[Variables]:
    """The finish trades errors against margins, so its end may rank below its start; then the start is kept."""
    end = _FINISHES[problem.norm](problem, start, iterations)
    points = np.array([end, start])
    scores = problem.scores(points)
    candidates = [
        Optimum(problem.box.variables_at(point), problem.unscaled(error), float(shortfall))
        for point, error, shortfall in zip(points, scores.error, scores.shortfall, strict=True)
    ]
    return min(candidates, key=lambda optimum: optimum.rank)
