"""The dimensions of a made ball and its socket. Angles are in radians.

The socket's mouth is a cone, whose half angle is

    opening = swing + asin((neck radius + 1.5 clearance) / ball radius)

The lip reaches over the ball by

    overhang = ball radius − (ball radius + clearance) sin(opening)

and the neck is as stout as leaves a good overhang.
"""

from typing import NamedTuple

import numpy as np

from mech3d.layout.hardware.elements.bosses import free_gap, printable_wall
from mech3d.layout.hardware.spherical.settings import Setting
from mech3d.layout.primitives import cylinder
from mech3d.layout.sizes import Sizes
from mech3d.layout.spatial.site import JointSite
from mech3d.solids.shapes import Shape

# In pins.
_BALL_RADIUS = 0.8
_THINNEST_NECK = 0.28  # radii
_STOUTEST_NECK = 0.42
_STOUTEST_SHANK = 0.5
_WALL = 0.35  # of the socket, the cap's flange and the stud's boss

_SHANK_PER_NECK = 1.4  # it widens more slowly than the mouth does
_NECK_GAP = 1.5  # clearances, between the neck and the socket's lip
_GOOD_OVERHANG = 0.12  # of the ball's radius
_WIDEST_OPENING = np.radians(86)  # a cone cannot open to a right angle
_MOUTH_START = 0.3  # of the ball's radius: the cone begins inside the hollow
MOUTH_END = 1.02  # of the socket's radius: and ends just outside
_FLANGE = 0.6  # of the wall: how far the cap's flange lies over it
# Tangent surfaces would not be watertight, so the barrel is a little slimmer than the socket, and its bore wider.
BARREL_RADIUS = 0.99
_BORE_RADIUS = 1.02


class Measures(NamedTuple):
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


def _neck_radius(sizes: Sizes, setting: Setting) -> float:
    ball_radius = _BALL_RADIUS * sizes.pin
    good_opening = np.arcsin((1 - _GOOD_OVERHANG) * ball_radius / (ball_radius + sizes.clearance))
    radius = ball_radius * np.sin(good_opening - setting.swing) - _NECK_GAP * sizes.clearance
    return float(min(max(radius, _THINNEST_NECK * sizes.pin), _STOUTEST_NECK * sizes.pin))


def _opening(sizes: Sizes, setting: Setting) -> float:
    neck_angle = np.arcsin((_neck_radius(sizes, setting) + _NECK_GAP * sizes.clearance) / (_BALL_RADIUS * sizes.pin))
    return min(setting.swing + neck_angle, _WIDEST_OPENING)


def overhang(sizes: Sizes, setting: Setting) -> float:
    """Of the lip over the ball, as a share of the ball's radius."""
    hollow_radius = 1 + sizes.clearance / (_BALL_RADIUS * sizes.pin)
    return 1 - hollow_radius * np.sin(_opening(sizes, setting))


def measures_for(site: JointSite, setting: Setting) -> Measures:
    sizes = site.sizes
    ball_radius = _BALL_RADIUS * sizes.pin
    neck_radius = _neck_radius(sizes, setting)
    wall = printable_wall(site, _WALL)
    bore_radius = _BORE_RADIUS * (ball_radius + sizes.clearance)
    dish_radius = ball_radius + free_gap(site)
    return Measures(
        ball_radius=ball_radius,
        neck_radius=neck_radius,
        shank_radius=min(_SHANK_PER_NECK * neck_radius, _STOUTEST_SHANK * sizes.pin),
        opening=_opening(sizes, setting),
        wall=wall,
        socket_radius=(bore_radius + wall) / BARREL_RADIUS,
        bore_radius=bore_radius,
        dish_radius=dish_radius,
        barrel_end=dish_radius + wall,
    )


def mouth_cone(centre: np.ndarray, direction: np.ndarray, measures: Measures) -> Shape:
    """The cone in which the neck swings."""
    opening = measures.opening
    slant = _MOUTH_START * measures.ball_radius  # from the cone's apex, at the centre
    depth = MOUTH_END * measures.socket_radius
    start = centre + direction * slant * np.cos(opening)
    return cylinder(start, centre + direction * depth, slant * np.sin(opening), depth * np.tan(opening))
