"""The bosses of a spatial mechanism: round bearings and collars, with the stubs from which the links' rods go on.

Points and directions are in the frame of the link that is named.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mech3d.geometry import cross, square_to, unit
from mech3d.layout.primitives import cylinder
from mech3d.layout.spatial.bodies import BackStub, Port
from mech3d.layout.spatial.site import MAIN_CONTACT, JointSite
from mech3d.model import GROUND

BOSS_RADIUS = 1.0  # pins

_PRINTABLE_WALL = 0.85  # mm: two lines of a 0.4 mm nozzle, and a little for the gap of a press fit
_STOUTEST_WALL = 0.45  # pins: hardware that is too small to print keeps its proportions
_FREE_GAP = 1.05  # limits: a little more, for the facets of a mesh

# A boss is as long as the larger of these, so that a rod meets it within its ends.
_LENGTH_PER_THICKNESS = 2
_LENGTH_PER_ROD_RADIUS = 2.3
# A capsule has round ends, so that of a boss is shorter and stouter than the boss.
_CAPSULE_LENGTH = 0.6
_CAPSULE_RADIUS = 1.12
_MOST_CAPSULE_SETBACK = 0.65  # radii, from each end, or a long boss would stand out of its capsule
# A stub ends where a rod clears the neighbouring bosses on the axis.
_STUB_PER_BOSS_RADIUS = 1.15
_LEG_PER_ROD_RADIUS = 1.5  # a leg of the frame is stouter than its rods
_STUB_BEHIND_COLLAR = 0.2  # radii of the rod

_ON_THE_AXIS = 0.02  # pins: a link that reaches less far from the axis has no side of its own
# Degrees about the axis, by which a stub may be turned.
_TURNS = (0, 50, -50)
_TURNS_ALL_ROUND = (*_TURNS, 90, -90, 180)


class Side(NamedTuple):
    direction: np.ndarray  # in which a link's rod leaves a joint, square to the axis
    reach: float  # how far from the axis the rest of the link lies


class StudLevel(NamedTuple):
    """Of a link's studs, along a joint's axis. Both are 0 if it has none."""

    offset: float  # of their feet, from the joint
    lean: float  # the cosine of their direction, rounded so that one which is about square counts as 0


def boss_radius(site: JointSite) -> float:
    return max(BOSS_RADIUS * site.sizes.pin, site.bearing.boss_radius if site.bearing else 0.0)


def boss_length(site: JointSite) -> float:
    stoutest_rod = max(site.trial.rod_radius(link) for link in site.joint.links)
    return max(_LENGTH_PER_THICKNESS * site.sizes.thickness, _LENGTH_PER_ROD_RADIUS * stoutest_rod)


def printable_wall(site: JointSite, pins: float) -> float:
    """A wall of so many pins, or on small hardware as much more as a printer needs."""
    pin = site.sizes.pin
    return max(pins * pin, min(_PRINTABLE_WALL * site.sizing.millimetre, _STOUTEST_WALL * pin))


def free_gap(site: JointSite) -> float:
    """Between parts that run close but are no fit, so that the check holds them to its limit."""
    return max(site.sizes.clearance, _FREE_GAP * site.sizing.limit)


def choose_side(site: JointSite, link: str, axis: np.ndarray) -> Side:
    """Towards the rest of the link, or for the frame towards the base, unless the search turns it."""
    inward = site.trial.down * site.run.mechanism.size if link == GROUND else site.inward(link)
    across = inward - axis * (inward @ axis)
    reach = float(np.linalg.norm(across))
    if reach < _ON_THE_AXIS * site.sizing.common.pin:
        across = square_to(axis)
        reach = 0.0
    across = unit(across)
    turns = _TURNS_ALL_ROUND if link == GROUND or not reach else _TURNS
    turn = np.radians(site.choose(f"side of {link}", turns))
    return Side(np.cos(turn) * across + np.sin(turn) * cross(axis, across), reach)


def stud_level(site: JointSite, link: str) -> StudLevel:
    studs = site.trial.bodies[link].studs
    if not studs:
        return StudLevel(0.0, 0.0)
    axis = site.joint.axes[link]
    foot = np.mean([stud.foot for stud in studs], axis=0)
    direction = np.mean([stud.direction for stud in studs], axis=0)
    return StudLevel(float((foot - site.point(link)) @ axis), float(np.round(direction @ axis, 1)))


def add_boss(
    site: JointSite,
    link: str,
    centre: np.ndarray,
    axis: np.ndarray,
    length: float,
    *,
    collar: bool = False,
    label: str | None = None,
    radius: float | None = None,
) -> Port:
    """A boss, with no bore yet, and its stub. Nothing lies behind a `collar`. `label` is as for `add_solid`."""
    radius = radius or boss_radius(site)
    half = axis * length / 2
    site.add_solid(link, cylinder(centre - half, centre + half, radius), label)
    add_boss_capsule(site, link, centre - half, centre + half, radius=radius)

    side = choose_side(site, link, axis)
    rod_radius = site.trial.rod_radius(link)
    rod_room = rod_radius * (_LEG_PER_ROD_RADIUS if link == GROUND else 1)
    stub_length = _STUB_PER_BOSS_RADIUS * radius + rod_room + 2 * site.sizing.safe_gap
    stub = side.direction * stub_length
    if collar and side.reach < stub_length:  # a shaft, or a short crank, goes on from the collar's back
        # A short, wide boss has a capsule that bulges, and the rod must begin outside that of the next one.
        past_bulge = _CAPSULE_RADIUS * (radius + rod_radius) + site.sizing.safe_gap - _CAPSULE_LENGTH * length
        port = Port(centre - axis * max(length / 2 + _STUB_BEHIND_COLLAR * rod_radius, past_bulge))
    elif link == GROUND:
        port = Port(centre + stub, bearing_axis=axis)
    else:
        back_stub = BackStub(site.joint.name, site.capsule(link, centre, centre - stub, rod_radius))
        port = Port(centre + stub, back_stub=back_stub)
    add_stub(site, link, centre, port, label=label)
    return port


def add_boss_capsule(
    site: JointSite,
    link: str,
    start: np.ndarray,
    end: np.ndarray,
    contacts: Sequence[str] = (MAIN_CONTACT,),
    radius: float | None = None,
) -> None:
    """For a boss with its faces at these points."""
    radius = radius or boss_radius(site)
    centre = (start + end) / 2
    half = (end - start) / 2
    reach = half * max(_CAPSULE_LENGTH, 1 - _MOST_CAPSULE_SETBACK * radius / math.hypot(*half))
    site.add_capsule(link, centre - reach, centre + reach, _CAPSULE_RADIUS * radius, contacts)


def add_stub(
    site: JointSite,
    link: str,
    start: np.ndarray,
    port: Port,
    *,
    label: str | None = None,
    contacts: Sequence[str] = (MAIN_CONTACT,),
) -> None:
    """A short rod from inside a joint's solid to a new port."""
    radius = site.trial.rod_radius(link)
    site.trial.bodies[link].ports.append(port)
    site.add_solid(link, cylinder(start, port.point, radius), label)
    site.add_capsule(link, start, port.point, radius, contacts)
    site.trial.bodies[link].stubs.append(BackStub(site.joint.name, site.trial.capsules[-1]))
