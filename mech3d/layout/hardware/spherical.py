"""The hardware of a spherical joint: a ball on a stud, in a socket. Angles are in radians.

The stud is set the way in which it swings least against the socket. With R(t) the rotation from the stud's link to
the socket's, that is the unit vector d that makes |mean R(t) d| greatest: the first right singular vector of mean R.
The socket's mouth is a cone about the middle of the directions R(t) d, whose half angle is

    opening = swing + asin((neck radius + 1.5 clearance) / ball radius)

The mouth is narrower than the ball, so the socket is split through its centre, square to the stub that joins it to its
link. The far half is a separate cap. Each half has half of a round tail, behind the ball. A dowel there locates the
cap, and a ring that is pressed over the tail holds the halves together. Nothing has to bend, and the ball's load is
across the ring, so it does not work the ring off. The lip reaches over the ball by

    overhang = ball radius − (ball radius + clearance) sin(opening)
"""

from typing import NamedTuple

import numpy as np

from mech3d.geometry import cross, square_to, unit
from mech3d.layout.hardware.elements.bosses import add_stub, choose_side
from mech3d.layout.hardware.entry import JointHardware, NoForm
from mech3d.layout.primitives import BEND_BALL, cylinder, sphere
from mech3d.layout.sizes import PRESS_FIT, Sizes
from mech3d.layout.spatial.bodies import Port, Stud
from mech3d.layout.spatial.forms import SpatialJoint
from mech3d.layout.spatial.site import MAIN_CONTACT, JointSite
from mech3d.model import GROUND, Joint
from mech3d.solids.shapes import Box, Cut, Placed, Shape, Union

# In pins.
_BALL_RADIUS = 0.8
_NECK_RADIUS = 0.28
_SOCKET_WALL = 0.35
_STUB_START = 0.96  # and a share of the clearance: within the socket's wall
_STUB_LENGTH = 0.75
_TAIL_RADIUS = 0.7  # half of it is stronger in bending than the neck
_RING_RADIUS = 1.0
_RING_LENGTH = 0.6
_DOWEL_RADIUS = 0.2
_DOWEL_LENGTH = 0.35  # in each half
_DOWEL_FROM_END = 0.36  # of the tail: about midway to the hollow

_STUB_PER_ROD_RADIUS = 1.35  # a stout rod needs a longer stub, to stay out of the ring's way
_STUB_START_PER_CLEARANCE = 0.8
_NECK_GAP = 1.5  # clearances, between the neck and the socket's lip
_STUD_LENGTHS = (2, 3.5, 5.5, 8)  # beyond the socket, in radii of the link's rods

_LEAST_OVERHANG = 0.05  # of the ball's radius: a lip with less is not trusted to hold it
_WIDEST_OPENING = np.radians(86)  # a cone cannot open to a right angle
_MOUTH_START = 0.3  # of the ball's radius: the cone begins inside the hollow
_MOUTH_END = 1.02  # of the socket's radius: and ends just outside
_STUB_FROM_MOUTH = 0.75  # the least angle between the socket's stub and its lip

_UNEVEN = 1.001  # so that two opposite directions do not add up to nothing
_NOT_ZERO = 1e-9  # likewise, for a stud that swings all round

_NECK = "neck"  # a place of contact
_SOCKET_CONTACTS = (MAIN_CONTACT, _NECK)


class _Setting(NamedTuple):
    """One way to set the stud."""

    stud: np.ndarray  # from the ball to the stud's foot, in its link's frame
    mouth: np.ndarray  # the middle of the stud's directions, in the frame of the socket's link
    swing: float  # the greatest angle between them


class _Claim(NamedTuple):
    """Of a joint's two links, the one for which this is greater has the socket."""

    moves: bool
    is_rod: bool  # between two balls: its ends have the most room for caps and rings
    balls: int


