"""A spherical joint that is made as a car's ball joint is. Angles are in radians.

The socket is one piece with its link. A separate ball stud goes in through its open back, shank first, and out through
its mouth into a blind hole in the other link, where it is pressed home. A dished cap then plugs the back. Both go in
along the line that the stud has at the start of the run, so both links can be in their places already, nothing has to
bend, and any loop can be closed.

The socket's mouth is a cone, whose half angle is

    opening = swing + asin((neck radius + 1.5 clearance) / ball radius)

The lip reaches over the ball by

    overhang = ball radius − (ball radius + clearance) sin(opening)

and the neck is as stout as leaves a good overhang. With stock hardware the cap has two ears, and a screw goes through
each into a lug of the socket.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mech3d.geometry import cross, square_to, unit
from mech3d.layout.hardware.elements.axis import Axis, ring
from mech3d.layout.hardware.elements.bosses import add_stub, choose_side, printable_wall
from mech3d.layout.hardware.elements.fasteners import ENGAGEMENT, screw
from mech3d.layout.hardware.spherical.settings import LENGTHENINGS, Setting
from mech3d.layout.planar.discs import Disc, hull
from mech3d.layout.primitives import circle, cylinder, sphere
from mech3d.layout.sizes import PRESS_FIT, Sizes
from mech3d.layout.spatial.bodies import Port, Stud
from mech3d.layout.spatial.decisions import Kind
from mech3d.layout.spatial.site import MAIN_CONTACT, JointSite
from mech3d.layout.stock import Thread
from mech3d.solids.shapes import Cut, Plate, Shape, Union

# In pins.
_BALL_RADIUS = 0.8
_THINNEST_NECK = 0.28  # radii
_STOUTEST_NECK = 0.42
_STOUTEST_SHANK = 0.5
_WALL = 0.35  # of the socket, the cap's flange and the stud's boss
_HOLE_DEPTH = 1.2  # for the shank
_FOOT_DEPTH = 0.75  # from the boss's face to where the link's rods meet it
_BOSS_CAPSULE_SETBACK = 0.55  # from each of its ends
_BOSS_CAPSULE_MARGIN = 0.1  # beyond its radius
_STANDOFF = 0.5  # from the socket to the boss, besides the gap: their capsules are then clear
_STUB_START = 0.96  # and a share of the clearance: within the socket's wall
_STUB_LENGTH = 0.8

_SHANK_PER_NECK = 1.4  # it widens more slowly than the mouth does
_STUB_PER_ROD_RADIUS = 1.35  # a stout rod needs a longer stub, to stay out of the cap's way
_STUB_START_PER_CLEARANCE = 0.8
_NECK_GAP = 1.5  # clearances, between the neck and the socket's lip

_GOOD_OVERHANG = 0.12  # of the ball's radius
_LEAST_OVERHANG = 0.05  # a lip with less is not trusted to hold the ball
_WIDEST_OPENING = np.radians(86)  # a cone cannot open to a right angle
_MOUTH_START = 0.3  # of the ball's radius: the cone begins inside the hollow
_MOUTH_END = 1.02  # of the socket's radius: and ends just outside
_STUB_FROM_MOUTH = 0.75  # the angle that is wanted between the socket's stub and its lip
_STUB_FROM_BACK = 1.25  # and between the stub and the cap's axis

_CAP_FACE = 0.6  # of the hollow's radius, behind the centre: a cap that came nearer would have a feather edge
_FLANGE = 0.6  # of the wall: how far the cap's flange lies over it
# Tangent surfaces would not be watertight, so the barrel is a little slimmer than the socket, and its bore wider.
_BARREL_RADIUS = 0.99
_BORE_RADIUS = 1.02
_DISH_GAP = 1.05  # limits, if that is more than the clearance

_LUG_CAPSULE = 1.12  # of its radius
_LUG_WALL = 1.1  # of the socket's

_NECK = "neck"  # a place of contact
_SOCKET_CONTACTS = (MAIN_CONTACT, _NECK)


class _Measures(NamedTuple):
    """Of one joint. Lengths along the stud or the barrel are from the ball's centre."""

    ball_radius: float
    neck_radius: float
    shank_radius: float
    opening: float
    wall: float
    socket_radius: float  # outside
    bore_radius: float  # of the barrel, through which the ball goes in
    dish_radius: float  # of the cap's hollow
    barrel_end: float

    @property
    def cap_end(self) -> float:
        return self.barrel_end + self.wall

    @property
    def flange_radius(self) -> float:
        return self.bore_radius + _FLANGE * self.wall


