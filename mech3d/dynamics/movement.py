"""A Motion as dynamics reads it: in SI units, as plain arrays whose first two axes are (designs or 1, frames)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mech3d.geometry import Z, cross, dot
from mech3d.kinematics import Motion
from mech3d.model import GROUND
from mech3d.units import METRES

_ALIGNED = 1e-6  # radians, within which axes are parallel or square


def plain(motion: Motion, array: np.ndarray) -> np.ndarray:
    """One of a Motion's results, with a first axis of designs. It is 0 in those that fail."""
    return np.nan_to_num(np.asarray(array)) if motion.time.ndim > 1 else array[None]


def over_frames(vector: np.ndarray) -> np.ndarray:
    """A vector of the model, as (designs or 1, 1, 3)."""
    return vector.reshape(-1, 1, 3)


class Line(NamedTuple):
    """In a link's frame. Each is (designs or 1, 3)."""

    point: np.ndarray  # m
    axis: np.ndarray


class Placement:
    """Where the links are."""

    def __init__(self, motion: Motion) -> None:
        self.motion = motion
        self.mechanism = motion.mechanism
        self.metres = METRES[motion.scene.units]
        self.size = self.mechanism.size * self.metres
        self.shape = np.atleast_2d(motion.time).shape
        self._poses = {link: plain(motion, motion.pose(link)) for link in motion.links if link != GROUND}
        self._poses[GROUND] = np.eye(4)[None, None]

    @cached_property
    def normal(self) -> np.ndarray | None:
        """(3,): that of the plane in which one design moves, if it has only hinges about that and slides along it."""
        joints = self.mechanism.joints.values()
        if self.mechanism.planar:
            return Z
        if not all(joint.is_hinge or joint.is_slider for joint in joints):
            return None

        def axes(sliding: bool) -> np.ndarray:
            at_start = [self.axis(each.name, each.links[0])[0, 0] for each in joints if each.slides == sliding]
            return np.reshape(at_start, (-1, 3))

        hinges = axes(sliding=False)
        slides = axes(sliding=True)
        if not len(hinges) or np.abs(cross(hinges, hinges[0])).max() > _ALIGNED:
            return None
        return hinges[0] if np.abs(slides @ hinges[0]).max(initial=0) < _ALIGNED else None

    def rotation(self, link: str) -> np.ndarray:
        """Its columns are the link's axes."""
        return self._poses[link][..., :3, :3]

    def origin(self, link: str) -> np.ndarray:
        return self._poses[link][..., :3, 3] * self.metres

    def direction(self, link: str, local: np.ndarray) -> np.ndarray:
        """`local` is a vector of the model, or has one for each frame."""
        return np.einsum("...ij,...j", self.rotation(link), local if local.ndim > 2 else over_frames(local))

    def place(self, link: str, local: np.ndarray) -> np.ndarray:
        """`local` is in metres."""
        return self.origin(link) + self.direction(link, local)

    def point(self, name: str, link: str | None = None) -> np.ndarray:
        """A named point, as this link has it, or else as the Motion reports it."""
        link = link or self.mechanism.owners[name]
        return self.place(link, self.mechanism.links[link].points[name] * self.metres)

    def axis(self, joint: str, link: str) -> np.ndarray:
        return self.direction(link, self.mechanism.joints[joint].axes[link])


@dataclass(frozen=True, eq=False)
class Rates:
    """Of one link, in the world's axes."""

    point: np.ndarray  # whose velocity and acceleration these are
    velocity: np.ndarray
    acceleration: np.ndarray
    omega: np.ndarray
    alpha: np.ndarray

    def velocity_at(self, place: np.ndarray) -> np.ndarray:
        return self.velocity + cross(self.omega, place - self.point)

    def acceleration_at(self, place: np.ndarray) -> np.ndarray:
        arm = place - self.point
        return self.acceleration + cross(self.alpha, arm) + cross(self.omega, cross(self.omega, arm))

    def reversed(self) -> "Rates":
        """Through the same poses the other way."""
        return replace(self, velocity=-self.velocity, omega=-self.omega)

    def from_rest(self) -> "Rates":
        """At rest, and gaining these velocities in a second."""
        return Rates(self.point, _STILL, self.velocity, _STILL, self.omega)


Movement = Mapping[str, Rates]  # by link
_STILL = np.zeros((1, 1, 3))


def movement_of(motion: Motion, placement: Placement, idle: Mapping[str, Line]) -> Movement:
    """`motion` has the frames of the placement. The `idle` links are taken not to spin about their lines."""
    movement = {GROUND: Rates(_STILL, _STILL, _STILL, _STILL, _STILL)}
    for link in (link for link in motion.links if link != GROUND):
        local = idle[link].point if link in idle else np.zeros(3)
        rates = Rates(
            point=placement.place(link, local),
            velocity=plain(motion, motion.carried(link, local / placement.metres, 1)) * placement.metres,
            acceleration=plain(motion, motion.carried(link, local / placement.metres, 2)) * placement.metres,
            omega=plain(motion, motion.angular_velocity(link)),
            alpha=plain(motion, motion.angular_acceleration(link)),
        )
        movement[link] = _without_spin(rates, placement.direction(link, idle[link].axis)) if link in idle else rates
    return movement


def _without_spin(rates: Rates, axis: np.ndarray) -> Rates:
    """Nothing can turn the link about this axis u, so the spin that the kinematics gave it is not real.

    ω* = ω − (ω · u) u,    and since u̇ = ω × u,    α* = α − (α · u) u − (ω · u) ω × u.
    """
    spin = dot(rates.omega, axis)
    alpha = rates.alpha - dot(rates.alpha, axis) * axis - spin * cross(rates.omega, axis)
    return replace(rates, omega=rates.omega - spin * axis, alpha=alpha)
