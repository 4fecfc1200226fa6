"""A family of six-bars for one task, and the search through several families."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import partial
from typing import Generic, NamedTuple

import numpy as np

from mech3d import progress
from mech3d.synthesis.methods.function.six_bars.chain import SixBar
from mech3d.synthesis.optimiser import Box, Effort, Evaluation, Optimum, batch_of_one, minimise
from mech3d.synthesis.optimiser.variables import Variables

# A tournament: each round moves the winners of the one before further downhill.
_ROUNDS = (
    Effort(samples=10_000, descents=100, rounds=10, finalists=24, iterations=0),
    Effort(samples=0, rounds=40, finalists=4, iterations=0),
)
_FINISH = Effort.finish_only(iterations=25)
_MOST_FINISHED = 7  # of all the families' winners; this also bounds how many are tried for their parts
_COARSE_STEPS = 20  # of the function, in the tournament: twice the extremes that the error of nine dimensions has
_FINE_STEPS = 90
_BAD_ERROR = 0.1  # as a share of the stroke
_SAME_ERROR = 1e-3  # two optima whose errors differ by less than this share are one


class Family(ABC, Generic[Variables]):
    """Six-bars of one chain, as a function of some variables."""

    box: Box[Variables]

    @abstractmethod
    def six_bars(self, designs: Variables) -> SixBar:
        """Of a batch, with a length of 1 for the link that sets the size."""

    @abstractmethod
    def evaluate(self, designs: Variables, steps: int) -> Evaluation:
        """The errors are shares of the stroke, at the ends of so many even steps of the function."""


class Found(NamedTuple):
    six_bar: SixBar  # a batch of one
    error: float  # the largest, as a share of the stroke


def search(families: Sequence[Family]) -> list[Found]:
    """Distinct six-bars that keep the limits, the best first."""
    winners: list[tuple[Family, Optimum]] = []
    found: list[Found] = []
    with progress.task("Searching six-bars", len(families) + _MOST_FINISHED) as advance:
        for family in families:
            winners += [(family, optimum) for optimum in _tournament(family)]
            advance()
        winners.sort(key=lambda winner: winner[1].error / _BAD_ERROR + winner[1].shortfall)
        for family, winner in winners[:_MOST_FINISHED]:
            evaluate = partial(family.evaluate, steps=_FINE_STEPS)
            best = minimise(evaluate, family.box, _FINISH, starts=[winner.variables], error_scale=_BAD_ERROR)[0]
            if best.feasible and not any(np.isclose(best.error, each.error, _SAME_ERROR, 0) for each in found):
                found.append(Found(family.six_bars(batch_of_one(best.variables)), best.error))
            advance()
    return sorted(found, key=lambda each: each.error)


def _tournament(family: Family) -> list[Optimum]:
    evaluate = partial(family.evaluate, steps=_COARSE_STEPS)
    optima: list[Optimum] = []
    for effort in _ROUNDS:
        starts = [optimum.variables for optimum in optima]
        optima = minimise(evaluate, family.box, effort, starts=starts, error_scale=_BAD_ERROR)
    return optima
