"""The run, halved again and again into spans of time, in the shortest of which every pose follows a parabola.

A span is solved exactly at five moments: its start, its quarters and its end. The first, third and fifth fix its
parabola, and the other two show how true that is.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mech3d.clearance.proximity.parabolas import PARABOLA, misses
from mech3d.clearance.proximity.trees import LEAF, both_children

_FIRST_DEPTH = 7  # 128 spans, which is under 3° each in one turn, are solved at once
_LONGEST_SPAN = 3.0  # degrees of the fastest link
_LONGEST_TRUSTED = 24.0  # degrees, in a long run; the quarters of a longer span might miss what a link does
_FURTHER_HALVINGS = 16  # below the longest span, for a jolt or a toggle
_MOST_POSES = 4_000_000  # of all bodies, which is 500 MB; then spans are no longer halved, and `error` says the cost
_NEW_MOMENTS = 4  # that halving a span adds
_MISS_TO_ERROR = 2  # a smooth path's error peaks a little off the quarters, and a kink's may be twice what they show


class TooLong(Exception):
    """The run cannot be followed within the bound on memory."""


@dataclass(frozen=True, eq=False)
class Timeline:
    """A binary tree of spans. Span 0 is the whole run; a span has two halves, one after the other, or is a leaf."""

    times: np.ndarray  # (moments,), in seconds, in the order in which they were solved; the first is 0
    poses: np.ndarray  # (bodies, moments, 4, 4), in the world
    radii: np.ndarray  # (bodies,): how far each reaches from its own origin
    moments: np.ndarray  # (spans, 5): those at the start, the quarters and the end
    child: np.ndarray  # (spans,): the first half, or LEAF
    parents: tuple[np.ndarray, ...]  # at each depth, the spans that have halves
    error: float  # the most that any point is off the parabola of a leaf, in the world

    @cached_property
    def span_times(self) -> np.ndarray:
        """(spans, 3): the start, middle and end of each."""
        return self.times[self.moments[:, ::2]]

    def relative(self, fixed: int, moving: int) -> np.ndarray:
        """(moments, 3, 4): from the moving body's frame to the fixed one's, R_fᵀ [R_m | t_m − t_f]."""
        base = self.poses[fixed, :, :3]
        poses = self.poses[moving, :, :3].copy()
        poses[..., 3] -= base[..., 3]
        return base[..., :3].swapaxes(1, 2) @ poses

    def relative_error(self, first: int, second: int) -> float:
        """ε: the most that a point of either body is off the parabola of a leaf, as the other body sees it.

        That can be more than both their errors in the world, as when they turn opposite ways.
        """
        leaves = self.moments[self.child == LEAF]
        views = ((first, second), (second, first))
        worst = max(misses(self.relative(fixed, moving)[leaves], self.radii[moving]).max() for fixed, moving in views)
        return _MISS_TO_ERROR * float(worst)

    def parabolas(self, poses: np.ndarray, radius: float) -> np.ndarray:
        """(spans,) of PARABOLA, from the poses (moments, 3, 4) of a body of this radius.

        A half's parabola meets its parent's at both its ends, so the two are farthest apart in the half's middle, which
        is a quarter of the parent. So the stray δ is 0 for a leaf, and otherwise

            δ = max over the two halves of (the parent's miss at that quarter + the half's δ)
        """
        at_moments = poses[self.moments]
        at_quarters = misses(at_moments, radius)
        strays = np.zeros(len(self.moments))
        for spans in reversed(self.parents):
            strays[spans] = (at_quarters[spans] + strays[both_children(self.child[spans])]).max(axis=1)
        table = np.empty(len(self.moments), PARABOLA)
        table["poses"] = at_moments[:, ::2]
        table["stray"] = strays
        return table

    def leaf_at(self, times: np.ndarray) -> np.ndarray:
        leaves = np.flatnonzero(self.child == LEAF)
        starts, _, _ = self.span_times[leaves].T
        order = np.argsort(starts)
        return leaves[order[np.searchsorted(starts[order], times, side="right") - 1]]


def divide_run(
    poses_at: Callable[[np.ndarray], np.ndarray], radii: Sequence[float], degree_times: np.ndarray, tolerance: float
) -> Timeline:
    """Halve spans until each is short, and no point is off its parabola at the quarters by more than `tolerance`.

    `poses_at` solves (bodies, times, 4, 4) exactly. `degree_times` go from 0 to the run's end, and between two of them
    nothing turns more than a degree. They say which spans are short: in a long one, a part could spin unseen.
    """
    longest = _longest_span(len(degree_times), len(radii))
    solved = _Solved(poses_at, np.linspace(0, degree_times[-1], 4 * 2**_FIRST_DEPTH + 1))
    levels = [_even_spans(depth) for depth in range(_FIRST_DEPTH + 1)]
    halved = [np.ones(len(spans), bool) for spans in levels[:-1]]  # for each level, which of its spans have halves
    worst_miss = 0.0
    while True:
        spans = levels[-1]
        miss = solved.worst_misses(spans, radii)
        degrees = solved.degrees(spans, degree_times)
        untrue = (miss > tolerance) & (degrees > longest / 2**_FURTHER_HALVINGS)
        affordable = len(radii) * (len(solved.times) + _NEW_MOMENTS * untrue.sum()) <= _MOST_POSES
        halve = (untrue & affordable) | (degrees > longest)
        halved.append(halve)
        worst_miss = max(worst_miss, miss[~halve].max(initial=0))
        if not halve.any():
            break
        levels.append(solved.halves(spans[halve]))

    child, parents = _numbered(halved)
    return Timeline(
        times=solved.times,
        poses=solved.poses,
        radii=np.array(radii),
        moments=np.concatenate(levels),
        child=child,
        parents=parents,
        error=_MISS_TO_ERROR * float(worst_miss),
    )


def _numbered(halved: Sequence[np.ndarray]) -> tuple[np.ndarray, tuple[np.ndarray, ...]]:
    """`Timeline.child` and `Timeline.parents`, from which spans of each level have halves.

    Spans are numbered level by level, so the halves of the k-th span that has any are 2 k − 1 and 2 k.
    """
    has_halves = np.concatenate(halved)
    child = np.where(has_halves, 2 * np.cumsum(has_halves) - 1, LEAF)
    firsts = np.cumsum([0] + [len(level) for level in halved[:-1]])
    return child, tuple(first + np.flatnonzero(level) for first, level in zip(firsts, halved, strict=True))


def _longest_span(degrees: int, bodies: int) -> float:
    """In degrees: more than the usual only if memory calls for it. Halving may leave a span half this long."""
    longest = max(_LONGEST_SPAN, 2 * _NEW_MOMENTS * degrees * bodies / _MOST_POSES)
    if longest > _LONGEST_TRUSTED:
        raise TooLong
    return longest


def _even_spans(depth: int) -> np.ndarray:
    """(2^depth, 5): the moments of each span at this depth, among the evenly spaced ones that are solved first."""
    quarters = 4 * np.arange(2**depth)[:, None] + np.arange(5)
    return quarters * 2 ** (_FIRST_DEPTH - depth)


class _Solved:
    """The moments solved so far. Spans are given as (n, 5) of their numbers."""

    def __init__(self, poses_at: Callable[[np.ndarray], np.ndarray], times: np.ndarray) -> None:
        self._poses_at = poses_at
        self.times = times
        self.poses = poses_at(times)

    def worst_misses(self, spans: np.ndarray, radii: Sequence[float]) -> np.ndarray:
        """(n,): over all bodies and both quarters."""
        by_body = [misses(poses[spans, :3], radius) for poses, radius in zip(self.poses, radii, strict=True)]
        return np.max(by_body, axis=(0, 2))

    def degrees(self, spans: np.ndarray, degree_times: np.ndarray) -> np.ndarray:
        """(n,): the most that the fastest link turns in each."""
        ends = self.times[spans[:, [0, -1]]]
        at_start, at_end = np.interp(ends, degree_times, np.arange(len(degree_times))).T
        return at_end - at_start

    def halves(self, spans: np.ndarray) -> np.ndarray:
        """(2 n, 5): solve the moments midway between those of each span, and give its two halves."""
        midway = ((self.times[spans[:, :-1]] + self.times[spans[:, 1:]]) / 2).ravel()
        eighths = np.empty((len(spans), 9), int)
        eighths[:, ::2] = spans
        eighths[:, 1::2] = len(self.times) + np.arange(len(midway)).reshape(-1, _NEW_MOMENTS)
        self.times = np.concatenate([self.times, midway])
        self.poses = np.concatenate([self.poses, self._poses_at(midway)], axis=1)
        return np.stack([eighths[:, :5], eighths[:, 4:]], axis=1).reshape(-1, 5)
