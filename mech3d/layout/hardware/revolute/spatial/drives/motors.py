"""A motor on the tail of a shaft in space.

Its flange is one piece with the frame, and a neck leaves room behind that for the screws' heads.
"""

import math
from itertools import product

import numpy as np

from mech3d.geometry import unit
from mech3d.layout.drive_request import refusal
from mech3d.layout.hardware.elements.axis import Axis
from mech3d.layout.hardware.elements.bosses import boss_radius
from mech3d.layout.hardware.elements.motor import MotorDrive
from mech3d.layout.hardware.revolute.spatial.collars import shoulder_beyond
from mech3d.layout.hardware.revolute.spatial.drives.endings import MOTOR_CONTACT, PLAIN_FLAT, Tail, add_drive_capsule
from mech3d.layout.hardware.revolute.spatial.rows import Line, shaft_section
from mech3d.layout.primitives import circle
from mech3d.layout.spatial.site import MAIN_CONTACT, JointSite
from mech3d.model import GROUND
from mech3d.solids.shapes import Plate

# mm
_FLANGE_THICKNESS = 4
_NECKS = (4, 12, 25)  # their lengths; the first is a little more than a screw's head
_MOTOR_WAY = 30  # to draw it off the coupling

_NECK_RADIUS = 0.97  # of the boss, since tangent surfaces would not be watertight
_FLANGE_CAPSULES = 6  # side by side
_MOTOR_CAPSULES = 3  # along each side of its square
_UPRIGHT = 0.1  # an axis whose sine to the vertical is less has no underside


def add_flange(site: JointSite, sign: int, face: float) -> float:
    """On a neck from the bearing's `face`. Returns where the flange's own face is."""
    millimetre = site.sizing.millimetre
    line = Line.of(site, GROUND, sign)
    motor = _motor(site)
    thickness = _FLANGE_THICKNESS * millimetre
    back = face + site.choose("neck", _NECKS) * millimetre
    radius = boss_radius(site)
    if radius + motor.thread.head_diameter / 2 + motor.clearance > abs(motor.posts[0]):
        cause = f"the bearing {site.joint.name} is too wide to go between the screws of a {motor.motor.name} motor"
        raise refusal(site.run.scene, f'{cause}; set a thinner pin, or drive = "shaft"')

    axis = _upright(site, line.axis(back))
    holes = tuple(circle(post, motor.hole_radius) for post in motor.posts)
    site.add_solid(GROUND, axis.place(Plate(motor.outline, holes, 0, thickness)))
    site.add_solid(GROUND, line.round(face - site.sizes.clearance, back + thickness / 2, _NECK_RADIUS * radius))
    add_drive_capsule(site, GROUND, line.at(face), line.at(back), radius)
    _add_flange_capsules(site, axis, motor, thickness)
    return back + thickness


def add_motor(site: JointSite, link: str, sign: int, face: float) -> Tail:
    """The motor's own distances are from the flange's `face`."""
    motor = _motor(site)
    thickness = _FLANGE_THICKNESS * motor.millimetre
    shoulder = shoulder_beyond(site, face)
    end = shoulder + motor.coupled_flat(PLAIN_FLAT * site.sizes.pin)
    reach = motor.face(end - face, thickness)
    if reach is None:
        cause = f"no {motor.thread.name} screw is long enough to reach a motor past the thick shaft {site.joint.name}"
        raise refusal(site.run.scene, f'{cause}; set a thinner pin, or drive = "shaft"')

    fixed = _upright(site, Line.of(site, GROUND, sign).axis(face))
    for element in motor.fixed_elements(fixed, reach, thickness):
        site.add_element(GROUND, element, motor.clearance)
    turning = Line.of(site, link, sign).axis(face)
    coupled_from = shoulder - face + 2 * motor.gap
    for element in motor.turning_elements(turning, reach, shaft_section(site.sizes), coupled_from, end - face):
        site.add_element(link, element, motor.clearance)
    _add_motor_capsules(site, fixed, motor, reach)
    for post in motor.posts:
        head = fixed.beside(post).at(-thickness)
        site.add_way(
            GROUND, head.origin, head.at(-reach - thickness).origin, motor.thread.head_diameter / 2, [MOTOR_CONTACT]
        )
    return Tail(shoulder, end)


def _motor(site: JointSite) -> MotorDrive:
    return MotorDrive(site.sizing.millimetre, site.sizes.press_gap, site.sizes.clearance)


def _upright(site: JointSite, axis: Axis) -> Axis:
    """Turned so that a side of the motor faces the base, and the bearing's leg passes between two screws."""
    down = site.trial.down
    across = down - axis.direction * (down @ axis.direction)
    return Axis(axis.origin, axis.direction, unit(across)) if np.linalg.norm(across) > _UPRIGHT else axis


def _cell_middles(side: float, count: int) -> np.ndarray:
    return side * ((np.arange(count) + 0.5) / count - 0.5)


def _add_flange_capsules(site: JointSite, back: Axis, motor: MotorDrive, thickness: float) -> None:
    """A raft of them, which takes in the screws' heads."""
    side = motor.motor.side
    depth = thickness + motor.thread.head_height
    middle = back.at(thickness - depth / 2)
    offsets = _cell_middles(side, _FLANGE_CAPSULES)
    radius = math.hypot(side / _FLANGE_CAPSULES, side / _FLANGE_CAPSULES, depth) / 2
    for offset in offsets:
        start, end = (middle.beside(complex(offset, along)).origin for along in offsets[[0, -1]])
        add_drive_capsule(site, GROUND, start, end, radius)


def _add_motor_capsules(site: JointSite, flange: Axis, motor: MotorDrive, reach: float) -> None:
    """A bundle of them, round the mount too. The frame's own legs keep out of it, and the base out of its way."""
    side = motor.motor.side
    radius = side / _MOTOR_CAPSULES / math.sqrt(2)
    back = reach + motor.motor.length
    for x, y in product(_cell_middles(side, _MOTOR_CAPSULES), repeat=2):
        axis = flange.beside(complex(x, y))
        start = axis.at(radius / 2).origin
        add_drive_capsule(site, GROUND, start, axis.at(back).origin, radius)
        site.add_way(GROUND, start, axis.at(back).origin, radius, [MOTOR_CONTACT])
    drawn_off = flange.at(back + _MOTOR_WAY * motor.millimetre).origin
    site.keep_base_from_way(GROUND, flange.origin, drawn_off, (MAIN_CONTACT, MOTOR_CONTACT))
