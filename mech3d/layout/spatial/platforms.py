"""A platform: a link that is a plate, with its joints round its edge or on posts."""

from collections.abc import Sequence

import numpy as np

from mech3d.layout.spatial.likeness import link_role
from mech3d.layout.spatial.rods import add_rods
from mech3d.layout.spatial.run import Run
from mech3d.layout.spatial.slabs import Slab
from mech3d.layout.spatial.trial import Trial

# Shares of the joints' spread, which is measured along their principal axes.
_MOST_DEPTH = 0.2  # of the width
_LEAST_WIDTH = 0.3  # of the length

# How far the plate lies beyond its ports, away from the links that carry it, in pins. At 0 they are on its edge.
_LIFTS = (0, 2.4, 3.6, -2.4)

# In radii of the link's rods.
_EDGE_MARGIN = 1.15  # just round the balls at the ports
_POST_MARGIN = 2.5
_HALF_THICKNESS = 0.85


def platform_lifts(run: Run, link: str) -> Sequence[float]:
    """The ways to make the link a platform; none if it is not one."""
    mechanism = run.mechanism
    joints = mechanism.joints_of(link)
    if len(joints) < 3:
        return ()
    neighbours = {other for joint in joints for other in joint.links} - {link}
    on_like_legs = len(neighbours) == 3 and len({link_role(mechanism, other) for other in neighbours}) == 1
    points = run.joint_points(link)
    length, width, depth = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    is_flat = width > _LEAST_WIDTH * length and depth < _MOST_DEPTH * width
    return _LIFTS if is_flat and (len(joints) > 3 or on_like_legs) else ()


def add_platform(trial: Trial, link: str, other_points: Sequence[np.ndarray], lift: float) -> None:
    """With a post to each port or other point that is not in the plate."""
    body = trial.bodies[link]
    radius = trial.rod_radius(link)
    normal = _normal(trial.run, link)
    ports = np.array([port.point for port in body.ports])
    heights = ports @ normal
    if lift:
        level = (heights.max() if lift > 0 else heights.min()) + lift * trial.sizing.common.pin
        covered = np.vstack([ports, trial.run.joint_points(link)])
        slab = Slab.round_points(covered, normal, _POST_MARGIN * radius, level, _HALF_THICKNESS * radius)
    else:
        slab = Slab.round_points(ports, normal, _EDGE_MARGIN * radius, heights.mean(), _HALF_THICKNESS * radius)
    body.add(slab.shape())
    trial.capsules += slab.capsules(link)
    for point in (*ports, *other_points):
        add_rods(trial, link, [slab.nearest(point), point], rounded=[point])


def _normal(run: Run, link: str) -> np.ndarray:
    """Of the joints' plane, away from the rest of the mechanism."""
    points = run.joint_points(link)
    middle = points.mean(axis=0)
    normal = np.linalg.svd(points - middle).Vh[2]
    pose = run.poses[link][0]
    outward = (pose @ [*middle, 1])[:3] - run.middle
    return np.asarray(normal if outward @ pose[:3, :3] @ normal >= 0 else -normal)
