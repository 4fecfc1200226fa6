"""Stretches of a run in which something holds still or a path runs straight."""

from typing import Any

import numpy as np

from mech3d.analysis.extremes import Reading, per_design, rows, sampled
from mech3d.analysis.quantities import principal_axes
from mech3d.kinematics import Motion

_FINER = 20  # a spline through the exact frames puts the ends of a stretch within 0.05° of input


def dwell(motion: Motion, read: Reading, tolerance: float = 0.01) -> Any:
    """The longest span of input in which the quantity stays within `tolerance` of its stroke."""
    motion = sampled(motion)
    found = []
    for values, inputs in zip(rows(read(motion)), rows(motion.input), strict=True):
        fine, count = _refined(values, motion.periodic)
        covered = _covered(inputs, len(fine))
        ends = _reach(fine, tolerance * np.ptp(fine[: count + 1]), count)
        starts = np.arange(len(ends))
        # On average the true ends lie half a sample beyond the last ones inside.
        found.append(min((covered[ends] - covered[starts]).max() + covered[count] / count, covered[count]))
    return per_design(motion, np.array(found))


def wobble(motion: Motion, read: Reading, span: float) -> Any:
    """The quantity's least peak-to-peak travel in any `span` of input: how still it is during a stop."""
    from scipy.ndimage import maximum_filter1d, minimum_filter1d

    motion = sampled(motion)
    found = []
    for values, inputs in zip(rows(read(motion)), rows(motion.input), strict=True):
        fine, count = _refined(values, motion.periodic)
        width = int(np.clip(round(span / _covered(inputs, len(fine))[count] * count), 1, count)) + 1
        travel = maximum_filter1d(fine, width) - minimum_filter1d(fine, width)
        found.append(travel[width // 2 : len(fine) - (width - 1) // 2].min())
    return per_design(motion, np.array(found))


def straightness(motion: Motion, point: str) -> Any:
    """How far the whole path strays from the line that fits it best, to either side."""
    found = []
    for path in _paths(sampled(motion), point):
        across = (path @ principal_axes(path).T)[:, 1:]
        found.append(np.linalg.norm(across - (across.max(axis=0) + across.min(axis=0)) / 2, axis=1).max())
    return per_design(motion, np.array(found))


def straight_length(motion: Motion, point: str, tolerance: float) -> Any:
    """The path's longest stretch within ± `tolerance` of a line. A path that is not flat is seen along z."""
    motion = sampled(motion)
    found = []
    for path in _paths(motion, point):
        own = path @ principal_axes(path).T
        flat = (own if np.ptp(own[:, 2]) <= 1e-9 * np.ptp(own[:, 0]) else path)[:, :2] @ [1, 1j]
        fine, count = _refined(flat, motion.periodic)
        heading, length = _best_chord(fine[:: count // 180], 180, tolerance)
        spread = min(4 * tolerance / max(length, 1e-300), 0.5)
        for _ in range(3):
            headings = heading + spread * np.linspace(-1, 1, 7)
            lengths = [_length_along(fine * np.exp(-1j * each), tolerance, count) for each in headings]
            heading, length, spread = headings[np.argmax(lengths)], max(lengths), spread / 4
        found.append(length)
    return per_design(motion, np.array(found))


def _paths(motion: Motion, point: str) -> np.ndarray:
    path = rows(motion.position(point))
    return path.reshape(-1, *path.shape[-2:])


def _refined(values: np.ndarray, periodic: bool) -> tuple[np.ndarray, int]:
    """Finer samples, and their number of steps in one run. A periodic run goes on for a second, so stretches wrap."""
    from scipy.interpolate import CubicSpline

    steps = len(values) - 1
    count = steps * _FINER
    if periodic:
        values = np.concatenate((values, values[1:] + values[-1] - values[0]))
    return CubicSpline(np.arange(len(values)), values)(np.arange((len(values) - 1) * _FINER + 1) / _FINER), count


def _covered(inputs: np.ndarray, samples: int) -> np.ndarray:
    """How far the input has gone, either way, at each fine sample."""
    gone = np.concatenate(([0], np.cumsum(np.tile(np.abs(np.diff(inputs)), 2))))
    return np.interp(np.arange(samples) / _FINER, np.arange(len(gone)), gone)


def _reach(values: np.ndarray, band: float, count: int) -> np.ndarray:
    """For each of the first `count` samples, the last up to which the values stay in a band; at most a run later."""
    highs, lows = [values], [values]  # of windows of 1, 2, 4 … samples
    while 2 ** len(highs) <= count:
        half = 2 ** (len(highs) - 1)
        highs.append(np.maximum(highs[-1][:-half], highs[-1][half:]))
        lows.append(np.minimum(lows[-1][:-half], lows[-1][half:]))
    ends, high, low = np.arange(count), values[:count], values[:count]
    for level in reversed(range(len(highs))):
        at = np.minimum(ends + 1, len(highs[level]) - 1)
        wider = np.maximum(high, highs[level][at]), np.minimum(low, lows[level][at])
        grows = (at > ends) & (wider[0] - wider[1] <= band)
        ends, high, low = ends + grows * 2**level, np.where(grows, wider[0], high), np.where(grows, wider[1], low)
    return np.minimum(ends, np.arange(count) + count)


def _length_along(path: np.ndarray, tolerance: float, count: int) -> float:
    """The longest extent along the real axis of a stretch whose imaginary part stays within ± tolerance."""
    ends = _reach(path.imag, 2 * tolerance, count)
    # The stretch with the longest chord, or the longest in time, which may turn back on itself.
    starts = np.argmax(np.abs(path.real[ends] - path.real[:count])), np.argmax(ends - np.arange(count))
    return max(float(np.ptp(path.real[start : ends[start] + 1])) for start in starts)


def _best_chord(path: np.ndarray, count: int, tolerance: float) -> tuple[float, float]:
    """The heading and length of the longest chord that its arc follows within the tolerance."""
    best = (0.0, 0.0)
    for width in range(1, min(count, len(path) - 1) + 1):
        arcs = np.lib.stride_tricks.sliding_window_view(path, width + 1)[:count]
        chords = arcs[:, -1] - arcs[:, 0]
        across = (arcs * np.exp(-1j * np.angle(chords))[:, None]).imag
        lengths = np.abs(chords) * ((np.ptp(across, axis=1) <= 2 * tolerance) | (width == 1))
        if not lengths.any():
            break
        best = max(best, (float(lengths.max()), float(np.angle(chords[lengths.argmax()]))))
    return best[1], best[0]
