"""The revolute joint in space. Its bosses lie in a row along the axis, a pitch apart:

    collar | bearing | bearing …

The axle is pressed into the link with the collar. The others turn on it. Two hinges of a link on one axis face away
from each other, so that it goes in between their bearings and is located both ways.

    rows        the terms that all of these use
    axles       the pin, shaft or screw through a row
    collars     its head and caps
    races       its ball bearings
    drives      what a shaft ends in
    wheels      the pulleys and gears on it

Two kinds of mechanism are built otherwise. `spindles` finds a link that lies wholly on its axis, which becomes a
`straight_shaft`, perhaps in `sleeves`. `nesting` finds the shells of a spherical linkage, which is built as `arcs`.
"""

from typing import NamedTuple

import numpy as np

from mech3d.layout.hardware.elements.bosses import add_boss, boss_length, choose_side, stud_level
from mech3d.layout.hardware.elements.screwed import bolt_overhang
from mech3d.layout.hardware.revolute.spatial.arcs import add_hinge, nest_of
from mech3d.layout.hardware.revolute.spatial.axles import add_axle
from mech3d.layout.hardware.revolute.spatial.collars import CAP_LENGTH
from mech3d.layout.hardware.revolute.spatial.nesting import Nest
from mech3d.layout.hardware.revolute.spatial.races import side_gap, with_bearings
from mech3d.layout.hardware.revolute.spatial.rows import Line, Row, turned_link
from mech3d.layout.hardware.revolute.spatial.spindles import Spindle, find_spindle
from mech3d.layout.hardware.revolute.spatial.straight_shaft import add_straight_shaft, bearing_row
from mech3d.layout.hardware.revolute.spatial.wheels import (
    clear_of_wheels,
    has_wheel_behind,
    join_wheels,
    room_of_row,
    wheels_on,
)
from mech3d.layout.spatial.decisions import Decision, Kind
from mech3d.layout.spatial.forms import SpatialJoint
from mech3d.layout.spatial.site import JointSite
from mech3d.layout.spatial.spans import Span
from mech3d.model import GROUND

# In pitches, along the axis.
_SHIFTS = (0, 0.5, -0.5, 1, -1, 2, -2, 3.5, -3.5, 5)
_TWIN_SHIFTS = (0, 0.5, 1, 2, 3.5, -0.5, -1, -2)
_SPHERICAL_RADIUS = 9  # how far out the joints go, of a spherical linkage that is drawn with all at its centre

_IN_LINE = 1e-3  # the sine within which two hinges have one axis
_CAPS_BETWEEN_TWINS = 3  # lengths of a cap: one for each, and room to take one off


class _Surroundings(NamedTuple):
    """What the rest of the mechanism makes of a hinge. It is the same in every trial."""

    nest: Nest | None
    spindle: Spindle | None
    twin: str | None  # the one other hinge between the same links, on the same axis


