"""How the drives move: over time, and along the path that the solver follows.

The solver's variable s is scaled so that 1 is about a radian of the fastest joint. With one drive it is that drive's
coordinate, so a rocking run is solved once for both strokes. With several it is time.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from mech3d import limits
from mech3d.errors import InputError
from mech3d.jet import lift
from mech3d.kinematics.gearing import solver_units
from mech3d.kinematics.linkage import Linkage, Which, column, pick
from mech3d.kinematics.plan import Plan
from mech3d.model import Drive
from mech3d.model.drives.pace import TURN, Pace, fastest

_EDGE = 1e-12  # an instant this near the end of a stroke, in strokes, still belongs to it
_LONGEST_STRIDE = 0.3  # radians that the general solver may go in one step
_ORDINARY_HASTE = 4  # ordinary laws peak below this many times their mean speed


def drive_value(drive: Drive, time: Any, which: Which = slice(None)) -> Any:
    return drive.value(time, which)


@dataclass(frozen=True, eq=False)
class Path(ABC):
    run: np.ndarray  # (designs or 1, 2): the least and greatest s that are wanted
    start: np.ndarray  # (designs or 1, 1)
    pace: Pace  # of the drives, through the run

    @abstractmethod
    def drives(self, which: Which, s: Any) -> list[Any]:
        """Each drive's coordinate at s, in the solver's units."""

    @abstractmethod
    def place(self, which: Which, time: Any) -> Any:
        """The s at each time."""

    def resolved(self, grid: np.ndarray, step: float) -> np.ndarray:
        """Rising values of s in place of `grid`, no coarser than it, and at most `step` radians of progress apart."""
        return grid

    def stride(self, s: np.ndarray, direction: np.ndarray) -> np.ndarray:
        """How far from s the general solver may step without passing over anything that a drive does."""
        return np.full(s.shape, _LONGEST_STRIDE)

    def fineness(self, s: np.ndarray) -> np.ndarray:
        """At most 1: by how much the solver's small distances must shrink at s, where a law is unusually quick."""
        return np.ones(s.shape)


@dataclass(frozen=True, eq=False)
class InputPath(Path):
    """With one drive, s is its coordinate."""

    drive: Drive
    unit: float  # the drive's coordinate for an s of 1

    def drives(self, which: Which, s: Any) -> list[Any]:
        return [s if self.unit == 1 else s * self.unit]

    def place(self, which: Which, time: Any) -> Any:
        return drive_value(self.drive, time, which) * (solver_units(self.drive.coordinate) / self.unit)


@dataclass(frozen=True, eq=False)
class TimePath(Path):
    """With several drives, s goes with time from 0 to `length`."""

    all_drives: tuple[Drive, ...]
    duration: np.ndarray  # (designs or 1, 1)
    length: float

    def drives(self, which: Which, s: Any) -> list[Any]:
        time = s * (pick(self.duration, which) / self.length)
        return [drive_value(drive, time, which) * solver_units(drive.coordinate) for drive in self.all_drives]

    def place(self, which: Which, time: Any) -> Any:
        return time * (self.length / pick(self.duration, which))

    def resolved(self, grid: np.ndarray, step: float) -> np.ndarray:
        # Both in steps, against s; a Pace takes any rising variable.
        by_grid = Pace(grid, np.arange(len(grid), dtype=float))
        both = fastest([by_grid, Pace(self.pace.shares * self.length, self.pace.progress / step)])
        return both.shares_at(np.arange(np.ceil(both.total - 1e-6) + 1))

    def stride(self, s: np.ndarray, direction: np.ndarray) -> np.ndarray:
        goal = self.pace.progress_at(s / self.length) + direction * _LONGEST_STRIDE
        within = np.clip(goal, 0, self.pace.total)
        end = self.pace.shares_at(within) * self.length
        beyond = np.abs(goal - within) * self._s_a_radian(end)  # the solver goes a little past the ends of the run
        return np.minimum(np.maximum(direction * (end - s), 0) + beyond, _LONGEST_STRIDE)

    def fineness(self, s: np.ndarray) -> np.ndarray:
        return np.minimum(1.0, _ORDINARY_HASTE * self._s_a_radian(s) * self.pace.total / self.length)

    def _s_a_radian(self, s: np.ndarray) -> np.ndarray:
        """Over the two degrees of progress around s."""
        reach = np.radians(1)
        progress = np.clip(self.pace.progress_at(s / self.length), reach, self.pace.total - reach)
        return (
            (self.pace.shares_at(progress + reach) - self.pace.shares_at(progress - reach)) * self.length / (2 * reach)
        )


