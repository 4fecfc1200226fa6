"""Dead centres: those ends of an output's stroke that the linkage itself sets.

An output q moves at  dq/dt = Σ gᵢ · dφᵢ/dt,  where φᵢ is a drive and gᵢ = ∂q/∂φᵢ its gain. So q may turn back merely
because the drives stop or turn back, and that is no dead centre. An end of the stroke is one if

- a drive that moves q goes on through it in one direction, or
- every gain is 0 there, so that no drive could move q on.
"""

import numpy as np

from mech3d.analysis.extremes import Extremes
from mech3d.analysis.noise import NOISE
from mech3d.analysis.quantities import Reading
from mech3d.analysis.summary.facts import Moment, located
from mech3d.kinematics import Motion

_INSTANT = 1e-9  # of the run: a drive is looked at this long before and after an end
_AT_REST = 1e-4  # of a usual speed or gain; the time of an extreme is found to well within this


def dead_centres(motion: Motion, rate: Reading, ends: Extremes, cyclic: bool) -> list[Moment]:
    """`rate` reads dq/dt. In a `cyclic` run, the end leads into the start."""
    usual_gains = _usual_gains(motion, rate)

    def is_dead_centre(time: float) -> bool:
        if any(_goes_on(motion, drive, time, cyclic) for drive in usual_gains):
            return True
        there = motion.at(time)
        return all(_gain(there, rate, drive)[0] < _AT_REST * usual for drive, usual in usual_gains.items())

    candidates = ((ends.low_input, ends.low_time), (ends.high_input, ends.high_time))
    return [located(motion, value, time) for value, time in candidates if is_dead_centre(time)]


def _gain(frames: Motion, rate: Reading, drive: int) -> np.ndarray:
    """|gᵢ| in each frame."""
    return np.abs(rate(frames.per_drive(drive)))


def _usual_gains(motion: Motion, rate: Reading) -> dict[int, float]:
    """For each drive that moves the output: the median, since a gain has no bound where the drive would lock."""
    usual = {}
    for drive in range(len(motion.mechanism.drives)):
        gains = _gain(motion, rate, drive)
        if gains.max() > NOISE:
            usual[drive] = float(np.median(gains[gains > NOISE]))
    return usual


def _goes_on(motion: Motion, drive: int, time: float, cyclic: bool) -> bool:
    """Whether the drive moves the same way just before this time and just after."""
    instant = _INSTANT * motion.duration
    if not cyclic and (time - instant < 0 or time + instant > motion.duration):
        return False
    either_side = np.array([time - instant, time + instant]) % motion.duration
    before, after = motion.at(either_side).drive_speed(drive)
    at_rest = _AT_REST * np.abs(motion.drive_speed(drive)).max()
    return bool(before * after > at_rest**2)
