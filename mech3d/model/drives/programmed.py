"""A drive that goes through a programme once: a list of moves, a formula or a path."""

from dataclasses import dataclass

import numpy as np

from mech3d.model.batch import ALL, Designs, Number, per_design, rows_of
from mech3d.model.courses import Course
from mech3d.model.drives.base import Drive, Times, turning_knots
from mech3d.model.drives.pace import Pace


@dataclass(frozen=True, eq=False)
class ProgrammedDrive(Drive):
    """q = course(t − delay). It rests before and after."""

    course: Course
    delay: Number  # seconds

    steady = False

    @property
    def frequency(self) -> Number:
        return 0.0

    @property
    def end(self) -> Number:
        ends = self._knots[:, -1]
        return ends if len(ends) > 1 else float(ends[0])

    def value(self, time: Times, designs: Designs = ALL) -> Times:
        return self.course(time - rows_of(per_design(self.delay), designs), designs)

    def turning_times(self, duration: np.ndarray) -> np.ndarray:
        turns = self._knots[:, turning_knots(self.course.at_knots.displacement)]
        beyond = np.full((len(turns), 1), np.inf)  # clipped, these become the ends of the run
        return np.clip(np.hstack((-beyond, turns, beyond)), 0, duration)

    def paces(self, gain: float, duration: np.ndarray, floor: float) -> list[Pace]:
        """One for each timing that the programme has in the batch."""
        timings, timing_of = np.unique(self._knots / duration, axis=0, return_inverse=True)
        displacement, velocity, _ = self.course.at_knots
        travel = gain * np.abs(np.diff(displacement))
        bending = gain * np.abs(np.diff(velocity)) * np.diff(self.course.knots)
        paces = []
        for index, shares in enumerate(timings):
            designs = np.flatnonzero(timing_of.ravel() == index) if len(timings) > 1 else ALL
            most = (np.fmax.reduce(rows_of(each, designs), axis=0) for each in (travel, bending))
            paces.append(Pace.between(shares, *most).over_the_run())
        return paces

    @property
    def _knots(self) -> np.ndarray:
        """In the run's time."""
        return self.course.knots + per_design(self.delay)
