"""Shapes from the layout's own numbers: arrays in space, and complex numbers x + iy in the plane."""

from collections.abc import Iterable, Sequence

import numpy as np

from mech3d.solids.shapes import Circle, Contour, Cylinder, Placed, Point3, Shape, Sphere

# A ball that rounds the bend of a rod has this many times its radius. A tangent one would not be watertight.
BEND_BALL = 1.04


def point3(vector: np.ndarray) -> Point3:
    x, y, z = np.asarray(vector, float).tolist()
    return x, y, z


def in_plane(vector: np.ndarray) -> complex:
    """A vector (3,) as seen from above."""
    return complex(vector[0], vector[1])


def all_in_plane(vectors: np.ndarray) -> np.ndarray:
    """Vectors (…, 2 or 3) as seen from above: complex, (…)."""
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


def area_of(corners: np.ndarray) -> float:
    """Of a polygon with complex corners z: Σ Im(z̄ᵢ zᵢ₊₁) / 2. It is negative if they run clockwise, as a hole's do."""
    return float((corners.conjugate() * np.roll(corners, -1)).imag.sum() / 2)


def on_axes(shape: Shape, axes: Sequence[np.ndarray] | np.ndarray, origin: np.ndarray | None = None) -> Placed:
    """With its own x, y and z along these three unit vectors, and its own origin at that point."""
    matrix = np.eye(4)
    matrix[:3, :3] = np.transpose(axes)
    if origin is not None:
        matrix[:3, 3] = origin
    return Placed(shape, matrix)
