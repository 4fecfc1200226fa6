"""How fast the drives move things at each moment of the run. Every sampling of a run starts from this.

Progress is counted in radians. It grows at the greatest of these rates, where q is the angle of any driven link or of
any link geared to it, or a driven travel as a share of half the mechanism's size:

    |dq/dt|,    √|d²q/dt²|,    a whole turn in each cycle of any drive, and in the run.

Samples at equal steps Δ of progress therefore see no q change by more than Δ, and none is further than Δ²/8 from
the chord between two samples. A steady crank's pin is that far from its chord, as a share of its radius.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

TURN = 2 * np.pi
_FINEST_STEP = np.radians(0.25)  # a law's own pace is kept to this, which is as fine as anything samples it


@dataclass(frozen=True, eq=False)
class Pace:
    """Progress against the share of the run, both rising from 0, and linear in between. It serves a whole batch."""

    shares: np.ndarray
    progress: np.ndarray

    @staticmethod
    def steady(total: float) -> "Pace":
        return Pace(np.array([0.0, 1.0]), np.array([0.0, total]))

    @staticmethod
    def between(knots: np.ndarray, travel: np.ndarray, bending: np.ndarray) -> "Pace":
        """Of a q that changes by `travel` from each knot to the next. `bending` is |Δ(dq/dt)| · Δt there."""
        # Time itself counts a little, so that progress rises during a rest.
        gains = np.nan_to_num(np.fmax(np.fmax(travel, np.sqrt(bending)), np.diff(knots)))
        pace = Pace(knots, np.concatenate(([0.0], np.cumsum(gains))))
        if pace.steps(_FINEST_STEP) >= len(knots):
            return pace
        shares = pace.shares_at(np.linspace(0, pace.total, pace.steps(_FINEST_STEP) + 1))
        return Pace(shares, pace.progress_at(shares))

    def over_the_run(self) -> "Pace":
        """Cut or extended to the shares from 0 to 1."""
        shares = np.union1d(self.shares[(self.shares > 0) & (self.shares < 1)], [0.0, 1.0])
        progress = self.progress_at(shares)
        return Pace(shares, progress - progress[0])

    @property
    def total(self) -> float:
        return float(self.progress[-1])

    def progress_at(self, shares: np.ndarray) -> np.ndarray:
        return np.interp(shares, self.shares, self.progress)

    def shares_at(self, progress: np.ndarray) -> np.ndarray:
        return np.interp(progress, self.progress, self.shares)

    def steps(self, step: float) -> int:
        """How many steps of at most `step` radians the run takes."""
        return max(1, int(np.ceil(self.total / step - 1e-6)))

    def samples(self, step: float) -> np.ndarray:
        """Shares of the run from 0 to 1, at most `step` radians of progress apart."""
        evenly = np.linspace(0, 1, self.steps(step) + 1)
        return evenly if len(self.shares) == 2 else self.shares_at(evenly * self.total)


def fastest(paces: Sequence[Pace]) -> Pace:
    """The pace that is at every moment the greatest of `paces`."""
    if len(paces) == 1:
        return paces[0]
    halves = fastest(paces[::2]), fastest(paces[1::2])
    shares = np.union1d(halves[0].shares, halves[1].shares)
    gains = np.maximum(*(np.diff(half.progress_at(shares)) for half in halves))
    return Pace(shares, np.concatenate(([0.0], np.cumsum(gains))))
