"""Choosing the assembly: of all the ways in which the groups close, the one nearest the sketch.

A beam search. Candidates stand on the frames axis, and each group multiplies them by its own branches.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from mech3d.kinematics import sketch
from mech3d.kinematics.branch import TOUCH
from mech3d.kinematics.equations import Equations
from mech3d.kinematics.linkage import Linkage
from mech3d.kinematics.newton import CLOSED, settle
from mech3d.kinematics.plan import Plan
from mech3d.kinematics.poses import FIXED, Poses, mapped
from mech3d.kinematics.spatial import Driven
from mech3d.scene.mechanism import GROUND

_BEAM, _GENERAL_BEAM, _STARTS = 16, 4, 16
_FAILED = 1e9  # the cost of not closing; a candidate that fails in a later group costs less
_NEAR = 0.1  # in sizes of the mechanism: a solution this near a full sketch needs no search for others
_TIE = 1e-9


class Reference(NamedTuple):
    """Poses to stay near in place of the sketch, with the general group's state in them."""

    poses: Poses
    state: np.ndarray


@dataclass(frozen=True, eq=False)
class Candidates:
    """(designs, candidates), best first."""

    cost: np.ndarray
    signs: dict[int, np.ndarray]
    state: np.ndarray

    @property
    def assembled(self) -> np.ndarray:
        return self.cost[:, 0] < _FAILED

    @property
    def tied(self) -> np.ndarray:
        return self.cost <= self.cost[:, :1] + _TIE


def search(linkage: Linkage, plan: Plan, drives: list[Any], reference: Reference | None = None) -> Candidates:
    designs = len(linkage.rows)
    beam = _Beam(designs)
    last_use = {base: index for index, group in enumerate(plan.groups) for base in group.bases}
    for index, group in enumerate(plan.groups):
        failed: Any = False
        if isinstance(group, Driven):
            value = plan.imposed[group.coordinate].value(linkage, drives)
            new = {group.hold.link: group.pose(linkage, beam.poses, value)}
        elif isinstance(group, Equations):
            beam.prune(_GENERAL_BEAM)
            state, failed = _solutions(linkage, group, beam, drives, reference)
            beam.fork(index, state)
            new = group.poses(linkage, group.frames(state.reshape(-1, group.width)), beam.cost.shape)
            beam.tilt = sum((1 - new[link].rotation[..., 2, 2] for link in new), beam.tilt)
        else:
            sign = np.tile(np.repeat(group.signs, beam.cost.shape[1]), (designs, 1))
            beam.fork(index, sign)
            margin, finish = group.reach(linkage, beam.poses)
            new, failed = finish(np.sqrt(np.maximum(margin, 0)) * sign), ~(margin >= -TOUCH)
        cost = np.nan_to_num(_cost(linkage, new, reference), nan=0.0, posinf=0.0)
        beam.cost = np.where(
            beam.cost >= _FAILED, beam.cost, beam.cost + cost + failed * _FAILED * (len(plan.groups) - index)
        )
        beam.poses = {
            link: pose for link, pose in (beam.poses | new).items() if last_use.get(link, -1) > index or link == GROUND
        }
        if beam.cost.shape[1] > _BEAM:
            beam.prune(_BEAM)
    beam.prune(_BEAM)
    signs = beam.choices()
    general = plan.general
    state = signs.pop(plan.groups.index(general)) if general else np.zeros((*beam.cost.shape, 0))
    return Candidates(beam.cost, signs, state)


class _Beam:
    def __init__(self, designs: int) -> None:
        self.cost, self.tilt = np.zeros((designs, 1)), np.zeros((designs, 1))
        self.poses: Poses = {GROUND: FIXED}
        self._rows = np.arange(designs)[:, None]
        self._history: list[tuple[int, np.ndarray, np.ndarray | None]] = []  # group, parents, choices

    def fork(self, group: int, choices: np.ndarray) -> None:
        """Repeat the candidates, once for each block of `choices`."""
        parents = np.arange(choices.shape[1]) % self.cost.shape[1]
        self._keep(group, np.broadcast_to(parents, choices.shape[:2]), choices)

    def prune(self, width: int) -> None:
        # Equal costs keep their order, whatever the rounding. Then the least tilt wins, as a looper's least roll does.
        order = np.lexsort((np.round(self.tilt, 6), np.round(self.cost / _TIE)), axis=1)
        self._keep(-1, order[:, :width], None)

    def choices(self) -> dict[int, np.ndarray]:
        chosen, index = {}, np.arange(self.cost.shape[1])[None]
        for group, parents, choices in reversed(self._history):
            if choices is not None:
                chosen[group] = choices[self._rows, index]
            index = parents[self._rows, index]
        return chosen

    def _keep(self, group: int, parents: np.ndarray, choices: np.ndarray | None) -> None:
        def take(array: np.ndarray) -> np.ndarray:
            return array if array.shape[1] == 1 else array[self._rows % len(array), parents]

        self._history.append((group, parents, choices))
        self.cost, self.tilt = self.cost[self._rows, parents], self.tilt[self._rows, parents]
        self.poses = {link: mapped(take, pose) for link, pose in self.poses.items()}


