"""The torque or force that each drive must give, by virtual power.

Let one drive alone move at a unit rate, so that a wrench's point has the velocity v and its link the angular velocity
ω. Joints do no work, so the powers of the motors and of all wrenches, inertia's among them, add up to nothing. With
Gᵢⱼ the rate of motor j when drive i moves so, the efforts τ are those for which

    Σⱼ Gᵢⱼ τⱼ = −Σ (F · v + T · ω).

A drive on a joint is its own motor. This needs no reactions, and so holds in a singular pose too. With friction it does
need them, and in a free run the effort is given; `forces` has both.
"""

from collections.abc import Mapping

import numpy as np

from mech3d.dynamics.forces import Forces, forces_of
from mech3d.dynamics.joints import read_frictions
from mech3d.dynamics.machine import Machine, as_result
from mech3d.dynamics.mass import Mass
from mech3d.dynamics.masses import solid_masses
from mech3d.dynamics.reading import Reader
from mech3d.kinematics import Motion


def drive_effort(motion: Motion, masses: Mapping[str, Mass] | None = None) -> dict[str, np.ndarray]:
    """N·m or N in each frame, by drive or by motor. Masses that [dynamics] states replace those of `masses`."""
    machine = Machine(motion, masses or {})
    if machine.frictions or machine.motor:
        return Forces(motion, masses or {}).effort
    machine.need_curves_to_cover_it()
    movement = machine.movement
    acting = machine.static(movement) + machine.viscous(movement) + machine.inertial(movement)
    needed = machine.efforts_against(acting)
    return {name: as_result(machine, needed[..., index]) for index, name in enumerate(motion.mechanism.motors)}


def effort_of(motion: Motion) -> dict[str, np.ndarray]:
    """With the masses of the scene's own parts."""
    if read_frictions(Reader.of(motion)):
        return forces_of(motion).effort
    return drive_effort(motion, solid_masses(motion))
