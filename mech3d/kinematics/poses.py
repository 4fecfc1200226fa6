"""A link's pose over (designs, frames). Either axis may have length 1, and any field may be a Jet."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mech3d.jet import linear
from mech3d.kinematics.geometry import stacked, turned


class Flat(NamedTuple):
    """A link parallel to the xy plane, in complex numbers, which are several times quicker than matrices."""

    place: Any  # of the link's own point `pivot`
    turn: Any  # of unit length
    pivot: np.ndarray
    height: np.ndarray  # of the link's frame

    def at(self, local: np.ndarray) -> Any:
        arm = local - self.pivot
        return self.turn * arm + self.place if arm.any() else self.place

    def point(self, local: np.ndarray) -> Any:
        place = self.at(xy(local))
        return stacked(place.real, place.imag, self.height + local[..., 2])

    def vector(self, local: np.ndarray) -> Any:
        vector = self.turn * xy(local)
        return stacked(vector.real, vector.imag, local[..., 2])

    @property
    def rotation(self) -> Any:
        cos, sin = self.turn.real[..., None, None], self.turn.imag[..., None, None]
        return cos * np.diag([1.0, 1, 0]) + sin * np.array([[0.0, 1, 0], [-1, 0, 0], [0, 0, 0]]) + np.diag([0.0, 0, 1])


class Spatial(NamedTuple):
    place: Any  # of the link's origin
    rotation: Any

    def point(self, local: np.ndarray) -> Any:
        return self.place + self.vector(local)

    def vector(self, local: np.ndarray) -> Any:
        return turned(local, self.rotation)


Pose = Flat | Spatial
Poses = dict[str, Any]  # link → Pose

FIXED = Flat(np.zeros((1, 1), complex), np.ones((1, 1), complex), np.zeros((1, 1), complex), np.zeros((1, 1)))


def xy(vector: np.ndarray) -> np.ndarray:
    return vector[..., 0] + 1j * vector[..., 1]


def joined(x: Any, y: Any) -> Any:
    """x + iy, without the casts and temporaries that make that expression slow."""

    def join(real: np.ndarray, imag: np.ndarray) -> np.ndarray:
        number = np.empty(np.broadcast_shapes(real.shape, imag.shape), complex)
        number.real, number.imag = real, imag
        return number

    return linear(join, x, y)


def mapped(function: Callable[..., Any], pose: Any, *others: Any) -> Any:
    """The pose with `function` applied to its two fields that vary over frames, and to those of `others`."""
    moving = (function(pose[field], *(other[field] for other in others)) for field in (0, 1))
    return type(pose)(*moving, *pose[2:])
