"""Closed forms in space: a link moved by its own joint, and a rod with two balls that closes a loop."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mech3d.jet import Jet
from mech3d.kinematics.dyads import Hold, Reach
from mech3d.kinematics.geometry import X, Z, about, cross, dot, shortest, stacked, turned, unit
from mech3d.kinematics.linkage import Linkage
from mech3d.kinematics.poses import Flat, Pose, Poses, Spatial, xy
from mech3d.model import GROUND, Coordinate, Joint


@dataclass(frozen=True, eq=False)
class Driven:
    """A link whose joint with a known link has a known coordinate."""

    hold: Hold
    coordinate: Coordinate
    flat: bool

    @property
    def links(self) -> tuple[str, ...]:
        return (self.hold.link,)

    @property
    def bases(self) -> tuple[str, ...]:
        return (self.hold.base,)

    def pose(self, linkage: Linkage, poses: Poses, value: Any) -> Pose:
        (link, joint, name), base = self.hold, poses[self.hold.base]
        if link != self.coordinate.link:
            value = -value
        if not self.flat:
            if joint.slides:
                return _slid(linkage, base, self.hold, value[..., None])
            return _hinged(linkage, base, self.hold, np.cos(value), np.sin(value))
        place, axis = base.at(linkage.xy(name, joint.name)), linkage.axis(joint, name)
        if joint.slides:
            direction = base.turn * xy(axis)
            place, turn = place + direction * value, direction / xy(linkage.axis(joint, link))
        else:
            turn = _phasor(value if axis.flat[2] > 0 else -value)
            turn = turn if name == GROUND else base.turn * turn
        return Flat(place, turn, linkage.xy(link, joint.name), linkage.height(link))


def _phasor(angle: Any) -> Any:
    if isinstance(angle, Jet):
        turn = _phasor(angle.value)
        return angle.chain(turn, 1j * turn, -turn)
    turn = np.empty(angle.shape, complex)
    np.cos(angle, out=turn.real)
    np.sin(angle, out=turn.imag)
    return turn


def _placed(linkage: Linkage, base: Pose, hold: Hold, relative: Any, shift: Any = 0.0) -> Spatial:
    rotation = relative if hold.base == GROUND else relative @ base.rotation
    place = base.point(linkage.xyz(hold.base, hold.joint.name)) + shift
    return Spatial(place - turned(linkage.xyz(hold.link, hold.joint.name), rotation), rotation)


def _hinged(linkage: Linkage, base: Pose, hold: Hold, cos: Any, sin: Any) -> Spatial:
    aligned = linkage.alignment(hold.joint, hold.base, hold.link)
    return _placed(linkage, base, hold, aligned @ about(linkage.axis(hold.joint, hold.base), cos, sin))


def _slid(linkage: Linkage, base: Pose, hold: Hold, travel: Any) -> Spatial:
    aligned = linkage.alignment(hold.joint, hold.base, hold.link).reshape(-1, 1, 3, 3)
    return _placed(linkage, base, hold, aligned, travel * base.vector(linkage.axis(hold.joint, hold.base)))


@dataclass(frozen=True, eq=False)
class Gauge:
    """Stops an idle spin: the link's own vector `across` stays square to the world's vector `upright`."""

    link: str
    across: np.ndarray
    upright: np.ndarray


def gauge(linkage: Linkage, link: str, rotation: np.ndarray, axis: np.ndarray) -> Gauge:
    """The gauge that `link` meets at this rotation, where it spins about the world's `axis`.

    Upright is a neighbour's fixed pivot axis where that serves, so that the rod's ends tilt little on their balls.
    """
    neighbours = [other for joint in linkage.joints_of[link] for other in joint.links if other not in (link, GROUND)]
    pivots = [joint for other in neighbours for joint in linkage.joints_of[other] if GROUND in joint.links]
    upright = X + np.zeros_like(axis)
    for choice in (Z, *(linkage.axis(joint, GROUND) for joint in reversed(pivots) if joint.type == "revolute")):
        upright = np.where(np.abs(dot(choice, axis)) < 0.85, choice, upright)
    return Gauge(link, turned(unit(cross(axis, upright)), rotation.swapaxes(-1, -2)), upright)


@dataclass(frozen=True, eq=False)
class BallRod:
    """A rod between two balls. Its free end lies on a sphere, and on its arm's circle or line."""

    rod: Hold
    arm: Hold
    joint: Joint
    gauge: Gauge | None = None  # known once it is assembled
    signs = (1.0, -1.0)

    @property
    def links(self) -> tuple[str, ...]:
        return self.rod.link, self.arm.link

    @property
    def bases(self) -> tuple[str, ...]:
        return self.rod.base, self.arm.base

    def gauged(self, linkage: Linkage, poses: Poses) -> "BallRod":
        pose = poses[self.rod.link]
        axis = pose.vector(unit(self._along(linkage)))
        return replace(self, gauge=gauge(linkage, self.rod.link, pose.rotation, axis))

    def reach(self, linkage: Linkage, poses: Poses) -> Reach:
        (arm, pivot, name), base = self.arm, poses[self.arm.base]
        ball = poses[self.rod.base].point(linkage.xyz(self.rod.base, self.rod.joint.name))
        along, end = self._along(linkage), linkage.xyz(arm, self.joint.name)
        length = np.sqrt(dot(along, along))
        axis = linkage.axis(pivot, name)
        lever = turned(end - linkage.xyz(arm, pivot.name), linkage.alignment(pivot, name, arm))
        radial = 0 * lever if pivot.slides else lever - dot(lever, axis) * axis
        offset = ball - base.point(linkage.xyz(name, pivot.name) + lever - radial)
        if pivot.slides:
            a = dot(offset, base.vector(axis))
            margin = 1 + (a * a - dot(offset, offset)) / length**2
        else:
            # a cos θ + b sin θ = c
            radius = np.sqrt(dot(radial, radial))
            a, b = (dot(offset, base.vector(each / radius)) for each in (radial, cross(axis, radial)))
            c = (dot(offset, offset) + (radius**2 - length**2)) / (2 * radius)
            margin = (a * a + b * b - c * c) / length**2

        def finish(root: Any) -> Poses:
            root = root[..., None] * length
            if pivot.slides:
                pose = _slid(linkage, base, self.arm, a + root)
            else:
                scale = 1 / (a * a + b * b)
                cos, sin = (a * c - b * root) * scale, (b * c + a * root) * scale
                pose = _hinged(linkage, base, self.arm, cos[..., 0], sin[..., 0])
            rotation = self._rotation(linkage, along / length, (pose.point(end) - ball) / length)
            start = linkage.xyz(self.rod.link, self.rod.joint.name)
            return {arm: pose, self.rod.link: Spatial(ball - turned(start, rotation), rotation)}

        return margin[..., 0], finish

    def _along(self, linkage: Linkage) -> np.ndarray:
        return linkage.xyz(self.rod.link, self.joint.name) - linkage.xyz(self.rod.link, self.rod.joint.name)

    def _rotation(self, linkage: Linkage, local: np.ndarray, axis: Any) -> Any:
        if self.gauge is None:
            return shortest(local, axis)
        own, across = linkage.pick(self.gauge.across), unit(cross(axis, linkage.pick(self.gauge.upright)))
        return stacked(local, own, cross(local, own)) @ stacked(axis, across, cross(axis, across), axis=-2)
