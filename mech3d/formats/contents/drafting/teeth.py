"""A gear or a rack, told from its outline.

With a the addendum and d the dedendum in modules, teeth of the depth h have the module m = h / (a + d). An outline is
taken for a gear only if its z teeth then have the pitch diameter m z, and for a rack only if they are π m apart.
"""

import math
from dataclasses import dataclass

import numpy as np

from mech3d.formats.contents.drafting.forms import SAME, Outline, arcs_of, corners_of, repeats
from mech3d.layout.hardware.elements.involute import ADDENDUM, DEDENDUM
from mech3d.solids.shapes import Circle

_FEWEST = 3  # teeth, from which a pitch can be told


@dataclass(frozen=True)
class Gear:
    count: int
    module: float
    centre: complex
    internal: bool

    @property
    def pitch_diameter(self) -> float:
        return self.module * self.count

    @property
    def tip_diameter(self) -> float:
        return self.pitch_diameter + 2 * self.module * (-ADDENDUM if self.internal else ADDENDUM)

    @property
    def root_diameter(self) -> float:
        return self.pitch_diameter + 2 * self.module * (DEDENDUM if self.internal else -DEDENDUM)


@dataclass(frozen=True)
class Rack:
    count: int
    module: float
    pitch_height: float  # of the pitch line, above the back


def teeth_of(outline: Outline, is_hole: bool = False) -> Gear | Rack | None:
    if isinstance(outline, Circle) or arcs_of(outline):
        return None
    corners = corners_of(outline)
    count = repeats(outline)
    return _gear(corners, count, is_hole) if count >= _FEWEST else _rack(corners)


def _gear(corners: np.ndarray, count: int, internal: bool) -> Gear | None:
    centre = complex(corners.mean())
    radii = np.abs(corners - centre)
    gear = Gear(count, float(np.ptp(radii)) / (ADDENDUM + DEDENDUM), centre, internal)
    return gear if abs(max(gear.tip_diameter, gear.root_diameter) / 2 - radii.max()) < SAME else None


def _rack(corners: np.ndarray) -> Rack | None:
    """Its longest side is its back."""
    sides = np.roll(corners, -1) - corners
    back = np.abs(sides).argmax()
    upright = (corners - corners[back]) * abs(sides[back]) / sides[back]
    heights = upright.imag
    tips = np.sort(upright.real[heights > heights.max() - SAME])  # two corners of each tooth
    if len(tips) < 2 * _FEWEST:
        return None
    module = float(np.ptp(heights[heights > SAME])) / (ADDENDUM + DEDENDUM)
    if np.abs(tips[2:] - tips[:-2] - math.pi * module).max() > SAME:
        return None
    return Rack(len(tips) // 2, module, float(heights.max()) - ADDENDUM * module)
