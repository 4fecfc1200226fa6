"""Saying why one design cannot move: the joint, the gap, and the range of input that does work."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from mech3d.errors import MechanismError
from mech3d.jet import lift
from mech3d.kinematics import sketch
from mech3d.kinematics.branch import TOUCH, Branch, Walk
from mech3d.kinematics.equations import Equations, Given
from mech3d.kinematics.gearing import solver_units
from mech3d.kinematics.geometry import dot
from mech3d.kinematics.linkage import column, shown
from mech3d.kinematics.mobility import Mobility, loose_joints, mobility
from mech3d.kinematics.overconstraint import corrections
from mech3d.kinematics.paths import InputPath, TimePath
from mech3d.kinematics.seed import Seed, gauged, seed
from mech3d.kinematics.spatial import Driven
from mech3d.kinematics.survey import survey
from mech3d.model import GROUND, Drive
from mech3d.scene import Scene

_EXACT = "An overconstrained loop needs exact dimensions: write them as expressions"
_MOVES = 1e-7  # radians of a joint for one of a drive; less is rounding
_ELSEWHERE = np.radians(np.arange(1, 19)[:, None] * [10, -10]).ravel()


class Fault(MechanismError):
    """A mechanism that cannot make its run. `facts` holds the message's figures, for `check`."""

    def __init__(self, scene: Scene, message: str, freedom: Mobility | None, **facts: Any) -> None:
        super().__init__(f"{scene.source.label}: {message}")
        self.mobility, self.facts = freedom, facts
        for note in scene.values.notes:  # how a table was read may be the cause
            self.add_note(note)

    def __reduce__(self) -> tuple[Any, ...]:
        """So that it can come back from a worker process."""
        return MechanismError.__new__, (Fault, *self.args), vars(self)


def input_at(branch: Branch, s: float) -> float:
    """The first drive's coordinate, in degrees or units."""
    value = branch.path.drives(slice(None), np.array([[s]]))[0]
    return float(value[0, 0]) / solver_units(branch.linkage.mechanism.drives[0].coordinate)


def time_at(branch: Branch, s: float) -> float | None:
    """Seconds into a run with several drives. With one, the input says more, and may be reached at several times."""
    path = branch.path
    return max(0.0, s * float(path.duration[0, 0]) / path.length) if isinstance(path, TimePath) else None


def spell(scene: Scene, value: float, drive: Drive | None = None) -> str:
    """A value of a drive, by default the input, with its unit."""
    if (drive or scene.mechanism.drives[0]).coordinate.rotary:
        return f"{round(value, 2) + 0:.2f}°"
    return f"{round(value / scene.mechanism.size, 9) and value:.6g} {scene.units}"


def moment(scene: Scene, value: float, time: float | None) -> str:
    """What follows "at" to locate an event. With several drives the input may rest while others move, so it is time."""
    if len(scene.mechanism.drives) > 1 and time is not None:
        return f"{round(time / scene.mechanism.duration, 7) and time:.5g} s"
    return f"an input of {spell(scene, value)}"


def _moment_at(scene: Scene, branch: Branch, s: float) -> str:
    return moment(scene, input_at(branch, s), time_at(branch, s))


def _inexact(scene: Scene, branch: Branch) -> Fault | None:
    """The fault of an overconstrained loop whose dimensions are nearly right."""
    found = corrections(scene, branch)
    if not found:
        return None
    changes = [
        f"{each.parameter} should be {value:.12g}, not {each.typed:.15g}"
        if each.parameter
        else f"{each.label} should be {value:.12g}"
        for each, value in found
    ]
    message = f"the loop is overconstrained, and its dimensions are a little off: {'; '.join(changes)}. {_EXACT}"
    return Fault(scene, message, None, dimensions={each.label: value for each, value in found})


