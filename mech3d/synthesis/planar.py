"""Plane geometry that the methods share. A point is the complex number x + iy, and angles are in degrees."""

from typing import NamedTuple

import numpy as np

from mech3d.kinematics import Motion
from mech3d.model.batch import Number

RIGHT_ANGLE = 90  # a margin on an angle is counted in these, to be about 1 at its worst


def as_complex(vectors: np.ndarray) -> np.ndarray:
    """(…, 3) to (…), with z dropped."""
    return np.asarray(np.asarray(vectors) @ [1, 1j, 0])


def path_of(motion: Motion, point: str) -> np.ndarray:
    """(frames,), or (designs, frames) with NaN for the designs that fail."""
    return as_complex(motion.position(point))


def share_of_stroke(places: np.ndarray) -> np.ndarray:
    """(…, frames): how far each place is along the line from the first to the last, from 0 to 1."""
    first = places[..., :1]
    last = places[..., -1:]
    return np.real((places - first) / (last - first))


def wrapped(degrees: np.ndarray) -> np.ndarray:
    """The same angles, from −180 to 180."""
    return (degrees + 180) % 360 - 180


def triangle_angle(a: Number, b: Number, opposite: Number) -> Number:
    """The angle between the sides a and b:  cos γ = (a² + b² − opposite²) / (2ab).

    Where the sides make no triangle it goes on below 0 or above 180, so that a search has a slope to come back by.
    """
    cosine = (a * a + b * b - opposite * opposite) / (2 * a * b)
    possible = np.clip(cosine, -1, 1)
    return np.degrees(np.arccos(possible) - (cosine - possible))


def transmission_margins(a: Number, b: Number, nearest: Number, farthest: Number, least: float) -> np.ndarray:
    """(designs, 2): by how much a dyad's transmission angle stays over `least`, folded and stretched.

    The dyad's links are a and b, and the distance between its outer pins goes from `nearest` to `farthest`.
    """
    folded = triangle_angle(a, b, nearest)
    stretched = 180 - triangle_angle(a, b, farthest)
    return (np.column_stack((folded, stretched)) - least) / RIGHT_ANGLE


class CircleEquations(NamedTuple):
    """That points p lie on the circle of radius r about c = x + iy:

        2 Re(p) x + 2 Im(p) y + w = |p|²,   with w = r² − |c|².

    This is linear: `matrix @ (x, y, w) = squares`.
    """

    matrix: np.ndarray  # (points, 3)
    squares: np.ndarray  # (points,)


def circle_equations(points: np.ndarray) -> CircleEquations:
    matrix = np.column_stack((2 * points.real, 2 * points.imag, np.ones(len(points))))
    return CircleEquations(matrix, np.abs(points) ** 2)
