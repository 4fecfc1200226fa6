"""Splitting a linkage into groups that can be solved one after another."""

from collections import deque
from collections.abc import Container
from dataclasses import dataclass

import numpy as np

from mech3d import limits
from mech3d.errors import InputError
from mech3d.kinematics.dyads import Dyad, Hold
from mech3d.kinematics.equations import Equations
from mech3d.kinematics.gearing import Imposed, canonical, propagate
from mech3d.kinematics.geometry import cross, dot, unit
from mech3d.kinematics.linkage import Linkage
from mech3d.kinematics.spatial import BallRod, Driven
from mech3d.model import GROUND, Coordinate, Joint

Group = Driven | Dyad | BallRod | Equations


@dataclass(frozen=True, eq=False)
class Plan:
    """Closed forms, then at most one group for the general solver, then the closed forms that hang on it."""

    groups: tuple[Group, ...]
    imposed: dict[Coordinate, Imposed]

    @property
    def general(self) -> Equations | None:
        return next((group for group in self.groups if isinstance(group, Equations)), None)


def make_plan(linkage: Linkage, closed_forms: bool = True) -> Plan:
    imposed, meshes = propagate(linkage)
    known, flat = {GROUND}, {GROUND}
    groups: list[Group] = []
    if closed_forms:
        groups += _leading(linkage, imposed, known, flat)
    spent = {group.coordinate for group in groups if isinstance(group, Driven)}
    meshed = [coordinate for mesh in meshes for coordinate in (mesh.first, mesh.second)]
    needed = {canonical(coordinate)[0] for coordinate in meshed}
    pending = [each for each in imposed if each.coordinate not in spent or canonical(each.coordinate)[0] in needed]
    rest = [link for link in linkage.points if link not in known]
    if rest or pending or meshes:
        tied = {link for each in (*meshed, *(each.coordinate for each in pending)) for link in (each.base, each.link)}
        trailing = _trailing(linkage, rest, tied, flat) if closed_forms else []
        if len(rest) > limits.COUPLED_LINKS:
            cause = f"{len(rest)} links must be solved together, past the limit of {limits.COUPLED_LINKS}"
            raise InputError(f"{cause}. Is a drive or a joint missing near {rest[0]}?")
        groups += [Equations(linkage, tuple(rest), known, pending, meshes), *trailing]
    return Plan(tuple(groups), {each.coordinate: each for each in imposed})


def _leading(linkage: Linkage, imposed: list[Imposed], known: set[str], flat: set[str]) -> list[Group]:
    """Take every group that the known links determine, adding its links to `known` and `flat`."""
    groups: list[Group] = []
    queue = deque(linkage.points)
    while queue:
        link = queue.popleft()
        if link in known:
            continue
        group = _driven(linkage, link, imposed, known, flat) or _pair(linkage, link, known, flat)
        if group is None:
            continue
        groups.append(group)
        known.update(group.links)
        if isinstance(group, Dyad) or (isinstance(group, Driven) and group.flat):
            flat.update(group.links)
        queue.extend(other for each in group.links for joint in linkage.joints_of[each] for other in joint.links)
    return groups


def _trailing(linkage: Linkage, rest: list[str], tied: set[str], flat: set[str]) -> list[Group]:
    """Peel off the pairs that nothing else depends on, removing their links from `rest`."""
    groups: list[Group] = []
    present = set(linkage.points)
    queue = deque(reversed(rest))
    while queue:
        link = queue.popleft()
        others = [other for joint in linkage.joints_of[link] for other in joint.links if other != link]
        for other in others:
            if link in rest and other in rest and not tied & {link, other}:
                known = present - {link, other}
                group = _pair(linkage, link, known, known if linkage.planar else flat)
                if group:
                    groups.insert(0, group)
                    present = known
                    rest[:] = [each for each in rest if each in known]
                    queue.extend(group.bases)
    return groups


def _sole_hold(linkage: Linkage, link: str, known: Container[str]) -> Hold | None:
    holds = linkage.holds(link, known)
    return Hold(link, *holds[0]) if len(holds) == 1 else None


def _driven(linkage: Linkage, link: str, imposed: list[Imposed], known: set[str], flat: set[str]) -> Driven | None:
    hold = _sole_hold(linkage, link, known)
    if hold is None or hold.joint.type == "cylindrical":
        return None
    for coordinate in (each.coordinate for each in imposed):
        if coordinate.joint == hold.joint.name and link in (coordinate.base, coordinate.link):
            base = coordinate.base if link == coordinate.link else coordinate.link
            if base in known:
                return Driven(
                    hold._replace(base=base), coordinate, base in flat and hold.joint.name in linkage.flat_joints
                )
    return None


def _pair(linkage: Linkage, link: str, known: set[str], flat: set[str]) -> Dyad | BallRod | None:
    """A closed form for `link` and a neighbour. Any further joint would go unchecked, so it rules one out."""
    first = _sole_hold(linkage, link, known)
    if first is None:
        return None
    free = [joint for joint in linkage.joints_of[link] if joint is not first.joint]
    for joint in free:
        for other in joint.links:
            second = None if other == link else _sole_hold(linkage, other, known)
            if second is None or second.joint is first.joint or sum(other in each.links for each in free) > 1:
                continue
            rod = _ball_rod(linkage, first, second, joint) or _ball_rod(linkage, second, first, joint)
            if group := rod or _dyad(linkage, first, second, joint, flat):
                return group
    return None


def _dyad(linkage: Linkage, first: Hold, second: Hold, joint: Joint, flat: set[str]) -> Dyad | None:
    joints = (first.joint, second.joint, joint)
    if not {first.base, second.base} <= flat or any(each.name not in linkage.flat_joints for each in joints):
        return None
    for hold in (first, second):
        pinned = not (hold.joint.slides or joint.slides)
        if pinned and not (linkage.xy(hold.link, hold.joint.name) - linkage.xy(hold.link, joint.name)).any():
            return None
    if all(each.slides for each in joints):
        return None
    order = list(linkage.points).index
    first, second = sorted((first, second), key=lambda hold: (hold.joint.slides, order(hold.link)))
    return Dyad(first, second, joint)


def _ball_rod(linkage: Linkage, rod: Hold, arm: Hold, joint: Joint) -> BallRod | None:
    if not (rod.joint.type == joint.type == "spherical" and arm.joint.type in ("revolute", "prismatic")):
        return None
    start = linkage.xyz(rod.link, rod.joint.name)
    along = unit(linkage.xyz(rod.link, joint.name) - start)
    for other in linkage.joints_of[rod.link]:
        # A further joint off the rod's line, or one that is no ball, takes the spin that this group calls idle.
        off = cross(linkage.xyz(rod.link, other.name) - start, along)
        if other.type != "spherical" or (dot(off, off)[..., 0] > 1e-20 * linkage.size**2).any():
            return None
    lever = linkage.xyz(arm.link, joint.name) - linkage.xyz(arm.link, arm.joint.name)
    if not arm.joint.slides and np.abs(cross(lever, linkage.axis(arm.joint, arm.link))).max() == 0:
        return None
    return BallRod(rod, arm, joint)