def too_few_drives(scene: Scene, branch: Branch) -> Fault:
    walk, drives = branch.at_anchor(), len(scene.mechanism.drives)
    freedom, joints = mobility(walk), loose_joints(walk)
    if freedom is not None and joints and branch.plan.general:
        counts = f"the mobility is {freedom.mobility}, with {drives} drive{'s' * (drives > 1)}"
        cause = f"too few drives: {counts}" if freedom.mobility > drives else "the drives do not hold every link"
        remedy = "Drive one of them, or add a link that holds them"
        return Fault(scene, f"{cause}. These joints are loose: {', '.join(joints)}. {remedy}", freedom, loose=joints)
    where = _moment_at(scene, branch, branch.anchor[0, 0])
    cause = f"the links lie flat at {where}, and the drives cannot move them from there"
    return Fault(scene, _too_many_drives(scene, freedom) or f"{cause}. Check the lengths", freedom)


def _too_many_drives(scene: Scene, freedom: Mobility | None) -> str:
    """The cause and the remedy, if this is the trouble."""
    names = [drive.link for drive in scene.mechanism.drives]
    if freedom is None or freedom.mobility >= len(names):
        return ""
    if freedom.mobility:
        cause = f"{freedom.mobility}, but {', '.join(names)} are all driven. Remove a drive"
    else:
        cause = "0, so this is a rigid structure. Remove a link, or free a joint"
    if freedom.redundant:
        cause += f". The joints {', '.join(freedom.redundant_joints)} are redundant. {_EXACT}"
    return f"too many drives: the mobility is {cause}"


def will_not_assemble(scene: Scene, result: Seed) -> Fault:
    branch = result.branch
    if fault := _inexact(scene, branch):
        return fault
    freedom = mobility(branch.at_anchor())
    walk = branch.at_anchor()
    joint, gap, tilt = _gap(walk, _first_failure(walk))
    where = input_at(branch, branch.anchor[0, 0])
    parts = [f"a gap of {gap:.4g} {scene.units}"] + ([f"its axes {tilt:.3g}° apart"] if tilt > 1e-7 else [])
    message = f"will not assemble at {_moment_at(scene, branch, branch.anchor[0, 0])}: "
    message += f"joint {joint} has {' and '.join(parts)}. "
    facts: dict[str, Any] = {"joint": joint, "gap": gap, "input": where}
    if cause := _too_many_drives(scene, freedom):
        return Fault(scene, f"{message}There are {cause}", freedom, **facts)
    other = result
    if isinstance(branch.path, InputPath):
        other = seed(branch.linkage, branch.plan, branch.path, branch.anchor, _ELSEWHERE)
    if other.assembled[0] and not other.singular[0]:
        freedom = mobility(other.branch.at_anchor())
        facts["range"] = tuple(input_at(branch, s) for s, _ in _limits(gauged(other)))
        message += _what_works(scene, facts["range"])
    elif gap < 1e-3 * scene.mechanism.size and branch.plan.general:
        message += _EXACT
    else:
        message += f"Check the lengths of the links at {joint}"
    if result.cut_short[0]:
        message += ". The search for an assembly was cut short; if there is one, sketch more of its joints in [points]"
    return Fault(scene, message, freedom, **facts)


def locks(scene: Scene, branch: Branch, on_the_way: bool = False) -> Fault:
    if fault := _inexact(scene, branch):
        return fault
    freedom = mobility(branch.at_anchor())
    if cause := _too_many_drives(scene, freedom):
        return Fault(scene, cause, freedom)
    limits, (low, high), start = _limits(branch), branch.path.run[0], branch.path.start[0, 0]
    blocked = [each for each, stops in zip(limits, (limits[0][0] > low, limits[1][0] < high), strict=True) if stops]
    place, joint = min(blocked or limits, key=lambda limit: abs(limit[0] - start))
    where = input_at(branch, place)
    works = tuple(input_at(branch, s) for s, _ in limits)
    facts: dict[str, Any] = {"joint": joint, "input": where}
    reached = f"where joint {joint} reaches its limit"
    if isinstance(branch.path, InputPath):
        message = f"locks at {_moment_at(scene, branch, place)}, {reached}. {_what_works(scene, works)}"
        return Fault(scene, message, freedom, **facts, range=works)
    drives = _drives_of(branch, joint, place)
    facts["drives"] = {drive.link: value for drive, value in drives.items()}
    values = " and ".join(f"drives.{drive.link} at {spell(scene, value, drive)}" for drive, value in drives.items())
    if on_the_way:
        message = f"locks on the way from the sketch to start, {reached} with {values}. Sketch it nearer the start"
        return Fault(scene, message, freedom, **facts)
    remedy = "Only that drive moves the joint: shorten its run"
    if len(drives) > 1:
        remedy = "Those drives move the joint: shorten or shift their runs"
    message = f"locks at {_moment_at(scene, branch, place)}, {reached} with {values}. {remedy}, or change the lengths"
    return Fault(scene, message, freedom, **facts, time=time_at(branch, place), range=works)


