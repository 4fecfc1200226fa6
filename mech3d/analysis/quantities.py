"""Quantities by name, such as P.vx, rocker.omega or B.transmission."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from mech3d.analysis.extremes import Reading, rows
from mech3d.errors import InputError, unknown
from mech3d.kinematics import Motion

_INVARIANTS = ("S", "V", "W")
_PER_SECOND = ("", "/s", "/s^2")


@dataclass(frozen=True)
class Quantity:
    name: str
    unit: str
    read: Reading

    @property
    def label(self) -> str:
        return f"{self.name} [{self.unit}]" if self.unit else self.name


def transmission_angles(motion: Motion) -> dict[str, np.ndarray]:
    """Degrees in each frame, by joint: 90 is ideal, and 0 is a dead centre."""
    return motion.transmission_angles()


def pressure_angles(motion: Motion) -> dict[str, np.ndarray]:
    """Degrees between the force at each joint and the way that it moves: 90 less the transmission angle."""
    return {joint: 90 - angle for joint, angle in motion.transmission_angles().items()}


def quantity(motion: Motion, name: str) -> Quantity:
    """A point alone means its travel along its path's long direction, and a link alone its angle."""
    subject, _, key = name.rpartition(".")
    if name in motion.points or name in motion.links or not subject:
        subject, key = name, ""
    options: dict[str, tuple[str, Reading]] = {}
    if subject in motion.links:
        options |= _of_link(motion, subject)
    if subject in motion.points:
        options |= _of_point(motion, subject)
    if not options:
        raise InputError(unknown("point or link", subject, (*motion.points, *motion.links)))
    if key not in options:
        raise InputError(unknown("quantity", name, (f"{subject}.{each}" for each in options if each)))
    return Quantity(name, *options[key])


def _of_link(motion: Motion, link: str) -> dict[str, tuple[str, Reading]]:
    def invariant(order: int) -> Reading:
        if order == 0:
            return lambda m: np.radians(m.angle(link) - motion.at(0).angle(link))
        return lambda m: (m.per_drive().omega if order == 1 else m.per_drive().alpha)(link)

    return {
        "": ("deg", lambda m: m.angle(link)),
        "angle": ("deg", lambda m: m.angle(link)),
        "omega": ("rad/s", lambda m: m.omega(link)),
        "alpha": ("rad/s^2", lambda m: m.alpha(link)),
    } | {key: ("", invariant(order)) for order, key in enumerate(_INVARIANTS)}


def _of_point(motion: Motion, point: str) -> dict[str, tuple[str, Reading]]:
    units, direction = motion.scene.units, cache(lambda: long_direction(motion, point))

    def vectors(m: Motion, order: int) -> np.ndarray:
        return (m.position, m.velocity, m.acceleration)[order](point)

    def along(m: Motion, order: int) -> np.ndarray:
        return (vectors(m, order) * direction()).sum(axis=-1)

    def invariant(order: int) -> Reading:
        if order == 0:
            return lambda m: (along(motion.at(0), 0) - along(m, 0)) / _crank_radius(motion)
        return lambda m: -along(m.per_drive(), order) / _crank_radius(motion)

    def component(order: int, index: int) -> Reading:
        return lambda m: vectors(m, order)[..., index]

    def size(order: int) -> Reading:
        return lambda m: np.sqrt((vectors(m, order) ** 2).sum(axis=-1))

    options: dict[str, tuple[str, Reading]] = {"": (units, lambda m: along(m, 0))}
    for order, prefix in enumerate(("", "v", "a")):
        for index, axis in enumerate("xyz"):
            options[prefix + axis] = units + _PER_SECOND[order], component(order, index)
    options |= {"speed": (f"{units}/s", size(1)), "acceleration": (f"{units}/s^2", size(2))}
    options |= {key: ("", invariant(order)) for order, key in enumerate(_INVARIANTS)}
    if point in motion.mechanism.joints and motion.mechanism.joints[point].slides:
        options["travel"] = units, lambda m: m.travel(point)
    if point in motion.at(0).transmission_angles():
        options["transmission"] = "deg", lambda m: transmission_angles(m)[point]
        options["pressure"] = "deg", lambda m: pressure_angles(m)[point]
    return options


def principal_axes(path: np.ndarray) -> np.ndarray:
    """(…, 3, 3): rows are the directions of a path's longest, middle and least spread, each mostly positive."""
    centred = path - path.mean(axis=-2, keepdims=True)
    axes = np.linalg.eigh(centred.swapaxes(-1, -2) @ centred)[1].swapaxes(-1, -2)[..., ::-1, :]
    return axes * np.sign(np.take_along_axis(axes, np.abs(axes).argmax(axis=-1)[..., None], -1))


def long_direction(motion: Motion, point: str) -> np.ndarray:
    return principal_axes(rows(motion.sampled().position(point)))[..., :1, :]


def _crank_radius(motion: Motion) -> np.ndarray:
    """The input's pivot to its next joint, the unit of kinematic invariants; 1 if the input is no crank."""
    mechanism, radius = motion.mechanism, np.zeros(1)
    coordinate = mechanism.drives[0].coordinate
    if coordinate.rotary:
        points, axis = mechanism.links[coordinate.link].points, mechanism.joints[coordinate.joint].axes[coordinate.link]
        for joint in reversed(mechanism.joints_of(coordinate.link)):
            arm = np.linalg.norm(np.cross(points[joint.name] - points[coordinate.joint], axis), axis=-1)[..., None]
            radius = np.where(arm > 0, arm, radius)
    return np.where(radius > 0, radius, 1.0)
