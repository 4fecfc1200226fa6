"""What the methods that follow a path share: checks of their targets, notes on them, and matching them by length."""

import numpy as np

from mech3d.scene import Scene
from mech3d.scene.source import Key
from mech3d.scene.targets import Targets, could_be_timing

FEW_POINTS = 16  # fewer do not show the curve between them
_CLOSING_STEPS = 1.5  # from the last point to the first, in the usual steps or in those beside it
_LEAST_SIZE = 1e-6  # in the scene's units; the least length that a table may state


def section_of(scene: Scene) -> str:
    """The table that has the targets: that of a file of requirements, or the record in its result."""
    return "synthesis" if scene.document.synthesis else "requirements"


def need_spread(scene: Scene, key: Key, size: float) -> None:
    """`size` is any measure of how far apart the targets are."""
    scene.values.require(size > _LEAST_SIZE, key, "they are all in one place; spread them out")


def note_thinning(scene: Scene, key: Key, given: str, kept: int) -> None:
    """`given` is such as "500 points"."""
    scene.values.note(key, f"thinned {given} to {kept} for the search; the misses are measured at all of them")


def closes_in_a_step(scene: Scene, key: Key, points: np.ndarray) -> bool:
    """Whether (n, 2 or 3) points are a loop that does not repeat its first. If so, the scene gets a note."""
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
    gap = np.linalg.norm(points[-1] - points[0])
    if len(points) < FEW_POINTS or gap > _CLOSING_STEPS * max(np.median(steps), steps[0], steps[-1]):
        return False
    finding = "the last point is next to the first, so the path is closed"
    scene.values.note(key, f"{finding}. Set closed = true to confirm that, or closed = false for an open path")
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


def interpolated(at: np.ndarray, rising: np.ndarray, values: np.ndarray) -> np.ndarray:
    """`numpy.interp` for each row of `rising` and `values`, where `at` and `rising` are from 0 to 1."""
    rows = 2.0 * np.arange(len(values))[:, None]  # lays them end to end, as one long curve
    return np.interp(at + rows, (np.nan_to_num(rising) + rows).ravel(), values.ravel()).astype(values.dtype)