def _drives_of(branch: Branch, joint: str, place: float) -> dict[Drive, float]:
    """The drives that move a joint's links against each other on the way to `place`, with their values there."""
    linkage, anchor, size = branch.linkage, branch.anchor[0, 0], branch.linkage.mechanism.size
    branch = replace(branch, flips={})
    survey(branch, np.sort([[anchor, place]]), np.ones(1, bool))
    # Several poses, since a drive's effect may be 0 in any one.
    s = anchor + (place - anchor) * np.array([[0.0, 0.31, 0.67, 0.93]])
    links = linkage.mechanism.joints[joint].links if joint in linkage.mechanism.joints else ()
    values = branch.path.drives(slice(None), np.array([[place]]))
    every = {
        drive: float(value[0, 0]) / solver_units(drive.coordinate)
        for drive, value in zip(linkage.mechanism.drives, values, strict=True)
    }
    moving = {}
    for index, drive in enumerate(every):
        poses = branch.poses(slice(None), s, index)[0]
        rates = [0.0]
        for base, link in pairwise(links):
            apart = (poses[link].point(linkage.xyz(link, joint)) - poses[base].point(linkage.xyz(base, joint))) / size
            for axis in np.eye(3).reshape(3, 1, 1, 3):
                for vector in (apart, *(poses[link].vector(own) for own in np.eye(3).reshape(3, 1, 1, 3))):
                    rates.append(np.abs(np.nan_to_num(lift(dot(vector, poses[base].vector(axis))).first)).max())
        if max(rates) * (1 if drive.coordinate.rotary else size) > _MOVES:
            moving[drive] = every[drive]
    return moving or every


def _what_works(scene: Scene, works: tuple[float, ...]) -> str:
    low, high = (spell(scene, value) for value in sorted(works))
    drive = scene.mechanism.drives[0]
    remedy = f"keep the start and stop of drives.{drive.link} within that"
    if not drive.steady:
        least, most = (spell(scene, value) for value in drive.limits(column(scene.mechanism.duration))[0])
        remedy = f"keep drives.{drive.link}, whose law goes from {least} to {most}, within that"
    return f"It works from {low} to {high}: {remedy}, or change the lengths"


def _limits(branch: Branch) -> list[tuple[float, str]]:
    """How far the branch goes each way from its anchor, and the joint that stops it."""
    anchor, run = branch.anchor[0, 0], branch.path.run[0]
    beyond = min(2 * np.pi / min(branch.path.unit, 1), 100) if isinstance(branch.path, InputPath) else 0.0
    ends = [min(run[0], anchor - beyond), max(run[1], anchor + beyond)]
    branch = replace(branch, flips={})
    stops = survey(branch, np.array([ends]), np.ones(1, bool))
    return [
        _limit(branch, place, int(group)) if np.isfinite(place) else (end, "")
        for place, group, end in zip(stops.places[0], stops.groups[0], ends, strict=True)
    ]


def _limit(branch: Branch, place: float, index: int) -> tuple[float, str]:
    """Narrow a place that does not assemble down to the first one."""
    groups, anchor = branch.plan.groups, branch.anchor[0, 0]
    closed = [at for at, group in enumerate(groups[: index + 1]) if not isinstance(group, Driven | Equations)]
    outward = np.sign(place - anchor)
    # The general solver also stops at a dead centre of the closed forms before it, a little short of it.
    good, bad = place - outward * min(0.02, abs(place - anchor)), place + outward * 1e-5
    found = None
    for _ in range(5):
        s = np.linspace(good, bad, 65)
        walk = Walk(branch, slice(None), s[None])
        failed = np.array([~(np.broadcast_to(walk.margin(at), (1, 65))[0] >= -TOUCH) for at in closed]).reshape(-1, 65)
        if not failed.any():
            break
        first = int(failed.any(axis=0).argmax())
        good, bad, found = s[max(first - 1, 0)], s[first], closed[int(failed[:, first].argmax())]
    group = groups[index if found is None else found]
    assert not isinstance(group, Driven)
    if not isinstance(group, Equations):
        return float(place if found is None else good), shown(group.joint.name)
    return place, _gap(Walk(branch, slice(None), np.array([[place + outward * 0.003]])), index)[0]


