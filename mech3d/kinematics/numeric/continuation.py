"""Following one assembly of a numeric group along the run, in steps of its own choosing.

This is a predictor–corrector method (Allgower and Georg, "Numerical Continuation Methods", 1990). Each design is
followed both ways from where it was assembled, as two halves, and all halves step together. In each step:

1. Predict. The cubic through the last four states, in Newton's form, gives the state a little further on:
   x(d) = c₀ + c₁ (d − d₀) + c₂ (d − d₀)(d − d₁) + c₃ (d − d₀)(d − d₁)(d − d₂), where d is the distance from the start.
2. Correct, by Newton's method.
3. Accept the step if the correction was small beside the distance to any other assembly. Otherwise try again with a
   shorter step. Along the direction of the Jacobian's least singular value σ, the residual is σ x + ½ r″ x², whose
   other root is 2 σ / r″ away. The equations are scaled so that r″ is about 1, so σ stands for that distance.
4. See whether the Jacobian has changed sign. J need not be square, so take the J₀ of the step before, with its right
   singular vectors V: (J₀ V)ᵀ J V is square, and is diagonal and positive for J = J₀. If its determinant or an entry
   on its diagonal is negative, the step jumped to another assembly; unless that persists in a very short step, when
   two branches truly cross, which is a change point.

A half whose step shrinks to nothing has reached a lock. The cubics are kept, so that any pose in between is later one
short correction away.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mech3d.kinematics.numeric.base import Boundary, NumericGroup
from mech3d.kinematics.schedule import Schedule

_DEGREE = 3  # of the predictor
_FIRST_STEP = 2e-3  # steps are in s, which is about radians of input
_SHORTEST_STEP = 1e-7
_SHORTEST_FIRST_STEP = 1e-10  # the first prediction is a constant, so a poorly conditioned group starts very slowly
# Dimensions that are off by e keep two branches about √e apart, so this tells a near miss from a crossing if e > 1e-8.
_CROSSING_STEP = 1e-4
_MOST_STEPS = 200_000
_CORRECTOR_STEPS = 6
_SHARE_OF_THE_GAP = 0.15  # to the next assembly, that a correction may be
_LEAST_ALLOWED = 1e-7  # Newton cannot do better at a singular pose
_MOST_ALLOWED = 5e-3  # so that three Newton steps finish any later guess from the cubics
_SAFETY = 0.75  # the next step aims at this share of the longest that would pass
_MOST_GROWTH = 2.0  # of a step over the last; a cubic is not to be trusted much further out
_FIRST_GROWTH = 4.0
_SHRINK = 0.45  # after a failure; not a half, so that retries do not land on the same places


class Cubics(NamedTuple):
    nodes: np.ndarray  # (cubics, 3): the distances d₀, d₁ and d₂, latest first
    coefficients: np.ndarray  # (cubics, 4, width): c₀ to c₃, the divided differences

    def take(self, index: np.ndarray) -> "Cubics":
        return Cubics(self.nodes.take(index, axis=0), self.coefficients.take(index, axis=0))

    def at(self, distance: np.ndarray) -> np.ndarray:
        """(cubics, width), each at its own distance."""
        weights = np.ones((len(distance), _DEGREE + 1))
        for power in range(_DEGREE):
            weights[:, power + 1] = weights[:, power] * (distance - self.nodes[:, power])
        return np.einsum("nk,nkw->nw", weights, self.coefficients)

    def extended(self, distance: np.ndarray, state: np.ndarray, steps: np.ndarray) -> "Cubics":
        """Through one more state, in place of the oldest. A half that has made few `steps` gets a lower degree."""
        factors = (np.arange(_DEGREE) < steps[:, None]) / (distance[:, None] - self.nodes)
        new = np.empty_like(self.coefficients)
        new[:, 0] = state
        for power in range(_DEGREE):
            new[:, power + 1] = (new[:, power] - self.coefficients[:, power]) * factors[:, power, None]
        return Cubics(np.column_stack((distance, self.nodes[:, :-1])), new)


class Crossings(NamedTuple):
    rows: np.ndarray  # the design of each
    s: np.ndarray


@dataclass(frozen=True, eq=False)
class Track:
    """Half 2 · design goes back from the design's anchor, and half 2 · design + 1 goes forward."""

    anchor: np.ndarray  # (designs,)
    cubics: Cubics  # by half, and then by distance
    span: float  # more than any half's length
    keys: np.ndarray  # for each cubic, half · span + the distance at which it ends; so they rise
    last: np.ndarray  # (halves,): the index of each one's last cubic
    locks: np.ndarray  # (designs, 2): the s at which each half stopped short, or ∓inf
    crossings: Crossings

    def guess(self, rows: np.ndarray, s: np.ndarray) -> np.ndarray:
        """(cases, width): the state of each of these designs at its s, or at its lock if s is past that."""
        offset = s - self.anchor[rows]
        halves = 2 * rows + (offset >= 0)
        distance = np.abs(offset)
        first_to_reach_it = np.searchsorted(self.keys, halves * self.span + distance)
        cubics = self.cubics.take(np.minimum(first_to_reach_it, self.last[halves]))
        return cubics.at(np.minimum(distance, cubics.nodes[:, 0]))


