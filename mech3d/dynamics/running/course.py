"""A history of q as the course of an ordinary drive."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mech3d.dynamics.running.piecewise import Piecewise
from mech3d.laws import LawValues
from mech3d.model.batch import ALL, Designs
from mech3d.model.courses import Course

_KNOTS_A_STEP = 3  # of the integration
_FEWEST_KNOTS = 257  # in the run, however few steps it took


@dataclass(frozen=True, eq=False)
class FreeCourse(Course):
    """In degrees or units, over seconds."""

    histories: tuple[Piecewise, ...]  # for each design, q and its speed in the solver's units
    to_scene: float  # from the solver's units to degrees or the scene's

    @cached_property
    def knots(self) -> np.ndarray:
        """Each reversal ends a step, and so is a knot."""
        own = [self._knots_of(each.edges) for each in self.histories]
        most = max(map(len, own))
        # The knots that are added to make up the number lie in its last interval.
        return np.array([np.append(each[:-2], np.linspace(each[-2], each[-1], most - len(each) + 2)) for each in own])

    def at(self, x: np.ndarray, designs: Designs = ALL) -> LawValues:
        indices = np.arange(len(self.histories))[designs] if len(self.histories) > 1 else np.zeros(len(x), int)
        times = np.broadcast_to(x, (len(indices), x.shape[1]))
        values = np.array([self._tables[index](row) for index, row in zip(indices, times, strict=True)])
        return LawValues(*np.moveaxis(values * self.to_scene, -1, 0))

    @cached_property
    def _tables(self) -> list[Piecewise]:
        """With the acceleration as a third column."""
        return [
            Piecewise(each.edges, np.concatenate([each.coefficients, each.derivative().coefficients[..., 1:]], axis=-1))
            for each in self.histories
        ]

    @staticmethod
    def _knots_of(edges: np.ndarray) -> np.ndarray:
        steps = len(edges) - 1
        parts = max(_KNOTS_A_STEP, math.ceil(_FEWEST_KNOTS / steps))
        return np.interp(np.arange(parts * steps + 1) / parts, np.arange(steps + 1), edges)
