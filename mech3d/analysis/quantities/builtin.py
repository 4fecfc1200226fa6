"""The quantities that every mechanism has, such as P.vx, rocker.omega or B.transmission.

The kinematic invariants S, V and W describe a motion apart from its speed and size. With φ the input in radians,

    for a link at the angle θ:    S = θ − θ₀,
    for a point at p:             S = (p₀ − p) · d / r,
    and for both:                 V = dS/dφ,   W = d²S/dφ²,

where ₀ marks the start of the run, d is the long direction of the point's path, and r is the crank's radius.
"""

from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from mech3d.analysis.designs import by_design
from mech3d.analysis.quantities.definition import Definition, Reading
from mech3d.analysis.quantities.forces import force_definitions
from mech3d.errors import InputError, unknown
from mech3d.kinematics import Motion
from mech3d.model import Mechanism
from mech3d.model.couplings.cam import Cam, cams_among
from mech3d.scene.quantities import OF_THE_RUN


@dataclass(frozen=True)
class Quantity:
    name: str
    unit: str
    read: Reading


_Definitions = dict[str, Definition]  # by what follows the dot; "" for the subject's name alone


def builtin_quantity(motion: Motion, name: str) -> Quantity:
    """A point alone means its travel along its path's long direction, and a link alone its angle."""
    subject, _, key = name.rpartition(".")
    if name in motion.points or name in motion.links or not subject:  # a name may have a dot of its own
        subject = name
        key = ""
    definitions: _Definitions = {}
    if subject in motion.links:
        definitions |= _of_link(motion, subject)
    if subject in motion.points:
        definitions |= _of_point(motion, subject) | _along_path(motion, subject)
        if key not in definitions:  # to know a joint's takes a solve
            definitions |= _of_joint(motion, subject)
    for cam in cams_among(motion.mechanism.couplings):
        if cam.name == subject:
            definitions["pressure"] = Definition("deg", partial(_pressure_angle, cam))
    if key:
        definitions |= force_definitions(motion, subject)
    if not definitions and name in OF_THE_RUN:
        return Quantity(name, "s" if name == "time" else motion.input_unit, lambda frames: getattr(frames, name))
    if not definitions and subject == name and motion.scene.quantities:
        raise InputError(unknown("quantity", name, (*motion.scene.quantities, *motion.points, *motion.links)))
    if not definitions:
        raise InputError(unknown("point or link", subject, (*motion.points, *motion.links)))
    if key not in definitions and subject in motion.links and subject not in motion.points:
        points = [point for point in motion.mechanism.links[subject].points if key in _of_point(motion, point)]
        if points:
            choices = ", ".join(f"{point}.{key}" for point in points)
            raise InputError(f"unknown quantity '{name}': {subject} is a link. Name one of its points: {choices}")
    if key not in definitions:
        raise InputError(unknown("quantity", name, (f"{subject}.{each}" for each in definitions if each)))
    return Quantity(name, definitions[key].unit, definitions[key].read)


def transmission_angles(motion: Motion) -> dict[str, np.ndarray]:
    """Degrees in each frame, by joint: 90 is ideal, and 0 is a dead centre."""
    return motion.transmission_angles()


def principal_axes(path: np.ndarray) -> np.ndarray:
    """(…, 3, 3) from (…, points, 3). Its rows are the directions of the path's longest, middle and least spread.

    They are the eigenvectors of the points' covariance, each signed so that its largest component is positive.
    """
    centred = path - path.mean(axis=-2, keepdims=True)
    _, least_first = np.linalg.eigh(centred.swapaxes(-1, -2) @ centred)  # as columns
    axes = least_first.swapaxes(-1, -2)[..., ::-1, :]
    largest = np.take_along_axis(axes, np.abs(axes).argmax(axis=-1, keepdims=True), -1)
    return axes * np.sign(largest)


