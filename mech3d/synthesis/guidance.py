"""Crank-rockers that guide a point through a path, or their coupler through poses.

Once a four-bar's proportions and crank angles are chosen, its place, size, turn and coupler point enter linearly, so
they are fitted outright and the search has few variables. The crank goes all the way round, one way and on one branch,
so no result has a branch, circuit or order defect.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mech3d import progress
from mech3d.analysis import figure
from mech3d.charts import Curves, Series
from mech3d.kinematics import Motion, simulate
from mech3d.scene import Scene, parse_scene
from mech3d.scene.curves import thinned
from mech3d.scene.schema.synthesis import MotionTable, PathTable
from mech3d.scene.targets import could_be_timing, read_path, read_poses
from mech3d.synthesis.common import at_least, at_most, blame, filled, impossible, plane, transmission_margins
from mech3d.synthesis.design import Achievement, Outcome
from mech3d.synthesis.search import Found, minimise
from mech3d.synthesis.writing import scene_text

_MOST_TARGETS = 200  # each adds a variable to the search, so a longer table is thinned
_THINNED_TARGETS = 64  # a coupler curve has nine dimensions to fit; more targets than this add time and no accuracy
_COARSE_TARGETS = (12, 18, 28)  # each count leads the search to other local optima
_MOST_STRETCH = 1.5  # of one step of the crank, as a natural logarithm
_TARGETS_A_BLOCK = 1_000  # held against the whole path at once, which bounds the memory
# Crank, coupler and rocker, in grounds; the first crank angle; the crank's travel; branch and direction, as 0 to 3.
_LOW, _HIGH = np.array([0.08, 0.2, 0.2, -4, 0.5, 0]), np.array([0.9, 3.5, 3.5, 4, 6.25, 3.999])
_SCENE = """
trace = ["P"]

[parameters]
crank = $crank
coupler = $coupler
rocker = $rocker
xA = $xA    # A in the coupler's frame, whose origin is P
yA = $yA
slope = $slope    # of AB in that frame

[points]
B = [$xB, $yB]

[links]
ground  = { O = [$xO, $yO], Q = [$xQ, $yQ] }
crank   = { O = [0, 0], A = ["crank", 0] }
coupler = { A = ["xA", "yA"], B = ["xA + coupler * cos(slope)", "yA + coupler * sin(slope)"], P = [0, 0] }
rocker  = { Q = [0, 0], B = ["rocker", 0] }

[drives.crank]
rpm = $rpm
start = $start    # at the first target
"""


@dataclass(frozen=True, eq=False)
class _Task:
    targets: np.ndarray  # complex
    headings: np.ndarray | None  # of the coupler, radians
    timing: np.ndarray | None  # radians from the first
    extent: float  # the greatest distance between two targets
    max_link: float
    min_transmission: float
    drawn: bool  # the targets are samples of a drawn curve

    @property
    def dense(self) -> bool:
        return self.drawn or len(self.targets) > _MOST_TARGETS

    @property
    def chords(self) -> np.ndarray:
        """What the crank's steps between the targets are in proportion to, before the search stretches them."""
        return np.abs(np.diff(self.targets)) + 0.05 * self.extent

    def kept(self, count: int) -> np.ndarray:
        """The indices of about `count` targets. A change of heading or of pace counts as a corner too."""
        coordinates = [self.targets.real / self.extent, self.targets.imag / self.extent]
        if self.headings is not None:
            coordinates.append(np.unwrap(self.headings))
        if self.timing is not None:
            coordinates.append(self.timing / np.ptp(self.timing))
        points = np.column_stack(coordinates)
        kept = thinned(points, count)
        # On a loop the last target all but repeats the first, and the search's crank stops short of a whole turn.
        usual_gap = np.median(np.linalg.norm(np.diff(points[kept], axis=0), axis=1))
        closes = len(kept) > 3 and np.linalg.norm(points[-1] - points[0]) < usual_gap / 2
        return kept[:-1] if closes else kept

    def only(self, kept: np.ndarray) -> "_Task":
        return replace(
            self,
            targets=self.targets[kept],
            headings=None if self.headings is None else self.headings[kept],
            timing=None if self.timing is None else self.timing[kept],
        )

    def for_search(self) -> "_Task":
        return self.only(self.kept(_THINNED_TARGETS)) if self.dense else self


