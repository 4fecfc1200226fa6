"""How finely goals and limits are measured: coarsely in the search, and finely for the report."""

from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mech3d.dynamics import simulate
from mech3d.errors import MechanismError
from mech3d.kinematics import Motion
from mech3d.scene import Scene

_PLAIN_SAMPLES = 360  # that `Motion.sampled` takes for one turn of a plain crank
_MOST_REFINEMENT = 50  # a scene with fast parts is measured at most this many times as finely as that crank


class Shares(NamedTuple):
    """Where goals are measured, each rising from 0 to 1."""

    of_run: np.ndarray  # for a goal on the whole run; closer together where parts move fast
    of_range: np.ndarray  # for a goal with `over`; even


@dataclass(frozen=True)
class Resolution:
    """For one turn of a plain crank. A scene whose parts are faster gets as many more steps."""

    goal_steps: int
    degrees_a_frame: float  # for what needs the whole run: a stroke, or the nearest place on a path

    def frames(self, motion: Motion) -> Motion:
        plain_frames = round(360 / self.degrees_a_frame)
        return motion.sampled(self.degrees_a_frame, _MOST_REFINEMENT * plain_frames)

    def shares(self, design: Scene) -> Shares:
        of_run = np.linspace(0, 1, self.goal_steps + 1)
        with suppress(MechanismError):  # the search may start from a design that does not run
            motion = simulate(design)
            if motion.expected_samples > _PLAIN_SAMPLES:
                needed = self.goal_steps * motion.expected_samples // _PLAIN_SAMPLES
                steps = min(needed, _MOST_REFINEMENT * self.goal_steps)
                of_run = motion.sampled(most=steps).time / motion.duration
        return Shares(of_run, of_range=np.linspace(0, 1, len(of_run)))


SEARCH = Resolution(goal_steps=40, degrees_a_frame=3)
REPORT = Resolution(goal_steps=360, degrees_a_frame=0.25)
