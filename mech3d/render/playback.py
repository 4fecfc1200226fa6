"""The pace at which films, the window and the report play a run."""

import numpy as np

from mech3d.kinematics import Motion

_SECONDS_A_CYCLE = 4.0  # slow enough for the eye to follow one link
_MOST_SECONDS = 12.0  # a run of many cycles plays faster instead


def playing_seconds(motion: Motion) -> float:
    """How long to show a run for. Its own speed may be thousands of turns a minute."""
    return float(np.clip(_SECONDS_A_CYCLE * motion.mechanism.cycles, _SECONDS_A_CYCLE, _MOST_SECONDS))
