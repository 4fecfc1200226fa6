"""The group that the general solver takes: any links, with any joints, drives and couplings among them."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from mech3d.jet import Real
from mech3d.kinematics.geometry import Poses
from mech3d.kinematics.linkage import Linkage
from mech3d.kinematics.numeric import multistart, newton, statics
from mech3d.kinematics.numeric.base import Assemblies, AssemblySearch, Corrected, NumericGroup, Shape
from mech3d.kinematics.numeric.equations import BasesAndGoals, Equations
from mech3d.kinematics.numeric.freedom import Freedom

_CACHED_BLOCKS = 10_000  # a Jacobian has about a block for each pair of links, and this many fit the processor's cache


@dataclass(frozen=True, eq=False)
class GeneralGroup(NumericGroup[BasesAndGoals]):
    equations: Equations

    @property
    def links(self) -> tuple[str, ...]:
        return self.equations.links

    @property
    def bases(self) -> tuple[str, ...]:
        return self.equations.markers.bases

    @property
    def cases_at_once(self) -> int:
        return max(8, _CACHED_BLOCKS // (len(self.links) + 1) ** 2)

    def boundary(self, linkage: Linkage, poses: Poses, drives: list[Real], shape: Shape) -> BasesAndGoals:
        return self.equations.boundary(linkage, poses, drives, shape)

    def assemblies(self, search: AssemblySearch, boundary: BasesAndGoals) -> Assemblies:
        return multistart.assemblies(self.equations, search, boundary, self.cases_at_once)

    def correct(self, state: np.ndarray, boundary: BasesAndGoals, most_steps: int) -> Corrected:
        return newton.correct(self.equations, state, boundary, most_steps)

    def place(
        self, linkage: Linkage, poses: Poses, state: np.ndarray, boundary: BasesAndGoals, shape: Shape, moving: bool
    ) -> Poses:
        equations = self.equations
        placements = newton.differentiate(equations, state, boundary) if moving else equations.bodies.placements(state)
        return equations.poses(linkage, placements, shape)

    def is_loose(self, state: np.ndarray, boundary: BasesAndGoals) -> np.ndarray:
        return Freedom(self.equations, state, boundary).loose > 0

    def with_spins_held(self, poses: Poses, state: np.ndarray, boundary: BasesAndGoals, design: int) -> Self:
        holds = Freedom(self.equations, state, boundary).spin_holds(poses, design)
        return type(self)(self.equations.with_spin_holds(holds)) if holds else self

    def gear_angles(self, state: np.ndarray) -> np.ndarray:
        coordinates = self.equations.coordinates
        if not coordinates.gearing.relations:
            return state[:, :0]
        return self.equations.bodies.coordinates_in(state)[:, coordinates.rotary]

    def turned_by_input(self, state: np.ndarray, turn: np.ndarray) -> np.ndarray:
        state = state.copy()
        for imposed in self.equations.coordinates.gearing.imposed:
            name, sign = imposed.coordinate.canonical()
            column = self.equations.coordinates.names.index(name)
            self.equations.bodies.coordinates_in(state)[:, column] += sign * turn[:, 0]
        return state

    @property
    def transmission_joints(self) -> list[str]:
        return [follower.pushed_at.name for follower in statics.followers(self.equations)]

    def transmission_sines(self, linkage: Linkage, poses: Poses) -> list[Real]:
        return list(statics.transmission_sines(self.equations, linkage, poses))
