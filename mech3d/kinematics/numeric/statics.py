"""Transmission angles in any group, by statics.

A follower is a rocker or slider of the group that is pushed at one pin or ball. Load it alone with a unit torque or
force Q. The joints' reactions λ, one for each row of the equations, balance that: Jᵀ λ = Q, and the least such is
λ = J (Jᵀ J)⁻¹ Q. The rows of the pushing joint give the force there. The sine of the transmission angle is the share of
that force which acts along the way that the joint moves.
"""

from typing import NamedTuple

import numpy as np

from mech3d.jet import plain
from mech3d.kinematics.geometry import Poses, Vector
from mech3d.kinematics.geometry.poses import without_nan
from mech3d.kinematics.geometry.vectors import ORIGIN
from mech3d.kinematics.linkage import Linkage, Support
from mech3d.kinematics.numeric.base import Shape
from mech3d.kinematics.numeric.equations import Equations
from mech3d.kinematics.numeric.newton import TINY_DAMPING
from mech3d.model.joints import ElementaryJoint


class Follower(NamedTuple):
    support: Support
    pushed_at: ElementaryJoint


def followers(equations: Equations) -> list[Follower]:
    linkage = equations.linkage
    driven = {each.coordinate.link for each in equations.coordinates.gearing.imposed}
    found = []
    for link in (link for link in equations.links if link not in driven):
        supports = linkage.supports(link, equations.known)
        inner = {
            pair.joint
            for pair in equations.pairs
            if link in (pair.link, pair.base) and pair.base not in equations.known
        }
        if len(supports) == 1 and supports[0].joint.drivable() and len(inner) == 1:
            (joint,) = inner
            if joint.is_hinge if linkage.planar else joint.is_ball:
                found.append(Follower(supports[0], joint))
    return found


def transmission_sines(equations: Equations, linkage: Linkage, poses: Poses) -> list[np.ndarray]:
    """(designs, frames) for each of the `followers`."""
    own = followers(equations)
    if not own:
        return []
    poses = without_nan({link: poses[link] for link in (*equations.links, *equations.markers.bases)})
    frames = max(plain(pose.point(ORIGIN).array()).shape[1] for pose in poses.values())
    shape = (len(linkage.rows), max(frames, *(pose.rotation.array().shape[1] for pose in poses.values())))
    # The Jacobian does not depend on the drives' values.
    boundary = equations.boundary(linkage, poses, [np.zeros((1, 1))] * len(linkage.mechanism.drives), shape)
    jacobian = equations.linearised(equations.state(linkage, poses, boundary, shape), boundary).jacobian
    return [_sine(equations, linkage, poses, follower, jacobian, shape) for follower in own]


def _sine(
    equations: Equations, linkage: Linkage, poses: Poses, follower: Follower, jacobian: np.ndarray, shape: Shape
) -> np.ndarray:
    link, pivot, _ = follower.support
    axis = follower.support.axis(linkage, poses)
    if pivot.turns:
        lever = poses[link].vector(linkage.point(link, follower.pushed_at.name) - linkage.point(link, pivot.name))
        way = axis.cross(lever)
    else:
        way = axis
    wrench = np.zeros((*shape, 6))
    wrench[..., slice(3, 6) if pivot.turns else slice(0, 3)] = axis.array()

    bodies = equations.bodies
    columns = bodies.columns(link)
    load = np.zeros((len(jacobian), bodies.unknowns, 1))
    load[:, columns, 0] = wrench.reshape(-1, 6)[:, bodies.freedoms]
    normal = jacobian.swapaxes(1, 2) @ jacobian + TINY_DAMPING * np.eye(bodies.unknowns)
    reactions = jacobian @ np.linalg.solve(normal, load)

    rows = [label == follower.pushed_at.name for label in equations.labels]
    push = np.zeros((len(jacobian), 6))
    push[:, bodies.freedoms] = (jacobian[:, rows, columns] * reactions[:, rows]).sum(axis=1)
    force = Vector.of_array(push[:, :3].reshape(*shape, 3))
    return np.minimum(np.abs(force.dot(way)) / np.sqrt(np.maximum(force.squared * way.squared, 1e-300)), 1)
