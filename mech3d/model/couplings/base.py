"""What every type of coupling must say about itself."""

from dataclasses import dataclass
from typing import ClassVar

from mech3d.model.batch import Number
from mech3d.model.courses import Course
from mech3d.model.joints import Joint
from mech3d.model.links import Coordinate

JointTypes = type[Joint] | tuple[type[Joint], ...]  # one, or a choice


@dataclass(frozen=True, eq=False)
class Coupling:
    """second = ratio · first + phase + course(first mod 360), in degrees or units. With no phase, the sketch sets it.

    Both coordinates have the carrier as their base: the link that the two coupled links are jointed to.
    """

    name: str
    first: Coordinate
    second: Coordinate
    ratio: Number
    phase: Number | None
    # What repeats in each turn of the first, as a cam's lift does. It ends where it starts.
    course: Course | None = None

    table: ClassVar[str]  # of a scene
    joint_types: ClassVar[tuple[JointTypes, JointTypes]]
    # Only for a type whose ratio is all there is to it, as for gears and racks:
    size_key: ClassVar[str]  # the key that gives the ratio
    ratio_per_size: ClassVar[float]  # the ratio, for a value of 1 of that key

    @property
    def label(self) -> str:
        """Such as "gears.main", since another table may have the same name."""
        return f"{self.table}.{self.name}"

    @property
    def reach(self) -> Number:
        """How far its own parts are from its first pivot, if the points of its links do not show that."""
        return 0.0
