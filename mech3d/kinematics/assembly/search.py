"""Choosing the assembly: of all the ways in which the groups close, the one nearest the sketch.

This is a beam search. Candidates stand on the frames axis, and each group multiplies them by its own assemblies.
A candidate's cost, its squared distance from the sketch, only grows from group to group. So the result is proved
nearest if nothing that the beam dropped was cheaper. Where something was, the search is repeated with a wider beam,
up to a bound. Parts of the linkage whose choices do not affect each other are searched one by one.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mech3d.jet import Real
from mech3d.kinematics import sketch
from mech3d.kinematics.closed_form import TOUCH, ClosedForm
from mech3d.kinematics.geometry import FIXED, Poses
from mech3d.kinematics.geometry.vectors import ZERO
from mech3d.kinematics.group import Group
from mech3d.kinematics.linkage import Linkage
from mech3d.kinematics.numeric import NumericGroup
from mech3d.kinematics.numeric.base import AssemblySearch
from mech3d.kinematics.structure.assur import connected
from mech3d.kinematics.structure.plan import Plan
from mech3d.model import GROUND
from mech3d.model.batch import rows_of

_FIRST_WIDTH = 16
_WIDENING = 16
_MOST_CANDIDATES = 2**16  # over all the designs that are searched again; sixteen dyads in a chain have as many
_MOST_PLACINGS = 4_000_000  # candidates × groups, which bounds the time at about a second
_NUMERIC_SHARE = 4  # a candidate costs far more in a numeric group, so only one in this many of the beam goes into it
_MOST_NUMERIC = 64  # and at most so many
_TIE = 1e-9  # costs this near are equal
_FLOATING_TURN = 10  # the weight of a floating link's turn against a reference, beside that of a link on the ground


class Reference(NamedTuple):
    """Poses to stay near in place of the sketch, with each numeric group's state in them, (designs, width)."""

    poses: Poses
    states: dict[int, np.ndarray]


@dataclass(frozen=True, eq=False)
class Candidates:
    """For one independent part. Arrays are (designs, candidates), best first."""

    groups: list[int]
    cost: np.ndarray  # inf where a candidate does not close
    choices: dict[int, np.ndarray]  # by group, as in a Branch
    dropped: np.ndarray  # (designs,): the least cost of a candidate that the beam had no room for
    unexplored: np.ndarray  # (designs,): a numeric group was still finding new assemblies when it stopped

    @property
    def assembled(self) -> np.ndarray:
        return np.isfinite(self.cost[:, 0])

    @property
    def tied(self) -> np.ndarray:
        """With the best."""
        return self.cost <= self.cost[:, :1] + _TIE

    @property
    def too_narrow(self) -> np.ndarray:
        """A wider beam might find a nearer assembly."""
        return self.dropped < self.cost[:, 0] - _TIE

    @property
    def cut_short(self) -> np.ndarray:
        return self.too_narrow | (self.unexplored & (self.cost[:, 0] > _TIE))

    def put(self, rows: np.ndarray, other: "Candidates") -> None:
        """Take `other` in place of these designs' candidates."""
        count = min(self.cost.shape[1], other.cost.shape[1])
        self.cost[rows] = np.inf
        self.cost[rows, :count] = other.cost[:, :count]
        for index, choices in self.choices.items():
            choices[rows, :count] = other.choices[index][:, :count]
        self.dropped[rows] = other.dropped
        self.unexplored[rows] = other.unexplored


