"""Poses at chosen times, computed in blocks when first asked for, and quantities read from them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mech3d.errors import MechanismError
from mech3d.jet import Jet, lift, plain
from mech3d.kinematics.branch import ALONG
from mech3d.kinematics.linkage import Linkage, column, pick
from mech3d.kinematics.poses import Poses
from mech3d.kinematics.solve import Solution
from mech3d.kinematics.survey import chunks

Quantity = Callable[[Linkage, Poses], Any]

_KEPT = 20_000_000  # links × designs × frames; past this, poses are recomputed rather than kept
_STEEP = 1e5  # a link this many times faster than the input is at a dead centre
_OFF_CENTRE = 1e-4  # of the run: speeds at a dead centre are unbounded or 0 · ∞, so they are taken this much later


@dataclass(eq=False)
class _Block:
    rows: slice
    frames: slice
    linkage: Linkage
    memo: dict[str, Any] = field(default_factory=dict)
    solved: dict[bool, tuple[Poses, np.ndarray, Any]] = field(default_factory=dict)  # with derivatives or without


class Frames:
    def __init__(self, solution: Solution, time: np.ndarray, drive: int | None = None) -> None:
        """`time` is (designs or 1, frames). Derivatives are over time, or over the coordinate of `drive`."""
        self.solution, self.time, self.drive = solution, time, drive
        self.linkage = solution.branch.linkage
        self.shape = (self.linkage.designs, time.shape[1])
        self._blocks = [_Block(*each, self.linkage.select(each[0])) for each in chunks(solution.branch, time.shape[1])]
        self._keep = len(self.linkage.points) * self.shape[0] * self.shape[1] <= _KEPT

    def __reduce__(self) -> tuple[type, tuple[Solution, np.ndarray, int | None]]:
        return Frames, (self.solution, self.time, self.drive)

    def read(self, quantity: Quantity, order: int, tail: tuple[int, ...] = ()) -> np.ndarray:
        """A quantity or its derivative, (designs, frames, *tail); NaN for designs that fail.

        The quantity may give a tuple for the last axis, in which a complex part fills two places.
        """
        result = np.zeros(self.shape + tail)
        with np.errstate(all="ignore"):
            for block in self._blocks:
                poses, sound, s = self._solved(block, order > 0)
                value, out = quantity(block.linkage, poses), result[block.rows, block.frames]
                if isinstance(value, tuple):
                    _fill(out, value, order, s)
                else:
                    out[...] = _over_time(value, order, s)
                if order:
                    out[~np.isfinite(out)] = 0  # resting at a dead centre
                if not sound.all():
                    out[~sound] = np.nan
        return result

    def _solved(self, block: _Block, moving: bool) -> tuple[Poses, np.ndarray, Any]:
        if moving in block.solved:
            return block.solved[moving]
        branch, memo = self.solution.branch, block.memo if self._keep else {}
        time, assembled = pick(self.time, block.rows)[:, block.frames], self.solution.assembled[block.rows]
        if moving:
            poses, sound, s = self._moving(block.rows, time, memo)
            steep = _steep(poses, pick(column(self.linkage.mechanism.sizes), block.rows)) & assembled[:, None]
            if steep.any():
                duration = pick(column(self.linkage.mechanism.duration), block.rows)
                time = (
                    time + steep * np.where(time < duration * (1 - _OFF_CENTRE), _OFF_CENTRE, -_OFF_CENTRE) * duration
                )
                poses, sound, s = self._moving(block.rows, time, {})
        else:
            s = branch.path.place(block.rows, time)
            poses, sound = branch.poses(block.rows, s, memo=memo)
        if not (self.solution.batch or sound.all()):
            cause = "the joints do not close at some input in the run, too near a singular pose to locate"
            raise MechanismError(f"{self.solution.scene.source.label}: {cause}. Change a length slightly")
        solved = poses, sound & assembled, s
        if self._keep:
            block.solved[moving] = solved
        return solved

    def _moving(self, rows: slice, time: np.ndarray, memo: dict[str, Any]) -> tuple[Poses, np.ndarray, Any]:
        branch = self.solution.branch
        s = branch.path.place(rows, Jet(time, 1.0))
        poses, sound = branch.poses(rows, s.value, ALONG if self.drive is None else self.drive, memo)
        return poses, sound, s if self.drive is None else None


def _fill(out: np.ndarray, parts: tuple[Any, ...], order: int, s: Jet | None) -> None:
    at = 0
    for part in parts:
        pair, value = np.iscomplexobj(plain(part)), _over_time(part, order, s)
        if pair:
            out[..., at : at + 2].view(complex)[..., 0] = value
        elif np.size(value) > 1 or value:  # it is 0 already
            out[..., at] = value
        at += 1 + pair


def _over_time(value: Any, order: int, s: Jet | None) -> Any:
    """The chain rule, from derivatives along the path."""
    if order == 0:
        return value
    value = lift(value)
    if s is None:
        return value.second if order == 2 else value.first
    tail = (..., *[None] * (np.ndim(value.value) - 2))
    speed, acceleration = np.asarray(s.first)[tail], np.asarray(s.second)[tail]
    if order == 1:
        return value.first * speed
    return value.second * speed**2 + value.first * acceleration if acceleration.any() else value.second * speed**2


def _steep(poses: Poses, size: np.ndarray) -> np.ndarray:
    calm = np.ones((1, 1), bool)
    for pose in poses.values():
        for part, scale in ((pose[0], size), (pose[1], 1 + 1 / size)):
            if isinstance(part, Jet):
                rate = np.abs(part.parts[1])
                calm = calm & (rate.max(axis=tuple(range(2, rate.ndim))) < _STEEP * np.maximum(scale, 1))
    return ~calm
