"""The outlines of couplings, in space: pitch circles, racks, belts, cams and Geneva wheels."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mech3d.geometry import cross, square_to, unit
from mech3d.model import Coordinate, Coupling
from mech3d.model.couplings import Belt, Cam, GearPair, Geneva, RackAndPinion
from mech3d.model.couplings.followers import RollerFollower
from mech3d.model.couplings.geneva import pin_radius
from mech3d.render.plots.diagram.dimensions import as_formula
from mech3d.render.plots.diagram.sheet import TURN, Pen
from mech3d.render.plots.diagram.stance import Stance

_SAME = 1e-6  # of a unit vector, or of the mechanism's size
_CAM_ANGLES = np.linspace(0, 360, 181)[None]
_RADIUS_DIRECTION = np.exp(-1j * np.radians(100))  # from the pitch point, clear of the support
_GENEVA_PIN = 0.05  # its radius, in distances between the pivots


class Outline(NamedTuple):
    places: np.ndarray  # (n, 3)
    pen: Pen
    link: str | None = None
    text: str = ""  # of the dimension that it shows


class _Shaft(NamedTuple):
    """One of a coupling's two joints."""

    link: str
    centre: np.ndarray
    axis: np.ndarray

    @staticmethod
    def of(stance: Stance, coordinate: Coordinate) -> "_Shaft":
        axis = stance.axis(stance.mechanism.joints[coordinate.joint], coordinate.base)
        return _Shaft(coordinate.link, stance.place(coordinate.link, coordinate.joint), axis)

    def foot(self, place: np.ndarray) -> np.ndarray:
        """The nearest place on the axis."""
        return np.asarray(self.centre + ((place - self.centre) @ self.axis) * self.axis)

    def wheel_through(self, place: np.ndarray) -> list[Outline]:
        """The circle about the axis, and the shaft from the joint to its centre."""
        centre = self.foot(place)
        rim = in_plane(centre, place - centre, self.axis, TURN)
        return [
            Outline(rim, Pen.PLATE, self.link),
            Outline(rim, Pen.GUIDE, self.link),
            Outline(np.array([self.centre, centre]), Pen.BAR, self.link),
        ]


def in_plane(origin: np.ndarray, x: np.ndarray, axis: np.ndarray, places: np.ndarray) -> np.ndarray:
    """(n, 3): complex places in the plane square to the unit `axis`, in which the vector `x` stands for 1."""
    return np.asarray(origin + places.real[:, None] * x + places.imag[:, None] * cross(axis, x))


def coupling_outlines(stance: Stance, coupling: Coupling) -> list[Outline]:
    shafts = _Shaft.of(stance, coupling.first), _Shaft.of(stance, coupling.second)
    return _OUTLINES[type(coupling)](stance, coupling, *shafts)


def _gears(stance: Stance, gears: GearPair, first: _Shaft, second: _Shaft) -> list[Outline]:
    """The pitch circles touch on the axis of the wheels' relative rotation, whose direction is a₁ − ratio · a₂.

    Where that fixes no circles, as for a worm or for wheels on one axis, a chain line joins the two joints.
    """
    tie = [Outline(np.array([first.centre, second.centre]), Pen.GUIDE)]
    near = _SAME * stance.mechanism.size
    normal = cross(first.axis, second.axis)
    between = second.centre - first.centre
    if np.linalg.norm(normal) < _SAME:
        ratio = gears.ratio * (first.axis @ second.axis)
        across = second.foot(first.centre) - first.centre
        if abs(ratio - 1) < _SAME or np.linalg.norm(across) < near:
            return tie
        pitch_point = first.centre + across * ratio / (ratio - 1)
    elif abs(between @ unit(normal)) < near:
        apex = first.centre + first.axis * (cross(between, second.axis) @ normal) / (normal @ normal)
        reach = min(float(np.linalg.norm(shaft.centre - apex)) for shaft in (first, second))
        if reach < near:
            return tie
        relative = unit(first.axis - gears.ratio * second.axis)
        pitch_point = apex + reach * relative * np.copysign(1, relative @ (first.centre + second.centre - 2 * apex))
    else:
        return tie
    return first.wheel_through(pitch_point) + second.wheel_through(pitch_point)


def _rack(stance: Stance, coupling: RackAndPinion, pinion: _Shaft, rack: _Shaft) -> list[Outline]:
    """Its pitch line is as long as the run needs."""
    pitch_point = pinion.centre + np.degrees(coupling.ratio) * unit(cross(rack.axis, pinion.axis))
    rolled = stance.now.coordinate(coupling.second)[0] - stance.run.coordinate(coupling.second)
    line = pitch_point + np.outer([rolled.min(), rolled.max()], rack.axis)
    holder = pitch_point + np.clip((rack.centre - pitch_point) @ rack.axis, rolled.min(), rolled.max()) * rack.axis
    bars = [Outline(places, Pen.BAR, rack.link) for places in (line, np.array([rack.centre, holder]))]
    written = stance.run.scene.document.racks[coupling.name].radius
    if isinstance(written, str):
        radius = in_plane(pinion.centre, pitch_point - pinion.centre, pinion.axis, np.array([0, _RADIUS_DIRECTION]))
        bars.append(Outline(radius, Pen.THIN, pinion.link, as_formula(written)))
    return pinion.wheel_through(pitch_point) + bars


