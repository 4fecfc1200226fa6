"""A hand crank, on any axis: an arm that is keyed on a shaft's flat, with a handle that points away from the machine.

It is one part, which prints lying on the back of its arm.
"""

import cmath
from dataclasses import dataclass

from mech3d.layout.hardware.elements.axis import Axis, Element, cone
from mech3d.layout.hardware.elements.flats import DSection
from mech3d.layout.planar.discs import Disc, hull
from mech3d.solids.shapes import Plate, Union

THROW_SHARES = (1.0, 0.75, 0.55, 0.0)  # of the usual throw, in the order to try them; the last stands for the least

# In units of `HandCrank.size`.
_USUAL_THROW = 7
_THICKNESS = 1.2
_HUB_WALL = 0.7
_TIP_RADIUS = 0.95  # of the arm
_HANDLE_LENGTH = 4
_HANDLE_RADII = (0.6, 0.85)  # at the arm, and near the end: it swells, so that it stays in the fingers
_HANDLE_CHAMFER = 0.25
_FINGER_ROOM = 0.5  # between the handle and what it circles


@dataclass(frozen=True)
class HandCrank:
    shaft: DSection
    size: float  # what it is in proportion to: the diameter of a pin that suits the mechanism

    @property
    def thickness(self) -> float:
        """The length of shaft that it takes."""
        return _THICKNESS * self.size

    @property
    def length(self) -> float:
        """Along the axis, with its handle."""
        return self.thickness + _HANDLE_LENGTH * self.size

    @property
    def hub_radius(self) -> float:
        return self.shaft.radius + _HUB_WALL * self.size

    @property
    def usual_throw(self) -> float:
        """From the axis to the handle's."""
        return _USUAL_THROW * self.size

    @property
    def least_throw(self) -> float:
        return self.throw_round(self.hub_radius)

    @property
    def tip_radius(self) -> float:
        """How far it reaches beyond its throw."""
        return _TIP_RADIUS * self.size

    def throw_round(self, radius: float) -> float:
        """The least at which the handle circles something of this radius."""
        return radius + self.tip_radius + _FINGER_ROOM * self.size

    def element(self, axis: Axis, throw: float, angle: float) -> Element:
        """The arm's inner face is at the origin. It points `angle` radians round from the flat."""
        tip = cmath.rect(throw, angle)
        outline = hull([Disc(0j, self.hub_radius), Disc(tip, self.tip_radius)])
        arm = Plate(outline, (self.shaft.hole(),), 0, self.thickness)
        neck, swell = (radius * self.size for radius in _HANDLE_RADII)
        chamfer = _HANDLE_CHAMFER * self.size
        end = self.length
        grip = cone(self.thickness / 2, neck, end - chamfer, swell)
        knob = cone(end - chamfer, swell, end, swell - chamfer)
        return Element("crank", Union((axis.place(arm), axis.beside(tip).place(Union((grip, knob))))))