def _cost(linkage: Linkage, poses: Poses, reference: Reference | None) -> Any:
    if reference is None:
        return sketch.distance(linkage, poses)
    total: Any = 0.0
    for link, pose in poses.items():
        before, local = reference.poses[link], linkage.xyz(link, linkage.joints_of[link][0].name)
        turn = ((pose.rotation - before.rotation) ** 2).sum(axis=(-2, -1))
        shift = ((pose.point(local) - before.point(local)) ** 2).sum(axis=-1) / linkage.size**2
        # Leaving a flat pose, a coupler that does not turn keeps a parallelogram a parallelogram.
        total = total + shift + turn * (1 if linkage.holds(link, {GROUND}) else 10)
    return total


def _solutions(
    linkage: Linkage, equations: Equations, beam: _Beam, drives: list[Any], reference: Reference | None
) -> tuple[np.ndarray, np.ndarray]:
    """The general group's states for blocks of candidates, and which of them are no use."""
    shape = beam.cost.shape
    given = equations.given(linkage, beam.poses, drives, shape)
    if reference is None:
        guess = equations.state(linkage, sketch.guessed(linkage, equations.links, beam.poses), given, shape)
    else:
        guess = np.repeat(reference.state, shape[1], axis=0)

    def closed(state: np.ndarray, cases: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        blocks = range(0, len(cases), equations.cases)
        parts = [
            settle(equations, state[at : at + equations.cases], given.subset(cases[at : at + equations.cases]))
            for at in blocks
        ]
        state, residual = (np.concatenate(each) for each in zip(*parts, strict=True))
        return state, np.abs(residual).max(axis=1) < CLOSED

    first, sound = closed(guess, np.arange(len(guess)))
    cost = _cost(linkage, equations.poses(linkage, equations.frames(first), shape), reference) + np.zeros(shape)
    named = {joint.name for joint, base, _ in equations.pairs if base not in equations.known}
    settled = sound.reshape(shape)[:, 0] & (cost[:, 0] < _NEAR**2) & (named <= set(linkage.mechanism.sketch))
    cases = np.flatnonzero((~settled[:, None] | (reference is not None)) & (beam.cost < _FAILED))
    states, sounds = [first], [sound]
    if len(cases):
        columns = len(equations.links) * len(equations.freedoms) + len(equations.coordinates)
        reach = np.linspace(0.3, 2.5, _STARTS)[:, None] if reference is None else 0.03
        shakes = np.random.default_rng(0).normal(size=(_STARTS // 2, columns)).repeat(2, axis=0) * reach
        shakes[1::2] *= -1
        starts = equations.stepped(np.tile(guess[cases], (_STARTS, 1)), shakes.repeat(len(cases), axis=0))
        found, good = closed(starts, np.tile(cases, _STARTS))
        for block in range(_STARTS):
            states.append(first.copy())
            sounds.append(np.zeros(len(first), bool))
            states[-1][cases], sounds[-1][cases] = (each[block * len(cases) :][: len(cases)] for each in (found, good))
    state = np.concatenate([each.reshape(*shape, -1) for each in states], axis=1)
    usable = np.concatenate([each.reshape(shape) for each in sounds], axis=1)
    return state, ~usable | _repeats(linkage, equations, state, usable, shape[1])


def _repeats(linkage: Linkage, equations: Equations, state: np.ndarray, usable: np.ndarray, block: int) -> np.ndarray:
    """Candidates that an earlier start has found already, and that would only crowd the beam."""
    repeated = np.zeros(usable.shape, bool)
    if usable.shape[1] > block:
        poses = equations.poses(linkage, equations.frames(state.reshape(-1, equations.width)), usable.shape)
        points = [pose.point(linkage.xyz(link, name)) for link, pose in poses.items() for name in linkage.points[link]]
        mark = sum((point @ np.sqrt([2.0 + at, 3.1, 5.3]) for at, point in enumerate(points)), np.zeros(usable.shape))
        for back in range(block, usable.shape[1], block):
            repeated[:, back:] |= usable[:, :-back] & (np.abs(mark[:, back:] - mark[:, :-back]) < 1e-7 * linkage.size)
    return repeated
