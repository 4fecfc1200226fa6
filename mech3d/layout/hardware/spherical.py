"""The hardware of a spherical joint: a ball on a stud, in a socket. Angles are in radians.

The stud is set the way in which it swings least against the socket. With R(t) the rotation from the stud's link to
the socket's, that is the unit vector d that makes |mean R(t) d| greatest: the first right singular vector of mean R.
The socket's mouth is a cone about the middle of the directions R(t) d, whose half angle is

    opening = swing + asin((neck radius + 1.5 clearance) / ball radius)
"""

from typing import NamedTuple

import numpy as np

from mech3d.geometry import square_to, unit
from mech3d.layout.hardware.elements.bosses import add_stub, choose_side
from mech3d.layout.hardware.entry import JointHardware, NoForm
from mech3d.layout.primitives import cylinder, sphere
from mech3d.layout.sizes import Sizes
from mech3d.layout.spatial.bodies import Port, Stud
from mech3d.layout.spatial.forms import SpatialJoint
from mech3d.layout.spatial.site import MAIN_CONTACT, JointSite
from mech3d.model import GROUND, Joint

# In pins.
_BALL_RADIUS = 0.8
_NECK_RADIUS = 0.28
_SOCKET_WALL = 0.35
_STUB_START = 0.96  # and a share of the clearance: within the socket's wall
_STUB_LENGTH = 0.75

_STUB_START_PER_CLEARANCE = 0.8
_NECK_GAP = 1.5  # clearances, between the neck and the socket's lip
_STUD_LENGTHS = (2, 3.5, 5.5, 8)  # beyond the socket, in radii of the link's rods

_WIDEST_HOLDING = np.radians(68)  # the opening of a socket that still holds its ball
_WIDEST_OPENING = np.radians(86)  # a cone cannot open to a right angle
_MOUTH_START = 0.3  # of the ball's radius: the cone begins inside the hollow
_MOUTH_END = 1.02  # of the socket's radius: and ends just outside
_STUB_FROM_MOUTH = 0.75  # the least angle between the socket's stub and its lip
_MOST_STUB_TILT = 1.2  # backward, from square to the mouth

_UNEVEN = 1.001  # so that two opposite directions do not add up to nothing
_NOT_ZERO = 1e-9  # likewise, for a stud that swings all round

_NECK = "neck"  # a place of contact


class _Setting(NamedTuple):
    """One way to set the stud."""

    stud: np.ndarray  # from the ball to the stud's foot, in its link's frame
    mouth: np.ndarray  # the middle of the stud's directions, in the frame of the socket's link
    swing: float  # the greatest angle between them


class BallAndSocket(SpatialJoint):
    built_first = True  # a bearing is set level with its link's studs

    def __init__(self, joint: Joint) -> None:
        if len(joint.links) > 2:
            raise NoForm("a ball that more than two links share", "make it two joints").error(joint)
        super().__init__(joint)
        self._settings_by_base: dict[bytes, list[_Setting]] = {}

    def build(self, site: JointSite) -> None:
        # The frame has the stud; or else the link with fewer balls, so that a rod has a socket at each end.
        stud_link, socket_link = sorted(self.joint.links, key=lambda link: (link != GROUND, _ball_count(site, link)))
        setting = self._choose_setting(site, stud_link, socket_link)
        _add_stud(site, stud_link, setting.stud)
        opening = min(setting.swing + _neck_angle(site.sizes), _WIDEST_OPENING)
        _add_socket(site, socket_link, setting.mouth, opening)

    def _choose_setting(self, site: JointSite, stud_link: str, socket_link: str) -> _Setting:
        base = site.trial.down.tobytes()
        if base not in self._settings_by_base:
            self._settings_by_base[base] = _settings(site, stud_link, socket_link)
        settings = self._settings_by_base[base]
        neck_angle = _neck_angle(site.sizes)
        holding = [setting for setting in settings if setting.swing + neck_angle < _WIDEST_HOLDING]
        steadiest = settings[:2]
        chosen = site.choose("stud", holding or steadiest)
        if not holding:
            swing = f"swings ± {np.degrees(chosen.swing):.0f}°"
            site.trial.notes.append(f"Ball {self.joint.name} {swing}, so far that its socket barely holds it.")
        return chosen


