"""What the Jacobian's rank says: mobility, idle spins, loose joints and redundant ones."""

from dataclasses import dataclass

import numpy as np

from mech3d.kinematics.branch import Walk
from mech3d.kinematics.equations import Equations
from mech3d.kinematics.gearing import propagate
from mech3d.kinematics.geometry import crossing, turned, unit
from mech3d.kinematics.linkage import Linkage, shown
from mech3d.kinematics.newton import CLOSED, settle
from mech3d.kinematics.poses import mapped
from mech3d.kinematics.spatial import Gauge, gauge
from mech3d.model import GROUND

# A singular value below this is 0. Newton finds a singular pose only to about the root of rounding, 1e-7.
_NULL = 1e-5
_CONSTRAINTS = {"revolute": 5, "prismatic": 5, "cylindrical": 4, "universal": 4, "spherical": 3}


@dataclass(frozen=True)
class Mobility:
    """Degrees of freedom with the drives taken off. A planar mechanism's constraints are counted in its plane."""

    mobility: int  # idle spins not counted
    idle: tuple[str, ...] = ()  # a link for each spin that moves nothing else
    redundant: int = 0  # constraints that the others already imply
    redundant_joints: tuple[str, ...] = ()  # the joints that share them


class Freedom:
    """The motions that a group's equations leave open, in one pose of each design."""

    def __init__(self, equations: Equations, walk: Walk, state: np.ndarray) -> None:
        self.equations, self.linkage = equations, walk.linkage
        self.frames = equations.frames(state)
        given = equations.given(walk.linkage, walk.poses, walk.drives, (len(state), 1))
        self.jacobian = np.nan_to_num(equations.linearised(state, given)[1])
        normal = self.jacobian.swapaxes(1, 2) @ self.jacobian
        self.nullity = (np.linalg.eigvalsh(normal) < _NULL**2).sum(axis=1)
        self.spins = self.nullity
        if self.nullity.any():
            self._motions = np.linalg.eigh(normal)[1]
            squares, self._idle = np.linalg.eigh(normal + self._point_form())
            self.spins = (squares < _NULL**2).sum(axis=1)

    @property
    def loose(self) -> np.ndarray:
        return self.nullity - self.spins

    def gauges(self, design: int) -> list[Gauge]:
        """A gauge for each idle spin that `design` has; the other designs are taken to have the same ones."""
        count, gauges = self.spins[design], []
        if count:
            basis = self._idle[:, :, :count].swapaxes(1, 2)
            spins = self.equations.twists(basis.reshape(-1, basis.shape[2]))[..., 3:].reshape(len(basis), count, -1, 3)
        for index in range(count):
            at = int(np.argmax(np.round(np.linalg.norm(spins[design, index], axis=-1), 6)))
            own = spins[:, index, at]
            gauges.append(
                gauge(self.linkage, self.equations.links[at], self.frames[:, None, at, :3], unit(own)[:, None])
            )
            shares = (spins[:, :, at] @ own[..., None])[..., 0] / (own * own).sum(axis=-1, keepdims=True)
            spins = spins - shares[..., None, None] * spins[:, index, None]
        return gauges

    def loose_joints(self) -> tuple[str, ...]:
        """The first design's joints that can move although the equations hold."""
        motions, idle = self._motions[0, :, : self.nullity[0]], self._idle[0, :, : self.spins[0]]
        twists = self.equations.twists((motions - idle @ (idle.T @ motions)).T)
        of = dict(zip(self.equations.links, twists.swapaxes(0, 1), strict=True))
        still = np.zeros((len(twists), 6))
        names = []
        for joint, base, link in self.equations.pairs:
            parts = slice(None) if joint.slides else slice(3, None)
            if np.abs(of.get(base, still) - of[link])[:, parts].max() > 1e-4:
                names.append(shown(joint.name))
        return tuple(dict.fromkeys(names))

    def _point_form(self) -> np.ndarray:
        """The quadratic form of the named points' speeds. Points carried by a rod between balls may spin with it."""
        equations, linkage = self.equations, self.linkage
        form = np.zeros((len(self.frames), self.jacobian.shape[2], self.jacobian.shape[2]))
        for index, link in enumerate(equations.links):
            joints = linkage.joints_of[link]
            balls = len(joints) > 1 and all(joint.type == "spherical" for joint in joints)
            own = slice(index * len(equations.freedoms), (index + 1) * len(equations.freedoms))
            for name in [joint.name for joint in joints] if balls else linkage.points[link]:
                local = (linkage.xyz(link, name) - linkage.pick(equations.centres[link])) / linkage.size[..., None]
                sweep = crossing(turned(local[:, 0], self.frames[:, index, :3]))
                rates = np.concatenate((np.broadcast_to(np.eye(3), sweep.shape), sweep), axis=2)[
                    ..., equations.freedoms
                ]
                form[:, own, own] += rates.swapaxes(1, 2) @ rates
        # A driven shaft's turning is never idle, although all its points may lie on its axis.
        turns = dict(zip(equations.links, equations.twists(np.eye(form.shape[1]))[..., 3:].swapaxes(0, 1), strict=True))
        for coordinate in (drive.coordinate for drive in linkage.mechanism.drives if drive.coordinate.rotary):
            still = np.zeros((form.shape[1], 3))
            turn = turns.get(coordinate.link, still) - turns.get(coordinate.base, still)
            form += turn @ turn.T
        return form


