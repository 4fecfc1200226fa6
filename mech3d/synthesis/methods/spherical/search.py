"""The search for spherical four-bars whose tracer passes the targets in their order.

A design's place on the sphere is no variable, since `best_placement` gives it. What is hard is to know which place on
the path belongs to each target. Timing says so. Without it:

1. A target is matched to the place that is the same share of the path's length from the start. That needs no
   variables, so thousands of designs can be scored, and a hundred moved downhill.
2. For the best of those, the crank's steps from target to target are set free. They stay positive, which keeps the
   order. Between two targets the path is held near their chord, so that it makes no excursion there.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mech3d import progress
from mech3d.geometry import dot
from mech3d.model.drives.pace import TURN
from mech3d.synthesis.methods.spherical.four_bar import FourBars, Pose, Shape, best_placement
from mech3d.synthesis.methods.spherical.task import Task
from mech3d.synthesis.optimiser import Box, Effort, Evaluation, Optimum, batch_of_one, minimise
from mech3d.synthesis.planar import RIGHT_ANGLE
from mech3d.synthesis.targets import interpolated


class Efforts(NamedTuple):
    by_length: Sequence[Effort]  # a tournament: each round takes the winners of the one before
    free: Effort


THOROUGH = Efforts(
    by_length=(
        Effort(samples=6000, descents=100, rounds=7, finalists=30, iterations=1),
        Effort(samples=0, rounds=14, finalists=12, iterations=1),
    ),
    free=Effort(samples=0, rounds=12, finalists=5, iterations=20),
)
QUICK = Efforts([Effort(samples=1000, descents=8, rounds=10, iterations=1)], Effort.finish_only(iterations=15))

_FIRST_TARGETS = 16  # that the first stage matches
_LENGTH_SHARES = np.linspace(0, 1, 33)  # of the span: where the path is sampled for its length
_BETWEEN = np.array([1 / 3, 2 / 3])  # of a step: where the path is held near the chord
_FREE_STRAY = 0.4  # of the usual chord: more than a smooth path sags, so this draws no exact fit aside
_SHORTEST_STEP = 1e-4  # against 0.5 for the longest at the start
_MOST_SPAN = 0.99 * TURN
_LEAST_SPAN = 0.05 * TURN
_ROUND = 1.25 * np.pi  # bounds an angle that may be any; with the overlap, no optimum is cut off
_LONGEST_ARC = np.radians(110)  # a right angle would do, by an axis's other end; the rest is overlap again
_ARCS_IN_SIZES = (0.08, 8.0)  # the shortest and the longest that are tried
_MOST_SLACK = 0.7  # of the room that `four_bar` has for the coupler and the rocker together
_SHORTEST_ARC = 0.1  # of the longest, which sizes the pins: nearer axes leave no room for their bosses
_BAD_ERROR = 0.1  # of the size
_SAME_ERROR = 1e-3  # two optima whose errors differ by less than this share are one, unless they are exact
_SAME_AXIS = np.radians(1)
_EXACT = 1e-5  # of the size: errors below this are as good as each other
_WORTH_OF_TRANSMISSION = 0.15  # a design at a dead centre counts as if its error were larger by this share


class Found(NamedTuple):
    pose: Pose  # at the first target: directions from the sphere's centre
    crank_axis: np.ndarray  # (3,): the end of O's axis about which the crank turns counter-clockwise
    stop: float | None  # in radians, for a crank that rocks
    error: float  # the root mean square of the misses, as a share of the size
    transmission: float  # the least, in degrees

    @property
    def rank(self) -> float:
        """The lower the better. Of designs with nearly equal errors, that with the better transmission wins."""
        return max(self.error, _EXACT) * (1 + _WORTH_OF_TRANSMISSION * (1 - self.transmission / RIGHT_ANGLE))

    def is_like(self, other: "Found") -> bool:
        """Whether their axes are all but the same."""
        return bool(np.abs(dot(np.array(self.pose), np.array(other.pose))).min() > np.cos(_SAME_AXIS))


class _Free(NamedTuple):
    shape: Shape
    steps: np.ndarray  # (targets − 1,), or one more if the path is closed: in proportion to the crank's


def search(task: Task, min_transmission: float, rocking: bool, efforts: Efforts = THOROUGH) -> list[Found]:
    """Distinct designs that keep the limits, the best first. With `rocking`, cranks that go round are tried too."""
    kinds = [False, True] if rocking else [False]
    found = []
    with progress.task("Searching", len(kinds) * (len(efforts.by_length) + 1)) as advance:
        for rocks in kinds:
            first = _Fit(task.thinned().thinned(_FIRST_TARGETS), min_transmission, rocks, lengths_of=task.thinned())
            shapes: list[Shape] = []
            for effort in efforts.by_length:
                optima = minimise(first.by_length, first.box, effort, "squares", starts=shapes, error_scale=_BAD_ERROR)
                shapes = [optimum.variables for optimum in _distinct(optima)]
                advance()
            found += _Fit(task.thinned(), min_transmission, rocks).finished(shapes, efforts.free)
            advance()
    distinct: list[Found] = []
    for each in sorted(found, key=lambda each: each.rank):
        if not any(each.is_like(better) for better in distinct):
            distinct.append(each)
    return distinct


class _Fit:
    """Four-bars held against some targets."""

    def __init__(self, task: Task, min_transmission: float, rocking: bool, lengths_of: Task | None = None) -> None:
        """`lengths_of` is a task with more of the targets, which tells better how far along the path these are."""
        self._min_transmission = min_transmission
        self._rocking = rocking
        self._size = task.size / task.sphere.radius
        self._timed = task.timing is not None
        # A crank that rocks traces a loop as a path that ends where it starts.
        self._closed = task.closed and not rocking
        repeats_first = task.closed and not self._timed
        self._targets = task.sphere.directions(task.outline if repeats_first and rocking else task.points)
        self._chain = task.sphere.directions(task.outline) if self._closed else self._targets
        if task.timing is None:
            spans = (TURN, TURN) if self._closed else (_LEAST_SPAN, _MOST_SPAN)
            self._shares = _shares_of_length(task, lengths_of or task)[: len(self._targets)]
        else:
            span = TURN if self._closed else abs(task.timing[-1])
            spans = (span, span)
            self._shares = np.abs(task.timing) / span
        self.box = _box(self._size, spans)

    def by_length(self, shapes: Shape) -> Evaluation:
        four_bars = FourBars(shapes, self._rocking)
        path = four_bars.at(self._matched(four_bars)).P
        misses = path @ best_placement(path, self._targets) - self._targets
        return self._evaluation(four_bars, misses.reshape(len(path), -1))

    def freely(self, designs: _Free) -> Evaluation:
        four_bars = FourBars(designs.shape, self._rocking)
        shares = self._shares_of_steps(designs.steps)
        path = four_bars.at(shares[:, : len(self._targets)]).P
        placement = best_placement(path, self._targets)
        misses = (path @ placement - self._targets).reshape(len(path), -1)
        between = shares[:, :-1, None] + np.diff(shares)[..., None] * _BETWEEN
        places = four_bars.at(between.reshape(len(path), -1)).P @ placement
        starts, ends = (np.repeat(each, len(_BETWEEN), axis=0) for each in (self._chain[:-1], self._chain[1:]))
        allowed = _FREE_STRAY * np.median(np.linalg.norm(ends - starts, axis=1))
        strays = np.maximum(distances_to_chords(places, starts, ends) - allowed, 0)
        return self._evaluation(four_bars, np.hstack((misses, strays)))

    def finished(self, shapes: Sequence[Shape], effort: Effort) -> list[Found]:
        count = 0 if self._timed else len(self._chain) - 1  # of the steps that are free
        low, high = (self.box.variables_at(np.full(self.box.dimensions, end)) for end in (0, 1))
        box = Box(_Free(low, np.full(count, _SHORTEST_STEP)), _Free(high, np.ones(count)))
        starts = [_Free(shape, np.empty(0) if self._timed else self._steps_of(shape)) for shape in shapes]
        optima = minimise(self.freely, box, effort, "squares", starts=starts, error_scale=_BAD_ERROR)
        return [self._found(optimum) for optimum in optima if optimum.feasible]

    def _matched(self, four_bars: FourBars) -> np.ndarray:
        """(designs, targets): the share of the span at which each target is due, or else is as far along the path."""
        if self._timed:
            return self._shares
        lengths = _lengths_along(four_bars.at(_LENGTH_SHARES).P)
        return interpolated(self._shares, lengths / lengths[:, -1:], np.broadcast_to(_LENGTH_SHARES, lengths.shape))

    def _steps_of(self, shape: Shape) -> np.ndarray:
        shares = self._matched(FourBars(batch_of_one(shape), self._rocking)).ravel()
        steps = np.diff(np.append(shares, 1) if self._closed else shares)
        return np.asarray(0.5 * steps / steps.max())

    def _shares_of_steps(self, steps: np.ndarray) -> np.ndarray:
        """(designs, chain): from 0 to 1."""
        if self._timed:
            return np.tile(np.append(self._shares, 1) if self._closed else self._shares, (len(steps), 1))
        return np.pad(np.cumsum(steps, axis=1), ((0, 0), (1, 0))) / steps.sum(axis=1, keepdims=True)

    def _evaluation(self, four_bars: FourBars, misses: np.ndarray) -> Evaluation:
        """Scaled so that the sum of the squared errors is the mean squared miss, in sizes."""
        arcs = four_bars.arcs
        margins = {
            "transmission angle": (four_bars.transmission - self._min_transmission) / RIGHT_ANGLE,
            "shortest link": arcs / arcs.max(axis=1, keepdims=True) - _SHORTEST_ARC,
        }
        return Evaluation(misses / (self._size * np.sqrt(len(self._targets))), margins)

    def _found(self, optimum: Optimum[_Free]) -> Found:
        design = batch_of_one(optimum.variables)
        four_bar = FourBars(design.shape, self._rocking)
        poses = four_bar.at(self._shares_of_steps(design.steps)[:, : len(self._targets)])
        (placement,) = best_placement(poses.P, self._targets)
        pose = Pose._make(point[0, 0] @ placement for point in poses)
        return Found(
            pose,
            crank_axis=np.sign(np.linalg.det(placement)) * pose.O,
            stop=four_bar.span.item() if self._rocking else None,
            error=float(np.sqrt(optimum.error)),
            transmission=float(four_bar.transmission.min()),
        )


def distances_to_chords(points: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """From each point to the straight piece from a start to its end. All are (…, 3), and broadcast."""
    chords = ends - starts
    offsets = points - starts
    shares = np.clip(dot(offsets, chords) / np.maximum(dot(chords, chords), np.finfo(float).tiny), 0, 1)
    return np.asarray(np.linalg.norm(offsets - shares * chords, axis=-1))


def _lengths_along(points: np.ndarray) -> np.ndarray:
    """From (…, n, 3) to (…, n), starting at 0."""
    return np.cumsum(np.linalg.norm(np.diff(points, axis=-2, prepend=points[..., :1, :]), axis=-1), axis=-1)


def _shares_of_length(task: Task, fuller: Task) -> np.ndarray:
    """How far along the outline each of its points is, from 0 to 1."""
    lengths = _lengths_along(fuller.outline)
    places = []
    place = 0
    for point in task.points:  # they are among the fuller task's, in the same order
        place += int((fuller.points[place:] == point).all(axis=1).argmax())
        places.append(place)
    return np.append(lengths[places] / lengths[-1], 1)


def _box(size: float, spans: tuple[float, float]) -> Box[Shape]:
    """`size` is the targets', in radii."""
    shortest, longest = np.log(min(size, 1.0) * np.array(_ARCS_IN_SIZES))
    link = min(longest, np.log(_LONGEST_ARC))
    least_span, most_span = spans
    low = Shape(
        log_crank=shortest,
        log_ground=shortest,
        difference=-1,
        log_slack=shortest - np.log(4 * TURN),
        log_reach=shortest - 1,
        bearing=-_ROUND,
        side=-1,
        start=-_ROUND,
        span=least_span,
    )
    high = Shape(
        log_crank=link,
        log_ground=link,
        difference=1,
        log_slack=min(longest - np.log(np.pi), np.log(_MOST_SLACK)),
        log_reach=min(longest, np.log(np.pi)),
        bearing=_ROUND,
        side=1,
        start=_ROUND,
        span=most_span,
    )
    return Box(low, high)


def _distinct(optima: Sequence[Optimum]) -> list[Optimum]:
    """One linkage has several sets of variables, by the other ends of its axes and by whole turns."""
    kept: list[Optimum] = []
    for optimum in optima:
        exact = optimum.error < _EXACT**2
        if exact or not any(np.isclose(optimum.error, each.error, _SAME_ERROR, 0) for each in kept):
            kept.append(optimum)
    return kept
