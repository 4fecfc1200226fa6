"""The run of a spatial mechanism: what does not change from one trial to the next."""

from functools import cache

import numpy as np

from mech3d.geometry import cross, unit
from mech3d.kinematics import Motion
from mech3d.model import Joint

_STEP = 0.5  # degrees
_MOST_STEPS = 3_600  # a longer run is only spot-checked here; the clearance check has the last word


class Run:
    def __init__(self, motion: Motion) -> None:
        self.motion = motion.sampled(_STEP, _MOST_STEPS)
        self.scene = motion.scene
        self.mechanism = motion.mechanism
        # (frames, 4, 4): from the frame of each link, and each body inside a joint, to the world.
        self.poses = {link: self.motion.pose(link) for link in (*motion.links, *self.mechanism.inner_bodies)}
        mean_places = [self.motion.position(joint).mean(axis=0) for joint in self.mechanism.joints]
        self.middle = np.mean(mean_places, axis=0)  # of the mechanism, in the world
        self.relative_poses = cache(self._relative_poses)
        self.inward = cache(self._inward)

    def path(self, point: np.ndarray, link: str, viewer: str) -> np.ndarray:
        """(frames, 3): a link's point in the frame of the link `viewer`."""
        return (self.relative_poses(link, viewer) @ [*point, 1])[:, :3]

    def joint_points(self, link: str) -> np.ndarray:
        """(joints, 3): where a link's joints are, in its own frame."""
        points = self.mechanism.links[link].points
        return np.array([points[joint.name] for joint in self.mechanism.joints_of(link)])

    def are_coaxial(self, link: str, first: Joint, second: Joint, within_sine: float) -> bool:
        """Whether two hinges of a link lie at different places on one axis."""
        points = self.mechanism.links[link].points
        span = points[second.name] - points[first.name]
        sines = np.linalg.norm(cross(np.array([unit(span), second.axes[link]]), first.axes[link]), axis=1)
        return bool(span.any() and sines.max() < within_sine)

    def _relative_poses(self, link: str, viewer: str) -> np.ndarray:
        """(frames, 4, 4): from one link's frame to another's."""
        return np.linalg.inv(self.poses[viewer]) @ self.poses[link]

    def _inward(self, link: str, joint: str) -> np.ndarray:
        """From a joint to the middle of the link's other joints, or failing those of its other points."""
        points = self.mechanism.links[link].points
        others = [name for name in points if name != joint]
        other_joints = [name for name in others if name in self.mechanism.joints]
        targets = other_joints or others or [joint]
        return np.asarray(np.mean([points[name] for name in targets], axis=0) - points[joint])