def _first_failure(walk: Walk) -> int:
    groups = walk.branch.plan.groups
    for index, group in enumerate(groups):
        if isinstance(group, Equations):
            residual = group.linearised(walk.branch.state, walk.given(group))[0]
            if not np.abs(residual).max() < 1e-10:
                return index
        elif not isinstance(group, Driven) and not walk.margin(index).min() >= -TOUCH:
            return index
    return len(groups) - 1


def _gap(walk: Walk, index: int) -> tuple[str, float, float]:
    """The joint of a group that stays open, its least gap with the others closed, and its axes' angle in degrees."""
    branch, linkage, group = walk.branch, walk.linkage, walk.branch.plan.groups[index]
    assert not isinstance(group, Driven)
    walk.through(index)
    if isinstance(group, Equations):
        equations, given = group, walk.given(group)
        state = branch.track.guess(given.rows, walk.s[0]) if branch.track else branch.state
    else:
        equations = Equations(branch.linkage, group.links, set(walk.poses), [], [])
        given = equations.given(linkage, walk.poses, [], (1, 1))
        state = equations.state(linkage, sketch.guessed(linkage, group.links, walk.poses), given, (1, 1))
    labels = equations.labels
    state, residual = _least(equations, state, given, np.array([1.0 if label else 10.0 for label in labels]))
    misses = {label: float(np.linalg.norm(residual[[each == label for each in labels]])) for label in labels if label}
    inner = {joint.name for joint, base, _ in equations.pairs if base != GROUND}
    name = max(misses, key=lambda label: misses[label] * (1.01 if label in inner else 1), default="")
    name = name if isinstance(group, Equations) else group.joint.name
    for soft in (0.1, 0.003):
        state = _least(equations, state, given, np.array([soft if label == name else 1.0 for label in labels]))[0]
    poses = walk.poses | equations.poses(linkage, equations.frames(state), (1, 1))
    gap = tilt = 0.0
    for joint, base, link in (pair for pair in equations.pairs if pair[0].name == name):
        apart = poses[link].point(linkage.xyz(link, name)) - poses[base].point(linkage.xyz(base, name))
        if joint.axes:
            first, second = (poses[each].vector(linkage.axis(joint, each)) for each in (base, link))
            apart = apart - joint.slides * dot(apart, first) * first
            angle = np.degrees(2 * np.arcsin(min(1.0, float(np.linalg.norm(first - second)) / 2)))
            tilt = max(tilt, abs(angle - 90 * (joint.type == "universal")))
        gap = max(gap, float(np.linalg.norm(apart)))
    return shown(name or equations.coordinates[0].joint), gap, tilt


def _least(equations: Equations, state: np.ndarray, given: Given, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The least weighted residual. It is not 0 here, which Gauss–Newton handles badly, so use a trust region."""
    from scipy.optimize import least_squares

    start = np.nan_to_num(state)
    given = Given(given.rows, np.nan_to_num(given.frames), given.goals)

    def linearised(step: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        residual, jacobian = equations.linearised(equations.stepped(start, step[None]), given)
        return np.nan_to_num(residual[0]) * weights, np.nan_to_num(jacobian[0]) * weights[:, None]

    # A little off the start, which may be a saddle.
    step = 1e-3 * np.cos(np.arange(equations.linearised(start, given)[1].shape[2]))
    for _ in range(3):
        fit = least_squares(lambda x: linearised(x)[0], step, lambda x: linearised(x)[1], gtol=1e-15, max_nfev=100)
        start, step = equations.stepped(start, fit.x[None]), np.zeros_like(step)
    return start, fit.fun / weights
