"""The outlines of a Geneva drive: a slotted wheel, and in its plane the driver's pin and locking disc.

The pivots are a apart. With n slots, the pin is r = a sin(π / n) from the driver's pivot, and it enters a slot at
R = a cos(π / n) from the wheel's. Between each two slots the wheel has a hollow arc, in which the locking disc, of
radius z, turns while the wheel rests. The disc's two horns are θₑ = π / 2 − π / n to either side of the pin, so one of
them is on the line of the pivots just as the pin enters or leaves. Between them the disc is cut away to let the wheel
by, along the circle that is square to its rim at both horns:

    centre = z / cos θₑ towards the pin,    radius = z tan θₑ

Each piece is drawn about its own pivot with x towards the pin, or along a slot. Angles are in radians.
"""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mech3d.errors import MechanismError
from mech3d.geometry import rotated
from mech3d.layout.sizes import Sizing
from mech3d.model import Coordinate, Mechanism
from mech3d.model.couplings.geneva import Geneva, half_step, pin_radius
from mech3d.model.joints.base import ElementaryJoint
from mech3d.solids.shapes import Contour

# The radius of the driver's pin, in diameters of the pins of the joints.
_USUAL_PIN = 0.75
_THINNEST_PIN = 0.3
_PINS_IN_THROW = 7  # at least so many of its radii, which leaves most of the throw to the locking disc
_HORN_WIDTH = 1.5  # of the wheel, between a slot and a hollow arc, in radii of the pin
_PIN_REACH = 1.02  # throws: the layout gives the pin room for its way between two frames
_GAP_TO_HUBS = 1.3  # safe gaps: a little more than makes two pieces clash


class Dimensions(NamedTuple):
    slots: int
    distance: float  # a
    pin: float  # its radius
    gap: float  # between the pin and a flank of its slot, and between the disc and a hollow arc

    @property
    def throw(self) -> float:
        """r, from the driver's pivot to its pin."""
        return self.distance * float(pin_radius(self.slots))

    @property
    def half_slot(self) -> float:
        return self.pin + self.gap

    @property
    def rim(self) -> float:
        """The wheel's radius. The flanks of a slot end beside the centre of the pin as it enters."""
        return math.hypot(self.distance * math.cos(math.pi / self.slots), self.half_slot)

    @property
    def disc(self) -> float:
        """z, the radius of the locking disc."""
        return self.throw - self.half_slot - _HORN_WIDTH * self.pin - self.gap


class _Corner(NamedTuple):
    point: complex
    sweep: float = 0.0  # of the arc to the next corner, counter-clockwise


def dimensions(geneva: Geneva, distance: float, hubs: Sequence[float], sizing: Sizing) -> Dimensions:
    """With the stoutest pin that leaves room for the driver's hub and the wheel's, which have these radii."""
    driver_hub, wheel_hub = hubs
    sizes = sizing.of_joint((geneva.first.link, geneva.second.link))
    spare = _GAP_TO_HUBS * sizing.safe_gap
    throw = distance * float(pin_radius(geneva.slots))
    entry = distance * math.cos(math.pi / geneva.slots)
    widest_rim = max(distance - driver_hub - spare, entry)
    limits = {
        geneva.second.joint: distance - _PIN_REACH * throw - wheel_hub - spare - sizes.clearance,
        geneva.first.joint: min(math.sqrt(widest_rim**2 - entry**2) - sizes.clearance, throw / _PINS_IN_THROW),
    }
    for joint, limit in limits.items():
        if limit < _THINNEST_PIN * sizes.made_pin:
            cause = f"a wheel of {geneva.slots} slots leaves too little room for the hub at {joint}"
            raise MechanismError(f"{geneva.label}: {cause}; move the pivots apart, or set a thinner pin in [solids]")
    return Dimensions(geneva.slots, distance, min(_USUAL_PIN * sizes.made_pin, *limits.values()), sizes.clearance)


def x_axis_in_link(mechanism: Mechanism, own: Coordinate, other: Coordinate) -> np.ndarray:
    """(3,), in the frame of a piece's link: the way to the other pivot, when its own joint's angle is 0."""
    joint = mechanism.joints[own.joint]
    assert isinstance(joint, ElementaryJoint)
    pivots = mechanism.links[own.base].points
    return rotated(pivots[other.joint] - pivots[own.joint], joint.alignment(own.base, own.link).T)


def wheel_outline(sizes: Dimensions, centre: complex, x_axis: complex) -> Contour:
    return _contour(_wheel_corners(sizes), centre, x_axis)


def disc_outline(sizes: Dimensions, centre: complex, x_axis: complex, hub: float) -> Contour:
    return _contour(_disc_corners(sizes, hub), centre, x_axis)


def _contour(corners: Sequence[_Corner], centre: complex, x_axis: complex) -> Contour:
    placed = ((centre + x_axis * point, math.tan(sweep / 4)) for point, sweep in corners)
    return Contour(tuple((point.real, point.imag, bulge) for point, bulge in placed))


def _wheel_corners(sizes: Dimensions) -> list[_Corner]:
    """Counter-clockwise: into a slot and out of it, along the rim, through a hollow arc, along the rim; n times."""
    pitch = math.tau / sizes.slots
    hollow = sizes.disc + sizes.gap
    bottom = complex(sizes.distance - sizes.throw, sizes.half_slot)  # where the slot's round end begins
    mouth = complex(sizes.distance * math.cos(pitch / 2), sizes.half_slot)
    half_hollow = _angle_opposite(hollow, sizes.rim, sizes.distance)  # as seen from the wheel's pivot
    tip_sweep = pitch / 2 - half_hollow - cmath.phase(mouth)
    hollow_sweep = -2 * _angle_opposite(sizes.rim, hollow, sizes.distance)
    first = [
        _Corner(mouth.conjugate()),
        _Corner(bottom.conjugate(), -math.pi),
        _Corner(bottom),
        _Corner(mouth, tip_sweep),
        _Corner(cmath.rect(sizes.rim, pitch / 2 - half_hollow), hollow_sweep),
        _Corner(cmath.rect(sizes.rim, pitch / 2 + half_hollow), tip_sweep),
    ]
    turns = np.exp(1j * pitch * np.arange(sizes.slots)).tolist()
    return [_Corner(turn * point, sweep) for turn in turns for point, sweep in first]


def _disc_corners(sizes: Dimensions, hub: float) -> list[_Corner]:
    """Counter-clockwise: round the rim from horn to horn, and back through the cut, which goes round the `hub`."""
    horn = math.radians(half_step(sizes.slots))
    centre = sizes.disc / math.cos(horn)
    radius = sizes.disc * math.tan(horn)
    half_cut = math.pi / 2 - horn  # as seen from its own centre
    rim = _Corner(cmath.rect(sizes.disc, horn), math.tau - 2 * horn)
    if centre - radius >= hub:
        return [rim, _Corner(rim.point.conjugate(), -2 * half_cut)]
    half_hub = _angle_opposite(radius, hub, centre)
    beside_hub = half_cut - _angle_opposite(hub, radius, centre)
    return [
        rim,
        _Corner(rim.point.conjugate(), -beside_hub),
        _Corner(cmath.rect(hub, -half_hub), 2 * half_hub),
        _Corner(cmath.rect(hub, half_hub), -beside_hub),
    ]


def _angle_opposite(side: float, second: float, third: float) -> float:
    """In the triangle of these three sides."""
    return math.acos((second**2 + third**2 - side**2) / (2 * second * third))