def search(
    linkage: Linkage, plan: Plan, drives: list[Real], reference: Reference | None, insist: bool
) -> list[Candidates]:
    """For each independent part. Where none assembles at first, the beam is widened only on `insist`."""
    parts = []
    for groups in _independent_parts(plan):
        width = _FIRST_WIDTH
        found = _Beam(linkage, plan, drives, reference, width).search(groups)
        # With a reference every link has a pose to be near, so no choice waits for a later one.
        while reference is None and len(rows := np.flatnonzero(found.too_narrow & (found.assembled | insist))):
            wider = min(_WIDENING * width, _MOST_CANDIDATES // len(rows), _MOST_PLACINGS // len(rows) // len(groups))
            if wider <= width:
                break
            width = wider
            own_drives = [rows_of(drive, rows) for drive in drives]
            found.put(rows, _Beam(linkage.select(linkage.rows[rows]), plan, own_drives, None, width).search(groups))
        parts.append(found)
    return parts


def has_a_choice(group: Group) -> bool:
    return not isinstance(group, ClosedForm) or len(group.signs) > 1


def _independent_parts(plan: Plan) -> list[list[int]]:
    """The indices of each part's groups. A group that no choice affects, such as the crank, is in all that need it."""
    affected: set[int] = set()
    ancestors: list[set[int]] = []  # among those that are not affected
    for index, group in enumerate(plan.groups):
        if has_a_choice(group) or plan.needs[index] & affected:
            affected.add(index)
        ancestors.append({each for need in plan.needs[index] - affected for each in (need, *ancestors[need])})
    edges = [(index, need) for index in affected for need in plan.needs[index] & affected]
    parts = [part.union(*(ancestors[index] for index in part)) for part in connected(sorted(affected), edges)]
    left = set(range(len(plan.groups))).difference(*parts)
    if left:
        parts.append(left.union(*(ancestors[index] for index in left)))
    return [sorted(part) for part in parts]


class _Step(NamedTuple):
    """One change of the beam, from which the choices are traced back at the end."""

    parents: np.ndarray  # (designs, candidates): where each stood before
    group: int | None = None
    choices: np.ndarray | None = None


class _Beam:
    """Arrays are (designs, candidates)."""

    def __init__(
        self, linkage: Linkage, plan: Plan, drives: list[Real], reference: Reference | None, width: int
    ) -> None:
        self._linkage = linkage
        self._plan = plan
        self._drives = drives
        self._reference = reference
        self._width = width
        designs = len(linkage.rows)
        self._rows = np.arange(designs)[:, None]
        self._cost = np.zeros((designs, 1))
        self._tilt = np.zeros((designs, 1))
        self._failed_at = np.full((designs, 1), np.inf)  # the index of the first group that did not close
        self._dropped = np.full(designs, np.inf)
        self._unexplored = np.zeros(designs, bool)
        self._poses: Poses = {GROUND: FIXED}
        self._history: list[_Step] = []

    def search(self, groups: list[int]) -> Candidates:
        last_use = {base: index for index in groups for base in self._plan.groups[index].bases}
        for index in groups:
            group = self._plan.groups[index]
            if isinstance(group, ClosedForm):
                new, closed = self._closed_form(index, group)
            else:
                new, closed = self._numeric(index, self._plan.numeric[index])
            self._score(index, group, new, closed)
            poses = self._poses | new
            self._poses = {
                link: pose for link, pose in poses.items() if last_use.get(link, -1) > index or link == GROUND
            }
            if self._cost.shape[1] > self._width:
                self._prune(self._width)
        self._prune(_FIRST_WIDTH)
        return Candidates(groups, self._cost_if_closed, self._choices(), self._dropped, self._unexplored)

    @property
    def _cost_if_closed(self) -> np.ndarray:
        return np.where(np.isinf(self._failed_at), self._cost, np.inf)

    def _closed_form(self, index: int, group: ClosedForm) -> tuple[Poses, np.ndarray]:
        signs = np.tile(np.repeat(group.signs, self._cost.shape[1]), (len(self._rows), 1))
        if has_a_choice(group):
            self._fork(index, signs)
        margin, place = group.close(self._linkage, self._poses, self._drives)
        return place(np.sqrt(np.maximum(margin, 0)) * signs), margin >= -TOUCH

    def _numeric(self, index: int, group: NumericGroup) -> tuple[Poses, np.ndarray]:
        self._prune(min(self._width // _NUMERIC_SHARE, _MOST_NUMERIC))
        designs, candidates = self._cost.shape
        near = self._reference.states[index] if self._reference else None
        request = AssemblySearch(self._linkage, self._poses, (designs, candidates), np.isinf(self._failed_at), near)
        found = group.assemblies(request, group.boundary(self._linkage, self._poses, self._drives, request.shape))
        self._unexplored |= found.unexplored.reshape(designs, candidates).any(axis=1)

        def in_blocks(array: np.ndarray) -> np.ndarray:
            """(designs, assemblies · candidates, …), from (cases, assemblies, …)."""
            by_design = array.reshape(designs, candidates, *array.shape[1:])
            return by_design.swapaxes(1, 2).reshape(designs, -1, *array.shape[2:])

        states = in_blocks(found.states)
        self._fork(index, states)
        shape = (designs, states.shape[1])
        boundary = group.boundary(self._linkage, self._poses, self._drives, shape)
        by_case = states.reshape(-1, states.shape[2])
        poses = group.place(self._linkage, self._poses, by_case, boundary, shape, moving=False)
        return poses, in_blocks(found.closed)

    def _score(self, index: int, group: Group, new: Poses, closed: np.ndarray) -> None:
        if self._reference is None:
            cost = sketch.squared_distance(self._linkage, new)
        else:
            cost = _squared_distance_from(self._reference.poses, self._linkage, new)
        going = np.isinf(self._failed_at)
        self._cost = self._cost + going * np.nan_to_num(cost, nan=0.0, posinf=0.0)
        self._failed_at = np.where(going & ~closed, index, self._failed_at)
        if group.prefers_least_tilt:
            self._tilt = sum((1 - pose.rotation.z.z for pose in new.values()), self._tilt)

    def _fork(self, group: int, choices: np.ndarray) -> None:
        """Repeat the candidates, once for each block of `choices`."""
        parents = np.arange(choices.shape[1]) % self._cost.shape[1]
        self._take(_Step(np.broadcast_to(parents, choices.shape[:2]), group, choices))

    def _prune(self, width: int) -> None:
        """The best close the most groups, then cost least, and then tilt least. Rounding must not break a tie."""
        order = np.lexsort((np.round(self._tilt, 6), np.round(self._cost / _TIE), -self._failed_at), axis=1)
        if order.shape[1] > width:
            self._dropped = np.minimum(self._dropped, self._cost_if_closed[self._rows[:, 0], order[:, width]])
        self._take(_Step(order[:, :width]))

    def _take(self, step: _Step) -> None:
        def taken(number: Real) -> Real:
            by_candidate = np.ndim(number) and number.shape[1] > 1
            return number[self._rows % len(number), step.parents] if by_candidate else number

        self._history.append(step)
        self._cost = self._cost[self._rows, step.parents]
        self._tilt = self._tilt[self._rows, step.parents]
        self._failed_at = self._failed_at[self._rows, step.parents]
        self._poses = {link: pose.map(taken) for link, pose in self._poses.items()}

    def _choices(self) -> dict[int, np.ndarray]:
        chosen = {}
        index = np.arange(self._cost.shape[1])[None]
        for step in reversed(self._history):
            if step.group is not None and step.choices is not None:
                chosen[step.group] = step.choices[self._rows, index]
            index = step.parents[self._rows, index]
        return chosen


def _squared_distance_from(reference: Poses, linkage: Linkage, poses: Poses) -> Real:
    """A floating link's turn weighs most, so that a parallelogram leaves its flat pose as a parallelogram."""
    total = ZERO
    for link, pose in poses.items():
        before = reference[link]
        point = linkage.point(link, linkage.joints_of[link][0].name)
        shift = (pose.point(point) - before.point(point)).squared / linkage.size**2
        turn = sum((axis - was).squared for axis, was in zip(pose.rotation, before.rotation, strict=True))
        total = total + shift + turn * (1 if linkage.supports(link, {GROUND: 0}) else _FLOATING_TURN)
    return total
