"""A force with a torque, which is how everything acts on a link. Arrays broadcast to (designs, frames, 3)."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

import numpy as np

from mech3d.dynamics.mass import Mass
from mech3d.dynamics.movement import Movement, Placement, Rates, over_frames
from mech3d.geometry import cross, dot

NONE = np.zeros((1, 1, 3))


class Wrench(NamedTuple):
    """In the world's axes."""

    link: str
    point: np.ndarray  # m
    force: np.ndarray = NONE  # N
    torque: np.ndarray = NONE  # N·m

    def times(self, factor: np.ndarray | float) -> "Wrench":
        """`factor` is one number, or (designs, frames)."""
        factor = np.asarray(factor)[..., None]
        return self._replace(force=self.force * factor, torque=self.torque * factor)

    def moment_about(self, place: np.ndarray) -> np.ndarray:
        return self.torque if place is self.point else self.torque + cross(self.point - place, self.force)

    def with_reaction_on(self, other: str) -> "Action":
        return [self, Wrench(other, self.point, -self.force, -self.torque)]


Action: TypeAlias = list[Wrench]  # those that arise together, and grow together


def scaled(action: Iterable[Wrench], factor: np.ndarray | float) -> Action:
    return [wrench.times(factor) for wrench in action]


def power(action: Iterable[Wrench], movement: Movement) -> np.ndarray:
    """Σ (F · v + T · ω), in watts."""
    total = np.zeros((1, 1))
    for link, point, force, torque in action:
        rates = movement[link]
        total = total + (dot(force, rates.velocity_at(point)) + dot(torque, rates.omega))[..., 0]
    return total


def weight(link: str, mass: Mass, placement: Placement, gravity: np.ndarray) -> Wrench:
    return Wrench(link, placement.place(link, mass.centre), _kilograms(mass) * over_frames(gravity))


def inertia(link: str, mass: Mass, placement: Placement, rates: Rates) -> Wrench:
    """By d'Alembert's principle, at the centre of mass, whose acceleration is a:

    F = −m a        T = −(I α + ω × I ω)        I = R I_link Rᵀ
    """
    centre = placement.place(link, mass.centre)
    rotation = placement.rotation(link)
    tensor = rotation @ mass.inertia.reshape(-1, 1, 3, 3) @ rotation.swapaxes(-1, -2)
    momentum = np.einsum("...ij,...j", tensor, rates.omega)
    torque = -np.einsum("...ij,...j", tensor, rates.alpha) - cross(rates.omega, momentum)
    return Wrench(link, centre, -_kilograms(mass) * rates.acceleration_at(centre), torque)


def _kilograms(mass: Mass) -> np.ndarray:
    return np.reshape(mass.mass, (-1, 1, 1))