def _of_link(motion: Motion, link: str) -> _Definitions:
    angle = Definition("deg", lambda frames: frames.angle(link))
    return {
        "": angle,
        "angle": angle,
        "omega": Definition("rad/s", lambda frames: frames.omega(link)),
        "alpha": Definition("rad/s^2", lambda frames: frames.alpha(link)),
        "S": Definition("", lambda frames: np.radians(frames.angle(link) - motion.at(0).angle(link))),
        "V": Definition("", lambda frames: frames.per_drive().omega(link)),
        "W": Definition("", lambda frames: frames.per_drive().alpha(link)),
    }


def _of_point(motion: Motion, point: str) -> _Definitions:
    """The components and the sizes of its vectors."""
    units = motion.scene.units
    position = Definition(units, lambda frames: frames.position(point))
    velocity = Definition(f"{units}/s", lambda frames: frames.velocity(point))
    acceleration = Definition(f"{units}/s^2", lambda frames: frames.acceleration(point))
    definitions = {}
    for prefix, vector in (("", position), ("v", velocity), ("a", acceleration)):
        for index, axis in enumerate("xyz"):
            definitions[prefix + axis] = Definition(vector.unit, partial(_component, vector.read, index))
    definitions["speed"] = Definition(velocity.unit, partial(_size, velocity.read))
    definitions["acceleration"] = Definition(acceleration.unit, partial(_size, acceleration.read))
    return definitions


def _component(read_vectors: Reading, index: int, frames: Motion) -> np.ndarray:
    return read_vectors(frames)[..., index]


def _size(read_vectors: Reading, frames: Motion) -> np.ndarray:
    return np.sqrt((read_vectors(frames) ** 2).sum(axis=-1))


def _along_path(motion: Motion, point: str) -> _Definitions:
    """A point's travel along the long direction of its path, and its invariants."""

    @cache  # found only if one of these is read, and then from the whole run
    def long_direction() -> np.ndarray:
        return principal_axes(by_design(motion.sampled().position(point)))[..., :1, :]

    def along(vectors: np.ndarray) -> np.ndarray:
        return (vectors * long_direction()).sum(axis=-1)

    def travel(frames: Motion) -> np.ndarray:
        return along(frames.position(point))

    def in_crank_radii(lengths: np.ndarray) -> np.ndarray:
        return lengths / _crank_radius(motion.mechanism)

    return {
        "": Definition(motion.scene.units, travel),
        "S": Definition("", lambda frames: in_crank_radii(travel(motion.at(0)) - travel(frames))),
        "V": Definition("", lambda frames: in_crank_radii(-along(frames.per_drive().velocity(point)))),
        "W": Definition("", lambda frames: in_crank_radii(-along(frames.per_drive().acceleration(point)))),
    }


def _of_joint(motion: Motion, point: str) -> _Definitions:
    """The pressure angle lies between the force at a joint and the way that it moves."""
    definitions = {}
    joint = motion.mechanism.joints.get(point)
    if joint and joint.slides:
        definitions["travel"] = Definition(motion.scene.units, lambda frames: frames.travel(point))
    if point in motion.at(0).transmission_angles():
        definitions["transmission"] = Definition("deg", lambda frames: frames.transmission_angles()[point])
        definitions["pressure"] = Definition("deg", lambda frames: 90 - frames.transmission_angles()[point])
    return definitions


def _pressure_angle(cam: Cam, frames: Motion) -> np.ndarray:
    angles = frames.coordinate(cam.first)
    pressure = np.empty_like(angles)  # which keeps a batch's mask
    np.copyto(pressure, cam.contacts(by_design(angles))[0].pressure_angle)
    return pressure


def _crank_radius(mechanism: Mechanism) -> np.ndarray:
    """(1,) or (designs, 1): from the input's axis to the first of its joints that is off it; 1 if there is none."""
    radius = np.ones(1)
    coordinate = mechanism.drives[0].coordinate
    if not (coordinate.rotary and coordinate.at_a_joint):
        return radius
    points = mechanism.links[coordinate.link].points
    axis = mechanism.joints[coordinate.joint].axes[coordinate.link]
    for joint in reversed(mechanism.joints_of(coordinate.link)):
        arm = np.linalg.norm(np.cross(points[joint.name] - points[coordinate.joint], axis), axis=-1, keepdims=True)
        radius = np.where(arm > 0, arm, radius)
    return radius
