"""Stretches of a run in which something holds still or a path runs straight."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mech3d.analysis.extremes import Reading, per_design, rows
from mech3d.analysis.quantities import principal_axes
from mech3d.kinematics import Motion

_FINER = 20  # a spline through the exact frames puts the ends of a stretch within 0.05° of input
_MOST_FINE = 100_000  # samples; a longer run is refined only round the stretch that its own frames show to be best
_CHORDS = 180  # the most steps in a chord, where the direction of a straight stretch is first sought
_FEWEST_CHORDS = 60  # steps across the path's extent, there


@dataclass(frozen=True, eq=False)
class _Run:
    """One design's samples of a quantity. A periodic run goes on for a second lap, so that stretches can wrap."""

    time: np.ndarray
    covered: np.ndarray  # how far the input has gone, either way
    values: np.ndarray  # real, or complex for a path
    steps: int  # in the first lap: stretches start there, and are at most this long

    @staticmethod
    def of(time: np.ndarray, inputs: np.ndarray, values: np.ndarray, periodic: bool) -> "_Run":
        covered = np.concatenate(([0], np.cumsum(np.abs(np.diff(inputs)))))
        columns = [time, covered, values]
        if periodic:
            columns = [np.concatenate((each, each[1:] + each[-1] - each[0])) for each in columns]
        return _Run(columns[0], columns[1], columns[2], len(time) - 1)

    @property
    def long(self) -> bool:
        return self.steps * _FINER > _MOST_FINE

    def around(self, first: int, last: int) -> "_Run":
        """These samples, with a few more on each side."""
        kept = slice(max(first - 3, 0), last + 4)
        return _Run(self.time[kept], self.covered[kept], self.values[kept], min(len(self.time[kept]) - 1, self.steps))

    def refined(self) -> "_Run":
        from scipy.interpolate import CubicSpline

        finer = int(np.clip(_MOST_FINE // self.steps, 1, _FINER))
        samples = np.arange(len(self.time))
        fine = np.arange((len(self.time) - 1) * finer + 1) / finer
        time = np.interp(fine, samples, self.time)
        values = CubicSpline(self.time, self.values)(time)
        return _Run(time, np.interp(fine, samples, self.covered), values, self.steps * finer)


def _runs(motion: Motion, values: np.ndarray) -> list[_Run]:
    return [_Run.of(*each, motion.periodic) for each in zip(rows(motion.time), rows(motion.input), values, strict=True)]


def dwell(motion: Motion, read: Reading, tolerance: float = 0.01, by_time: bool = False) -> Any:
    """The longest span of input, or of time, in which the quantity stays within `tolerance` of its stroke."""

    def longest(run: _Run, band: float) -> tuple[float, int, int]:
        ends = _reach(run.values, band, run.steps)
        along = run.time if by_time else run.covered
        # On average the true ends lie half a sample beyond the last ones inside.
        steps = np.diff(along)
        spans = along[ends] - along[: run.steps] + (steps[: run.steps] + steps[np.minimum(ends, len(steps) - 1)]) / 2
        start = int(spans.argmax())
        return min(spans[start], along[run.steps] - along[0]), start, int(ends[start])

    motion = motion.sampled()
    found = []
    for run in _runs(motion, rows(read(motion))):
        fine = run.refined()
        band = tolerance * np.ptp(fine.values[: fine.steps + 1])
        span, first, last = longest(run if run.long else fine, band)
        found.append(longest(run.around(first, last).refined(), band)[0] if run.long else span)
    return per_design(motion, np.array(found))


def wobble(motion: Motion, read: Reading, span: float) -> Any:
    """The quantity's least peak-to-peak travel in any `span` of input: how still it is during a stop."""
    motion = motion.sampled()
    found = []
    for run in _runs(motion, rows(read(motion))):
        travel, first, last = _stillest(run if run.long else run.refined(), span)
        found.append(_stillest(run.around(first, last).refined(), span)[0] if run.long else travel)
    return per_design(motion, np.array(found))


def _stillest(run: _Run, span: float) -> tuple[float, int, int]:
    """The least travel in any window of this span of input, and that window's first and last sample."""
    span = min(span, run.covered[run.steps] - run.covered[0])
    starts = np.flatnonzero(run.covered[: run.steps] + span <= run.covered[-1] + 1e-9 * span)
    nearest = np.rint(np.interp(run.covered[starts] + span, run.covered, np.arange(len(run.covered)))).astype(int)
    ends = np.maximum(nearest, starts + 1)
    # Each window is two overlapping ones whose length is a power of two.
    levels = np.log2(ends - starts + 1).astype(int)
    travel = np.empty(len(starts))
    high = low = run.values
    for level in range(levels.max() + 1):
        first, second = starts[levels == level], ends[levels == level] - 2**level + 1
        travel[levels == level] = np.maximum(high[first], high[second]) - np.minimum(low[first], low[second])
        high, low = _doubled(high, low, 2**level)
    best = int(travel.argmin())
    return float(travel[best]), int(starts[best]), int(ends[best])


def straightness(motion: Motion, point: str) -> Any:
    """How far the whole path strays from the line that fits it best, to either side."""
    found = []
    for path in _paths(motion.sampled(), point):
        across = (path @ principal_axes(path).T)[:, 1:]
        found.append(np.linalg.norm(across - (across.max(axis=0) + across.min(axis=0)) / 2, axis=1).max())
    return per_design(motion, np.array(found))


def straight_length(motion: Motion, point: str, tolerance: float) -> Any:
    """The path's longest stretch within ± `tolerance` of a line. A path that is not flat is seen along z."""
    motion = motion.sampled()
    flat = []
    for path in _paths(motion, point):
        own = path @ principal_axes(path).T
        flat.append((own if np.ptp(own[:, 2]) <= 1e-9 * np.ptp(own[:, 0]) else path)[:, :2] @ [1, 1j])
    return per_design(motion, np.array([_straight_length(run, tolerance) for run in _runs(motion, np.array(flat))]))


def _straight_length(run: _Run, tolerance: float) -> float:
    """Take the direction from the best chord between a few samples, then narrow it down on the refined path."""
    corners = _corners(run)
    heading, length, first, last = _best_chord(run.values[corners], int(np.searchsorted(corners, run.steps)), tolerance)
    if run.long:
        run = run.around(corners[max(first - 2, 0)], corners[min(last + 2, len(corners) - 1)])
    fine = run.refined()
    spread = min(4 * tolerance / max(length, 1e-300), 0.5)
    for _ in range(3):
        headings = heading + spread * np.linspace(-1, 1, 7)
        lengths = [_length_along(fine.values * np.exp(-1j * each), tolerance, fine.steps) for each in headings]
        heading, length, spread = headings[np.argmax(lengths)], max(lengths), spread / 4
    return length


def _corners(run: _Run) -> np.ndarray:
    """The samples of a polygon that follows the path: evenly spread, and more of them where the point moves fast."""
    arc = np.concatenate(([0], np.cumsum(np.abs(np.diff(run.values)))))
    extent = np.hypot(np.ptp(run.values.real), np.ptp(run.values.imag))
    stride = max(1, run.steps // _CHORDS)
    if stride <= 2:
        return np.arange(0, len(arc), stride)
    marks = np.maximum.accumulate(np.arange(len(arc)) / stride + arc * _FEWEST_CHORDS / max(extent, 1e-300))
    return np.unique(np.searchsorted(marks, np.arange(marks[-1])))


def _paths(motion: Motion, point: str) -> np.ndarray:
    path = rows(motion.position(point))
    return path.reshape(-1, *path.shape[-2:])


def _doubled(high: np.ndarray, low: np.ndarray, width: int) -> tuple[np.ndarray, np.ndarray]:
    """From the greatest and least values in each window of `width` samples, those in windows twice as wide."""
    return np.maximum(high[:-width], high[width:]), np.minimum(low[:-width], low[width:])


def _reach(values: np.ndarray, band: float, count: int) -> np.ndarray:
    """For each of the first `count` samples, the last up to which the values stay in a band; at most a run later."""
    windows = [(values, values)]  # the greatest and least of 1, 2, 4 … samples
    while 2 ** len(windows) <= count and (windows[-1][0] - windows[-1][1] <= band).any():
        windows.append(_doubled(*windows[-1], 2 ** (len(windows) - 1)))
    ends, high, low = np.arange(count), values[:count], values[:count]
    for level, (highs, lows) in reversed(list(enumerate(windows))):
        at = np.minimum(ends + 1, len(highs) - 1)
        wider = np.maximum(high, highs[at]), np.minimum(low, lows[at])
        grows = (at > ends) & (wider[0] - wider[1] <= band)
        ends, high, low = ends + grows * 2**level, np.where(grows, wider[0], high), np.where(grows, wider[1], low)
    return np.minimum(ends, np.arange(count) + count)


def _length_along(path: np.ndarray, tolerance: float, count: int) -> float:
    """The longest extent along the real axis of a stretch whose imaginary part stays within ± tolerance."""
    ends = _reach(path.imag, 2 * tolerance, count)
    # The stretch with the longest chord, or the longest in time, which may turn back on itself.
    starts = np.argmax(np.abs(path.real[ends] - path.real[:count])), np.argmax(ends - np.arange(count))
    return max(float(np.ptp(path.real[start : ends[start] + 1])) for start in starts)


def _best_chord(path: np.ndarray, count: int, tolerance: float) -> tuple[float, float, int, int]:
    """The heading, length and ends of the longest chord that its arc follows within the tolerance."""
    best = (0.0, 0.0, 0, 1)
    for width in range(1, min(_CHORDS, count, len(path) - 1) + 1):
        stride = 1 + width // 8 * (count > 10 * _CHORDS)  # on a long path, nearly the best will do
        arcs = np.lib.stride_tricks.sliding_window_view(path, width + 1)[:count:stride]
        chords = arcs[:, -1] - arcs[:, 0]
        across = (arcs * np.exp(-1j * np.angle(chords))[:, None]).imag
        lengths = np.abs(chords) * ((np.ptp(across, axis=1) <= 2 * tolerance) | (width == 1))
        if not lengths.any():
            break
        at = int(lengths.argmax())
        best = max(best, (float(lengths[at]), float(np.angle(chords[at])), at * stride, at * stride + width))
    return best[1], best[0], best[2], best[3]
