"""How far one design's branch goes each way, and which drives take it there."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mech3d.jet import lift
from mech3d.kinematics.assembly.branch import Branch
from mech3d.kinematics.assembly.singularities import find_singularities
from mech3d.kinematics.assembly.solver import PoseSolver, solve_poses
from mech3d.kinematics.closed_form import TOUCH
from mech3d.kinematics.diagnosis.gaps import least_gap
from mech3d.kinematics.schedule import ByInput
from mech3d.model import Drive
from mech3d.model.batch import ALL
from mech3d.model.drives.pace import TURN
from mech3d.model.joints.base import shown

_FURTHEST = 100  # in s, that a limit is looked for beyond the run
_BRACKET = 0.02  # in s: more than a cell of the grid in `singularities`, so that the first failure lies within it
_PIECES = 64  # into which each narrowing cuts the bracket
_NARROWINGS = 5  # which bring it down to 2e-11
_PAST = 0.003  # in s: far enough past a lock for one joint to be plainly open
_MOVES = 1e-7  # radians of a joint for one of a drive; less is rounding
_ON_THE_WAY = np.array([[0.0, 0.31, 0.67, 0.93]])  # several poses, since a drive's effect may be 0 in any one


class Limit(NamedTuple):
    s: float
    joint: str  # that stops the branch there; "" if it goes on


class Reach(NamedTuple):
    branch: Branch  # followed between the limits
    behind: Limit
    ahead: Limit


def reach(branch: Branch) -> Reach:
    """With one drive, it is tried to a whole turn each way from the anchor, even beyond the run."""
    anchor = branch.anchor[0, 0]
    schedule = branch.schedule
    beyond = min(TURN / min(schedule.unit, 1), _FURTHEST) if isinstance(schedule, ByInput) else 0.0
    ends = [min(schedule.run[0, 0], anchor - beyond), max(schedule.run[0, 1], anchor + beyond)]
    branch = branch.unfollowed()
    locks = find_singularities(branch, np.array([ends]), np.ones(1, bool))
    behind, ahead = (
        _limit(branch, s, int(group)) if np.isfinite(s) else Limit(end, "")
        for s, group, end in zip(locks.s[0], locks.groups[0], ends, strict=True)
    )
    return Reach(branch, behind, ahead)


def _limit(branch: Branch, failing: float, index: int) -> Limit:
    """Narrow an s at which group `index` does not assemble down to the first at which any does not."""
    anchor = branch.anchor[0, 0]
    outward = np.sign(failing - anchor)
    closed_forms = [each for each in range(index + 1) if each not in branch.plan.numeric]
    # Continuation also stops at a dead centre of the closed forms before it, a little short of it.
    good = failing - outward * min(_BRACKET, abs(failing - anchor))
    bad = failing + outward * 1e-5
    limit = failing
    for _ in range(_NARROWINGS):
        s = np.linspace(good, bad, _PIECES + 1)
        solver = PoseSolver(branch, ALL, s[None])
        fails = np.array([~(solver.margin(each)[0] >= -TOUCH) for each in closed_forms]).reshape(-1, len(s))
        if not fails.any():
            break
        first = int(fails.any(axis=0).argmax())
        limit = good = s[max(first - 1, 0)]
        bad = s[first]
        index = closed_forms[int(fails[:, first].argmax())]
    if joint := branch.plan.groups[index].closing_joint:
        return Limit(float(limit), shown(joint.name))
    return Limit(failing, least_gap(PoseSolver(branch, ALL, np.array([[failing + outward * _PAST]])), index).joint)


def moving_drives(branch: Branch, limit: Limit) -> list[Drive]:
    """The drives that move a limit's joint on the way there; all of them, if that cannot be told."""
    linkage = branch.linkage
    mechanism = linkage.mechanism
    anchor = branch.anchor[0, 0]
    links = mechanism.joints[limit.joint].links if limit.joint in mechanism.joints else ()
    found = []
    for index, drive in enumerate(mechanism.drives):
        poses = solve_poses(branch, ALL, anchor + (limit.s - anchor) * _ON_THE_WAY, index).poses
        rates = [0.0]
        for base, link in pairwise(links):
            near, far = (poses[each].point(linkage.point(each, limit.joint)) for each in (base, link))
            # The link's offset and axes, seen from the base.
            for vector in ((far - near) / linkage.size, *poses[link].rotation):
                rates += [np.abs(np.nan_to_num(lift(vector.dot(axis)).first)).max() for axis in poses[base].rotation]
        if max(rates) * (1 if drive.coordinate.rotary else mechanism.size) > _MOVES:
            found.append(drive)
    return found or list(mechanism.drives)
