"""The bodies, their matter, and the ties between their freedoms."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mech3d.dynamics import weighing
from mech3d.dynamics.machine import Machine
from mech3d.dynamics.movement import Placement
from mech3d.formats.contents.multibody import matter
from mech3d.formats.contents.multibody.tree import Terms, span
from mech3d.formats.request import ExportRequest
from mech3d.model import GROUND, Coordinate, Coupling

_DEGREES_A_FRAME = 3.0  # of the fastest link: enough to find the sizes of speeds, forces and travels
_MOST_FRAMES = 2000


class Tie(NamedTuple):
    """follower = ratio · leader, plus what the course of a cam or a Geneva wheel adds."""

    name: str
    leader: Terms
    follower: Terms
    ratio: float
    periodic: Coupling | None = None  # the coupling, if it has such a course

    @property
    def balance(self) -> Terms:
        """follower − ratio · leader"""
        names = {**self.follower, **self.leader}
        terms = {name: self.follower.get(name, 0) - self.ratio * self.leader.get(name, 0) for name in names}
        return {name: coefficient for name, coefficient in terms.items() if coefficient}


class Multibody:
    """The coordinates of the drives and of the couplings are among its freedoms, and so are any that are `wanted`."""

    def __init__(self, request: ExportRequest, wanted: Sequence[Coordinate], every_stage: bool) -> None:
        self.motion = request.motion
        self.mechanism = mechanism = self.motion.mechanism
        self.first = Placement(self.motion.at(0))
        driven = [drive.coordinate for drive in mechanism.drives]
        coupled = [side for coupling in mechanism.couplings for side in (coupling.first, coupling.second)]
        self.tree = span(self.first, [*driven, *coupled, *wanted], every_stage)

        assembly = matter.parts_of(request)
        self._weighed = weighing.link_masses(assembly) if assembly else {}
        self.visuals = matter.visuals_of(request, assembly) if assembly else []
        self.link_masses = matter.link_masses(request, self._weighed)
        self.masses = matter.body_masses(self.tree, self.link_masses)

    @cached_property
    def machine(self) -> Machine:
        """Through the whole run."""
        return Machine(self.motion.sampled(_DEGREES_A_FRAME, _MOST_FRAMES), self._weighed)

    @cached_property
    def poses(self) -> dict[str, np.ndarray]:
        """(4, 4) for each body: from its link's frame to the world."""
        links = {self.tree.names[GROUND]: GROUND} | {body.name: body.link for body in self.tree.bodies}
        poses = {name: self.first.motion.pose(link)[0].copy() for name, link in links.items()}
        for pose in poses.values():
            pose[:3, 3] *= self.first.metres
        return poses

    def local(self, body: str, point: np.ndarray) -> np.ndarray:
        """A place in the world, in the frame of a body's link."""
        return self.local_direction(body, point - self.poses[body][:3, 3])

    def local_direction(self, body: str, direction: np.ndarray) -> np.ndarray:
        return np.asarray(direction @ self.poses[body][:3, :3])

    def to_si(self, coordinate: Coordinate) -> float:
        """The factor from its degrees or units to radians or metres."""
        return np.pi / 180 if coordinate.rotary else self.first.metres

    def course(self, coupling: Coupling, count: int) -> np.ndarray:
        """(count,): what its course adds to the follower, in even steps of one turn from the first pose."""
        assert coupling.course is not None
        start = self.first.motion.coordinate(coupling.first)[0]
        angles = (start + np.linspace(0, 360, count, endpoint=False)) % 360
        values = coupling.course(angles[None])[0] * self.to_si(coupling.second)
        return np.asarray(values - values[0])

    def ties(self) -> Iterator[Tie]:
        terms = self.tree.terms
        for joint in self.mechanism.joints.values():
            if joint.travel_a_turn is not None:
                travel = joint.travel
                angle = joint.coordinate(travel.base, travel.link, travel=False)
                advance = float(joint.travel_a_turn) * self.first.metres / (2 * np.pi)
                yield Tie(f"{joint.name}_thread", terms(angle), terms(travel), advance)
        for coupling in self.mechanism.couplings:
            ratio = float(coupling.ratio) * self.to_si(coupling.second) / self.to_si(coupling.first)
            periodic = None if coupling.course is None else coupling
            yield Tie(coupling.label, terms(coupling.first), terms(coupling.second), ratio, periodic)
