"""Arrows of force: what each joint and coupling carries, and the loads. They all have one scale."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mech3d.dynamics.forces import forces_of
from mech3d.dynamics.peaks import whole_run
from mech3d.kinematics import Motion
from mech3d.model import GROUND
from mech3d.render.drawable import Drawable

_LEAST_FORCE = 1e-12  # N: less is rounding


class ForceArrow(NamedTuple):
    """Each array is (frames, 3)."""

    kind: str  # "force" or "load": the name of a colour of the Theme
    tails: np.ndarray
    newtons: np.ndarray


def force_arrows(drawable: Drawable, motion: Motion, joints: Sequence[str]) -> Iterator[ForceArrow]:
    """At these joints, or with none, at all. Near a singular pose a joint has no arrow, since its force is no guide.

    A joint's arrow is what it exerts on the frame, or else on the last of its links.
    """
    run = whole_run(motion)
    forces = forces_of(motion)
    is_sound = run.is_sound(forces)[:, None]
    for joint in [joint for joint in joints if joint in forces.joints] or forces.joints:
        links = forces.joints[joint]
        tails = drawable.drawn_position(joint, motion) if joint in motion.points else forces.place(joint)
        yield ForceArrow("force", tails, forces.force(GROUND if GROUND in links else links[-1], joint) * is_sound)
    machine = forces.machine
    for load in machine.loads:
        if load.point is not None:
            tails = drawable.drawn_position(load.point, motion)
            newtons = load.wrench(machine.placement, machine.movement).force[0]
            yield ForceArrow("load", tails, np.broadcast_to(newtons, tails.shape))


def greatest_forces(arrows: Sequence[ForceArrow]) -> dict[str, float]:
    """By kind, of those that have any."""
    peaks: dict[str, float] = {}
    for arrow in arrows:
        peaks[arrow.kind] = max(peaks.get(arrow.kind, 0.0), float(np.linalg.norm(arrow.newtons, axis=1).max()))
    return {kind: peak for kind, peak in peaks.items() if peak > _LEAST_FORCE}
