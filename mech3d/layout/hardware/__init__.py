"""The hardware of each type of joint and coupling: a module or a folder for each, found through `HARDWARE`.

An `entry` has a planar form, which `planar.forms` describes, and a spatial one, which `spatial.forms` does. The
machine `elements` that several types share, such as pins and involute teeth, have a folder of their own.
A coupling in space makes `blanks` of its two wheels, and has a `shaft_pair` place them; `gears_in_space` is that
form of `gears`. `bracket` belongs to no type: it fixes a planar frame's bracket.
"""

from collections.abc import Callable
from typing import TypeVar

from mech3d.layout.hardware import (
    belts,
    cam,
    cylindrical,
    gears,
    geneva,
    prismatic,
    rack,
    revolute,
    screw,
    slot,
    spherical,
    universal,
)
from mech3d.layout.hardware.entry import CouplingHardware, JointHardware, NoForm
from mech3d.layout.planar.forms import PlanarCoupling, PlanarJoint
from mech3d.layout.spatial.forms import SpatialCoupling, SpatialJoint
from mech3d.model import Coupling, Joint
from mech3d.model.couplings import Belt, Cam, GearPair, Geneva, RackAndPinion
from mech3d.model.joints import Cylindrical, Prismatic, Revolute, Screw, Slot, Spherical, Universal

# By the exact class: a subclass moves differently, so it does not inherit hardware.
HARDWARE: dict[type[Joint] | type[Coupling], JointHardware | CouplingHardware] = {
    Revolute: revolute.HARDWARE,
    Prismatic: prismatic.HARDWARE,
    Cylindrical: cylindrical.HARDWARE,
    Spherical: spherical.HARDWARE,
    Universal: universal.HARDWARE,
    Slot: slot.HARDWARE,
    Screw: screw.HARDWARE,
    Belt: belts.HARDWARE,
    Cam: cam.HARDWARE,
    GearPair: gears.HARDWARE,
    RackAndPinion: rack.HARDWARE,
    Geneva: geneva.HARDWARE,
}

_Subject = TypeVar("_Subject", Joint, Coupling)
_Form = TypeVar("_Form")


def planar_joint(joint: Joint) -> PlanarJoint:
    return _form_for(joint, _joint_entry(joint).planar)


def spatial_joint(joint: Joint) -> SpatialJoint:
    return _form_for(joint, _joint_entry(joint).spatial)


def planar_coupling(coupling: Coupling) -> PlanarCoupling:
    return _form_for(coupling, _coupling_entry(coupling).planar)


def spatial_coupling(coupling: Coupling) -> SpatialCoupling:
    return _form_for(coupling, _coupling_entry(coupling).spatial)


def _joint_entry(joint: Joint) -> JointHardware:
    entry = HARDWARE.get(type(joint))
    if not isinstance(entry, JointHardware):
        raise NoForm(f"or for any {joint.type} joint").error(joint)
    return entry


def _coupling_entry(coupling: Coupling) -> CouplingHardware:
    entry = HARDWARE.get(type(coupling))
    if not isinstance(entry, CouplingHardware):
        raise NoForm(f"or for any {coupling.table}").error(coupling)
    return entry


def _form_for(subject: _Subject, form: Callable[[_Subject], _Form] | NoForm) -> _Form:
    if isinstance(form, NoForm):
        raise form.error(subject)
    return form(subject)
