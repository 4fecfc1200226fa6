"""The wheel of a coupling in space, before it has a place on a shaft: its shape, and the capsules round that."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mech3d.geometry import Y
from mech3d.layout.planar.discs import Disc
from mech3d.layout.planar.spokes import windows_in_wheel
from mech3d.layout.spatial.spans import Span
from mech3d.solids.shapes import Cut, Plate, Shape

# In pins.
_CAPSULE_PITCH = 1.3  # of those that cover a disc, side by side
_HALF_SPOKE = 0.4

_SPOKE_PER_RADIUS = 1 / 16  # the half width of a large wheel's
_MOST_CAPSULES = 14  # for one disc; a larger one gets stouter capsules


class Cover(NamedTuple):
    """A capsule in a wheel's own frame."""

    start: np.ndarray
    end: np.ndarray
    radius: float


class Blank(NamedTuple):
    """A wheel about the z axis, with no bore. Its x axis points at the other wheel as the run starts."""

    kind: str
    shape: Shape
    faces: Span  # the z of its hub's two faces
    covers: Sequence[Cover]
    gap: float  # to what it works against

    @property
    def room(self) -> Span:
        """Along z, of its capsules."""
        heights = [cover.start[2] + side * cover.radius for cover in self.covers for side in (-1, 1)]
        return Span(min(heights), max(heights))


def disc_capsules(radius: float, bottom: float, top: float, pin: float) -> list[Cover]:
    """A raft of them along y, each of which covers one strip of the disc."""
    count = min(math.ceil(2 * radius / (_CAPSULE_PITCH * pin)), _MOST_CAPSULES)
    half_strip = radius / count
    covers = []
    for x in np.linspace(half_strip - radius, radius - half_strip, count):
        middle = np.array([x, 0, (bottom + top) / 2])
        half_chord = math.sqrt(radius**2 - max(abs(x) - half_strip, 0) ** 2) * Y
        covers.append(Cover(middle - half_chord, middle + half_chord, math.hypot(half_strip, (top - bottom) / 2)))
    return covers


def with_spokes(wheel: Shape, hub_radius: float, radius: float, half_width: float, pin: float) -> Shape:
    """If there is room for them within this radius, for a wheel that is centred on z = 0."""
    half_spoke = max(_HALF_SPOKE * pin, _SPOKE_PER_RADIUS * radius)
    windows = windows_in_wheel(Disc(0j, hub_radius + half_spoke), radius - 2 * half_spoke, half_spoke, [])
    cutters = tuple(Plate(window, (), -2 * half_width, 2 * half_width) for window in windows)
    return Cut(wheel, cutters) if cutters else wheel
