"""Steady running: the cycle that repeats, and the flywheel that keeps its speed within a stated fluctuation.

While it goes one way, the speed is a function of the angle:  dω/dq = q̈ / ω. A cycle is steady if it ends at the speed
that it starts at. With ω̄ = (ω_max + ω_min) / 2, its fluctuation is δ = (ω_max − ω_min) / ω̄.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mech3d.dynamics.running.equation import Equation, JamError
from mech3d.model.drives.pace import TURN

_TOLERANCE = 1e-8  # of each step
_SAME_SPEED = 1e-6  # as a share
_MOST_TRIES = 20  # cycles, in the search for the steady one
_MOST_CHANGE = 4  # the factor by which one try may change the speed
_SLOWEST = 1e-3  # of the speed at the start: it is about to stop
_SAMPLES_A_TURN = 1440
_LONGEST_STEP = np.radians(3)  # so that a short load is not missed
_NUDGE = 1e-3  # a small change, as a share: to take a slope over, and that a flywheel's cycle may miss by
_STOPPED = 1e3  # the misses of a cycle that is not completed


class Cycle(NamedTuple):
    """Speeds are in rad/s, and positive whichever way it turns."""

    start: float
    end: float
    least: float
    greatest: float
    mean: float  # over time

    @property
    def middle(self) -> float:
        return (self.least + self.greatest) / 2

    @property
    def fluctuation(self) -> float:
        return (self.greatest - self.least) / self.middle


class Cycles:
    """Those that begin at `q`, and go in this direction."""

    def __init__(self, equation: Equation, q: float, direction: float) -> None:
        assert equation.period is not None
        self.equation = equation
        self.direction = direction
        turns = equation.period / TURN
        self.angles = q + direction * np.linspace(0, equation.period, round(turns * _SAMPLES_A_TURN))

    def steady(self, guess: float) -> Cycle | None:
        """By the secant method. None if there is none near, or if the machine would drift away from it."""
        previous = None
        cycle = self._from(self.equation, guess)
        for _ in range(_MOST_TRIES):
            if cycle is None or abs(cycle.end - cycle.start) <= _SAME_SPEED * _NUDGE * cycle.start:
                return cycle
            speed = cycle.start * (1 + _NUDGE)
            if previous is not None:
                slope = (cycle.end - previous.end) / (cycle.start - previous.start) - 1  # of the gain in a cycle
                if slope > -_SAME_SPEED:
                    return None
                at_no_gain = cycle.start - (cycle.end - cycle.start) / slope
                speed = float(np.clip(at_no_gain, cycle.start / _MOST_CHANGE, _MOST_CHANGE * cycle.start))
                if abs(speed - cycle.start) <= _SAME_SPEED * cycle.start:
                    return cycle
            previous = cycle
            cycle = self._from(self.equation, speed)
        return None

    def flywheel(self, speed: float, fluctuation: float) -> float | None:
        """The inertia to add, in kg·m², for a steady cycle with this ω̄ and δ; negative if it has some to spare.

        A constant torque is added to the drive's, to hold ω̄. The first guess is the textbook's: at a constant speed
        the loads would take the energy ΔE more at one angle than at another, and  M + J = ΔE / (δ ω̄²).
        """
        from scipy.optimize import root

        q = self.angles[::4]  # a degree apart
        inertia = self.equation.inertia(q)
        try:  # the torque that is left over, at a constant speed
            surplus = inertia * [self.equation.acceleration(each, self.direction * speed, self.direction) for each in q]
        except JamError:
            return None
        energy = np.cumsum(surplus - surplus.mean()) * (q[1] - q[0])
        total = np.ptp(energy) / (fluctuation * speed**2)  # M + J
        if total < inertia.mean() / 2:  # it has so much to spare that the first guess will do
            return float(total - inertia.mean())
        torque_unit = total * fluctuation * speed**2

        def misses(unknowns: np.ndarray) -> list[float]:
            """In the end speed, ω̄ and δ. Each unknown corrects the first guess, and is scaled to be about 1."""
            start, torque, log_total = unknowns
            equation = replace(
                self.equation,
                added_effort=torque * torque_unit - surplus.mean(),
                added_inertia=total * np.exp(log_total) - inertia.mean(),
            )
            cycle = self._from(equation, speed * (1 + fluctuation * start))
            if cycle is None:
                return [_STOPPED] * 3
            swing = fluctuation * speed
            return [
                (cycle.end - cycle.start) / swing,
                (cycle.middle - speed) / swing,
                cycle.fluctuation / fluctuation - 1,
            ]

        found = root(misses, np.zeros(3), options={"eps": _NUDGE**2, "xtol": 1e-5, "maxfev": 2 * _MOST_TRIES})
        if np.abs(found.fun).max() > _NUDGE:
            return None
        _, _, log_total = found.x
        return float(total * np.exp(log_total) - inertia.mean())

    def _from(self, equation: Equation, speed: float) -> Cycle | None:
        """The cycle that starts at this speed. None if it stops on the way."""
        from scipy.integrate import solve_ivp

        def slope(q: float, state: np.ndarray) -> list[float]:
            omega = max(float(state[0]), _SLOWEST * speed / 2)
            return [equation.acceleration(q, self.direction * omega, self.direction) / omega]

        def stops(q: float, state: np.ndarray) -> float:
            return float(state[0]) - _SLOWEST * speed

        stops.terminal = True  # type: ignore[attr-defined]
        ends = self.angles[[0, -1]]
        try:
            run = solve_ivp(
                slope,
                ends,
                [speed],
                "LSODA",
                self.angles,
                events=stops,
                rtol=_TOLERANCE,
                atol=0,
                max_step=_LONGEST_STEP,
            )
        except JamError:
            return None
        if run.status != 0:
            return None
        speeds = run.y[0]
        mean = 1 / np.mean(1 / speeds[1:])  # over time, from samples that are even in angle
        return Cycle(start=speed, end=speeds[-1], least=speeds.min(), greatest=speeds.max(), mean=mean)
