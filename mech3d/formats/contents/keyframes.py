"""The keyframes of an animation: which instants of the run they hold, and when a player shows each.

A player goes straight from one key to the next, which cuts the corner of an arc of radius r and angle θ by r θ² / 8:
by 0.004 mm for 100 mm and 1°. So each frame that a player shows gets a key too, which is solved exactly.

Two clocks are in use, both in seconds. *Run time* is the simulation's. *Play time* is the player's, through one loop.
"""

import math
from dataclasses import dataclass

import numpy as np

from mech3d.formats.request import ExportRequest
from mech3d.kinematics import Motion

_KEYS_A_TURN = 360  # at the least
_MOST_KEYS = 100_000  # for the motion, and as many again for a player's frames; about 3 MB for each moving link
_COARSEST = 4.0  # degrees between keyframes; a player's straight line then opens a joint by 0.06 % of its arm
_ROUNDING = 1e-6  # so that just enough frames are not doubled
_BLENDER_RATE = 24  # frames a second, unless its user chooses another
_FRAME_RATES = (_BLENDER_RATE, 30, 60)
_SAME_INSTANT = 2e-4 / _BLENDER_RATE  # seconds. Blender shows any key within 1e-4 frames of its own frame in its place
_FEWEST_FRAMES = 12  # of a player in a loop, for the eye to follow it


@dataclass(frozen=True, eq=False)
class Keyframes:
    run: Motion  # once through, in short steps, whatever the player and the duration
    motion: Motion  # at each run time that a key holds, in order
    frames: np.ndarray  # (keys,): the frame of `motion` that each key holds
    times: np.ndarray  # (keys,): play times, rising, in single precision


def keyframes(request: ExportRequest) -> Keyframes:
    """A driven run that ends elsewhere than it starts is played there and back, so that it loops without a jump."""
    run = _finely_stepped(request.motion)
    if run.coarseness > _COARSEST:
        request.note(
            f"The run is too long for {_MOST_KEYS:,} keyframes to follow its fastest link, so joints part between them."
        )
    end = run.time[-1]
    loop = run.time if run.plays_one_way else np.append(run.time, 2 * end - run.time[-2::-1])
    slowing = 1.0 if request.duration is None else request.duration / loop[-1]
    play_times = _with_frames(slowing * loop, _player_frames(request, slowing * loop[-1]))
    # Players keep times in single precision, and refuse two that are the same.
    times, distinct = np.unique(play_times.astype(np.float32), return_index=True)
    elapsed = play_times[distinct] / slowing
    run_times, frames = np.unique(np.minimum(elapsed, 2 * end - elapsed), return_inverse=True)
    return Keyframes(run, run.at(run_times), frames, times)


def _finely_stepped(motion: Motion) -> Motion:
    """The motion's own frames and, if they are few, more between them: joints part where a player has to guess."""
    steps = max(len(motion.time) - 1, 1)
    keys_a_step = max(math.ceil(_KEYS_A_TURN * motion.mechanism.cycles / steps - _ROUNDING), 1)
    even = motion.resampled(min(steps * keys_a_step, _MOST_KEYS))
    return even if even.coarseness < _COARSEST else motion.sampled(_COARSEST / 2, _MOST_KEYS)


def _player_frames(request: ExportRequest, duration: float) -> np.ndarray:
    """The play times, in order, at which players show a frame between the loop's two ends."""
    if duration * _BLENDER_RATE < _FEWEST_FRAMES:
        request.note(
            f"A loop takes {duration:.3g} s, which is too fast to follow at {_BLENDER_RATE} frames a second. "
            "Export it with a longer duration to slow it down.",
            routine=True,
        )
    if duration * sum(_FRAME_RATES) > _MOST_KEYS:
        request.note(
            f"A loop of {duration:,.0f} s has too many of a player's frames for a keyframe at each, "
            "so the player interpolates them.",
            routine=True,
        )
        return np.empty(0)
    frames = np.unique(np.concatenate([np.arange(1, duration * rate) / rate for rate in _FRAME_RATES]))
    return frames[frames < duration - _SAME_INSTANT]


def _with_frames(keys: np.ndarray, frames: np.ndarray) -> np.ndarray:
    """Both sets of play times, in order. A key that a player would take for a frame gives way to it."""
    inner = keys[1:-1]
    is_apart = np.searchsorted(frames, inner - _SAME_INSTANT) == np.searchsorted(frames, inner + _SAME_INSTANT)
    return np.sort(np.concatenate([keys[[0, -1]], inner[is_apart], frames]))
