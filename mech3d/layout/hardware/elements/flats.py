"""A flat on a round pin or shaft, and the D-shaped hole that takes its torque."""

import math
from dataclasses import dataclass

from mech3d.layout.planar.pieces import Pin
from mech3d.layout.planar.stack import Stack
from mech3d.layout.primitives import polygon
from mech3d.layout.sizes import FLAT_DEPTH
from mech3d.solids.members import Section
from mech3d.solids.shapes import Contour, Plate


@dataclass(frozen=True)
class DSection:
    """A round with a flat that faces along x."""

    radius: float
    flat: float  # its distance from the axis
    gap: float  # to what is pressed onto it

    def core(self, bore_radius: float = 0.0) -> Section:
        """The round that the flat leaves whole."""
        return Section(self.radius + self.flat, hole=2 * bore_radius)

    def hole(self, centre: complex = 0j) -> Contour:
        """An arc the long way round from one corner to the other, and the chord back."""
        radius = self.radius + self.gap
        chord = self.flat + self.gap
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

    def waste(self, centre: complex = 0j) -> Contour:
        """What to cut from the round."""
        reach = 2 * self.radius
        corners = [complex(self.flat, -reach), complex(reach, -reach), complex(reach, reach), complex(self.flat, reach)]
        return polygon(centre + corner for corner in corners)

    def cutter(self, shoulder: float, end: float) -> Plate:
        """About z: what to cut away for a seat that begins at `shoulder`, out through the shaft's `end` above it."""
        return Plate(self.waste(), (), shoulder - self.gap, end + self.radius)


@dataclass(eq=False, kw_only=True)
class KeyedPin(Pin):
    """A made one with flats. If it is stouter for the sake of a screw or a bearing, what goes round it is not."""

    made_radius: float  # that it would have without those

    @property
    def wall(self) -> float:
        return super().wall * self.made_radius / self.radius

    @property
    def head_thickness(self) -> float:
        return super().head_thickness * self.made_radius / self.radius

    def cap_thickness(self, head_thickness: float) -> float:
        """Of its own caps and collars, which a screw may pull on. `head_thickness` is the other pins'."""
        return max(head_thickness, super().head_thickness)


@dataclass(frozen=True)
class Flat:
    """On a pin of a planar mechanism. It faces along the x axis of `link`, in whose frame it is drawn."""

    pin: KeyedPin
    link: str
    radius: float  # of the round that it is cut from

    @property
    def section(self) -> DSection:
        return DSection(self.radius, self.radius - FLAT_DEPTH * self.pin.made_radius, self.pin.press_gap)

    @property
    def hole(self) -> Contour:
        (centre,) = self.pin.seats[self.link]
        return self.section.hole(centre)

    def cutter(self, stack: Stack, shoulder: float, end: float) -> Plate:
        """What to cut away for a seat that begins at the height `shoulder`, out through the pin's `end`."""
        (centre,) = self.pin.seats[self.link]
        section = self.section
        outward = math.copysign(1, end - shoulder)
        start = shoulder - outward * section.gap
        return stack.extrude(self.link, section.waste(centre), [], start, end + outward * self.radius)
