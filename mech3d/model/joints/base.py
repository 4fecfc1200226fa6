"""What every type of joint must say about itself. The rest of the code asks these questions, and never for a name."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from mech3d.geometry import Z, cross, rotated, shortest_rotation, square_to
from mech3d.model.batch import Number
from mech3d.model.constraints import Attachment, Constraint, Marker
from mech3d.model.links import GROUND, Coordinate

HIDDEN = "\0"  # in the name of a link or joint that the solver adds; no name in a scene can hold it


def shown(name: str) -> str:
    """The user's name for a link or joint that the solver added."""
    return name.partition(HIDDEN)[0]


@dataclass(frozen=True, eq=False)
class JointStatement:
    """What a scene says of one joint, with its axes made unit vectors."""

    name: str
    links: tuple[str, ...]  # in the file's order
    axis: np.ndarray | Mapping[str, np.ndarray] | None  # one for all the links, or one for each that it names
    # require(holds, key, cause) refuses the scene, or some designs of a batch. `key` is "" for the whole joint.
    require: Callable[[bool | np.ndarray, str, str], None]
    lead: Number | None = None

    def need_axis(self, type_name: str) -> None:
        self.require(self.axis is not None, "", f"a {type_name} joint needs its direction, such as axis = [1, 0]")

    def axis_for_each_link(self) -> Mapping[str, np.ndarray]:
        """z, if none is given."""
        axis = self.axis
        if not isinstance(axis, Mapping):
            return dict.fromkeys(self.links, Z if axis is None else axis)
        missing = ", ".join(link for link in self.links if link not in axis)
        self.require(not missing, "axis", f"there is no axis for {missing}; give one for every link at {self.name}")
        return axis


@dataclass(frozen=True, eq=False)
class Joint(ABC):
    """The joint at the point `name`. `axes` holds a unit vector in each link's frame, if the type has any."""

    name: str
    links: tuple[str, ...]
    axes: Mapping[str, np.ndarray]

    type: ClassVar[str]  # its name in a scene
    freedoms: ClassVar[int]  # of one link against the other, in space
    turns: ClassVar[bool]  # about an axis that the links share, so that it has an angle
    slides: ClassVar[bool]  # along its axis, so that it has a travel
    centred: ClassVar[bool]  # its links' points stay together; if not, the point is reported on the later link
    joins_many: ClassVar[bool]  # more than two links
    needs_z: ClassVar[bool] = False  # it has a pin along z, and `axis` is that of its first link alone

    @classmethod
    @abstractmethod
    def read(cls, statement: JointStatement) -> Self:
        """The joint that a scene states, once its axes are seen to suit the type."""

    @property
    @abstractmethod
    def planar(self) -> bool:
        """Whether it keeps its links' z axes together, at a fixed height from each other."""

    @abstractmethod
    def elementary(self) -> "tuple[ElementaryJoint, ...]":
        """The joints that the solver takes in its place. A link that they add has all its joints at its origin."""

    @classmethod
    def drivable(cls) -> bool:
        return False

    # The lower pairs that closed forms are written for. Any other type goes to the general solver.

    @property
    def is_hinge(self) -> bool:
        return self.freedoms == 1 and self.turns and self.centred

    @property
    def is_slider(self) -> bool:
        return self.freedoms == 1 and self.slides and not self.turns

    @property
    def is_sleeve(self) -> bool:
        """It turns and slides on one axis, each freely."""
        return self.freedoms == 2 and self.turns and self.slides

    @property
    def is_ball(self) -> bool:
        return self.freedoms == 3 and self.centred

    @property
    def is_cross(self) -> bool:
        """It keeps its links' centres together and their axes square, and nothing more."""
        return False

    @property
    def own_base(self) -> str:
        """The link from which its own coordinate is measured: ground, or else the earliest."""
        return GROUND if GROUND in self.links else self.links[0]

    @property
    def own_link(self) -> str:
        """The link that its own coordinate moves: the earliest of the others."""
        return next(link for link in self.links if link != self.own_base)

    @property
    def travel(self) -> Coordinate:
        """Of a sliding joint."""
        return Coordinate(self.name, self.own_base, self.own_link, rotary=False)

    @property
    def travel_a_turn(self) -> Number | None:
        """The lead, if a thread ties its travel to its angle."""
        return None

    def coordinate(self, base: str, link: str, travel: bool) -> Coordinate:
        """That which a drive sets between two of its links. If it has both, the angle unless the `travel` is wanted."""
        return Coordinate(self.name, base, link, rotary=self.turns and not (self.slides and travel))

    def elementary_coordinate(self, coordinate: Coordinate) -> Coordinate:
        """The same one, at one of its `elementary` joints."""
        return coordinate

    @property
    def inner_body(self) -> str | None:
        """The name under which `Motion.pose` gives a body inside the joint that is no link, if there is one."""
        return None

    def inner_rotation(self, axes: tuple[np.ndarray, ...]) -> np.ndarray:
        """(…, 3, 3): the inner body's x, y and z as columns, from the links' axes in the world."""
        raise NotImplementedError(f"a {self.type} joint has no inner body")


class ElementaryJoint(Joint):
    """A joint that the solver takes as it is, by its constraints."""

    @abstractmethod
    def constraints(self, first: Attachment, second: Attachment) -> list[Constraint]:
        """Between two of its links, in the order of `links`. Together they leave the type's `freedoms`."""

    def elementary(self) -> "tuple[ElementaryJoint, ...]":
        return (self,)

    @classmethod
    def drivable(cls) -> bool:
        return cls.turns or cls.slides

    def alignment(self, base: str, link: str) -> np.ndarray:
        """The rotation from `link`'s frame to `base`'s when the joint's angle is 0: the least that aligns the axes."""
        if not self.axes or self.axes[link] is self.axes[base]:
            return np.eye(3)
        return shortest_rotation(self.axes[link], self.axes[base])

    def attachments(self, base: str, link: str, points: Mapping[str, np.ndarray]) -> tuple[Attachment, Attachment]:
        """Those of two of its links. `points` has the joint's place in each one's frame."""
        across = square_to(self.axes.get(base, Z))

        def attachment(name: str, across: np.ndarray) -> Attachment:
            axis = self.axes.get(name, Z)
            directions = (Marker.direction(name, each) for each in (axis, across, cross(axis, across)))
            return Attachment(Marker.point(name, points[name]), *directions)

        back = self.alignment(base, link).swapaxes(-1, -2)
        return attachment(base, across), attachment(link, rotated(across, back))
