"""The drives' coordinates as functions of one variable s, along which the solver follows the mechanism.

s is scaled so that 1 is about a radian of the fastest joint. With one drive it is that drive's coordinate, so a rocking
run is solved once for both strokes, and a law plays no part in finding locks. With several it goes with time.
Arrays of s are (designs or 1, frames), and may be Jets. Coordinates are in radians or the scene's units.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from mech3d import limits
from mech3d.errors import InputError
from mech3d.jet import Real
from mech3d.kinematics.gearing import Imposed
from mech3d.model import Drive, Mechanism
from mech3d.model.batch import Designs, per_design, rows_of
from mech3d.model.drives.pace import TURN, Pace, fastest

_LONGEST_STRIDE = 0.3  # radians that continuation may go in one step
_ORDINARY_PEAK = 4  # ordinary laws peak below this many times their mean speed
_MOST_RADIANS_OF_TRAVEL = 50  # a long travel is counted as no more than this, so that it costs no more than eight turns
_SHORTEST_APPROACH = 1e-3  # in s, which is divided by an approach's length


@dataclass(frozen=True, eq=False)
class Schedule(ABC):
    run: np.ndarray  # (designs or 1, 2): the least and greatest s that are wanted
    start: np.ndarray  # (designs or 1, 1)

    @abstractmethod
    def drives(self, designs: Designs, s: Real) -> list[Real]:
        """Each drive's coordinate at s."""

    def resolved(self, grid: np.ndarray, step: float) -> np.ndarray:
        """Rising values of s in place of `grid`, no coarser than it, and at most `step` radians of progress apart."""
        return grid

    def stride(self, s: np.ndarray, direction: np.ndarray) -> np.ndarray:
        """How far from s continuation may step without passing over anything that a drive does."""
        return np.full(s.shape, _LONGEST_STRIDE)

    def step_scale(self, s: np.ndarray) -> np.ndarray:
        """At most 1: by how much the solver's small distances must shrink at s, where a law is unusually quick."""
        return np.ones(s.shape)


@dataclass(frozen=True, eq=False)
class RunSchedule(Schedule):
    """That of the run itself."""

    pace: Pace  # of the drives, through the run

    @abstractmethod
    def s_at(self, designs: Designs, time: Real) -> Real: ...


@dataclass(frozen=True, eq=False)
class ByInput(RunSchedule):
    """With one drive."""

    drive: Drive
    unit: float  # the drive's coordinate for an s of 1

    def drives(self, designs: Designs, s: Real) -> list[Real]:
        return [s if self.unit == 1 else s * self.unit]

    def s_at(self, designs: Designs, time: Real) -> Real:
        return self.drive.value(time, designs) * (self.drive.coordinate.to_solver / self.unit)


@dataclass(frozen=True, eq=False)
class ByTime(RunSchedule):
    """With several drives, s goes from 0 to `length` in the run."""

    all_drives: tuple[Drive, ...]
    duration: np.ndarray  # (designs or 1, 1)
    length: float

    def drives(self, designs: Designs, s: Real) -> list[Real]:
        time = s * (rows_of(self.duration, designs) / self.length)
        return [drive.value(time, designs) * drive.coordinate.to_solver for drive in self.all_drives]

    def s_at(self, designs: Designs, time: Real) -> Real:
        return time * (self.length / rows_of(self.duration, designs))

    def resolved(self, grid: np.ndarray, step: float) -> np.ndarray:
        # Both count steps against s; a Pace takes any rising variable.
        of_the_grid = Pace(grid, np.arange(len(grid), dtype=float))
        of_the_drives = Pace(self.pace.shares * self.length, self.pace.progress / step)
        both = fastest([of_the_grid, of_the_drives])
        return both.shares_at(np.arange(both.steps(1) + 1))

    def stride(self, s: np.ndarray, direction: np.ndarray) -> np.ndarray:
        goal = self.pace.progress_at(s / self.length) + direction * _LONGEST_STRIDE
        within = np.clip(goal, 0, self.pace.total)
        end = self.pace.shares_at(within) * self.length
        beyond = np.abs(goal - within) * self._s_a_radian(end)  # continuation goes a little past the ends of the run
        return np.minimum(np.maximum(direction * (end - s), 0) + beyond, _LONGEST_STRIDE)

    def step_scale(self, s: np.ndarray) -> np.ndarray:
        return np.minimum(1.0, _ORDINARY_PEAK * self._s_a_radian(s) * self.pace.total / self.length)

    def _s_a_radian(self, s: np.ndarray) -> np.ndarray:
        """Over the two degrees of progress around s."""
        reach = np.radians(1)
        progress = np.clip(self.pace.progress_at(s / self.length), reach, self.pace.total - reach)
        shares = self.pace.shares_at(progress + reach) - self.pace.shares_at(progress - reach)
        return shares * self.length / (2 * reach)


