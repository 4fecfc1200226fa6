"""Assembling each design at a regular pose, from which its branch can be followed."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from mech3d.kinematics.assembly.branch import Branch
from mech3d.kinematics.assembly.search import Candidates, Reference, search
from mech3d.kinematics.assembly.solver import PoseSolver, States
from mech3d.kinematics.closed_form import ClosedForm
from mech3d.kinematics.geometry import Poses
from mech3d.kinematics.geometry.poses import without_nan
from mech3d.kinematics.group import Group
from mech3d.kinematics.linkage import Linkage
from mech3d.kinematics.schedule import Schedule
from mech3d.kinematics.structure.plan import Plan
from mech3d.model.batch import rows_of

_FLAT = 1e-8  # a margin below this cannot tell its two assemblies apart
_NUDGE = 0.0103  # off a singular pose; not a round number, so that it does not land on another
_ELSEWHERE = 1e-6  # of the mechanism's size: a point that differs by more tells two assemblies apart


@dataclass(eq=False)
class FirstPose:
    """Arrays are (designs,)."""

    branch: Branch
    assembled: np.ndarray
    singular: np.ndarray  # still so when moved a little: the drives do not determine the pose
    cut_short: np.ndarray  # an assembly nearer the sketch may exist
    candidates: list[Candidates] = field(default_factory=list)  # of the last search, if that went by the sketch

    @property
    def regular(self) -> np.ndarray:
        return self.assembled & ~self.singular


def assemble(
    linkage: Linkage,
    plan: Plan,
    schedule: Schedule,
    s: np.ndarray,
    offsets: Iterable[float] = (),
    reference: Reference | None = None,
) -> FirstPose:
    """At s, (designs or 1, 1), or failing that at the first of `offsets` from it that serves."""
    count = linkage.count
    s = np.broadcast_to(s, (count, 1))
    assembled, singular, cut_short = np.zeros((3, count), bool)
    first = FirstPose(Branch(linkage, plan, schedule, anchor=s.copy(), choices={}), assembled, singular, cut_short)
    _try(first, np.arange(count), s, reference, insist=True)
    for offset in offsets:
        rows = np.flatnonzero(~first.assembled)
        _try(first, rows, s[rows] + offset)
    if first.singular.any():
        _step_off(first, np.flatnonzero(first.singular))
    return first


def _try(
    first: FirstPose, rows: np.ndarray, s: np.ndarray, reference: Reference | None = None, insist: bool = False
) -> np.ndarray:
    """Search at s, and keep what assembles. To `insist` is to keep the rest too. Returns which of `rows` assembled."""
    if not len(rows):
        return np.zeros(0, bool)
    branch = first.branch
    parts = search(branch.linkage.select(rows), branch.plan, branch.schedule.drives(rows, s), reference, insist)
    assembled = np.logical_and.reduce([part.assembled for part in parts])
    keep = assembled | insist
    if keep.any():
        kept = rows[keep]
        branch.anchor[kept] = s[keep]
        for index, choices in (item for part in parts for item in part.choices.items()):
            unset = np.zeros((branch.linkage.count, 1, *choices.shape[2:]))
            branch.choices.setdefault(index, unset)[kept] = choices[keep, :1]
        first.assembled[kept] = assembled[keep]
        first.singular[kept] = assembled[keep] & _is_singular(PoseSolver.at_anchor(branch, kept))
        if reference is None:
            first.cut_short[kept] = np.logical_or.reduce([part.cut_short for part in parts])[keep]
        first.candidates = parts if reference is None else []
    return assembled


def _is_singular(solver: PoseSolver) -> np.ndarray:
    singular = np.zeros(solver.shape[0], bool)
    plan = solver.branch.plan
    for index in range(len(plan.groups)):
        if index in plan.numeric:
            singular |= plan.numeric[index].is_loose(solver.states[index].state, solver.boundary(index))
        else:
            singular |= solver.margin(index)[:, 0] < _FLAT
    return singular


def has_a_loose_group(first: FirstPose) -> bool:
    """Whether some group closes in a singular pose, in any design. A later group may have failed because of that."""
    solver = PoseSolver.at_anchor(first.branch)
    for index in range(len(first.branch.plan.groups)):
        if group := first.branch.plan.numeric.get(index):
            state = solver.states[index].state
            boundary = solver.boundary(index)
            loose = group.is_loose(state, boundary) & group.correct(state, boundary, 1).closed
        else:
            loose = np.abs(solver.margin(index)) < _FLAT
        if loose.any():
            return True
    return bool(first.singular.any())


def reference_of(poses: Poses, states: States) -> Reference:
    """Where a closed form is 0 / 0 its pose is unknown, and says nothing about what is near."""
    return Reference(without_nan(poses), {index: each.state for index, each in states.items()})


def _step_off(first: FirstPose, rows: np.ndarray) -> None:
    """At a change point, go straight on. At a dead centre, go to the side that assembles and ask the sketch again."""
    branch = first.branch
    s = branch.anchor[rows]
    solver = PoseSolver.at_anchor(branch, rows)
    reference = reference_of(solver.all_poses(), solver.states)
    onward = np.where(s < rows_of(branch.schedule.run, rows)[:, 1:] - _NUDGE / 2, _NUDGE, -_NUDGE)
    behind = _try(first, rows, s - onward, reference)
    ahead = _try(first, rows, s + onward, reference)
    at_dead_centre = rows[ahead != behind]
    _try(first, at_dead_centre, branch.anchor[at_dead_centre])


def with_spins_held(first: FirstPose) -> Branch:
    """Its branch, with every idle spin held where it was assembled."""
    branch = first.branch
    if not first.regular.any():
        return branch
    solver = PoseSolver.at_anchor(branch)
    poses = solver.all_poses()
    example = int(np.argmax(first.regular))
    groups: list[Group] = []
    for index, group in enumerate(branch.plan.groups):
        if isinstance(group, ClosedForm):
            groups.append(group.with_spins_held(branch.linkage, poses))
        else:
            state = solver.states[index].state
            groups.append(branch.plan.numeric[index].with_spins_held(poses, state, solver.boundary(index), example))
    return replace(branch, plan=replace(branch.plan, groups=tuple(groups)))


def points_that_would_choose(first: FirstPose) -> list[str]:
    """For one design: points to sketch, to choose between assemblies that are equally near the sketch."""
    names = []
    for part in first.candidates:
        if part.tied.sum() > 1:
            names += _telling_points(first.branch, part)
    return names


def _telling_points(branch: Branch, part: Candidates) -> list[str]:
    """Enough points to tell the first of a part's tied candidates from each of the others. Joints are preferred."""
    tied = part.tied[0]
    choices = {index: choice.repeat(tied.sum(), axis=1) for index, choice in branch.choices.items()}
    choices |= {index: choice[:, tied] for index, choice in part.choices.items()}
    solver = PoseSolver.at_anchor(replace(branch.unfollowed(), choices=choices))
    mechanism = branch.linkage.mechanism
    names = []
    still_alike = np.ones(tied.sum(), bool)
    for index in part.groups:
        solver.place(index)
        for link in (link for link in branch.plan.groups[index].links if link in mechanism.links):
            for name in sorted(mechanism.links[link].points, key=lambda name: name not in mechanism.joints):
                if link != mechanism.owners[name] and not mechanism.joints[name].centred:
                    continue
                places = solver.poses[link].point(branch.linkage.point(link, name)).array()[0]
                differs = np.abs(places - places[0]).max(axis=1) > _ELSEWHERE * mechanism.size
                if (differs & still_alike).any():
                    names.append(name)
                    still_alike &= ~differs
    return names
