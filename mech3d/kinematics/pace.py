"""How fast the drives move things at each moment of the run. Every sampling of a run starts from this.

Progress is counted in radians. It grows at the greatest of these rates, where q is the angle of any driven link or of
any link geared to it, or a driven travel as a share of half the mechanism's size:

    |dq/dt|,    √|d²q/dt²|,    a whole turn in each cycle of any drive, and in the run.

Samples at equal steps Δ of progress therefore see no q change by more than Δ, and none stray more than Δ²/8 from the
chord between two samples, which is how far a steady crank's pin strays, as a share of its radius.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mech3d.kinematics.gearing import solver_units
from mech3d.scene.mechanism import Mechanism, Stroke

TURN = 2 * np.pi
_STROKE_STEP = np.radians(0.25)  # a law's own pace is kept to this, which is finer than anything samples it


@dataclass(frozen=True, eq=False)
class Pace:
    """Progress against the share of the run, both rising from 0, and linear in between. It serves a whole batch."""

    shares: np.ndarray
    progress: np.ndarray

    @staticmethod
    def steady(total: float) -> "Pace":
        return Pace(np.array([0.0, 1.0]), np.array([0.0, total]))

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


def run_pace(mechanism: Mechanism, radians_a_unit: Sequence[float]) -> Pace:
    """`radians_a_unit` is, for each drive, the progress that one radian or one unit of its travel makes."""
    steady = TURN * max(1.0, mechanism.cycles)
    strokes: list[tuple[Stroke, float]] = []
    for drive, gain in zip(mechanism.drives, radians_a_unit, strict=True):
        gain *= solver_units(drive.coordinate)
        if drive.stroke is None:
            steady = max(steady, gain * float(np.max(np.abs(drive.rate * mechanism.duration))))
        else:
            strokes.append((drive.stroke, gain))
    under_laws = (pace for stroke, gain in strokes for pace in _law_paces(stroke, gain, mechanism.duration, steady))
    return fastest([Pace.steady(steady), *under_laws])


def _law_paces(stroke: Stroke, gain: float, duration: float | np.ndarray, steady: float) -> list[Pace]:
    """A pace for each timing that the stroke has in the batch, if it is ever above `steady` radians a run."""
    own = _stroke_pace(stroke, gain)
    peak = float(np.max(np.diff(own.progress) / np.maximum(np.diff(own.shares), 1e-300)))
    timings = np.column_stack(np.broadcast_arrays(*np.atleast_1d(stroke.time / duration, stroke.dwell / duration)))
    return [
        _repeated(own, moving, resting, stroke.back)
        for moving, resting in np.unique(timings, axis=0)
        if peak > steady * moving * (1 + 1e-6)
    ]


def _stroke_pace(stroke: Stroke, gain: float) -> Pace:
    """Progress against the law's own relative time k."""
    law = stroke.law
    amplitude = gain * float(np.max(np.abs(stroke.rise)))
    travel = amplitude * np.abs(np.diff(law.at_knots.displacement))
    bending = np.sqrt(amplitude * np.abs(np.diff(law.at_knots.velocity)) * np.diff(law.knots))
    # A little for time itself, so that progress rises while the law rests.
    gains = np.nan_to_num(np.fmax(np.fmax(travel, bending), np.diff(law.knots)))
    pace = Pace(law.knots, np.concatenate(([0.0], np.cumsum(gains))))
    if pace.total > _STROKE_STEP * len(pace.shares):
        return pace
    shares = pace.samples(_STROKE_STEP)
    return Pace(shares, pace.progress_at(shares))


def _repeated(own: Pace, moving: float, resting: float, back: bool) -> Pace:
    """A stroke's pace over the whole run. One stroke takes the share `moving` of it, and a rest the share `resting`."""
    returning = Pace(1 - own.shares[::-1], own.total - own.progress[::-1])
    shares, progress = [], []
    for count in range(int(np.ceil(1 / (moving + resting) - 1e-9))):
        leg = returning if back and count % 2 else own
        shares.append(count * (moving + resting) + moving * leg.shares)
        progress.append(count * own.total + leg.progress)
    whole = Pace(np.maximum.accumulate(np.concatenate(shares)), np.concatenate(progress))
    within = np.append(np.unique(whole.shares[whole.shares < 1]), 1.0)
    return Pace(within, whole.progress_at(within))
