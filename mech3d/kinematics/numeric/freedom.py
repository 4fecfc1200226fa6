"""The motions that a system of Equations leaves open: the null space of its Jacobian.

An idle spin is such a motion that moves no named point, as of a rod between two balls. With P the quadratic form of
those points' speeds, the idle spins are the null space of Jᵀ J + P. All other open motions are loose.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from mech3d.kinematics.geometry import Poses, Vector
from mech3d.kinematics.group import SpinHold
from mech3d.kinematics.numeric.base import SINGULAR
from mech3d.kinematics.numeric.equations import BasesAndGoals, Equations
from mech3d.model.joints.base import shown

_MOVES = 1e-4  # a joint's share of a motion of unit length; less is rounding


class _Spectrum(NamedTuple):
    eigenvalues: np.ndarray  # rising
    eigenvectors: np.ndarray  # as columns


class Freedom:
    """In one pose of each of some designs."""

    def __init__(self, equations: Equations, state: np.ndarray, boundary: BasesAndGoals) -> None:
        self.equations = equations
        self._linkage = equations.linkage.select(boundary.designs)
        self._placements = equations.bodies.placements(state)
        self.jacobian = np.nan_to_num(equations.linearised(state, boundary).jacobian)
        self._normal = self.jacobian.swapaxes(1, 2) @ self.jacobian
        self.nullity = (np.linalg.eigvalsh(self._normal) < SINGULAR**2).sum(axis=1)
        self.spins = (self._idle.eigenvalues < SINGULAR**2).sum(axis=1) if self.nullity.any() else self.nullity

    @property
    def loose(self) -> np.ndarray:
        """(designs,): how many motions are open that are no idle spins."""
        return self.nullity - self.spins

    def spinning_links(self, design: int) -> list[tuple[str, np.ndarray]]:
        """For each idle spin of `design`, the link that spins most, and its axis in every design, (designs, 3).

        The other designs are taken to have the same spins.
        """
        count = self.spins[design]
        if not count:
            return []
        steps = self._idle.eigenvectors[:, :, :count].swapaxes(1, 2)
        turns = self.equations.bodies.twists(steps.reshape(-1, steps.shape[2]))[..., 3:]
        turns = turns.reshape(len(steps), count, -1, 3)  # (designs, spins, links, 3)
        found = []
        for spin in range(count):
            link = int(np.argmax(np.round(np.linalg.norm(turns[design, spin], axis=-1), 6)))
            axis = turns[:, spin, link]
            found.append((self.equations.links[link], axis))
            # Eliminate this spin from the others, so that each later one is held at another link.
            shares = (turns[:, :, link] @ axis[..., None])[..., 0] / (axis * axis).sum(axis=-1, keepdims=True)
            turns = turns - shares[..., None, None] * turns[:, spin, None]
        return found

    def spin_holds(self, poses: Poses, design: int) -> list[SpinHold]:
        return [
            SpinHold.at(self._linkage, link, poses, Vector.of_array(axis[:, None]).unit)
            for link, axis in self.spinning_links(design)
        ]

    def loose_joints(self) -> tuple[str, ...]:
        """The first design's joints that can move although the equations hold."""
        motions = np.linalg.eigh(self._normal[0]).eigenvectors[:, : self.nullity[0]]
        idle = self._idle.eigenvectors[0, :, : self.spins[0]]
        twists = self._twists_by_link((motions - idle @ (idle.T @ motions)).T)
        names = []
        for link, joint, base in self.equations.pairs:
            relative = twists[link] - twists.get(base, 0)
            if np.abs(relative[:, 3:] if joint.centred else relative).max() > _MOVES:
                names.append(shown(joint.name))
        return tuple(dict.fromkeys(names))

    @cached_property
    def _idle(self) -> _Spectrum:
        """That of Jᵀ J + P."""
        return _Spectrum(*np.linalg.eigh(self._normal + self._speed_form()))

    def _speed_form(self) -> np.ndarray:
        """P. Other points on a link that has only balls may spin with it, so they do not count."""
        equations = self.equations
        linkage = self._linkage
        form = np.zeros_like(self._normal)
        for link in equations.links:
            joints = linkage.joints_of[link]
            only_balls = len(joints) > 1 and all(joint.is_ball for joint in joints)
            own = equations.bodies.columns(link)
            for name in [joint.name for joint in joints] if only_balls else linkage.shapes[link]:
                arm = equations.arm(linkage, self._placements, link, linkage.point(link, name))
                rates = equations.bodies.point_rates(link, arm)[..., own]
                form[:, own, own] += rates.swapaxes(1, 2) @ rates
        # A driven shaft's turning is never idle, although all its points may lie on its axis.
        twists = self._twists_by_link(np.eye(equations.bodies.unknowns))
        at_rest = np.zeros((equations.bodies.unknowns, 6))
        for coordinate in (drive.coordinate for drive in linkage.mechanism.drives if drive.coordinate.rotary):
            turn = (twists.get(coordinate.link, at_rest) - twists.get(coordinate.base, at_rest))[:, 3:]
            form += turn @ turn.T
        return form

    def _twists_by_link(self, steps: np.ndarray) -> dict[str, np.ndarray]:
        """(steps, 6) for each link."""
        return dict(zip(self.equations.links, self.equations.bodies.twists(steps).swapaxes(0, 1), strict=True))
