"""From a mechanism to its branch: plan, assemble, move to the start, survey."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mech3d.kinematics import faults
from mech3d.kinematics.assembly import Reference
from mech3d.kinematics.branch import Branch
from mech3d.kinematics.gearing import solver_units
from mech3d.kinematics.linkage import Linkage, column, shown
from mech3d.kinematics.mobility import Mobility, mobility
from mech3d.kinematics.paths import InputPath, Path, approach_path, run_path
from mech3d.kinematics.plan import Plan, make_plan
from mech3d.kinematics.seed import ROUGH, Seed, gauged, open_choices, seed
from mech3d.kinematics.sketch import is_sketched, sketched_value
from mech3d.kinematics.survey import survey
from mech3d.scene import Scene

_EXACT = np.zeros(0)
_CUT_SHORT = (
    "The search for the assembly nearest the sketch was cut short, so a nearer one may exist. "
    "Sketch more of the joints in [points]."
)


class ChangePoint(NamedTuple):
    input: float
    time: float | None  # with several drives
    joint: str


@dataclass(frozen=True, eq=False)
class Solution:
    """What is known of a mechanism before any frames are chosen."""

    scene: Scene
    branch: Branch
    assembled: np.ndarray  # (designs,)
    sketched: Seed  # where the sketch chose the assembly
    batch: bool

    @cached_property
    def change_points(self) -> tuple[ChangePoint, ...]:
        """Those of one design's run: by input, or with several drives by time."""
        low, high = self.branch.path.run[0]
        found: dict[float, ChangePoint] = {}
        for index, marks in self.branch.flips.items():
            joint = getattr(self.branch.plan.groups[index], "joint", None)
            for place in marks.places[(marks.places > low - 1e-4) & (marks.places < high + 1e-4)]:
                s = float(np.clip(place, low, high))
                value, time = round(faults.input_at(self.branch, s), 3) + 0, faults.time_at(self.branch, s)
                point = ChangePoint(value, time, shown(joint.name) if joint else "")
                found.setdefault(value if time is None else round(s, 4), point)
        return tuple(found[key] for key in sorted(found))

    @cached_property
    def notes(self) -> tuple[str, ...]:
        cut_short = self.sketched.cut_short & self.assembled
        if self.batch:
            return (f"In {cut_short.sum()} design(s): {_CUT_SHORT}",) if cut_short.any() else ()
        with np.errstate(all="ignore"):
            points = open_choices(self.sketched)
        notes = list(self.scene.values.notes)
        if cut_short[0]:
            notes.append(_CUT_SHORT)
        if points:
            names = ", ".join(points)
            notes.append(
                f"The sketch leaves the assembly open, so one was taken. To choose, sketch {names} in [points]."
            )
        if self.change_points:
            places = [
                faults.moment(self.scene, point.input, point.time).removeprefix("an input of ")
                + (f" ({point.joint})" if point.joint else "")
                for point in self.change_points
            ]
            listed = ", ".join(places[:8]) + (", …" if len(places) > 8 else "")
            notes.append(
                f"Change points at {listed}: it goes smoothly through, but a real one could switch branch there."
            )
        return tuple(notes)

    @cached_property
    def mobility(self) -> Mobility:
        with np.errstate(all="ignore"):
            return mobility(self.branch.at_anchor()) or Mobility(len(self.branch.linkage.mechanism.drives))


def solve(scene: Scene, linkage: Linkage, sound: np.ndarray | None, closed_forms: bool = True) -> Solution:
    """`sound` marks the designs of a batch that make sense. Without it there is one design, whose faults raise."""
    plan = make_plan(linkage, closed_forms)
    path, drives = run_path(linkage, plan), linkage.mechanism.drives
    starts = [column(drive.start) * solver_units(drive.coordinate) for drive in drives]
    drawn = all(is_sketched(linkage, drive.link) for drive in drives)
    origins = [_origin(linkage, index, start) for index, start in enumerate(starts)] if drawn else starts
    alive = np.ones(linkage.designs, bool) if sound is None else sound
    leg = _Leg(scene, linkage, plan, sound is None)
    if isinstance(path, InputPath):
        first = last = leg.assemble(path, origins[0] / path.unit, ROUGH if drawn else _EXACT)
    elif all(np.allclose(origin, start, rtol=0, atol=1e-12) for origin, start in zip(origins, starts, strict=True)):
        first = last = leg.assemble(path, path.start, _EXACT)
    else:
        approach = approach_path(linkage, plan, origins, starts)
        first = leg.assemble(approach, column(0), ROUGH)
        branch, alive = leg.follow(first, alive, on_the_way=True)
        memo: dict[str, tuple[np.ndarray, ...]] = {}
        poses = branch.poses(slice(None), approach.start, memo=memo)[0]
        last = leg.assemble(path, path.start, _EXACT, Reference(poses, memo.get("state", (branch.state,))[0]))
    branch, alive = leg.follow(last, alive)
    return Solution(scene, branch, alive, first, sound is not None)


def _origin(linkage: Linkage, index: int, start: np.ndarray) -> np.ndarray:
    """A drive's coordinate in the sketch. Whole turns are free unless gears count them, so go the short way."""
    coordinate = linkage.mechanism.drives[index].coordinate
    value = sketched_value(linkage, coordinate, start)
    if coordinate.rotary and not linkage.mechanism.couplings:
        return value + 2 * np.pi * np.round((start - value) / (2 * np.pi))
    return value


@dataclass(frozen=True)
class _Leg:
    scene: Scene
    linkage: Linkage
    plan: Plan
    strict: bool

    def assemble(self, path: Path, anchor: np.ndarray, offsets: np.ndarray, reference: Reference | None = None) -> Seed:
        result = seed(self.linkage, self.plan, path, anchor, offsets, reference)
        if self.strict and not result.assembled[0]:
            raise faults.will_not_assemble(self.scene, result)
        if self.strict and result.singular[0]:
            raise faults.too_few_drives(self.scene, result.branch)
        return result

    def follow(self, result: Seed, alive: np.ndarray, on_the_way: bool = False) -> tuple[Branch, np.ndarray]:
        alive = alive & result.assembled & ~result.singular
        first = gauged(result)
        branch, run = replace(first, flips={}), first.path.run
        clear = alive & survey(branch, run, alive).clear
        # A rocker that swings more than half a turn may have to go the long way round from the sketch to its start.
        outside = (first.anchor < run[:, :1] - 0.1) | (first.anchor > run[:, 1:] + 0.1)
        again = (alive & ~clear)[:, None] & outside & (np.ptp(run, axis=1, keepdims=True) < 2 * np.pi)
        mechanism = self.linkage.mechanism
        one_drive = isinstance(first.path, InputPath)
        if again.any() and one_drive and mechanism.drives[0].coordinate.rotary and not mechanism.couplings:
            turn = again * 2 * np.pi * np.sign(first.path.start - first.anchor)
            branch = replace(first, anchor=first.anchor + turn, state=self._wound(first, turn), flips={})
            clear = alive & survey(branch, run, alive).clear
        if self.strict and not clear[0]:
            raise faults.locks(self.scene, first, on_the_way)
        return branch, clear

    def _wound(self, branch: Branch, turn: np.ndarray) -> np.ndarray:
        """The general group's state with the one drive turned by whole turns."""
        general, state = branch.plan.general, branch.state.copy()
        if general and general.coordinates:
            state[:, -1:] += turn * (1 if general.coordinates[0] == self.linkage.mechanism.drives[0].coordinate else -1)
        return state
