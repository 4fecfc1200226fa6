"""A drive at a constant speed."""

from dataclasses import dataclass

import numpy as np

from mech3d.model.batch import ALL, Designs, Number, per_design, rows_of
from mech3d.model.drives.base import Drive, Times
from mech3d.model.drives.pace import Pace

USUAL_RPM = 60.0  # of a drive that states no speed


@dataclass(frozen=True, eq=False)
class SteadyDrive(Drive):
    """q = start + rate · t."""

    start: Number
    rate: Number  # degrees or units a second

    steady = True

    @property
    def frequency(self) -> Number:
        return abs(self.rate) / 360 * self.coordinate.rotary

    def value(self, time: Times, designs: Designs = ALL) -> Times:
        return time * rows_of(per_design(self.rate), designs) + rows_of(per_design(self.start), designs)

    def turning_times(self, duration: np.ndarray) -> np.ndarray:
        return duration * [0, 1]

    def paces(self, gain: float, duration: np.ndarray, floor: float) -> list[Pace]:
        return [Pace.steady(gain * float(np.max(np.abs(per_design(self.rate) * duration))))]
