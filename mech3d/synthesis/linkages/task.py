"""What a linkage is to be guided through: the targets of a `path` or a `motion` table, and its limits."""

from dataclasses import dataclass, replace

import numpy as np

from mech3d.scene import Scene
from mech3d.scene.curves import thinned
from mech3d.scene.schema.synthesis import MotionTable, PathTable
from mech3d.scene.source import Key
from mech3d.scene.targets import Targets, read_path, read_poses
from mech3d.synthesis.linkages.limits import Limits, Rectangle
from mech3d.synthesis.linkages.outline import Outline
from mech3d.synthesis.linkages.target import Target
from mech3d.synthesis.targets import closes_in_a_step, need_spread, note_thinning, read_timing, section_of

_MOST_TARGETS = 200  # each adds a variable to the search, so a longer table is thinned
_THINNED_TARGETS = 96  # an eight-bar has 21 dimensions to fit; more targets than this add time and no accuracy
_FEWEST_POINTS = 3
_FEWEST_POSES = 2
_SAME = 1e-9  # of the extent, or radians: a target that is repeated, to rounding
_EXTENT_DIRECTIONS = np.exp(1j * np.radians(np.arange(0, 360, 0.5)))  # their extremes give the extent to 10⁻⁵
LONGEST_BY_DEFAULT = 4  # `max_link`, in extents


@dataclass(frozen=True, eq=False)
class Task:
    points: np.ndarray  # (targets,), as x + iy
    headings: np.ndarray | None  # (targets,): the coupler's angles in radians, for poses
    timing: np.ndarray | None  # (targets,): the crank's angles, in radians from the first
    extent: float  # the greatest distance between two targets
    drawn: bool  # the targets are samples of a drawn curve
    limits: Limits
    closed: bool = False
    rocking: bool = False  # it is allowed

    @property
    def diagonal(self) -> float:
        """Of the box round the targets."""
        return float(np.hypot(np.ptp(self.points.real), np.ptp(self.points.imag)))

    @property
    def middle(self) -> complex:
        """Of that box."""
        x = self.points.real
        y = self.points.imag
        return complex(x.min() + x.max(), y.min() + y.max()) / 2

    def target(self) -> Target:
        """As the search takes it."""
        kept = self.for_search()

        def scaled(rectangle: Rectangle | None) -> Rectangle | None:
            if rectangle is None:
                return None
            low, high = ((corner - self.middle) / self.diagonal for corner in rectangle)
            return low, high

        points = (kept.points - self.middle) / self.diagonal
        max_link, min_transmission, pivots, box = self.limits
        limits = Limits(max_link / self.diagonal, min_transmission, scaled(pivots), scaled(box))
        return Target(points, kept.headings, kept.timing, Outline(points, self.closed), limits)

    @property
    def dense(self) -> bool:
        """Whether the search takes only some of the targets."""
        return self.drawn or len(self.points) > _MOST_TARGETS

    def thinned_indices(self, count: int = _THINNED_TARGETS) -> np.ndarray:
        """Those of about `count` targets that keep the shape. A change of heading or of pace counts as a corner too."""
        columns = [self.points.real / self.extent, self.points.imag / self.extent]
        if self.headings is not None:
            columns.append(np.unwrap(self.headings))
        if self.timing is not None:
            columns.append(self.timing / np.ptp(self.timing))
        coordinates = np.column_stack(columns)
        kept = thinned(coordinates, count)
        # On a loop the last target all but repeats the first, and the outline closes by itself.
        usual_gap = np.median(np.linalg.norm(np.diff(coordinates[kept], axis=0), axis=1))
        closing_gap = np.linalg.norm(coordinates[-1] - coordinates[0])
        closes = self.closed and len(kept) > _FEWEST_POINTS and closing_gap < usual_gap / 2
        return kept[:-1] if closes else kept

    def only(self, indices: np.ndarray) -> "Task":
        return replace(
            self,
            points=self.points[indices],
            headings=None if self.headings is None else self.headings[indices],
            timing=None if self.timing is None else self.timing[indices],
        )

    def for_search(self) -> "Task":
        return self.only(self.thinned_indices()) if self.dense else self


