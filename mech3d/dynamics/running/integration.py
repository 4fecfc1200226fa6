"""Integrating the equation of motion, by Dormand and Prince's method of order 8; or by Radau's, if it is stiff.

Friction and one-stroke loads switch where the speed is 0. So the run is cut there, and each stroke is integrated with
its own direction. From rest it goes whichever way it would gain speed; if it would in neither, it stays for good.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from mech3d import progress
from mech3d.dynamics.running.equation import Equation, JamError
from mech3d.dynamics.running.piecewise import Interpolation, Piecewise

_DENSE_DEGREE = 7  # of the method's own polynomial in each step
_LONGEST_STEP = 0.5  # strides
_MOST_STEPS = 300_000  # bounds the time and the memory
_STIFF = 20_000  # time constants in the run; an explicit method needs a step for every six
_STIFF_TOLERANCE = 1e-8  # Radau's method is of a lower order
_CREEP = 1e-9  # strides: an acceleration that would move it less in the whole run is none
_FINEST = 3e-14  # the least relative tolerance that scipy takes
_PROGRESS = 100  # steps of the progress bar


class Start(NamedTuple):
    q: float
    speed: float
    duration: float  # of the run
    stride: float  # a length of q that is about a radian
    tolerance: float


class OutOfBoundsError(Exception):
    """q has left the range that is tabulated."""

    def __init__(self, direction: float, time: float) -> None:
        self.direction = direction
        self.time = time


class TooAbruptError(Exception):
    """The steps have become too short, or too many."""

    def __init__(self, time: float) -> None:
        self.time = time


@dataclass(frozen=True, eq=False)
class History:
    course: Piecewise  # over time: q and its speed
    reversals: list[float]  # the times at which it turns back
    stall: float | None  # the time from which it is at rest
    is_jammed: bool  # it stalls at once, by friction that no effort overcomes


@dataclass(eq=False)
class _Record:
    """The state now, and the steps so far."""

    q: float
    speed: float
    times: list[float] = field(default_factory=lambda: [0.0])
    samples: list[np.ndarray] = field(default_factory=list)  # of each step: (degree + 1, 2), q and its speed
    last_step: float | None = None  # seconds


def integrate(equation: Equation, start: Start, bounds: tuple[float, float]) -> History:
    """It raises OutOfBoundsError if q leaves the bounds."""
    record = _Record(start.q, start.speed)
    reversals = []
    direction = 0.0
    is_jammed = False
    with progress.task("Running", _PROGRESS) as advance:
        stepper = _Stepper(equation, start, bounds, record, advance)
        while record.times[-1] < start.duration and not is_jammed:
            onward = math.copysign(1, record.speed) if record.speed else _way_from_rest(equation, start, record.q)
            if not onward:
                break
            if onward == -direction:
                reversals.append(record.times[-1])
            direction = onward
            try:
                stepper.stroke(direction)
            except JamError:
                is_jammed = True
    stall = record.times[-1] if record.times[-1] < start.duration else None
    if stall is not None:
        record.times.append(start.duration)
        record.samples.append(np.tile([record.q, 0.0], (_DENSE_DEGREE + 1, 1)))
    course = Piecewise(np.array(record.times), stepper.interpolation.coefficients(np.array(record.samples)))
    return History(course, reversals, stall, is_jammed)


def _way_from_rest(equation: Equation, start: Start, q: float) -> float:
    """±1, or 0 if it stays."""
    least = _CREEP * start.stride / start.duration**2
    for direction in (1.0, -1.0):
        try:
            if direction * equation.acceleration(q, 0.0, direction) > least:
                return direction
        except JamError:
            continue
    return 0.0


class _Stepper:
    def __init__(
        self,
        equation: Equation,
        start: Start,
        bounds: tuple[float, float],
        record: _Record,
        advance: Callable[[float], None],
    ) -> None:
        self.equation = equation
        self.start = start
        self.bounds = bounds
        self.record = record
        self.advance = advance
        self.interpolation = Interpolation(_DENSE_DEGREE)

    def stroke(self, direction: float) -> None:
        """On to the end of the run, or until the speed is 0."""
        record = self.record
        solver = self._solver(direction)
        while solver.status == "running":
            way = min(_LONGEST_STEP * self.start.stride, self.equation.clear_way(record.q, direction))
            solver.max_step = way / abs(record.speed) if record.speed else np.inf
            try:
                solver.step()
                dense = solver.dense_output() if solver.status != "failed" else None
            except JamError:  # perhaps only a trial of the step went too far
                record.last_step = (record.last_step or self.start.duration) / 4
                if record.last_step < _CREEP * self.start.duration:
                    raise
                return
            if dense is None or len(record.samples) >= _MOST_STEPS:
                raise TooAbruptError(record.times[-1])
            _, speed = solver.y
            stops = direction * speed <= 0
            end = _time_of_rest(dense, record.times[-1], solver.t) if stops else solver.t
            record.last_step = solver.step_size
            self._keep(dense, end)
            if stops:
                record.speed = 0.0
                return

    def _solver(self, direction: float) -> Any:
        from scipy.integrate import DOP853, Radau

        record = self.record
        start = self.start
        acceleration = self.equation.acceleration

        def rates(time: float, state: np.ndarray) -> tuple[float, float]:
            q, speed = state.tolist()
            return speed, acceleration(q, speed, direction)

        time = record.times[-1]
        usual_speed = start.stride / start.duration
        now, faster = (acceleration(record.q, record.speed + more, direction) for more in (0, direction * usual_speed))
        decay_rate = abs(faster - now) / usual_speed  # |∂q̈/∂q̇|, which is 1 over the time constant
        is_stiff = decay_rate * start.duration > _STIFF
        tolerance = _STIFF_TOLERANCE if is_stiff else start.tolerance
        first_step = record.last_step and min(record.last_step, start.duration - time)
        return (Radau if is_stiff else DOP853)(
            rates,
            time,
            [record.q, record.speed],
            start.duration,
            # An error in q matters no less after many turns.
            rtol=tolerance if is_stiff else np.array([_FINEST, tolerance]),
            atol=tolerance * np.array([start.stride, usual_speed]),
            first_step=first_step,
        )

    def _keep(self, dense: Any, end: float) -> None:
        record = self.record
        begin = record.times[-1]
        if end > begin:
            samples = dense(begin + (end - begin) * self.interpolation.shares).T
            record.samples.append(samples)
            record.times.append(end)
            record.q, record.speed = samples[-1].tolist()
            self.advance(_PROGRESS * (end - begin) / self.start.duration)
        low, high = self.bounds
        if not low <= record.q <= high:
            raise OutOfBoundsError(1.0 if record.q > high else -1.0, end)


def _time_of_rest(dense: Any, begin: float, end: float) -> float:
    """If the step also began at rest, it has hardly moved, and is taken whole."""
    from scipy.optimize import brentq

    if dense(begin)[1] * dense(end)[1] >= 0:
        return end
    return float(brentq(lambda time: dense(time)[1], begin, end, xtol=1e-300, rtol=1e-15))
