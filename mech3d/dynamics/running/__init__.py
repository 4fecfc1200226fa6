"""Free running: the motion that follows from a torque or a force, for one degree of freedom.

    trials        steady runs along the branch, as far as the free one needs
    equation      the equation of motion, tabulated on them by `piecewise`
    integration   its solution, stroke by stroke
    run           those three in turn; `course` makes an ordinary drive of the result
    steady        the cycle that repeats, and the flywheel; `outcome` has their figures

All of them call the one coordinate q, which is in radians or in the scene's units.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from mech3d import kinematics, progress
from mech3d.dynamics.machine import Machine
from mech3d.dynamics.mass import Mass
from mech3d.dynamics.masses import keep_parts, note_batch_masses, solid_masses, weighed_parts
from mech3d.dynamics.running.course import FreeCourse
from mech3d.dynamics.running.outcome import Running, outcome_at_set_speed, outcome_of_free_run
from mech3d.dynamics.running.run import FreeRun, free_run, weighed_for_run
from mech3d.errors import Mech3dError
from mech3d.kinematics import Batch, Motion
from mech3d.kinematics.diagnosis.fault import spell
from mech3d.model.drives import ProgrammedDrive
from mech3d.scene import Scene

__all__ = ["Running", "running", "simulate_freely", "steady_cycle"]

_PAST_THE_CURVE = 0.01  # of its range of speeds


def simulate_freely(scene: Scene, steps: int | None, parameters: Mapping[str, Any] | None) -> Motion:
    scene, batch = kinematics.with_settings(scene, parameters)
    if batch:
        return _batch(scene.with_parameters({}) if scene.rerun else scene, batch, steps)
    if not scene.rerun:
        scene = scene.derived(simulate_freely, lambda: _solved(scene))
    return kinematics.simulate(scene, steps)


def running(motion: Motion, weighed: Mapping[str, Mass]) -> Running | None:
    """Of one design. None for a set speed, unless [dynamics] asks for a flywheel."""
    scene = motion.scene
    if not scene.document.runs_freely:
        return outcome_at_set_speed(motion, weighed)
    return scene.derived(Running, lambda: outcome_of_free_run(_run_of(motion), motion))


def steady_cycle(motion: Motion) -> Motion | None:
    """One cycle at a constant speed, if this one design's free run passes through every pose of it."""
    cycle = _run_of(motion).trials.cycle
    return cycle if cycle and np.ptp(motion.input_range) >= np.ptp(cycle.input_range) else None


def _run_of(motion: Motion) -> FreeRun:
    """A scene that has been pickled keeps its motion, but not the equation behind it."""
    scene = motion.scene
    return scene.derived(FreeRun, lambda: free_run(scene.with_parameters({}), solid_masses(motion)))


def _solved(scene: Scene) -> Scene:
    weighed = weighed_for_run(scene)
    run = free_run(scene, weighed)
    solved = run.scene()
    solved.derived(FreeRun, lambda: run)
    if weighed:
        keep_parts(solved, lambda: weighed_parts(scene))
    machine = Machine(kinematics.simulate(solved).at(run.history.course.edges), weighed)
    machine.need_curves_to_cover_it()
    _note_outcome(run, machine)
    return solved


def _note_outcome(run: FreeRun, machine: Machine) -> None:
    motion = machine.motion
    scene = motion.scene
    motor = machine.motor
    assert motor is not None
    key = motor.key[:2]  # the drive's table
    history = run.history
    coordinate = run.trials.coordinate

    def moment(time: float) -> str:
        return f"after {time:.4g} s, at an input of {spell(scene, float(motion.at(time).input[0]))}"

    if coordinate != motor.coordinate:
        what = f"the {'angle' if coordinate.rotary else 'travel'} of {coordinate.link} at {coordinate.joint}"
        scene.values.note(key, f"it passes a dead centre, so the input of plots and tables is {what}")
    if history.reversals:
        more = f", and {len(history.reversals) - 1} more time(s)" if len(history.reversals) > 1 else ""
        scene.values.note(key, f"it swings back {moment(history.reversals[0])}{more}")
    if history.stall is not None:
        what = "jams by friction" if history.is_jammed else "stalls"
        outcome = f"it {what} {moment(history.stall)}" if history.stall else "it does not start"
        scene.values.note(key, f"{outcome}; the forces that are given for it at rest leave out friction")
    speeds = machine.speed_of(motor.coordinate)
    low, high = motor.speeds[0, [0, -1]] + np.ptp(motor.speeds) * _PAST_THE_CURVE * np.array([-1, 1])
    if not motor.is_constant and (speeds.min() < low or speeds.max() > high):
        scene.values.note(motor.key, "the speed goes past an end of the curve, so the curve is extrapolated there")


def _batch(scene: Scene, batch: Batch, steps: int | None) -> Motion:
    """Each design is integrated by itself, and all in the coordinate that suits the first. One that fails is masked."""
    weighed = weighed_for_run(scene)
    if weighed:
        note_batch_masses(scene)
    varied = {name: value for name, value in batch.parameters.items() if np.ndim(value)}
    runs: dict[int, FreeRun] = {}
    failure = None
    with progress.task("Running", len(batch.sound)) as advance:
        for design in np.flatnonzero(batch.sound).tolist():
            coordinate = next((run.trials.coordinate for run in runs.values()), None)
            try:
                one = scene.with_parameters({name: float(value[design]) for name, value in varied.items()})
                runs[design] = free_run(one, weighed, coordinate)
            except Mech3dError as error:
                failure = failure or error
            advance()
    if not runs:
        raise failure or scene.error(("parameters",), "no design of the batch makes sense; check its ranges")

    first = next(iter(runs.values()))
    histories = tuple(runs.get(design, first).history.course for design in range(len(batch.sound)))
    course = FreeCourse(histories, first.course.to_scene)
    drive = ProgrammedDrive(batch.mechanism.drives[0].name, first.trials.coordinate, course, delay=0.0)
    mechanism = replace(batch.mechanism, drives=(drive,), cycles=max(run.cycles for run in runs.values()))
    sound = np.isin(np.arange(len(histories)), list(runs))
    return kinematics.simulate_batch(scene, batch._replace(mechanism=mechanism, sound=sound), steps)
