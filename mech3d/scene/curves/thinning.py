"""Choosing a few points of a long chain that keep its shape."""

import heapq
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

_FLAT = 0.005  # a stretch within this share of the size from its chord has no corner that a linkage could follow


class _Split(NamedTuple):
    """Where a stretch would best take one more point."""

    need: float  # a length, by which stretches are ranked
    offset: int  # from the stretch's first point


def thinned(points: np.ndarray, count: int) -> np.ndarray:
    """The rising indices of `count` of the points (n, dimensions), with the first and the last among them.

    Up to half go to corners and bends: each is the point farthest from the chord of its stretch, as in Douglas and
    Peucker's method. The rest halve the longest chords, so that straight stretches count in a fit too.
    """
    if len(points) <= count:
        return np.arange(len(points))
    size = float(np.linalg.norm(np.ptp(points, axis=0)))
    corners = _refined(points, [0, len(points) - 1], count // 2, _farthest_from_chord, _FLAT * size)
    return np.array(_refined(points, corners, count, _halfway, 0.0))


def _refined(
    points: np.ndarray, kept: list[int], count: int, split: Callable[[np.ndarray], _Split], negligible: float
) -> list[int]:
    """`kept`, with points added to the neediest stretches until there are `count`, or every need is negligible."""
    kept = list(kept)
    queue: list[tuple[float, int, int, int]] = []  # a heap of (−need, first, new point, last)

    def consider(first: int, last: int) -> None:
        if last - first > 1:
            need, offset = split(points[first : last + 1])
            if need > negligible:
                heapq.heappush(queue, (-need, first, first + offset, last))

    for first, last in pairwise(kept):
        consider(first, last)
    while queue and len(kept) < count:
        _, first, middle, last = heapq.heappop(queue)
        kept.append(middle)
        consider(first, middle)
        consider(middle, last)
    return sorted(kept)


def _farthest_from_chord(stretch: np.ndarray) -> _Split:
    chord = stretch[-1] - stretch[0]
    offsets = stretch[1:-1] - stretch[0]
    shares = np.clip(offsets @ chord / max(chord @ chord, 1e-300), 0, 1)
    distances = np.linalg.norm(offsets - shares[:, None] * chord, axis=1)
    return _Split(float(distances.max()), int(distances.argmax()) + 1)


def _halfway(stretch: np.ndarray) -> _Split:
    """By distance from the ends, not along the chain, whose length grows with the noise of a measurement."""
    from_first = np.linalg.norm(stretch[1:-1] - stretch[0], axis=1)
    from_last = np.linalg.norm(stretch[1:-1] - stretch[-1], axis=1)
    from_nearer = np.minimum(from_first, from_last)
    return _Split(float(from_nearer.max()), int(from_nearer.argmax()) + 1)
