"""Poses at chosen times, solved in blocks when first asked for, and quantities read from them.

The solver gives derivatives by s. Those over time follow by the chain rule:  ẋ = x′ ṡ,  ẍ = x″ ṡ² + x′ s̈.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np

from mech3d.errors import MechanismError
from mech3d.jet import Jet, Real, lift
from mech3d.kinematics.assembly.solver import Along, States, solve_poses
from mech3d.kinematics.geometry import Poses
from mech3d.kinematics.linkage import Linkage
from mech3d.kinematics.run.memory import PoseStore, allocate
from mech3d.kinematics.solution import Solution
from mech3d.model.batch import per_design, rows_of

Quantity: TypeAlias = Callable[[Linkage, Poses], Real]
Quantities: TypeAlias = Callable[[Linkage, Poses], Iterable[Real]]  # any of which may be an XY

_KEPT = 20_000_000  # links × designs × frames; past this, poses are solved again rather than kept
_STEEP = 1e5  # a link this many times faster than the input is at a dead centre
_OFF_CENTRE = 1e-4  # of the run: speeds at a dead centre are unbounded or 0 · ∞, so they are taken this much later


class XY(NamedTuple):
    """Two quantities as the complex number x + iy, which is copied more quickly than its parts."""

    number: Real


class _Solved(NamedTuple):
    poses: Poses
    sound: np.ndarray  # (designs,)
    s: Jet | None  # over time, if the poses' derivatives are by s


@dataclass(eq=False)
class _Block:
    """So many designs and frames that their working arrays fit the processor's cache."""

    designs: slice
    frames: slice
    linkage: Linkage
    states: States = field(default_factory=dict)
    solved: dict[bool, _Solved] = field(default_factory=dict)  # with derivatives, or without


class PoseTable:
    def __init__(self, solution: Solution, time: np.ndarray, drive: int | None = None) -> None:
        """`time` is (designs or 1, frames). Derivatives are over time, or by the coordinate of `drive`."""
        self.solution = solution
        self.time = time
        self.drive = drive
        self.linkage = solution.branch.linkage
        frames = time.shape[1]
        self.shape = (self.linkage.count, frames)
        at_once = solution.branch.plan.cases_at_once
        self._blocks = [
            _Block(designs, slice(start, start + at_once), self.linkage.select(designs))
            for designs in solution.branch.design_blocks(frames)
            for start in range(0, frames, at_once)
        ]
        self._keep = len(self.linkage.shapes) * self.linkage.count * frames <= _KEPT
        self._stores = {moving: PoseStore(len(self._blocks)) for moving in (False, True)}

    def __reduce__(self) -> tuple[type, tuple[Solution, np.ndarray, int | None]]:
        """Poses are solved again when they are asked for, so they need not travel."""
        return PoseTable, (self.solution, self.time, self.drive)

    def read(self, quantity: Quantity, order: int = 0) -> np.ndarray:
        """(designs, frames): a quantity, or its first or second derivative. NaN for designs that fail."""
        return self.read_all(lambda linkage, poses: [quantity(linkage, poses)], 1, order)[..., 0]

    def read_all(self, quantities: Quantities, count: int, order: int = 0) -> np.ndarray:
        """(designs, frames, count)"""
        shape = (*self.shape, count)
        result = allocate(np.float64().nbytes * math.prod(shape)).view(float).reshape(shape)
        with np.errstate(all="ignore"):
            for block in self._blocks:
                solved = self._solved(block, moving=order > 0)
                out = result[block.designs, block.frames]
                _fill(out, quantities(block.linkage, solved.poses), order, solved.s)
                if order:
                    out[~np.isfinite(out)] = 0  # resting at a dead centre
                if not solved.sound.all():
                    out[~solved.sound] = np.nan
        return result

    def rotation(self, link: str, order: int = 0) -> np.ndarray:
        """(designs, frames, 3, 3), whose rows are the link's axes."""
        components = self.read_all(lambda _, poses: (each for axis in poses[link].rotation for each in axis), 9, order)
        return components.reshape(*self.shape, 3, 3)

    def _solved(self, block: _Block, moving: bool) -> _Solved:
        if moving in block.solved:
            return block.solved[moving]
        time = rows_of(self.time, block.designs)[:, block.frames]
        states = block.states if self._keep else {}
        solved = self._moving(block, time, states) if moving else self._at_rest(block, time, states)
        if not (self.solution.batch or solved.sound.all()):
            cause = "the joints do not close at some input in the run, too near a singular pose to locate"
            raise MechanismError(f"{self.solution.scene.source.label}: {cause}. Change a length slightly")
        solved = solved._replace(sound=solved.sound & self.solution.assembled[block.designs])
        if self._keep:
            if len(self._blocks) > 1:
                solved = solved._replace(poses=self._stores[moving].keep(solved.poses))
            block.solved[moving] = solved
        return solved

    def _at_rest(self, block: _Block, time: np.ndarray, states: States) -> _Solved:
        s = self.solution.schedule.s_at(block.designs, time)
        return _Solved(*solve_poses(self.solution.branch, block.designs, s, states=states), None)

    def _moving(self, block: _Block, time: np.ndarray, states: States) -> _Solved:
        solved = self._differentiated(block, time, states)
        steep = _at_dead_centre(solved.poses, block.linkage.size) & self.solution.assembled[block.designs, None]
        if not steep.any():
            return solved
        duration = rows_of(per_design(self.linkage.mechanism.duration), block.designs)
        later = np.where(time < duration * (1 - _OFF_CENTRE), _OFF_CENTRE, -_OFF_CENTRE) * duration
        return self._differentiated(block, time + steep * later, {})

    def _differentiated(self, block: _Block, time: np.ndarray, states: States) -> _Solved:
        s = self.solution.schedule.s_at(block.designs, Jet(time, 1.0))
        variable = Along.S if self.drive is None else self.drive
        poses, closed = solve_poses(self.solution.branch, block.designs, s.value, variable, states)
        return _Solved(poses, closed, s if self.drive is None else None)


def _fill(out: np.ndarray, quantities: Iterable[Real], order: int, s: Jet | None) -> None:
    """The whole last axis of `out`."""
    column = 0
    for quantity in quantities:
        if isinstance(quantity, XY):
            out[..., column : column + 2].view(complex)[..., 0] = _derivative(quantity.number, order, s)
            column += 2
        else:
            out[..., column] = _derivative(quantity, order, s)
            column += 1
    assert column == out.shape[-1]


def _derivative(quantity: Real, order: int, s: Jet | None) -> Real:
    if order == 0:
        return quantity
    x = lift(quantity)
    if s is None:
        return x.first if order == 1 else x.second
    if order == 1:
        return x.first * s.first
    return x.second * s.first**2 + x.first * s.second if np.any(s.second) else x.second * s.first**2


def _at_dead_centre(poses: Poses, size: Real) -> np.ndarray:
    """(designs or 1, frames or 1), for poses of Jets. NaN counts as steep."""
    calm = np.ones((1, 1), bool)
    for pose in poses.values():
        speed, turning = pose.rates()
        # Generous both for a variable in radians and for one in the scene's units.
        calm = calm & (speed < _STEEP * np.maximum(size, 1)) & (turning < _STEEP * (1 + 1 / size))
    return ~calm
