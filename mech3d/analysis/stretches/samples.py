"""One design's samples of a quantity or a path, made fine enough to place the ends of a stretch."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mech3d.analysis.designs import by_design
from mech3d.kinematics import Motion

_FINER = 20  # a spline through exact frames 1° apart puts the ends of a stretch within 0.05° of input
_MOST_REFINED = 100_000  # samples; a longer run is refined only round the stretch that its own frames show to be best
_MARGIN = 3  # samples on each side of that stretch, since its true ends lie beyond its last samples


@dataclass(frozen=True, eq=False)
class Samples:
    """A periodic run goes on for a second lap, so that a stretch can cross its start."""

    time: np.ndarray
    covered: np.ndarray  # how far the input has gone, either way
    values: np.ndarray  # real, or x + iy for a path
    steps: int  # in the first lap: stretches start there, and are at most this long

    @property
    def too_long_to_refine(self) -> bool:
        return self.steps * _FINER > _MOST_REFINED

    def around(self, first: int, last: int) -> "Samples":
        kept = slice(max(first - _MARGIN, 0), last + _MARGIN + 1)
        time = self.time[kept]
        return Samples(time, self.covered[kept], self.values[kept], min(len(time) - 1, self.steps))

    @cached_property
    def refined(self) -> "Samples":
        """With each step divided, and values from a cubic spline in time."""
        from scipy.interpolate import CubicSpline

        parts = int(np.clip(_MOST_REFINED // self.steps, 1, _FINER))
        indices = np.arange(len(self.time))
        between = np.arange(indices[-1] * parts + 1) / parts
        time = np.interp(between, indices, self.time)
        covered = np.interp(between, indices, self.covered)
        return Samples(time, covered, CubicSpline(self.time, self.values)(time), self.steps * parts)


def samples_by_design(motion: Motion, values: np.ndarray) -> list[Samples]:
    """`values` is (designs, frames)."""
    found = []
    for time, inputs, own_values in zip(by_design(motion.time), by_design(motion.input), values, strict=True):
        covered = distance_covered(inputs)
        steps = len(time) - 1
        if motion.periodic:
            found.append(Samples(_two_laps(time), _two_laps(covered), _two_laps(own_values), steps))
        else:
            found.append(Samples(time, covered, own_values, steps))
    return found


def distance_covered(places: np.ndarray) -> np.ndarray:
    """Up to each of these real or complex places, from the first."""
    return np.concatenate(([0], np.cumsum(np.abs(np.diff(places)))))


def _two_laps(lap: np.ndarray) -> np.ndarray:
    """The second goes on from where the first ends, as time does, or the angle of a link that turns fully."""
    return np.concatenate((lap, lap[1:] + lap[-1] - lap[0]))
