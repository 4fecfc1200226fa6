"""A mechanism as numbers. Lengths are in the scene's units and angles in degrees.

For one design a vector has shape (3,) and a number is a float. In a batch, those that vary gain a first axis.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np

from mech3d.laws import Law
from mech3d.scene.schema.mechanism import JointType

GROUND = "ground"
Number = Any  # a float, or (designs,) in a batch


@dataclass(frozen=True, eq=False)
class Link:
    name: str
    points: Mapping[str, np.ndarray]  # in the link's own frame
    sketched: bool  # list form: its frame is the world's in the sketch

    @cached_property
    def extent(self) -> Number:
        """The diagonal of the box round its points."""
        return np.linalg.norm(np.ptp(np.stack(np.broadcast_arrays(*self.points.values())), axis=0), axis=-1)


@dataclass(frozen=True, eq=False)
class Joint:
    """The joint at the point `name`.

    `links` are in the file's order, but a slot's own link is first. Only revolute and spherical joints have more than
    two. `axes` holds a unit vector in each link's frame: none for a spherical joint, and for a slot its direction and
    the pin's z.
    """

    name: str
    type: JointType
    links: tuple[str, ...]
    axes: Mapping[str, np.ndarray]

    @property
    def slides(self) -> bool:
        return self.type in ("prismatic", "cylindrical", "slot")


@dataclass(frozen=True)
class Coordinate:
    """The angle or travel of `link` against `base` at their `joint`."""

    joint: str
    base: str
    link: str
    rotary: bool


@dataclass(frozen=True, eq=False)
class Stroke:
    """A drive's cycle under a motion law: out, rest, and if `back`, home and rest."""

    law: Law
    rise: Number
    time: Number
    dwell: Number
    back: bool

    @property
    def period(self) -> Number:
        return (self.time + self.dwell) * (2 if self.back else 1)


@dataclass(frozen=True, eq=False)
class Drive:
    coordinate: Coordinate
    start: Number
    rate: Number  # degrees or units a second; 0 under a law
    stroke: Stroke | None = None

    @property
    def link(self) -> str:
        return self.coordinate.link


@dataclass(frozen=True, eq=False)
class Coupling:
    """second = ratio · first + phase, in degrees or units. Both coordinates have the carrier as their base.

    For a rack, `first` is the pinion and the pitch radius is |ratio| · 180 / π. With no phase, the sketch sets it.
    """

    name: str
    first: Coordinate
    second: Coordinate
    ratio: Number
    phase: Number | None


@dataclass(frozen=True, eq=False)
class Mechanism:
    links: Mapping[str, Link]  # ground among them
    joints: Mapping[str, Joint]
    drives: tuple[Drive, ...]  # the first is the input
    couplings: tuple[Coupling, ...]
    sketch: Mapping[str, np.ndarray]
    duration: Number  # of the run, in seconds
    cycles: float  # turns or law cycles of the fastest drive in the run

    @cached_property
    def owners(self) -> Mapping[str, str]:
        """For every point, the link on which it is reported."""
        owners: dict[str, str] = {}
        for link in self.links.values():
            for point in link.points:
                joint = self.joints.get(point)
                if joint and joint.slides:
                    owners[point] = joint.links[-1]
                elif point not in owners or link.name == GROUND:
                    owners[point] = link.name
        return owners

    @cached_property
    def size(self) -> float:
        """The longest extent of any link, which tolerances are relative to."""
        return float(np.max(self.sizes))

    @cached_property
    def sizes(self) -> Number:
        """`size` for each design."""
        size = reduce(np.maximum, (link.extent for link in self.links.values()))
        return np.where(size > 0, size, 1.0)

    @cached_property
    def planar(self) -> bool:
        """Whether the joints keep every link parallel to the xy plane."""
        return all(is_planar(joint) for joint in self.joints.values())

    def joints_of(self, link: str) -> list[Joint]:
        return [self.joints[point] for point in self.links[link].points if point in self.joints]


def is_planar(joint: Joint) -> bool:
    """Whether a joint keeps its links' z axes together, at a fixed height from each other."""
    axes = [joint.axes[link] for link in joint.links if link in joint.axes]
    if joint.type == "revolute":
        return all(not axis[..., :2].any() and np.all(axis[..., 2] == axes[0].flat[2]) for axis in axes)
    if joint.type == "prismatic":
        return not any(axis[..., 2].any() for axis in axes)
    return joint.type == "slot" and not axes[0][..., 2].any()
