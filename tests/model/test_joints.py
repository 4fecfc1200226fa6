"""What each type of joint says of itself agrees with its constraints, whichever types there are."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from mech3d.model.constraints import Perpendicular
from mech3d.model.joints import JOINT_TYPES, ElementaryJoint

ELEMENTARY = [kind for kind in JOINT_TYPES.values() if issubclass(kind, ElementaryJoint)]
X, Z = np.eye(3)[[0, 2]]


def residual(joint, twist):
    """With the second link moved by a small twist, in which the turn comes last."""
    poses = {"base": (Rotation.identity(), np.zeros(3)), "link": (Rotation.from_rotvec(twist[3:]), twist[:3])}

    def in_world(marker):
        return sum(
            poses[link][0].apply(np.array(local)) + origin * poses[link][1] for link, local, origin in marker.terms
        )

    rows = []
    for constraint in joint.constraints(*joint.attachments("base", "link", dict.fromkeys(poses, np.zeros(3)))):
        first, second = map(in_world, constraint)
        rows += [first @ second] if isinstance(constraint, Perpendicular) else list(second - first)
    return np.array(rows)


def closed_joint(kind):
    """With its axes along z; or, if it does not close so, with the second along x."""
    joints = (kind("J", ("base", "link"), {"base": Z, "link": axis}) for axis in (Z, X))
    return next(joint for joint in joints if not residual(joint, np.zeros(6)).any())


@pytest.mark.parametrize("kind", ELEMENTARY, ids=lambda kind: kind.type)
def test_its_constraints_leave_the_freedoms_that_it_states(kind):
    joint = closed_joint(kind)
    jacobian = np.column_stack([(residual(joint, step) - residual(joint, -step)) / 2e-6 for step in 1e-6 * np.eye(6)])
    assert 6 - np.linalg.matrix_rank(jacobian, tol=1e-6) == kind.freedoms
    assert (np.linalg.matrix_rank(jacobian[:, :3], tol=1e-6) == 3) == kind.centred
    along_the_axis, about_the_axis = jacobian[:, [2, 5]].T
    assert not (kind.slides and along_the_axis.any())
    assert not (kind.turns and np.abs(about_the_axis).max() > 1e-6)


def test_every_class_of_joint_is_entered_under_its_own_name():
    ours = {kind for kind in ElementaryJoint.__subclasses__() if kind.__module__.startswith("mech3d.")}
    assert ours <= set(JOINT_TYPES.values())
    assert all(kind.type == name for name, kind in JOINT_TYPES.items())
