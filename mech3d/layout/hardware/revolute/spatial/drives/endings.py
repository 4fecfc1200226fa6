"""What a hand crank, a motor and a plain tail have in common."""

from typing import NamedTuple

import numpy as np

from mech3d.layout.spatial.site import MAIN_CONTACT, JointSite
from mech3d.solids.shapes import Shape

PLAIN_FLAT = 2.0  # pins: enough for the hub of a pulley, or half a coupling
MOTOR_CONTACT = "motor"  # a place of contact


class Tail(NamedTuple):
    """What the shaft must be like. Distances are along its line."""

    shoulder: float  # where the collar ends, and the flat begins
    end: float
    cutters: tuple[Shape, ...] = ()


def add_drive_capsule(site: JointSite, link: str, start: np.ndarray, end: np.ndarray, radius: float) -> None:
    capsule = site.capsule(link, start, end, radius, (MAIN_CONTACT, MOTOR_CONTACT))
    site.trial.capsules.append(capsule)
    site.trial.drive_capsules.append(capsule)
