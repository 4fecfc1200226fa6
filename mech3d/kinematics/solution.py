"""From a mechanism to its branch: plan, assemble as sketched, go to the run's start, and follow the run."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from mech3d.errors import InputError
from mech3d.kinematics.assembly.branch import Branch
from mech3d.kinematics.assembly.first_pose import (
    FirstPose,
    assemble,
    has_a_loose_group,
    points_that_would_choose,
    reference_of,
    with_spins_held,
)
from mech3d.kinematics.assembly.singularities import find_singularities
from mech3d.kinematics.assembly.solver import States, solve_poses
from mech3d.kinematics.assembly.subassemblies import with_subassemblies_posed
from mech3d.kinematics.closed_form import BallRod
from mech3d.kinematics.diagnosis import causes
from mech3d.kinematics.diagnosis.fault import Instant, moment
from mech3d.kinematics.diagnosis.undercut import cams_can_be_cut, need_cams_that_can_be_cut
from mech3d.kinematics.linkage import Linkage
from mech3d.kinematics.schedule import ByInput, RunSchedule, approach, run_schedule
from mech3d.kinematics.sketch import is_drawn, sketched_value
from mech3d.kinematics.structure.mobility import Mobility
from mech3d.kinematics.structure.plan import Plan, Splitting, make_plan
from mech3d.model import Drive, Mechanism
from mech3d.model.batch import ALL, Number, per_design
from mech3d.model.drives.pace import TURN
from mech3d.model.joints.base import shown
from mech3d.scene import Scene

_ROUGH = np.radians([2, -2, 6, -6, 15, -15, 30, -30])  # how far off a drive may be in a sketch
_AT_THE_END = 1e-4  # in s: a change point this near the run belongs to it
_OUTSIDE = 0.1  # in s: a sketch further than this from the run is outside it
_MOST_RANKED_LINKS = 100  # past this the whole Jacobian's rank takes seconds, so it is found only where it is in doubt
_MOST_LISTED = 8
_CUT_SHORT = (
    "The search for the assembly mode nearest the sketch was cut short, so a nearer one may exist. "
    "Sketch more of the joints in [points]."
)


class ChangePoint(NamedTuple):
    instant: Instant
    joint: str  # "" if its group has no one closing joint


@dataclass(frozen=True, eq=False)
class Solution:
    """What is known of a mechanism before any frames are chosen."""

    scene: Scene
    branch: Branch
    schedule: RunSchedule  # the branch's own
    assembled: np.ndarray  # (designs,): which make the whole run
    sketched: FirstPose  # where the sketch chose the assembly
    batch: bool
    parameters: Mapping[str, Number] | None = None  # a batch's, in place of the scene's

    @cached_property
    def change_points(self) -> tuple[ChangePoint, ...]:
        """Those of one design's run: by input, or with several drives by time."""
        low, high = self.schedule.run[0]
        found: dict[float, ChangePoint] = {}
        for index, places in self.branch.crossings.items():
            joint = self.branch.plan.groups[index].closing_joint
            for s in np.clip(places.s[(places.s > low - _AT_THE_END) & (places.s < high + _AT_THE_END)], low, high):
                value, time = Instant.at(self.scene, self.schedule, float(s))
                point = ChangePoint(Instant(round(value, 3) + 0, time), shown(joint.name) if joint else "")
                found.setdefault(point.instant.input if time is None else round(s, 4), point)
        return tuple(found[key] for key in sorted(found))

    @property
    def notes(self) -> tuple[str, ...]:
        return self._own_notes if self.batch else (*self.scene.values.notes, *self._own_notes)

    @cached_property
    def mobility(self) -> Mobility:
        plan = self.branch.plan
        idle = tuple(group.rod.link for group in plan.groups if isinstance(group, BallRod) and group.rod_idles)
        by_count = Mobility(len(self.branch.linkage.mechanism.drives), idle)
        if not plan.has_general_group and len(self.branch.linkage.links) > _MOST_RANKED_LINKS:
            return by_count
        with np.errstate(all="ignore"):
            return causes.mobility_at_anchor(self.branch) or by_count

    @cached_property
    def _own_notes(self) -> tuple[str, ...]:
        cut_short = self.sketched.cut_short & self.assembled
        if self.batch:
            return (f"In {cut_short.sum()} design(s): {_CUT_SHORT}",) if cut_short.any() else ()
        notes = [_CUT_SHORT] if cut_short[0] else []
        with np.errstate(all="ignore"):
            points = ", ".join(points_that_would_choose(self.sketched))
        if points:
            remedy = f"To choose, sketch {points} in [points]."
            notes.append(f"The sketch leaves the assembly mode open, so one was taken. {remedy}")
        if self.change_points:
            places = [
                moment(self.scene, *instant).removeprefix("an input of ") + (f" ({joint})" if joint else "")
                for instant, joint in self.change_points
            ]
            listed = ", ".join(places[:_MOST_LISTED]) + (", …" if len(places) > _MOST_LISTED else "")
            warning = "it goes smoothly through, but a real one could switch branch there."
            notes.append(f"Change points at {listed}: {warning}")
        return tuple(notes)


