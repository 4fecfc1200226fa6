"""Where another link keeps a point on a spindle, it has a sleeve round that; or a nut, if it is geared to it.

Either is one piece with its link. Distances are along the spindle, from its hinge's point.
"""

import math
from itertools import permutations
from typing import NamedTuple

import numpy as np

from mech3d.geometry import cross
from mech3d.layout.hardware.elements.bosses import BOSS_RADIUS, add_boss_capsule, boss_length, free_gap
from mech3d.layout.hardware.elements.fasteners import hexagon
from mech3d.layout.hardware.revolute.spatial.rows import Line
from mech3d.layout.primitives import cylinder
from mech3d.layout.spatial.bodies import Port
from mech3d.layout.spatial.site import JointSite
from mech3d.layout.spatial.spans import Span
from mech3d.layout.user_parts import mounts
from mech3d.model import GROUND
from mech3d.solids.shapes import Plate

ON_AXIS = 0.02  # pins: a point that is nearer to the axis is on it
SLEEVE_CONTACT = "sleeve"  # a place of contact

_LENGTH = 1.5  # of a boss's
_NUT_WIDTH = 2.2  # across its flats, in radii of a sleeve
_NUT_COLLAR = 0.85  # likewise, the radius of its two round ends
_NUT_LENGTH = 0.65  # of its hexagon, in lengths of a sleeve


class Sleeve(NamedTuple):
    link: str
    centre: np.ndarray  # in that link's frame
    direction: np.ndarray  # likewise
    travel: Span
    is_nut: bool


def find_sleeves(site: JointSite, shaft: str, axis: Line, points: Span) -> list[Sleeve]:
    """At the points of other links that are no joints, and stay on the shaft as those links slide along it."""
    run = site.run
    near = ON_AXIS * site.sizes.pin
    sleeves = []
    for link in run.mechanism.links.values():
        if link.name in (GROUND, *site.joint.links):
            continue
        directions = axis.direction @ run.relative_poses(link.name, shaft)[:, :3, :3]  # (frames, 3), in its frame
        for name, point in link.points.items():
            offsets = run.path(point, link.name, shaft) - axis.origin
            along = offsets @ axis.direction
            on_axis = np.linalg.norm(cross(offsets, axis.direction), axis=1).max() < near
            on_shaft = along.max() > points.start and along.min() < points.end
            if name not in run.mechanism.joints and on_axis and on_shaft and np.allclose(directions, directions[0]):
                travel = Span(along.min(), along.max())
                sleeves.append(Sleeve(link.name, point, directions[0], travel, _is_geared(site, link.name)))
    return sorted(sleeves, key=lambda sleeve: sleeve.travel)


def _is_geared(site: JointSite, link: str) -> bool:
    """Whether a coupling moves the link as the shaft turns."""
    for coupling in site.run.mechanism.couplings:
        for one, other in permutations((coupling.first, coupling.second)):
            if one.joint == site.joint.name and link in (other.link, other.base):
                return True
    return False


def add_sleeve(site: JointSite, sleeve: Sleeve) -> None:
    """The link's rod to the point runs into it, and the bore cuts that too."""
    sizes = site.sizes
    length = _LENGTH * boss_length(site)
    half = sleeve.direction * length / 2
    gap = free_gap(site)
    radius = BOSS_RADIUS * sizes.pin + gap - sizes.clearance
    if sleeve.is_nut:
        axis = Line(sleeve.centre, sleeve.direction).axis(0)
        width = _NUT_WIDTH * radius
        half_length = _NUT_LENGTH * length / 2
        site.add_solid(sleeve.link, axis.place(Plate(hexagon(width), (), -half_length, half_length)))
        start, end = (axis.at(side * half_length / 2).origin for side in (-1, 1))
        site.add_capsule(sleeve.link, start, end, math.hypot(width / math.sqrt(3), half_length / 2), [SLEEVE_CONTACT])
        radius *= _NUT_COLLAR
    site.add_solid(sleeve.link, cylinder(sleeve.centre - half, sleeve.centre + half, radius))
    site.add_bore(sleeve.link, cylinder(sleeve.centre - 2 * half, sleeve.centre + 2 * half, sizes.pin / 2 + gap))
    add_boss_capsule(site, sleeve.link, sleeve.centre - half, sleeve.centre + half, [SLEEVE_CONTACT])
    if mounts(site.run.scene, sleeve.link):  # its rods then go to those, and not to its points
        site.trial.bodies[sleeve.link].ports.append(Port(sleeve.centre))


def beside_sleeves(site: JointSite, shaft: Span, sleeves: list[Sleeve]) -> list[Span]:
    """The stretches that no sleeve sweeps. In the rest, the sleeve's own capsule keeps the frame away."""
    length = _LENGTH * boss_length(site) + site.sizes.pin  # with the round ends of the shaft's capsules
    stretches = []
    start = shaft.start
    for sleeve in sleeves:
        stretches.append(Span(start, sleeve.travel.start - length / 2))
        start = max(start, sleeve.travel.end + length / 2)
    stretches.append(Span(start, shaft.end))
    return [stretch for stretch in stretches if stretch.start < stretch.end]