def add_ball_and_socket(site: JointSite, stud_link: str, socket_link: str, settings: Sequence[Setting]) -> None:
    setting = _choose_setting(site, settings)
    measures = _measures(site, setting)
    stud_length = _add_stud(site, stud_link, setting.stud, measures)
    to_stub = _add_socket(site, socket_link, setting, measures)
    cap = _cap(site, socket_link, setting, measures)
    thread = site.sizing.thread
    if thread and site.choose("screwed cap", (True, False), Kind.CONSTRUCTION):
        across = cross(setting.back, to_stub)
        axis = Axis(site.point(socket_link), setting.back, unit(across) if across.any() else square_to(setting.back))
        cap = Union((cap, _add_cap_screws(site, socket_link, axis, measures, thread)))
    site.add_part("cap", socket_link, cap)
    _add_way(site, socket_link, setting.back, measures, stud_length)


def _choose_setting(site: JointSite, settings: Sequence[Setting]) -> Setting:
    holding = [setting for setting in settings if _overhang(site.sizes, setting) >= _LEAST_OVERHANG]
    steadiest = settings[:2]
    chosen = site.choose("stud", holding or steadiest)
    if not holding:
        swing = f"swings ± {np.degrees(chosen.swing):.0f}°"
        hold = "barely holds it" if _overhang(site.sizes, chosen) > 0 else "is too open to hold it"
        site.trial.notes.append(f"Ball {site.joint.name} {swing}, so far that its socket {hold}.")
    return chosen


def _neck_radius(sizes: Sizes, setting: Setting) -> float:
    ball_radius = _BALL_RADIUS * sizes.pin
    good_opening = np.arcsin((1 - _GOOD_OVERHANG) * ball_radius / (ball_radius + sizes.clearance))
    radius = ball_radius * np.sin(good_opening - setting.swing) - _NECK_GAP * sizes.clearance
    return float(min(max(radius, _THINNEST_NECK * sizes.pin), _STOUTEST_NECK * sizes.pin))


def _opening(sizes: Sizes, setting: Setting) -> float:
    neck_angle = np.arcsin((_neck_radius(sizes, setting) + _NECK_GAP * sizes.clearance) / (_BALL_RADIUS * sizes.pin))
    return min(setting.swing + neck_angle, _WIDEST_OPENING)


def _overhang(sizes: Sizes, setting: Setting) -> float:
    """Of the lip over the ball, as a share of the ball's radius."""
    hollow_radius = 1 + sizes.clearance / (_BALL_RADIUS * sizes.pin)
    return 1 - hollow_radius * np.sin(_opening(sizes, setting))


def _measures(site: JointSite, setting: Setting) -> _Measures:
    sizes = site.sizes
    ball_radius = _BALL_RADIUS * sizes.pin
    neck_radius = _neck_radius(sizes, setting)
    wall = printable_wall(site, _WALL)
    bore_radius = _BORE_RADIUS * (ball_radius + sizes.clearance)
    dish_radius = ball_radius + max(sizes.clearance, _DISH_GAP * site.sizing.limit)
    return _Measures(
        ball_radius=ball_radius,
        neck_radius=neck_radius,
        shank_radius=min(_SHANK_PER_NECK * neck_radius, _STOUTEST_SHANK * sizes.pin),
        opening=_opening(sizes, setting),
        wall=wall,
        socket_radius=(bore_radius + wall) / _BARREL_RADIUS,
        bore_radius=bore_radius,
        dish_radius=dish_radius,
        barrel_end=dish_radius + wall,
    )


