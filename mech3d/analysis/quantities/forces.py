"""The quantities of force, such as A.force, crank.effort or shaking.fx. They are found only when they are read."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from mech3d.analysis.quantities.definition import Definition
from mech3d.kinematics import Motion
from mech3d.scene.quantities import SHAKING

if TYPE_CHECKING:
    from mech3d.dynamics.forces import Forces


def force_definitions(motion: Motion, subject: str) -> dict[str, Definition]:
    """By what follows the dot."""
    mechanism = motion.mechanism
    definitions: dict[str, Definition] = {}
    if subject == SHAKING:
        definitions |= _of_vector("force", "N", lambda forces: [forces.shaking_force])
        definitions |= _of_vector("moment", "N·m", lambda forces: [forces.shaking_moment])
    couplings = [name for each in mechanism.couplings for name in (each.name, each.label)]
    if subject in mechanism.joints or subject in couplings:
        definitions |= _of_vector("force", "N", lambda forces: forces.on_each_link(subject, forces.force))
        definitions |= _of_vector("moment", "N·m", lambda forces: forces.on_each_link(subject, forces.moment))
    if subject in mechanism.motors:
        unit = mechanism.motors[subject].effort_unit
        definitions["effort"] = Definition(unit, partial(_effort, subject))
    return definitions


def _of_vector(name: str, unit: str, vectors: "Callable[[Forces], list[np.ndarray]]") -> dict[str, Definition]:
    """Its size is the greatest on any link, and its components are those on the last."""

    def read(axis: int | None, frames: Motion) -> np.ndarray:
        from mech3d.dynamics.forces import forces_of

        found = vectors(forces_of(frames))
        if axis is not None:
            return found[-1][..., axis]
        sizes = [np.sqrt((each**2).sum(axis=-1)) for each in found]
        return sizes[0] * 0 + np.max(sizes, axis=0)  # which keeps a batch's mask

    components = {name[0] + letter: Definition(unit, partial(read, axis)) for axis, letter in enumerate("xyz")}
    return {name: Definition(unit, partial(read, None)), **components}


def _effort(motor: str, frames: Motion) -> np.ndarray:
    from mech3d.dynamics.effort import effort_of

    return effort_of(frames)[motor]
