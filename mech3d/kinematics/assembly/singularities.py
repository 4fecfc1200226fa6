"""Going over the whole run once, whatever the frames will be, to find its locks and change points.

A closed form's margin is taken on a grid, a degree apart. Where it is negative the group locks. Where it has a least
value that might reach 0 between two grid points, that value is found: below 0 it is a lock too, and at 0 two assemblies
cross, which is a change point. A numeric group is followed by continuation, which meets both by itself.
"""

from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np

from mech3d.kinematics.assembly.branch import Branch, Places
from mech3d.kinematics.assembly.solver import BRIDGE, PoseSolver
from mech3d.kinematics.closed_form import TOUCH, DrivenLink
from mech3d.kinematics.numeric.continuation import follow

_CELL = np.pi / 180  # of the grid, at most
_FEWEST_CELLS = 360
_CELLS_BEYOND = 3  # each end of the run
_GRID_SHIFT = 0.382  # of a cell, off the round angles, where links tend to lie exactly flat
_OVERRUN = 6 * BRIDGE  # continuation goes this far past both ends, so that a change point there can be bridged
_SHORT_OF_A_DEAD_CENTRE = 1e-5  # continuation stops about this far from one, at which a run may yet end

_ZOOM = np.linspace(-1, 1, 17)  # each zoom on a least margin narrows it down eight times
_ZOOMS = 3
_CUBIC_SPACING = 1e-4  # after the zooms, of the places through which a cubic is laid
_CUBIC_NODES = np.array([-2.0, -1, 1, 2])
_FLATTER_THAN_A_PARABOLA = 1e-6  # half the margin's second derivative by s
_SHARED_LOOKS = 8  # solvers that are kept for the next group; one group's close look takes four


@dataclass(frozen=True, eq=False)
class Locks:
    """For each design, behind its anchor and ahead of it: the nearest s found not to assemble, and the group."""

    s: np.ndarray  # (designs, 2); ∓inf if there is none
    groups: np.ndarray

    @property
    def none(self) -> np.ndarray:
        """(designs,)"""
        return np.isinf(self.s).all(axis=1)


def find_singularities(branch: Branch, run: np.ndarray, alive: np.ndarray) -> Locks:
    """Fill in the branch's crossings and tracks for the `alive` designs, from the anchor to both ends of `run`."""
    search = _Search(branch, run, alive)
    if not alive.any():
        return search.locks
    plan = branch.plan
    grid = search.grid()
    may_lock = (index for index, group in enumerate(plan.groups) if not isinstance(group, DrivenLink))
    for numeric, indices in groupby(may_lock, key=plan.numeric.__contains__):
        if numeric:
            for index in indices:
                search.follow(index)
        else:
            gear_cells = branch.gear_turns(np.flatnonzero(alive), grid[None]) / _CELL
            search.scan(list(indices), divided(grid, gear_cells) if gear_cells.max() > 1 else grid)
    return search.locks


def divided(values: np.ndarray, pieces: np.ndarray) -> np.ndarray:
    """Rising `values`, with each step between them divided evenly into at least its number of `pieces`."""
    counts = np.concatenate(([0], np.cumsum(np.maximum(np.ceil(pieces - 1e-6), 1))))
    return np.interp(np.arange(counts[-1] + 1), counts, values)


class _Dips(NamedTuple):
    """Places near which a margin is least."""

    rows: np.ndarray
    s: np.ndarray
    reach: np.ndarray  # to each side, within which the least lies