def read_task(scene: Scene, table: PathTable | MotionTable) -> Task:
    """With all the targets."""
    section = section_of(scene)
    noun = "points" if isinstance(table, PathTable) else "poses"
    key = (section, noun)
    targets = _read_targets(scene, table, key)
    count = len(targets.points)
    fewest = _FEWEST_POINTS if isinstance(table, PathTable) else _FEWEST_POSES
    scene.values.require(count >= fewest, key, f"give {fewest} {noun} or more, not {count}")
    task = _untimed_task(targets, table)
    need_spread(scene, key, task.extent)

    task = replace(task, timing=read_timing(scene, key, targets, table.timing))
    ends_at_start = count > fewest and _last_repeats_first(task)
    if isinstance(table, PathTable):
        closed = table.closed
        if closed is None:
            closed = ends_at_start or (task.timing is None and closes_in_a_step(scene, key, targets.points))
        task = replace(task, closed=closed)
    if ends_at_start and task.timing is None and (task.closed or task.headings is not None):
        task = task.only(np.arange(count - 1))
    task = replace(task, limits=_with_rectangles(scene, section, table, task))

    if task.dense:
        given = f"{count} {noun} along the curve" if task.drawn else f"{count} {noun}"
        note_thinning(scene, key, given, len(task.thinned_indices()))
    return task


def _read_targets(scene: Scene, table: PathTable | MotionTable, key: Key) -> Targets:
    timed = table.timing is not None
    if isinstance(table, PathTable):
        return read_path(scene.values, table.points, key, table, scene.units, timed)
    return read_poses(scene.values, table.poses, key, table, scene.units, timed)


def _untimed_task(targets: Targets, table: PathTable | MotionTable) -> Task:
    points = targets.points @ [1, 1j]
    extent = _extent(points)
    return Task(
        points,
        headings=None if targets.angles is None else np.radians(targets.angles),
        timing=None,
        extent=extent,
        drawn=targets.drawn,
        limits=Limits(table.max_link or LONGEST_BY_DEFAULT * extent, table.min_transmission),
        rocking=table.rocking,
    )


def _with_rectangles(scene: Scene, section: str, table: PathTable | MotionTable, task: Task) -> Limits:
    def rectangle(name: str) -> Rectangle | None:
        if (corners := getattr(table, name)) is None:
            return None
        low, high = (complex(*each) for each in np.sort(corners, axis=0))
        cause = "give two opposite corners, such as [[-50, -80], [50, -20]]; a region needs some width and height"
        scene.values.require(low.real < high.real and low.imag < high.imag, (section, name), cause)
        return low, high

    limits = task.limits._replace(pivots=rectangle("pivots"), box=rectangle("box"))
    if limits.box:
        from_corners = np.concatenate([task.points - limits.box[0], limits.box[1] - task.points])
        holds = min(from_corners.real.min(), from_corners.imag.min()) >= 0
        scene.values.require(holds, (section, "box"), "it must hold the targets themselves; make it larger")
    return limits


def _extent(points: np.ndarray) -> float:
    """The two points that are farthest apart are extremes in some direction, so of many only those are compared."""
    if len(points) > _MOST_TARGETS:
        points = points[[(points * direction).real.argmax() for direction in _EXTENT_DIRECTIONS]]
    return float(np.abs(points - points[:, None]).max())


def _last_repeats_first(task: Task) -> bool:
    """Then it only closes the path."""
    same_place = abs(task.points[-1] - task.points[0]) <= _SAME * task.extent
    same_heading = task.headings is None or abs(task.headings[-1] - task.headings[0]) < _SAME
    return bool(same_place and same_heading)
