"""Links, and the coordinate of one against another."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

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

    at_a_joint: ClassVar[bool] = True  # and about or along its axis, so that a shaft or a ram could drive it

    @property
    def to_solver(self) -> float:
        """The factor from a scene's degrees or units to the solver's radians or units."""
        return np.pi / 180 if self.rotary else 1.0

    @property
    def effort_unit(self) -> str:
        return "N·m" if self.rotary else "N"

    def reversed(self) -> "Coordinate":
        """That of `base` against `link`, which has the opposite sign."""
        return Coordinate(self.joint, self.link, self.base, self.rotary)

    def canonical(self) -> tuple["Coordinate", float]:
        """One name for a coordinate and its reverse, and the sign from that to this one."""
        return (self, 1.0) if self.base < self.link else (self.reversed(), -1.0)


@dataclass(frozen=True)
class FreeCoordinate(Coordinate):
    """Of a link that need have no joint with its base. Here `joint` is any point of the link.

    A travel is that point's place along one of the base's axes. Angles turn the link about x, then y, then z.
    """

    axis: int  # 0 for x

    at_a_joint = False


@dataclass(frozen=True)
class SwingCoordinate(Coordinate):
    """The angle of a link that hangs on two balls, about the line through them. That points `forward` on the base."""

    other_ball: str

    at_a_joint = False
