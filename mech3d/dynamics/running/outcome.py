"""How a machine runs, in figures: whether it settles or stalls, how evenly it turns, and the flywheel that it needs."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from mech3d.dynamics.mass import Mass
from mech3d.dynamics.masses import flywheel_seat
from mech3d.dynamics.motors import RPM
from mech3d.dynamics.reading import Reader
from mech3d.dynamics.running.run import FreeRun
from mech3d.dynamics.running.steady import Cycle, Cycles
from mech3d.dynamics.running.trials import Trials
from mech3d.kinematics import Motion
from mech3d.model.drives import SteadyDrive

_SETTLED = 0.01  # of the steady speed, at the same angle
_DEGREES_A_SECOND = 6  # in 1 rpm
_KEY = ("dynamics", "fluctuation")


@dataclass(frozen=True)
class Running:
    """A figure is None where it does not apply. Speeds have the sign of the input's."""

    reversals: tuple[float, ...] = ()  # the times at which it swings back
    stall: float | None = None  # the time from which it is at rest
    rpm: float | None = None  # the mean in steady running, even if the run ends before it gets there
    fluctuation: float | None = None  # of that: (greatest − least speed) / their mean
    start_up: float | None = None  # the seconds until a cycle begins within 1 % of that, if one does
    flywheel: float | None = None  # kg·m² on the input, in place of any that it has, for [dynamics] fluctuation


def outcome_of_free_run(run: FreeRun, motion: Motion) -> Running:
    history = run.history
    reversals = tuple(history.reversals)
    wanted = _wanted_fluctuation(Reader.of(motion))
    times = np.asarray(run.course.knots[0])
    q, speeds = history.course(times).T
    steady = None
    if run.equation.period and history.stall is None and speeds[-1]:
        direction = float(np.sign(speeds[-1]))
        cycles = Cycles(run.equation, float(q[-1]), direction)
        steady = cycles.steady(abs(float(speeds[-1])))
    if steady is None:
        if wanted is not None:
            motion.scene.values.note(_KEY, "no flywheel is sized, since the machine has no steady running")
        return Running(reversals, history.stall)

    assert run.equation.period is not None
    since = times >= max(reversals, default=0.0)
    start_up = _start_up(times[since], direction * q[since], direction * speeds[since], run.equation.period, steady)
    flywheel = None if wanted is None else _flywheel(motion, cycles, steady.middle, wanted)
    rpm = float(direction * steady.mean / RPM)
    return Running(reversals, rpm=rpm, fluctuation=float(steady.fluctuation), start_up=start_up, flywheel=flywheel)


def outcome_at_set_speed(motion: Motion, weighed: Mapping[str, Mass]) -> Running | None:
    """Only the flywheel, if one is asked for. It is sized for a constant torque."""
    reader = Reader.of(motion)
    wanted = _wanted_fluctuation(reader)
    if wanted is None:
        return None
    drive, *others = motion.mechanism.drives
    cause = "a flywheel is sized for one drive, which turns at a set rpm or runs freely"
    if others or not isinstance(drive, SteadyDrive):
        raise motion.scene.error(_KEY, cause)
    trials = Trials(motion.scene, drive.coordinate, np.radians(drive.start))
    equation = trials.equation(weighed) if trials.cycle else None
    if equation is None or equation.period is None:
        raise motion.scene.error(_KEY, "a flywheel needs an input that turns fully, with loads that repeat")
    cycles = Cycles(equation, trials.start, float(np.sign(drive.rate)))
    flywheel = _flywheel(motion, cycles, abs(np.radians(drive.rate)), wanted)
    return Running(rpm=drive.rate / _DEGREES_A_SECOND, flywheel=flywheel)


def _wanted_fluctuation(reader: Reader) -> float | None:
    if reader.table.fluctuation is None:
        return None
    flywheel_seat(reader, _KEY)
    wanted = reader.scene.value(reader.table.fluctuation, _KEY)
    reader.values.require(1e-6 <= wanted <= 0.5, _KEY, "it must be from 1e-6 to 0.5; for 2 %, give 0.02")
    return wanted


def _flywheel(motion: Motion, cycles: Cycles, speed: float, fluctuation: float) -> float | None:
    reader = Reader.of(motion)
    added = cycles.flywheel(speed, fluctuation)
    if added is None:
        reader.values.note(_KEY, "no flywheel is sized, since no steady cycle was found with so large a fluctuation")
        return None
    return max(0.0, added + reader.scene.value(reader.table.flywheel, ("dynamics", "flywheel")))


def _start_up(times: np.ndarray, q: np.ndarray, speeds: np.ndarray, period: float, steady: Cycle) -> float | None:
    """`q` rises. The steady cycle begins at its last value, so it is compared a whole number of periods before that."""
    begins = q[-1] - period * np.arange(int((q[-1] - q[0]) / period + 1e-9), -1, -1)
    settled = np.abs(np.interp(begins, q, speeds) - steady.start) <= _SETTLED * steady.start
    if not settled[-1]:
        return None
    first = 0 if settled.all() else np.flatnonzero(~settled)[-1] + 1
    return float(np.interp(begins[first], q, times))
