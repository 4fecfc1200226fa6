"""Which joint of a group stays open, and by how much, when the others are closed as well as they can be."""

from typing import NamedTuple

import numpy as np

from mech3d.kinematics import sketch
from mech3d.kinematics.assembly.solver import CORRECTOR_STEPS, PoseSolver
from mech3d.kinematics.closed_form import TOUCH
from mech3d.kinematics.gearing import Gearing
from mech3d.kinematics.geometry import Poses
from mech3d.kinematics.linkage import Linkage, Support
from mech3d.kinematics.numeric import GeneralGroup
from mech3d.kinematics.numeric.equations import BasesAndGoals, Equations
from mech3d.model import GROUND
from mech3d.model.constraints import Aligned, Coincident
from mech3d.model.joints.base import shown

_DRIVE_WEIGHT = 10.0  # beside a joint's 1, so that it is a joint that gives, and no drive
_SOFT_WEIGHTS = (0.1, 0.003)  # of the open joint, in turn, so that it comes to take up all of the gap
_PREFERENCE = 1.01  # of joints that are open by as much, name one that is not on the ground or a driven link


class Gap(NamedTuple):
    joint: str
    distance: float  # in the scene's units
    tilt: float  # degrees by which its axes are off


def first_open_group(solver: PoseSolver) -> int:
    """The index of the first group that does not close in one design's one pose."""
    plan = solver.branch.plan
    for index in range(len(plan.groups)):
        if index in plan.numeric:
            state = solver.states[index].state
            closed = plan.numeric[index].correct(state, solver.boundary(index), CORRECTOR_STEPS).closed[0]
        else:
            closed = solver.margin(index)[0, 0] >= -TOUCH
        if not closed:
            return index
    return len(plan.groups) - 1


def least_gap(solver: PoseSolver, index: int) -> Gap:
    """Of one group, in one design's one pose."""
    closing_joint = solver.branch.plan.groups[index].closing_joint
    equations, state, boundary = _system(solver, index)
    labels = np.array(equations.labels, object)
    state, residual = _least_squares(equations, state, boundary, np.where(labels == "", _DRIVE_WEIGHT, 1.0))
    name = closing_joint.name if closing_joint else _most_open(equations, residual)
    for weight in _SOFT_WEIGHTS:
        weights = np.array([weight if each == name else 1.0 for each in labels])
        state, _ = _least_squares(equations, state, boundary, weights)
    poses = solver.poses | equations.poses(solver.linkage, equations.bodies.placements(state), (1, 1))
    gaps = [_measured(solver.linkage, pair, poses) for pair in equations.pairs if pair.joint.name == name]
    return Gap(
        shown(name or equations.coordinates.names[0].joint),
        max((gap.distance for gap in gaps), default=0.0),
        max((gap.tilt for gap in gaps), default=0.0),
    )


def _system(solver: PoseSolver, index: int) -> tuple[Equations, np.ndarray, BasesAndGoals]:
    """The group as a general system, with a state to start from."""
    branch = solver.branch
    group = branch.plan.groups[index]
    linkage = branch.linkage
    solver.place_bases(index)
    if isinstance(group, GeneralGroup):
        boundary = group.boundary(linkage, solver.poses, solver.drives, (1, 1))
        track = branch.tracks.get(index)
        state = track.guess(boundary.designs, solver.s[0]) if track else branch.choices[index][:, 0]
        return group.equations, state, boundary
    bases = {link: solver.poses[link] for link in (GROUND, *group.bases)}
    equations = Equations(linkage, group.loop_links, dict.fromkeys(bases, 0), Gearing([], []))
    boundary = equations.boundary(linkage, bases, [], (1, 1))
    guess = sketch.guessed_poses(linkage, group.loop_links, bases)
    return equations, equations.state(linkage, guess, boundary, (1, 1)), boundary


def _most_open(equations: Equations, residual: np.ndarray) -> str:
    """The joint or coupling with the largest residual."""
    driven = {each.coordinate.link for each in equations.coordinates.gearing.imposed}
    off_the_ground = {pair.joint.name for pair in equations.pairs if pair.base != GROUND}
    off_the_drives = {pair.joint.name for pair in equations.pairs if not driven & {pair.link, pair.base}}

    def openness(label: str) -> float:
        own = residual[[each == label for each in equations.labels]]
        return float(np.linalg.norm(own)) * _PREFERENCE ** (2 * (label in off_the_ground) + (label in off_the_drives))

    return max((label for label in dict.fromkeys(equations.labels) if label), key=openness, default="")


def _measured(linkage: Linkage, pair: Support, poses: Poses) -> Gap:
    """From the joint's own constraints: those on points give the distance, and those on directions the tilt."""
    squared_distance = 0.0
    tilt = 0.0
    for constraint in linkage.constraints(pair.joint, pair.base, pair.link):
        first, second = (linkage.in_world(marker, poses).array()[0, 0] for marker in constraint)
        if isinstance(constraint, Coincident):
            squared_distance += ((second - first) ** 2).sum()
        elif isinstance(constraint, Aligned):
            tilt = max(tilt, 2 * np.arcsin(min(1.0, float(np.linalg.norm(second - first)) / 2)))
        elif any(term.origin for marker in constraint for term in marker.terms):
            squared_distance += (first @ second) ** 2
        else:
            tilt = max(tilt, np.arcsin(min(1.0, abs(first @ second))))
    return Gap(pair.joint.name, float(np.sqrt(squared_distance)), float(np.degrees(tilt)))


def _least_squares(
    equations: Equations, state: np.ndarray, boundary: BasesAndGoals, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The state with the least weighted residual, and its residual.

    That is not 0 here, which Gauss–Newton handles badly; so a trust region is used.
    """
    from scipy.optimize import least_squares

    start = np.nan_to_num(state)
    boundary = boundary._replace(placements=np.nan_to_num(boundary.placements))

    def residual(step: np.ndarray) -> np.ndarray:
        stepped = equations.bodies.stepped(start, step[None])
        return np.nan_to_num(equations.linearised(stepped, boundary).residual[0]) * weights

    def jacobian(step: np.ndarray) -> np.ndarray:
        stepped = equations.bodies.stepped(start, step[None])
        return np.nan_to_num(equations.linearised(stepped, boundary).jacobian[0]) * weights[:, None]

    step = 1e-3 * np.cos(np.arange(equations.bodies.unknowns))  # a little off the start, which may be a saddle
    for _ in range(3):  # the Jacobian is exact only for a short step, so begin again from each result
        fit = least_squares(residual, step, jacobian, gtol=1e-15, max_nfev=100)
        start = equations.bodies.stepped(start, fit.x[None])
        step = np.zeros_like(step)
    return start, fit.fun / weights
