"""What acts on each axle and on each link, for one design. Vectors are (1, frames, 3), in the world and in SI units.

In space, a joint's force and moment reach its axle as they are. Plates lie in layers that the rigid model does not
have, so there each link presses on a pin at the middle of its own plate, and in its own plane. The n pins of a slide
share its force F and its moment M as a group of rivets does. With r from their middle,

    Fᵢ = F / n + M × rᵢ / Σ |r|².
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mech3d.dynamics.forces import Forces
from mech3d.dynamics.motors import unit_effort
from mech3d.dynamics.movement import Placement
from mech3d.dynamics.wrenches import NONE, Wrench
from mech3d.geometry import cross, dot
from mech3d.model import GROUND
from mech3d.solids.assembly import Assembly
from mech3d.solids.members import Axle

_SAME_PLACE = 1e-5  # of the mechanism's size


@dataclass(frozen=True, eq=False)
class LoadedAxle:
    axle: Axle
    origin: np.ndarray
    direction: np.ndarray
    metres: float  # in a unit of the axle's lengths
    on_links: dict[str, Wrench]  # what it exerts on each
    torque: np.ndarray  # (1, frames, 1), that it passes along

    def at(self, distance: float) -> np.ndarray:
        return self.origin + self.direction * distance * self.metres


class Applied(NamedTuple):
    wrench: Wrench
    joint: str | None  # through whose boss it enters the link; None if it does so at its own point


class Loading:
    def __init__(self, forces: Forces, assembly: Assembly) -> None:
        self.forces = forces
        self.assembly = assembly
        self.machine = forces.machine
        self.placement: Placement = forces.machine.placement
        self.mechanism = self.placement.mechanism
        self.normal = assembly.layer_normal
        self._axles_by_joint: dict[str, list[Axle]] = {}
        for axle in assembly.axles:
            if axle.joint in self.mechanism.joints:  # a roller's is left out with its coupling
                self._axles_by_joint.setdefault(axle.joint, []).append(axle)

    @cached_property
    def axles(self) -> list[LoadedAxle]:
        loaded = []
        for joint, axles in self._axles_by_joint.items():
            groups = [axles] if self.mechanism.joints[joint].slides else [[axle] for axle in axles]
            loaded += [self._loaded(axle, group) for group in groups for axle in group]
        return loaded

    @cached_property
    def served(self) -> dict[str, list[str]]:
        """For each joint that has axles, the joints that they serve: hinges that coincide on a link share a pin."""
        served = {joint: [joint] for joint in self._axles_by_joint}
        others = [each for each in self.mechanism.joints.values() if each.is_hinge and each.name not in served]
        for joint, axles in self._axles_by_joint.items():
            seated = {seat.link for axle in axles for seat in axle.seats}
            for other in others if self.normal is not None else ():
                apart = self.in_plane(self.placement.point(other.name) - self.placement.point(joint))
                if seated >= set(other.links) and np.abs(apart).max() < _SAME_PLACE * self.placement.size:
                    served[joint].append(other.name)
        return served

    def on_link(self, link: str) -> Iterator[Applied]:
        """All but its own weight and inertia."""
        by_pins = [each for each in self.axles if self.mechanism.joints[each.axle.joint].is_slider]
        yield from (Applied(each.on_links[link], None) for each in by_pins if link in each.on_links)
        for joint in self.mechanism.joints_of(link):
            if all(each.axle.joint != joint.name for each in by_pins):
                yield Applied(self._reaction(link, joint.name), joint.name)
        for coupling in self.mechanism.couplings:
            for side in (side for side in (coupling.first, coupling.second) if side.link == link):
                yield Applied(self._reaction(link, coupling.label), side.joint if side.rotary else None)
        for name, motor in self.mechanism.motors.items():
            efforts = (wrench.times(self._efforts[name]) for wrench in unit_effort(self.placement, motor))
            yield from (Applied(wrench, motor.joint) for wrench in efforts if wrench.link == link)
        for wrench in (wrench for wrench in self.from_outside if wrench.link == link):
            yield Applied(wrench, None if wrench.force.any() else self.pivot_of(link))

    def pivot_of(self, link: str) -> str | None:
        """Its hinge on the frame. A torque or a flywheel is taken to be on the shaft there."""
        pivots = (joint for joint in self.mechanism.joints_of(link) if joint.turns and GROUND in joint.links)
        return next((joint.name for joint in pivots), None)

    @cached_property
    def from_outside(self) -> list[Wrench]:
        """The loads, springs and dampers."""
        machine = self.machine
        loads = [load.wrench(self.placement, machine.movement) for load in machine.loads]
        springs = [wrench for spring in machine.springs for wrench in spring.elastic(self.placement)]
        return loads + springs + machine.viscous(machine.movement)

    def in_plane(self, vectors: np.ndarray) -> np.ndarray:
        return vectors if self.normal is None else vectors - dot(vectors, self.normal) * self.normal

    @cached_property
    def _efforts(self) -> dict[str, np.ndarray]:
        return dict(zip(self.mechanism.motors, np.moveaxis(self.forces.balancing_efforts, -1, 0), strict=True))

    def _reaction(self, link: str, joint: str) -> Wrench:
        forces = self.forces
        point = forces.place(joint)[None] * self.placement.metres
        return Wrench(link, point, forces.force(link, joint)[None], forces.moment(link, joint)[None])

    def _origin(self, axle: Axle) -> np.ndarray:
        return self.placement.place(axle.holder, axle.origin * self.placement.metres)

    def _loaded(self, axle: Axle, group: Sequence[Axle]) -> LoadedAxle:
        origin = self._origin(axle)
        direction = self.placement.direction(axle.holder, axle.direction)
        joints = self.served[axle.joint]
        loaded = LoadedAxle(axle, origin, direction, self.placement.metres, {}, self._torque(axle, origin, direction))
        places = [self._origin(each) for each in group]
        middle = np.mean(places, axis=0)
        spread = sum(dot(place - middle, place - middle) for place in places)
        for link, start, end, *_ in axle.seats:
            reactions = [self._reaction(link, joint) for joint in joints if link in self.forces.joints[joint]]
            force = sum((each.force for each in reactions), NONE)
            moment = sum((each.moment_about(middle) for each in reactions), NONE)
            if self.normal is None:
                loaded.on_links[link] = Wrench(link, middle, force, moment)
                continue
            share = force / len(group)
            if len(group) > 1:
                share = share + cross(moment, origin - middle) / spread
            loaded.on_links[link] = Wrench(link, loaded.at((start + end) / 2), self.in_plane(share))
        return loaded

    def _torque(self, axle: Axle, origin: np.ndarray, direction: np.ndarray) -> np.ndarray:
        """The greatest of those of its drive and of the wheels on it. A wheel on a plate needs no shaft to turn it."""
        torques = [np.zeros((*self.placement.shape, 1))]
        joints = self.served[axle.joint]
        for name, motor in self.mechanism.motors.items():
            if motor.rotary and motor.joint in joints and axle.turned in (motor.link, motor.base):
                torques.append(np.abs(self._efforts[name])[..., None])
        for coupling in self.mechanism.couplings if self.normal is None else ():
            for side in (coupling.first, coupling.second):
                if side.joint in joints and side.link == axle.turned:
                    moment = self._reaction(side.link, coupling.label).moment_about(origin)
                    torques.append(np.abs(dot(moment, direction)))
        return np.asarray(np.max(torques, axis=0))
