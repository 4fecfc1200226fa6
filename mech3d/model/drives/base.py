"""What every kind of drive must say about itself."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, TypeVar

import numpy as np

from mech3d.jet import Jet
from mech3d.model.batch import ALL, Designs, Number, per_design
from mech3d.model.drives.pace import Pace
from mech3d.model.links import Coordinate

Times = TypeVar("Times", np.ndarray, Jet)


@dataclass(frozen=True, eq=False)
class Drive(ABC):
    """Sets one coordinate at every moment of the run, in degrees or units.

    Arrays of times are (designs or 1, frames), in seconds, and a run's `duration` is (designs or 1, 1).
    """

    name: str  # of its table; or of the key in it, such as "pen.x", if the table sets several coordinates
    coordinate: Coordinate

    steady: ClassVar[bool]  # it moves in proportion to time, so that its value can stand for time in a plot

    @property
    def link(self) -> str:
        return self.coordinate.link

    @property
    def at_start(self) -> np.ndarray:
        """(designs or 1, 1): its value when the run starts."""
        return self.value(per_design(0))

    @property
    def end(self) -> Number:
        """The time at which it has done all that it does once; 0 if it repeats or goes on."""
        return 0.0

    @property
    @abstractmethod
    def frequency(self) -> Number:
        """Turns or cycles a second; 0 if it never repeats."""

    @abstractmethod
    def value(self, time: Times, designs: Designs = ALL) -> Times:
        """The coordinate at these times. A Jet of times gives its derivatives too."""

    @abstractmethod
    def turning_times(self, duration: np.ndarray) -> np.ndarray:
        """Rising times from 0 to `duration`, between which the drive never turns back."""

    @abstractmethod
    def paces(self, gain: float, duration: np.ndarray, floor: float) -> list[Pace]:
        """Paces whose greatest is the drive's own in every design, if a degree or unit of it is `gain` radians.

        One that is never above the steady pace of `floor` radians a run may be left out.
        """

    def limits(self, duration: np.ndarray) -> np.ndarray:
        """(designs or 1, 2): its least and greatest value in the run."""
        values = self.value(self.turning_times(duration))
        return np.column_stack((values.min(axis=1), values.max(axis=1)))


def turning_knots(displacement: np.ndarray) -> np.ndarray:
    """(knots,): both ends, and each knot at which a displacement (…, knots) turns back, stops or starts in any row."""
    ways = np.sign(np.diff(np.atleast_2d(displacement)))
    changes = (ways[:, :-1] != ways[:, 1:]).any(axis=0)
    return np.concatenate(([True], changes, [True]))
