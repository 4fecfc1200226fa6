"""A spherical joint as a bought rod end. Its shank is screwed into one link, and its ball is bolted to the other:

    screw's head, washer | spacer | ball | spacer | boss | washer, lock nut

The spacers are as slim as the ball's faces, so that the eye has its whole tilt. The eye and the ball move with
different links, so they are two parts here, and the eye is drawn with a plain bore.
"""

import math

import numpy as np

from mech3d.geometry import square_to
from mech3d.layout.hardware.elements.axis import Axis, Element, ring
from mech3d.layout.hardware.elements.bosses import add_boss, boss_length, choose_side, printable_wall
from mech3d.layout.hardware.elements.screwed import add_bolt
from mech3d.layout.hardware.spherical.settings import LENGTHENINGS, Setting
from mech3d.layout.primitives import cylinder, sphere
from mech3d.layout.spatial.bodies import Port, Stud
from mech3d.layout.spatial.site import JointSite
from mech3d.layout.stock import RodEnd
from mech3d.solids.members import Axle, Seat, Section
from mech3d.solids.shapes import Cut, Union

# In diameters of the thread.
_ENGAGEMENT = 2.2  # of the shank in its link
_HEAD_SPACER = 0.5  # its length

_WALL = 0.45  # pins, round the shank
_BOSS_PER_ROD_RADIUS = 1.1
_SPARE_TILT = np.radians(0.5)  # for what happens between frames


def admits(rod_end: RodEnd, setting: Setting) -> bool:
    return setting.swing + _SPARE_TILT <= rod_end.tilt


def has_room(site: JointSite, link: str, rod_end: RodEnd, *, is_rod: bool) -> bool:
    """For the shank, before the link's other joints. A rod has one at each end."""
    length = float(np.linalg.norm(site.inward(link)))
    return length > (2 if is_rod else 1) * (rod_end.reach + printable_wall(site, _WALL))


def add_rod_end(site: JointSite, rod_end: RodEnd, bolted: str, tipped: str, setting: Setting) -> None:
    axis = Axis(site.point(bolted), setting.stud, square_to(setting.stud))
    _add_ball(site, rod_end, bolted, axis)
    _add_bolt_and_boss(site, rod_end, bolted, axis)
    _add_eye(site, rod_end, tipped, setting.mouth)


def _add_ball(site: JointSite, rod_end: RodEnd, link: str, axis: Axis) -> None:
    sizes = site.sizes
    gap = sizes.press_gap
    half_width = rod_end.ball_width / 2
    diameter = rod_end.ball_diameter
    waste = (
        ring(rod_end.bore / 2 + gap, -diameter, diameter),
        ring(diameter, half_width, diameter),
        ring(diameter, -diameter, -half_width),
    )
    ball = axis.place(Cut(sphere(np.zeros(3), diameter / 2), waste))
    site.add_element(link, Element("ball", ball, f"part of the rod end {rod_end.designation}"), sizes.clearance)


def _add_bolt_and_boss(site: JointSite, rod_end: RodEnd, link: str, axis: Axis) -> None:
    """With the spacers. The axis points from the ball's centre to the boss."""
    sizes = site.sizes
    gap = sizes.press_gap
    half_width = rod_end.ball_width / 2
    # At its whole tilt, the eye's rim comes this near to the boss.
    swept = (rod_end.eye_diameter * math.sin(rod_end.tilt) + rod_end.eye_width * math.cos(rod_end.tilt)) / 2
    face = max(swept + 2 * site.sizing.safe_gap, half_width + _HEAD_SPACER * rod_end.bore)
    face += site.choose("length", LENGTHENINGS) * site.trial.rod_radius(link)
    head = -half_width - _HEAD_SPACER * rod_end.bore
    hole_radius = rod_end.bore / 2 + sizes.clearance
    for start, end in ((head + gap, -half_width - gap), (half_width + gap, face - gap)):
        site.add_part("spacer", link, axis.place(ring(rod_end.face_diameter / 2, start, end, hole_radius)))
    site.add_capsule(link, axis.origin, axis.at(face).origin, rod_end.face_diameter / 2)

    length = boss_length(site)
    middle = axis.at(face + length / 2).origin
    add_boss(site, link, middle, axis.direction, length)
    site.add_bore(link, axis.place(ring(hole_radius, 0, face + length + sizes.pin)))
    site.trial.bodies[link].studs.append(Stud(middle, axis.direction))
    add_bolt(site, link, axis.at(head), face + length + gap - head)

    assert site.sizing.thread is not None
    core = Section(site.sizing.thread.root_diameter)
    (tipped,) = set(site.joint.links) - {link}
    seats = [Seat(tipped, -half_width, half_width, core, plain=False), Seat(link, face, face + length, core)]
    site.trial.axles.append(Axle(site.joint.name, "bolt", link, axis.origin, axis.direction, rod_end.bore, seats))


def _add_eye(site: JointSite, rod_end: RodEnd, link: str, normal: np.ndarray) -> None:
    """With the link's tapped boss for its shank."""
    sizes = site.sizes
    gap = sizes.press_gap
    axis = Axis(site.point(link), normal, choose_side(site, link, normal).direction)

    def along_shank(distance: float) -> np.ndarray:
        return axis.origin + distance * axis.across

    radius = rod_end.eye_diameter / 2
    race_radius = rod_end.ball_diameter / 2 + sizes.clearance
    eye = axis.place(ring(radius, -rod_end.eye_width / 2, rod_end.eye_width / 2, race_radius))
    # It is a little under size, since a shank as wide as the eye would be tangent to its faces.
    shank = cylinder(along_shank((race_radius + radius) / 2), along_shank(rod_end.reach), rod_end.bore / 2 - gap)
    site.add_element(link, Element("rod end", Union((eye, shank)), rod_end.designation), sizes.clearance)
    site.add_capsule(link, axis.origin, axis.origin, math.hypot(radius, rod_end.eye_width / 2))

    wall = printable_wall(site, _WALL)
    boss_radius = max(rod_end.bore / 2 + wall, _BOSS_PER_ROD_RADIUS * site.trial.rod_radius(link))
    mouth = along_shank(rod_end.reach - _ENGAGEMENT * rod_end.bore)
    end = along_shank(rod_end.reach + wall)
    site.add_solid(link, cylinder(mouth, end, boss_radius))
    site.add_bore(link, cylinder(axis.origin, along_shank(rod_end.reach + gap), rod_end.bore / 2 + gap))
    site.add_capsule(link, along_shank(radius + rod_end.bore), mouth, rod_end.bore / 2, [])
    site.add_capsule(link, mouth, end, boss_radius, [])
    site.trial.bodies[link].ports.append(Port(end))