def solve(scene: Scene, linkage: Linkage, sound: np.ndarray | None, closed_forms: bool = True) -> Solution:
    """`sound` marks the designs of a batch that make sense. Without it there is one design, whose faults raise."""
    if sound is None:
        need_cams_that_can_be_cut(scene)
    else:
        sound = sound & cams_can_be_cut(linkage.mechanism, linkage.count)
    plan = make_plan(linkage, Splitting.FINEST if closed_forms else Splitting.NONE)
    schedule = run_schedule(linkage.mechanism, plan.imposed)
    sketched = _assemble_as_sketched(linkage, plan, schedule)
    if closed_forms and not sketched.regular.any() and has_a_loose_group(sketched):
        sketched = _with_a_cautious_plan(sketched, schedule)
    if linkage.mechanism.subassemblies:
        sketched = with_subassemblies_posed(sketched, partial(_solved_alone, scene, linkage.count))

    alive = np.ones(linkage.count, bool) if sound is None else sound
    strict = scene if sound is None else None
    first = sketched
    if sketched.branch.schedule is not schedule:  # it was assembled on an approach, so go along that to the start
        branch, alive = _followed(sketched, alive, strict, on_the_way=True)
        states: States = {}
        poses = solve_poses(branch, ALL, branch.schedule.start, states=states).poses
        first = assemble(linkage, sketched.branch.plan, schedule, schedule.start, reference=reference_of(poses, states))
    branch, alive = _followed(first, alive, strict, on_the_way=False)
    return Solution(scene, branch, schedule, alive, sketched, batch=sound is not None)


def _solved_alone(scene: Scene, count: int, included: Mechanism) -> tuple[FirstPose, Branch, np.ndarray]:
    solution = solve(scene, Linkage(included, count), np.ones(count, bool))
    return solution.sketched, solution.branch, solution.assembled


def _assemble_as_sketched(linkage: Linkage, plan: Plan, schedule: RunSchedule) -> FirstPose:
    """With the drives as they are drawn. If several are drawn away from the start, it is on an approach to that."""
    drives = linkage.mechanism.drives
    if not all(is_drawn(linkage, drive.coordinate) for drive in drives):
        return assemble(linkage, plan, schedule, schedule.start)
    starts = [drive.at_start * drive.coordinate.to_solver for drive in drives]
    drawn = [_as_drawn(linkage, drive, start) for drive, start in zip(drives, starts, strict=True)]
    if isinstance(schedule, ByInput):
        return assemble(linkage, plan, schedule, drawn[0] / schedule.unit, _ROUGH)
    if all(np.allclose(value, start, rtol=0, atol=1e-12) for value, start in zip(drawn, starts, strict=True)):
        return assemble(linkage, plan, schedule, schedule.start)
    return assemble(linkage, plan, approach(linkage.mechanism, plan.imposed, drawn, starts), per_design(0), _ROUGH)


def _as_drawn(linkage: Linkage, drive: Drive, start: np.ndarray) -> np.ndarray:
    """A drive's coordinate in the sketch. Whole turns are free unless something counts them, so go the short way."""
    value = sketched_value(linkage, drive.coordinate, start)
    if drive.coordinate.rotary and not linkage.mechanism.counts_turns:
        return value + TURN * np.round((start - value) / TURN)
    return value


def _with_a_cautious_plan(singular: FirstPose, schedule: RunSchedule) -> FirstPose:
    """Special geometry can leave one group loose although the linkage as a whole is not."""
    linkage = singular.branch.linkage
    try:
        plan = make_plan(linkage, Splitting.CAUTIOUS)
    except InputError:  # too many links for one group
        return singular
    if [group.links for group in plan.groups] == [group.links for group in singular.branch.plan.groups]:
        return singular
    return _assemble_as_sketched(linkage, plan, schedule)


def _followed(first: FirstPose, alive: np.ndarray, strict: Scene | None, on_the_way: bool) -> tuple[Branch, np.ndarray]:
    """The branch, followed, and the designs that go all the way. If a scene is `strict`, its faults raise."""
    if strict and not first.assembled[0]:
        raise causes.will_not_assemble(strict, first)
    if strict and first.singular[0]:
        raise causes.too_few_drives(strict, first.branch)
    alive = alive & first.regular
    assembled = with_spins_held(first)
    run = assembled.schedule.run
    branch = assembled.unfollowed()
    clear = alive & find_singularities(branch, run, alive).none
    if (alive & ~clear).any() and (other_way := _the_long_way_round(assembled, alive & ~clear)):
        branch = other_way
        clear = alive & find_singularities(branch, run, alive).none
    if strict and not clear[0]:
        raise causes.locks(strict, assembled, on_the_way)
    return branch, clear


def _the_long_way_round(branch: Branch, locked: np.ndarray) -> Branch | None:
    """A rocker that swings more than half a turn may have to go that way from its sketch to its run.

    This is the same branch with the `locked` designs' anchors a turn on, or None if that cannot help.
    """
    mechanism = branch.linkage.mechanism
    schedule = branch.schedule
    if not (isinstance(schedule, ByInput) and mechanism.drives[0].coordinate.rotary and not mechanism.counts_turns):
        return None
    outside = (branch.anchor < schedule.run[:, :1] - _OUTSIDE) | (branch.anchor > schedule.run[:, 1:] + _OUTSIDE)
    may_help = locked[:, None] & outside & (np.ptp(schedule.run, axis=1, keepdims=True) < TURN)
    if not may_help.any():
        return None
    turn = may_help * TURN * np.sign(schedule.start - branch.anchor)
    numeric = branch.plan.numeric.items()
    states = {index: group.turned_by_input(branch.choices[index][:, 0], turn)[:, None] for index, group in numeric}
    return replace(branch.unfollowed(), anchor=branch.anchor + turn, choices=branch.choices | states)
