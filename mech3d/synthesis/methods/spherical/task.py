"""The targets of a `spherical` table, on their sphere."""

from dataclasses import dataclass, replace

import numpy as np

from mech3d.scene import Scene
from mech3d.scene.curves import thinned
from mech3d.scene.schema.synthesis import SphericalTable
from mech3d.scene.targets import could_be_timing, read_path_in_space
from mech3d.synthesis.methods.spherical.sphere import Sphere, diagonal, sphere_through

_FEWEST_TARGETS = 3
_MOST_SEARCHED = 40  # each adds a variable, and more would not fix the nine dimensions any better
_LEAST_SIZE = 1e-6  # in the scene's units; the least length that a table may state
_SAME = 1e-6  # of the size: a target that is repeated, to rounding
_LEAST_FOR_A_LOOP = 16  # targets; with fewer, a last one that is a step from the first may well be meant as an end
_CLOSING_STEP = 1.5  # in the usual steps, or those beside it


@dataclass(frozen=True, eq=False)
class Task:
    points: np.ndarray  # (targets, 3), as they were given. If `closed` with no timing, the first is not repeated.
    timing: np.ndarray | None  # (targets,): the crank's angles, in radians from the first
    sphere: Sphere
    size: float  # the diagonal of the targets' box, which errors are shares of
    closed: bool

    @property
    def outline(self) -> np.ndarray:
        """The chain of the targets, back to the first if it is closed."""
        return np.vstack((self.points, self.points[:1])) if self.closed else self.points

    def thinned(self, count: int = _MOST_SEARCHED) -> "Task":
        """With at most so many targets, that keep the shape. A change of pace counts as a corner too."""
        if self.timing is None:
            return replace(self, points=self.points[thinned(self.points, count)])
        kept = thinned(np.column_stack((self.points / self.size, self.timing / np.ptp(self.timing))), count)
        return replace(self, points=self.points[kept], timing=self.timing[kept])


def read_task(scene: Scene, table: SphericalTable) -> Task:
    section = "synthesis" if scene.document.synthesis else "requirements"
    key = (section, "points")
    require = scene.values.require
    targets = read_path_in_space(scene.values, table.points, key, table, scene.units, timed=table.timing is not None)
    points = targets.points
    require(len(points) >= _FEWEST_TARGETS, key, f"give {_FEWEST_TARGETS} points or more, not {len(points)}")
    size = diagonal(points)
    require(size > _LEAST_SIZE, key, "they are all in one place; spread them out")
    sphere = sphere_through(scene, table, points, key)

    degrees = targets.timing if table.timing is None else np.array(table.timing)
    timing = None
    if degrees is not None:
        timing_key = key if table.timing is None else (section, "timing")
        require(not targets.drawn, timing_key, "a drawn curve has no points of its own to time; use a table")
        orderly = len(degrees) == len(points) and could_be_timing(degrees)
        require(orderly, timing_key, f"give {len(points)} crank angles, in order and within one turn")
        timing = np.radians(degrees - degrees[0])

    repeats_first = bool(np.linalg.norm(points[-1] - points[0]) <= _SAME * size)
    closed = table.closed
    if closed is None:
        closed = repeats_first or (timing is None and _all_but_closes(points))
        if closed and not repeats_first:
            scene.values.note(
                key, "the last point is a step from the first, so the path is closed; or set closed = false"
            )
    if closed and repeats_first and timing is None:
        points = points[:-1]
    if len(points) > _MOST_SEARCHED:
        thinning = f"thinned {len(points)} points to {_MOST_SEARCHED} for the search"
        scene.values.note(key, f"{thinning}; the misses are measured at all of them")
    return Task(points, timing, sphere, size, closed)


def _all_but_closes(points: np.ndarray) -> bool:
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
    closing = np.linalg.norm(points[-1] - points[0])
    return bool(
        len(points) >= _LEAST_FOR_A_LOOP and closing <= _CLOSING_STEP * max(np.median(steps), steps[0], steps[-1])
    )