@dataclass(frozen=True, eq=False)
class ApproachPath(Path):
    """Straight from the drives' coordinates in the sketch, at s = 0, to those at the start, at s = `length`."""

    origins: list[np.ndarray]
    moves: list[np.ndarray]
    length: float

    def drives(self, which: Which, s: Any) -> list[Any]:
        share = s / self.length
        return [pick(a, which) + pick(move, which) * share for a, move in zip(self.origins, self.moves, strict=True)]

    def place(self, which: Which, time: Any) -> Any:
        return lift(time)


def run_path(linkage: Linkage, plan: Plan) -> Path:
    mechanism = linkage.mechanism
    drives = mechanism.drives
    duration = column(mechanism.duration)
    ranges = [drive.limits(duration) * solver_units(drive.coordinate) for drive in drives]
    units = _units(linkage, plan, [float(np.ptp(each, axis=1).max()) for each in ranges])
    for each, unit in zip(ranges, units, strict=True):
        _bounded(float(np.ptp(each, axis=1).max()) / unit)
    floor = TURN * max(1.0, mechanism.cycles)
    gains = (drive.coordinate.to_solver / unit for drive, unit in zip(drives, units, strict=True))
    paces = (each for drive, gain in zip(drives, gains, strict=True) for each in drive.paces(gain, duration, floor))
    pace = fastest([Pace.steady(floor), *paces])
    if len(drives) == 1:
        start = drive_value(drives[0], column(0)) * solver_units(drives[0].coordinate)
        return InputPath(ranges[0] / units[0], start / units[0], pace, drives[0], units[0])
    times = duration * pace.samples(np.radians(5))
    travels = [
        np.abs(np.diff(drive_value(drive, times))).sum(axis=1).max() * solver_units(drive.coordinate) / unit
        for drive, unit in zip(drives, units, strict=True)
    ]
    length = _bounded(max(1.0, *travels))
    return TimePath(np.array([[0.0, length]]), column(0), pace, drives, duration, length)


def approach_path(linkage: Linkage, plan: Plan, origins: list[np.ndarray], goals: list[np.ndarray]) -> Path:
    moves = [goal - origin for origin, goal in zip(origins, goals, strict=True)]
    spans = [float(np.abs(move).max()) for move in moves]
    length = _bounded(max(1e-3, *(span / unit for span, unit in zip(spans, _units(linkage, plan, spans), strict=True))))
    return ApproachPath(np.array([[length, length]]), column(length), Pace.steady(length), origins, moves, length)


def _units(linkage: Linkage, plan: Plan, spans: list[float]) -> list[float]:
    """For each drive, the change that turns the fastest link geared to it by about a radian."""
    units = []
    for index, (drive, span) in enumerate(zip(linkage.mechanism.drives, spans, strict=True)):
        geared = [each for each in plan.imposed.values() if each.drive == index and each.coordinate.rotary]
        own = 1.0 if drive.coordinate.rotary else max(linkage.mechanism.size / 2, span / 50)
        units.append(min([own, *(1 / float(np.abs(each.ratio).max()) for each in geared)]))
    return units


def _bounded(length: float) -> float:
    if not length <= TURN * limits.TURNS * (1 + 1e-9):
        raise InputError(f"a link would make more than the limit of {limits.TURNS} turns; shorten the run")
    return length
