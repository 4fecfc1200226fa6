"""Simulation: a Scene in, a Motion out."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mech3d.errors import InputError
from mech3d.kinematics.faults import Fault, moment
from mech3d.kinematics.linkage import Linkage
from mech3d.kinematics.mobility import Mobility
from mech3d.kinematics.motion import Motion, frame_times
from mech3d.kinematics.sampling import scattered_indices
from mech3d.kinematics.solve import solve
from mech3d.kinematics.turning import Turning
from mech3d.scene import Scene

__all__ = ["Fault", "Mobility", "Motion", "moment", "scattered_indices", "simulate"]


def simulate(
    scene: Scene, steps: int | None = None, parameters: Mapping[str, Any] | None = None, closed_forms: bool = True
) -> Motion:
    """The scene's run in `steps` equal steps. Arrays in `parameters` make a batch, one design for each entry.

    Without `closed_forms` the general solver does everything, which is how the tests hold the two against each other.
    """
    given = {
        name: value if isinstance(value, str) else _numbers(name, value) for name, value in (parameters or {}).items()
    }
    arrays: dict[str, Any] = {name: value for name, value in given.items() if np.ndim(value)}
    if len(arrays) < len(given):
        scene = scene.with_parameters({name: value for name, value in given.items() if name not in arrays})
    lengths = {len(value) for value in arrays.values()}
    if len(lengths) > 1:
        counts = ", ".join(f"{name} has {len(value)}" for name, value in arrays.items())
        raise InputError(f"the arrays of a batch need one value for each design, but {counts}")
    designs = max(lengths, default=1)
    with np.errstate(all="ignore"):
        if arrays:
            mechanism, values = scene.batch(arrays)
            sound = np.broadcast_to(values.sound, designs)
        else:
            mechanism, sound = scene.mechanism, None
        time = frame_times(mechanism, designs, steps)
        return Motion(Turning(solve(scene, Linkage(mechanism, designs), sound, closed_forms)), time)


def _numbers(name: str, value: Any) -> Any:
    try:
        numbers = np.array(value, float)
    except (TypeError, ValueError):
        numbers = np.zeros(0)
    if numbers.ndim > 1 or not numbers.size:
        raise InputError(f"parameter {name} must be a number, an expression, or a flat list of numbers")
    return numbers if numbers.ndim else float(numbers)
