"""Numbers from a motion, by name."""

import warnings

import numpy as np

from mech3d.analysis import figure, quantity
from mech3d.errors import OmissionWarning
from mech3d.jobs.models import ModelLike, assemble
from mech3d.kinematics import Motion
from mech3d.model.batch import Number


def curve(motion: Motion, name: str) -> np.ndarray:
    """A quantity in each frame, such as "P.vx", "rocker.omega", "B.transmission" or the invariant "D.V"."""
    return quantity(motion, name).read(motion)


def measure(motion: Motion, name: str) -> Number:
    """A figure of the whole run, such as "stroke(P.x)" or "min(B.transmission)"; for a batch, one for each design."""
    return figure(motion, name).value


def effort(model: ModelLike) -> dict[str, np.ndarray]:
    """For each drive, the torque in N·m or the force in N that it must give in each frame.

    Masses come from the solids, unless [dynamics] states them.
    """
    from mech3d.dynamics.effort import drive_effort
    from mech3d.dynamics.weighing import link_masses

    assembly = assemble(model)
    if massless := [part.name for part in assembly.parts if not part.mesh.closed]:
        omission = f"The effort leaves out open meshes, which have no mass: {', '.join(massless)}"
        warnings.warn(omission, OmissionWarning, stacklevel=2)
    return dict(drive_effort(assembly.motion, link_masses(assembly)))
