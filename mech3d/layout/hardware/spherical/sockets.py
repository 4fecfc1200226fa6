"""A spherical joint that is made as a car's ball joint is. Angles are in radians.

The socket is one piece with its link. A separate ball stud goes in through its open back, shank first, and out through
its mouth into a blind hole in the other link, where it is pressed home. A dished cap then plugs the back. Both go in
along the line that the stud has at the start of the run, so both links can be in their places already, nothing has to
bend, and any loop can be closed.

`measures` has its dimensions, and `caps` the cap.
"""

from collections.abc import Sequence

import numpy as np

from mech3d.geometry import unit
from mech3d.layout.hardware.elements.bosses import add_stub, choose_side
from mech3d.layout.hardware.spherical.caps import add_cap
from mech3d.layout.hardware.spherical.measures import (
    BARREL_RADIUS,
    MOUTH_END,
    Measures,
    measures_for,
    mouth_cone,
    overhang,
)
from mech3d.layout.hardware.spherical.settings import LENGTHENINGS, Setting
from mech3d.layout.primitives import cylinder, sphere
from mech3d.layout.spatial.bodies import Port, Stud
from mech3d.layout.spatial.site import MAIN_CONTACT, JointSite
from mech3d.solids.members import Axle, Seat, Section
from mech3d.solids.shapes import Union

# In pins.
_HOLE_DEPTH = 1.2  # for the shank
_FOOT_DEPTH = 0.75  # from the boss's face to where the link's rods meet it
_BOSS_CAPSULE_SETBACK = 0.55  # from each of its ends
_BOSS_CAPSULE_MARGIN = 0.1  # beyond its radius
_STANDOFF = 0.5  # from the socket to the boss, besides the gap: their capsules are then clear
_STUB_START = 0.96  # from the ball's centre, with a share of the clearance more: that is within the socket's wall
_STUB_LENGTH = 0.8


_STUB_PER_ROD_RADIUS = 1.35  # a stout rod needs a longer stub, to stay out of the cap's way
_STUB_START_PER_CLEARANCE = 0.8
_STUB_FROM_MOUTH = 0.75  # the angle that is wanted between the socket's stub and its lip
_STUB_FROM_BACK = 1.25  # and between the stub and the cap's axis
_LEAST_OVERHANG = 0.05  # of the ball's radius: a lip with less is not trusted to hold it

_NECK = "neck"  # a place of contact
_SOCKET_CONTACTS = (MAIN_CONTACT, _NECK)


def add_ball_and_socket(site: JointSite, stud_link: str, socket_link: str, settings: Sequence[Setting]) -> None:
    setting = _choose_setting(site, settings)
    measures = measures_for(site, setting)
    stud_length = _add_stud(site, stud_link, setting.stud, measures)
    to_stub = _add_socket(site, socket_link, setting, measures)
    add_cap(site, socket_link, setting, measures, to_stub)
    _add_way(site, socket_link, setting.back, measures, stud_length)


def _choose_setting(site: JointSite, settings: Sequence[Setting]) -> Setting:
    holding = [setting for setting in settings if overhang(site.sizes, setting) >= _LEAST_OVERHANG]
    chosen = site.choose("stud", holding or settings[:2])  # if none holds, the two that are liked best
    if not holding:
        swing = f"swings ± {np.degrees(chosen.swing):.0f}°"
        hold = "barely holds it" if overhang(site.sizes, chosen) > 0 else "is too open to hold it"
        site.trial.notes.append(f"Ball {site.joint.name} {swing}, so far that its socket {hold}.")
    return chosen


def _add_stud(site: JointSite, link: str, direction: np.ndarray, measures: Measures) -> float:
    """The ball stud, and the link's boss for it. Returns the length from the ball's centre to the shank's end."""
    pin = site.sizes.pin
    press_gap = site.sizes.press_gap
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

    (socket_link,) = set(site.joint.links) - {link}
    ball = Seat(socket_link, -neck, neck, Section(2 * measures.neck_radius), plain=False)
    hole = Seat(link, face, end, Section(2 * measures.shank_radius))
    site.trial.axles.append(Axle(site.joint.name, "stud", link, centre, direction, hole.core.width, [ball, hole]))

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


def _add_socket(site: JointSite, link: str, setting: Setting, measures: Measures) -> np.ndarray:
    """A sphere that runs out into a barrel at the back, and its stub, whose direction is returned."""
    sizes = site.sizes
    centre = site.point(link)
    back = setting.back
    barrel_end = centre + back * measures.barrel_end
    beyond_cap = centre + back * (measures.cap_end + measures.socket_radius)
    site.add_solid(link, sphere(centre, measures.socket_radius))
    site.add_solid(link, cylinder(centre, barrel_end, BARREL_RADIUS * measures.socket_radius))
    site.add_capsule(link, centre, centre + back * measures.dish_radius, measures.socket_radius, _SOCKET_CONTACTS)

    site.add_bore(link, sphere(centre, measures.ball_radius + sizes.clearance))
    site.add_bore(link, mouth_cone(centre, setting.mouth, measures))
    site.add_bore(link, cylinder(centre, beyond_cap, measures.bore_radius))
    site.add_bore(link, cylinder(barrel_end, beyond_cap, measures.flange_radius + sizes.clearance))
    # The shank is stouter than the neck, and may need a notch in the lip to go through.
    beyond_lip = centre - back * MOUTH_END * measures.socket_radius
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


def _add_way(site: JointSite, link: str, back: np.ndarray, measures: Measures, stud_length: float) -> None:
    """The cap is drawn out of the barrel, and then the whole stud."""
    start = site.point(link) + back * (measures.cap_end + measures.wall)
    site.add_way(link, start, start + back * stud_length, measures.flange_radius)
    site.add_exit(link, start, back, measures.flange_radius)