def _ball_count(site: JointSite, link: str) -> int:
    return sum(joint.is_ball for joint in site.run.mechanism.joints_of(link))


def _neck_angle(sizes: Sizes) -> float:
    """Half of what the neck takes up of the mouth."""
    return np.arcsin((_NECK_RADIUS * sizes.pin + _NECK_GAP * sizes.clearance) / (_BALL_RADIUS * sizes.pin))


def _socket_radius(sizes: Sizes) -> float:
    return _BALL_RADIUS * sizes.pin + sizes.clearance + _SOCKET_WALL * sizes.pin


def _settings(site: JointSite, stud_link: str, socket_link: str) -> list[_Setting]:
    """The steadiest direction, each way; then towards the rest of the link; then halfway between that and each."""
    rotations = site.run.relative_poses(stud_link, socket_link)[:, :3, :3]
    steadiest = np.linalg.svd(rotations.mean(axis=0)).Vh[0]
    inward = site.inward(stud_link)
    if stud_link == GROUND:
        to_link = site.trial.down
    elif inward.any():
        to_link = unit(inward)
    else:
        to_link = square_to(steadiest)
    # Of its two senses, that towards the link goes first; or if it is about square to that, the outward one.
    lean = np.round(steadiest @ to_link, 1) or site.outward(stud_link) @ steadiest
    if lean < 0:
        steadiest = -steadiest

    halfway = [unit(to_link + _UNEVEN * direction) for direction in (steadiest, -steadiest)]
    settings = []
    for stud in (steadiest, -steadiest, to_link, *halfway):
        in_socket = rotations @ stud  # (frames, 3)
        mouth = unit(in_socket.max(axis=0) + in_socket.min(axis=0) + _NOT_ZERO)
        swing = np.arccos(np.clip((in_socket @ mouth).min(), -1, 1))
        settings.append(_Setting(stud, mouth, float(swing)))
    return settings


def _add_stud(site: JointSite, link: str, direction: np.ndarray) -> None:
    centre = site.point(link)
    neck_radius = _NECK_RADIUS * site.sizes.pin
    beyond_socket = site.choose("length", _STUD_LENGTHS) * site.trial.rod_radius(link)
    foot = centre + direction * (_socket_radius(site.sizes) + beyond_socket + site.sizing.safe_gap)
    site.add_solid(link, sphere(centre, _BALL_RADIUS * site.sizes.pin))
    site.add_solid(link, cylinder(centre, foot, neck_radius))
    site.add_capsule(link, centre, foot, neck_radius, [_NECK])
    body = site.trial.bodies[link]
    body.ports.append(Port(foot))
    body.studs.append(Stud(foot, direction))


def _add_socket(site: JointSite, link: str, mouth: np.ndarray, opening: float) -> None:
    sizes = site.sizes
    centre = site.point(link)
    ball_radius = _BALL_RADIUS * sizes.pin
    radius = _socket_radius(sizes)
    contacts = [MAIN_CONTACT, _NECK]
    site.add_solid(link, sphere(centre, radius))
    site.add_capsule(link, centre, centre, radius, contacts)
    site.add_bore(link, sphere(centre, ball_radius + sizes.clearance))

    slant = _MOUTH_START * ball_radius  # from the cone's apex, at the centre
    depth = _MOUTH_END * radius
    start = centre + mouth * slant * np.cos(opening)
    site.add_bore(link, cylinder(start, centre + mouth * depth, slant * np.sin(opening), depth * np.tan(opening)))

    # The stub leaves square to the mouth, or tilted back from a wide one.
    tilt = min(opening + _STUB_FROM_MOUTH - np.pi / 2, _MOST_STUB_TILT)
    direction = unit(choose_side(site, link, mouth).direction - mouth * max(0.0, np.tan(tilt)))
    stub_start = centre + direction * (_STUB_START * sizes.pin + _STUB_START_PER_CLEARANCE * sizes.clearance)
    add_stub(site, link, stub_start, Port(stub_start + direction * _STUB_LENGTH * sizes.pin), contacts=contacts)


HARDWARE = JointHardware(planar=NoForm("a ball between flat plates"), spatial=BallAndSocket)
