"""What acts on the links, as forces and torques in the world's axes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from mech3d.dynamics.mass import Mass
from mech3d.errors import unknown
from mech3d.kinematics import Motion
from mech3d.scene import Scene
from mech3d.scene.schema.dynamics import DynamicsTable, LoadTable, MassTable
from mech3d.scene.source import Key
from mech3d.units import METRES

_zero = partial(np.zeros, 3)


@dataclass(frozen=True, eq=False)
class Wrench:
    """A force at a point of a link, and a torque on it. Each of the two is (3,) if it is constant, else (frames, 3)."""

    link: str
    point: np.ndarray = field(default_factory=_zero)  # in the link's frame and the scene's units
    force: np.ndarray = field(default_factory=_zero)  # N
    torque: np.ndarray = field(default_factory=_zero)  # N·m


class LinkPoint(NamedTuple):
    link: str
    local: np.ndarray


def known_link(scene: Scene, name: str, key: Key) -> str:
    if name not in scene.mechanism.links:
        raise scene.error(key, unknown("link", name, scene.mechanism.links))
    return name


def known_point(scene: Scene, name: str, key: Key) -> LinkPoint:
    owners = scene.mechanism.owners
    if name not in owners:
        raise scene.error(key, unknown("point", name, owners))
    link = owners[name]
    return LinkPoint(link, scene.mechanism.links[link].points[name])


def load_wrench(scene: Scene, load: LoadTable, key: Key) -> Wrench:
    if load.point and load.force and not (load.link or load.torque):
        at = known_point(scene, load.point, key)
        return Wrench(at.link, at.local, force=scene.vector(load.force, key))
    if load.link and load.torque and not (load.point or load.force):
        return Wrench(known_link(scene, load.link, key), torque=scene.vector(load.torque, key))
    raise scene.error(key, "give a point and a force, or a link and a torque")


def mass_wrenches(motion: Motion, table: DynamicsTable, weighed: Mapping[str, Mass]) -> Iterator[Wrench]:
    """The weight and inertia of each link. A mass that the table states replaces the one that was `weighed`."""
    scene = motion.scene
    masses = {link: mass for link, mass in weighed.items() if link in motion.links}
    for link, stated in table.links.items():
        key = ("dynamics", "links", link)
        mass = _stated_mass(scene, stated, key)
        masses[known_link(scene, link, key)] = mass
    gravity = scene.vector(table.gravity, ("dynamics", "gravity"))
    for link, mass in masses.items():
        yield _weight_and_inertia(motion, link, mass, gravity)


def _stated_mass(scene: Scene, table: MassTable, key: Key) -> Mass:
    kilograms = scene.value(table.mass, (*key, "mass"))
    inertia = scene.value(table.inertia, (*key, "inertia"))
    scene.values.require(min(kilograms, inertia) >= 0, key, "a mass or an inertia cannot be negative")
    return Mass(kilograms, scene.vector(table.centre, key) * METRES[scene.units], inertia * np.eye(3))


def _weight_and_inertia(motion: Motion, link: str, mass: Mass, gravity: np.ndarray) -> Wrench:
    """By d'Alembert's principle, at the centre of mass, whose acceleration is a:

    F = m (g − a)        T = −(I α + ω × I ω)        I = R I_link Rᵀ
    """
    metres = METRES[motion.scene.units]
    centre = mass.centre / metres
    acceleration = motion.carried(link, centre, order=2) * metres
    rotation = motion.pose(link)[:, :3, :3]
    inertia = rotation @ mass.inertia @ rotation.swapaxes(1, 2)
    omega = motion.angular_velocity(link)
    momentum = np.einsum("fij,fj->fi", inertia, omega)
    inertia_alpha = np.einsum("fij,fj->fi", inertia, motion.angular_acceleration(link))
    return Wrench(link, centre, mass.mass * (gravity - acceleration), -inertia_alpha - np.cross(omega, momentum))
