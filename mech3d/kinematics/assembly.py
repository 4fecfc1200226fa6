"""Choosing the assembly: of all the ways in which the groups close, the one nearest the sketch.

A beam search. Candidates stand on the frames axis, and each group multiplies them by its own branches.
A candidate's cost only grows from group to group, so the result is proved nearest if nothing that the beam dropped
was cheaper than it. Where something was, the search is repeated with a wider beam, up to a bound.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from mech3d.kinematics import sketch
from mech3d.kinematics.branch import TOUCH
from mech3d.kinematics.equations import Equations, Given
from mech3d.kinematics.linkage import Linkage, pick
from mech3d.kinematics.newton import CLOSED, least_squares, settle
from mech3d.kinematics.plan import Plan
from mech3d.kinematics.poses import FIXED, Poses, mapped
from mech3d.kinematics.spatial import Driven
from mech3d.model import GROUND

_FIRST_WIDTH, _WIDENING = 16, 16
_MOST_CANDIDATES = 2**16  # over all the designs that are searched again; sixteen dyads in a chain have as many
_MOST_PLACINGS = 4_000_000  # candidates × groups, which bounds the time at about a second
_GENERAL_SHARE = 4  # a candidate costs far more in the general solver, so only this part of the beam goes into it
_MOST_GENERAL = 64  # and at most so many
_STARTS = 16  # of the general solver in one round
_MOST_ROUNDS = 12
_PULLING_STEPS = 15
_FAILED = 1e9  # the cost of not closing; a candidate that fails in a later group costs less
_NEAR = 0.01  # in sizes of the mechanism: a solution this near a full sketch needs no search for others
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
    dropped: np.ndarray  # (designs,): the least cost of a candidate that the beam had no room for
    unexplored: np.ndarray  # (designs,): the general solver was still finding new assemblies when it stopped

    @property
    def narrow(self) -> np.ndarray:
        """A wider beam might find a nearer assembly."""
        return self.dropped < np.minimum(self.cost[:, 0] - _TIE, _FAILED)

    @property
    def cut_short(self) -> np.ndarray:
        return self.narrow | (self.unexplored & (self.cost[:, 0] > _TIE))

    def put(self, rows: np.ndarray, other: "Candidates") -> None:
        """Take `other` in place of these designs' candidates."""
        count = min(self.cost.shape[1], other.cost.shape[1])
        self.cost[rows] = np.inf
        pairs = [(self.cost, other.cost), (self.state, other.state)]
        for own, new in (*pairs, *((self.signs[index], other.signs[index]) for index in self.signs)):
            own[rows, :count] = new[:, :count]
        self.dropped[rows] = other.dropped
        self.unexplored[rows] = other.unexplored

    @property
    def assembled(self) -> np.ndarray:
        return self.cost[:, 0] < _FAILED

    @property
    def tied(self) -> np.ndarray:
        return self.cost <= self.cost[:, :1] + _TIE


