"""Steady runs along one coordinate, from which its equation of motion is tabulated, as far as is needed."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mech3d import kinematics, limits
from mech3d.dynamics.loads import Load
from mech3d.dynamics.machine import Machine
from mech3d.dynamics.mass import Mass
from mech3d.dynamics.running.equation import Dependents, Equation, terms
from mech3d.dynamics.running.piecewise import Piecewise, Samples, fitted
from mech3d.dynamics.springs import Spring
from mech3d.kinematics import Fault, Motion
from mech3d.kinematics.periods import PERIODS, PERIODS_OF_A_LINKAGE, closes_a_cycle
from mech3d.model import Coordinate
from mech3d.model.drives import SteadyDrive
from mech3d.model.drives.pace import TURN
from mech3d.scene import Scene

# Lengths of q are in strides: a radian, or half the mechanism's size.
_PIECE = TURN / 32  # whose points are at most 1.5° apart
_GEARED_PIECE = 90  # degrees of the fastest link that is geared to it
_SHORT_OF_LOCK = 1e-3  # where the table ends; the reduced inertia has no bound at the lock itself
_WIDENING = 3  # a leg that proves too short is made this many times as long
_USABLE = 0.9  # of a table that could go further: a step may look beyond where it ends
_LATER_PERIODS = np.array([1, 2, 3, 7, 53, limits.TURNS])  # in which a load must be the same, to count as repeating
_BETWEEN_FRAMES = 0.381966  # of a step: a frame itself may fall on a jump of the load
_SAME = 1e-9  # as a share

_STRICT = 1e-12  # the tolerance of the table and of each step
_LOOSE = 1e-9  # with friction or a table of loads, whose corners make each further digit slow to find


@dataclass(frozen=True, eq=False)
class Leg:
    """A steady run from the start, in one direction."""

    motion: Motion | None  # None if it cannot move that way
    length: float  # of q, signed
    is_blocked: bool  # by a dead centre just past its end

    @property
    def usable(self) -> float:
        return self.length * (1 if self.is_blocked else _USABLE)


@dataclass(eq=False)
class Trials:
    """q is counted from 0, as the coordinate is, in radians or the scene's units."""

    scene: Scene
    coordinate: Coordinate
    start: float
    _legs: dict[float, Leg] = field(default_factory=dict)  # by direction

    @property
    def stride(self) -> float:
        return 1.0 if self.coordinate.rotary else self.scene.mechanism.size / 2

    def run(self, length: float) -> Motion:
        """In one second."""
        to_scene = 1 / self.coordinate.to_solver
        name = self.scene.mechanism.drives[0].name
        drive = SteadyDrive(name, self.coordinate, self.start * to_scene, length * to_scene)
        return kinematics.simulate(self.scene.with_drive(drive, 1.0, max(1.0, abs(length) / self.stride / TURN)))

    def leg(self, direction: float) -> Leg:
        if direction not in self._legs:
            self._legs[direction] = self._leg(direction * self.stride * (TURN if self.coordinate.rotary else 1))
        return self._legs[direction]

    def widen(self, direction: float) -> None:
        length = _WIDENING * abs(self.leg(direction).length)
        furthest = limits.TURNS * TURN * self.stride
        leg = self._leg(direction * min(length, furthest))
        self._legs[direction] = Leg(leg.motion, leg.length, leg.is_blocked or length >= furthest)

    @cached_property
    def any_run(self) -> Motion:
        """It raises the Fault, if it cannot move at all."""
        return self.leg(1).motion or self.leg(-1).motion or self.run(self.stride)

    @cached_property
    def cycle(self) -> Motion | None:
        """A run of the fewest whole turns after which the poses repeat."""
        first = self.leg(1)
        if not self.coordinate.rotary or first.is_blocked:
            return None
        for turns in PERIODS if self.scene.mechanism.counts_turns else PERIODS_OF_A_LINKAGE:
            leg = first if turns == 1 else self._leg(turns * TURN)
            if leg.is_blocked or leg.motion is None:
                return None
            if closes_a_cycle(leg.motion):
                return leg.motion
        return None

    def equation(self, weighed: Mapping[str, Mass]) -> Equation:
        """Tabulated over one period if everything repeats, and else over both legs."""
        machine = Machine(self.any_run.at(0), weighed)
        tolerance = tolerance_for(machine)
        if repeating := self._repeating(weighed):
            period = math.radians(float(np.ptp(repeating.input_range)))
            table = self._fitted(repeating, period, weighed, tolerance)
            return Equation(table, period, machine.motor, Dependents.of(machine))
        legs = (self.leg(-1), self.leg(1))
        tables = [self._fitted(leg.motion, leg.length, weighed, tolerance) for leg in legs if leg.motion]
        edges = np.concatenate([tables[0].edges[:1], *(each.edges[1:] for each in tables)])
        table = Piecewise(edges, np.concatenate([each.coefficients for each in tables]))
        return Equation(table, None, machine.motor, Dependents.of(machine))

    def _leg(self, length: float) -> Leg:
        """Of this length, or else to just short of where the mechanism locks."""
        try:
            return Leg(self.run(length), length, is_blocked=False)
        except Fault as fault:
            if "range" not in fault.facts:
                raise
            to_lock = (fault.facts["input"] * self.coordinate.to_solver - self.start) * math.copysign(1, length)
            margin = _SHORT_OF_LOCK * self.stride
            if not -margin < to_lock < abs(length) + margin:  # it locks on the way from the sketch
                raise
        if to_lock < 2 * margin:
            return Leg(None, 0.0, is_blocked=True)
        length = math.copysign(to_lock - margin, length)
        return Leg(self.run(length), length, is_blocked=True)

    def _repeating(self, weighed: Mapping[str, Mass]) -> Motion | None:
        """A run of whole cycles after which the loads and springs repeat too. A four-stroke engine takes two."""
        if self.cycle is None:
            return None
        machine = Machine(self.cycle, weighed)
        varying: list[Spring | Load] = [*machine.springs, *(load for load in machine.loads if load.against)]
        x = [each.x(self.cycle) for each in varying]
        for cycles in PERIODS:
            if all(_repeats_after(cycles, each, in_a_cycle) for each, in_a_cycle in zip(varying, x, strict=True)):
                return self.cycle if cycles == 1 else self.run(cycles * math.radians(np.ptp(self.cycle.input_range)))
        return None

    def _fitted(self, run: Motion, length: float, weighed: Mapping[str, Mass], tolerance: float) -> Piecewise:
        def terms_at(q: np.ndarray) -> Samples:
            return terms(run.at(np.clip((q - self.start) / length, 0, 1)), weighed)

        pieces = math.ceil(max(abs(length) / (_PIECE * self.stride) - _SAME, run.expected_samples / _GEARED_PIECE))
        edges = np.sort(self.start + np.linspace(0, length, pieces + 1))
        return fitted(terms_at, edges, tolerance)


def tolerance_for(machine: Machine) -> float:
    return _LOOSE if machine.frictions or any(load.rows is not None for load in machine.loads) else _STRICT


def _repeats_after(cycles: int, action: Spring | Load, x: np.ndarray) -> bool:
    """`x` is (1, frames): what the action varies with, through one cycle."""
    gain = x[0, -1] - x[0, 0]  # in each cycle
    if abs(gain) <= _SAME * np.abs(x).max():
        gain = 0.0
    between_frames = x[:, 1:] - _BETWEEN_FRAMES * np.diff(x)
    first_period = between_frames + gain * np.arange(cycles)[:, None]  # (cycles, steps)
    now = action.varying_part(first_period)
    later = action.varying_part(first_period + gain * cycles * _LATER_PERIODS[:, None, None])
    return bool(np.abs(later - now).max() <= _SAME * np.abs(now).max())
