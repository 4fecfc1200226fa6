"""Flat plates in space, and the capsules that envelop them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mech3d.geometry import cross, square_to
from mech3d.layout.planar.discs import corners, discs_at, hull
from mech3d.layout.primitives import all_in_plane, on_axes
from mech3d.layout.spatial.bodies import Capsule
from mech3d.solids.shapes import Circle, Plate, Shape

_GRID_PITCH = 3  # half thicknesses: no rod passes between two lines of capsules that are this near
_MOST_LINES = 24
_RIM_SIDES = 12  # of the polygon of capsules round a wide margin


class Slab(NamedTuple):
    """The hull of equal discs about some points, with a thickness. A place in its plane is a complex number."""

    axes: np.ndarray  # (3, 3): as rows, in the link's frame; the last is the normal
    corners: np.ndarray  # complex: the centres of the discs on the hull, counter-clockwise
    margin: float  # the discs' radius
    level: float  # of its middle, along the normal
    half_thickness: float

    @classmethod
    def round_points(
        cls, points: np.ndarray, normal: np.ndarray, margin: float, level: float, half_thickness: float
    ) -> "Slab":
        axes = plane_axes(normal)
        on_hull = corners(discs_at(all_in_plane(points @ axes.T), margin))
        return cls(axes, np.array([disc.centre for disc in on_hull]), margin, level, half_thickness)

    def point(self, place: complex, height: float = 0.0) -> np.ndarray:
        """In the link's frame, `height` above the middle of the slab."""
        return np.asarray(np.array([place.real, place.imag, self.level + height]) @ self.axes)

    def nearest(self, point: np.ndarray) -> np.ndarray:
        """The point of the polygon of its corners that is nearest to another."""
        place = complex(all_in_plane(self.axes @ point))
        if len(self.corners) == 1:
            return self.point(self.corners[0])
        sides = np.roll(self.corners, -1) - self.corners
        along_sides = (place - self.corners) / sides  # the imaginary part is positive to the left of a side
        if (along_sides.imag > 0).all():
            return self.point(place)
        on_sides = self.corners + sides * along_sides.real.clip(0, 1)
        return self.point(on_sides[np.abs(on_sides - place).argmin()])

    def farthest_corners(self, directions: np.ndarray) -> np.ndarray:
        """For each of these complex unit vectors, the index of the corner that lies farthest that way."""
        return np.asarray((self.corners / directions[:, None]).real.argmax(axis=1))

    def shape(self, holes: Sequence[Circle] = ()) -> Shape:
        outline = hull(discs_at(self.corners, self.margin))
        plate = Plate(outline, tuple(holes), self.level - self.half_thickness, self.level + self.half_thickness)
        return on_axes(plate, self.axes)

    def capsules(self, link: str) -> list[Capsule]:
        """Round its rim, and in lines across it."""
        inset = min(self.margin, self.half_thickness)
        rim = self._rim(self.margin - inset)
        rim_radius = float(np.hypot(inset, self.half_thickness))
        ends = np.roll(rim, -1)
        capsules = [Capsule(link, self.point(a), self.point(b), rim_radius) for a, b in zip(rim, ends, strict=True)]

        count = min(int(np.ptp(rim.imag) / (_GRID_PITCH * self.half_thickness)), _MOST_LINES)
        for y in np.linspace(rim.imag.min(), rim.imag.max(), count + 2)[1:-1]:
            crosses = (rim.imag < y) != (ends.imag < y)
            sides = (ends - rim)[crosses]
            first, last = rim[crosses] + sides * (y - rim.imag[crosses]) / sides.imag
            capsules.append(Capsule(link, self.point(first), self.point(last), self.half_thickness))
        return capsules

    def _rim(self, offset: float) -> np.ndarray:
        """A polygon about `offset` outside its corners."""
        if offset < self.half_thickness / 2:
            return self.corners + offset * np.exp(1j * np.angle(self.corners - self.corners.mean()))
        directions = np.exp(2j * np.pi * (np.arange(_RIM_SIDES) + 0.5) / _RIM_SIDES)
        return np.asarray(self.corners[self.farthest_corners(directions)] + offset * directions)


def plane_axes(normal: np.ndarray) -> np.ndarray:
    """(3, 3): a right-handed frame as rows, of which the last is the normal."""
    across = square_to(normal)
    return np.array([across, cross(normal, across), normal])