def _task(scene: Scene, table: PathTable | MotionTable) -> _Task:
    """With all the targets."""
    require = scene.values.require
    section = "synthesis" if scene.document.synthesis else "requirements"
    if isinstance(table, PathTable):
        name, reader, given = "points", read_path, table.points
    else:
        name, reader, given = "poses", read_poses, table.poses
    key = (section, name)
    read = reader(scene.values, given, key, table, scene.units, table.timing is not None)
    targets = read.points @ [1, 1j]
    headings = None if read.angles is None else np.radians(read.angles)
    timing = read.timing if table.timing is None else np.array(table.timing)
    extent = _extent(targets)
    if timing is None and len(targets) > 3 and _repeats_first(targets, headings, extent):
        targets = targets[:-1]
        headings = None if headings is None else headings[:-1]
    require(len(targets) >= 3, key, f"give 3 {name} or more, not {len(targets)}")
    require(extent > 1e-6, key, "they are all in one place; spread them out")
    if timing is not None:
        timing_key = key if table.timing is None else (section, "timing")
        require(not read.drawn, timing_key, "a drawn curve has no points of its own to time; remove it, or use a table")
        orderly = len(timing) == len(targets) and could_be_timing(timing)
        require(orderly, timing_key, f"give {len(targets)} crank angles, in order and within one turn")
        timing = np.radians(timing - timing[0])
    task = _Task(targets, headings, timing, extent, table.max_link or 4 * extent, table.min_transmission, read.drawn)
    if task.dense:
        count = f"{len(read.points)} {name}{' along the curve' if read.drawn else ''}"
        kept = len(task.for_search().targets)
        scene.values.note(key, f"thinned {count} to {kept} for the search; the misses are measured at all of them")
    return task


def _extent(targets: np.ndarray) -> float:
    """The two targets that are farthest apart are extremes in some direction, so those of every half degree do."""
    if len(targets) > _MOST_TARGETS:
        directions = np.exp(1j * np.radians(np.arange(0, 360, 0.5)))
        targets = targets[[(targets * direction).real.argmax() for direction in directions]]
    return float(np.abs(targets - targets[:, None]).max())


def _repeats_first(targets: np.ndarray, headings: np.ndarray | None, extent: float) -> bool:
    """Whether the last target only closes the path."""
    same_heading = headings is None or abs(headings[-1] - headings[0]) < 1e-9
    return bool(abs(targets[-1] - targets[0]) <= 1e-9 * extent and same_heading)


