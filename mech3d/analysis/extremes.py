"""The least and greatest value of a quantity over the whole run, between the frames too.

The least of q is the greatest of −q, so both are sought at once, as the peaks of two *heights*.

1. The run is sampled so finely that no peak is missed (`Motion.sampled`), and the highest few peaks are kept.
2. Each is narrowed down: the mechanism is solved on a grid between the peak's neighbours, and then on a finer grid
   round the best point of that one. This needs no derivative, so it finds a corner or an end of the run as well.
3. The highest wins, or the earliest of equals.

Arrays are (designs, 2, …), with the least first on the second axis.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mech3d.analysis.designs import as_figure, by_design
from mech3d.analysis.quantities import Reading
from mech3d.kinematics import Motion
from mech3d.model.batch import Number

_SIGNS = np.array([-1.0, 1.0])  # from a quantity to its two heights
_PEAKS = 3  # the samples may rank nearly equal peaks wrongly, so this many are narrowed down
_NARROWING = 8  # each grid is this many times finer than the last
_GRID = np.linspace(-1, 1, 2 * _NARROWING + 1)
_ROUNDS = 4  # place a peak to 1/4096 of a step, and so a smooth one's value to about 1e-12 of the stroke
_EQUAL = 1e-12  # peaks, or times, that differ by this share are the same but for rounding


@dataclass(frozen=True)
class Extremes:
    """Each with the time and the input at which it is first reached. NaN where a design of a batch fails."""

    low: Number
    high: Number
    low_time: Number
    high_time: Number
    low_input: Number
    high_input: Number

    @property
    def stroke(self) -> Number:
        return self.high - self.low

    @property
    def peak(self) -> Number:
        """The greatest in size."""
        return np.maximum(-self.low, self.high)

    def time_ratio(self, duration: Number) -> Number:
        """The slow stroke's time over the quick one's, for a run of one cycle."""
        one_way = np.abs(self.high_time - self.low_time)
        other_way = duration - one_way
        quick = np.maximum(np.minimum(one_way, other_way), _EQUAL * duration)
        return np.maximum(one_way, other_way) / quick


class _Peaks(NamedTuple):
    """Each is (designs, 2, peaks)."""

    height: np.ndarray
    time: np.ndarray
    reach: np.ndarray  # the true peak is within this of `time`


def extremes(motion: Motion, read: Reading) -> Extremes:
    """`read` gives the quantity in each frame of any Motion of this run."""
    motion = motion.sampled()
    times = by_design(motion.time)
    peaks = _sampled_peaks(times, by_design(read(motion)))
    for _ in range(_ROUNDS):
        peaks = _narrowed(peaks, motion, read, end_times=times[:, -1])
    when = _time_of_highest(peaks)
    low, high = (peaks.height.max(axis=-1) * _SIGNS).T
    low_time, high_time = when.T
    low_input, high_input = by_design(motion.at(when).input).T
    return Extremes(
        low=as_figure(motion, low),
        high=as_figure(motion, high),
        low_time=as_figure(motion, low_time),
        high_time=as_figure(motion, high_time),
        low_input=as_figure(motion, low_input),
        high_input=as_figure(motion, high_input),
    )


def _sampled_peaks(times: np.ndarray, values: np.ndarray) -> _Peaks:
    """The highest samples that no neighbour is above. `times` and `values` are (designs, frames)."""
    heights = values[:, None] * _SIGNS[:, None]
    padded = np.pad(heights, ((0, 0), (0, 0), (1, 1)), constant_values=-np.inf)  # so that an end can be a peak
    is_peak = (heights >= padded[..., :-2]) & (heights >= padded[..., 2:])
    chosen = np.argsort(np.where(is_peak, -heights, np.inf), kind="stable")[..., :_PEAKS]
    steps = np.pad(np.diff(times), ((0, 0), (1, 1)))
    to_farther_neighbour = np.maximum(steps[:, :-1], steps[:, 1:])
    return _Peaks(
        height=np.take_along_axis(heights, chosen, -1),
        time=np.take_along_axis(times[:, None], chosen, -1),
        reach=np.take_along_axis(to_farther_neighbour[:, None], chosen, -1),
    )


def _narrowed(peaks: _Peaks, motion: Motion, read: Reading, end_times: np.ndarray) -> _Peaks:
    """The best point of a grid across each peak's reach. `end_times` is (designs,)."""
    grid = peaks.time[..., None] + peaks.reach[..., None] * _GRID  # (designs, 2, peaks, grid)
    grid = np.clip(grid, 0, end_times[:, None, None, None])
    values = by_design(read(motion.at(grid.reshape(len(grid), -1))))
    heights = values.reshape(grid.shape) * _SIGNS[:, None, None]
    best = heights.argmax(axis=-1, keepdims=True)
    return _Peaks(heights.max(axis=-1), np.take_along_axis(grid, best, -1)[..., 0], peaks.reach / _NARROWING)


def _time_of_highest(peaks: _Peaks) -> np.ndarray:
    """(designs, 2). Of equal peaks, as at both ends of a whole turn, it is the first."""
    highest = peaks.height.max(axis=-1, keepdims=True)
    rounding = _EQUAL * np.abs(peaks.height).max(axis=-1, keepdims=True)
    return np.where(peaks.height >= highest - rounding, peaks.time, np.inf).min(axis=-1)
