"""Functions of one variable as Chebyshev series, one for each piece of its range."""

import math
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

_DEGREE = 12
_MOST_HALVINGS = 18  # of a piece that holds a step or a corner, or the noise of a singular pose
_MOST_GROWTH = 200  # times the first number of pieces
_NARROW = 1 / 16  # of the first width


class Samples(NamedTuple):
    values: np.ndarray  # (points, columns)
    sizes: np.ndarray  # (points, columns): of the terms that each value is the sum of, which sets its rounding


@dataclass(frozen=True, eq=False)
class Piecewise:
    """Outside its edges it keeps the value at the nearer one."""

    edges: np.ndarray  # (pieces + 1,), rising
    coefficients: np.ndarray  # (pieces, degree + 1, columns)

    def __call__(self, x: np.ndarray) -> np.ndarray:
        """(…, columns)"""
        piece = np.searchsorted(self.edges[1:-1], x)
        start = self.edges[piece]
        end = self.edges[piece + 1]
        basis = chebyshev.chebvander(np.clip((2 * x - start - end) / (end - start), -1, 1), len(self._orders) - 1)
        return np.einsum("...k,...kc", basis, self.coefficients[piece])

    def at(self, x: float) -> np.ndarray:
        """(columns,): the same for one x, many times as quickly. Tₖ(u) = cos(k arccos u)."""
        edges = self._edge_list
        piece = bisect_right(edges, x, 1, len(edges) - 1) - 1
        u = (2 * x - edges[piece] - edges[piece + 1]) / (edges[piece + 1] - edges[piece])
        angle = math.acos(u) if -1 < u < 1 else (0.0 if u > 0 else math.pi)
        return np.dot(np.cos(self._orders * angle), self.coefficients[piece])

    def derivative(self) -> "Piecewise":
        slopes = chebyshev.chebder(self.coefficients, axis=1) * (2 / np.diff(self.edges))[:, None, None]
        return Piecewise(self.edges, np.pad(slopes, ((0, 0), (0, 1), (0, 0))))

    def corners(self) -> np.ndarray:
        """Where it is not smooth: the middle of each narrow piece that has no narrower neighbour."""
        widths = np.diff(self.edges)
        beside = np.pad(widths, 1, constant_values=np.inf)
        # Neighbours are as wide or differ by a factor of 2, so 0.9 and 1.1 stand for < and ≤ despite rounding.
        is_narrowest = (widths < 0.9 * beside[:-2]) & (widths < 1.1 * beside[2:]) & (widths < _NARROW * widths.max())
        return np.asarray((self.edges[:-1] + widths / 2)[is_narrowest])

    @cached_property
    def _edge_list(self) -> list[float]:
        return list(self.edges.tolist())

    @cached_property
    def _orders(self) -> np.ndarray:
        return np.arange(self.coefficients.shape[1], dtype=float)


class Interpolation:
    """Through Chebyshev's extreme points. They include both ends, so neighbouring pieces meet."""

    def __init__(self, degree: int) -> None:
        points = chebyshev.chebpts2(degree + 1)
        self.shares = (points + 1) / 2
        self._matrix = np.linalg.inv(chebyshev.chebvander(points, degree))

    def coefficients(self, values: np.ndarray) -> np.ndarray:
        """From (…, degree + 1, columns) at the `shares` of a piece. Differences keep the digits of a small change."""
        coefficients = self._matrix @ (values - values[..., :1, :])
        coefficients[..., 0, :] += values[..., 0, :]
        return np.asarray(coefficients)


def fitted(function: Callable[[np.ndarray], Samples], edges: np.ndarray, tolerance: float) -> Piecewise:
    """The pieces between `edges` are halved until their last two coefficients are within `tolerance` of a usual size.

    A narrow piece may be off by more, since it is soon passed: it is the error's integral that counts.
    """
    interpolation = Interpolation(_DEGREE)
    starts = edges[:-1]
    ends = edges[1:]
    room = _MOST_GROWTH * len(starts)
    usual = None
    kept_starts = []
    kept = []
    for halvings in range(_MOST_HALVINGS + 1):
        points = starts[:, None] + (ends - starts)[:, None] * interpolation.shares
        values, sizes = (each.reshape(*points.shape, -1) for each in function(points.ravel()))
        usual = sizes.mean(axis=(0, 1)) if usual is None else usual
        coefficients = interpolation.coefficients(values)
        allowed = tolerance * 2**halvings * np.maximum(usual, sizes.max(axis=1))
        rough = (np.abs(coefficients[:, -2:]).max(axis=1) > allowed).any(axis=1)
        room -= rough.sum()
        if halvings == _MOST_HALVINGS or room < 0:
            rough[:] = False
        kept_starts.append(starts[~rough])
        kept.append(coefficients[~rough])
        if not rough.any():
            break
        middles = (starts + ends)[rough] / 2
        starts = np.concatenate([starts[rough], middles])
        ends = np.concatenate([middles, ends[rough]])
    order = np.argsort(np.concatenate(kept_starts))
    return Piecewise(np.append(np.concatenate(kept_starts)[order], edges[-1]), np.concatenate(kept)[order])