def _add_stud(site: JointSite, link: str, direction: np.ndarray, measures: _Measures) -> float:
    """The ball stud, and the link's boss for it. Returns the length from the ball's centre to the shank's end."""
    pin = site.sizes.pin
    press_gap = PRESS_FIT * site.sizes.clearance
    centre = site.point(link)

    def at(distance: float) -> np.ndarray:
        return centre + direction * distance

    rod_radius = site.trial.rod_radius(link)
    face = measures.socket_radius + _STANDOFF * pin + site.sizing.safe_gap
    face += site.choose("length", LENGTHENINGS) * rod_radius
    end = face + _HOLE_DEPTH * pin

    # The shank tapers to the neck, where it enters the ball. The cone is a little the slimmer, so that they fuse.
    neck = np.sqrt(measures.ball_radius**2 - measures.neck_radius**2) - press_gap
    shoulder = measures.socket_radius
    taper = cylinder(at(neck), at(shoulder + press_gap), measures.neck_radius, measures.shank_radius - press_gap)
    shank = cylinder(at(shoulder), at(end), measures.shank_radius)
    site.add_part("stud", link, Union((sphere(centre, measures.ball_radius), taper, shank)))
    site.add_capsule(link, centre, at(face), measures.shank_radius, [_NECK])

    boss_radius = measures.shank_radius + measures.wall
    boss_end = end + measures.wall
    site.add_solid(link, cylinder(at(face), at(boss_end), boss_radius))
    site.add_bore(link, cylinder(centre, at(end + press_gap), measures.shank_radius + press_gap))
    setback = _BOSS_CAPSULE_SETBACK * pin
    site.add_capsule(link, at(face + setback), at(boss_end - setback), boss_radius + _BOSS_CAPSULE_MARGIN * pin, [])

    foot = at(face + max(_FOOT_DEPTH * pin, min(rod_radius, _HOLE_DEPTH * pin)))
    body = site.trial.bodies[link]
    body.ports.append(Port(foot))
    body.studs.append(Stud(foot, direction))
    return end


def _add_socket(site: JointSite, link: str, setting: Setting, measures: _Measures) -> np.ndarray:
    """A sphere that runs out into a barrel at the back, and its stub, whose direction is returned."""
    sizes = site.sizes
    centre = site.point(link)
    back = setting.back
    barrel_end = centre + back * measures.barrel_end
    beyond_cap = centre + back * (measures.cap_end + measures.socket_radius)
    site.add_solid(link, sphere(centre, measures.socket_radius))
    site.add_solid(link, cylinder(centre, barrel_end, _BARREL_RADIUS * measures.socket_radius))
    site.add_capsule(link, centre, centre + back * measures.dish_radius, measures.socket_radius, _SOCKET_CONTACTS)

    site.add_bore(link, sphere(centre, measures.ball_radius + sizes.clearance))
    site.add_bore(link, _mouth(centre, setting.mouth, measures))
    site.add_bore(link, cylinder(centre, beyond_cap, measures.bore_radius))
    site.add_bore(link, cylinder(barrel_end, beyond_cap, measures.flange_radius + sizes.clearance))
    # The shank is stouter than the neck, and may need a notch in the lip to go through.
    beyond_lip = centre - back * _MOUTH_END * measures.socket_radius
    site.add_bore(link, cylinder(centre + back * measures.wall, beyond_lip, measures.shank_radius + sizes.clearance))

    to_stub = _choose_stub(site, link, setting, measures.opening)
    stub_start = centre + to_stub * (_STUB_START * sizes.pin + _STUB_START_PER_CLEARANCE * sizes.clearance)
    stub_length = max(_STUB_LENGTH * sizes.pin, _STUB_PER_ROD_RADIUS * site.trial.rod_radius(link))
    add_stub(site, link, stub_start, Port(stub_start + to_stub * stub_length), contacts=_SOCKET_CONTACTS)
    return to_stub


