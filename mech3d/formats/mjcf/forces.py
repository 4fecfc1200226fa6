"""The drives, springs and loads. The drives' actuators come first, in the scene's order."""

import numpy as np
from numpy.typing import ArrayLike

from mech3d.dynamics.loads import Load
from mech3d.dynamics.motors import Motor
from mech3d.dynamics.reading import dynamics_table
from mech3d.dynamics.springs import Spring
from mech3d.formats.encoding.markup import add, numbers
from mech3d.formats.encoding.names import listed
from mech3d.formats.mjcf.draft import Draft
from mech3d.formats.mjcf.tuning import Tuning
from mech3d.kinematics import Motion
from mech3d.model import GROUND, Coordinate, FreeCoordinate, Mechanism

_MOTOR_GROUP = 1  # of actuators; the servos are in group 0
_UNSEEN_GROUP = 4  # of sites, which MuJoCo draws only if it is asked to
_SPRING_RADIUS = 0.008  # of the mechanism's size


def wanted_coordinates(motion: Motion) -> list[Coordinate]:
    """Those that something acts on, besides the drives' own."""
    mechanism = motion.mechanism
    motors = list(mechanism.motors.values()) if motion.scene.document.runs_freely else []
    sprung = [table.link for table in dynamics_table(motion.scene).springs.values() if table.link in mechanism.links]
    return motors + [angle for link in sprung if link and (angle := _angle_on_the_frame(mechanism, link))]


def _angle_on_the_frame(mechanism: Mechanism, link: str) -> Coordinate | None:
    """One that changes as `Motion.angle` does."""
    if link == GROUND:
        return None
    for joint in mechanism.joints_of(link):
        if GROUND in joint.links and (joint.is_hinge or joint.is_sleeve):
            return joint.coordinate(GROUND, link, travel=False)
    point = next(iter(mechanism.links[link].points))
    return FreeCoordinate(point, GROUND, link, rotary=True, axis=2) if mechanism.planar else None


def add_servos(draft: Draft, tuning: Tuning) -> None:
    multibody = draft.multibody
    for drive, servo in zip(multibody.mechanism.drives, tuning.servos, strict=True):
        name = draft.actuator_names[drive.name]
        terms = multibody.tree.terms(drive.coordinate)
        gains = {"kp": numbers(servo.kp, digits=4), "kv": numbers(servo.kv, digits=4)}
        limits = numbers((-servo.limit, servo.limit), digits=4)
        add(draft.actuators, "position", name=name, **draft.transmission(name, terms), **gains, forcerange=limits)
        if servo.armature:
            for joint in terms:
                draft.joints[joint].set("armature", numbers(servo.armature, digits=4))


def add_forces(draft: Draft) -> None:
    machine = draft.multibody.machine
    if machine.motor:
        _add_motor(draft, machine.motor)
    for spring in machine.springs:
        _add_spring(draft, spring)
    for load in machine.loads:
        _add_load(draft, load)
    if machine.frictions:
        joints = listed(machine.frictions)
        draft.note(f"The friction in {joints} is left out: it grows with the load, and MuJoCo's in a joint does not.")
    if tensions := machine.reader.table.tensions:
        draft.note(f"The tension of {listed(tensions)} is left out; a belt passes its torque alone.")


def _add_push(draft: Draft, name: str, push: float, per_speed: float = 0.0, **attributes: ArrayLike | None) -> str:
    """An actuator that gives  push + per_speed · its speed,  whatever its control. Returns its name."""
    name = draft.actuator_names.new(name)
    add(draft.actuators, "general", name=name, **attributes, gainprm=0, biastype="affine", biasprm=(push, 0, per_speed))
    return name


def _add_motor(draft: Draft, motor: Motor) -> None:
    """Beside the servo, and switched off."""
    drive = draft.multibody.mechanism.drives[0]
    name = f"{drive.name}_motor"
    acts_on = draft.transmission(name, draft.multibody.tree.terms(motor.coordinate))
    speeds, efforts = motor.speeds[0], motor.efforts[0]
    slope = (efforts[-1] - efforts[0]) / (speeds[-1] - speeds[0])
    name = _add_push(draft, name, efforts[0] - slope * speeds[0], slope, **acts_on, group=_MOTOR_GROUP)
    draft.option.set("actuatorgroupdisable", str(_MOTOR_GROUP))
    draft.note(
        f"The drive {drive.name} is a position actuator at {drive.coordinate.joint}. To let the machine run freely "
        f'under {name}, set actuatorgroupdisable="0". It then starts from rest.'
    )
    if len(speeds) > 2:
        draft.note(f"The curve of {name} is simplified to the straight line from its first row to its last.")


def _add_spring(draft: Draft, spring: Spring) -> None:
    """A tendon of the length x pushes with  stiffness · (springlength − x) − damping · ẋ."""
    multibody = draft.multibody
    name = str(spring.key[-1])
    force = spring.force.item()
    angle = None if spring.ends else _angle_on_the_frame(multibody.mechanism, spring.link)
    if not (spring.ends or angle):
        draft.note(f"The spring {name} is left out, since {spring.link} has no pivot on the frame.")
        return
    if spring.curve is not None:
        draft.note(f"The curve of the spring {name} is left out, since MuJoCo has no tables. Its other terms are kept.")

    to_si = multibody.to_si(angle) if angle else multibody.first.metres
    stiffness = spring.stiffness.item() / to_si
    start = spring.x(multibody.first.motion).item() if angle else 0.0  # a sum of joints is 0 at the first pose
    free = (spring.free.item() - start) * to_si
    if spring.ends and free < 0:  # which no tendon between points can have
        force += stiffness * free
        free = 0.0
    law = {"stiffness": stiffness, "springlength": free, "damping": spring.damping.item()}
    if angle:
        tendon = draft.add_sum(name, multibody.tree.terms(angle), **law)
    else:
        tendon = draft.tendon_names.new(name)
        element = add(draft.tendons, "spatial", name=tendon, width=_SPRING_RADIUS * draft.size, **law)
        for end in spring.ends or ():
            add(element, "site", site=draft.site_names[end.point])
    if force:
        _add_push(draft, name, force, tendon=tendon)


def _add_load(draft: Draft, load: Load) -> None:
    """An actuator at a site pushes along that site's axes, or along those of its `refsite` if it has one."""
    multibody = draft.multibody
    if load.link == GROUND:  # which it cannot move
        return
    name = str(load.key[-1])
    vector = load.vector.ravel()
    nothing = np.zeros(3)
    place = multibody.mechanism.links[load.link].points[load.point] * multibody.first.metres if load.point else nothing
    site = draft.site_names.new(f"{name}_load")
    add(draft.bodies[multibody.tree.names[load.link]], "site", name=site, pos=place, group=_UNSEEN_GROUP)
    axes = None
    if not load.turns_with_link:
        axes = draft.site_names.new(f"{name}_axes")
        add(draft.world, "site", name=axes, group=_UNSEEN_GROUP)
    gear = np.concatenate([vector, nothing] if load.point else [nothing, vector])
    if load.against is None and load.acts == "always":
        _add_push(draft, name, 1.0, site=site, refsite=axes, gear=gear)
        return
    actuator = draft.actuator_names.new(name)
    add(draft.actuators, "motor", name=actuator, site=site, refsite=axes, gear=gear)
    draft.note(
        f"The load {name} varies, which MJCF cannot say. It is the actuator {actuator}, whose control is its factor, "
        "and it is 0 until you set that."
    )
