"""Six-bars for y = f(x), on a ground of 1. Their variables are a pose: that at the middle of the crank's range.

So every design assembles there, and its branches need no variables. As for the four-bar, the crank's and the rocker's
own angles stand for x and y.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mech3d.model.batch import Number
from mech3d.synthesis.methods.function.six_bars.chain import Carrier, Front, Limits, SixBar, side_of
from mech3d.synthesis.methods.function.six_bars.family import Family
from mech3d.synthesis.optimiser import Box, Evaluation

_MOST_MISS = 0.05  # of the rocker's range, at the middle
_STEPS_FOR_RANGE = 360
_FARTHEST = 4.0  # in grounds: however long links may be, a wider box would only thin the sample


class Angles(NamedTuple):
    """(steps + 1,), in radians."""

    crank: np.ndarray
    rocker: np.ndarray


class Variables(NamedTuple):
    crank: Number
    rocker: Number
    miss: Number  # of the rocker's angle, as a share of its range
    q: np.ndarray  # (2,): x and y
    d: np.ndarray
    e: np.ndarray


class ForFunction(Family[Variables]):
    def __init__(self, carrier: Carrier, wanted_in: Callable[[int], Angles], limits: Limits) -> None:
        """`wanted_in` gives the function in so many even steps."""
        self._carrier = carrier
        self._wanted_in = wanted_in
        self._limits = limits
        self._start, _, self._stop = wanted_in(2).crank
        _, self._middle, _ = wanted_in(2).rocker
        self._range = np.ptp(wanted_in(_STEPS_FOR_RANGE).rocker)
        reach = min(limits.longest, _FARTHEST)
        corner = np.full(2, reach)
        self.box = Box(
            Variables(-reach, -reach, -_MOST_MISS, -corner, -corner, -corner),
            Variables(reach, reach, _MOST_MISS, corner, corner, corner),
        )

    def six_bars(self, designs: Variables) -> SixBar:
        crank = np.asarray(designs.crank)[:, None]
        rocker = np.asarray(designs.rocker)[:, None]
        ones = np.ones_like(crank)
        q, d, e = (place[:, :1] + 1j * place[:, 1:] for place in (designs.q, designs.d, designs.e))
        a = crank * np.exp(0.5j * (self._start + self._stop))
        b = 1 + rocker * np.exp(1j * (self._middle + self._range * np.asarray(designs.miss)[:, None]))
        origin = q if self._carrier == "lever" else a
        pin = (e - origin) * np.abs(d - origin) / (d - origin)
        front = Front(self._carrier, crank, q, np.abs(d - a), np.abs(d - q), side_of(d, a, q), pin)
        span = self._stop - self._start
        return SixBar(front, ones, np.abs(b - e), rocker, side_of(b, e, ones), self._start * ones, span * ones)

    def evaluate(self, designs: Variables, steps: int) -> Evaluation:
        shares = np.linspace(0, 1, steps + 1)
        six_bars = self.six_bars(designs)
        poses = six_bars.at(shares)
        misses = np.angle((poses.b - 1) / six_bars.rocker * np.exp(-1j * self._wanted_in(steps).rocker))
        return Evaluation(misses / self._range, six_bars.margins(poses, self._limits))
