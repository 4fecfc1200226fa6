"""What a group with no closed form must be able to do.

It is solved in many cases at once. A case is one design in one frame, and (designs, frames) are flattened to (cases,).
Its state is a row of numbers of about unit size that varies smoothly along the run, so that it can be interpolated.
"""

from abc import abstractmethod
from collections.abc import Callable
from typing import Generic, NamedTuple, Protocol, Self, TypeVar

import numpy as np

from mech3d.jet import Real
from mech3d.kinematics.geometry import Poses
from mech3d.kinematics.group import Group
from mech3d.kinematics.linkage import Linkage

# A joint is closed within this share of the mechanism's size. Regular poses reach 1e-15; the slack is for
# overconstrained loops, whose dimensions are rounded, and keeps every gap under 1e-9.
CLOSED = 3e-10
ROUNDING = 2e-14  # a residual below this is all rounding
LAST_STEP = 2e-8  # convergence is quadratic, so a step this small leaves an error at the level of rounding
# A singular value below this is 0. Newton finds a singular pose only to about the root of rounding, 1e-7.
SINGULAR = 1e-5

Shape = tuple[int, int]  # designs and frames


class Boundary(Protocol):
    """All that a group takes from its bases and from the drives, in each case."""

    @property
    def designs(self) -> np.ndarray:
        """(cases,): the design of each."""

    def map(self, function: Callable[[Real], Real]) -> Self:
        """With `function` applied to every array that has a first axis of cases."""


OwnBoundary = TypeVar("OwnBoundary", bound=Boundary)


def subset(boundary: OwnBoundary, cases: np.ndarray | slice) -> OwnBoundary:
    return boundary.map(lambda array: array[cases])


class Corrected(NamedTuple):
    state: np.ndarray  # (cases, width)
    closed: np.ndarray  # (cases,)
    jacobian: np.ndarray  # (cases, equations, unknowns), at or one step before that state


class AssemblySearch(NamedTuple):
    """Asks for a group's assemblies. The frames are candidates: different choices for the groups before it."""

    linkage: Linkage
    poses: Poses
    shape: Shape
    worthwhile: np.ndarray  # (designs, candidates): those in which the groups before it closed
    near: np.ndarray | None  # (designs, width): a state to stay near, in place of the sketch


class Assemblies(NamedTuple):
    states: np.ndarray  # (cases, assemblies, width)
    closed: np.ndarray  # (cases, assemblies); the others only fill up the array
    unexplored: np.ndarray  # (cases,): there may be more


class NumericGroup(Group, Generic[OwnBoundary]):
    prefers_least_tilt = True

    @property
    @abstractmethod
    def cases_at_once(self) -> int:
        """So many that its working arrays stay in the processor's cache."""

    @abstractmethod
    def boundary(self, linkage: Linkage, poses: Poses, drives: list[Real], shape: Shape) -> OwnBoundary: ...

    @abstractmethod
    def assemblies(self, search: AssemblySearch, boundary: OwnBoundary) -> Assemblies: ...

    @abstractmethod
    def correct(self, state: np.ndarray, boundary: OwnBoundary, most_steps: int) -> Corrected:
        """Newton's method, from states that are near."""

    @abstractmethod
    def place(
        self, linkage: Linkage, poses: Poses, state: np.ndarray, boundary: OwnBoundary, shape: Shape, moving: bool
    ) -> Poses:
        """The poses of its links. If it is `moving`, the bases' poses and the boundary hold Jets, and so do these."""

    @abstractmethod
    def is_loose(self, state: np.ndarray, boundary: OwnBoundary) -> np.ndarray:
        """(cases,): whether it could move a little although its bases and drives are held. Idle spins do not count."""

    def with_spins_held(self, poses: Poses, state: np.ndarray, boundary: OwnBoundary, design: int) -> Self:
        """The same group, with the idle spins that `design` has held as they are in these poses of each design."""
        return self

    def gear_angles(self, state: np.ndarray) -> np.ndarray:
        """(cases, gears): the radians, with their whole turns, of the gears in it that no drive turns."""
        return state[:, :0]

    def turned_by_input(self, state: np.ndarray, turn: np.ndarray) -> np.ndarray:
        """The state in the same poses, with the only drive turned on by `turn`, which is whole turns, (cases, 1)."""
        return state
