"""Where a link is, in every design and frame at once."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from mech3d.jet import Jet, Real
from mech3d.kinematics.geometry.vectors import ONE, ZERO, Rotation, Vector, Z, is_constant, minus, plus, times


class PlanarPose(NamedTuple):
    """A link parallel to the xy plane, in complex numbers, which are several times quicker than matrices.

    Its point z is at  place + turn · (z − pivot),  where the unit number  turn = (head − tail) · scale.  A dyad finds
    its pins in the world. With those as head and tail the turn is never formed, and its links share their arrays.
    """

    place: Real
    head: Real
    pivot: Real  # in the link's frame
    height: Real  # of the link's frame
    scale: Real = ONE
    tail: Real = ZERO

    @property
    def turn(self) -> Real:
        return self.turned(ONE)

    @property
    def rotation(self) -> Rotation:
        turn = self.turn
        return Rotation(Vector(turn.real, turn.imag, ZERO), Vector(-turn.imag, turn.real, ZERO), Z)

    def at(self, local: Real) -> Real:
        """A point of the link's plane, as a complex number."""
        return plus(self.place, self.turned(minus(local, self.pivot)))

    def turned(self, local: Real) -> Real:
        """A direction of the link's plane, as a complex number."""
        return ZERO if is_constant(local, 0) else times(minus(self.head, self.tail), times(local, self.scale))

    def point(self, local: Vector) -> Vector:
        place = self.at(local.xy)
        return Vector(place.real, place.imag, plus(self.height, local.z))

    def vector(self, local: Vector) -> Vector:
        direction = self.turned(local.xy)
        return Vector(direction.real, direction.imag, local.z)

    def map(self, function: Callable[..., Real], *others: "PlanarPose") -> "PlanarPose":
        """With `function` applied to each number that may vary over frames, together with that of the `others`."""
        place = function(self.place, *(other.place for other in others))
        head = function(self.head, *(other.head for other in others))
        tail = function(self.tail, *(other.tail for other in others))
        return PlanarPose(place, head, self.pivot, self.height, self.scale, tail)

    def rates(self) -> tuple[Real, Real]:
        """For a pose of Jets: about how fast it moves, and how fast it turns."""
        return _rate(self.place), _rate(self.turn)


class SpatialPose(NamedTuple):
    """Any link. Its point p is at  place + rotation · (p − pivot)."""

    place: Vector
    rotation: Rotation
    pivot: Vector  # in the link's frame

    def point(self, local: Vector) -> Vector:
        return self.place + self.rotation.apply(local - self.pivot)

    def vector(self, local: Vector) -> Vector:
        return self.rotation.apply(local)

    def map(self, function: Callable[..., Real], *others: "SpatialPose") -> "SpatialPose":
        """With `function` applied to each number that may vary over frames, together with that of the `others`."""
        place = self.place.map(function, *(other.place for other in others))
        axes = zip(self.rotation, *(other.rotation for other in others), strict=True)
        return SpatialPose(place, Rotation(*(own.map(function, *more) for own, *more in axes)), self.pivot)

    def rates(self) -> tuple[Real, Real]:
        """For a pose of Jets: about how fast it moves, and how fast it turns."""
        return sum(map(_rate, self.place)), sum(map(_rate, (*self.rotation.x, *self.rotation.y)))


Pose: TypeAlias = PlanarPose | SpatialPose
Poses: TypeAlias = dict[str, Pose]  # by link

FIXED = PlanarPose(np.complex128(0), np.complex128(1), np.complex128(0), ZERO)


def in_plane(pose: Pose) -> PlanarPose:
    """A pose that the plan has made sure is planar."""
    assert isinstance(pose, PlanarPose)
    return pose


def without_nan(poses: Poses) -> Poses:
    """With 0 wherever a closed form was 0 / 0 or did not close, so that linear algebra can still be done on them."""
    return {link: pose.map(np.nan_to_num) for link, pose in poses.items()}


def _rate(number: Real) -> Real:
    return np.abs(number.first) if isinstance(number, Jet) else ZERO