class _Search:
    def __init__(self, branch: Branch, run: np.ndarray, alive: np.ndarray) -> None:
        self._branch = branch
        self._alive = alive
        self._ends = np.column_stack((np.minimum(run[:, :1], branch.anchor), np.maximum(run[:, 1:], branch.anchor)))
        self._looks: dict[tuple[bytes, bytes], PoseSolver] = {}
        self.locks = Locks(np.tile([-np.inf, np.inf], (len(alive), 1)), np.zeros((len(alive), 2), int))

    def grid(self) -> np.ndarray:
        low = self._ends[self._alive].min()
        length = self._ends[self._alive].max() - low
        cell = np.clip(length / _FEWEST_CELLS, 2 * BRIDGE, _CELL)
        cells = np.arange(-_CELLS_BEYOND, np.ceil(length / cell) + _CELLS_BEYOND)
        return self._branch.schedule.resolved(low + cell * (cells + _GRID_SHIFT), _CELL)

    def follow(self, index: int) -> None:
        """One numeric group, as far as the groups before it go."""
        branch = self._branch
        wanted = np.clip(self._ends + np.array([-_OVERRUN, _OVERRUN]), self.locks.s[:, :1], self.locks.s[:, 1:])
        track = branch.tracks[index] = follow(
            branch.plan.numeric[index],
            lambda rows, s: PoseSolver(branch, rows, s[:, None]).boundary(index),
            branch.schedule,
            branch.choices[index][:, 0],
            branch.anchor[:, 0],
            wanted,
            self._alive,
        )
        self._note_crossings(index, *track.crossings)
        shortfall = (track.locks - self._ends) * [1, -1]
        locked = self._alive[:, None] & (shortfall > _SHORT_OF_A_DEAD_CENTRE)
        doubtful = np.flatnonzero(self._alive & (np.abs(shortfall) <= _SHORT_OF_A_DEAD_CENTRE).any(axis=1))
        if len(doubtful):
            locked[doubtful] |= PoseSolver(branch, doubtful, self._ends[doubtful]).margin(index) < 0
        just_past = np.clip(track.locks + np.array([-1e-9, 1e-9]), self._ends[:, :1], self._ends[:, 1:])
        self._note_locks(index, locked.nonzero()[0], just_past[locked])

    def scan(self, indices: list[int], grid: np.ndarray) -> None:
        """Closed forms, in their order, since each needs the change points of those before it."""
        for designs in self._branch.design_blocks(len(grid)):
            solver = PoseSolver(self._branch, designs, grid[None])
            rows = solver.linkage.rows
            for index in indices:
                margin = solver.margin(index)
                # Most designs stay far from any limit; a quick look at that spares them the rest.
                clear = margin.min(axis=1) > np.abs(np.diff(margin)).max(axis=1, initial=0)
                close = np.flatnonzero(self._alive[rows] & ~clear)
                if len(close):
                    self._note_failures(index, rows[close], grid[None], margin[close])
                    self._look_closely(index, _dips(rows[close], grid, margin[close]))
        rows = np.flatnonzero(self._alive)
        at_ends = PoseSolver(self._branch, rows, self._ends[rows])
        for index in indices:
            self._note_failures(index, rows, at_ends.s, at_ends.margin(index))

    def _look_closely(self, index: int, dips: _Dips) -> None:
        rows, s, reach = dips
        if not len(rows):
            return
        # Cells are narrower than usual where a law or a gear is quick, and the margin's dip is too.
        spacing = _CUBIC_SPACING * np.minimum(1.0, reach / (2 * BRIDGE))
        for _ in range(_ZOOMS):
            places = s[:, None] + reach[:, None] * _ZOOM
            lowest = np.nan_to_num(self._margins(index, rows, places), nan=np.inf).argmin(axis=1)
            s = places[np.arange(len(rows)), lowest]
            reach = reach * (_ZOOM[1] - _ZOOM[0])
        # From around the spot, since an earlier group may be 0 / 0 on it.
        around = self._margins(index, rows, s[:, None] + spacing[:, None] * _CUBIC_NODES)
        cubic = np.linalg.solve(np.vander(_CUBIC_NODES), around.T)
        _, quadratic, slope, _ = cubic
        shift = np.clip(-slope / (2 * np.maximum(quadratic, 1e-300)), -1, 1)
        least = np.polyval(cubic, shift)
        s = s + shift * spacing

        locked = ~(least >= -TOUCH) & (s >= self._ends[rows, 0]) & (s <= self._ends[rows, 1])
        self._note_locks(index, rows[locked], s[locked])
        touches = np.abs(least) <= TOUCH
        self._note_crossings(index, rows[touches], s[touches])
        # Where the margin is flatter than a parabola, the group rests on the spot and goes back: it crosses twice.
        rests = touches & (quadratic < _FLATTER_THAN_A_PARABOLA * _CUBIC_SPACING**2)
        self._note_crossings(index, rows[rests], s[rests])

    def _margins(self, index: int, rows: np.ndarray, s: np.ndarray) -> np.ndarray:
        """Groups in a chain often lie flat together; then their close looks share one solver."""
        key = rows.tobytes(), s.tobytes()
        if key not in self._looks:
            if len(self._looks) == _SHARED_LOOKS:
                del self._looks[next(iter(self._looks))]
            self._looks[key] = PoseSolver(self._branch, rows, s)
        return self._looks[key].margin(index)

    def _note_failures(self, index: int, rows: np.ndarray, s: np.ndarray, margin: np.ndarray) -> None:
        """Of these designs' margins at s, the nearest that is negative on each side of the anchor."""
        if margin.min() >= -TOUCH:
            return
        failed = ~(margin >= -TOUCH) & (s >= self._ends[rows, :1]) & (s <= self._ends[rows, 1:])
        if self._branch.crossings:  # on a change point an earlier group may be 0 / 0
            failed &= np.abs(self._branch.change_points.nearest(rows, s) - s) > _CUBIC_SPACING / 10
        ahead = s >= self._branch.anchor[rows]
        self._note_locks(index, rows, np.where(failed & ~ahead, s, -np.inf).max(axis=1))
        self._note_locks(index, rows, np.where(failed & ahead, s, np.inf).min(axis=1))

    def _note_locks(self, index: int, rows: np.ndarray, s: np.ndarray) -> None:
        locks = self.locks
        before = locks.s[rows]
        ahead = s >= self._branch.anchor[rows, 0]
        np.maximum.at(locks.s[:, 0], rows[~ahead], s[~ahead])
        np.minimum.at(locks.s[:, 1], rows[ahead], s[ahead])
        locks.groups[rows] = np.where(locks.s[rows] != before, index, locks.groups[rows])

    def _note_crossings(self, index: int, rows: np.ndarray, s: np.ndarray) -> None:
        if len(rows):
            crossings = self._branch.crossings
            crossings[index] = crossings.get(index, Places()).joined(rows, s)


def _dips(rows: np.ndarray, grid: np.ndarray, margin: np.ndarray) -> _Dips:
    """The local minima of the margins, (designs, grid), that may hide a 0.

    A parabola that touches 0 within a cell is at most a ninth of its higher neighbour there; this allows for a half.
    """
    before = margin[:, :-2]
    middle = margin[:, 1:-1]
    after = margin[:, 2:]
    lowest = (middle <= before) & (middle < after)
    row, cell = np.nonzero(lowest & (middle >= -TOUCH) & (2 * middle <= np.maximum(before, after)))
    steps = np.diff(grid)
    return _Dips(rows[row], grid[cell + 1], np.maximum(steps[cell], steps[cell + 1]))