class _Socket(NamedTuple):
    """Where a socket lies, in its link's frame."""

    centre: np.ndarray
    radius: float  # outside
    to_stub: np.ndarray  # the normal of the split
    to_tail: np.ndarray  # in the split, away from the mouth
    ring_start: float  # from the centre, along the tail
    tail_end: float  # likewise; the ring ends there too

    def on_tail(self, distance: float) -> np.ndarray:
        return self.centre + self.to_tail * distance

    def beyond_split(self, side: int, gap: float) -> Shape:
        """A block over one half, and half the gap between them: the stub's half if `side` is 1, the cap's if −1."""
        normal = side * self.to_stub
        to_link = np.eye(4)
        to_link[:3] = np.column_stack((self.to_tail, cross(normal, self.to_tail), normal, self.centre))
        reach = 2 * self.tail_end
        return Placed(Box((-reach, -reach, -gap / 2), (reach, reach, reach)), to_link)


class BallAndSocket(SpatialJoint):
    built_first = True  # a bearing is set level with its link's studs

    def __init__(self, joint: Joint) -> None:
        if len(joint.links) > 2:
            raise NoForm("a ball that more than two links share", "make it two joints").error(joint)
        super().__init__(joint)
        self._settings_by_base: dict[bytes, list[_Setting]] = {}

    def build(self, site: JointSite) -> None:
        stud_link, socket_link = sorted(self.joint.links, key=lambda link: _claim_to_socket(site, link))
        setting = self._choose_setting(site, stud_link, socket_link)
        _add_stud(site, stud_link, setting.stud)
        _add_socket(site, socket_link, setting.mouth, _opening(site.sizes, setting))

    def _choose_setting(self, site: JointSite, stud_link: str, socket_link: str) -> _Setting:
        base = site.trial.down.tobytes()
        if base not in self._settings_by_base:
            self._settings_by_base[base] = _settings(site, stud_link, socket_link)
        settings = self._settings_by_base[base]
        holding = [setting for setting in settings if _overhang(site.sizes, setting) >= _LEAST_OVERHANG]
        steadiest = settings[:2]
        chosen = site.choose("stud", holding or steadiest)
        if not holding:
            swing = f"swings ± {np.degrees(chosen.swing):.0f}°"
            hold = "barely holds it" if _overhang(site.sizes, chosen) > 0 else "is too open to hold it"
            site.trial.notes.append(f"Ball {self.joint.name} {swing}, so far that its socket {hold}.")
        return chosen


def _claim_to_socket(site: JointSite, link: str) -> _Claim:
    joints = site.run.mechanism.joints_of(link)
    balls = sum(joint.is_ball for joint in joints)
    return _Claim(moves=link != GROUND, is_rod=balls == len(joints) == 2, balls=balls)


def _neck_angle(sizes: Sizes) -> float:
    """Half of what the neck takes up of the mouth."""
    return np.arcsin((_NECK_RADIUS * sizes.pin + _NECK_GAP * sizes.clearance) / (_BALL_RADIUS * sizes.pin))


def _opening(sizes: Sizes, setting: _Setting) -> float:
    return min(setting.swing + _neck_angle(sizes), _WIDEST_OPENING)


def _overhang(sizes: Sizes, setting: _Setting) -> float:
    """Of the lip over the ball, as a share of the ball's radius."""
    hollow_radius = 1 + sizes.clearance / (_BALL_RADIUS * sizes.pin)
    return 1 - hollow_radius * np.sin(_opening(sizes, setting))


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
    """The link's half with its stub, the cap, and the ring."""
    sizes = site.sizes
    socket = _place_socket(site, link, mouth, opening)
    centre = socket.centre
    press_gap = PRESS_FIT * sizes.clearance
    tail = cylinder(centre, socket.on_tail(socket.tail_end), _TAIL_RADIUS * sizes.pin)
    outside = Union((sphere(centre, socket.radius), tail))
    hollow = _hollow(sizes, centre, mouth, opening)

    dowel_middle = socket.on_tail(socket.tail_end - _DOWEL_FROM_END * sizes.pin)
    dowel_span = socket.to_stub * _DOWEL_LENGTH * sizes.pin
    dowel_radius = _DOWEL_RADIUS * sizes.pin
    site.add_solid(link, Cut(outside, (socket.beyond_split(-1, press_gap),)))
    site.add_solid(link, cylinder(dowel_middle + dowel_span, dowel_middle - dowel_span, dowel_radius))
    for bore in hollow:
        site.add_bore(link, bore)

    hole_end = dowel_middle - dowel_span - socket.to_stub * sizes.clearance
    dowel_hole = cylinder(dowel_middle + dowel_span, hole_end, dowel_radius + press_gap)
    site.add_part("cap", link, Cut(outside, (socket.beyond_split(1, press_gap), dowel_hole, *hollow)))
    _add_ring(site, link, socket)

    # The capsule's end is just so far down the tail that it takes in the ring's rim.
    ring_radius = _RING_RADIUS * sizes.pin
    capsule_end = socket.tail_end - np.sqrt(socket.radius**2 - ring_radius**2)
    site.add_capsule(link, centre, socket.on_tail(capsule_end), socket.radius, _SOCKET_CONTACTS)
    _add_ways(site, link, socket)

    stub_start = centre + socket.to_stub * (_STUB_START * sizes.pin + _STUB_START_PER_CLEARANCE * sizes.clearance)
    stub_length = max(_STUB_LENGTH * sizes.pin, _STUB_PER_ROD_RADIUS * site.trial.rod_radius(link))
    add_stub(site, link, stub_start, Port(stub_start + socket.to_stub * stub_length), contacts=_SOCKET_CONTACTS)