def mobility(walk: Walk) -> Mobility | None:
    """For one design, near the poses of `walk`. None if the joints do not close there even with the drives off."""
    linkage, plan = walk.branch.linkage, walk.branch.plan
    if plan.general is None and len(linkage.points) > 100:
        return Mobility(len(linkage.mechanism.drives))  # closed forms are square and regular, so the rank is full
    freedom = _whole(walk, driven=False)
    if freedom is None:
        return None
    equations = freedom.equations
    shares = _redundant_shares(linkage, equations, freedom)
    stated = sum(_stated(linkage, equations).values())
    rank = len(equations.links) * len(equations.freedoms) - int(freedom.nullity[0])
    return Mobility(int(freedom.loose[0]), tuple(each.link for each in freedom.gauges(0)), stated - rank, shares)


def loose_joints(walk: Walk) -> tuple[str, ...]:
    """For one design: the joints that can move while every drive is held."""
    freedom = _whole(walk, driven=True)
    return freedom.loose_joints() if freedom and freedom.loose[0] else ()


def _whole(walk: Walk, driven: bool) -> Freedom | None:
    linkage = walk.branch.linkage
    walk.through(len(walk.branch.plan.groups))
    links = tuple(link for link in linkage.points if link != GROUND)
    equations = Equations(linkage, links, {GROUND}, *propagate(linkage, driven))
    given = equations.given(linkage, walk.poses, walk.drives, (1, 1))
    poses = {link: mapped(np.nan_to_num, pose) for link, pose in walk.poses.items()}
    state, residual = settle(equations, equations.state(linkage, poses, given, (1, 1)), given)
    return Freedom(equations, walk, state) if np.abs(residual).max() < CLOSED else None


def _stated(linkage: Linkage, equations: Equations) -> dict[str, int]:
    """How many constraints each joint and coupling states."""
    stated = {mesh.name: 1 for mesh in equations.meshes}
    for joint, _, _ in equations.pairs:
        stated[joint.name] = stated.get(joint.name, 0) + (2 if linkage.planar else _CONSTRAINTS[joint.type])
    return stated


def _redundant_shares(linkage: Linkage, equations: Equations, freedom: Freedom) -> tuple[str, ...]:
    """The joints whose removal would lower the rank by less than they state."""
    jacobian, labels = freedom.jacobian[0], np.array(equations.labels, object)
    reach = np.linalg.svd(jacobian, full_matrices=False)[0][:, : jacobian.shape[1] - freedom.nullity[0]]
    names = []
    for name, stated in _stated(linkage, equations).items():
        rows = reach[[label == name for label in labels]]
        if (np.linalg.eigvalsh(rows @ rows.T) > 1 - 1e-7).sum() < stated:
            names.append(shown(name))
    return tuple(dict.fromkeys(names))
