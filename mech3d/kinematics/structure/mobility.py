"""Mobility and redundant joints, from the rank of the whole linkage's Jacobian in one pose.

Grübler's count fails on special geometry, such as Bennett's; the rank does not. With the drives taken off,

    mobility = unknowns − rank − idle spins,    redundant constraints = those that the joints state − rank.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from mech3d.jet import Real
from mech3d.kinematics.gearing import gearing
from mech3d.kinematics.geometry import Poses
from mech3d.kinematics.geometry.poses import without_nan
from mech3d.kinematics.linkage import Linkage
from mech3d.kinematics.numeric.equations import Equations
from mech3d.kinematics.numeric.freedom import Freedom
from mech3d.kinematics.numeric.newton import settle
from mech3d.model import GROUND
from mech3d.model.joints.base import shown

_WHOLLY_WITHIN = 1 - 1e-7  # a squared cosine: a direction this near a subspace lies in it


@dataclass(frozen=True)
class Mobility:
    """Degrees of freedom with the drives taken off. A planar mechanism's constraints are counted in its plane."""

    mobility: int  # idle spins not counted
    idle: tuple[str, ...] = ()  # a link for each spin that moves nothing else
    redundant: int = 0  # constraints that the others already imply
    redundant_joints: tuple[str, ...] = ()  # the joints that share them


def whole_system(linkage: Linkage, driven: bool = True) -> Equations:
    """All the moving links as one system."""
    links = tuple(link for link in linkage.links if link != GROUND)
    return Equations(linkage, links, {GROUND: 0}, gearing(linkage, driven))


def mobility_near(linkage: Linkage, poses: Poses) -> Mobility | None:
    """For one design. None if the joints do not close near these poses, even with the drives off."""
    freedom = _freedom(whole_system(linkage, driven=False), poses, [])
    if freedom is None:
        return None
    stated = _stated_constraints(freedom.equations)
    rank = freedom.equations.bodies.link_unknowns - int(freedom.nullity[0])
    idle = tuple(link for link, _ in freedom.spinning_links(0))
    return Mobility(int(freedom.loose[0]), idle, stated.total() - rank, _redundant_joints(freedom, stated))


def loose_joints(linkage: Linkage, poses: Poses, drives: list[Real]) -> tuple[str, ...]:
    """For one design: the joints that can move near these poses while every drive is held."""
    freedom = _freedom(whole_system(linkage), poses, drives)
    return freedom.loose_joints() if freedom and freedom.loose[0] else ()


def _freedom(equations: Equations, poses: Poses, drives: list[Real]) -> Freedom | None:
    linkage = equations.linkage
    boundary = equations.boundary(linkage, poses, drives, (1, 1))
    settled = settle(equations, equations.state(linkage, without_nan(poses), boundary, (1, 1)), boundary)
    return Freedom(equations, settled.state, boundary) if settled.closed[0] else None


def _stated_constraints(equations: Equations) -> Counter[str]:
    """How many each joint and coupling states."""
    stated = Counter(relation.name for relation in equations.coordinates.gearing.relations)
    for pair in equations.pairs:
        stated[pair.joint.name] += equations.linkage.constraint_count(pair.joint)
    return stated


def _redundant_joints(freedom: Freedom, stated: Counter[str]) -> tuple[str, ...]:
    """Those whose removal would lower the rank by less than they state.

    A joint lowers it by one for each gap of its own that the links can open while all other joints stay closed: each
    direction among its rows that lies wholly within the Jacobian's range.
    """
    jacobian = freedom.jacobian[0]
    rank = jacobian.shape[1] - freedom.nullity[0]
    jacobian_range = np.linalg.svd(jacobian, full_matrices=False).U[:, :rank]
    names = []
    for name, count in stated.items():
        rows = jacobian_range[[label == name for label in freedom.equations.labels]]
        if (np.linalg.eigvalsh(rows @ rows.T) > _WHOLLY_WITHIN).sum() < count:
            names.append(shown(name))
    return tuple(dict.fromkeys(names))
