"""Finding a spindle: a link that lies wholly on the axis of its one hinge, as a lead screw does.

It may have screw joints on that axis too. Distances are along it, from the hinge's point.
"""

from typing import NamedTuple

import numpy as np

from mech3d.geometry import cross
from mech3d.layout.hardware.elements.threads import nut_reach, screw_and_nut
from mech3d.layout.hardware.revolute.spatial.rows import Line
from mech3d.layout.hardware.revolute.spatial.sleeves import ON_AXIS, Sleeve, find_sleeves
from mech3d.layout.spatial.site import JointSite
from mech3d.layout.spatial.spans import Span
from mech3d.model import GROUND, Joint

_SHORTEST = 3  # pins, from end to end
_IN_LINE = 1e-3  # the sine within which a thread is on the hinge's axis


class Spindle(NamedTuple):
    link: str
    bearing: str  # the link that it turns in
    sign: int  # of the direction of its longer end, along the joint's axis
    points: Span  # that it must reach
    sleeves: list[Sleeve]
    threads: list[Joint]  # its screw joints


def find_spindle(site: JointSite) -> Spindle | None:
    if len(site.joint.links) != 2:
        return None
    first, second = site.joint.links
    return _as_spindle(site, first, second) or _as_spindle(site, second, first)


def _as_spindle(site: JointSite, link: str, bearing: str) -> Spindle | None:
    """None for a link with parts of the user's own too, since it could not be drawn through its bearings."""
    mechanism = site.run.mechanism
    has_own_parts = any(table.link == link for table in site.run.scene.document.parts.values())
    threads = [joint for joint in mechanism.joints_of(link) if joint is not site.joint]
    if link == GROUND or has_own_parts or not all(_is_thread_of(site, link, each) for each in threads):
        return None

    axis = site.joint.axes[link]
    offsets = np.array(list(mechanism.links[link].points.values())) - site.point(link)
    along = np.concatenate([offsets @ axis, *(_reach_of_nut(site, link, thread, 1) for thread in threads)])
    is_on_axis = np.linalg.norm(cross(offsets, axis), axis=1).max() < ON_AXIS * site.sizes.pin
    is_long = bool(threads) or np.ptp(along) > _SHORTEST * site.sizes.pin
    if not (is_on_axis and is_long):
        return None

    sign = 1 if along.max() >= -along.min() else -1
    points = Span(float(along.min()), float(along.max())).signed(sign)
    return Spindle(link, bearing, sign, points, find_sleeves(site, link, Line.of(site, link, sign), points), threads)


def _is_thread_of(site: JointSite, shaft: str, joint: Joint) -> bool:
    """Whether it is a screw joint on the hinge's axis, in which the shaft is the screw."""
    if joint.travel_a_turn is None or screw_and_nut(site.run, joint)[0] != shaft:
        return False
    return bool(np.linalg.norm(cross(joint.axes[shaft], site.joint.axes[shaft])) < _IN_LINE)


def site_of_thread(hinge: JointSite, thread: Joint) -> JointSite:
    """With the hinge's sizes, since its shaft is the screw."""
    site = JointSite(hinge.trial, thread)
    site.sizes = hinge.sizes
    return site


def _reach_of_nut(site: JointSite, shaft: str, thread: Joint, sign: int) -> Span:
    """Along the hinge's line of that sign."""
    own = site_of_thread(site, thread)
    ends = own.point(shaft) + np.outer(nut_reach(own), thread.axes[shaft])
    axis = Line.of(site, shaft, sign)
    return Span(*sorted((ends - axis.origin) @ axis.direction))


def reaches_of_nuts(site: JointSite, spindle: Spindle) -> list[Span]:
    return [_reach_of_nut(site, spindle.link, thread, spindle.sign) for thread in spindle.threads]
