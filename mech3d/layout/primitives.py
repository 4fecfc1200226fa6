"""Shapes from the layout's own numbers: arrays in space, and complex numbers x + iy in the plane."""

from collections.abc import Iterable

import numpy as np

from mech3d.solids.shapes import Circle, Contour, Cylinder, Point3, Sphere

# A ball that rounds the bend of a rod has this many times its radius. A tangent one would not be watertight.
BEND_BALL = 1.04


def point3(vector: np.ndarray) -> Point3:
    x, y, z = np.asarray(vector, float).tolist()
    return x, y, z


def in_plane(vector: np.ndarray) -> complex:
    """A vector (3,) as seen from above."""
    return complex(vector[0], vector[1])


def all_in_plane(vectors: np.ndarray) -> np.ndarray:
    """Vectors (…, 3) as seen from above: complex, (…)."""
    return vectors[..., 0] + 1j * vectors[..., 1]


def cylinder(start: np.ndarray, end: np.ndarray, radius: float, end_radius: float | None = None) -> Cylinder:
    return Cylinder(point3(start), point3(end), float(radius), end_radius)


def sphere(centre: np.ndarray, radius: float) -> Sphere:
    return Sphere(point3(centre), radius)


def circle(centre: complex, radius: float) -> Circle:
    return Circle((float(centre.real), float(centre.imag)), float(radius))


def polygon(corners: Iterable[complex]) -> Contour:
    listed = np.fromiter(corners, complex).tolist()  # Python's own numbers are quicker, one by one
    return Contour(tuple((corner.real, corner.imag, 0.0) for corner in listed))
