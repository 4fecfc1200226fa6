"""Numbers from a motion, by name."""

import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from mech3d.analysis import figure, quantity
from mech3d.errors import OmissionWarning
from mech3d.jobs.models import ModelLike, assemble, motion_of
from mech3d.kinematics import Motion
from mech3d.model.batch import Number

if TYPE_CHECKING:
    from mech3d.dynamics.forces import Forces
    from mech3d.dynamics.mass import Mass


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

    return dict(drive_effort(*_with_masses(model, "The effort leaves")))


def forces(model: ModelLike) -> "Forces":
    """What each joint carries and what shakes the frame, in each frame. Masses are as for `effort`."""
    from mech3d.dynamics.forces import Forces

    return Forces(*_with_masses(model, "The forces leave"))


def _with_masses(model: ModelLike, what_leaves: str) -> "tuple[Motion, Mapping[str, Mass]]":
    """The parts are laid out only if some link's mass is left to them."""
    from mech3d.dynamics.masses import needs_solids, solid_masses, weighed_parts

    motion = motion_of(model)
    if not needs_solids(motion.scene):
        return motion, {}
    # A free run has the parts whose masses gave it its motion.
    is_given = hasattr(model, "parts") and not motion.scene.document.runs_freely
    assembly = assemble(model) if is_given else weighed_parts(motion.scene)
    if massless := [part.name for part in assembly.parts if not part.mesh.closed]:
        omission = f"{what_leaves} out open meshes, which have no mass: {', '.join(massless)}"
        warnings.warn(omission, OmissionWarning, stacklevel=3)
    return motion, solid_masses(motion, assembly)
