"""A target as a curve: its place and its direction at each share u of its length, and the distance to it."""

from typing import NamedTuple

import numpy as np

from mech3d.synthesis.linkages.chains import squared
from mech3d.synthesis.targets import FEW_POINTS

_STATIONS = 1024  # steps of the table, evenly along the curve
_POINTS_A_CHORD = 16  # of a curve through few points
_TINY = 1e-300  # stands for a length of 0 in a division
_SMOOTHING = 0.012  # of the length: the direction turns over about this much at a corner
_LEEWAY = 1.5  # times the smooth curve's sag from a chord


class Stations(NamedTuple):
    """Each is complex."""

    place: np.ndarray
    slope: np.ndarray  # of the place, by u
    direction: np.ndarray  # of length 1
    turning: np.ndarray  # the slope of that


class Outline:
    def __init__(self, points: np.ndarray, closed: bool) -> None:
        self.closed = closed
        self.corners = np.append(points, points[0]) if closed else points
        fine, sags = _through(self.corners, closed)
        along = _lengths_along(fine)
        steps_a_chord = (len(fine) - 1) // (len(self.corners) - 1)
        self.shares = (along / along[-1])[::steps_a_chord][: len(points)]  # of the points
        self.leeway = _LEEWAY * sags  # for each chord
        places = np.interp(np.linspace(0, along[-1], _STATIONS + 1), along, fine)
        slopes = np.gradient(places) * _STATIONS
        directions = np.exp(1j * np.angle(_smoothed(slopes, closed)))
        table = Stations(places, slopes, directions, np.gradient(directions) * _STATIONS)
        self._table = np.array(table, np.complex64)

    def at(self, shares: np.ndarray) -> Stations:
        scaled = shares * _STATIONS
        nearest = np.clip(np.rint(scaled).astype(np.intp), 0, _STATIONS)
        place, slope, direction, turning = self._table.take(nearest, axis=1)
        beyond = ((scaled - nearest) / _STATIONS).astype(np.float32)
        return Stations(place + slope * beyond, slope, direction + turning * beyond, turning)

    def offsets(self, places: np.ndarray, with_leeway: bool = True) -> np.ndarray:
        """From the nearest point of the chords to each place; minus the leeway that a smooth curve needs."""
        chords = np.diff(self.corners)
        from_starts = places[..., None] - self.corners[:-1]
        along = np.clip((from_starts * chords.conj()).real / (squared(chords) + _TINY), 0, 1)
        offsets = from_starts - along * chords
        if with_leeway:
            offsets *= np.maximum(1 - self.leeway / (np.abs(offsets) + _TINY), 0)
        return np.take_along_axis(offsets, squared(offsets).argmin(axis=-1, keepdims=True), axis=-1)[..., 0]


def _lengths_along(points: np.ndarray) -> np.ndarray:
    """They rise even where a point is repeated."""
    chords = np.abs(np.diff(points))
    return np.append(0, np.cumsum(chords + 1e-9 * chords.sum()))


def _through(corners: np.ndarray, closed: bool) -> tuple[np.ndarray, np.ndarray]:
    """Points of the curve, as many for each chord; and how far the curve is from the middle of each chord.

    Through few points it is Catmull and Rom's, with its tangents in proportion to each chord.
    """
    chords = np.diff(corners)
    ways = np.exp(1j * np.angle(chords))
    padded = np.concatenate([ways[-1:], ways, ways[:1]] if closed else [ways[:1], ways, ways[-1:]])
    tangents = np.exp(1j * np.angle(padded[:-1] + padded[1:]))
    leaving, arriving = (np.abs(chords) * each - chords for each in (tangents[:-1], tangents[1:]))
    if len(chords) >= FEW_POINTS:  # a chord that turns at one end alone is taken to be straight, up to a corner
        return corners, np.minimum(np.abs(leaving), np.abs(arriving)) / 4
    k = np.arange(_POINTS_A_CHORD)[:, None] / _POINTS_A_CHORD
    fine = corners[:-1] + k * chords + k * (1 - k) * ((1 - k) * leaving - k * arriving)
    return np.append(fine.T, corners[-1]), (np.abs(leaving) + np.abs(arriving)) / 8


def _smoothed(values: np.ndarray, closed: bool) -> np.ndarray:
    """By a Gaussian, and to no particular scale."""
    reach = int(3 * _SMOOTHING * _STATIONS)
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / (_SMOOTHING * _STATIONS)) ** 2)
    return np.convolve(np.pad(values, reach, "wrap" if closed else "edge"), weights, "valid")
