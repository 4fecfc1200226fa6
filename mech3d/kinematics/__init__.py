"""Simulation: a Scene in, a Motion out. docs/architecture.md follows one four-bar and the looper through it.

The stages, in their order:

    geometry      vectors and poses, for all designs and frames at once
    linkage       the mechanism as the solver sees it, with the hidden joints of `stages`
    gearing       the coordinates that its drives impose; `schedule` gives those along the run
    structure     splits it into groups, each of which is a `group.Group`
    closed_form   solves a group by a formula
    numeric       solves one by Newton's method and continuation
    assembly      chooses the assembly by the `sketch`, and finds the run's locks and change points
    diagnosis     says why a design cannot move
    solution      takes a mechanism through all of these
    run, motion   give poses and their derivatives at any time
    periods       tells after how many turns a run repeats
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mech3d.errors import InputError
from mech3d.kinematics.diagnosis.fault import Fault, moment
from mech3d.kinematics.linkage import Linkage
from mech3d.kinematics.motion import Motion
from mech3d.kinematics.run.angles import Angles
from mech3d.kinematics.run.pose_table import PoseTable
from mech3d.kinematics.run.sampling import Sampler, even_times, scattered_indices
from mech3d.kinematics.solution import Solution, solve
from mech3d.kinematics.structure.mobility import Mobility
from mech3d.model import Mechanism
from mech3d.model.batch import Number
from mech3d.model.drives import FreeDrive
from mech3d.scene import Scene

__all__ = [
    "Batch",
    "Fault",
    "Mobility",
    "Motion",
    "moment",
    "scattered_indices",
    "simulate",
    "simulate_batch",
    "with_settings",
]


def simulate(
    scene: Scene, steps: int | None = None, parameters: Mapping[str, Any] | None = None, closed_forms: bool = True
) -> Motion:
    """The scene's run in `steps` equal steps. Arrays in `parameters` make a batch, one design for each entry.

    Without `closed_forms` the general solver does everything, which is how the tests hold the two against each other.
    """
    scene, batch = with_settings(scene, parameters)
    if batch:
        return simulate_batch(scene, batch, steps, closed_forms)
    assert not isinstance(scene.mechanism.drives[0], FreeDrive), "a free run is for `dynamics.simulate`"
    time = even_times(scene.mechanism, 1, steps)
    solution = _solution_of(scene, closed_forms)
    return Motion(Angles(Sampler(solution)), PoseTable(solution, time))


class Batch(NamedTuple):
    mechanism: Mechanism
    parameters: Mapping[str, Number]
    sound: np.ndarray  # (designs,): whose dimensions make sense


def with_settings(scene: Scene, parameters: Mapping[str, Any] | None) -> tuple[Scene, Batch | None]:
    """The scene with the parameters that are single, and the batch that those which are arrays make of it."""
    given = {name: _parameter(name, value) for name, value in (parameters or {}).items()}
    arrays = {name: value for name, value in given.items() if isinstance(value, np.ndarray)}
    if single := {name: value for name, value in given.items() if not isinstance(value, np.ndarray)}:
        scene = scene.with_parameters(single)
    if not arrays:
        return scene, None
    designs = _designs(arrays)
    with np.errstate(all="ignore"):
        mechanism, values = scene.batch(arrays)
    return scene, Batch(mechanism, values.parameters, np.broadcast_to(values.sound, designs))


def simulate_batch(scene: Scene, batch: Batch, steps: int | None, closed_forms: bool = True) -> Motion:
    designs = len(batch.sound)
    with np.errstate(all="ignore"):
        time = even_times(batch.mechanism, designs, steps)
        solution = solve(scene, Linkage(batch.mechanism, designs), batch.sound, closed_forms)
    solution = replace(solution, parameters=batch.parameters)
    return Motion(Angles(Sampler(solution)), PoseTable(solution, time))


def _solution_of(scene: Scene, closed_forms: bool) -> Solution:
    """The plan and the branch do not depend on the frames, so a scene keeps them. It keeps no poses."""

    def solved() -> Solution:
        with np.errstate(all="ignore"):
            return solve(scene, Linkage(scene.mechanism, 1), None, closed_forms)

    return scene.derived((Solution, closed_forms), solved)


def _parameter(name: str, value: Any) -> str | float | np.ndarray:
    if isinstance(value, str):
        return value
    try:
        numbers = np.array(value, float)
    except (TypeError, ValueError):
        numbers = np.zeros(0)
    if numbers.ndim > 1 or not numbers.size:
        raise InputError(f"parameter {name} must be a number, an expression, or a flat list of numbers")
    return numbers if numbers.ndim else float(numbers)


def _designs(arrays: dict[str, np.ndarray]) -> int:
    lengths = {len(value) for value in arrays.values()}
    if len(lengths) > 1:
        counts = ", ".join(f"{name} has {len(value)}" for name, value in arrays.items())
        raise InputError(f"the arrays of a batch need one value for each design, but {counts}")
    return lengths.pop()
