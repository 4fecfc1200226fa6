"""How well each group passes force on: the sine of its transmission angle, which is 0 at a dead centre."""

from typing import Any

import numpy as np

from mech3d.kinematics.dyads import Dyad, Hold
from mech3d.kinematics.equations import Equations
from mech3d.kinematics.geometry import cross, dot
from mech3d.kinematics.linkage import Linkage, shown
from mech3d.kinematics.plan import Plan
from mech3d.kinematics.poses import Poses
from mech3d.kinematics.spatial import Driven
from mech3d.model import Joint


def joints(plan: Plan) -> list[str]:
    """The joint at which each of `sines` is measured. A pin may serve several groups."""
    names = []
    for group in plan.groups:
        if isinstance(group, Equations):
            names += [joint.name for _, joint in _followers(group)]
        elif not isinstance(group, Driven):
            names.append(group.joint.name)
    return [shown(name) for name in names]


def sines(plan: Plan, linkage: Linkage, poses: Poses) -> tuple[Any, ...]:
    found = []
    for group in plan.groups:
        if isinstance(group, Equations):
            found += _by_statics(group, linkage, poses)
        elif not isinstance(group, Driven):
            margin = group.reach(linkage, poses)[0]
            if isinstance(group, Dyad) and group.joint.slides and len(group.signs) == 2:
                first, second = (poses[base].at(linkage.xy(base, j.name)) for _, j, base in (group.first, group.second))
                margin = margin * linkage.size**2 / np.maximum(np.abs(second - first) ** 2, 1e-300)
            found.append(np.sqrt(np.clip(margin, 0, 1)))
    return tuple(found)


def _followers(equations: Equations) -> list[tuple[Hold, Joint]]:
    """The group's rockers and sliders that are pushed at one pin or ball."""
    linkage, found = equations.linkage, []
    for link in equations.links:
        holds = linkage.holds(link, equations.known)
        inner = [joint for joint, *ends in equations.pairs if link in ends and ends[0] not in equations.known]
        if len(holds) == 1 and holds[0][0].type in ("revolute", "prismatic", "cylindrical") and len(set(inner)) == 1:
            pushed = inner[0].type == ("revolute" if linkage.planar else "spherical")
            if pushed and not any(link == each.coordinate.link for each in equations.imposed):
                found.append((Hold(link, *holds[0]), inner[0]))
    return found


def _by_statics(equations: Equations, linkage: Linkage, poses: Poses) -> list[np.ndarray]:
    """Load each follower alone: the sine is the share of the force at its pin that acts along the pin's way."""
    followers = _followers(equations)
    if not followers:
        return []
    shape = (len(linkage.rows), max(pose[field].shape[1] for pose in poses.values() for field in (0, 1)))
    poses = {link: type(pose)(*(np.nan_to_num(part) for part in pose)) for link, pose in poses.items()}
    given = equations.given(linkage, poses, [np.zeros((1, 1))] * len(linkage.mechanism.drives), shape)
    jacobian = equations.linearised(equations.state(linkage, poses, given, shape), given)[1]
    normal, count = jacobian.swapaxes(1, 2) @ jacobian, len(equations.freedoms)
    found = []
    for (link, pivot, base), joint in followers:
        axis = poses[base].vector(linkage.axis(pivot, base))
        lever = poses[link].vector(linkage.xyz(link, joint.name) - linkage.xyz(link, pivot.name))
        way, load = (axis, (axis, 0 * axis)) if pivot.type == "prismatic" else (cross(axis, lever), (0 * axis, axis))
        own = slice(equations.links.index(link) * count, (equations.links.index(link) + 1) * count)
        loads = np.zeros((*shape, jacobian.shape[2]))
        loads[..., own] = np.concatenate(load, axis=-1)[..., equations.freedoms]
        reactions = jacobian @ np.linalg.solve(
            normal + 1e-13 * np.eye(normal.shape[1]), loads.reshape(len(normal), -1, 1)
        )
        at_pin = [label == joint.name for label in equations.labels]
        push = np.zeros((len(normal), jacobian.shape[2]))
        push[:, own] = (jacobian[:, at_pin, own] * reactions[:, at_pin]).sum(axis=1)
        force = equations.twists(push)[:, equations.links.index(link), :3].reshape(*shape, 3)
        sine = np.abs(dot(force, way)) / np.sqrt(np.maximum(dot(force, force) * dot(way, way), 1e-300))
        found.append(np.minimum(sine[..., 0], 1))
    return found
