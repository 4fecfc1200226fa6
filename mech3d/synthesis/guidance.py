"""Crank-rockers that guide a point through a path, or their coupler through poses.

Once a four-bar's proportions and crank angles are chosen, its place, size, turn and coupler point enter linearly, so
they are fitted outright and the search has few variables. The crank goes all the way round, one way and on one branch,
so no result has a branch, circuit or order defect.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from mech3d import progress
from mech3d.analysis import figure
from mech3d.charts import Curves, Series
from mech3d.kinematics import simulate
from mech3d.scene import Scene
from mech3d.scene.schema.synthesis import MotionTable, PathTable
from mech3d.scene.tables import Kind, read_rows
from mech3d.synthesis.common import at_least, at_most, blame, filled, impossible, plane, transmission_margins
from mech3d.synthesis.design import Figure, Outcome
from mech3d.synthesis.search import Found, minimise

_MOST_TARGETS = 200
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
    max_link: float
    min_transmission: float

    @cached_property
    def extent(self) -> float:
        return float(np.abs(self.targets - self.targets[:, None]).max())


def _task(scene: Scene, table: PathTable | MotionTable) -> _Task:
    columns: dict[str, Kind] = {"x": "length", "y": "length"}
    name, given, count = ("points", table.points, 2) if isinstance(table, PathTable) else ("poses", table.poses, 3)
    key, require = ("synthesis", name), scene.values.require
    columns |= {"angle": "angle", "timing": "angle"} if count == 3 else {"timing": "angle"}
    rows = read_rows(scene.source, given, key, columns, scene.units, count)
    timing = np.array(table.timing) if table.timing is not None else rows[:, count] if rows.shape[1] > count else None
    if timing is None and len(rows) > 3 and (rows[0] == rows[-1]).all():
        rows = rows[:-1]  # a closed path that repeats its first point
    require(3 <= len(rows) <= _MOST_TARGETS, key, f"give from 3 to {_MOST_TARGETS} {name}, not {len(rows)}")
    require(np.ptp(rows[:, :2], axis=0).max() > 1e-6, key, "they are all in one place; spread them out")
    if timing is not None:
        orderly = (
            len(timing) == len(rows) and abs(np.sign(np.diff(timing)).sum()) == len(rows) - 1 and np.ptp(timing) <= 360
        )
        require(orderly, ("synthesis", "timing"), f"give {len(rows)} crank angles, in order and within one turn")
        timing = np.radians(timing - timing[0])
    task = _Task(
        rows[:, :2] @ [1, 1j], np.radians(rows[:, 2]) if count == 3 else None, timing, 0, table.min_transmission
    )
    return replace(task, max_link=table.max_link or 4 * task.extent)


class _Fit:
    """The best four-bar of each design. Variables past the sixth stretch the crank's steps between the targets."""

    def __init__(self, task: _Task, designs: np.ndarray) -> None:
        self.task, (self.a, self.b, self.c, start, travel, kind) = task, designs.T[:6, :, None]
        self.branch, self.way = 1 - 2 * (kind // 2), 1 - 2 * (kind // 1 % 2)
        if task.timing is None:
            chords = np.abs(np.diff(task.targets)) + 0.05 * task.extent
            steps = chords * np.exp(designs[:, 6:] if designs.shape[1] > 6 else 0 * start)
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


def _search(task: _Task, finalists: int = 12) -> list[Found]:
    """First with the crank's steps in proportion and the path held taut, then with both set free."""

    def scores(tautness: float) -> Any:
        return lambda designs: _Fit(task, designs).scores(tautness)

    free = 0 if task.timing is not None else len(task.targets) - 1
    tautness = 0.3 if free and task.headings is None else 0.0
    found = minimise(scores(tautness), _LOW, _HIGH, "squares", samples=12_000, crowd=8 * finalists, finalists=finalists)
    if not free:
        return found
    low, high = np.append(_LOW, np.full(free, -1.5)), np.append(_HIGH, np.full(free, 1.5))
    starts = [np.append(each.x, np.zeros(free)) for each in found[: 6 if free < 40 else 2]]
    for each_tautness in dict.fromkeys((tautness / 3, 0.0)):
        found = minimise(scores(each_tautness), low, high, "squares", starts, samples=0, rounds=0, iterations=80)
        starts = [each.x for each in found]
    # Of those that are exact, prefer the tautest.
    return sorted(
        found, key=lambda each: (each.shortfall, max(each.error, 1e-17), np.abs(_Fit(task, each.x[None]).sags()).max())
    )


def solve(scene: Scene, table: PathTable | MotionTable) -> Outcome:
    task = _task(scene, table)
    with progress.task("Searching", 1):  # one bar for all the stages
        found = [each for each in _search(task) if not each.shortfall]
    if not found:
        suspects = {"max_link": (task.max_link, 4 * task.extent), "min_transmission": (task.min_transmission, 10.0)}
        raise blame(scene, suspects, lambda key, value: not _search(replace(task, **{key: value}), 1)[0].shortfall)  # type: ignore[arg-type]
    distinct: list[Found] = []
    for each in found:
        if all(np.abs(each.x[:3] - other.x[:3]).max() > 0.1 for other in distinct):
            distinct.append(each)
    best = _Fit(task, distinct[0].x[None])
    if (
        table.tolerance
        and (farthest := np.abs((best.basis @ best.weights)[0, :, 0] - task.targets).max()) > table.tolerance
    ):
        raise impossible(scene, "tolerance", table.tolerance, farthest)
    return Outcome(best.body(), alternatives=[_Fit(task, each.x[None]).body() for each in distinct[1:4]])


def _reached(scene: Scene, task: _Task) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The whole path; and at each target, the miss in position and in the coupler's angle."""
    motion = simulate(scene, 1440)
    path = plane(motion, "P")
    if task.timing is not None:
        times = np.abs(task.timing) / (2 * np.pi) * motion.duration
    else:
        apart = np.abs(path[:-1] - task.targets[:, None])
        if task.headings is not None:
            apart += task.extent * np.abs(
                np.exp(1j * np.radians(motion.angle("coupler")[:-1])) - np.exp(1j * task.headings[:, None])
            )
        times = motion.time[apart.argmin(axis=1)]
        for _ in range(8):
            now = motion.at(times % motion.duration)
            velocity = now.velocity("P") @ [1, 1j, 0]
            step = ((task.targets - plane(now, "P")) * velocity.conj()).real / (np.abs(velocity) ** 2 + 1e-300)
            times = times + np.clip(step, -motion.time[1], motion.time[1])
    now = motion.at(times % motion.duration)
    turns = 0 * times if task.headings is None else (now.angle("coupler") - np.degrees(task.headings) + 180) % 360 - 180
    return path, np.abs(plane(now, "P") - task.targets), turns


def figures(scene: Scene, table: PathTable | MotionTable) -> list[Figure]:
    task, units = _task(scene, table), scene.units
    _, misses, turns = _reached(scene, task)
    links = (np.array(list(link.points.values())) for link in scene.mechanism.links.values())
    longest = max(float(np.linalg.norm(points - points[:, None], axis=2).max()) for points in links)
    return [
        Figure("sum of squared misses", f"{units}²", float(misses @ misses)),
        at_most("farthest miss", units, misses.max(), table.tolerance),
        *([] if task.headings is None else [Figure("largest miss in angle", "deg", float(np.abs(turns).max()))]),
        at_most("longest link", units, longest, task.max_link),
        at_least(
            "transmission angle", "deg", figure(simulate(scene), "min(B.transmission)").value, task.min_transmission
        ),
    ]


def curves(scene: Scene, first: Scene | None, table: PathTable | MotionTable) -> list[Curves]:
    task, units = _task(scene, table), scene.units
    path, misses, _ = _reached(scene, task)
    series = [Series("P", path.real, path.imag), Series("targets", task.targets.real, task.targets.imag, "points")]
    return [
        Curves(f"x [{units}]", f"y [{units}]", series, "The path", equal=True),
        Curves("target", f"miss [{units}]", [Series("", np.arange(1.0, len(misses) + 1), misses, "points")], "Error"),
    ]
