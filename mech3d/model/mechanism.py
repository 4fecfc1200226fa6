"""The Mechanism: all its links, joints, couplings and drives."""

from collections.abc import Container, Mapping
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from mech3d.geometry import dot
from mech3d.model.batch import Number
from mech3d.model.couplings import Coupling
from mech3d.model.drives import Drive
from mech3d.model.joints import Joint
from mech3d.model.links import GROUND, Coordinate, Link

_SAME_PLACE = 1e-11  # of the mechanism's size: well above rounding, and well below the gap at which a joint is open


@dataclass(frozen=True, eq=False)
class Subassembly:
    """An included scene. Its links are among the mechanism's own; this serves only to assemble them as it would.

    A place p in that scene's world is at  p @ axes + origin  in the frame of the link `host`.
    """

    host: str
    axes: np.ndarray  # (3, 3) or (designs, 3, 3); left-handed if it is mirrored
    origin: np.ndarray
    names: Mapping[str, str]  # of its points in the whole mechanism, by their own
    sketch: Mapping[str, np.ndarray]  # its own
    hints: frozenset[str]  # its points, by their own names, whose places choose its assembly
    alone: "Mechanism | None"  # None if it is no mechanism by itself, such as one arm of a robot
    lent: frozenset[tuple[str, str]]  # the (link, point) that it adds to links which were there before it


@dataclass(frozen=True, eq=False)
class Mechanism:
    links: Mapping[str, Link]  # ground among them
    joints: Mapping[str, Joint]
    drives: tuple[Drive, ...]  # the first is the input
    couplings: tuple[Coupling, ...]
    sketch: Mapping[str, np.ndarray]
    duration: Number  # of the run, in seconds
    cycles: float  # turns or law cycles of the fastest drive in the run
    # By name, as many as the drives: their own coordinates, or those of the joints that move a driven point.
    motors: Mapping[str, Coordinate]
    subassemblies: tuple[Subassembly, ...] = ()

    @property
    def driven_joints(self) -> list[Coordinate]:
        """Where a shaft or a ram takes a motor's effort."""
        return [coordinate for coordinate in self.motors.values() if coordinate.at_a_joint]

    @property
    def counts_turns(self) -> bool:
        """Whether a whole turn of some joint leaves another changed."""
        return bool(self.couplings) or any(joint.travel_a_turn is not None for joint in self.joints.values())

    @cached_property
    def owners(self) -> Mapping[str, str]:
        """For every point, the link on which it is reported."""
        owners: dict[str, str] = {}
        for link in self.links.values():
            for point in link.points:
                joint = self.joints.get(point)
                if joint and not joint.centred:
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
        extents = [link.extent for link in self.links.values()]
        size = reduce(np.maximum, (*extents, *(coupling.reach for coupling in self.couplings)))
        return np.where(size > 0, size, 1.0)

    @cached_property
    def planar(self) -> bool:
        """Whether the joints keep every link parallel to the xy plane."""
        return all(joint.planar for joint in self.joints.values())

    @cached_property
    def inner_bodies(self) -> Mapping[str, Joint]:
        """The bodies inside joints, such as a universal joint's cross, by their names."""
        joints = self.joints.values()
        return {joint.inner_body: joint for joint in joints if joint.inner_body and joint.inner_body not in self.links}

    def joints_of(self, link: str) -> list[Joint]:
        return [self.joints[point] for point in self.links[link].points if point in self.joints]

    def same_place(self, first: np.ndarray, second: np.ndarray) -> bool:
        """In every design."""
        return bool((np.linalg.norm(first - second, axis=-1) <= _SAME_PLACE * self.sizes).all())

    def fixed_place(self, link: str, local: np.ndarray, without: Container[str] = ()) -> np.ndarray | None:
        """Where a link's point is in the world, if the joints alone hold it still.

        They do if it lies on the axis of each hinge, and at the centre of each other joint, in a chain to the ground.
        The chain is one that does `without` these joints.
        """
        places = {link: local}  # in the frame of each link that it is fixed in
        frontier = [link]
        while frontier and GROUND not in places:
            link = frontier.pop()
            for joint in (joint for joint in self.joints_of(link) if joint.centred and joint.name not in without):
                centres = {each: self.links[each].points[joint.name] for each in joint.links}
                if joint.is_hinge:
                    along = dot(places[link] - centres[link], joint.axes[link])
                    centres = {each: centre + along * joint.axes[each] for each, centre in centres.items()}
                if self.same_place(places[link], centres[link]):
                    frontier += [each for each in joint.links if each not in places]
                    places = centres | places
        return places.get(GROUND)
