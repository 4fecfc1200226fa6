"""Numbers as a drawing states them."""

import cmath
import math
from typing import NamedTuple

from mech3d.units import convert

_DECIMALS = {"mm": 2, "in": 4}
_SMALL = 5.0  # mm: a part that is no longer than this gets one more decimal


class Figures(NamedTuple):
    """Each method takes millimetres."""

    unit: str
    decimals: int

    @staticmethod
    def of(scene_unit: str, longest: float) -> "Figures":
        """Who designs in inches measures in them. Every metric workshop measures in millimetres."""
        unit = "in" if scene_unit == "in" else "mm"
        return Figures(unit, _DECIMALS[unit] + (longest <= _SMALL))

    def length(self, mm: float) -> str:
        return decimal(mm * convert("mm", self.unit), self.decimals)

    def diameter(self, mm: float) -> str:
        return f"Ø{self.length(mm)}"

    def radius(self, mm: float) -> str:
        return f"R{self.length(mm)}"

    def coordinates(self, point: complex) -> list[str]:
        return [self.length(point.real), self.length(point.imag)]

    def point(self, point: complex) -> str:
        return f"({', '.join(self.coordinates(point))})"


def decimal(value: float, decimals: int) -> str:
    """With no zeros at its end, and no sign if it is 0."""
    return f"{value:z.{decimals}f}".rstrip("0").rstrip(".")


def bearing(direction: complex) -> str:
    """Counter-clockwise from x."""
    return f"{decimal(round(math.degrees(cmath.phase(direction)), 1) % 360, 1)}°"


def ratio(scale: float) -> str:
    return f"{scale:.0f}:1" if scale >= 1 else f"1:{1 / scale:.0f}"
