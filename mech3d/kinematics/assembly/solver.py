"""The poses on a branch at any values of s: the groups solved in their order.

A closed form takes the root with the branch's sign, which turns over at each change point, so that the motion goes
smoothly through. A numeric group corrects the guess that its track gives.

At a change point the formulas are 0 / 0, so poses very near one are interpolated from four on each side of it.
"""

from enum import Enum, auto
from typing import NamedTuple, TypeAlias

import numpy as np

from mech3d.jet import Jet, Real, linear, plain
from mech3d.kinematics.assembly.branch import Branch
from mech3d.kinematics.closed_form import TOUCH, ClosedForm
from mech3d.kinematics.closed_form.base import Closure
from mech3d.kinematics.geometry import FIXED, Poses
from mech3d.kinematics.numeric import NumericGroup
from mech3d.kinematics.numeric.base import Boundary, Shape
from mech3d.model import GROUND
from mech3d.model.batch import ALL, Designs, rows_of

# How far to each side of a change point poses are interpolated. Wider would lose to the polynomial's error, and
# narrower to rounding, which in accelerations grows as 1 / width³.
BRIDGE = 2e-3
_BRIDGE_NODES = np.array([-4.0, -3, -2, -1, 1, 2, 3, 4])  # in such widths
_ROUNDED_MARGIN = 1e-14  # at an exactly flat pose, this much rounding would come out of the root as 1e-7
CORRECTOR_STEPS = 30  # three do at a regular pose; at a singular one convergence is only linear


class Along(Enum):
    S = auto()


# The variable of derivatives: s, or one drive's coordinate by the drive's index. None for poses alone.
Variable: TypeAlias = Along | int | None


class State(NamedTuple):
    """Of a numeric group."""

    state: np.ndarray  # (cases, width)
    closed: np.ndarray  # (cases,)


States: TypeAlias = dict[int, State]  # by the index of a group


class PoseSolver:
    """For some designs at s, which is (designs or 1, frames). It solves a group only when that is needed.

    `states` holds those that are known already, and gains the others.
    """

    def __init__(
        self, branch: Branch, designs: Designs, s: np.ndarray, variable: Variable = None, states: States | None = None
    ) -> None:
        self.branch = branch
        self.linkage = branch.linkage.select(designs)
        self.s = s
        self.states = {} if states is None else states
        self.poses: Poses = {GROUND: FIXED}
        self.drives = branch.schedule.drives(designs, Jet(s, 1.0) if variable is Along.S else s)
        if isinstance(variable, int):
            self.drives = [Jet(value, float(index == variable)) for index, value in enumerate(self.drives)]
        self._moving = variable is not None
        self._closures: dict[int, Closure] = {}  # of the groups whose margin was asked for before their poses
        self._margins: dict[int, Real] = {}  # of the groups that are placed

    @staticmethod
    def at_anchor(branch: Branch, designs: Designs = ALL) -> "PoseSolver":
        """Numeric groups stay as they were assembled, even if they did not close. Rival choices make several frames."""
        choices = {index: choice[designs] for index, choice in branch.choices.items()}
        anchor = branch.anchor[designs].repeat(max((each.shape[1] for each in choices.values()), default=1), axis=1)
        states = {}
        for index in branch.plan.numeric:
            state = choices[index].reshape(-1, choices[index].shape[2])
            states[index] = State(state, np.ones(len(state), bool))
        return PoseSolver(branch, designs, anchor, states=states)

    @property
    def shape(self) -> Shape:
        return len(self.linkage.rows), self.s.shape[1]

    def all_poses(self) -> Poses:
        for index in range(len(self.branch.plan.groups)):
            self._place(index)
        return self.poses

    def closed(self) -> np.ndarray:
        """(designs or 1, frames or 1): where all the groups that are placed close."""
        closed = np.ones((1, 1), bool)
        for margin in self._margins.values():
            if not np.min(margin) >= -TOUCH:
                closed = closed & (margin >= -TOUCH)
        return closed

    def margin(self, index: int) -> np.ndarray:
        """(designs, frames). That of a numeric group is 0 where it closes, and −1 where it does not."""
        group = self.branch.plan.groups[index]
        if index not in self._margins:
            self.place_bases(index)
            if isinstance(group, ClosedForm):
                self._closures[index] = self._closure(index, group)
                return np.broadcast_to(plain(self._closures[index].margin), self.shape)
            self._place(index)
        return np.broadcast_to(self._margins[index], self.shape)

    def boundary(self, index: int) -> Boundary:
        """Of a numeric group."""
        self.place_bases(index)
        return self.branch.plan.numeric[index].boundary(self.linkage, self.poses, self.drives, self.shape)

    def place(self, index: int) -> None:
        self.place_bases(index)
        self._place(index)

    def place_bases(self, index: int) -> None:
        """Place every group that this one hangs on, directly or not."""
        needs = self.branch.plan.needs
        missing: set[int] = set()
        frontier = [index]
        while frontier:
            new = {each for each in needs[frontier.pop()] if each not in self._margins} - missing
            missing |= new
            frontier += new
        for each in sorted(missing):
            self._place(each)

    def _place(self, index: int) -> None:
        if index in self._margins:
            return
        group = self.branch.plan.groups[index]
        if isinstance(group, ClosedForm):
            self._margins[index] = self._place_closed_form(index, group)
        else:
            self._margins[index] = self._place_numeric(index, self.branch.plan.numeric[index])

    def _closure(self, index: int, group: ClosedForm) -> Closure:
        return self._closures.pop(index, None) or group.close(self.linkage, self.poses, self.drives)

    def _place_closed_form(self, index: int, group: ClosedForm) -> Real:
        margin, place = self._closure(index, group)
        root = None
        if index in self.branch.choices:
            flat = not np.min(plain(margin)) > _ROUNDED_MARGIN
            root = np.sqrt(margin * (plain(margin) > _ROUNDED_MARGIN) if flat else margin) * self._sign(index)
        self.poses.update(place(root))
        return plain(margin)

    def _sign(self, index: int) -> np.ndarray:
        sign = self.linkage.own(self.branch.choices[index])
        if index not in self.branch.crossings:
            return sign
        crossings = self.branch.crossings[index]
        rows = self.linkage.rows
        passed = crossings.first_past(rows, self.s) - crossings.first_past(rows, rows_of(self.branch.anchor, rows))
        return np.where(passed % 2, -sign, sign)

    def _place_numeric(self, index: int, group: NumericGroup) -> np.ndarray:
        boundary = group.boundary(self.linkage, self.poses, self.drives, self.shape)
        if index not in self.states:
            self.states[index] = self._on_track(index, group, boundary.map(plain))
        state, closed = self.states[index]
        self.poses.update(group.place(self.linkage, self.poses, state, boundary, self.shape, self._moving))
        return closed.reshape(self.shape) - 1.0

    def _on_track(self, index: int, group: NumericGroup, boundary: Boundary) -> State:
        rows = np.repeat(self.linkage.rows, self.s.shape[1])
        if index not in self.branch.tracks:  # no design of the batch assembles
            return State(self.branch.choices[index][rows, 0], np.zeros(len(rows), bool))
        guess = self.branch.tracks[index].guess(rows, np.broadcast_to(self.s, self.shape).ravel())
        corrected = group.correct(guess, boundary, CORRECTOR_STEPS)
        return State(corrected.state, corrected.closed)


