"""Vectors and rotations by their components.

numpy is several times quicker on three long arrays than on one array with a last axis of three. And most axes and
arms lie along x, y or z, so that arithmetic with their components that are exactly 0 or 1 can be left out.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from mech3d.jet import Real, linear

ZERO = np.float64(0)
ONE = np.float64(1)
_SCALARS = (float, complex)


def is_constant(number: Real, value: float) -> bool:
    """Whether it is a scalar of exactly this value."""
    return isinstance(number, _SCALARS) and number == value


def plus(a: Real, b: Real) -> Real:
    if is_constant(a, 0):
        return b
    return a if is_constant(b, 0) else a + b


def minus(a: Real, b: Real) -> Real:
    return a if is_constant(b, 0) else a - b


def times(a: Real, b: Real) -> Real:
    if is_constant(a, 0) or is_constant(b, 0):
        return ZERO
    if is_constant(a, 1):
        return b
    return a if is_constant(b, 1) else a * b


def dimension(number: np.ndarray | float) -> Real:
    """A model's number, () or (designs,), as a scalar if it is the same in all designs, and else as (designs, 1)."""
    numbers = np.ravel(number)
    return numbers[0] if len(numbers) == 1 or (numbers == numbers[0]).all() else numbers[:, None]


class Vector:
    """Multiply by a number from the right."""

    __slots__ = ("x", "y", "z")

    def __init__(self, x: Real, y: Real, z: Real) -> None:
        self.x = x
        self.y = y
        self.z = z

    @staticmethod
    def of_dimensions(vector: np.ndarray) -> "Vector":
        """From a model's vector, (3,) or (designs, 3)."""
        return Vector(*(vector if vector.ndim == 1 else map(dimension, vector.T)))

    @staticmethod
    def of_array(array: Real) -> "Vector":
        """From an array or a Jet whose last axis is xyz."""
        return Vector(array[..., 0], array[..., 1], array[..., 2])

    def array(self) -> Real:
        """(designs or 1, frames or 1, 3)"""
        return linear(lambda *parts: np.stack(np.broadcast_arrays(*np.atleast_2d(*parts)), axis=-1), *self)

    def map(self, function: Callable[..., Real], *others: "Vector") -> "Vector":
        """With `function` applied to each component, together with that of each of the `others`."""
        if not others:
            return Vector(function(self.x), function(self.y), function(self.z))
        return Vector(*map(function, self, *others))

    def __iter__(self) -> Iterator[Real]:
        return iter((self.x, self.y, self.z))

    def __add__(self, other: "Vector") -> "Vector":
        return Vector(plus(self.x, other.x), plus(self.y, other.y), plus(self.z, other.z))

    def __sub__(self, other: "Vector") -> "Vector":
        return Vector(minus(self.x, other.x), minus(self.y, other.y), minus(self.z, other.z))

    def __mul__(self, factor: Real) -> "Vector":
        return Vector(times(self.x, factor), times(self.y, factor), times(self.z, factor))

    def __truediv__(self, divisor: Real) -> "Vector":
        return self * (ONE / divisor)

    def dot(self, other: "Vector") -> Real:
        return plus(plus(times(self.x, other.x), times(self.y, other.y)), times(self.z, other.z))

    def cross(self, other: "Vector") -> "Vector":
        return Vector(
            minus(times(self.y, other.z), times(self.z, other.y)),
            minus(times(self.z, other.x), times(self.x, other.z)),
            minus(times(self.x, other.y), times(self.y, other.x)),
        )

    def across(self, axis: "Vector") -> "Vector":
        """The part of it that is square to a unit axis."""
        return self - axis * self.dot(axis)

    @property
    def squared(self) -> Real:
        return self.dot(self)

    @property
    def length(self) -> Real:
        return np.sqrt(self.squared)

    @property
    def unit(self) -> "Vector":
        return self / self.length

    @property
    def xy(self) -> Real:
        """As the complex number x + iy."""
        return complex_of(self.x, self.y)


ORIGIN = Vector(ZERO, ZERO, ZERO)
X = Vector(ONE, ZERO, ZERO)
Y = Vector(ZERO, ONE, ZERO)
Z = Vector(ZERO, ZERO, ONE)


def complex_of(x: Real, y: Real) -> Real:
    """x + iy, without the casts and temporaries that make that expression slow."""
    if isinstance(x, float) and isinstance(y, float):
        return np.complex128(complex(x, y))

    def join(real: np.ndarray, imag: np.ndarray) -> np.ndarray:
        number = np.empty(np.broadcast(real, imag).shape, complex)
        number.real = real
        number.imag = imag
        return number

    return linear(join, x, y)


def angle_between(start: Vector, end: Vector, axis: Vector) -> Real:
    """Right-handed radians from one vector to another, about a unit axis that is square to both."""
    return np.arctan2(start.cross(end).dot(axis), start.dot(end))


class Rotation(NamedTuple):
    """A frame's three axes, in the world."""

    x: Vector
    y: Vector
    z: Vector

    @staticmethod
    def matching(local: tuple[Vector, Vector], world: tuple[Vector, Vector]) -> "Rotation":
        """The rotation that takes two unit vectors that are square to each other to two others.

        With each pair completed by its cross product, R = Σ worldᵢ localᵢᵀ.
        """
        local_axes = (*local, local[0].cross(local[1]))
        world_frame = Rotation(*world, world[0].cross(world[1]))
        return Rotation(*(world_frame.apply(Vector(*components)) for components in zip(*local_axes, strict=True)))

    @staticmethod
    def of_array(array: Real) -> "Rotation":
        """From (…, 3, 3), whose rows are the axes."""
        return Rotation(*(Vector.of_array(array[..., row, :]) for row in range(3)))

    def array(self) -> Real:
        """(designs or 1, frames or 1, 3, 3), whose rows are the axes."""
        return linear(lambda *rows: np.stack(np.broadcast_arrays(*rows), axis=-2), *(axis.array() for axis in self))

    def apply(self, local: Vector) -> Vector:
        return self.x * local.x + self.y * local.y + self.z * local.z
