"""Which instants of the run a film or a still shows. An instant is a *share* of the run, from 0 to 1."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mech3d import limits
from mech3d.errors import InputError
from mech3d.kinematics import Motion
from mech3d.render.film.pose import most_open_time
from mech3d.render.options import Options
from mech3d.render.playback import playing_seconds

_ROUNDING = 1e-9  # of the run: how far past its end a time may be


@dataclass(frozen=True, eq=False)
class Schedule:
    """What each frame of a film shows: (frames,)."""

    shares: np.ndarray
    orbit_angles: np.ndarray  # degrees from the camera's own azimuth

    def __len__(self) -> int:
        return len(self.shares)

    def __getitem__(self, frames: slice) -> "Schedule":
        return Schedule(self.shares[frames], self.orbit_angles[frames])


def loop_schedule(options: Options, motions: Sequence[Motion]) -> Schedule:
    """The frame after the last is the first, so nothing jumps. The first of `motions` sets the pace.

    With φ = frame / frames, the share is φ if every run ends where it starts, or else 1 − |1 − 2φ|: out and back.
    A free run would be false if it were played backward, so it is played once, and the film jumps back to its start.
    The camera goes right round with φ, or swings to and fro as sin 2πφ.
    """
    film = options.table
    goes_round = abs(film.orbit) == 360
    seconds = film.duration or playing_seconds(motions[0]) * (2 if goes_round else 1)
    count = max(2, round(seconds * film.fps))
    if count > limits.FILM_FRAMES:
        cause = f"{count} frames are past the limit of {limits.FILM_FRAMES}; shorten the film, or lower fps"
        raise options.error("duration", cause)

    one_way = all(motion.plays_one_way for motion in motions) or motions[0].scene.document.runs_freely
    if not one_way:
        count += count % 2  # so that the far end is one frame, and not two equal ones
    phase = np.arange(count) / count
    return Schedule(
        shares=phase if one_way else 1 - np.abs(1 - 2 * phase),
        orbit_angles=film.orbit * phase if goes_round else film.orbit / 2 * np.sin(2 * np.pi * phase),
    )


def still_schedule(options: Options, motion: Motion, time: float | None) -> Schedule:
    """One frame: at `time` if given, else at the input `at`, else where the links lie most open."""
    share = _still_time(options, motion, time) / motion.duration
    return Schedule(shares=np.array([share]), orbit_angles=np.zeros(1))


def _still_time(options: Options, motion: Motion, time: float | None) -> float:
    if time is not None:
        if not 0 <= time <= motion.duration * (1 + _ROUNDING):
            raise InputError(f"time: {time} s is outside the run, which lasts {motion.duration:g} s")
        return min(time, motion.duration)
    if options.table.at is None:
        return most_open_time(motion)
    key = ("at",) if "at" in options.from_call else ("film", "at")
    value = options.scene.value(options.table.at, key)
    try:
        return motion.time_of(value)
    except InputError as error:
        raise options.error("at", str(error)) from None
