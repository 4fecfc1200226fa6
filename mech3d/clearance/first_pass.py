"""How much of a long run must be checked.

With one drive the pose depends on the input alone. So no input needs a second visit, and nor does one that is a whole
period from another.
"""

import numpy as np

from mech3d.kinematics import Motion
from mech3d.model.batch import per_design

_WORTH_CUTTING = 0.4  # of the run
_SAME_INPUT = 1e-9  # of its range
_SAME_POSE = 1e-9  # in radians or sizes
_PERIODS = (1, 2, 3, 4, 5, 6, 8, 10, 12)  # in turns
_TRIALS = np.array([0.0, 0.31, 0.67])  # of a period. One would not do, since two branches meet in a change point.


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
    for period in (np.copysign(360 * turns, room) for turns in _PERIODS if 2 * 360 * turns <= abs(room)):
        first, second = (motion.at([motion.time_of(start + period * each) for each in _TRIALS + n]) for n in (0, 1))
        changes = ((first.pose(link) - second.pose(link)) / [1, 1, 1, motion.mechanism.size] for link in motion.links)
        if all(np.abs(change).max() < _SAME_POSE for change in changes):
            return motion.time_of(start + period)
    return float(motion.duration)
