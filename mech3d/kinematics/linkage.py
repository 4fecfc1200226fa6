"""A Mechanism laid out for solving: every number has the axes (designs, 1), so that it broadcasts over frames."""

from collections import deque
from collections.abc import Container
from copy import copy
from typing import Any

import numpy as np

from mech3d.kinematics.geometry import Z, shortest
from mech3d.kinematics.poses import xy
from mech3d.model import GROUND, Joint, Mechanism
from mech3d.model.joints import Prismatic, Revolute

Which = slice | np.ndarray  # some of a batch's designs
_HIDDEN = "\0"  # no name in a scene can hold it


def shown(name: str) -> str:
    """The user's name for a joint or link that the solver added."""
    return name.partition(_HIDDEN)[0]


def column(number: Any) -> np.ndarray:
    return np.reshape(np.asarray(number, float), (-1, 1))


def pick(array: Any, which: Which) -> Any:
    """Some designs' rows of an array; one row stands for all."""
    return array if len(array) == 1 else array[which]


class Linkage:
    """A slot becomes a hidden block between a prismatic and a revolute joint, so nothing else need know of slots."""

    def __init__(self, mechanism: Mechanism, designs: int) -> None:
        self.mechanism = mechanism
        self.designs = designs
        self.which: Which = slice(None)
        self.points = {
            link.name: {name: point.reshape(-1, 1, 3) for name, point in link.points.items()}
            for link in mechanism.links.values()
        }
        self.joints: dict[str, Joint] = {}
        for joint in mechanism.joints.values():
            for each in self._without_slot(joint):
                self.joints[each.name] = each
        self.joints_of: dict[str, list[Joint]] = {link: [] for link in self.points}
        for joint in self.joints.values():
            for link in joint.links:
                self.joints_of[link].append(joint)
        self._sizes = column(mechanism.sizes)
        self._xy = {link: {name: xy(point) for name, point in points.items()} for link, points in self.points.items()}
        self._heights, self.flat_joints = self._levels()
        self.planar = len(self.flat_joints) == len(self.joints)

    def select(self, which: Which) -> "Linkage":
        """A view of the whole batch whose numbers are those of some designs."""
        view = copy(self)
        view.which = which
        return view

    def pick(self, array: Any) -> Any:
        return pick(array, self.which)

    @property
    def rows(self) -> np.ndarray:
        which = self.which
        return np.arange(*which.indices(self.designs)) if isinstance(which, slice) else which

    @property
    def size(self) -> np.ndarray:
        return self.pick(self._sizes)

    def xyz(self, link: str, point: str) -> np.ndarray:
        return self.pick(self.points[link][point])

    def xy(self, link: str, point: str) -> np.ndarray:
        return self.pick(self._xy[link][point])

    def height(self, link: str) -> np.ndarray:
        return self.pick(self._heights[link])

    def axis(self, joint: Joint, link: str) -> np.ndarray:
        return self.pick(joint.axes[link].reshape(-1, 1, 3))

    def alignment(self, joint: Joint, base: str, link: str) -> np.ndarray:
        """The rotation from `link`'s frame to `base`'s when the joint's angle is 0."""
        if joint.axes[link] is joint.axes[base]:
            return np.eye(3)
        return shortest(self.axis(joint, link), self.axis(joint, base))

    def holds(self, link: str, known: Container[str]) -> list[tuple[Joint, str]]:
        """The joints that tie `link` to links in `known`, each with one such link."""
        bases = (
            (j, next((each for each in j.links if each in known and each != link), None)) for j in self.joints_of[link]
        )
        return [(joint, base) for joint, base in bases if base is not None]

    def _without_slot(self, joint: Joint) -> list[Joint]:
        if joint.type != "slot":
            return [joint]
        (guide, follower), name = joint.links, joint.name
        block, pin = f"{name}{_HIDDEN}block", f"{name}{_HIDDEN}pin"
        self.points[block] = dict.fromkeys((name, pin), np.zeros((1, 1, 3)))
        self.points[follower][pin] = self.points[follower][name]
        return [
            Prismatic(name, (guide, block), dict.fromkeys((guide, block), joint.axes[guide])),
            Revolute(pin, (block, follower), dict.fromkeys((block, follower), Z)),
        ]

    def _levels(self) -> tuple[dict[str, np.ndarray], set[str]]:
        """The height of each link that planar joints tie to ground, and the planar joints whose heights agree."""
        heights, flat, seen, queue = {GROUND: np.zeros((1, 1))}, set(), set(), deque([GROUND])
        while queue:
            base = queue.popleft()
            for joint in self.joints_of[base]:
                if joint.name in seen or not joint.planar:
                    continue
                seen.add(joint.name)
                level, agree = heights[base] + self.points[base][joint.name][..., 2], True
                for link in joint.links:
                    height = level - self.points[link][joint.name][..., 2]
                    if link not in heights:
                        heights[link] = height
                        queue.append(link)
                    elif link != base:
                        agree &= bool((np.abs(height - heights[link]) <= 1e-12 * self._sizes).all())
                if agree:
                    flat.add(joint.name)
        return heights, flat
