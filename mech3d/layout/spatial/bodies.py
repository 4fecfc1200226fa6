"""What a spatial layout works with: the run, each link's growing body, and capsules that stand in for solids."""

from dataclasses import dataclass, field
from functools import cache

import numpy as np

from mech3d.kinematics import Motion
from mech3d.layout.user_parts import point3
from mech3d.model import Joint
from mech3d.solids.shapes import Cylinder, Shape

_MOST_STEPS = 3_600  # a longer run is only spot-checked here; the clearance check has the last word


@dataclass(frozen=True, eq=False)
class Capsule:
    link: str
    start: np.ndarray
    end: np.ndarray
    radius: float
    tags: tuple[str, ...] = ()  # capsules with a tag in common are designed to fit, and are not compared


@dataclass
class Body:
    """What the joints give one link, in its own frame."""

    shapes: list[Shape] = field(default_factory=list)
    seats: dict[int, str] = field(default_factory=dict)  # by index in `shapes`: the joint whose own surface it is
    bores: list[Shape] = field(default_factory=list)
    ports: list[np.ndarray] = field(default_factory=list)  # where its rods begin
    spares: dict[int, Capsule] = field(default_factory=dict)  # by port: a stub on the far side, added only if used


def rod(start: np.ndarray, end: np.ndarray, radius: float, end_radius: float | None = None) -> Cylinder:
    return Cylinder(point3(start), point3(end), float(radius), end_radius)


class Run:
    """What does not change from one trial to the next."""

    def __init__(self, motion: Motion) -> None:
        self.motion = motion.sampled(0.5, _MOST_STEPS)
        self.mechanism = mechanism = motion.mechanism
        crosses = list(mechanism.inner_bodies)
        self.poses = {link: self.motion.pose(link) for link in (*motion.links, *crosses)}
        self.middle = np.mean([self.motion.position(joint).mean(axis=0) for joint in mechanism.joints], axis=0)
        self.between, self.inward = cache(self._between), cache(self._inward)
        self.studs: dict[tuple[str, bytes], list[tuple[np.ndarray, np.ndarray, float]]] = {}

    def _between(self, link: str, viewer: str) -> np.ndarray:
        """(frames, 4, 4): from one link's frame to another's."""
        return np.linalg.inv(self.poses[viewer]) @ self.poses[link]

    def point(self, link: str, joint: Joint) -> np.ndarray:
        return self.mechanism.links[link].points[joint.name]

    def _inward(self, link: str, joint: Joint) -> np.ndarray:
        """From a joint to the middle of the link's other joints, or failing those of its other points."""
        points = self.mechanism.links[link].points
        others = [name for name in points if name != joint.name]
        chosen = [name for name in others if name in self.mechanism.joints] or others or [joint.name]
        return np.asarray(np.mean([points[name] for name in chosen], axis=0) - points[joint.name])