def search(linkage: Linkage, plan: Plan, drives: list[Any], reference: Reference | None, insist: bool) -> Candidates:
    """Where no assembly is found at first, the beam is widened only if the caller will `insist`."""
    width = _FIRST_WIDTH
    found = _beam_search(linkage, plan, drives, reference, width)
    # Stepping off a singular pose, every group has a reference of its own, and no choice waits for a later one.
    while reference is None and len(rows := np.flatnonzero(found.narrow & (found.assembled | insist))):
        wider = min(_WIDENING * width, _MOST_CANDIDATES // len(rows), _MOST_PLACINGS // len(rows) // len(plan.groups))
        if wider <= width:
            break
        width = wider
        values = [pick(drive, rows) for drive in drives]
        found.put(rows, _beam_search(linkage.select(linkage.rows[rows]), plan, values, None, width))
    return found


def _beam_search(
    linkage: Linkage, plan: Plan, drives: list[Any], reference: Reference | None, width: int
) -> Candidates:
    designs = len(linkage.rows)
    beam, unexplored = _Beam(designs), np.zeros(designs, bool)
    last_use = {base: index for index, group in enumerate(plan.groups) for base in group.bases}
    for index, group in enumerate(plan.groups):
        failed: Any = False
        if isinstance(group, Driven):
            value = plan.imposed[group.coordinate].value(linkage, drives)
            new = {group.hold.link: group.pose(linkage, beam.poses, value)}
        elif isinstance(group, Equations):
            beam.prune(min(width // _GENERAL_SHARE, _MOST_GENERAL))
            state, failed, unexplored = _solutions(linkage, group, beam, drives, reference)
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
        if beam.cost.shape[1] > width:
            beam.prune(width)
    beam.prune(_FIRST_WIDTH)
    signs = beam.choices()
    general = plan.general
    state = signs.pop(plan.groups.index(general)) if general else np.zeros((*beam.cost.shape, 0))
    return Candidates(beam.cost, signs, state, beam.dropped, unexplored)


class _Beam:
    def __init__(self, designs: int) -> None:
        self.cost, self.tilt = np.zeros((designs, 1)), np.zeros((designs, 1))
        self.dropped = np.full(designs, np.inf)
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
        if order.shape[1] > width:
            self.dropped = np.minimum(self.dropped, self.cost[self._rows[:, 0], order[:, width]])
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
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The general group's states for blocks of candidates, which of them are no use, and the designs left unexplored.

    It is solved from the sketch, then from random starts that are drawn to the sketch, and then from free ones until
    every assembly found has been found twice: the share of starts that alone found theirs estimates the chance that
    one more would find another (Good and Turing).
    """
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
    found = _Assemblies(first, sound, _signature(linkage, equations, first, np.arange(len(first)) // shape[1]))
    columns = len(equations.links) * len(equations.freedoms) + len(equations.coordinates)
    reach = np.linspace(0.3, 2.5, _STARTS)[:, None] if reference is None else 0.03
    random = np.random.default_rng(0)
    for attempt in range(_MOST_ROUNDS if reference is None else 1):
        if not len(cases):
            break
        shakes = random.normal(size=(_STARTS // 2, columns)).repeat(2, axis=0) * reach
        shakes[1::2] *= -1
        starts = equations.stepped(np.tile(guess[cases], (_STARTS, 1)), shakes.repeat(len(cases), axis=0))
        if attempt == 0 and reference is None:
            starts = _drawn_to_the_sketch(equations, starts, given.subset(np.tile(cases, _STARTS)))
        state, good = closed(starts, np.tile(cases, _STARTS))
        signature = _signature(linkage, equations, state, np.tile(cases, _STARTS) // shape[1])
        for block in np.arange(len(state)).reshape(_STARTS, -1):
            found.add(cases[good[block]], state[block][good[block]], signature[block][good[block]])
        if attempt:
            cases = cases[(found.hits[cases] == 1).any(axis=1)]
    unexplored = np.isin(np.arange(shape[0]), cases // shape[1]) & (reference is None)
    states = found.states.reshape(*shape, *found.states.shape[1:]).swapaxes(1, 2).reshape(shape[0], -1, equations.width)
    unused = found.hits.reshape(*shape, -1).swapaxes(1, 2).reshape(shape[0], -1) == 0
    return states, unused, unexplored


def _drawn_to_the_sketch(equations: Equations, state: np.ndarray, given: Given) -> np.ndarray:
    """Damped least squares on the joints and the sketched points together, which leads near the nearest assembly."""
    linkage = equations.linkage.select(given.rows)
    pulls = [(link, *target) for link in equations.links for target in sketch.targets(linkage, link).values()]
    for _ in range(_PULLING_STEPS if pulls else 0):
        residual, jacobian = equations.linearised(state, given)
        frames = equations.frames(state)
        residuals, jacobians = [residual], [jacobian]
        for link, local, world, weight in pulls:
            place, rates = equations.point(linkage, frames, link, local)
            residuals.append(np.sqrt(weight) * (place - (world / linkage.size[..., None])[:, 0]))
            jacobians.append(np.sqrt(weight) * rates)
        residual = np.concatenate(residuals, axis=1)
        step = least_squares(np.concatenate(jacobians, axis=1), residual, 0.01 * (residual**2).sum(axis=1) + 1e-9)
        state = equations.stepped(state, step * 0.5 / np.maximum(np.abs(step).max(axis=1, keepdims=True), 0.5))
    return state


class _Assemblies:
    """The distinct solutions of each case. The first place is that of the start from the sketch, even if it failed."""

    def __init__(self, state: np.ndarray, closed: np.ndarray, signature: np.ndarray) -> None:
        self.states = state[:, None].copy()  # (cases, places, width)
        self.hits = closed[:, None].astype(int)  # (cases, places): how many starts led there
        self._signatures = signature[:, None].copy()
        self._count = np.ones(len(state), int)

    def add(self, cases: np.ndarray, state: np.ndarray, signature: np.ndarray) -> None:
        """One solution for each of `cases`."""
        same = (np.abs(self._signatures[cases] - signature[:, None]) < 1e-6) & (self.hits[cases] > 0)
        new = ~same.any(axis=1)
        place = np.where(new, self._count[cases], same.argmax(axis=1))
        if place.max(initial=0) == self.hits.shape[1]:
            self.states = np.concatenate((self.states, self.states[:, :1]), axis=1)
            self.hits, self._signatures = (np.pad(each, ((0, 0), (0, 1))) for each in (self.hits, self._signatures))
        self.states[cases[new], place[new]] = state[new]
        self._signatures[cases[new], place[new]] = signature[new]
        self._count[cases[new]] += 1
        self.hits[cases, place] += 1


def _signature(linkage: Linkage, equations: Equations, state: np.ndarray, designs: np.ndarray) -> np.ndarray:
    """A number for each state that tells assemblies apart: a blend of the joints' places and axes.

    An idle spin moves no joint, so it does not count.
    """
    linkage = linkage.select(linkage.rows[designs])
    parts = []
    for link, pose in equations.poses(linkage, equations.frames(state), (len(state), 1)).items():
        for joint in linkage.joints_of[link]:
            if not joint.slides:
                parts.append(pose.point(linkage.xyz(link, joint.name)) / linkage.size[..., None])
            if joint.axes:
                parts.append(pose.vector(linkage.axis(joint, link)))
    blend = sum((part @ np.sqrt([2.0 + at, 3.1, 5.3]) for at, part in enumerate(parts)), np.zeros((len(state), 1)))
    return blend[:, 0]