class _Orientation(NamedTuple):
    """Of a Jacobian J₀, with `left` = (J₀ V)ᵀ and `right` = V."""

    weakest: np.ndarray  # (halves,): its least singular value
    left: np.ndarray
    right: np.ndarray

    @staticmethod
    def of(jacobian: np.ndarray) -> "_Orientation":
        squares, right = np.linalg.eigh(jacobian.swapaxes(1, 2) @ jacobian)
        return _Orientation(np.sqrt(np.abs(squares[:, 0])), (jacobian @ right).swapaxes(1, 2), right)

    def flipped_in(self, halves: np.ndarray, jacobian: np.ndarray) -> np.ndarray:
        """The diagonal is looked at too, since two loops that cross at once leave the determinant's sign as it was."""
        turned = self.left[halves] @ jacobian @ self.right[halves]
        return (np.linalg.slogdet(turned).sign < 0) | (np.einsum("nii->ni", turned).min(axis=1) < 0)


def follow(
    group: NumericGroup,
    boundary_at: Callable[[np.ndarray, np.ndarray], Boundary],
    schedule: Schedule,
    state: np.ndarray,
    anchor: np.ndarray,
    ends: np.ndarray,
    alive: np.ndarray,
) -> Track:
    """Follow the `alive` designs from `state` at `anchor`, (designs,), to both `ends`, (designs, 2).

    `boundary_at(rows, s)` gives the group's boundary for each of these designs at its own s.
    """
    halves = _Halves(group, boundary_at, schedule, state, anchor, ends)
    active = np.flatnonzero(alive[halves.rows] & (halves.length > 0))
    for _ in range(_MOST_STEPS):
        if not len(active):
            break
        active = halves.step(active)
    return halves.track()


