"""The least and greatest value of a quantity over the whole run, between the frames too."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from mech3d.kinematics import Motion

Reading = Callable[[Motion], np.ndarray]

NOISE = 1e-9  # of a quantity's natural size; joints are closed to this
_PEAKS = 3  # the samples may rank nearly equal peaks wrongly, so this many are refined
_ZOOM = np.linspace(-1, 1, 17)


@dataclass(frozen=True)
class Extremes:
    """Floats for one design, and arrays for a batch (NaN where a design fails)."""

    low: Any
    high: Any
    low_time: Any
    high_time: Any
    low_input: Any
    high_input: Any

    @property
    def stroke(self) -> Any:
        return self.high - self.low

    def time_ratio(self, duration: Any) -> Any:
        """The slow stroke's time over the quick one's, for a run of one cycle."""
        out = np.abs(self.high_time - self.low_time)
        return np.maximum(out, duration - out) / np.maximum(np.minimum(out, duration - out), 1e-12 * duration)


def per_design(motion: Motion, values: np.ndarray) -> Any:
    """A figure of shape (designs,) as callers want it."""
    return np.where(motion.assembled, values, np.nan) if np.ndim(motion.assembled) else float(values[0])


def denoised(value: Any, scale: Any) -> Any:
    """0 in place of what is only rounding in a quantity of this natural size."""
    cleaned = np.where(np.abs(value) < NOISE * scale, 0.0, value)
    return cleaned if cleaned.ndim else float(cleaned)


def rows(values: np.ndarray) -> np.ndarray:
    """(designs, frames), with 0 for designs that fail."""
    return np.nan_to_num(np.atleast_2d(np.asarray(values)))


def extremes(motion: Motion, read: Reading) -> Extremes:
    """`read` gives the quantity in each frame of any Motion of this run."""
    motion = motion.sampled()
    times, signs = rows(motion.time), np.array([-1.0, 1.0])[:, None]
    heights = rows(read(motion))[:, None] * signs
    padded = np.pad(heights, ((0, 0), (0, 0), (1, 1)), constant_values=-np.inf)
    peaks = np.where((heights >= padded[..., :-2]) & (heights >= padded[..., 2:]), heights, -np.inf)
    chosen = np.argsort(-peaks, kind="stable")[..., :_PEAKS]
    steps = np.pad(np.diff(times), ((0, 0), (1, 1)))
    reach = np.maximum(steps[:, :-1], steps[:, 1:])  # to the farther neighbour
    centres = np.take_along_axis(times[:, None], chosen, -1)
    width, end = np.take_along_axis(reach[:, None], chosen, -1)[..., None], times[:, -1, None, None, None]
    for _ in range(4):
        places = np.clip(centres[..., None] + width * _ZOOM, 0, end)
        heights = rows(read(motion.at(places.reshape(len(times), -1)))).reshape(places.shape) * signs[..., None]
        centres = np.take_along_axis(places, heights.argmax(axis=-1)[..., None], -1)[..., 0]
        width = width * (_ZOOM[1] - _ZOOM[0])
    heights = heights.max(axis=-1)
    # Of equal peaks, as at both ends of a whole turn, take the first.
    equal = heights >= heights.max(axis=-1, keepdims=True) - 1e-12 * np.abs(heights).max(axis=-1, keepdims=True)
    when = np.where(equal, centres, np.inf).min(axis=-1)
    columns = (*(heights.max(axis=-1) * signs[:, 0]).T, *when.T, *rows(motion.at(when).input).T)
    return Extremes(*(per_design(motion, each) for each in columns))
