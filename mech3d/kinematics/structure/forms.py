"""Recognising the groups that have a closed or a reduced form, by their joints.

A form takes account of certain joints only. So a link fits it only if it has no other joint with a known link, or with
its partner, since that joint would go unchecked.
"""

from collections.abc import Container, Iterator
from dataclasses import dataclass, replace

import numpy as np

from mech3d.kinematics.closed_form import BallRod, DrivenLink, Dyad, Swing, UniversalShaft
from mech3d.kinematics.gearing import Imposed
from mech3d.kinematics.geometry import Vector
from mech3d.kinematics.group import Group
from mech3d.kinematics.linkage import Known, Linkage, Support
from mech3d.kinematics.numeric import SwingToCylinder
from mech3d.model.joints import ElementaryJoint

_EXACT = 1e-10  # of the mechanism's size: dimensions that agree to this are meant to


@dataclass(frozen=True)
class Recogniser:
    linkage: Linkage
    known: Known
    planar: Container[str]  # the known links whose poses are planar ones
    unplaced: Container[str]  # the links that a group may take

    def driven_link(self, link: str, imposed: list[Imposed]) -> DrivenLink | None:
        support = self._sole_support(link)
        if support is None or not (support.joint.is_hinge or support.joint.is_slider):
            return None
        for each in imposed:
            coordinate = each.coordinate
            if coordinate.joint == support.joint.name and link in (coordinate.base, coordinate.link):
                base = coordinate.base if link == coordinate.link else coordinate.link
                if base in self.known:
                    planar = base in self.planar and coordinate.joint in self.linkage.planar_joints
                    return DrivenLink(support._replace(base=base), each, planar)
        return None

    def pair(self, link: str) -> Dyad | BallRod | None:
        """`link` and a neighbour, which each have one support."""
        if own := self._sole_support(link):
            for joint, other in self._partners(link, [own]):
                rod = self._idle_rod(own, other, joint) or self._idle_rod(other, own, joint)
                if group := rod or self._dyad(own, other, joint):
                    return group
        return None

    def swinging(self, link: str) -> list[Group]:
        """The groups that place a link which swings about a known line; none if it has no reduced form."""
        supports = self.linkage.supports(link, self.known)
        if shaft := self._universal_shaft(supports):
            return [shaft]
        hinged = len(supports) == 1 and supports[0].joint.is_hinge
        if not (hinged or self._on_two_balls_of_one_base(supports)):
            return []
        swing = Swing(tuple(supports))
        if group := self._closed_by_a_ball(swing):
            return [group]
        return self._rod_that_swings_in_turn(swing)

    def _sole_support(self, link: str) -> Support | None:
        supports = self.linkage.supports(link, self.known)
        return supports[0] if len(supports) == 1 else None

    def _partners(self, link: str, supports: list[Support]) -> Iterator[tuple[ElementaryJoint, Support]]:
        """Each neighbour that has one joint with `link`, and one support of its own: that joint, and that support."""
        held = [support.joint for support in supports]
        free = [joint for joint in self.linkage.joints_of[link] if joint not in held]
        for joint in free:
            for other in (other for other in joint.links if other != link and other in self.unplaced):
                support = self._sole_support(other)
                if support and support.joint not in held and sum(other in each.links for each in free) == 1:
                    yield joint, support

    def _dyad(self, first: Support, second: Support, joint: ElementaryJoint) -> Dyad | None:
        joints = (first.joint, second.joint, joint)
        in_a_plane = all(
            each.name in self.linkage.planar_joints and (each.is_hinge or each.is_slider) for each in joints
        )
        if not (in_a_plane and first.base in self.planar and second.base in self.planar):
            return None
        if all(each.slides for each in joints):
            return None
        for support in (first, second):
            between_pins = not (support.joint.slides or joint.slides)
            if between_pins and not np.any(self._lever(support, joint).xy):
                return None
        order = self.linkage.links.index
        first, second = sorted((first, second), key=lambda support: (support.joint.slides, order(support.link)))
        return Dyad(first, second, joint)

    def _idle_rod(self, rod: Support, arm: Support, joint: ElementaryJoint) -> BallRod | None:
        if not (joint.is_ball and spins_idly(self.linkage, rod.link)):
            return None
        if arm.joint.is_slider:
            return BallRod(rod, arm, joint)
        swing = Swing((arm,))
        return BallRod(rod, swing, joint) if arm.joint.is_hinge and self._has_a_circle(swing, joint) else None

    def _closed_by_a_ball(self, swing: Swing) -> BallRod | SwingToCylinder | None:
        """The group in which one of its balls meets a rod's sphere or a follower's cylinder."""
        for joint, other in self._ball_partners(swing):
            if spins_idly(self.linkage, other.link):
                return BallRod(other, swing, joint)
            if other.joint.is_sleeve:
                radial = self._lever(other, joint).across(self.linkage.axis(other.joint, other.link))
                if not _negligible(self.linkage, radial.length):
                    return SwingToCylinder(swing, other, joint)
        return None

    def _rod_that_swings_in_turn(self, swing: Swing) -> list[Group]:
        """A link between two balls stops the swing like any rod. It then swings about those balls' line itself."""
        after = replace(self, known={**self.known, swing.link: len(self.known)})
        for joint, rod in self._ball_partners(swing):
            if rod.joint.is_ball and not _negligible(self.linkage, self._lever(rod, joint).length):
                balls = (rod, Support(rod.link, joint, swing.link))
                if following := after._closed_by_a_ball(Swing(balls)):
                    return [BallRod(rod, swing, joint, rod_idles=False), following]
        return []

    def _ball_partners(self, swing: Swing) -> Iterator[tuple[ElementaryJoint, Support]]:
        for joint, other in self._partners(swing.link, list(swing.supports)):
            if joint.is_ball and other.link not in self.known and self._has_a_circle(swing, joint):
                yield joint, other

    def _on_two_balls_of_one_base(self, supports: list[Support]) -> bool:
        """And they are as far apart on both links."""
        if len(supports) != 2:
            return False
        first, second = supports
        if not (first.base == second.base and first.joint.is_ball and second.joint.is_ball):
            return False
        on_link = self._lever(first, second.joint).length
        on_base = self._lever(first._replace(link=first.base), second.joint).length
        return _negligible(self.linkage, on_link - on_base) and not _negligible(self.linkage, on_link)

    def _universal_shaft(self, supports: list[Support]) -> UniversalShaft | None:
        hinges = [support for support in supports if support.joint.is_hinge]
        forks = [support for support in supports if support.joint.is_cross]
        if not (len(supports) == 2 and hinges and forks):
            return None
        link, cross, base = forks[0]
        mechanism = self.linkage.mechanism
        # Only joints that are closed already, and the shaft's own hinge, can be relied on to hold the centre.
        open_joints = {name for name, joint in mechanism.joints.items() if not set(joint.links) <= self.known.keys()}
        open_joints.discard(hinges[0].joint.name)
        on_shaft, on_base = (
            mechanism.fixed_place(each, self.linkage.shapes[each][cross.name], open_joints) for each in (link, base)
        )
        if on_shaft is None or on_base is None or not mechanism.same_place(on_shaft, on_base):
            return None
        fork_across = self.linkage.axis(cross, link).across(self.linkage.axis(hinges[0].joint, link))
        return UniversalShaft(Swing((hinges[0],)), forks[0]) if np.all(fork_across.length > _EXACT) else None

    def _has_a_circle(self, swing: Swing, joint: ElementaryJoint) -> bool:
        """Whether the joint is off the line about which its link swings."""
        line = swing.local_line(self.linkage)
        radial = (self.linkage.point(swing.link, joint.name) - line.point).across(line.direction)
        return not _negligible(self.linkage, radial.length)

    def _lever(self, support: Support, joint: ElementaryJoint) -> Vector:
        """From a link's support to another of its joints, in its own frame."""
        return self.linkage.point(support.link, joint.name) - self.linkage.point(support.link, support.joint.name)


def spins_idly(linkage: Linkage, link: str) -> bool:
    """Whether it is a rod: all its joints are balls on one line, about which nothing holds it."""
    joints = linkage.joints_of[link]
    if len(joints) < 2 or not all(joint.is_ball for joint in joints):
        return False
    first, second, *others = (linkage.point(link, joint.name) for joint in joints)
    along = (second - first).unit
    return all(_negligible(linkage, (other - first).across(along).length) for other in others)


def _negligible(linkage: Linkage, length: np.ndarray) -> bool:
    """In every design."""
    return bool(np.all(np.abs(length) <= _EXACT * linkage.size))
