"""The pace at which films, the window and the report play a run."""

import numpy as np

from mech3d.kinematics import Motion

_SECONDS_A_CYCLE = 4.0  # slow enough for the eye to follow one link
_MOST_SECONDS = 12.0  # a run of many cycles plays faster instead
# A free run may have many more. Ten frames a turn still show which way it goes.
_LEAST_SECONDS_A_FREE_CYCLE = 0.4
_MOST_FREE_SECONDS = 30.0


def playing_seconds(motion: Motion) -> float:
    """How long to show a run for. Its own speed may be thousands of turns a minute."""
    cycles = motion.mechanism.cycles
    seconds = float(np.clip(_SECONDS_A_CYCLE * cycles, _SECONDS_A_CYCLE, _MOST_SECONDS))
    if motion.scene.document.runs_freely:
        return max(seconds, min(_LEAST_SECONDS_A_FREE_CYCLE * cycles, _MOST_FREE_SECONDS))
    return seconds
