"""The three faults of one design, each with its cause and what to do."""

from typing import Any

import numpy as np

from mech3d.kinematics.assembly.branch import Branch
from mech3d.kinematics.assembly.first_pose import FirstPose, assemble, with_spins_held
from mech3d.kinematics.assembly.solver import PoseSolver
from mech3d.kinematics.diagnosis.fault import Fault, Instant, drive_values, moment, spell
from mech3d.kinematics.diagnosis.gaps import first_open_group, least_gap
from mech3d.kinematics.diagnosis.overconstraint import NEARLY, corrections
from mech3d.kinematics.diagnosis.reach import Limit, Reach, moving_drives, reach
from mech3d.kinematics.schedule import ByInput
from mech3d.kinematics.structure.mobility import Mobility, loose_joints, mobility_near
from mech3d.model import Drive, FreeCoordinate
from mech3d.model.batch import per_design
from mech3d.scene import Scene

_EXACT = "An overconstrained loop needs exact dimensions: write them as expressions"
_ALL_ROUND = np.radians(np.arange(1, 19)[:, None] * [10, -10]).ravel()  # other inputs to try, nearest first
_NO_TILT = 1e-7  # degrees


def mobility_at_anchor(branch: Branch) -> Mobility | None:
    return mobility_near(branch.linkage, PoseSolver.at_anchor(branch).all_poses())


def will_not_assemble(scene: Scene, first: FirstPose) -> Fault:
    branch = first.branch
    if fault := _inexact(scene, branch):
        return fault
    mobility = mobility_at_anchor(branch)
    solver = PoseSolver.at_anchor(branch)
    gap = least_gap(solver, first_open_group(solver))
    instant = Instant.at(scene, branch.schedule, branch.anchor[0, 0])
    where = moment(scene, *instant)
    if any(map(_is_on_a_point, scene.mechanism.drives)):
        values = drive_values(scene, branch.schedule, branch.anchor[0, 0])
        where = f"{_place(scene, values)}, which may be outside the workspace"
    message = f"will not assemble at {where}: joint {gap.joint} has a gap of {gap.distance:.4g} {scene.units}"
    message += f" and its axes {gap.tilt:.3g}° apart. " if gap.tilt > _NO_TILT else ". "
    facts: dict[str, Any] = {"joint": gap.joint, "gap": gap.distance, "input": instant.input}
    if cause := _too_many_drives(scene, mobility):
        return Fault(scene, f"{message}There are {cause}", mobility, **facts)

    elsewhere = first
    if isinstance(branch.schedule, ByInput):
        elsewhere = assemble(branch.linkage, branch.plan, branch.schedule, branch.anchor, _ALL_ROUND)
    if elsewhere.regular[0]:
        mobility = mobility_at_anchor(elsewhere.branch)
        facts["range"] = _inputs(scene, reach(with_spins_held(elsewhere)))
        message += _what_works(scene, facts["range"])
    elif gap.distance < NEARLY * scene.mechanism.size and branch.plan.has_general_group:
        message += _EXACT
    else:
        message += f"Check the lengths of the links at {gap.joint}"
    if first.cut_short[0]:
        message += ". The search for an assembly mode was cut short; if there is one, sketch more joints in [points]"
    return Fault(scene, message, mobility, **facts)


def too_few_drives(scene: Scene, branch: Branch) -> Fault:
    solver = PoseSolver.at_anchor(branch)
    mobility = mobility_at_anchor(branch)
    joints = loose_joints(branch.linkage, solver.all_poses(), solver.drives)
    if mobility is not None and joints and branch.plan.has_general_group:
        drives = len(scene.mechanism.drives)
        counts = f"the mobility is {mobility.mobility}, with {drives} drive{'s' * (drives > 1)}"
        cause = f"too few drives: {counts}" if mobility.mobility > drives else "the drives do not hold every link"
        remedy = "Drive one of them, or add a link that holds them"
        return Fault(scene, f"{cause}. These joints are loose: {', '.join(joints)}. {remedy}", mobility, loose=joints)
    where = moment(scene, *Instant.at(scene, branch.schedule, branch.anchor[0, 0]))
    flat = f"the links lie flat at {where}, and the drives cannot move them from there. Check the lengths"
    return Fault(scene, _too_many_drives(scene, mobility) or flat, mobility)


