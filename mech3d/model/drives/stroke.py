"""A drive that makes strokes under a motion law."""

from dataclasses import dataclass

import numpy as np

from mech3d.jet import Jet, plain
from mech3d.laws import Law
from mech3d.model.batch import ALL, Designs, Number, per_design, rows_of
from mech3d.model.drives.base import Drive, Times, turning_knots
from mech3d.model.drives.pace import Pace

_EDGE = 1e-12  # an instant this near the end of a leg, in legs, still belongs to it
_ROUNDING = 1e-9  # of a stroke's time or of a leg's


@dataclass(frozen=True, eq=False)
class StrokeDrive(Drive):
    """q = start + rise · a(k), where a is the law and the relative time k goes from 0 to 1 in `time` seconds.

    A stroke and the rest after it make a leg. If the drive comes `back`, every second leg runs the law in reverse;
    otherwise each goes on from the last. Leg 0 begins at `lag`, and the legs before it are run in the same way.
    """

    start: Number
    law: Law
    rise: Number
    time: Number
    dwell: Number  # seconds of rest
    back: bool
    lag: Number = 0.0  # seconds

    steady = False

    @property
    def frequency(self) -> Number:
        return 1 / ((self.time + self.dwell) * (2 if self.back else 1))

    def value(self, time: Times, designs: Designs = ALL) -> Times:
        numbers = (self.start, self.rise, self.time, self.dwell, self.lag)
        start, rise, stroke_time, dwell, lag = (rows_of(per_design(number), designs) for number in numbers)
        leg_time = stroke_time + dwell
        legs = (plain(time) - lag) / leg_time
        whole_legs = np.where(np.abs(legs) < _EDGE, 0, np.ceil(legs - _EDGE) - 1)
        k = (legs - whole_legs) * leg_time / stroke_time  # past 1 during the rest
        returning = self.back & (whole_legs % 2 == 1)
        within = np.clip(k, 0, 1)
        displacement, velocity, acceleration = self.law(np.where(returning, 1 - within, within))
        if not self.back:
            displacement = displacement + whole_legs * np.diff(self.law([0.0, 1.0]).displacement)
        value = start + rise * displacement
        if not isinstance(time, Jet):
            return value
        moving_rise = rise * (k <= 1 + _ROUNDING)
        speed = moving_rise * np.where(returning, -velocity, velocity) / stroke_time
        return time.chain(value, speed, moving_rise * acceleration / stroke_time**2)

    def turning_times(self, duration: np.ndarray) -> np.ndarray:
        turns = self.law.knots[turning_knots(self.law.at_knots.displacement)]
        leg_time = per_design(self.time + self.dwell)
        lag = per_design(self.lag)
        times = []
        for leg in _legs(float((-lag / leg_time).min()), float(((duration - lag) / leg_time).max())):
            in_stroke = 1 - turns[::-1] if self._returns_in(leg) else turns
            times.append(leg * leg_time + in_stroke * per_design(self.time))
        times.append(times[-1][:, -1:] + np.inf)  # clipped, this becomes the end of the run
        return np.clip(np.concatenate(times, axis=1) + lag, 0, duration)

    def paces(self, gain: float, duration: np.ndarray, floor: float) -> list[Pace]:
        """One for each timing that the stroke has in the batch."""
        own = self._pace_of_one_stroke(gain)
        peak = float(np.max(np.diff(own.progress) / np.maximum(np.diff(own.shares), 1e-300)))  # progress for 1 of k
        shares = np.broadcast_arrays(*(per_design(each) / duration for each in (self.time, self.dwell, self.lag)))
        return [
            self._pace_of_the_run(own, moving, resting, lag)
            for moving, resting, lag in np.unique(np.hstack(shares), axis=0)
            if peak > floor * moving * (1 + 1e-6)
        ]

    def _returns_in(self, leg: int) -> bool:
        return self.back and leg % 2 == 1

    def _pace_of_one_stroke(self, gain: float) -> Pace:
        """Progress against the law's own relative time k."""
        law = self.law
        amplitude = gain * float(np.max(np.abs(self.rise)))
        travel = amplitude * np.abs(np.diff(law.at_knots.displacement))
        bending = amplitude * np.abs(np.diff(law.at_knots.velocity)) * np.diff(law.knots)
        return Pace.between(law.knots, travel, bending)

    def _pace_of_the_run(self, own: Pace, moving: float, resting: float, lag: float) -> Pace:
        """The times of one stroke, of a rest and of the lag are given as shares of the run."""
        in_reverse = Pace(1 - own.shares[::-1], own.total - own.progress[::-1])
        shares = []
        progress = []
        for leg in _legs(-lag / (moving + resting), (1 - lag) / (moving + resting)):
            stroke = in_reverse if self._returns_in(leg) else own
            shares.append(lag + leg * (moving + resting) + moving * stroke.shares)
            progress.append(leg * own.total + stroke.progress)
        return Pace(np.maximum.accumulate(np.concatenate(shares)), np.concatenate(progress)).over_the_run()


def _legs(start: float, end: float) -> range:
    """The numbers of those in a run from `start` to `end`, both counted in legs, but for rounding."""
    first = int(np.floor(start + _ROUNDING))
    return range(first, max(first + 1, int(np.ceil(end - _ROUNDING))))
