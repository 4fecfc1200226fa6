"""Hidden joints, by which a drive reaches a coordinate that is no joint's own.

A *stage* carries a link on its base as a machine tool's table would: a slide along each axis, and then a gimbal. It has
all the freedoms of a free link, so it constrains nothing, and a drive on a point or a pose becomes an ordinary drive on
one of its joints. The driven slides come first, so that each has a closed form.

    in space      base ─ slide ─ slide ─ slide ─ hinge z ─ hinge y ─ hinge x ─ link     R = Rz Ry Rx
    no turn set   base ─ slide ─ slide ─ slide ─ ball ─ link
    in a plane    base ─ slide ─ slide ─ hinge z ─ link

A link that is driven on two balls gets a hinge along the line through them, in place of both.
"""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mech3d.geometry import forward, unit
from mech3d.model import Coordinate, FreeCoordinate, Joint, Mechanism, SwingCoordinate
from mech3d.model.joints import ElementaryJoint, Prismatic, Revolute, Spherical
from mech3d.model.joints.base import HIDDEN

_AXES = np.eye(3)
_X, _Y, _Z = range(3)


class _Carried(NamedTuple):
    """What one stage carries: the point of a link, on a base."""

    base: str
    link: str
    point: str


class _Freedom(NamedTuple):
    """One of a stage's joints."""

    rotary: bool
    axis: int | None  # None for a ball


@dataclass(frozen=True, eq=False)
class Stage:
    joints: list[ElementaryJoint]
    places: Mapping[tuple[str, str], np.ndarray]  # by link and joint, where that is not the link's origin
    coordinates: Mapping[Coordinate, Coordinate]  # for each of the drives', that of a hidden joint


def stages(mechanism: Mechanism, height_of: Callable[[str], np.ndarray] | None) -> Iterator[Stage]:
    """`height_of` gives that of a link's frame, if the mechanism is planar."""
    free = [drive.coordinate for drive in mechanism.drives if isinstance(drive.coordinate, FreeCoordinate)]
    carried: dict[_Carried, list[FreeCoordinate]] = {}
    for coordinate in sorted(free, key=lambda each: each.rotary):
        own = _Carried(coordinate.base, coordinate.link, coordinate.joint)
        # A link turns alike about all its points, so a turn joins a stage that the link has already.
        shared = (each for each in carried if coordinate.rotary and each.base == own.base and each.link == own.link)
        carried.setdefault(next(shared, own), []).append(coordinate)
    for (base, link, point), coordinates in carried.items():
        place = mechanism.links[link].points[point]
        lift = None if height_of is None else height_of(link) + place[..., _Z] - height_of(base)
        yield _stage(base, link, point, place, coordinates, lift)


def _stage(
    base: str, link: str, point: str, place: np.ndarray, driven: list[FreeCoordinate], lift: np.ndarray | None
) -> Stage:
    """In a plane, the point is `lift` above the base's frame."""
    by_freedom = {_Freedom(each.rotary, each.axis): each for each in driven}
    freedoms = _freedoms(by_freedom, planar=lift is not None)
    names = [f"{point}{HIDDEN}{base} {link} {number}" for number in range(len(freedoms))]
    links = [base, *(f"{name} table" for name in names[:-1]), link]

    joints: list[ElementaryJoint] = []
    coordinates: dict[Coordinate, Coordinate] = {}
    for name, pair, freedom in zip(names, pairwise(links), freedoms, strict=True):
        if freedom.axis is None:
            joints.append(Spherical(name, pair, {}))
            continue
        kind = Revolute if freedom.rotary else Prismatic
        joints.append(kind(name, pair, dict.fromkeys(pair, _AXES[freedom.axis])))
        if freedom in by_freedom:
            coordinates[by_freedom[freedom]] = Coordinate(name, *pair, freedom.rotary)
    places = {(link, names[-1]): place}
    if lift is not None:
        places[base, names[0]] = np.multiply.outer(lift, _AXES[_Z])
    return Stage(joints, places, coordinates)


def _freedoms(driven: Collection[_Freedom], planar: bool) -> list[_Freedom]:
    """From the base to the link, as drawn at the top of this module."""
    slides = [_Freedom(rotary=False, axis=axis) for axis in ((_X, _Y) if planar else (_X, _Y, _Z))]
    slides.sort(key=lambda slide: slide not in driven)
    if planar:
        return [*slides, _Freedom(rotary=True, axis=_Z)]
    if any(each.rotary for each in driven):
        return [*slides, *(_Freedom(rotary=True, axis=axis) for axis in (_Z, _Y, _X))]
    return [*slides, _Freedom(rotary=True, axis=None)]


def with_swings_hinged(mechanism: Mechanism) -> list[Joint]:
    """Its joints, without the balls of each driven swing, which `swing_hinges` stand for."""
    joints = dict(mechanism.joints)
    for swing in _swings(mechanism):
        for name in (swing.joint, swing.other_ball):
            joints[name] = replace(joints[name], links=tuple(each for each in joints[name].links if each != swing.link))
    return [joint for joint in joints.values() if len(joint.links) > 1]


def swing_hinges(mechanism: Mechanism) -> Iterator[Stage]:
    for swing in _swings(mechanism):
        name = f"{swing.joint}{HIDDEN}{swing.link} hinge"
        points = {link: mechanism.links[link].points for link in (swing.base, swing.link)}
        lines = {link: unit(own[swing.other_ball] - own[swing.joint]) for link, own in points.items()}
        sense = forward(lines[swing.base])
        hinge = Revolute(name, tuple(points), {link: sense * line for link, line in lines.items()})
        places = {(link, name): own[swing.joint] for link, own in points.items()}
        yield Stage([hinge], places, {swing: Coordinate(name, swing.base, swing.link, rotary=True)})


def _swings(mechanism: Mechanism) -> list[SwingCoordinate]:
    return [drive.coordinate for drive in mechanism.drives if isinstance(drive.coordinate, SwingCoordinate)]
