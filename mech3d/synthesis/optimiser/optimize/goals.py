"""The goals of an [optimize] table, a class for each kind. Every Motion here is a batch."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from mech3d.analysis import figure, quantity
from mech3d.analysis.quantities import principal_axes
from mech3d.charts import Curves, Series
from mech3d.errors import InputError
from mech3d.kinematics import Motion
from mech3d.model.batch import per_design
from mech3d.model.drives import SteadyDrive
from mech3d.scene import Scene
from mech3d.scene.curves import distances_along, thinned
from mech3d.scene.laws import read_law
from mech3d.scene.schema.optimize import GoalTable, OptimizeTable
from mech3d.scene.source import Key
from mech3d.scene.tables import refuse_idle_keys
from mech3d.scene.targets import read_points
from mech3d.synthesis.achievement import Achievement
from mech3d.synthesis.optimiser.optimize.resolution import Shares
from mech3d.synthesis.planar import share_of_stroke
from mech3d.synthesis.targets import note_thinning

_MOST_POINTS = 200  # each is held against every step of every design, so a longer table is thinned for the search
_THINNED_POINTS = 100
_POINTS_A_BLOCK = 500  # held against the path at once, which bounds the memory
_TINY = 1e-300  # gives a step of no length a length to divide by


class Misses(NamedTuple):
    values: np.ndarray  # (designs, samples); or (designs, samples, axes) for a point's
    unit: str
    scale: float  # the miss that counts as 1 among the goals


class Report(NamedTuple):
    achievement: Achievement
    curves: list[Curves]


@dataclass(frozen=True, eq=False)
class Goal(ABC):
    scene: Scene
    table: GoalTable
    key: Key  # the table's place in the file
    subject: str  # the figure, point or quantity that it is about
    shares: np.ndarray  # (samples,): where it is measured, from 0 to 1 through `over` or the whole run

    kind: ClassVar[str]  # the key that gives its subject
    style: ClassVar[Literal["line", "points"]] = "line"

    @abstractmethod
    def misses(self, motion: Motion) -> Misses: ...

    def for_search(self) -> "Goal":
        """This goal, or one like it that is cheaper to measure."""
        return self

    def errors(self, motion: Motion) -> np.ndarray:
        """(designs, n), scaled so that their sum of squares is a mean, however many samples the goal has."""
        misses = self.misses(motion)
        values = misses.values.reshape(len(misses.values), -1)
        return values * self.table.weight / misses.scale / np.sqrt(values.shape[1])

    def report(self, motion: Motion) -> Report:
        """Of a batch of one design."""
        misses = self.misses(motion)
        (values,) = misses.values
        if values.ndim > 1:
            values = np.linalg.norm(values, axis=1)
        name = f"{self.kind} {self.subject}"
        largest = Achievement(f"{name}: largest miss", misses.unit, float(np.abs(values).max()))
        series = Series("", self.shares, values, self.style)
        return Report(largest, [Curves("share of the goal's span", f"miss [{misses.unit}]", [series], name)])

    def _at_shares(self, motion: Motion) -> Motion:
        duration = per_design(motion.duration)
        if self.table.over is None:
            return motion.at(duration * self.shares)
        drive = motion.mechanism.drives[0]
        if not isinstance(drive, SteadyDrive):
            raise InputError("`over` needs an input that moves steadily")
        inputs = np.interp(self.shares, [0, 1], self.table.over)
        times = (inputs - per_design(drive.start)) / per_design(drive.rate)
        whole_turns = drive.coordinate.rotary and np.allclose(duration * drive.rate % 360, 0)
        return motion.at(times % duration if whole_turns else times)

    def _in_length(self, offsets: np.ndarray) -> Misses:
        return Misses(offsets, self.scene.units, scale=self.scene.mechanism.size)


@dataclass(frozen=True, eq=False)
class FigureGoal(Goal):
    """A figure should have a value."""

    target: float

    kind = "figure"

    def misses(self, motion: Motion) -> Misses:
        measured = figure(motion, self.subject)
        return Misses(np.asarray(measured.value - self.target)[:, None], measured.unit, scale=abs(self.target) or 1.0)

    def report(self, motion: Motion) -> Report:
        measured = figure(motion, self.subject)
        (value,) = np.asarray(measured.value)
        return Report(Achievement(self.subject, measured.unit, float(value), f"about {self.target:g}"), curves=[])


class StraightGoal(Goal):
    """A point should run on a line. It misses by its offset from the line that fits its path best."""

    kind = "straight"

    def misses(self, motion: Motion) -> Misses:
        path = np.asarray(self._at_shares(motion).position(self.subject))
        centred = path - path.mean(axis=1, keepdims=True)
        direction = principal_axes(np.nan_to_num(centred))[:, :1]  # (designs, 1, 3)
        along = (centred * direction).sum(axis=2, keepdims=True)
        return self._in_length(centred - along * direction)


class DwellGoal(Goal):
    """A quantity should hold still. It misses by how far it is from its mean, against its stroke in the whole run."""

    kind = "dwell"

    def misses(self, motion: Motion) -> Misses:
        subject = quantity(motion, self.subject)
        values = np.asarray(subject.read(self._at_shares(motion)))
        stroke = np.ptp(np.asarray(subject.read(motion)), axis=1, keepdims=True)
        return _in_percent((values - values.mean(axis=1, keepdims=True)) / stroke)


@dataclass(frozen=True, eq=False)
class LevelGoal(Goal):
    """A quantity should stay at a value. Unlike its peak, these misses are smooth, so few steps find the least."""

    target: float

    kind = "dwell"

    def misses(self, motion: Motion) -> Misses:
        subject = quantity(motion, self.subject)
        values = np.asarray(subject.read(self._at_shares(motion)))
        return Misses(values - self.target, subject.unit, scale=abs(self.target) or 1.0)


@dataclass(frozen=True, eq=False)
class LawGoal(Goal):
    """A quantity should follow a motion law, from its first value to its last."""

    displacement: np.ndarray  # (samples,): the law's

    kind = "follow"

    def misses(self, motion: Motion) -> Misses:
        values = np.asarray(quantity(motion, self.subject).read(self._at_shares(motion)))
        return _in_percent(share_of_stroke(values) - self.displacement)


@dataclass(frozen=True, eq=False)
class PointsGoal(Goal):
    """A point should pass some points: with `over`, each at its share; without, wherever the path is nearest."""

    points: np.ndarray  # (samples, axes), with 2 axes or 3

    kind = "follow"
    style = "points"

    def misses(self, motion: Motion) -> Misses:
        count, axes = self.points.shape
        if self.table.over:
            reached = np.asarray(self._at_shares(motion).position(self.subject))[..., :axes]
            return self._in_length(reached - self.points)
        paths = np.asarray(motion.position(self.subject))[..., :axes]
        blocks = (self.points[first : first + _POINTS_A_BLOCK] for first in range(0, count, _POINTS_A_BLOCK))
        return self._in_length(np.hstack([_offsets_from(paths, block) for block in blocks]))

    def for_search(self) -> Goal:
        """With few enough points. Each stays due when it was, so with `over` a change of pace counts as a corner."""
        if len(self.points) <= _MOST_POINTS:
            return self
        coordinates = self.points
        if self.table.over:
            extent = np.ptp(self.points, axis=0).max()
            coordinates = np.column_stack((self.points, self.shares * extent))
        kept = thinned(coordinates, _THINNED_POINTS)
        note_thinning(self.scene, (*self.key, "points"), f"{len(self.points)} points", len(kept))
        return replace(self, points=self.points[kept], shares=self.shares[kept])


def read_goals(scene: Scene, table: OptimizeTable, shares: Shares) -> list[Goal]:
    return [
        _read_goal(scene, goal, ("optimize", "goals", index), shares.of_run if goal.over is None else shares.of_range)
        for index, goal in enumerate(table.goals)
    ]


def _read_goal(scene: Scene, table: GoalTable, key: Key, shares: np.ndarray) -> Goal:
    subject = _checked_subject(scene, table, key)
    if table.points is not None:
        targets = read_points(scene.values, table.points, (*key, "points"), table, scene.units, scene.mechanism.planar)
        # A table's rows are due at even steps, and a drawn curve is followed at an even speed.
        along = distances_along(targets.points) if targets.drawn else np.arange(len(targets.points))
        return PointsGoal(scene, table, key, subject, along / (along[-1] or 1), targets.points)
    refuse_idle_keys(scene.values, key, table)
    if table.law is not None:
        law = read_law(scene.values, table.law, (*key, "law"))
        return LawGoal(scene, table, key, subject, shares, law(shares).displacement)
    if table.target is not None:
        kind = FigureGoal if table.dwell is None else LevelGoal
        return kind(scene, table, key, subject, shares, table.target)
    if table.straight is not None:
        return StraightGoal(scene, table, key, subject, shares)
    return DwellGoal(scene, table, key, subject, shares)


def _checked_subject(scene: Scene, table: GoalTable, key: Key) -> str:
    """What the goal is about, once its keys are seen to state exactly one kind of goal."""
    require = scene.values.require
    subjects = [each for each in (table.figure, table.straight, table.dwell, table.follow) if each is not None]
    require(len(subjects) == 1, key, "give exactly one of figure, follow, straight or dwell")
    has_its_target = table.dwell is not None or (table.figure is None) == (table.target is None)
    require(has_its_target, key, "a figure needs a target, a dwell may have one, and nothing else takes one")
    followed = [each for each in (table.points, table.law) if each is not None]
    require(len(followed) == (0 if table.follow is None else 1), key, "follow needs points or a law")
    return subjects[0]


def _in_percent(shares_of_stroke: np.ndarray) -> Misses:
    return Misses(100 * shares_of_stroke, "% of the stroke", scale=100.0)


def _offsets_from(paths: np.ndarray, points: np.ndarray) -> np.ndarray:
    """(designs, points, axes): to each point from the nearest place on each polyline (designs, frames, axes)."""
    # These are (designs, points or 1, segments, axes or 1).
    segments = np.diff(paths, axis=1)[:, None]
    offsets = points[:, None] - paths[:, None, :-1]
    along = (offsets * segments).sum(axis=3, keepdims=True) / ((segments**2).sum(axis=3, keepdims=True) + _TINY)
    offsets -= segments * np.clip(along, 0, 1)
    nearest = (offsets**2).sum(axis=3, keepdims=True).argmin(axis=2, keepdims=True)
    return np.take_along_axis(offsets, nearest, axis=2)[:, :, 0]
