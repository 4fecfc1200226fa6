"""Going over the whole path once, whatever the frames will be, to find locks and change points."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mech3d.kinematics.branch import BRIDGE, TOUCH, Branch, Marks, Walk
from mech3d.kinematics.continuation import follow
from mech3d.kinematics.equations import Equations
from mech3d.kinematics.linkage import Which
from mech3d.kinematics.spatial import Driven

_CELL = np.pi / 180
_OVERRUN = 6 * BRIDGE  # past both ends, so that a change point at an end can be bridged
_ZOOM = np.linspace(-1, 1, 17)
_CLOSE, _AROUND = 1e-4, np.array([-2.0, -1, 1, 2])
_SLACK = 1e-5  # continuation stops about this short of a dead centre, where a run may yet end


@dataclass(frozen=True, eq=False)
class Stops:
    """For each design and each way from the anchor, the nearest place found not to assemble, and its group."""

    places: np.ndarray  # (designs, 2); ∓inf if there is none
    groups: np.ndarray

    @property
    def clear(self) -> np.ndarray:
        return np.isinf(self.places).all(axis=1)

    def note(self, rows: np.ndarray, places: np.ndarray, anchor: np.ndarray, group: int) -> None:
        before = self.places[rows]
        ahead = places >= anchor[rows, 0]
        np.maximum.at(self.places[:, 0], rows[~ahead], places[~ahead])
        np.minimum.at(self.places[:, 1], rows[ahead], places[ahead])
        self.groups[rows] = np.where(self.places[rows] != before, group, self.groups[rows])


def chunks(branch: Branch, frames: int) -> list[tuple[slice, slice]]:
    """Blocks of designs and frames whose working arrays fit the processor's cache."""
    cases = branch.plan.general.cases if branch.plan.general else 16_000
    across, designs = max(1, cases // frames), branch.linkage.designs
    return [
        (slice(row, min(row + across, designs)), slice(frame, frame + cases))
        for row in range(0, designs, across)
        for frame in range(0, frames, cases)
    ]


def survey(branch: Branch, run: np.ndarray, alive: np.ndarray) -> Stops:
    """Fill in the branch's change points and track for the `alive` designs, from the anchor to both ends of `run`."""
    designs, groups, anchor = branch.linkage.designs, branch.plan.groups, branch.anchor
    ends = np.column_stack((np.minimum(run[:, :1], anchor), np.maximum(run[:, 1:], anchor)))
    stops = Stops(np.tile([-np.inf, np.inf], (designs, 1)), np.zeros((designs, 2), int))
    if not alive.any():
        return stops
    low, high = ends[alive].min(), ends[alive].max()
    cell = np.clip((high - low) / 360, 2 * BRIDGE, _CELL)
    # Off the round angles, where links tend to lie exactly flat.
    grid = low + cell * (np.arange(-3, np.ceil((high - low) / cell) + 3) + 0.382)
    grid = branch.path.resolved(grid, _CELL)
    split = next((index for index, group in enumerate(groups) if isinstance(group, Equations)), len(groups))
    _scan(branch, range(split), grid, ends, alive, stops)
    if split < len(groups):
        _follow(branch, split, ends, alive, stops)
        if split + 1 < len(groups):
            grid = divided(grid, np.ceil(branch.gear_turns(np.flatnonzero(alive), grid[None]) / _CELL - 1e-6))
        _scan(branch, range(split + 1, len(groups)), grid, ends, alive, stops)
    return stops


def divided(places: np.ndarray, pieces: np.ndarray) -> np.ndarray:
    """`places` with each step between them divided evenly into its number of `pieces`."""
    counts = np.concatenate(([0], np.cumsum(np.maximum(pieces, 1))))
    return np.interp(np.arange(counts[-1] + 1), counts, places)


def _follow(branch: Branch, index: int, ends: np.ndarray, alive: np.ndarray, stops: Stops) -> None:
    equations = branch.plan.groups[index]
    assert isinstance(equations, Equations)
    wanted = np.clip(ends + np.array([-_OVERRUN, _OVERRUN]), stops.places[:, :1], stops.places[:, 1:])
    branch.track = track = follow(
        equations,
        lambda rows, s: Walk(branch, rows, s[:, None]).given(equations),
        branch.state,
        branch.anchor[:, 0],
        wanted,
        alive,
        branch.path,
    )
    if len(track.crossings[0]):
        branch.flips[index] = Marks().joined(*track.crossings)
    short = (track.locks - ends) * [1, -1]
    doubtful = np.flatnonzero(alive & (np.abs(short) <= _SLACK).any(axis=1))
    locked = alive[:, None] & (short > _SLACK)
    if len(doubtful):
        locked[doubtful] |= Walk(branch, doubtful, ends[doubtful]).margin(index) < 0
    places = np.clip(track.locks + np.array([-1e-9, 1e-9]), ends[:, :1], ends[:, 1:])
    stops.note(locked.nonzero()[0], places[locked], branch.anchor, index)


def _scan(branch: Branch, span: range, grid: np.ndarray, ends: np.ndarray, alive: np.ndarray, stops: Stops) -> None:
    indices = [index for index in span if not isinstance(branch.plan.groups[index], Driven)]
    if not indices:
        return
    # Groups in a chain often lie flat together; then their close looks share one walk.
    looks = lru_cache(maxsize=8)(
        lambda rows, s: Walk(
            branch, np.frombuffer(rows, int), np.frombuffer(s).reshape(len(np.frombuffer(rows, int)), -1)
        )
    )
    for which in dict.fromkeys((rows.start, rows.stop) for rows, _ in chunks(branch, len(grid))):
        walk = Walk(branch, slice(*which), grid[None])
        rows = walk.linkage.rows
        for index in indices:
            margin = walk.margin(index)
            # Most designs stay far from any limit; a quick look at that spares them the rest.
            close = np.flatnonzero(alive[rows] & ~(margin.min(axis=1) > np.abs(np.diff(margin)).max(axis=1, initial=0)))
            if not len(close):
                continue
            own, margin = rows[close], np.broadcast_to(margin, walk.shape)[close]
            _note_failures(branch, index, own, grid[None], margin, ends, stops)
            middle = margin[:, 1:-1]
            row, cell = np.nonzero((middle <= margin[:, :-2]) & (middle < margin[:, 2:]))
            # A parabola that touches 0 within a cell is at most a ninth of its higher neighbour; allow for more.
            least, higher = middle[row, cell], np.maximum(margin[row, cell], margin[row, cell + 2])
            keep = ~(2 * least > higher) & (least >= -TOUCH)
            if keep.any():
                steps = np.diff(grid)
                widths = np.maximum(steps[cell[keep]], steps[cell[keep] + 1])
                _look_closely(branch, index, own[row[keep]], grid[cell[keep] + 1], widths, ends, stops, looks)
    _check_ends(branch, indices, np.flatnonzero(alive), ends, stops)


def _check_ends(branch: Branch, indices: list[int], rows: Which, ends: np.ndarray, stops: Stops) -> None:
    walk = Walk(branch, rows, ends[rows])
    for index in indices:
        _note_failures(branch, index, walk.linkage.rows, walk.s, walk.margin(index), ends, stops)


def _note_failures(
    branch: Branch, index: int, rows: np.ndarray, s: np.ndarray, margin: np.ndarray, ends: np.ndarray, stops: Stops
) -> None:
    if margin.min() >= -TOUCH:
        return
    failed = ~(margin >= -TOUCH) & (s >= ends[rows, :1]) & (s <= ends[rows, 1:])
    if branch.flips:
        failed &= np.abs(branch.change_points.nearest(rows, s) - s) > _CLOSE / 10
    ahead = s >= branch.anchor[rows]
    nearest = np.column_stack(
        (np.where(failed & ~ahead, s, -np.inf).max(axis=1), np.where(failed & ahead, s, np.inf).min(axis=1))
    )
    stops.note(np.repeat(rows, 2), nearest.ravel(), branch.anchor, index)


def _look_closely(
    branch: Branch,
    index: int,
    rows: np.ndarray,
    s: np.ndarray,
    width: np.ndarray,
    ends: np.ndarray,
    stops: Stops,
    looks: Callable[[bytes, bytes], Walk],
) -> None:
    """Find the least margin near each s: below 0 it is a lock between the cells, and at 0 a change point."""

    def margins(places: np.ndarray) -> np.ndarray:
        return np.broadcast_to(looks(rows.tobytes(), places.tobytes()).margin(index), places.shape)

    # Cells are narrower than usual where a law or a gear is quick, and the margin's dip is too.
    close = _CLOSE * np.minimum(1.0, width / (2 * BRIDGE))
    for _ in range(3):
        places = s[:, None] + width[:, None] * _ZOOM
        best = np.nan_to_num(margins(places), nan=np.inf).argmin(axis=1)
        s, width = places[np.arange(len(rows)), best], width * (_ZOOM[1] - _ZOOM[0])
    # A cubic through four places around it, since an earlier group may be 0 / 0 at the very spot.
    cubic = np.linalg.solve(np.vander(_AROUND), margins(s[:, None] + close[:, None] * _AROUND).T)
    shift = np.clip(-cubic[2] / (2 * np.maximum(cubic[1], 1e-300)), -1, 1)
    least, s = np.polyval(cubic, shift), s + shift * close
    locked = ~(least >= -TOUCH) & (s >= ends[rows, 0]) & (s <= ends[rows, 1])
    stops.note(rows[locked], s[locked], branch.anchor, index)
    touching = np.abs(least) <= TOUCH
    # Where the margin is flatter than a parabola, the group comes to rest on the spot and goes back: two flips.
    for flips in (touching, touching & (cubic[1] < 1e-6 * _CLOSE**2)):
        if flips.any():
            branch.flips[index] = branch.flips.get(index, Marks()).joined(rows[flips], s[flips])
