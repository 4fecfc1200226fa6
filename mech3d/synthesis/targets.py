"""What the methods that follow a path ask of their targets: whether those close, and whether their timing is sound."""

import numpy as np

from mech3d.scene import Scene
from mech3d.scene.source import Key
from mech3d.scene.targets import Targets, could_be_timing

FEW_POINTS = 16  # fewer do not show the curve between them
_CLOSING_STEPS = 1.5  # from the last point to the first, in the usual steps or in those beside it


def closes_in_a_step(scene: Scene, key: Key, points: np.ndarray) -> bool:
    """Whether (n, 2 or 3) points are a loop that does not repeat its first. If so, the scene gets a note."""
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
    gap = np.linalg.norm(points[-1] - points[0])
    if len(points) < FEW_POINTS or gap > _CLOSING_STEPS * max(np.median(steps), steps[0], steps[-1]):
        return False
    scene.values.note(key, "the last point is a step from the first, so the path is closed; or set closed = false")
    return True


def read_timing(scene: Scene, key: Key, targets: Targets, stated: list[float] | None) -> np.ndarray | None:
    """In radians from the first: that which is `stated`, or else that of the targets at `key`, if they have any."""
    degrees = targets.timing if stated is None else np.array(stated)
    if degrees is None:
        return None
    key = key if stated is None else (key[0], "timing")
    require = scene.values.require
    count = len(targets.points)
    require(not targets.drawn, key, "a drawn curve has no points of its own to time; remove it, or use a table")
    orderly = len(degrees) == count and could_be_timing(degrees)
    require(orderly, key, f"give {count} crank angles, in order and within one turn")
    return np.radians(degrees - degrees[0])
