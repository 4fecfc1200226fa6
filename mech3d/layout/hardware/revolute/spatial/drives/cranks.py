"""A hand crank on the tail of a shaft in space. The search chooses how far out it is, its angle and its throw."""

import cmath
import math

from mech3d.geometry import cross
from mech3d.layout.drive_request import short_crank
from mech3d.layout.hardware.elements.axis import Axis
from mech3d.layout.hardware.elements.caps import EndCap, end_cap
from mech3d.layout.hardware.elements.crank import THROW_SHARES, HandCrank
from mech3d.layout.hardware.revolute.spatial.collars import CAP_LENGTH, cap_radius
from mech3d.layout.hardware.revolute.spatial.drives.endings import Tail, add_drive_capsule
from mech3d.layout.hardware.revolute.spatial.races import side_gap
from mech3d.layout.hardware.revolute.spatial.rows import Line, shaft_section
from mech3d.layout.spatial.site import JointSite

_COLLAR_LENGTHS = (1.3, 3, 6)  # pins: with the first, the arm clears an upright leg under the bearing
_QUARTER_TURNS = (0, 2, 1, 3)  # of the arm, from where it balances its link


def add_crank(site: JointSite, link: str, sign: int, face: float) -> Tail:
    """Beyond the bearing's `face`."""
    pin = site.sizes.pin
    line = Line.of(site, link, sign)
    crank = HandCrank(shaft_section(site.sizes), pin)
    gap = crank.shaft.gap
    shoulder = face + side_gap(site) + site.choose("collar", _COLLAR_LENGTHS) * pin
    axis = line.axis(shoulder + 2 * gap)  # the flat begins one gap beyond the shoulder, and the arm another
    angle = _choose_angle(site, link, axis)
    throw = _choose_throw(site, crank)
    site.add_element(link, crank.element(axis, throw, angle))

    cap_face = shoulder + crank.thickness + 3 * gap
    cap = _add_cap(site, link, line.axis(cap_face))
    radius = cap_radius(site)
    add_drive_capsule(site, link, line.at(face + radius), line.at(cap_face + CAP_LENGTH * pin), radius)
    _add_arm_capsules(site, link, crank, axis, cmath.rect(throw, angle))
    return Tail(shoulder, cap_face + cap.shaft_end, cap.cutters)


def _choose_angle(site: JointSite, link: str, axis: Axis) -> float:
    """In radians from the flat. At best the arm points away from the rest of its link, and helps to balance that."""
    inward = site.inward(link)
    balancing = cmath.phase(-complex(inward @ axis.across, inward @ cross(axis.direction, axis.across)))
    return balancing + site.choose("arm", _QUARTER_TURNS) * math.pi / 2


def _choose_throw(site: JointSite, crank: HandCrank) -> float:
    throw = max(site.choose("throw", THROW_SHARES) * crank.usual_throw, crank.least_throw)
    if throw < crank.usual_throw:
        site.trial.notes.append(f"{short_crank(site.run.scene, site.joint.name, throw)}, to clear what is round it.")
    return throw


def _add_cap(site: JointSite, link: str, axis: Axis) -> EndCap:
    """It is screwed on if the shaft is stout enough for the scene's screws, and else pressed on."""
    pin = site.sizes.pin
    thread = site.sizing.thread if pin >= site.sizing.shaft(pin) else None
    cap = end_cap(axis, shaft_section(site.sizes), cap_radius(site), CAP_LENGTH * pin, thread)
    for element in cap.elements:
        site.add_element(link, element._replace(kind="crank cap") if element.kind == "cap" else element)
    return cap


def _add_arm_capsules(site: JointSite, link: str, crank: HandCrank, axis: Axis, handle: complex) -> None:
    """One round the arm, and one round the handle, which stands at that point of it."""
    hub = axis.at(crank.thickness / 2)
    tip = hub.beside(handle)
    add_drive_capsule(site, link, hub.origin, tip.origin, math.hypot(crank.hub_radius, crank.thickness / 2))
    add_drive_capsule(site, link, tip.origin, tip.at(crank.length - crank.thickness / 2).origin, crank.tip_radius)
