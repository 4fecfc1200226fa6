"""How much of a long run must be checked.

With one drive the pose depends on the input alone. So no input needs a second visit, and nor does one that is a whole
period from another.
"""

import numpy as np

from mech3d.kinematics import Motion
from mech3d.kinematics.periods import PERIODS, poses_repeat
from mech3d.model.batch import per_design

_WORTH_CUTTING = 0.4  # of the run
_SAME_INPUT = 1e-9  # of its range


def first_pass_times(motion: Motion) -> np.ndarray:
    """The times of `Motion.sampled`, as far as the one by which the mechanism has been in every pose of its run."""
    times = motion.sampled().time
    if len(motion.mechanism.drives) > 1 or motion.mechanism.cycles <= 1 / _WORTH_CUTTING:
        return times
    end = min(_range_covered(motion), _period_covered(motion))
    return times[: np.searchsorted(times, end) + 1] if end <= _WORTH_CUTTING * motion.duration else times


def _range_covered(motion: Motion) -> float:
    drive = motion.mechanism.drives[0]
    times = drive.turning_times(per_design(motion.duration))
    inputs = drive.value(times)[0]
    spans = np.maximum.accumulate(inputs) - np.minimum.accumulate(inputs)
    return float(times[0, np.argmax(spans >= spans[-1] * (1 - _SAME_INPUT))])


def _period_covered(motion: Motion) -> float:
    if not motion.mechanism.drives[0].coordinate.rotary:
        return float(motion.duration)
    low, high = motion.input_range
    start = float(motion.at(0).input[0])
    room = high - start if high - start > start - low else low - start
    for period in (np.copysign(360 * turns, room) for turns in PERIODS if 2 * 360 * turns <= abs(room)):
        if poses_repeat(motion, start, period):
            return motion.time_of(start + period)
    return float(motion.duration)
