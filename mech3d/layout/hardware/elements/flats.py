"""A flat on a round pin or shaft, and the D-shaped hole that takes its torque."""

import math
from dataclasses import dataclass

from mech3d.layout.planar.pieces import Pin
from mech3d.layout.planar.stack import Stack
from mech3d.layout.primitives import polygon
from mech3d.layout.sizes import PRESS_FIT
from mech3d.solids.shapes import Contour, Plate

_DEPTH = 0.3  # of the pin's nominal radius: half the wall of a hollow shaft


@dataclass(frozen=True)
class Flat:
    """It faces along the x axis of `link`, in whose frame it is drawn."""

    pin: Pin
    link: str
    radius: float  # of the round that it is cut from

    @property
    def hole(self) -> Contour:
        """A press fit: an arc the long way round from one corner to the other, and the chord back."""
        (centre,) = self.pin.seats[self.link]
        radius = self.radius + self._gap
        chord = self._distance + self._gap
        half_angle = math.acos(chord / radius)
        half_chord = radius * math.sin(half_angle)
        bulge = math.tan((math.pi - half_angle) / 4)  # of each half of the arc
        return Contour(
            (
                (centre.real + chord, centre.imag + half_chord, bulge),
                (centre.real - radius, centre.imag, bulge),
                (centre.real + chord, centre.imag - half_chord, 0.0),
            )
        )

    def cutter(self, stack: Stack, shoulder: float, end: float) -> Plate:
        """What to cut away for a seat that begins at the height `shoulder`, out through the pin's `end`."""
        (centre,) = self.pin.seats[self.link]
        reach = 2 * self.radius
        corners = [
            complex(self._distance, -reach),
            complex(reach, -reach),
            complex(reach, reach),
            complex(self._distance, reach),
        ]
        outward = math.copysign(1, end - shoulder)
        outline = polygon(centre + corner for corner in corners)
        return stack.extrude(self.link, outline, [], shoulder - outward * self._gap, end + outward * self.radius)

    @property
    def _distance(self) -> float:
        """From the axis."""
        return self.radius - _DEPTH * self.pin.radius

    @property
    def _gap(self) -> float:
        return PRESS_FIT * self.pin.clearance