class _Halves:
    """Every array here has a row for each half."""

    def __init__(
        self,
        group: NumericGroup,
        boundary_at: Callable[[np.ndarray, np.ndarray], Boundary],
        schedule: Schedule,
        state: np.ndarray,
        anchor: np.ndarray,
        ends: np.ndarray,
    ) -> None:
        self._group = group
        self._boundary_at = boundary_at
        self._schedule = schedule
        self._anchor = anchor
        every = np.arange(2 * len(state))
        self.rows = every // 2
        self.length = np.abs(ends - anchor[:, None]).ravel()
        self._direction = np.where(every % 2, 1.0, -1.0)
        self._next_step = np.full(len(every), _FIRST_STEP)
        self._steps_made = np.zeros(len(every), int)

        # A constant at first. The older nodes only have to differ from any later one.
        coefficients = np.zeros((len(every), _DEGREE + 1, state.shape[1]))
        coefficients[:, 0] = state[self.rows]
        self._latest = Cubics(np.tile([0.0, -1.0, -2.0], (len(every), 1)), coefficients)
        self._kept = [(every, self._latest.take(every))]
        self._crossings = [Crossings(np.zeros(0, int), np.zeros(0))]
        jacobian = group.correct(state[self.rows], boundary_at(self.rows, anchor[self.rows]), 1).jacobian
        self._orientation = _Orientation.of(np.nan_to_num(jacobian, posinf=0, neginf=0))

    def step(self, active: np.ndarray) -> np.ndarray:
        """Try one step on each of these halves. Returns those that have further to go."""
        cubics = self._latest.take(active)
        reached = cubics.nodes[:, 0]
        here = self._s(active, reached)
        scale = self._schedule.step_scale(here)
        step = np.minimum(self._next_step[active], self._schedule.stride(here, self._direction[active]))
        distance = np.minimum(reached + step, self.length[active])
        taken = distance - reached

        predicted = cubics.at(distance)
        boundary = self._boundary_at(self.rows[active], self._s(active, distance))
        state, closed, jacobian = self._group.correct(predicted, boundary, _CORRECTOR_STEPS)
        jacobian[~closed] = 0

        allowed = np.clip(_SHARE_OF_THE_GAP * self._orientation.weakest[active], _LEAST_ALLOWED, _MOST_ALLOWED)
        error = np.abs(state - predicted).max(axis=1) / allowed
        flipped = closed & self._orientation.flipped_in(active, jacobian)
        accepted = closed & (error < 1) & (~flipped | (taken < _CROSSING_STEP * scale))

        # A cubic's error grows with the fourth power of the step. The first few steps, of lower degree, are tiny.
        most_growth = np.where(self._steps_made[active] < 2, _FIRST_GROWTH, _MOST_GROWTH)
        growth = np.minimum(_SAFETY * (error + 1e-9) ** -0.25, most_growth)
        self._next_step[active] = taken * np.where(accepted, growth, _SHRINK)
        if accepted.any():
            self._accept(active[accepted], distance[accepted], state[accepted], jacobian[accepted], flipped[accepted])
        unfinished = self._latest.nodes[active, 0] < self.length[active]
        shortest = scale * np.where(self._steps_made[active] < _DEGREE, _SHORTEST_FIRST_STEP, _SHORTEST_STEP)
        stalled = (self._next_step[active] <= shortest) & (self._next_step[active] <= taken)
        return active[unfinished & ~stalled]

    def _accept(
        self, moved: np.ndarray, distance: np.ndarray, state: np.ndarray, jacobian: np.ndarray, crossed: np.ndarray
    ) -> None:
        before = self._latest.take(moved)
        orientation = _Orientation.of(jacobian)
        if crossed.any():  # where the least singular value, taken as linear over the step, passes through 0
            share_past = orientation.weakest / (self._orientation.weakest[moved] + orientation.weakest)
            s = self._s(moved, distance - (distance - before.nodes[:, 0]) * share_past)
            self._crossings.append(Crossings(self.rows[moved][crossed], s[crossed]))
        self._steps_made[moved] += 1
        cubics = before.extended(distance, state, self._steps_made[moved])
        self._kept.append((moved, cubics))
        for whole, part in zip((*self._latest, *self._orientation), (*cubics, *orientation), strict=True):
            whole[moved] = part

    def _s(self, halves: np.ndarray, distance: np.ndarray) -> np.ndarray:
        return self._anchor[self.rows[halves]] + self._direction[halves] * distance

    def track(self) -> Track:
        owners = np.concatenate([halves for halves, _ in self._kept])
        nodes = np.concatenate([cubics.nodes for _, cubics in self._kept])
        coefficients = np.concatenate([cubics.coefficients for _, cubics in self._kept])
        span = float(self.length.max()) + 1
        keys = owners * span + nodes[:, 0]
        order = np.argsort(keys, kind="stable")
        reached = self._latest.nodes[:, 0]
        stopped_at = self._s(np.arange(len(reached)), reached)
        locks = np.where(reached < self.length, stopped_at, self._direction * np.inf).reshape(-1, 2)
        crossings = Crossings(*(np.concatenate(column) for column in zip(*self._crossings, strict=True)))
        last = np.cumsum(np.bincount(owners)) - 1
        return Track(self._anchor, Cubics(nodes, coefficients).take(order), span, keys[order], last, locks, crossings)