def _choose_stub(site: JointSite, link: str, setting: Setting, opening: float) -> np.ndarray:
    """Towards the rest of the link, as far as the lip and the cap allow; where they leave no room, between the two."""
    side = choose_side(site, link, setting.mouth).direction
    clear_of_lip = opening + _STUB_FROM_MOUTH  # these are angles from the mouth
    clear_of_cap = np.arctan2(setting.back @ side, setting.back @ setting.mouth) % (2 * np.pi) - _STUB_FROM_BACK
    if clear_of_lip <= clear_of_cap:
        to_link = np.arccos(np.clip(unit(site.inward(link)) @ setting.mouth, -1, 1))
        angle = min(max(to_link, clear_of_lip), clear_of_cap)
    else:
        angle = (clear_of_lip + clear_of_cap) / 2
    return setting.mouth * np.cos(angle) + side * np.sin(angle)


def _mouth(centre: np.ndarray, direction: np.ndarray, measures: _Measures) -> Shape:
    """The cone in which the neck swings."""
    opening = measures.opening
    slant = _MOUTH_START * measures.ball_radius  # from the cone's apex, at the centre
    depth = _MOUTH_END * measures.socket_radius
    start = centre + direction * slant * np.cos(opening)
    return cylinder(start, centre + direction * depth, slant * np.sin(opening), depth * np.tan(opening))


def _cap(site: JointSite, link: str, setting: Setting, measures: _Measures) -> Shape:
    """A plug that is dished for the ball. Its flange seats on the barrel, so that it cannot pinch the ball."""
    centre = site.point(link)
    press_gap = PRESS_FIT * site.sizes.clearance

    def at(distance: float) -> np.ndarray:
        return centre + setting.back * distance

    seat = measures.barrel_end + press_gap
    inside_flange = (seat + measures.cap_end) / 2
    plug = cylinder(at(_CAP_FACE * measures.dish_radius), at(inside_flange), measures.bore_radius - press_gap)
    flange = cylinder(at(seat), at(measures.cap_end), measures.flange_radius)
    hollows = (sphere(centre, measures.dish_radius), _mouth(centre, setting.mouth, measures))
    return Cut(Union((plug, flange)), hollows)


def _add_cap_screws(site: JointSite, link: str, axis: Axis, measures: _Measures, thread: Thread) -> Shape:
    """With the socket's lugs, which are tapped right through. Returns the cap's ears. The axis points to the cap."""
    gap = PRESS_FIT * site.sizes.clearance
    offset = measures.bore_radius + measures.wall + thread.diameter / 2
    radius = max(thread.diameter / 2 + _LUG_WALL * measures.wall, thread.head_diameter / 2)
    seat = measures.barrel_end + gap
    top = measures.cap_end + gap  # a little above the flange, and the lugs below the barrel's end, so that they fuse
    length = thread.screw_length(measures.wall + ENGAGEMENT * thread.diameter) or thread.screw_lengths[-1]
    tip = top + gap - length
    for place in (offset, -offset):
        lug = axis.beside(place)
        site.add_solid(link, lug.place(ring(radius, tip, measures.barrel_end - gap)))
        site.add_bore(link, lug.place(ring(thread.tapping_diameter / 2, tip - thread.pitch, top)))
        site.add_element(link, screw(lug.at(top + gap).reversed, thread, length, seat - tip))
        head = lug.at(top + thread.head_height)
        site.add_capsule(link, lug.at(tip + radius / 2).origin, head.at(-radius / 2).origin, _LUG_CAPSULE * radius)
        site.add_way(link, head.origin, head.at(length).origin, radius)
        site.add_exit(link, head.origin, axis.direction, radius)
    holes = tuple(circle(complex(place), thread.washer_bore / 2) for place in (offset, -offset))
    discs = [Disc(offset, radius), Disc(-offset, radius), Disc(0j, measures.flange_radius + gap)]
    room = hull([disc._replace(radius=disc.radius + site.sizes.clearance) for disc in discs])
    site.add_bore(link, axis.place(Plate(room, (), measures.barrel_end + gap / 2, top + length)))
    return axis.place(Plate(hull(discs), holes, seat + gap, top))


def _add_way(site: JointSite, link: str, back: np.ndarray, measures: _Measures, stud_length: float) -> None:
    """The cap is drawn out of the barrel, and then the whole stud."""
    start = site.point(link) + back * (measures.cap_end + measures.wall)
    site.add_way(link, start, start + back * stud_length, measures.flange_radius)
    site.add_exit(link, start, back, measures.flange_radius)
