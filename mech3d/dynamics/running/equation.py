"""The equation of motion of a machine with one degree of freedom, in one coordinate q.

Everything that acts on the links is a function of q, times 1, q̇, q̇² or q̈. So is its power at q̇ = 1, which is its
generalised force. These add up to nothing:

    Q±(q) + D(q) q̇ − ½ M′(q) q̇² − M(q) q̈ + g(q) τ(g q̇) + Σ Fₖ(q) pₖ = 0

Q± is of weights, springs and loads, going forward or back; D is of dampers; M is the reduced inertia; the motor moves
at g q̇, and gives τ there; and Fₖ is of friction at an intensity pₖ. The normal loads that `settling` finds the pₖ from
are sums of the same kind. All these terms are tabulated along the mechanism's branch, so that a step of the integration
solves no kinematics. M′ is the derivative of M's own table, which makes the equation conserve energy.

q is in radians or in the scene's units.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from mech3d.dynamics.machine import Machine
from mech3d.dynamics.mass import Mass
from mech3d.dynamics.motors import Motor, unit_effort
from mech3d.dynamics.movement import Movement
from mech3d.dynamics.reactions import Reactions
from mech3d.dynamics.running.piecewise import Piecewise, Samples
from mech3d.dynamics.settling import per_slip, settle_one
from mech3d.dynamics.wrenches import Action, power
from mech3d.kinematics import Motion
from mech3d.model.batch import Number


class Term(IntEnum):
    """The first columns of a row of the table. With friction and k dependent actions, a whole row has

    1. the generalised forces: these six, and the Fₖ;
    2. the normal loads, (k, 3, 6 + k): for each action, the vector n of `settling` that each of those terms gives;
    3. the slips, (k, 6).
    """

    FORWARD = 0  # Q₊
    BACK = 1  # Q₋
    SPEED = 2  # D
    SPEED_SQUARED = 3  # −½ M′
    ACCELERATION = 4  # −M
    MOTOR = 5  # g


_TERMS = len(Term)
_SLIP = 6  # numbers in a slip: three of sliding, and three of rolling


class JamError(Exception):
    """Friction lets it move no further this way."""


def terms(motion: Motion, weighed: Mapping[str, Mass]) -> Samples:
    """A row of the table for each frame, as `Term` sets it out."""
    machine = Machine(motion, weighed)
    onward = machine.movement_per_drive(0)
    cases = [
        machine.static(onward),
        machine.static({link: rates.reversed() for link, rates in onward.items()}),
        machine.viscous(onward),
        machine.inertial(onward),
        machine.inertial({link: rates.from_rest() for link, rates in onward.items()}),
        unit_effort(machine.placement, next(iter(motion.mechanism.motors.values()))),
    ]
    if not machine.frictions:
        return _generalised(machine, cases, onward)
    reactions = Reactions(machine, onward, cases)
    cases += [each.action for each in reactions.dependents]
    parts = [_generalised(machine, cases, onward), _normal_loads(machine, cases, reactions), _slips(machine, reactions)]
    frames = machine.placement.shape[1]
    return Samples(
        values=np.hstack([part.values.reshape(frames, -1) for part in parts]),
        sizes=np.hstack([part.sizes.reshape(frames, -1) for part in parts]),
    )


def _normal_loads(machine: Machine, cases: list[Action], reactions: Reactions) -> Samples:
    """(frames, dependents, 3, cases). Each is rounded like the largest force of its case."""
    loads = reactions.loads_on_dependents()[0]
    applied = np.stack([_as_a_force(machine, case) for case in cases], axis=-1)[:, None, None]
    largest = np.maximum(applied, np.abs(loads).max(axis=(1, 2), keepdims=True))
    return Samples(loads, np.broadcast_to(largest, loads.shape))


def _slips(machine: Machine, reactions: Reactions) -> Samples:
    """(frames, dependents, 6). An action that is not friction has a slip of 0."""
    slips = np.zeros((machine.placement.shape[1], len(reactions.dependents), _SLIP))
    for index, dependent in enumerate(reactions.dependents):
        if dependent.slip is not None:
            slips[:, index] = dependent.slip[0]
    return Samples(slips, np.broadcast_to(np.abs(slips).max(axis=(1, 2), keepdims=True), slips.shape))


def _generalised(machine: Machine, cases: list[Action], movement: Movement) -> Samples:
    """(frames, cases): the power of each. Its size is Σ (|F| |v| + |T| |ω|)."""
    frames = machine.placement.shape[1]
    values, sizes = np.zeros((2, frames, len(cases)))
    for column, case in enumerate(cases):
        values[:, column] = power(case, movement)[0]
        for link, point, force, torque in case:
            rates = movement[link]
            speeds = (np.linalg.norm(each, axis=-1) for each in (rates.velocity_at(point), rates.omega))
            efforts = (np.linalg.norm(each, axis=-1) for each in (force, torque))
            for effort, speed in zip(efforts, speeds, strict=True):
                sizes[:, column] += (effort * speed)[0]
    values[:, Term.SPEED_SQUARED] = 0  # it is found from M
    return Samples(values, sizes)


def _as_a_force(machine: Machine, case: Action) -> np.ndarray:
    """(frames,): the size of all its wrenches together."""
    total = np.zeros(machine.placement.shape)
    for wrench in case:
        total += np.linalg.norm(wrench.force, axis=-1) + np.linalg.norm(wrench.torque, axis=-1) / machine.placement.size
    return np.asarray(total[0])


@dataclass(frozen=True, eq=False)
class Dependents:
    """What `settling` needs besides the table."""

    floors: np.ndarray  # (k,)
    is_friction: np.ndarray  # (k,)
    size: float  # m

    @staticmethod
    def of(machine: Machine) -> "Dependents | None":
        if not machine.frictions:
            return None
        dependents = [each for tie in machine.ties(machine.movement) for each in tie.dependents]
        floors = np.array([float(np.max(each.floor)) for each in dependents])
        return Dependents(floors, np.array([each.slip is not None for each in dependents]), machine.placement.size)


@dataclass(frozen=True, eq=False)
class Equation:
    fitted: Piecewise  # of `terms`
    period: float | None  # after which the table repeats
    motor: Motor | None
    dependents: Dependents | None
    added_effort: float = 0.0  # to the motor's
    added_inertia: float = 0.0  # to M

    def acceleration(self, q: float, speed: float, direction: float) -> float:
        """`direction` is ±1: that of the speed, or the one that it is about to have."""
        row = self._table.at(self._within(q))
        forward, back, damping, squared, minus_inertia, gain = row[:_TERMS].tolist()
        effort = self.added_effort + (self.motor.effort_at(gain * speed) if self.motor else 0.0)
        force = (forward if direction > 0 else back) + (damping + squared * speed) * speed + gain * effort
        inertia = self.added_inertia - minus_inertia
        if self.dependents is None:
            return float(force / inertia)
        # What multiplies each `Term`, with q̈ as it would be without friction.
        shares = np.array([direction > 0, direction < 0, speed, speed**2, force / inertia, effort])
        return float(force / inertia + self._slowing(row, shares, direction, inertia, self.dependents))

    def inertia(self, q: np.ndarray) -> np.ndarray:
        """M(q), with what is added."""
        column = Piecewise(self.fitted.edges, self.fitted.coefficients[..., [Term.ACCELERATION]])
        return self.added_inertia - column(self._within(q))[..., 0]

    def clear_way(self, q: float, direction: float) -> float:
        """How far it may go in one step, to pass no more than one corner of the table, and so miss no short load."""
        if not len(self._corners):
            return math.inf
        ahead = np.sort((self._corners - self._within(q)) * direction)
        ahead = ahead[ahead > 0]
        return float(ahead[1]) if len(ahead) > 1 else math.inf

    def _within(self, q: Number) -> Number:
        """The same place in the table's own period."""
        start = self._start
        return q if self.period is None else start + (q - start) % self.period

    @cached_property
    def _start(self) -> float:
        return float(self.fitted.edges[0])

    @cached_property
    def _table(self) -> Piecewise:
        coefficients = self.fitted.coefficients.copy()
        coefficients[..., Term.SPEED_SQUARED] = self.fitted.derivative().coefficients[..., Term.ACCELERATION] / 2
        return Piecewise(self.fitted.edges, coefficients)

    @cached_property
    def _corners(self) -> np.ndarray:
        corners = self.fitted.corners()
        return corners if self.period is None else np.concatenate([corners + n * self.period for n in (-1, 0, 1)])

    def _slowing(
        self, row: np.ndarray, shares: np.ndarray, direction: float, inertia: float, dependents: Dependents
    ) -> float:
        """What friction adds to q̈. That changes the normal loads in its turn, which is part of their feedback."""
        count = len(dependents.floors)
        width = _TERMS + count
        loads = row[width : -_SLIP * count].reshape(count, 3, width)
        slips = row[-_SLIP * count :].reshape(count, _SLIP)
        factors = np.where(dependents.is_friction, direction * per_slip(slips, dependents.size), 1.0)
        slowing = row[_TERMS:width] * factors / inertia
        feedback = loads[..., _TERMS:] * factors + loads[..., Term.ACCELERATION, None] * slowing
        intensities = settle_one(loads[..., :_TERMS] @ shares, feedback, dependents.floors)
        if intensities is None:
            raise JamError
        return float(slowing @ intensities)
