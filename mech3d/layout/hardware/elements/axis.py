"""Elements on an axis. Each is drawn about the z axis, and an `Axis` then places it in a link's frame."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mech3d.geometry import cross
from mech3d.layout.primitives import circle
from mech3d.solids.shapes import Cylinder, Placed, Plate, Shape


@dataclass(frozen=True, eq=False)
class Axis:
    """A place and two square unit vectors, each (3,), in a link's frame."""

    origin: np.ndarray
    direction: np.ndarray  # an element's z
    across: np.ndarray  # an element's x, which a flat faces

    def at(self, distance: float) -> "Axis":
        return Axis(self.origin + distance * self.direction, self.direction, self.across)

    def beside(self, offset: complex) -> "Axis":
        """A parallel one, through the element's point x + iy."""
        return replace(self, origin=self.origin + offset.real * self.across + offset.imag * self._third)

    def turned(self, angle: float) -> "Axis":
        """About its direction, in radians."""
        return replace(self, across=np.cos(angle) * self.across + np.sin(angle) * self._third)

    @property
    def reversed(self) -> "Axis":
        return replace(self, direction=-self.direction)

    def place(self, shape: Shape) -> Placed:
        matrix = np.zeros((4, 4))
        matrix.T[:, :3] = self.across, self._third, self.direction, self.origin
        matrix[3, 3] = 1
        return Placed(shape, matrix)

    @property
    def _third(self) -> np.ndarray:
        return cross(self.direction, self.across)


class Element(NamedTuple):
    """One part, in the frame that its axis was given in."""

    kind: str
    shape: Shape
    stock: str | None = None  # its standard and size, if it is bought


def ring(radius: float, start: float, end: float, bore: float = 0.0) -> Plate:
    """A cylinder or a tube about z. `bore` is a radius too."""
    return Plate(circle(0j, radius), (circle(0j, bore),) if bore else (), start, end)


def cone(start: float, radius: float, end: float, end_radius: float) -> Cylinder:
    """About z."""
    return Cylinder((0, 0, start), (0, 0, end), radius, end_radius)
