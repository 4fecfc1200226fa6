"""A flat belt and its flanged pulleys, seen along their axes. A point in that plane is a complex number.

The pitch line is the middle of the belt's thickness. With d the distance between the centres, and s = 1 for an open
belt and −1 for a crossed one, the normal of a straight strand makes the angle ±γ with the line of centres:

    cos γ = (r₁ − s r₂) / d

The strand touches at c₁ + r₁ n and c₂ + s r₂ n, and the belt's length is

    L = 2 d sin γ + 2 r₁ (π − γ) + 2 r₂ γ    if open,        L = 2 d sin γ + 2 (r₁ + r₂) (π − γ)    if crossed

A crossed belt has half a twist in each strand, so that they pass face to face. It is drawn without, as one solid.
"""

import cmath
import math
from dataclasses import dataclass, replace
from typing import Self

from mech3d.errors import MechanismError
from mech3d.layout.builder import AssemblyBuilder
from mech3d.layout.planar.discs import Disc, hull
from mech3d.layout.planar.pieces import Outline
from mech3d.layout.sizes import Sizing
from mech3d.model.couplings import Belt
from mech3d.solids.shapes import Contour, Shape

_THICKNESS = 0.25  # pins
_MOST_THICKNESS = 1 / 6  # of the room between the pitch circles: the two flanges then take half of that
_LIP = 1.0  # thicknesses, by which a flange stands above the belt
_LEAST_ROOM = 4  # safe gaps, between the pitch circles

_Vertex = tuple[float, float, float]  # of a Contour


@dataclass(frozen=True)
class Belting:
    belt: Belt
    centres: tuple[complex, complex]
    thickness: float
    gap: float  # to the pulleys, as drawn, since the belt stands still in its carrier while they turn

    @classmethod
    def between(cls, belt: Belt, first: complex, second: complex, sizing: Sizing) -> Self:
        distance = abs(second - first)
        room = distance - sum(belt.radii)
        if room < _LEAST_ROOM * sizing.safe_gap:
            cause = "there is no room for the belt between its pulleys; make them smaller, or move them apart"
            raise MechanismError(f"{belt.label}: {cause}")
        thickness = min(_THICKNESS * sizing.common.made_pin, _MOST_THICKNESS * room)
        if belt.crossed:  # so that the strands have parted before they reach a pulley
            thickness = min(thickness, min(belt.radii) * ((distance / sum(belt.radii)) ** 2 - 1))
        return cls(belt, (first, second), thickness, sizing.common.clearance)

    @property
    def length(self) -> float:
        """L, along the pitch line."""
        first, second = self.belt.radii
        half_wrap = math.pi - self._slant
        second_half_wrap = half_wrap if self.belt.crossed else self._slant
        return float(2 * (abs(self._span) * math.sin(self._slant) + first * half_wrap + second * second_half_wrap))

    @property
    def strands(self) -> list[tuple[complex, complex]]:
        """The ends of the two straight ones."""
        first, second = self.centres
        normals = (cmath.rect(1, cmath.phase(self._span) + side * self._slant) for side in (1, -1))
        return [(first + self.belt.radii[0] * normal, second + self._signed_radius * normal) for normal in normals]

    def drum_radius(self, index: int, least: float) -> float:
        """Of the first pulley or the second. It must be more than `least`, to go round its shaft."""
        radius = float(self.belt.radii[index] - self.thickness / 2 - self.gap)
        if radius < least:
            turning = (self.belt.first, self.belt.second)[index]
            cause = f"the pulley of {turning.link} is too small for its shaft {turning.joint}"
            raise MechanismError(f"{self.belt.label}: {cause}; give it more radius, or set a thinner pin in [solids]")
        return radius

    def flange_radius(self, index: int) -> float:
        return float(self.belt.radii[index] + (0.5 + _LIP) * self.thickness)

    def outline_and_holes(self) -> tuple[Outline, tuple[Outline, ...]]:
        half = self.thickness / 2
        if not self.belt.crossed:
            circles = list(zip(self.centres, self.belt.radii, strict=True))
            outer, inner = (hull([Disc(centre, radius + by) for centre, radius in circles]) for by in (half, -half))
            return outer, (inner,)
        outline: list[_Vertex] = []
        holes = []
        for centre, radius, side in zip(self.centres, self.belt.radii, (1, -1), strict=True):
            forward = side * self._span / abs(self._span)
            crossing = centre + forward * radius / math.cos(self._slant)
            notch = crossing - 1j * forward * half / math.sin(self._slant)
            tip = crossing - forward * half / math.cos(self._slant)
            outline += self._loop(centre, radius + half, forward, notch)
            holes.append(Contour(tuple(self._loop(centre, radius - half, forward, tip))))
        return Contour(tuple(outline)), tuple(holes)

    def add_part(self, builder: AssemblyBuilder, shape: Shape, width: float, pulleys: list[str]) -> None:
        """The belt, which is bought. `pulleys` are the names of their pieces."""
        length, wide, thick = (size / builder.sizing.millimetre for size in (self.length, width, self.thickness))
        stock = f"flat belt {length:.1f} mm long ({wide:.3g}x{thick:.2g})"
        name = builder.add_hardware(self.belt.name, "belt", self.belt.first.base, shape, stock)
        builder.parts[name] = replace(builder.parts[name], flexible=True)
        builder.add_fits([name], pulleys, self.gap)

    @property
    def _span(self) -> complex:
        return self.centres[1] - self.centres[0]

    @property
    def _signed_radius(self) -> float:
        """s r₂: the second pulley's radius, negative if the belt is crossed."""
        return float(-self.belt.radii[1] if self.belt.crossed else self.belt.radii[1])

    @property
    def _slant(self) -> float:
        """γ, in radians: from the line of centres to a strand's normal."""
        return math.acos((self.belt.radii[0] - self._signed_radius) / abs(self._span))

    def _loop(self, centre: complex, radius: float, forward: complex, corner: complex) -> list[_Vertex]:
        """Of a crossed belt: counter-clockwise round the back of a pulley in two arcs, and on to a corner."""
        bulge = math.tan((math.pi - self._slant) / 4)
        on_arc = [centre + forward * cmath.rect(radius, angle) for angle in (self._slant, math.pi, -self._slant)]
        edges = zip((*on_arc, corner), (bulge, bulge, 0.0, 0.0), strict=True)
        return [(float(point.real), float(point.imag), its_bulge) for point, its_bulge in edges]
