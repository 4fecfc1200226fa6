"""The targets of a `spherical` table, on their sphere."""

from dataclasses import dataclass, replace

import numpy as np

from mech3d.scene import Scene
from mech3d.scene.curves import thinned
from mech3d.scene.schema.synthesis import SphericalTable
from mech3d.scene.targets import read_path_in_space
from mech3d.synthesis.methods.spherical.sphere import Sphere, diagonal, sphere_through
from mech3d.synthesis.targets import closes_in_a_step, need_spread, note_thinning, read_timing, section_of

_FEWEST_TARGETS = 3
_MOST_SEARCHED = 40  # each adds a variable, and more would not fix the nine dimensions any better
_SAME = 1e-6  # of the size: a target that is repeated, to rounding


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
    key = (section_of(scene), "points")
    require = scene.values.require
    targets = read_path_in_space(scene.values, table.points, key, table, scene.units, timed=table.timing is not None)
    points = targets.points
    require(len(points) >= _FEWEST_TARGETS, key, f"give {_FEWEST_TARGETS} points or more, not {len(points)}")
    size = diagonal(points)
    need_spread(scene, key, size)
    sphere = sphere_through(scene, table, points, key)

    timing = read_timing(scene, key, targets, table.timing)
    repeats_first = bool(np.linalg.norm(points[-1] - points[0]) <= _SAME * size)
    closed = table.closed
    if closed is None:
        closed = repeats_first or (timing is None and closes_in_a_step(scene, key, points))
    if closed and repeats_first and timing is None:
        points = points[:-1]
    if len(points) > _MOST_SEARCHED:
        note_thinning(scene, key, f"{len(points)} points", _MOST_SEARCHED)
    return Task(points, timing, sphere, size, closed)