def _place_socket(site: JointSite, link: str, mouth: np.ndarray, opening: float) -> _Socket:
    sizes = site.sizes
    radius = _socket_radius(sizes)
    # The stub leaves square to the mouth, or tilted back from a wide one. The tail is square to the stub.
    tilt = max(0.0, opening + _STUB_FROM_MOUTH - np.pi / 2)
    side = choose_side(site, link, mouth).direction
    to_stub = side * np.cos(tilt) - mouth * np.sin(tilt)
    to_tail = -mouth * np.cos(tilt) - side * np.sin(tilt)

    shoulder = np.sqrt(radius**2 - (_TAIL_RADIUS * sizes.pin) ** 2)  # where the tail leaves the sphere
    beside_stub = BEND_BALL * site.trial.rod_radius(link)
    ring_start = float(max(shoulder, beside_stub)) + PRESS_FIT * sizes.clearance
    return _Socket(site.point(link), radius, to_stub, to_tail, ring_start, ring_start + _RING_LENGTH * sizes.pin)


def _hollow(sizes: Sizes, centre: np.ndarray, mouth: np.ndarray, opening: float) -> tuple[Shape, Shape]:
    """The room for the ball, and the cone in which its neck swings."""
    ball_radius = _BALL_RADIUS * sizes.pin
    slant = _MOUTH_START * ball_radius  # from the cone's apex, at the centre
    depth = _MOUTH_END * _socket_radius(sizes)
    start = centre + mouth * slant * np.cos(opening)
    cone = cylinder(start, centre + mouth * depth, slant * np.sin(opening), depth * np.tan(opening))
    return sphere(centre, ball_radius + sizes.clearance), cone


def _add_ring(site: JointSite, link: str, socket: _Socket) -> None:
    sizes = site.sizes
    outside = cylinder(socket.on_tail(socket.ring_start), socket.on_tail(socket.tail_end), _RING_RADIUS * sizes.pin)
    bore_radius = _TAIL_RADIUS * sizes.pin + PRESS_FIT * sizes.clearance
    bore = cylinder(socket.centre, socket.on_tail(socket.tail_end + sizes.clearance), bore_radius)
    site.add_part("ring", link, Cut(outside, (bore,)))


def _add_ways(site: JointSite, link: str, socket: _Socket) -> None:
    """The ring slides off the end of the tail. Then the cap, and its half of the tail, lift clear of the ball."""
    pin = site.sizes.pin
    ring_length = _RING_LENGTH * pin
    ring_middle = socket.on_tail(socket.ring_start + ring_length / 2)
    round_ring = np.hypot(_RING_RADIUS * pin, ring_length / 2)
    site.add_way(link, ring_middle, ring_middle + socket.to_tail * ring_length, round_ring)

    lift = -socket.to_stub * socket.radius
    site.add_way(link, ring_middle, ring_middle + lift, round_ring)
    # A ball about the middle of the cap's height takes in its rim, and leaves the stub out.
    cap_middle = socket.centre + lift / 2
    site.add_way(link, cap_middle, cap_middle + lift, np.hypot(socket.radius, socket.radius / 2))


HARDWARE = JointHardware(planar=NoForm("a ball between flat plates"), spatial=BallAndSocket)