class ShaftInBearings(SpatialJoint):
    _surroundings: _Surroundings | None = None

    def build(self, site: JointSite) -> None:
        nest, spindle, twin = self._surroundings_of(site)
        site = with_bearings(site, on_shaft=spindle is not None or turned_link(site) is not None)
        if nest and _keeps_arcs(site):
            add_hinge(site, nest)
        elif spindle:
            add_straight_shaft(site, spindle)
        else:
            self._build_row(site, twin)

    def room_taken(self, site: JointSite, link: str) -> tuple[int, list[Span]]:
        """Along the joint's axis: the sign of its tail, and what a further wheel of this link must keep out of."""
        _, spindle, twin = self._surroundings_of(site, seating=link)
        site = with_bearings(site, on_shaft=True)
        row = bearing_row(site, spindle) if spindle else self._row(site, twin)
        own = room_of_row(site, row, row.first if spindle else link)
        return row.sign, [own.signed(row.sign), *(wheel.room for wheel in wheels_on(site))]

    def _surroundings_of(self, site: JointSite, seating: str | None = None) -> _Surroundings:
        """Neither arcs nor a spindle's bearing can carry a wheel. One is about to go on the link `seating`."""
        if self._surroundings is None:
            self._surroundings = _Surroundings(nest_of(site.run, site.sizing), find_spindle(site), _twin(site))
        nest, spindle, twin = self._surroundings
        if spindle and spindle.bearing in (seating, *(wheel.link for wheel in wheels_on(site))):
            spindle = None
        return _Surroundings(None if any(site.trial.wheels.values()) else nest, spindle, twin)

    def _row(self, site: JointSite, twin: str | None) -> Row:
        length = boss_length(site)
        pitch = length + side_gap(site)
        links = self._links_in_row(site)
        if twin:
            sign, collar_offset = _place_twin_row(site, links[0], twin, pitch)
        else:
            sign, collar_offset = self._place_row(site, links, pitch)
        middles = {link: collar_offset + index * pitch for index, link in enumerate(links)}
        bosses = {link: Span.about(middle, length) for link, middle in middles.items()}
        return clear_of_wheels(site, Row(sign, bosses))

    def _build_row(self, site: JointSite, twin: str | None) -> None:
        row = self._row(site, twin)
        ports = []
        for index, (link, boss) in enumerate(row.bosses.items()):
            axis = Line.of(site, link, row.sign)
            centre = axis.at(boss.middle)
            ports.append(add_boss(site, link, centre, axis.direction, boss_length(site), collar=index == 0))
        goes_on_along_axis = ports[0].back_stub is None or has_wheel_behind(site, row)
        add_axle(site, join_wheels(site, row), blind=goes_on_along_axis)

    def _links_in_row(self, site: JointSite) -> list[str]:
        """From the one that takes torque, or else reaches least far from the axis. The frame is always last."""
        turned = turned_link(site)
        reaches = {link: choose_side(site, link, self.joint.axes[link]).reach for link in self.joint.links}
        links = sorted(reaches, key=lambda link: (link == GROUND, link != turned, reaches[link]))
        if GROUND not in links and turned is None and site.choose("reversed", (False, True)):
            links.reverse()
        return links

    def _place_row(self, site: JointSite, links: list[str], pitch: float) -> tuple[int, float]:
        """The sign of the row's direction along the axis, and how far the collar is from the joint's point that way."""
        owner = links[0]
        axis = self.joint.axes[owner]
        level = stud_level(site, owner)
        # The row points away from the owner's studs; or else from its other joints; or else from the apex of its bevel
        # gears; or else from the whole mechanism.
        away = level.lean or np.round(-site.inward(owner) @ axis / site.sizes.pin)
        away = away or sum(wheel.back for wheel in wheels_on(site)) or site.outward(owner) @ axis
        sign = (1 if away >= 0 else -1) * site.choose("sign", (1, -1))
        shift = site.choose("shift", _SHIFTS)
        if not any(site.inward(link).any() for link in links):
            sign = 1
            shift += _SPHERICAL_RADIUS
        if GROUND not in links and not level.offset:
            shift -= 0.5  # so that two moving links lie on either side of the joint's point
        return sign, sign * level.offset + shift * pitch


def _keeps_arcs(site: JointSite) -> bool:
    """Arcs clear each other, but perhaps not the user's parts. The search may give them up, for all, at any hinge."""
    decisions = [Decision(Kind.CONSTRUCTION, joint=name, label="arcs") for name in site.run.mechanism.joints]
    answers = [site.trial.chooser.choose(decision, (True, False)) for decision in decisions]
    return all(answers)


def _twin(site: JointSite) -> str | None:
    joint = site.joint
    link = joint.links[0]
    hinges = [other for other in site.run.mechanism.joints_of(link) if other.is_hinge and other.name != joint.name]
    of_same_links = [other for other in hinges if set(other.links) == set(joint.links)]
    twins = [other.name for other in of_same_links if site.run.are_coaxial(link, joint, other, _IN_LINE)]
    return twins[0] if len(twins) == 1 else None


def _place_twin_row(site: JointSite, owner: str, twin: str, pitch: float) -> tuple[int, float]:
    """As `_place_row`. It points away from the twin, and its collar stays on its own side of their middle."""
    twin_point = site.run.mechanism.links[owner].points[twin]
    from_twin = float((site.point(owner) - twin_point) @ site.joint.axes[owner])
    end = max(CAP_LENGTH * site.sizes.pin, bolt_overhang(site.sizing))
    innermost = (pitch + _CAPS_BETWEEN_TWINS * end - abs(from_twin)) / 2
    return 1 if from_twin > 0 else -1, max(site.choose("shift", _TWIN_SHIFTS) * pitch, innermost)
