"""The one rule by which a run is sampled, for figures, layouts, the clearance check, pictures and exported curves.

Samples start at equal steps of the drives' progress (see `pace`), which knows the laws and the gears on the drives.
Steps are then divided until no link, whatever moves it, goes more than `_FOLLOWER` steps' worth in one. A gear on an
undriven link could make whole turns unseen between two poses, so its angle is read from the solver, which counts them.
"""

import numpy as np

from mech3d import limits
from mech3d.errors import InputError
from mech3d.jet import Real
from mech3d.kinematics.assembly.singularities import divided
from mech3d.kinematics.geometry import PlanarPose, Poses
from mech3d.kinematics.geometry.vectors import ORIGIN, ZERO
from mech3d.kinematics.linkage import Linkage
from mech3d.kinematics.run.pose_table import XY, PoseTable
from mech3d.kinematics.schedule import need_few_turns
from mech3d.kinematics.solution import Solution
from mech3d.model import Mechanism
from mech3d.model.batch import ALL, per_design

_FOLLOWER = 4  # the links of a sound design seldom move this many times as fast as its drives
_ROUNDS = 6  # of dividing; at a dead centre speeds have no bound, and more rounds would not end
_GOLDEN = (np.sqrt(5) - 1) / 2


class Sampler:
    """Shared by all the Motions that come from one call of `simulate`."""

    def __init__(self, solution: Solution) -> None:
        self.solution = solution
        self._tables: dict[float, PoseTable] = {}

    def __reduce__(self) -> tuple[type, tuple[Solution]]:
        return Sampler, (self.solution,)

    @property
    def duration(self) -> np.ndarray:
        """(designs or 1, 1)"""
        return per_design(self.solution.branch.linkage.mechanism.duration)

    def table(self, degrees: float = 1.0, at_hand: PoseTable | None = None) -> PoseTable:
        """The run in steps of this many degrees of progress. A table `at_hand` is used if it has those frames."""
        if degrees not in self._tables:
            self._tables[degrees] = self._refined(np.radians(degrees), at_hand)
        return self._tables[degrees]

    def expected(self) -> int:
        """About how many steps `table` has, from the drives and the gears alone."""
        step = np.radians(1)
        turns = self._gear_turns(self.solution.schedule.pace.samples(step) * self.duration)
        return int(np.maximum(turns / (_FOLLOWER * step), 1).sum())

    def _refined(self, step: float, at_hand: PoseTable | None) -> PoseTable:
        shares = self.solution.schedule.pace.samples(step)
        table = at_hand if at_hand and self._holds(at_hand, shares) else self._solved(shares)
        for _ in range(_ROUNDS):
            pieces = np.ceil(self._moves(table) / (_FOLLOWER * step) - 1e-6)
            if pieces.max() <= 1:
                break
            need_few_turns(pieces.sum() * step / 2)  # dividing at most doubles the steps that a move needs
            shares = divided(shares, pieces)
            table = self._solved(shares)
        return table

    def _holds(self, table: PoseTable, shares: np.ndarray) -> bool:
        alike = table.drive is None and table.shape[1] == len(shares)
        return alike and np.allclose(table.time / self.duration, shares, rtol=0, atol=1e-14)

    def _solved(self, shares: np.ndarray) -> PoseTable:
        designs = self.solution.branch.linkage.count
        if len(shares) * designs > limits.FRAMES:
            cause = f"{designs:,} designs that move this fast take more than the limit of {limits.FRAMES:,} frames"
            raise InputError(f"{cause} to follow; use fewer designs or a shorter run")
        return PoseTable(self.solution, shares * self.duration)

    def _gear_turns(self, time: np.ndarray) -> np.ndarray:
        solution = self.solution
        return solution.branch.gear_turns(np.flatnonzero(solution.assembled), solution.schedule.s_at(ALL, time))

    def _moves(self, table: PoseTable) -> np.ndarray:
        """(steps,): the most that a link of any design turns in each step, in radians, or moves, in mechanism sizes."""
        moves = self._gear_turns(table.time)
        for link in table.linkage.mechanism.links:
            moves = np.fmax(moves, np.fmax.reduce(_link_moves(table, link), axis=0))
        return moves


def _link_moves(table: PoseTable, link: str) -> np.ndarray:
    """(designs, steps): the longest chord that the link's x axis, its y axis or, in sizes, its first point goes."""
    point = next(iter(table.linkage.shapes[link]))

    def three_vectors(linkage: Linkage, poses: Poses) -> list[Real]:
        pose = poses[link]
        local = linkage.point(link, point)
        if isinstance(pose, PlanarPose):  # its y axis goes as far as its x axis
            return [XY(pose.turn), ZERO, *ORIGIN, XY(pose.at(local.xy) / linkage.size), ZERO]
        return [*pose.rotation.x, *pose.rotation.y, *(pose.point(local) / linkage.size)]

    steps = np.diff(table.read_all(three_vectors, 9), axis=1)
    x_axis, y_axis, place = np.moveaxis((steps * steps).reshape(*steps.shape[:2], 3, 3) @ np.ones(3), -1, 0)
    return np.sqrt(np.maximum(np.maximum(x_axis, y_axis), place))


def even_times(mechanism: Mechanism, designs: int, steps: int | None) -> np.ndarray:
    """(designs or 1, steps + 1); by default 360 steps a turn of the fastest drive."""
    if steps is None:
        steps = max(1, int(np.ceil(360 * mechanism.cycles - 1e-6)))
    if isinstance(steps, bool) or not isinstance(steps, int | np.integer) or steps < 1:
        raise InputError(f"steps must be a whole number of 1 or more, not {steps!r}")
    if steps * designs > limits.FRAMES or steps * designs * len(mechanism.links) > limits.LINK_FRAMES:
        cause = f"past the limit of {limits.FRAMES:,} frames or {limits.LINK_FRAMES:,} link poses"
        raise InputError(f"{steps:,} steps of {designs:,} design(s) are {cause}; use fewer, or a sweep")
    return np.linspace(0, 1, steps + 1) * per_design(mechanism.duration)


def scattered_indices(count: int, most: int) -> np.ndarray:
    """At most `most` + 1 of `count` indices, with both ends. Their steps vary, so that no rotation seems to stand."""
    if count <= most + 1:
        return np.arange(count)
    slots = np.arange(1, most) + (np.arange(1, most) * _GOLDEN) % 1 - 0.5
    return np.unique(np.rint(np.concatenate(([0], slots, [most])) * (count - 1) / most).astype(int))
