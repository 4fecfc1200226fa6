"""What is asked about each pair, what a search knows so far, and when a floor is high enough to dismiss a case."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

# A query's gap is sought to within an allowance. For each so many of its cases, that grows by its first value, up to
# half the gap. The verdict is never eased.
_PATIENCE = 100_000
_AT_THE_LIMIT = 0.9995  # of a gap that is only just the required one: a floor can near it, but never reach it
_NEARER = 1 - 1e-12  # of the least gap so far: what is nearer only by rounding does not move its time
_NONE_YET = 1e300  # in place of an infinite gap, which could not be subtracted from itself


@dataclass(frozen=True)
class Query:
    """How near do some meshes of one body come to some of another?"""

    bodies: tuple[int, int]
    roots: Sequence[tuple[int, int]]  # pairs of meshes, each as its root in the tree of its body
    required: float  # whether the gap is ever less than this is settled however many cases that takes
    precision: float  # the share of the gap to which it is sought
    slack: float  # or this length, if that is more
    horizon: float = np.inf  # a gap beyond this is not sought, and may be given as any larger one, or as infinite


class LeastGap(NamedTuple):
    gap: float  # reached at `time`
    time: float
    floor: float  # never undercut


class Gaps:
    """The two bounds on each query's least gap, which close in on it. Arrays are (queries,)."""

    def __init__(self, queries: Sequence[Query], touching: float) -> None:
        self._required = np.array([query.required for query in queries])
        self._precision = np.array([query.precision for query in queries])
        self._slack = np.array([query.slack for query in queries])
        self._horizon = np.array([query.horizon for query in queries])
        self._touching = touching
        self._cases_seen = np.zeros(len(queries))
        self._floor = np.full(len(queries), np.inf)  # the least of any case that was dismissed
        self._gap = np.full(len(queries), np.inf)  # the least between two triangles so far
        self.time = np.zeros(len(queries))  # of that gap
        self.first_leaf = np.zeros(len(queries), int)  # its two triangles
        self.second_leaf = np.zeros(len(queries), int)

    @property
    def found(self) -> np.ndarray:
        """Whether each query has a gap, with its time and its two triangles."""
        return np.isfinite(self._gap)

    def count(self, queries: np.ndarray) -> None:
        """Charge each of these queries with one more case."""
        self._cases_seen += np.bincount(queries, minlength=len(self._cases_seen))

    def record(
        self, queries: np.ndarray, gaps: np.ndarray, times: np.ndarray, first: np.ndarray, second: np.ndarray
    ) -> None:
        """Take note of true gaps between the leaves `first` and `second`. Of equal ones, the earliest counts."""
        nearer = np.flatnonzero(gaps < self._gap[queries] * _NEARER)
        nearer = nearer[np.lexsort((times[nearer], gaps[nearer]))]
        improved, first_of_each = np.unique(queries[nearer], return_index=True)
        nearest = nearer[first_of_each]
        self._gap[improved] = gaps[nearest]
        self.time[improved] = times[nearest]
        self.first_leaf[improved] = first[nearest]
        self.second_leaf[improved] = second[nearest]

    def dismiss(self, queries: np.ndarray, floors: np.ndarray) -> np.ndarray:
        """Whether each case's floor is high enough. If so, it becomes part of its query's proof."""
        dismissed = floors >= self._enough().take(queries)
        np.minimum.at(self._floor, queries[dismissed], floors[dismissed])
        return dismissed

    def lacking(self, queries: np.ndarray, floors: np.ndarray) -> np.ndarray:
        """By how much each case's floor is too low to be dismissed; 0 while its query has no gap and no horizon."""
        has_aim = self.found | np.isfinite(self._horizon)
        return np.where(has_aim, self._enough(), -np.inf).take(queries).clip(floors) - floors

    def results(self, errors: np.ndarray) -> list[LeastGap]:
        """Once no case is left. `errors` has each query's ε, by which its motion may be off its parabolas."""
        floors = np.maximum(np.minimum(self._floor, self._gap) - errors, 0)
        return list(map(LeastGap, self._gap.tolist(), self.time.tolist(), floors.tolist()))

    def _enough(self) -> np.ndarray:
        """The floor at which a case can neither better the gap by much, nor change the verdict."""
        gap = np.minimum(self._gap, _NONE_YET)
        allowance = np.maximum(gap * self._precision, self._slack) * (1 + self._cases_seen / _PATIENCE)
        for_gap = np.minimum(gap - np.minimum(allowance, gap / 2), self._horizon)
        # A pair that passes so far must be proved to pass. One that has failed cannot pass again.
        for_verdict = np.where(gap < self._required, -np.inf, np.minimum(self._required, _AT_THE_LIMIT * gap))
        return np.where(gap <= self._touching, -np.inf, np.maximum(for_gap, for_verdict))
