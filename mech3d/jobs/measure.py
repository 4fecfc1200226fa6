"""Numbers from a motion, by name."""

from typing import Any

import numpy as np

from mech3d.analysis import figure, quantity
from mech3d.jobs.models import Model, assemble
from mech3d.kinematics import Motion


def curve(motion: Motion, name: str) -> np.ndarray:
    """A quantity in each frame, such as "P.vx", "rocker.omega", "B.transmission" or the invariant "D.V"."""
    return quantity(motion, name).read(motion)


def measure(motion: Motion, name: str) -> Any:
    """A figure of the whole run, such as "stroke(P.x)" or "min(B.transmission)"; for a batch, one for each design."""
    return figure(motion, name).value


def effort(model: Model) -> dict[str, np.ndarray]:
    """For each drive, the torque in N·m or the force in N that it must give in each frame.

    Masses come from the solids, unless [dynamics] states them.
    """
    from mech3d.analysis.effort import drive_effort
    from mech3d.solids.mass import link_masses

    assembly = assemble(model)
    return dict(drive_effort(assembly.motion, link_masses(assembly)))