class Solved(NamedTuple):
    poses: Poses
    closed: np.ndarray  # (designs or 1,): in all the frames


def solve_poses(
    branch: Branch, designs: Designs, s: np.ndarray, variable: Variable = None, states: States | None = None
) -> Solved:
    """Every link's pose, at change points too."""
    solver = PoseSolver(branch, designs, s, variable, states)
    poses = solver.all_poses()
    closed = solver.closed()
    if branch.crossings:
        centres = branch.change_points.nearest(solver.linkage.rows, s)
        near = np.abs(centres - s) < BRIDGE * branch.schedule.step_scale(centres)
        if near.any():
            poses = _bridged(solver, centres, near, variable)
            closed = closed | near
    return Solved(poses, np.asarray(closed.all(axis=1)))


def _bridged(solver: PoseSolver, centres: np.ndarray, near: np.ndarray, variable: Variable) -> Poses:
    """The solver's poses, with those `near` a change point taken from Lagrange's polynomial through the nodes."""
    width = BRIDGE * solver.branch.schedule.step_scale(centres[near])
    rows = solver.linkage.rows[near.nonzero()[0]]
    nodes = centres[near][:, None] + width[:, None] * _BRIDGE_NODES
    around = PoseSolver(solver.branch, rows, nodes, variable).all_poses()

    # At x, the weight of the node xⱼ is Π (x − xᵢ) / Π (xⱼ − xᵢ), over all i but j.

    offsets = ((solver.s - centres)[near] / width)[:, None] - _BRIDGE_NODES
    denominators = (_BRIDGE_NODES[:, None] - _BRIDGE_NODES + np.eye(len(_BRIDGE_NODES))).prod(axis=1)
    weights = offsets.prod(axis=1, keepdims=True) / offsets / denominators

    def patched(own: np.ndarray, at_nodes: np.ndarray) -> np.ndarray:
        whole = np.array(np.broadcast_to(own, near.shape), np.result_type(own, at_nodes))
        whole[near] = (weights * at_nodes).sum(axis=1)
        return whole

    def patched_number(own: Real, at_nodes: Real) -> Real:
        return linear(patched, own, at_nodes) if np.ndim(plain(own)) else own

    return {link: pose.map(patched_number, around[link]) for link, pose in solver.poses.items()}  # type: ignore[arg-type]
