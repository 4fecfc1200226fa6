"""The torque or force that each drive must give, by virtual power. There is no friction.

Let one drive alone move at a unit rate, so that a wrench's point has the velocity v and its link the angular velocity
ω. Joints do no work, so the powers of the drive and of all wrenches, inertia's among them, add up to nothing:

    effort × rate = −Σ (F · v + T · ω)
"""

from collections.abc import Mapping, Sequence

import numpy as np

from mech3d.dynamics.mass import Mass
from mech3d.dynamics.springs import spring_wrenches
from mech3d.dynamics.wrenches import Wrench, load_wrench, mass_wrenches
from mech3d.kinematics import Motion
from mech3d.scene.schema.dynamics import DynamicsTable
from mech3d.units import METRES


def drive_effort(motion: Motion, masses: Mapping[str, Mass] | None = None) -> dict[str, np.ndarray]:
    """N·m or N in each frame, by driven link. Masses that [dynamics] states replace those of `masses`."""
    wrenches = _all_wrenches(motion, masses or {})
    efforts = {}
    for index, drive in enumerate(motion.mechanism.drives):
        rate = 1 if drive.coordinate.rotary else METRES[motion.scene.units]  # 1 rad/s, or one unit a second in m/s
        efforts[drive.link] = -_power(wrenches, motion.per_drive(index)) / rate
    return efforts


def _all_wrenches(motion: Motion, masses: Mapping[str, Mass]) -> list[Wrench]:
    table = motion.scene.document.dynamics or DynamicsTable.model_validate({})
    wrenches = list(mass_wrenches(motion, table, masses))
    for name, load in table.loads.items():
        wrenches.append(load_wrench(motion.scene, load, ("dynamics", "loads", name)))
    for name, spring in table.springs.items():
        wrenches += spring_wrenches(motion, spring, ("dynamics", "springs", name))
    return wrenches


def _power(wrenches: Sequence[Wrench], motion: Motion) -> np.ndarray:
    """(frames,), in watts."""
    power = np.zeros(len(motion.time))
    for wrench in wrenches:
        velocity = motion.carried(wrench.link, wrench.point, order=1) * METRES[motion.scene.units]
        power += (wrench.force * velocity + wrench.torque * motion.angular_velocity(wrench.link)).sum(axis=1)
    return power