def locks(scene: Scene, branch: Branch, on_the_way: bool) -> Fault:
    """In the run, or `on_the_way` from the sketch to the run's start."""
    if fault := _inexact(scene, branch):
        return fault
    mobility = mobility_at_anchor(branch)
    if cause := _too_many_drives(scene, mobility):
        return Fault(scene, cause, mobility)
    reached = reach(branch)
    limit = _first_met(reached)
    instant = Instant.at(scene, branch.schedule, limit.s)
    works = _inputs(scene, reached)
    facts: dict[str, Any] = {"joint": limit.joint, "input": instant.input}
    where = f"where joint {limit.joint} reaches its limit"
    if isinstance(branch.schedule, ByInput):
        verb = "the path leaves the workspace" if _is_on_a_point(scene.mechanism.drives[0]) else "locks"
        message = f"{verb} at {moment(scene, *instant)}, {where}. {_what_works(scene, works)}"
        return Fault(scene, message, mobility, **facts, range=works)

    values = drive_values(scene, branch.schedule, limit.s)
    moving = {drive: values[drive] for drive in moving_drives(reached.branch, limit)}
    if any(map(_is_on_a_point, moving)):
        return _leaves_the_workspace(scene, values, limit.joint, None if on_the_way else instant, mobility)
    facts["drives"] = {drive.name: value for drive, value in moving.items()}
    positions = (f"drives.{each.name} at {spell(scene, value, each)}" for each, value in moving.items())
    where += f" with {' and '.join(positions)}"
    if on_the_way:
        message = f"locks on the way from the sketch to start, {where}. Sketch it nearer the start"
        return Fault(scene, message, mobility, **facts)
    remedy = "Only that drive moves the joint: shorten its run"
    if len(moving) > 1:
        remedy = "Those drives move the joint: shorten or shift their runs"
    message = f"locks at {moment(scene, *instant)}, {where}. {remedy}, or change the lengths"
    return Fault(scene, message, mobility, **facts, time=instant.time, range=works)


def _is_on_a_point(drive: Drive) -> bool:
    return isinstance(drive.coordinate, FreeCoordinate) and bool(np.all(drive.end))


def _place(scene: Scene, values: dict[Drive, float]) -> str:
    return ", ".join(f"{drive.name} = {spell(scene, value, drive)}" for drive, value in values.items())


def _leaves_the_workspace(
    scene: Scene, values: dict[Drive, float], joint: str, instant: Instant | None, mobility: Mobility | None
) -> Fault:
    """With no `instant`, it is on the straight way from the sketch to the path's start."""
    where = f"at {_place(scene, values)}, where joint {joint} reaches its limit"
    facts: dict[str, Any] = {"joint": joint, "input": next(iter(values.values()))}
    facts["drives"] = {drive.name: value for drive, value in values.items()}
    if instant is None:
        message = f"the way from the sketch to the path's start leaves the workspace {where}"
        return Fault(scene, f"{message}. Move the path, or sketch the mechanism nearer its start", mobility, **facts)
    message = f"the path leaves the workspace after {moment(scene, *instant)}, {where}"
    remedy = "Move or shrink the path, or change the lengths"
    return Fault(scene, f"{message}. {remedy}", mobility, **facts, time=instant.time)


def _first_met(reached: Reach) -> Limit:
    """Of the limits that cut the run short, the one nearest its start."""
    schedule = reached.branch.schedule
    low, high = schedule.run[0]
    cutting = []
    if reached.behind.s > low:
        cutting.append(reached.behind)
    if reached.ahead.s < high:
        cutting.append(reached.ahead)
    return min(cutting or [reached.behind, reached.ahead], key=lambda limit: abs(limit.s - schedule.start[0, 0]))


def _inputs(scene: Scene, reached: Reach) -> tuple[float, ...]:
    """At both limits."""
    return tuple(Instant.at(scene, reached.branch.schedule, limit.s).input for limit in (reached.behind, reached.ahead))


def _what_works(scene: Scene, inputs: tuple[float, ...]) -> str:
    low, high = (spell(scene, value) for value in sorted(inputs))
    drive = scene.mechanism.drives[0]
    remedy = f"keep the start and stop of drives.{drive.name} within that"
    if not drive.steady:
        goes = "which goes" if np.all(drive.end) else "whose law goes"
        least, most = (spell(scene, value) for value in drive.limits(per_design(scene.mechanism.duration))[0])
        remedy = f"keep drives.{drive.name}, {goes} from {least} to {most}, within that"
    return f"It works from {low} to {high}: {remedy}, or change the lengths"


def _too_many_drives(scene: Scene, mobility: Mobility | None) -> str:
    """The cause and the remedy, if this is the trouble."""
    names = [drive.name for drive in scene.mechanism.drives]
    if mobility is None or mobility.mobility >= len(names):
        return ""
    if mobility.mobility:
        cause = f"{mobility.mobility}, but {', '.join(names)} are all driven. Remove a drive"
    else:
        cause = "0, so this is a rigid structure. Remove a link, or free a joint"
    if mobility.redundant:
        cause += f". The joints {', '.join(mobility.redundant_joints)} are redundant. {_EXACT}"
    return f"too many drives: the mobility is {cause}"


def _inexact(scene: Scene, branch: Branch) -> Fault | None:
    """The fault of an overconstrained loop whose dimensions are nearly right."""
    found = corrections(scene, branch)
    if not found:
        return None
    changes = [
        f"{each.label} should be {value:.12g}" + (f", not {each.typed:.15g}" if each.parameter else "")
        for each, value in found
    ]
    message = f"the loop is overconstrained, and its dimensions are a little off: {'; '.join(changes)}. {_EXACT}"
    return Fault(scene, message, None, dimensions={each.label: value for each, value in found})
