"""The path of a driven point: a spline through its points that stops at each corner, so that it overshoots none.

The spline's variable u is the distance along the chords. The stretches between corners share the time by their
lengths, and each is one move under the drive's law. A closed path with no corner is run at a steady rate of u.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mech3d.laws import Polynomial
from mech3d.model.batch import Number, per_design
from mech3d.model.courses import Course, Moves, PathCourse
from mech3d.scene.curves import distances_along
from mech3d.scene.laws import constants
from mech3d.scene.moves import read_law_of_a_move
from mech3d.scene.resolve.drives.statement import TableStatement
from mech3d.scene.targets import read_points

_CORNER = np.radians(31)  # a turn of more than this at one point; twelve points still make a circle
_SAME_POINT = 1e-9  # of the path's size
_CLOSED = 1e-6  # of the path's size: ends that are nearer than this are one
_STEADY = Polynomial([0, 1])
# A drawing gives a straight line as its two ends. Beside the short chords of an arc, a spline would bow it.
_LONG_CHORD = 4  # times the chord beside it
_ADDED_WITHIN = 2.5  # points are added up to a chord's length divided by this from each end, so the two sets stay apart


class _Cubics(NamedTuple):
    """The spline through one stretch."""

    breaks: np.ndarray  # (pieces + 1,): values of u
    coefficients: np.ndarray  # (4, pieces, axes)


def path_courses(statement: TableStatement, planar: bool, time: Number) -> dict[str, Course]:
    """By axis."""
    from scipy.interpolate import PPoly

    points = _distinct_points(statement, planar)
    distances = distances_along(points)
    closed = bool((points[0] == points[-1]).all())
    corners = _corners(points, closed)
    smooth_loop = closed and not corners.any()
    stops = np.union1d(np.flatnonzero(corners), [0, len(points) - 1])
    stretches = [_cubics(distances[a : b + 1], points[a : b + 1], smooth_loop) for a, b in pairwise(stops)]
    breaks = np.concatenate([*(each.breaks[:-1] for each in stretches), distances[-1:]])
    cubics = np.concatenate([each.coefficients for each in stretches], axis=1)

    form = statement.table.law
    is_steady = smooth_loop and form is None
    law = _STEADY if is_steady else read_law_of_a_move(statement.values, form, (*statement.key, "law"))
    moves = Moves(per_design(time) * distances[stops] / distances[-1], distances[None, stops], law)
    return {"xyz"[axis]: PathCourse(PPoly(cubics[..., axis], breaks), breaks, moves) for axis in range(points.shape[1])}


def _distinct_points(statement: TableStatement, planar: bool) -> np.ndarray:
    """(points, 2 or 3). A closed path ends on its first point exactly."""
    table = statement.table
    assert table.path is not None
    key = (*statement.key, "path")
    rows = table.path if isinstance(table.path, str) else [constants(statement.values, row, key) for row in table.path]
    points = read_points(statement.values, rows, key, table, statement.units, planar).points
    size = np.ptp(points, axis=0).max()
    statement.require(size > 0, "path", "a path needs two different points or more")
    points = points[np.append(True, np.linalg.norm(np.diff(points, axis=0), axis=1) > _SAME_POINT * size)]
    if np.linalg.norm(points[-1] - points[0]) < _CLOSED * size:
        points[-1] = points[0]
    return points


def _corners(points: np.ndarray, closed: bool) -> np.ndarray:
    """(points,): at which of them the path turns sharply."""
    chords = np.diff(points, axis=0)
    chords /= np.linalg.norm(chords, axis=1, keepdims=True)
    sharp = (chords * np.roll(chords, 1, axis=0)).sum(axis=1) < np.cos(_CORNER)
    sharp[0] &= closed
    return np.append(sharp, sharp[0])


def _cubics(distances: np.ndarray, points: np.ndarray, periodic: bool) -> _Cubics:
    from scipy.interpolate import CubicSpline

    breaks = _with_long_chords_divided(distances)
    on_chords = np.column_stack([np.interp(breaks, distances, coordinate) for coordinate in points.T])
    return _Cubics(breaks, CubicSpline(breaks, on_chords, bc_type="periodic" if periodic else "not-a-knot").c)


def _with_long_chords_divided(distances: np.ndarray) -> np.ndarray:
    """A chord that is much longer than one beside it gets points at 1, 2, 4, … times that one's length from its end."""
    added = [distances]
    lengths = np.diff(distances)
    ends = distances[1:-1]  # where two chords meet
    before = lengths[:-1]
    after = lengths[1:]
    for own, beside, way in ((after, before, 1), (before, after, -1)):
        for index in np.flatnonzero(own > _LONG_CHORD * beside):
            doublings = np.arange(int(np.log2(own[index] / beside[index] / _ADDED_WITHIN)) + 1)
            added.append(ends[index] + way * beside[index] * 2.0**doublings)
    return np.unique(np.concatenate(added))
