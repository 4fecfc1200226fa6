"""The least and greatest of some values in many windows at once, by a sparse table.

Level j of the table has the bounds of every window of 2ʲ samples, each from two windows of the level below.
"""

from typing import NamedTuple

import numpy as np


class _Bounds(NamedTuple):
    """Of several windows."""

    low: np.ndarray
    high: np.ndarray

    @property
    def spread(self) -> np.ndarray:
        return self.high - self.low

    def at(self, windows: np.ndarray | slice) -> "_Bounds":
        return _Bounds(self.low[windows], self.high[windows])

    def joined(self, other: "_Bounds") -> "_Bounds":
        return _Bounds(np.minimum(self.low, other.low), np.maximum(self.high, other.high))

    def doubled(self, width: int) -> "_Bounds":
        """The next level, from the one whose windows have this width."""
        return self.at(slice(None, -width)).joined(self.at(slice(width, None)))


def spreads(values: np.ndarray, firsts: np.ndarray, lasts: np.ndarray) -> np.ndarray:
    """The maximum minus the minimum in each window from `firsts` to `lasts`, both included.

    Any window is two that overlap and have a power of two as their width: one from its start, and one up to its end.
    """
    levels = np.log2(lasts - firsts + 1).astype(int)
    result = np.empty(len(firsts))
    bounds = _Bounds(values, values)
    for level in range(levels.max() + 1):
        width = 2**level
        here = levels == level
        from_start = bounds.at(firsts[here])
        up_to_end = bounds.at(lasts[here] - width + 1)
        result[here] = from_start.joined(up_to_end).spread
        bounds = bounds.doubled(width)
    return result


def last_within(values: np.ndarray, band: float, count: int) -> np.ndarray:
    """For each of the first `count` samples, the last up to which the values' spread is within `band`.

    It is at most `count` samples later. Each window grows by the widest level that keeps it in the band, and then by
    each narrower one in turn, so its length is found one binary digit at a time.
    """
    table = [_Bounds(values, values)]
    while 2 ** len(table) <= count and (table[-1].spread <= band).any():
        table.append(table[-1].doubled(2 ** (len(table) - 1)))
    firsts = np.arange(count)
    lasts = firsts
    bounds = table[0].at(firsts)
    for level in reversed(range(len(table))):
        following = np.minimum(lasts + 1, len(table[level].low) - 1)
        wider = bounds.joined(table[level].at(following))
        grows = (following > lasts) & (wider.spread <= band)
        lasts = lasts + grows * 2**level
        bounds = _Bounds(np.where(grows, wider.low, bounds.low), np.where(grows, wider.high, bounds.high))
    return np.minimum(lasts, firsts + count)
