"""Telling the crank's timing from the other angles that a table may hold."""

import numpy as np

from mech3d.scene.tables.columns import names_role
from mech3d.scene.tables.table import Column, Table

_TIMING_WORDS = {"timing", "crank"}
_RATE_WORDS = {"omega", "alpha", "speed", "velocity", "acceleration", "rpm", "torque", "length", "radius"}
_OTHER_ANGLES = {"coupler", "rocker", "output", "pressure", "transmission", "tangent", "polar", "heading"}
_VECTOR_DIRECTIONS = (["θ", "v"], ["θ", "a"], ["θ", "p"])  # Tracker's, of velocity, acceleration and momentum

_FOUR_DIGITS = 0.1  # degrees: the most by which x, y and θ disagree once each is rounded to four digits
_COARSEST = 2.0  # degrees: however coarse the rounding, a column further off than this is something else
_NEAR_ORIGIN = 0.05  # within this share of the largest radius, a point's polar angle is mostly rounding


def angle_columns(table: Table) -> list[Column]:
    """Those that are headed as some angle."""
    return [
        column
        for column in table.numeric
        if names_role(column, "angle")
        and _RATE_WORDS.isdisjoint(column.heading.words)
        and "/" not in column.heading.unit
    ]


def says_timing(column: Column) -> bool:
    return not _TIMING_WORDS.isdisjoint(column.heading.words)


def says_other_angle(column: Column) -> bool:
    words = column.heading.words
    return not says_timing(column) and (words in _VECTOR_DIRECTIONS or not _OTHER_ANGLES.isdisjoint(words))


def could_be_timing(degrees: np.ndarray) -> bool:
    """Whether a crank could pass these angles in order, within one turn."""
    steps = np.diff(degrees)
    return bool(((steps > 0).all() or (steps < 0).all()) and np.ptp(degrees) <= 360 + 1e-9)


def is_polar_angle(angles: np.ndarray, points: np.ndarray) -> bool:
    """Whether `angles` (n,), in degrees or in radians, are atan2(y, x) of `points` (n, 2), as a video tracker's θ is.

    Even steps of degrees were chosen and not measured. They stay timing, as for a point that circles the origin.
    """
    radii = np.linalg.norm(points, axis=1)
    away = radii > _NEAR_ORIGIN * radii.max()
    if away.sum() < 2:
        return False
    polar = np.degrees(np.arctan2(points[away, 1], points[away, 0]))
    from_points = np.degrees(_last_digit(points) / radii[away])

    def agree(degrees_a_unit: float) -> bool:
        apart = np.abs((angles[away] * degrees_a_unit - polar + 180) % 360 - 180)
        rounding = _FOUR_DIGITS + from_points + _last_digit(angles) * degrees_a_unit / 2
        return bool((apart <= np.minimum(rounding, _COARSEST)).all())

    even = could_be_timing(angles) and np.ptp(np.diff(angles)) < 1e-9
    return agree(180 / np.pi) or (agree(1.0) and not even)


def _last_digit(values: np.ndarray) -> float:
    """The step to which the values seem rounded, from 1 down to a millionth; else 0."""
    for decimals in range(7):
        if np.allclose(values, values.round(decimals), rtol=0, atol=1e-9):
            return 10.0**-decimals
    return 0.0