class _Fit:
    """The best four-bar of each design. Variables past the sixth stretch the crank's steps between the targets."""

    def __init__(self, task: _Task, designs: np.ndarray) -> None:
        self.task, (self.a, self.b, self.c, start, travel, kind) = task, designs.T[:6, :, None]
        self.branch, self.way = 1 - 2 * (kind // 2), 1 - 2 * (kind // 1 % 2)
        if task.timing is None:
            steps = task.chords * np.exp(designs[:, 6:] if designs.shape[1] > 6 else 0 * start)
            self.angles = start + self.way * travel * np.pad(steps.cumsum(1), ((0, 0), (1, 0))) / steps.sum(
                1, keepdims=True
            )
        else:
            self.way, self.angles = np.sign(task.timing[1]) + 0 * start, start + task.timing
        self.basis = self._basis(self.angles)
        adjoint = self.basis.conj().swapaxes(1, 2)
        self.weights = np.linalg.solve(adjoint @ self.basis + 1e-13 * np.eye(3), (adjoint @ task.targets)[..., None])

    def _basis(self, angles: np.ndarray) -> np.ndarray:
        """1, the crank's pin, and the coupler's direction, on a ground from 0 to 1."""
        pin = self.a * np.exp(1j * angles)
        span = np.abs(1 - pin)
        cosine = np.clip((self.b**2 + span**2 - self.c**2) / (2 * self.b * span), -1, 1)
        return np.stack((1 + 0 * pin, pin, (1 - pin) / span * (cosine + 1j * self.branch * np.sqrt(1 - cosine**2))), -1)

    @property
    def skews(self) -> np.ndarray:
        """The coupler's direction in the frame of each pose; the same for all if the poses are met."""
        return np.asarray(
            self.basis[..., 2]
            * self.weights[:, 1]
            * np.exp(-1j * (0 if self.task.headings is None else self.task.headings))
        )

    def sags(self) -> np.ndarray:
        """How far the path lies from the chord, halfway between targets."""
        targets = self.task.targets
        middles = (self._basis((self.angles[:, 1:] + self.angles[:, :-1]) / 2) @ self.weights)[..., 0]
        return np.asarray(((middles - targets[:-1]) * np.exp(-1j * np.angle(np.diff(targets)))).imag / self.task.extent)

    def scores(self, tautness: float) -> tuple[np.ndarray, np.ndarray]:
        task, a, b, c = self.task, self.a, self.b, self.c
        misses = ((self.basis @ self.weights)[..., 0] - task.targets) / task.extent
        errors = [misses.real, misses.imag, *([tautness * self.sags()] if tautness else [])]
        if task.headings is not None:
            errors.append(np.angle(self.skews / self.skews.mean(axis=1, keepdims=True)))
        ground, arm = self.weights[:, 1], self.weights[:, 2]
        lengths = np.abs(np.hstack((ground, ground * b, ground * c, arm, arm - ground * b)))
        margins = [1 - lengths / task.max_link, np.abs(ground) * a / task.extent - 0.1]
        return np.hstack(errors), np.hstack(margins + transmission_margins(b, c, 1 - a, 1 + a, task.min_transmission))

    def body(self) -> str:
        (origin, ground, arm), (_, pin, direction) = self.weights[0, :, 0], self.basis[0, 0]
        slope = 0.0 if self.task.headings is None else float(np.angle(self.skews.mean()))
        size, tail = abs(ground), -arm / ground * abs(ground) * np.exp(1j * slope)
        points = {"O": origin, "Q": origin + ground, "A": tail, "B": origin + ground * (pin + self.b[0, 0] * direction)}
        values = {"crank": self.a[0, 0] * size, "coupler": self.b[0, 0] * size, "rocker": self.c[0, 0] * size}
        values |= {"slope": np.degrees(slope), "rpm": 60 * self.way[0, 0], "start": np.degrees(np.angle(ground * pin))}
        return filled(
            _SCENE,
            values | {axis + name: part for name, z in points.items() for axis, part in (("x", z.real), ("y", z.imag))},
        )


def _bounds(steps: int) -> tuple[np.ndarray, np.ndarray]:
    """Of a design that stretches this many steps of the crank."""
    return np.append(_LOW, np.full(steps, -_MOST_STRETCH)), np.append(_HIGH, np.full(steps, _MOST_STRETCH))


def _search(task: _Task, finalists: int = 12) -> list[Found]:
    """First with the crank's steps in proportion and the path held taut, then with both set free."""

    def scores(tautness: float) -> Any:
        return lambda designs: _Fit(task, designs).scores(tautness)

    free = 0 if task.timing is not None else len(task.targets) - 1
    tautness = 0.3 if free and task.headings is None else 0.0
    found = minimise(scores(tautness), _LOW, _HIGH, "squares", samples=12_000, crowd=8 * finalists, finalists=finalists)
    if not free:
        return found
    low, high = _bounds(free)
    starts = [np.append(each.x, np.zeros(free)) for each in found[: 6 if free < 40 else 2]]
    for each_tautness in dict.fromkeys((tautness / 3, 0.0)):
        found = minimise(scores(each_tautness), low, high, "squares", starts, samples=0, rounds=0, iterations=80)
        starts = [each.x for each in found]
    # Of those that are exact, prefer the tautest.
    return sorted(
        found, key=lambda each: (each.shortfall, max(each.error, 1e-17), np.abs(_Fit(task, each.x[None]).sags()).max())
    )


def _search_dense(whole: _Task) -> list[Found]:
    """Designs for `whole.for_search()`. Few targets let the search range widely; its best are then fitted to more."""
    from scipy.interpolate import make_interp_spline

    task = whole.for_search()
    if task.timing is not None:
        return _search(task)
    fine = whole.kept(_THINNED_TARGETS)
    along = np.append(0, np.abs(np.diff(whole.targets)).cumsum()) + 1e-9 * whole.extent * np.arange(len(whole.targets))
    starts = []
    for count in _COARSE_TARGETS:
        coarse = whole.kept(count)
        for found in _search(whole.only(coarse))[:2]:
            angles = _Fit(whole.only(coarse), found.x[None]).angles[0]
            # The crank's travel to each fine target, at the pace that the coarse design has there.
            travel = make_interp_spline(along[coarse], np.abs(angles - angles[0]), k=1)(along[fine])
            stretches = np.log(np.maximum(np.diff(travel), 1e-9) / task.chords)
            starts.append(np.concatenate((found.x[:4], travel[-1:], found.x[5:6], stretches - np.median(stretches))))
    low, high = _bounds(len(fine) - 1)
    return minimise(
        lambda designs: _Fit(task, designs).scores(0.0),
        low,
        high,
        "squares",
        starts,
        samples=0,
        rounds=0,
        iterations=60,
    )


def solve(scene: Scene, table: PathTable | MotionTable) -> Outcome:
    whole = _task(scene, table)
    task = whole.for_search()
    with progress.task("Searching", 1):  # one bar for all the stages
        found = [each for each in (_search_dense(whole) if whole.dense else _search(task)) if not each.shortfall]
    if not found:
        suspects = {"max_link": (task.max_link, 4 * task.extent), "min_transmission": (task.min_transmission, 10.0)}
        raise blame(scene, suspects, lambda key, value: not _search(replace(task, **{key: value}), 1)[0].shortfall)  # type: ignore[arg-type]
    distinct: list[Found] = []
    for each in found:
        if all(np.abs(each.x[:3] - other.x[:3]).max() > 0.1 for other in distinct):
            distinct.append(each)
    best = _Fit(task, distinct[0].x[None])
    if table.tolerance:
        if whole.dense:  # the targets that the search left out count too
            misses = _reached(parse_scene(scene_text(scene, best.body())), whole)[1]
        else:
            misses = np.abs((best.basis @ best.weights)[0, :, 0] - task.targets)
        if misses.max() > table.tolerance:
            raise impossible(scene, "tolerance", table.tolerance, misses.max())
    return Outcome(best.body(), alternatives=[_Fit(task, each.x[None]).body() for each in distinct[1:4]])


def _nearest_frames(task: _Task, motion: Motion) -> np.ndarray:
    """For each target, the frame in which P, and for poses the coupler's direction, is nearest to it."""
    path = plane(motion, "P")[:-1]
    nearest = []
    for first in range(0, len(task.targets), _TARGETS_A_BLOCK):
        block = slice(first, first + _TARGETS_A_BLOCK)
        apart = np.abs(path - task.targets[block, None])
        if task.headings is not None:
            directions = np.exp(1j * np.radians(motion.angle("coupler")[:-1]))
            apart += task.extent * np.abs(directions - np.exp(1j * task.headings[block, None]))
        nearest.append(apart.argmin(axis=1))
    return np.concatenate(nearest)


def _reached(scene: Scene, task: _Task) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The whole path; and at each target, the miss in position and in the coupler's angle."""
    motion = simulate(scene, 1440)
    path = plane(motion, "P")
    if task.timing is not None:
        times = np.abs(task.timing) / (2 * np.pi) * motion.duration
    else:
        times = motion.time[_nearest_frames(task, motion)]
        for _ in range(8):
            now = motion.at(times % motion.duration)
            velocity = now.velocity("P") @ [1, 1j, 0]
            step = ((task.targets - plane(now, "P")) * velocity.conj()).real / (np.abs(velocity) ** 2 + 1e-300)
            times = times + np.clip(step, -motion.time[1], motion.time[1])
    now = motion.at(times % motion.duration)
    turns = 0 * times if task.headings is None else (now.angle("coupler") - np.degrees(task.headings) + 180) % 360 - 180
    return path, np.abs(plane(now, "P") - task.targets), turns


def figures(scene: Scene, table: PathTable | MotionTable) -> list[Achievement]:
    task, units = _task(scene, table), scene.units
    _, misses, turns = _reached(scene, task)
    links = (np.array(list(link.points.values())) for link in scene.mechanism.links.values())
    longest = max(float(np.linalg.norm(points - points[:, None], axis=2).max()) for points in links)
    return [
        Achievement("sum of squared misses", f"{units}²", float(misses @ misses)),
        at_most("farthest miss", units, misses.max(), table.tolerance),
        *([] if task.headings is None else [Achievement("largest miss in angle", "deg", float(np.abs(turns).max()))]),
        at_most("longest link", units, longest, task.max_link),
        at_least(
            "transmission angle", "deg", figure(simulate(scene), "min(B.transmission)").value, task.min_transmission
        ),
    ]


def curves(scene: Scene, first: Scene | None, table: PathTable | MotionTable) -> list[Curves]:
    task, units = _task(scene, table), scene.units
    path, misses, _ = _reached(scene, task)
    searched = task.for_search().targets
    series = [Series("P", path.real, path.imag), Series("targets", searched.real, searched.imag, "points")]
    errors = Series("", np.arange(1.0, len(misses) + 1), misses, "line" if task.dense else "points")
    return [
        Curves(f"x [{units}]", f"y [{units}]", series, "The path", equal=True),
        Curves("target", f"miss [{units}]", [errors], "Error"),
    ]
