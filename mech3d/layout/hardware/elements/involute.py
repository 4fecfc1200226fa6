"""Spur gears with involute teeth, in their link's frame. Angles are in radians.

A gear of z teeth and pitch radius r has the module m = 2 r / z. With α the pressure angle, its flanks are involutes of
the base circle, of radius r_b = r cos α. At the radius ρ, a flank's own pressure angle and half the angle that a tooth
takes up are

    α_ρ = acos(r_b / ρ)
    ψ(ρ) = π / (2 z) − b / r + inv α − inv α_ρ,    with inv x = tan x − x

where b is the backlash of one flank, along the pitch circle. Inside the base circle α_ρ = 0, so the flank is radial.
A ring gear is a disc from which such a gear is cut, with the addendum and dedendum exchanged and b negative.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mech3d.errors import MechanismError
from mech3d.layout.planar.discs import Disc
from mech3d.layout.planar.pieces import Gear
from mech3d.layout.planar.plan import Plan
from mech3d.layout.planar.view import TopView
from mech3d.layout.primitives import circle, polygon
from mech3d.layout.sizes import Sizing
from mech3d.model import Coordinate
from mech3d.solids.shapes import Contour

PRESSURE_ANGLE = math.radians(20)
FEWEST_TEETH = 18  # with fewer, an involute would need undercutting
# In modules: stub teeth, which print well and do not foul inside a ring.
ADDENDUM = 0.8
DEDENDUM = 1.1

_POINTS_ON_FLANK = 6
_MOST_BACKLASH = 1 / 100  # of the smaller pitch radius, so that small teeth keep their thickness
# A foot is a little smaller than what it joins, since faces that coincide would not be watertight.
FOOT_RADIUS = 0.97  # of the pin's head
_RING_FOOT_INSET = 0.3  # modules
RING_RIM = 2.5  # modules, behind the roots of the teeth


class Circles(NamedTuple):
    """The radii between which teeth stand."""

    root: float
    tip: float


@dataclass(frozen=True)
class Teeth:
    pitch_radius: float
    count: int
    phase: float  # the direction of the middle of one tooth; on a ring, of one gap
    backlash: float

    @property
    def module(self) -> float:
        return 2 * self.pitch_radius / self.count

    @property
    def external(self) -> Circles:
        return Circles(self.pitch_radius - DEDENDUM * self.module, self.pitch_radius + ADDENDUM * self.module)

    @property
    def internal(self) -> Circles:
        """As those of a ring."""
        return Circles(self.pitch_radius + DEDENDUM * self.module, self.pitch_radius - ADDENDUM * self.module)


def backlash(sizing: Sizing, pitch_radius: float) -> float:
    """How far each flank stands back from its true place, so that two flanks leave the running clearance."""
    return min(sizing.common.clearance / 2, _MOST_BACKLASH * pitch_radius)


def direction_of_pitch_point(view: TopView, turning: Coordinate, pitch_point: complex) -> float:
    """From a gear's centre as the run starts, in its link's frame. `pitch_point` is in the carrier's."""
    at_start = complex(view.path(pitch_point, turning.base, turning.link)[0])
    return float(np.angle(at_start - view.point(turning.link, turning.joint)))


def external_gear(plan: Plan, coupling: str, turning: Coordinate, teeth: Teeth) -> Gear:
    centre = plan.view.point(turning.link, turning.joint)
    pin = plan.pin_of(turning.joint)
    root, tip = teeth.external
    if root < pin.head_radius:
        cause = f"the gear of {turning.link} is too small for its shaft {turning.joint}"
        raise MechanismError(f"{cause}; set a thinner pin in [solids]")
    return Gear(
        f"{coupling} gear",
        turning.link,
        [Disc(centre, tip)],
        outline=tooth_outline(centre, teeth, root, tip, teeth.backlash),
        foot=circle(centre, FOOT_RADIUS * pin.head_radius),
        backlash=teeth.backlash,
        pivot=pin,
        root_radius=root,
    )


def ring_gear(plan: Plan, coupling: str, turning: Coordinate, teeth: Teeth) -> Gear:
    """Its link's plate is enlarged to carry it."""
    centre = plan.view.point(turning.link, turning.joint)
    root, tip = teeth.internal
    rim = Disc(centre, root + RING_RIM * teeth.module)
    inset = _RING_FOOT_INSET * teeth.module
    plan.plates[turning.link].discs.append(rim)
    return Gear(
        f"{coupling} ring",
        turning.link,
        [rim],
        outline=circle(*rim),
        holes=(tooth_outline(centre, teeth, tip, root, -teeth.backlash),),
        foot=circle(centre, rim.radius - inset),
        foot_holes=(circle(centre, root + inset),),
        backlash=teeth.backlash,
        open_radius=tip,
        root_radius=root,
    )


def tooth_outline(centre: complex, teeth: Teeth, inner: float, outer: float, thinning: float) -> Contour:
    """All the teeth, counter-clockwise, between two radii. `thinning` is b."""
    radii = np.linspace(inner, outer, _POINTS_ON_FLANK)
    base_radius = teeth.pitch_radius * math.cos(PRESSURE_ANGLE)
    pressure_angles = np.arccos(np.minimum(base_radius / radii, 1))
    half_angle_at_pitch = np.pi / (2 * teeth.count) - thinning / teeth.pitch_radius
    half_angles = half_angle_at_pitch + _involute(PRESSURE_ANGLE) - _involute(pressure_angles)
    rising_flank = radii * np.exp(-1j * half_angles)
    tooth = np.concatenate((rising_flank, rising_flank.conjugate()[::-1]))
    directions = np.exp(1j * (teeth.phase + 2 * np.pi * np.arange(teeth.count) / teeth.count))
    return polygon(centre + np.outer(directions, tooth).ravel())


def _involute(angle: float | np.ndarray) -> np.ndarray:
    return np.tan(angle) - angle
