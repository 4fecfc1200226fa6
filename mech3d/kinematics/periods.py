"""After how many whole turns of its input a mechanism repeats.

Two branches meet in a change point, so one pose that comes again does not show a period. There are two tests that do:
`poses_repeat` is for what depends on the parts, and `closes_a_cycle` for what an idle spin does not change.
"""

import numpy as np

from mech3d.kinematics.motion import Motion

# In turns. Longer periods are not looked for, and such a run is taken not to repeat.
PERIODS = (1, 2, 3, 4, 5, 6, 8, 10, 12)
PERIODS_OF_A_LINKAGE = (1, 2)  # with no coupling or screw; one with a change point may need two

_COMPARED_AT = np.array([0.0, 0.31, 0.67])  # shares of a period
_SAME_POSE = 1e-9  # in radians, or as a share of the mechanism's size
_SAME_POINT = 1e-6  # of the mechanism's size; and of that each second, for a velocity


def poses_repeat(motion: Motion, start: float, period: float) -> bool:
    """Whether every link has the same poses in the period from this input as in the next. Both must be in the run."""
    first, second = (motion.at([motion.time_of(start + period * each) for each in _COMPARED_AT + n]) for n in (0, 1))
    changes = ((first.pose(link) - second.pose(link)) / [1, 1, 1, motion.mechanism.size] for link in motion.links)
    return all(np.abs(change).max() < _SAME_POSE for change in changes)


def closes_a_cycle(run: Motion) -> bool:
    """Whether every point ends the run with the place and the velocity that it starts with.

    A gear may have no point off its axis, so with couplings or screws the links' poses must be the same too.
    """
    ends = run.resampled(1)
    changes = (np.diff(read(point), axis=0) for point in run.points for read in (ends.position, ends.velocity))
    points_return = all(np.abs(change).max() < _SAME_POINT * run.mechanism.size for change in changes)
    return points_return and (run.periodic or not run.mechanism.counts_turns)
