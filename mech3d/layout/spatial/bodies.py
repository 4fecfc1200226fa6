"""A link's body as it grows in a trial, and the capsules that envelop it. All are in the link's own frame."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mech3d.solids.shapes import Cut, Shape, Union

RODS = ""  # the label of the piece of a body that belongs to no joint


class Contact(NamedTuple):
    """A place in a joint where solids are designed to be close."""

    joint: str
    place: str


class Capsule(NamedTuple):
    """All that is within `radius` of a segment. Two with a contact in common are not held apart."""

    link: str
    start: np.ndarray
    end: np.ndarray
    radius: float
    contacts: frozenset[Contact] = frozenset()


class BackStub(NamedTuple):
    """A second way out of a joint's boss, opposite its port. It is built only if a rod uses it."""

    joint: str
    capsule: Capsule


class Port(NamedTuple):
    """A point that the link's rods must reach."""

    point: np.ndarray
    back_stub: BackStub | None = None
    bearing_axis: np.ndarray | None = None  # on the frame: away from the link in the bearing


class Stud(NamedTuple):
    """Something that stands off a link, such as a ball's stud. Other joints are best set level with its foot."""

    foot: np.ndarray
    direction: np.ndarray  # from its joint to the foot


class Solid(NamedTuple):
    shape: Shape
    label: str  # of its piece; a joint's name, if it is a surface of that joint


@dataclass
class Body:
    """The union of the solids, less the bores."""

    solids: list[Solid] = field(default_factory=list)
    bores: list[Shape] = field(default_factory=list)
    ports: list[Port] = field(default_factory=list)
    studs: list[Stud] = field(default_factory=list)
    bars: list[Capsule] = field(default_factory=list)  # its round rods and barrels, which may be given a flat side
    stubs: list[BackStub] = field(default_factory=list)  # those that are built, out of its bosses on either side
    kind: str = "link"  # what a parts list calls it
    whole: bool = False  # a joint's hardware has made it one piece, so only the mounts of the user's parts need rods

    def add(self, shape: Shape, label: str = RODS) -> None:
        self.solids.append(Solid(shape, label))

    def shape(self) -> Shape:
        return self._bored([solid.shape for solid in self.solids])

    def pieces(self) -> dict[str, Shape]:
        by_label: dict[str, list[Shape]] = {}
        for solid in self.solids:
            by_label.setdefault(solid.label, []).append(solid.shape)
        return {label: self._bored(shapes) for label, shapes in by_label.items()}

    def _bored(self, shapes: Sequence[Shape]) -> Shape:
        union = Union(tuple(shapes))
        return Cut(union, tuple(self.bores)) if self.bores else union
