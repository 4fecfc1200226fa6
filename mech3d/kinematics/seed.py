"""Assembling each design at a regular pose, from which its branch can be followed."""

from dataclasses import dataclass, replace

import numpy as np

from mech3d.kinematics.assembly import Candidates, Reference, search
from mech3d.kinematics.branch import Branch, Walk
from mech3d.kinematics.equations import Equations
from mech3d.kinematics.linkage import Linkage, pick
from mech3d.kinematics.mobility import Freedom
from mech3d.kinematics.paths import Path
from mech3d.kinematics.plan import Group, Plan
from mech3d.kinematics.poses import mapped
from mech3d.kinematics.spatial import BallRod, Driven

_FLAT = 1e-8  # a margin below this cannot tell its two branches apart
_NUDGE = 0.0103  # off a singular pose; not a round number, so that it does not land on another
ROUGH = np.radians([2, -2, 6, -6, 15, -15, 30, -30])  # how far off a sketched drive may be


@dataclass(eq=False)
class Seed:
    branch: Branch
    assembled: np.ndarray  # (designs,)
    singular: np.ndarray  # still so when moved a little: the drives do not determine the pose
    cut_short: np.ndarray  # an assembly nearer the sketch may exist
    candidates: Candidates | None = None  # those of the last search that used the sketch


def seed(
    linkage: Linkage,
    plan: Plan,
    path: Path,
    anchor: np.ndarray,
    offsets: np.ndarray,
    reference: Reference | None = None,
) -> Seed:
    """Assemble at `anchor`, or failing that at the first of `offsets` from it that serves."""
    designs = linkage.designs
    anchor = np.broadcast_to(anchor, (designs, 1))
    width = plan.general.width if plan.general else 0
    result = Seed(
        Branch(linkage, plan, path, anchor.copy(), {}, np.zeros((designs, width))),
        np.zeros(designs, bool),
        np.zeros(designs, bool),
        np.zeros(designs, bool),
    )
    _try(result, np.arange(designs), anchor, reference, always=True)
    for offset in offsets:
        rows = np.flatnonzero(~result.assembled)
        _try(result, rows, anchor[rows] + offset)
    if result.singular.any():
        _step_off(result, np.flatnonzero(result.singular))
    return result


def _try(
    result: Seed, rows: np.ndarray, anchor: np.ndarray, reference: Reference | None = None, always: bool = False
) -> np.ndarray:
    """Search at `anchor` and keep what assembles, or `always` everything. Returns which of `rows` assembled."""
    if not len(rows):
        return np.zeros(0, bool)
    branch = result.branch
    found = search(branch.linkage.select(rows), branch.plan, branch.path.drives(rows, anchor), reference, always)
    take = found.assembled | always
    if take.any():
        kept = rows[take]
        branch.anchor[kept], branch.state[kept] = anchor[take], found.state[take, 0]
        for index, signs in found.signs.items():
            branch.signs.setdefault(index, np.ones_like(branch.anchor))[kept] = signs[take, :1]
        result.assembled[kept] = found.assembled[take]
        result.singular[kept] = found.assembled[take] & _singular(branch.at_anchor(kept))
        if reference is None:
            result.cut_short[kept] = found.cut_short[take]
        result.candidates = found if reference is None else None
    return found.assembled


def _singular(walk: Walk) -> np.ndarray:
    singular = np.zeros(walk.shape[0], bool)
    for index, group in enumerate(walk.branch.plan.groups):
        if isinstance(group, Equations):
            walk.through(index)
            singular |= Freedom(group, walk, walk.memo["state"][0]).loose > 0
        elif not isinstance(group, Driven):
            singular |= walk.margin(index)[:, 0] < _FLAT
    return singular


def _step_off(result: Seed, rows: np.ndarray) -> None:
    """At a dead centre, go to the side that assembles and ask the sketch again; at a change point, go straight on."""
    branch = result.branch
    anchor, walk = branch.anchor[rows], branch.at_anchor(rows)
    walk.through(len(branch.plan.groups))
    # Where a closed form is 0 / 0 its pose is unknown, and says nothing about what is near.
    reference = Reference({link: mapped(np.nan_to_num, pose) for link, pose in walk.poses.items()}, branch.state[rows])
    onward = np.where(anchor < pick(branch.path.run, rows)[:, 1:] - _NUDGE / 2, _NUDGE, -_NUDGE)
    behind = _try(result, rows, anchor - onward, reference)
    ahead = _try(result, rows, anchor + onward, reference)
    ends = rows[ahead != behind]
    _try(result, ends, branch.anchor[ends])


def gauged(result: Seed) -> Branch:
    """The branch with every idle spin held where it was assembled."""
    branch, usable = result.branch, result.assembled & ~result.singular
    if not usable.any() or not any(isinstance(group, BallRod | Equations) for group in branch.plan.groups):
        return branch
    walk = branch.at_anchor()
    walk.through(len(branch.plan.groups))
    groups: list[Group] = []
    for group in branch.plan.groups:
        if isinstance(group, BallRod):
            group = group.gauged(walk.linkage, walk.poses)
        elif isinstance(group, Equations):
            gauges = Freedom(group, walk, branch.state).gauges(int(np.argmax(usable)))
            group = group.gauged(gauges) if gauges else group
        groups.append(group)
    return replace(branch, plan=replace(branch.plan, groups=tuple(groups)))


def open_choices(result: Seed) -> list[str]:
    """For one design: points to sketch, to choose between assemblies that are equally near the sketch."""
    found = result.candidates
    if found is None or found.tied.sum() < 2:
        return []
    branch, tied = result.branch, found.tied[0]
    rivals = replace(branch, signs={index: signs[:, tied] for index, signs in found.signs.items()}, flips={})
    memo = {"state": (found.state[0, tied], np.ones(tied.sum(), bool))}
    walk = Walk(rivals, slice(None), branch.anchor.repeat(tied.sum(), axis=1), memo=memo)
    walk.through(len(branch.plan.groups))
    mechanism, names = branch.linkage.mechanism, []
    same = np.ones(tied.sum(), bool)
    for link in (link for group in branch.plan.groups for link in group.links if link in mechanism.links):
        for name in sorted(mechanism.links[link].points, key=lambda name: name not in mechanism.joints):
            if link != mechanism.owners[name] and mechanism.joints[name].slides:
                continue
            places = walk.poses[link].point(branch.linkage.xyz(link, name))[0]
            moved = np.abs(places - places[0]).max(axis=1) > 1e-6 * mechanism.size
            if (moved & same).any():
                names.append(name)
                same &= ~moved
    return names
