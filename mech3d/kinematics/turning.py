"""Angles: the fixed direction that a link turns about, and the whole turns that a few frames could not show."""

from typing import Any

import numpy as np

from mech3d.errors import InputError
from mech3d.kinematics.frames import Frames, Quantity
from mech3d.kinematics.geometry import Z, cross, dot, shortest, square_to, turned, unit
from mech3d.kinematics.linkage import Linkage, column
from mech3d.kinematics.poses import Flat, Poses
from mech3d.kinematics.sampling import Sampler
from mech3d.kinematics.solve import Solution
from mech3d.model import GROUND


def turn(start: Any, end: Any, axis: Any) -> Any:
    """Radians from one vector to another, about an axis square to both."""
    return np.arctan2(dot(cross(start, end), axis), dot(start, end))[..., 0]


def rotation(frames: Frames, link: str, order: int = 0) -> np.ndarray:
    return frames.read(lambda _, poses: poses[link].rotation, order, (3, 3))


def angular(frames: Frames, link: str, order: int) -> np.ndarray:
    """Angular velocity (1) or acceleration (2)."""
    if not frames.linkage.planar:
        return cross(rotation(frames, link), rotation(frames, link, order)).sum(axis=-2) / 2
    return frames.read(lambda _, poses: (0.0, 0.0, _heading(poses[link])), order, (3,))


def _heading(pose: Flat) -> Any:
    return np.arctan2(pose.turn.imag, pose.turn.real)


class Turning:
    """Shared by all the Motions of one Solution."""

    def __init__(self, solution: Solution) -> None:
        self.solution, self.linkage = solution, solution.branch.linkage
        self.sampler = Sampler(solution)
        self._duration = column(self.linkage.mechanism.duration)
        self._axes: dict[str, np.ndarray | None] = {}

    def axis(self, link: str) -> np.ndarray | None:
        if link not in self._axes:
            self._axes[link] = self._find_axis(link)
        return self._axes[link]

    def need_axis(self, link: str) -> np.ndarray:
        axis = self.axis(link)
        if axis is None:
            raise InputError(f"{link} does not turn about a fixed direction; use its pose or its angular velocity")
        return axis

    def angle(self, frames: Frames, link: str) -> np.ndarray:
        axis = self.need_axis(link)
        if self.linkage.planar:
            return self.unwrapped(frames, lambda _, poses: _heading(poses[link]) * axis.flat[2], GROUND, link)
        own = turned(axis, rotation(Frames(self.solution, column(0)), link).swapaxes(-1, -2))
        mark = square_to(own)
        zero = turned(mark, shortest(own, axis))

        def about_axis(linkage: Linkage, poses: Poses) -> Any:
            return turn(linkage.pick(zero), poses[link].vector(linkage.pick(mark)), linkage.pick(axis))

        return self.unwrapped(frames, about_axis, GROUND, link)

    def unwrapped(self, frames: Frames, angle: Quantity, base: str, link: str) -> np.ndarray:
        """Degrees. It starts at a drive's start if it is that drive's angle, and otherwise within half a turn of 0."""
        guide = self.sampler.frames(at_hand=frames)
        whole = np.unwrap(guide.read(angle, 0), axis=1)
        start: Any = 1e-9  # so that a half turn reads as 180, not −180
        for drive in self.linkage.mechanism.drives:
            if drive.coordinate.rotary and (drive.coordinate.base, drive.link) == (base, link):
                start = np.radians(column(drive.start))
        whole += 2 * np.pi * np.round((start - whole[:, :1]) / (2 * np.pi))
        if guide is not frames:
            index = np.searchsorted((guide.time / self._duration)[0, :-1], frames.time / self._duration)
            near, wrapped = np.take_along_axis(whole, index, axis=1), frames.read(angle, 0)
            whole = wrapped + 2 * np.pi * np.round((near - wrapped) / (2 * np.pi))
        return np.degrees(whole)

    def _find_axis(self, link: str) -> np.ndarray | None:
        for joint in self.linkage.mechanism.joints_of(link):
            if GROUND in joint.links and link != GROUND and joint.type in ("revolute", "cylindrical"):
                return self.linkage.axis(joint, GROUND)
        if self.linkage.planar:
            return Z.reshape(1, 1, 3)
        change = np.nan_to_num(rotation(self.sampler.frames(), link))
        change = change - change[:, :1]
        squares, directions = np.linalg.eigh((change.swapaxes(-1, -2) @ change).mean(axis=1))
        sound = squares[self.solution.assembled]
        if not len(sound) or sound[:, 0].max() > 1e-14 or sound[:, 1].min() < 1e-12:
            return None
        axis = directions[:, None, :, 0]
        return np.round(unit(axis * np.sign(dot(axis, np.array([1.0, 10, 100])))), 15) + 0
