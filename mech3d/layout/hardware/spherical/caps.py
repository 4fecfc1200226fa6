"""The cap that closes the back of a socket, behind its ball.

It is pressed in. With stock hardware it has two ears, and a screw goes through each into a lug of the socket.
Distances are from the ball's centre, towards the cap.
"""

from typing import NamedTuple

import numpy as np

from mech3d.geometry import cross, square_to, unit
from mech3d.layout.hardware.elements.axis import Axis, ring
from mech3d.layout.hardware.elements.fasteners import ENGAGEMENT, screw
from mech3d.layout.hardware.spherical.measures import Measures, mouth_cone
from mech3d.layout.hardware.spherical.settings import Setting
from mech3d.layout.planar.discs import Disc, hull
from mech3d.layout.primitives import circle, cylinder, sphere
from mech3d.layout.spatial.decisions import Kind
from mech3d.layout.spatial.site import JointSite
from mech3d.layout.stock import Thread
from mech3d.solids.shapes import Cut, Plate, Shape, Union

_CAP_FACE = 0.6  # of the hollow's radius, behind the centre: a cap that came nearer would have a feather edge
_LUG_CAPSULE = 1.12  # of its radius
_LUG_WALL = 1.1  # of the socket's


class _Lug(NamedTuple):
    """Each of the two, with the cap's ear over it."""

    offset: float  # from the cap's axis
    radius: float
    top: float  # of the ear
    screw_length: float


def add_cap(site: JointSite, link: str, setting: Setting, measures: Measures, to_stub: np.ndarray) -> None:
    """Any ears lie square to the socket's stub, which goes that way."""
    cap = _plug(site, link, setting, measures)
    thread = site.sizing.thread
    if thread and site.choose("screwed cap", (True, False), Kind.CONSTRUCTION):
        across = cross(setting.back, to_stub)
        axis = Axis(site.point(link), setting.back, unit(across) if across.any() else square_to(setting.back))
        lug = _Lug(
            offset=measures.bore_radius + measures.wall + thread.diameter / 2,
            radius=max(thread.diameter / 2 + _LUG_WALL * measures.wall, thread.head_diameter / 2),
            top=measures.cap_end + site.sizes.press_gap,  # a little above the flange, so that they fuse
            screw_length=thread.nearest_screw_length(measures.wall + ENGAGEMENT * thread.diameter),
        )
        for side in (1, -1):
            _add_lug(site, link, axis.beside(side * lug.offset), lug, measures, thread)
        cap = Union((cap, _add_ears(site, link, axis, lug, measures, thread)))
    site.add_part("cap", link, cap)


def _plug(site: JointSite, link: str, setting: Setting, measures: Measures) -> Shape:
    """It is dished for the ball. Its flange seats on the barrel, so that it cannot pinch the ball."""
    centre = site.point(link)
    press_gap = site.sizes.press_gap

    def at(distance: float) -> np.ndarray:
        return centre + setting.back * distance

    seat = measures.barrel_end + press_gap
    inside_flange = (seat + measures.cap_end) / 2
    plug = cylinder(at(_CAP_FACE * measures.dish_radius), at(inside_flange), measures.bore_radius - press_gap)
    flange = cylinder(at(seat), at(measures.cap_end), measures.flange_radius)
    hollows = (sphere(centre, measures.dish_radius), mouth_cone(centre, setting.mouth, measures))
    return Cut(Union((plug, flange)), hollows)


def _add_lug(site: JointSite, link: str, axis: Axis, lug: _Lug, measures: Measures, thread: Thread) -> None:
    """With its screw. It is tapped right through, and ends a little below the barrel, so that they fuse."""
    gap = site.sizes.press_gap
    under_head = lug.top + gap
    tip = under_head - lug.screw_length
    site.add_solid(link, axis.place(ring(lug.radius, tip, measures.barrel_end - gap)))
    site.add_bore(link, axis.place(ring(thread.tapping_diameter / 2, tip - thread.pitch, lug.top)))
    tapped = measures.barrel_end + gap - tip
    site.add_element(link, screw(axis.at(under_head).reversed, thread, lug.screw_length, tapped))

    head = axis.at(lug.top + thread.head_height)
    setback = lug.radius / 2
    site.add_capsule(link, axis.at(tip + setback).origin, head.at(-setback).origin, _LUG_CAPSULE * lug.radius)
    site.add_way(link, head.origin, head.at(lug.screw_length).origin, lug.radius)
    site.add_exit(link, head.origin, axis.direction, lug.radius)


def _add_ears(site: JointSite, link: str, axis: Axis, lug: _Lug, measures: Measures, thread: Thread) -> Shape:
    """Cut room for them out of the link, and return them: one plate across the cap."""
    clearance = site.sizes.clearance
    gap = site.sizes.press_gap
    ears = [Disc(side * lug.offset, lug.radius) for side in (1, -1)]
    discs = [*ears, Disc(0j, measures.flange_radius + gap)]
    room = hull([disc._replace(radius=disc.radius + clearance) for disc in discs])
    site.add_bore(link, axis.place(Plate(room, (), measures.barrel_end + gap / 2, lug.top + lug.screw_length)))
    holes = tuple(circle(ear.centre, thread.washer_bore / 2) for ear in ears)
    return axis.place(Plate(hull(discs), holes, measures.barrel_end + 2 * gap, lug.top))
