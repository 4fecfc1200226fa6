"""Links, and the coordinate of one against another."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mech3d.model.batch import Number

GROUND = "ground"


@dataclass(frozen=True, eq=False)
class Link:
    name: str
    points: Mapping[str, np.ndarray]  # in the link's own frame
    sketched: bool  # list form: its frame is the world's in the sketch

    @cached_property
    def extent(self) -> Number:
        """The diagonal of the box round its points."""
        return np.linalg.norm(np.ptp(np.stack(np.broadcast_arrays(*self.points.values())), axis=0), axis=-1)


@dataclass(frozen=True)
class Coordinate:
    """The angle or travel of `link` against `base` at their `joint`."""

    joint: str
    base: str
    link: str
    rotary: bool

    @property
    def to_solver(self) -> float:
        """The factor from a scene's degrees or units to the solver's radians or units."""
        return np.pi / 180 if self.rotary else 1.0

    def reversed(self) -> "Coordinate":
        """That of `base` against `link`, which has the opposite sign."""
        return Coordinate(self.joint, self.link, self.base, self.rotary)

    def canonical(self) -> tuple["Coordinate", float]:
        """One name for a coordinate and its reverse, and the sign from that to this one."""
        return (self, 1.0) if self.base < self.link else (self.reversed(), -1.0)
