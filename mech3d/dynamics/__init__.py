"""Forces, and the motion that they give. Everything here is in SI units, unless it says otherwise.

What acts on the links:

    reading                  evaluates [dynamics], for one design or a batch
    mass, weighing, masses   a link's mass, centre and inertia, as stated or from its solids
    movement                 the links' poses and rates, which `wrenches` turn into weight and inertia
    loads, springs, motors   the rest; `machine` gathers all of these

What holds them:

    ties                     unknown actions, from `joints` and from `couplings`
    equilibrium              finds those by linear algebra, and `settling` adds friction; `reactions` joins the two

The results:

    forces                   the public `Forces`, with the notes of `remarks`
    effort                   the drives' torque or force by virtual power, which is a second route to it
    peaks                    the greatest forces of a whole run, whatever its steps
    strength                 the safety factors of the pins and the bars
    running                  the motion under a given torque or force
"""

from collections.abc import Mapping
from typing import Any

from mech3d import kinematics
from mech3d.kinematics import Motion
from mech3d.scene import Scene


def has_forces(scene: Scene) -> bool:
    """Whether they are shown unasked."""
    return scene.document.dynamics is not None or scene.document.runs_freely


def simulate(scene: Scene, steps: int | None = None, parameters: Mapping[str, Any] | None = None) -> Motion:
    """As `kinematics.simulate`, for a scene that may run freely."""
    if not scene.document.runs_freely:
        return kinematics.simulate(scene, steps, parameters)
    from mech3d.dynamics.running import simulate_freely

    return simulate_freely(scene, steps, parameters)
