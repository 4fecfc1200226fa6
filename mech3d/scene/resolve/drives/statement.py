"""What the reader of each kind of drive is given, and what it gives back."""

from dataclasses import dataclass
from typing import NamedTuple

from mech3d.model import Coordinate, Drive
from mech3d.model.batch import Number
from mech3d.scene.schema.mechanism import DriveTable
from mech3d.scene.source import Key
from mech3d.scene.values import Condition, Values

NEGLIGIBLE = 1e-9  # a rate, a time or a stroke below this counts as none


class DriveReading(NamedTuple):
    drive: Drive
    duration: Number | None = None  # seconds, if it is the input and ends the run itself


@dataclass(frozen=True, eq=False)
class DriveStatement:
    """What a scene says of one drive. A `name` is that of a key in its table."""

    values: Values
    key: Key
    table: DriveTable
    coordinate: Coordinate
    units: str  # the scene's
    is_input: bool

    def number(self, name: str, default: Number = None) -> Number:
        given = getattr(self.table, name)
        return default if given is None else self.values.number(given, (*self.key, name))

    def require(self, holds: Condition, name: str, cause: str) -> None:
        self.values.require(holds, (*self.key, name), cause)

    def refuse(self, *names: str, cause: str) -> None:
        """These keys have no place in this drive."""
        for name in names:
            self.require(getattr(self.table, name) is None, name, cause)

    def need_movement(self, span: Number) -> None:
        """`span` is stop − start."""
        self.require(abs(span) > NEGLIGIBLE, "stop", "stop equals start, so nothing moves; change one")
