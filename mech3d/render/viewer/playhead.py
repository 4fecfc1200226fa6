"""The instant that the window shows. It is kept as a share of the run, so it outlasts a change of the model."""

from dataclasses import dataclass

import numpy as np

from mech3d.kinematics import Motion
from mech3d.render.playback import playing_seconds


@dataclass
class Playhead:
    share: float = 0.0  # from 0 to 1
    playing: bool = True
    direction: int = 1  # −1 on the way back, in a run that does not end where it starts

    def seek(self, share: float) -> None:
        self.share = share
        self.playing = False

    def advance(self, seconds: float, motion: Motion) -> None:
        """Play on for so many seconds of the clock."""
        step = seconds / playing_seconds(motion)
        if motion.plays_one_way:
            self.share = (self.share + step) % 1
            return
        self.share += self.direction * step
        if not 0 <= self.share <= 1:
            self.share = float(np.clip(self.share, 0, 1))
            self.direction = -self.direction

    def step(self, frames: int, motion: Motion) -> None:
        last = len(motion.time) - 1
        frame = self.nearest_frame(motion) + frames
        frame = frame % last if motion.periodic else min(max(frame, 0), last)
        self.seek(motion.time[frame] / motion.duration)

    def nearest_frame(self, motion: Motion) -> int:
        """The frames need not be even: they are closer together where parts move fast."""
        return int(np.abs(motion.time - self.time_in(motion)).argmin())

    def time_in(self, motion: Motion) -> float:
        return min(self.share, 1) * motion.duration
