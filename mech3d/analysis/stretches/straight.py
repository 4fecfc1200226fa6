"""How straight a point's path is: as a whole, and along its best stretch.

A stretch is straight if it lies within ± a tolerance of some line, and its length is its extent along that line. With
the path as z = x + iy and the line at the heading h, turn the path to w = z · e^(−ih). The stretch is then a window in
which Im w spreads by at most twice the tolerance, and its length is the spread of Re w. So only h must be searched for:

1. A polygon through a few samples stands for the path. Its longest chord that the arc follows gives a first heading.
2. On the finely sampled path, a fan of headings round that one is tried, and then narrower fans round the best.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mech3d.analysis.designs import as_figure, paths_by_design
from mech3d.analysis.quantities import principal_axes
from mech3d.analysis.stretches.samples import Samples, distance_covered, samples_by_design
from mech3d.analysis.stretches.windows import last_within
from mech3d.kinematics import Motion
from mech3d.model.batch import Number

_FLAT = 1e-9  # a path whose thickness is under this share of its length lies in a plane
_TINY = 1e-300  # stands for a length of 0 in a division

_SIDES = 180  # of the polygon, about, in a lap; also the most that one chord spans
_SIDES_ACROSS = 60  # at least, for each length of the path's extent that the point covers
_MANY_SIDES = 10 * _SIDES  # past this, chords start only every eighth of their own span: nearly the best will do
_CHORD_OVERLAP = 8
_CHORD_MARGIN = 2  # sides before and after the chord, which the true stretch may reach into

_FAN = np.linspace(-1, 1, 7)
_FANS = 3
_FAN_NARROWING = 4  # each fan reaches most of the way to the neighbours of the last one's best heading
_WIDEST_FAN = 0.5  # radians to either side


class _Chord(NamedTuple):
    """Ordered by length."""

    length: float
    heading: float  # radians
    first: int  # corner of the polygon
    last: int


def straightness(motion: Motion, point: str) -> Number:
    """The path's greatest distance from a line along its long direction, through the middle of its width."""
    distances = []
    for path in paths_by_design(motion.sampled(), point):
        across = (path @ principal_axes(path).T)[:, 1:]
        middle = (across.max(axis=0) + across.min(axis=0)) / 2
        distances.append(np.linalg.norm(across - middle, axis=1).max())
    return as_figure(motion, distances)


def straight_length(motion: Motion, point: str, tolerance: float) -> Number:
    """Of the path's longest stretch within ± `tolerance` of a line."""
    motion = motion.sampled()
    paths = np.array([_in_its_plane(path) for path in paths_by_design(motion, point)])
    return as_figure(motion, [_longest_straight(samples, tolerance) for samples in samples_by_design(motion, paths)])


def _in_its_plane(path: np.ndarray) -> np.ndarray:
    """From (frames, 3) to x + iy. A path that is not flat is seen along z."""
    on_own_axes = path @ principal_axes(path).T
    length, _, thickness = np.ptp(on_own_axes, axis=0)
    x, y, _ = (on_own_axes if thickness <= _FLAT * length else path).T
    return x + 1j * y


def _longest_straight(samples: Samples, tolerance: float) -> float:
    corners = _corners(samples)
    sides_in_lap = int(np.searchsorted(corners, samples.steps))
    chord = _longest_chord(samples.values[corners], sides_in_lap, tolerance)
    if samples.too_long_to_refine:
        first = corners[max(chord.first - _CHORD_MARGIN, 0)]
        last = corners[min(chord.last + _CHORD_MARGIN, len(corners) - 1)]
        samples = samples.around(first, last)
    heading = chord.heading
    # Both ends of the chord may lie anywhere across the band, which is 2 · tolerance wide; allow for twice that tilt.
    reach = min(4 * tolerance / max(chord.length, _TINY), _WIDEST_FAN)
    for _ in range(_FANS):
        headings = heading + reach * _FAN
        lengths = [_length_at_heading(samples.refined, each, tolerance) for each in headings]
        heading = headings[np.argmax(lengths)]
        reach /= _FAN_NARROWING
    return max(lengths)


def _corners(samples: Samples) -> np.ndarray:
    """The samples of a polygon that follows the path: evenly spread, and more of them where the point moves fast."""
    path = samples.values
    stride = max(1, samples.steps // _SIDES)
    if stride <= 2:  # the run has about one cycle's samples, so nothing in it is fast
        return np.arange(0, len(path), stride)
    extent = max(np.hypot(np.ptp(path.real), np.ptp(path.imag)), _TINY)
    sides_so_far = np.arange(len(path)) / stride + distance_covered(path) * _SIDES_ACROSS / extent
    return np.unique(np.searchsorted(sides_so_far, np.arange(sides_so_far[-1])))


def _longest_chord(polygon: np.ndarray, starts: int, tolerance: float) -> _Chord:
    """From one of the first `starts` corners, with those in between in a band of 2 · tolerance along it."""
    best = _Chord(length=0.0, heading=0.0, first=0, last=1)
    for sides in range(1, min(_SIDES, starts, len(polygon) - 1) + 1):
        stride = 1 + sides // _CHORD_OVERLAP if starts > _MANY_SIDES else 1
        arcs = sliding_window_view(polygon, sides + 1)[:starts:stride]  # (chords, sides + 1)
        chords = arcs[:, -1] - arcs[:, 0]
        headings = np.angle(chords)
        across = (arcs * np.exp(-1j * headings)[:, None]).imag
        follows = (np.ptp(across, axis=1) <= 2 * tolerance) | (sides == 1)
        lengths = np.abs(chords) * follows
        if not lengths.any():
            break
        longest = int(lengths.argmax())
        first = longest * stride
        best = max(best, _Chord(float(lengths[longest]), float(headings[longest]), first, first + sides))
    return best


def _length_at_heading(samples: Samples, heading: float, tolerance: float) -> float:
    turned = samples.values * np.exp(-1j * heading)
    along = turned.real
    lasts = last_within(turned.imag, 2 * tolerance, samples.steps)
    # A stretch that turns back on itself is longer than its chord, so the one with the most samples is tried too.
    longest_chord = np.argmax(np.abs(along[lasts] - along[: samples.steps]))
    most_samples = np.argmax(lasts - np.arange(samples.steps))
    return max(float(np.ptp(along[first : lasts[first] + 1])) for first in (longest_chord, most_samples))