@dataclass(frozen=True, eq=False)
class Approach(Schedule):
    """Straight from the drives' coordinates in the sketch, at s = 0, to those at the run's start, at s = `length`."""

    origins: list[np.ndarray]
    moves: list[np.ndarray]
    length: float

    def drives(self, designs: Designs, s: Real) -> list[Real]:
        pairs = zip(self.origins, self.moves, strict=True)
        return [rows_of(move, designs) * (s / self.length) + rows_of(origin, designs) for origin, move in pairs]


def run_schedule(mechanism: Mechanism, imposed: list[Imposed]) -> RunSchedule:
    drives = mechanism.drives
    duration = per_design(mechanism.duration)
    ranges = [drive.limits(duration) * drive.coordinate.to_solver for drive in drives]
    spans = [float(np.ptp(each, axis=1).max()) for each in ranges]
    units = _units(mechanism, imposed, spans)
    need_few_turns(max(span / unit for span, unit in zip(spans, units, strict=True)))
    gains = [drive.coordinate.to_solver / unit for drive, unit in zip(drives, units, strict=True)]

    floor = TURN * max(1.0, mechanism.cycles)
    paces = [pace for drive, gain in zip(drives, gains, strict=True) for pace in drive.paces(gain, duration, floor)]
    pace = fastest([Pace.steady(floor), *paces])
    if len(drives) == 1:
        start = drives[0].at_start * gains[0]
        return ByInput(ranges[0] / units[0], start, pace, drives[0], units[0])

    length = 1.0  # or as far as the busiest drive goes, there and back
    for drive, gain in zip(drives, gains, strict=True):
        travel = np.abs(np.diff(drive.value(drive.turning_times(duration)))).sum(axis=1).max()
        length = max(length, float(travel) * gain)
    need_few_turns(length)
    return ByTime(np.array([[0.0, length]]), per_design(0), pace, drives, duration, length)


def approach(
    mechanism: Mechanism, imposed: list[Imposed], origins: list[np.ndarray], goals: list[np.ndarray]
) -> Approach:
    moves = [goal - origin for origin, goal in zip(origins, goals, strict=True)]
    spans = [float(np.abs(move).max()) for move in moves]
    units = _units(mechanism, imposed, spans)
    length = max(_SHORTEST_APPROACH, *(span / unit for span, unit in zip(spans, units, strict=True)))
    need_few_turns(length)
    return Approach(np.array([[length, length]]), per_design(length), origins, moves, length)


def _units(mechanism: Mechanism, imposed: list[Imposed], spans: list[float]) -> list[float]:
    """For each drive, the change that turns the fastest link geared to it by about a radian.

    A travel of half the mechanism's size turns a link by about that much.
    """
    units = []
    for index, (drive, span) in enumerate(zip(mechanism.drives, spans, strict=True)):
        own = 1.0 if drive.coordinate.rotary else max(mechanism.size / 2, span / _MOST_RADIANS_OF_TRAVEL)
        rates = [_progress_rate(each, mechanism.size) for each in imposed if each.drive == index]
        units.append(min([own, *(1 / rate for rate in rates if rate > 0)]))
    return units


def _progress_rate(imposed: Imposed, size: float) -> float:
    """The most radians of progress that it makes for 1 of its drive, as `pace` counts them. A plain travel has none."""
    if not (imposed.coordinate.rotary or imposed.ripples):
        return 0.0
    radius = 1.0 if imposed.coordinate.rotary else size / 2
    slope, bend = imposed.steepness
    return max(slope / radius, float(np.sqrt(bend / radius)))


def need_few_turns(radians: float) -> None:
    if not radians <= TURN * limits.TURNS * (1 + 1e-9):
        raise InputError(f"a link would make more than the limit of {limits.TURNS} turns; shorten the run")
