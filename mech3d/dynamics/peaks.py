"""The greatest values that many forces take over one design's run, whatever its steps.

The run is sampled at every degree. Each force's highest samples are then narrowed down on finer and finer grids, and
one solve serves the grids of all. In a run that passes through a singular pose the forces have no greatest value, so
`is_sound` tells which frames to leave out.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mech3d.dynamics.forces import Forces, forces_of
from mech3d.dynamics.remarks import greatest_sound_leverage
from mech3d.kinematics import Motion

_MOST_STEPS = 40_000  # over a hundred turns; a longer run is sampled more coarsely
_NARROWING = 6  # each grid is this many times finer than the last
_GRID = np.linspace(-1, 1, 2 * _NARROWING + 1)
_ROUNDS = 3  # place a peak to 1/216 of a step
# The samples may rank nearly equal peaks wrongly, so several are narrowed down: those above this share of the highest.
_SUMMITS = 3
_NEARLY = 0.95
_EQUAL = 1e-9  # of peaks that differ by less than this share, the first is taken


class Peaks(NamedTuple):
    """Each is (columns,)."""

    values: np.ndarray
    times: np.ndarray


class WholeRun:
    """The forces of a run, in frames that miss nothing."""

    def __init__(self, motion: Motion) -> None:
        self.motion = motion.sampled(most=_MOST_STEPS)
        self.forces = forces_of(self.motion)
        self._most_leverage = greatest_sound_leverage(self.motion, self.forces.leverage)

    @property
    def notes(self) -> list[str]:
        notes = list(self.forces.notes)
        if np.isfinite(self._most_leverage):
            notes.append(
                "Peak forces, safety factors, plots and arrows leave out the joints' forces near a singular pose."
            )
        if len(self.motion.sampled().time) > _MOST_STEPS + 1:
            notes.append(f"The run is so long that the peak forces are sought in {_MOST_STEPS:,} of its poses only.")
        return notes

    def at(self, times: np.ndarray) -> Forces:
        return forces_of(self.motion.at(times))

    def is_sound(self, forces: Forces) -> np.ndarray:
        """(frames,): whether each of some frames of this run is clear of its singular poses."""
        return forces.leverage <= self._most_leverage

    def peaks(self, read: Callable[[Forces], np.ndarray], most: int | None = None) -> Peaks:
        """`read` gives (frames, columns), none negative. Only the `most` greatest columns are narrowed down."""
        sampled = read(self.forces)
        values = sampled.max(axis=0)
        times = self.motion.time[(sampled >= (1 - _EQUAL) * values).argmax(axis=0)]
        chosen = (column for column in np.argsort(-values)[:most] if values[column] >= _EQUAL * values.max())
        frames, columns = np.array([(frame, each) for each in chosen for frame in _summits(sampled[:, each])]).T
        narrowed = self._narrowed(read, frames, columns)
        for column, value, time in zip(columns, narrowed.values, narrowed.times, strict=True):
            if value > (1 + _EQUAL) * values[column]:
                values[column] = value
                times[column] = time
        return Peaks(values, times)

    def _narrowed(self, read: Callable[[Forces], np.ndarray], frames: np.ndarray, columns: np.ndarray) -> Peaks:
        """For each of these columns, its peak within a step of the frame that goes with it."""
        samples = self.motion.time
        steps = np.pad(np.diff(samples), 1)
        reach = np.maximum(steps[frames], steps[frames + 1])
        middles = samples[frames]
        for _ in range(_ROUNDS):
            grid = np.clip(middles[:, None] + reach[:, None] * _GRID, 0, samples[-1])  # (peaks, grid)
            distinct, places = np.unique(grid, return_inverse=True)
            found = read(self.at(distinct))[places.reshape(grid.shape), columns[:, None]]
            middles = grid[np.arange(len(grid)), found.argmax(axis=1)]
            reach = reach / _NARROWING
        return Peaks(found.max(axis=1), middles)


def _summits(values: np.ndarray) -> np.ndarray:
    """The frames of the highest few samples that no neighbour is above, in their order."""
    padded = np.pad(values, 1)
    frames = np.flatnonzero((values >= padded[:-2]) & (values >= padded[2:]) & (values >= _NEARLY * values.max()))
    return np.sort(frames[np.argsort(-values[frames], kind="stable")[:_SUMMITS]])


def whole_run(motion: Motion) -> WholeRun:
    """The run that these frames of one design are taken from. The scene keeps it."""
    return motion.scene.derived(WholeRun, lambda: WholeRun(motion))