def _belt(stance: Stance, belt: Belt, first: _Shaft, second: _Shaft) -> list[Outline]:
    """A span leaves both pulleys where their radii are at acos((r₁ ∓ r₂) / distance) from the line of the centres."""
    across = second.foot(first.centre) - first.centre
    distance = np.linalg.norm(across)
    first_radius, second_radius = belt.radii
    signed_radius = -second_radius if belt.crossed else second_radius
    outlines = first.wheel_through(first.centre + first_radius * unit(across))
    outlines += second.wheel_through(first.centre + across + second_radius * unit(across))
    for side in (1j, -1j):
        outward = np.exp(side * np.arccos((first_radius - signed_radius) / distance))
        span = np.array([first_radius * outward, distance + signed_radius * outward])
        outlines.append(Outline(in_plane(first.centre, unit(across), first.axis, span), Pen.THIN))
    return outlines


def _cam(stance: Stance, cam: Cam, shaft: _Shaft, follower: _Shaft) -> list[Outline]:
    walls = [cam.in_own_frame(contact.place, _CAM_ANGLES)[0] for contact in cam.contacts(_CAM_ANGLES)]
    outlines = [Outline(stance.carried(shaft.link, wall), Pen.THIN, shaft.link) for wall in walls]
    outlines.append(outlines[0]._replace(pen=Pen.PLATE))
    point = stance.place(follower.link, cam.point)
    if isinstance(cam.follower, RollerFollower):
        roller = in_plane(point, cam.follower.radius.item() * square_to(shaft.axis), shaft.axis, TURN)
        return [*outlines, Outline(roller, Pen.THIN, follower.link)]

    # A flat face is drawn as far as the cam touches it in a turn.
    touches = cam.contacts(_CAM_ANGLES)[0]
    lifts = cam.course.at(_CAM_ANGLES).displacement
    offsets = ((touches.place - cam.follower.guide.moved(cam.follower.place, lifts)) / touches.normal).imag
    angle = stance.now.coordinate(cam.first)[None]
    normal = stance.turned(
        shaft.link, cam.on_cam.vectors(cam.contacts(angle)[0].normal * np.exp(-1j * np.radians(angle)))
    )
    cam_axis = stance.turned(shaft.link, cross(cam.on_cam.x, cam.on_cam.y))
    face = in_plane(point, normal[0, 0], cam_axis, 1j * np.array([min(offsets.min(), 0), max(offsets.max(), 0)]))
    return [*outlines, Outline(face, Pen.BAR, follower.link)]


def _geneva(stance: Stance, geneva: Geneva, driver: _Shaft, wheel: _Shaft) -> list[Outline]:
    """Lengths are in distances between the pivots. At angles of 0, the pin and a slot are on the line between those."""
    across = wheel.foot(driver.centre) - driver.centre
    driver_turn, wheel_turn = (
        np.exp(1j * np.radians(stance.now.coordinate(coordinate)[0])) for coordinate in (geneva.first, geneva.second)
    )
    arm = pin_radius(geneva.slots)
    mouth = np.sqrt(1 - arm**2)
    bottom = 1 - arm - _GENEVA_PIN
    side = 1j * min(_GENEVA_PIN, bottom * np.tan(np.pi / geneva.slots) / 2)
    slot = np.array([mouth - side, bottom - side, bottom + side, mouth + side])
    star = np.outer(np.exp(2j * np.pi * np.arange(geneva.slots) / geneva.slots), slot).ravel()
    rim = in_plane(driver.centre + across, -across, wheel.axis, wheel_turn * np.append(star, star[0]))
    crank = in_plane(driver.centre, across, driver.axis, driver_turn * np.array([0, arm]))
    pin = in_plane(crank[1], across, driver.axis, abs(side) * TURN)
    return [
        Outline(rim, Pen.PLATE, wheel.link),
        Outline(rim, Pen.THIN, wheel.link),
        Outline(crank, Pen.BAR, driver.link),
        Outline(pin, Pen.PIN, driver.link),
    ]


_OUTLINES: dict[type[Coupling], Callable[[Stance, Any, _Shaft, _Shaft], list[Outline]]] = {
    GearPair: _gears,
    RackAndPinion: _rack,
    Belt: _belt,
    Cam: _cam,
    Geneva: _geneva,
}
