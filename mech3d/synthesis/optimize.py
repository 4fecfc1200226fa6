"""[optimize]: the methods' optimiser on any scene, with the user's own goals and limits."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
import tomlkit

from mech3d.analysis import extremes, figure, quantity
from mech3d.analysis.quantities import principal_axes
from mech3d.charts import Curves, Series
from mech3d.errors import InputError, MechanismError, unknown
from mech3d.kinematics import Motion, simulate
from mech3d.model.drives import SteadyDrive
from mech3d.path_views import path_panels
from mech3d.scene import Scene, parse_scene
from mech3d.scene.curves import distances_along, thinned
from mech3d.scene.laws import read_law
from mech3d.scene.reader import toml_text
from mech3d.scene.schema.optimize import GoalTable, OptimizeTable
from mech3d.scene.source import Key
from mech3d.scene.tables import refuse_idle_keys
from mech3d.scene.targets import read_points
from mech3d.synthesis.design import Achievement, Design
from mech3d.synthesis.notes import carry_notes
from mech3d.synthesis.search import minimise

_MOST_POINTS = 200  # each is held against every step of every design, so a longer table is thinned for the search
_THINNED_POINTS = 100
_PLAIN_STEPS = 360  # in which one turn of a plain crank is sampled
_MOST_HASTE = 50  # goals are measured at most this many times as finely as for that crank
_POINTS_A_BLOCK = 500  # held against the path at once, which bounds the memory


class _Goal:
    """`misses` gives (designs, samples) in `unit`, and `scale` is a miss that counts as 1."""

    def __init__(self, scene: Scene, table: GoalTable, key: Key, k: np.ndarray) -> None:
        self.k = k  # the shares of `over` at which it is measured
        self.table, self.scale, self.unit = table, scene.mechanism.size, scene.units
        kinds: dict[str, Callable[[Motion], np.ndarray]] = {
            "figure": self._figure,
            "straight": self._straight,
            "dwell": self._dwell,
            "follow": self._path if table.points is not None else self._law,
        }
        given = [kind for kind in kinds if getattr(table, kind) is not None]
        require = scene.values.require
        require(len(given) == 1, key, "give exactly one of figure, follow, straight or dwell")
        require((table.figure is None) == (table.target is None), key, "a figure, and nothing else, needs a target")
        require(
            (table.points is not None) + (table.law is not None) == (given == ["follow"]),
            key,
            "follow needs points or a law",
        )
        self.subject, self.misses = getattr(table, given[0]), kinds[given[0]]
        self.name = f"{given[0]} {self.subject}"
        self.key = key
        if table.points is None:
            refuse_idle_keys(scene.values, key, table)
        else:
            read = read_points(scene.values, table.points, (*key, "points"), table, scene.units, scene.mechanism.planar)
            self.points = read.points
            # When each is due, as a share of `over`: a table's rows at even steps, a drawn curve at an even speed.
            along = distances_along(read.points) if read.drawn else np.arange(len(read.points))
            self.shares = along / (along[-1] or 1)
        if table.law is not None:
            self.law = read_law(scene.values, table.law, (*key, "law"))(self.k)[0]

    def thin(self, scene: Scene) -> None:
        """Keep few enough points for the search. Each stays due when it was."""
        if self.table.points is None or len(self.points) <= _MOST_POINTS:
            return
        pace = self.shares * np.ptp(self.points, axis=0).max()
        kept = thinned(np.column_stack((self.points, pace)) if self.table.over else self.points, _THINNED_POINTS)
        remark = f"thinned {len(self.points)} points to {len(kept)} for the search"
        scene.values.note((*self.key, "points"), f"{remark}; the misses are measured at all of them")
        self.points = self.points[kept]
        self.shares = self.shares[kept]

    def _over(self, motion: Motion, k: np.ndarray | None = None) -> Motion:
        k = self.k if k is None else k
        if self.table.over is None:
            return motion.at(np.reshape(motion.duration, (-1, 1)) * k)
        drive = motion.mechanism.drives[0]
        if not isinstance(drive, SteadyDrive):
            raise InputError("`over` needs an input that moves steadily")
        inputs = np.interp(k, [0, 1], self.table.over) - np.reshape(drive.start, (-1, 1))
        times, duration = inputs / np.reshape(drive.rate, (-1, 1)), np.reshape(motion.duration, (-1, 1))
        whole = drive.coordinate.rotary and np.allclose(duration * drive.rate % 360, 0)
        return motion.at(times % duration if whole else times)

    def _figure(self, motion: Motion) -> np.ndarray:
        found = figure(motion, self.subject)
        self.unit, self.scale = found.unit, abs(self.table.target or 0) or 1.0
        return np.asarray(found.value - self.table.target)[:, None]

    def _straight(self, motion: Motion) -> np.ndarray:
        path = np.asarray(self._over(motion).position(self.subject))
        path = path - path.mean(axis=1, keepdims=True)
        along = principal_axes(np.nan_to_num(path))[:, :1]
        return (path - (path * along).sum(axis=2, keepdims=True) * along).reshape(len(path), -1)

    def _dwell(self, motion: Motion) -> np.ndarray:
        of = quantity(motion, self.subject)
        values = np.asarray(of.read(self._over(motion)))
        self.unit, self.scale = "% of the stroke", 100.0
        return np.asarray(
            100 * (values - values.mean(axis=1, keepdims=True)) / np.ptp(np.asarray(of.read(motion)), axis=1)[:, None]
        )

    def _law(self, motion: Motion) -> np.ndarray:
        values = np.asarray(quantity(motion, self.subject).read(self._over(motion)))
        self.unit, self.scale = "% of the stroke", 100.0
        return np.asarray(100 * ((values - values[:, :1]) / (values[:, -1:] - values[:, :1]) - self.law))

    def _path(self, motion: Motion) -> np.ndarray:
        """With `over`, each point is reached when it is due; without, whenever the path is nearest."""
        count, axes = self.points.shape
        if self.table.over:
            reached = np.asarray(self._over(motion, self.shares).position(self.subject))[..., :axes]
            return (reached - self.points).reshape(len(reached), -1)
        paths = np.asarray(motion.position(self.subject))[..., :axes]
        blocks = (self.points[first : first + _POINTS_A_BLOCK] for first in range(0, count, _POINTS_A_BLOCK))
        return np.hstack([_offsets_from(paths, block) for block in blocks])


def _offsets_from(paths: np.ndarray, points: np.ndarray) -> np.ndarray:
    """(designs, points × axes): to each of the points from the nearest place on each path (designs, frames, axes)."""
    steps = np.diff(paths, axis=1)[:, None]
    offsets = points[:, None] - paths[:, None, :-1]
    offsets -= steps * np.clip((offsets * steps).sum(3) / ((steps**2).sum(3) + 1e-300), 0, 1)[..., None]
    nearest = (offsets**2).sum(3).argmin(2)[..., None, None]
    return np.take_along_axis(offsets, nearest, 2).reshape(len(paths), -1)


def _goals(scene: Scene, table: OptimizeTable, steps: int, design: Scene) -> list[_Goal]:
    """Each measured in this many steps; or in as many more as the parts of `design` are faster than a plain crank."""
    k = np.linspace(0, 1, steps + 1)
    spread = k
    with suppress(MechanismError):  # the search may start from a design that does not run
        motion = simulate(design)
        if motion.expected_samples > _PLAIN_STEPS:
            count = min(steps * motion.expected_samples // _PLAIN_STEPS, _MOST_HASTE * steps)
            k = motion.sampled(most=count).time / motion.duration
            spread = np.linspace(0, 1, len(k))
    return [
        _Goal(scene, goal, ("optimize", "goals", at), k if goal.over is None else spread)
        for at, goal in enumerate(table.goals)
    ]


def _least_transmission(motion: Motion) -> np.ndarray:
    return np.min([*motion.transmission_angles().values(), np.full(motion.time.shape, 90.0)], axis=0)


def _limited(motion: Motion, table: OptimizeTable) -> dict[str, tuple[str, np.ndarray, float, float]]:
    """By name: the unit, the value in each design, and its bounds."""
    rows = {
        name: (of.unit, of.value, low, high)
        for name, (low, high) in table.limits.items()
        for of in [figure(motion, name)]
    }
    if table.min_transmission is not None:
        rows["min_transmission"] = "deg", extremes(motion, _least_transmission).low, table.min_transmission, np.inf
    if table.max_link is not None:
        rows["max_link"] = motion.scene.units, motion.mechanism.sizes + 0 * motion.assembled, -np.inf, table.max_link
    return rows


def optimize(scene: Scene) -> Design:
    table = scene.document.optimize
    assert table is not None
    for name, (low, high) in table.vary.items():
        scene.values.require(
            name in scene.parameters, ("optimize", "vary", name), unknown("parameter", name, scene.parameters)
        )
        scene.values.require(low < high, ("optimize", "vary", name), "give [least, greatest]")
    goals = _goals(scene, table, 40, scene)
    for goal in goals:
        goal.thin(scene)

    def evaluate(designs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        motion = simulate(scene, 1, dict(zip(table.vary, designs.T, strict=True))).sampled(3, _MOST_HASTE * 120)
        errors = [
            misses * goal.table.weight / goal.scale / np.sqrt(misses.shape[1])
            for goal in goals
            for misses in [goal.misses(motion)]
        ]
        margins = [np.where(motion.assembled, 1.0, np.nan)]
        for _, value, low, high in _limited(motion, table).values():
            margins += [
                side * (value - bound) / (abs(bound) or 1)
                for side, bound in ((1, low), (-1, high))
                if np.isfinite(bound)
            ]
        return np.hstack(errors), np.column_stack(margins)

    start, (low, high) = (
        np.array([scene.parameters[name] for name in table.vary]),
        np.array(list(table.vary.values())).T,
    )
    effort = (
        {"samples": 500, "crowd": 6, "rounds": 15}
        if scene.mechanism.planar
        else {"samples": 60, "crowd": 2, "rounds": 4}
    )
    try:
        best = minimise(evaluate, low, high, "squares", [start], seed=table.seed, **effort)[0]
    except InputError as error:
        raise scene.error(("optimize",), str(error)) from None
    result = parse_scene(
        _text(scene, dict(zip(table.vary, best.x, strict=True))), scene.source.label, scene.source.folder
    )
    return _design(scene, result, table)


def _text(scene: Scene, values: dict[str, float]) -> str:
    """The user's own text with the new values, and its [optimize] table as a comment."""
    document = tomlkit.parse(toml_text(scene.source.text))
    asked = tomlkit.dumps({"optimize": document.pop("optimize").unwrap()})
    for name, value in {**scene.overrides, **{name: float(f"{value:.12g}") for name, value in values.items()}}.items():
        document["parameters"][name] = value
    record = "".join(f"# {line}".rstrip() + "\n" for line in asked.splitlines())
    return f"{tomlkit.dumps(document).rstrip()}\n\n# The parameters were found for:\n{record}"


def _design(scene: Scene, result: Scene, table: OptimizeTable) -> Design:
    figures, curves = [], _paths(scene, result)  # this raises, and says why, if even the best cannot make its run
    name = next(iter(table.vary))
    motion = simulate(result, 1, {name: [result.parameters[name]]}).sampled(0.25, _MOST_HASTE * 1440)
    for goal in _goals(scene, table, 360, result):
        misses, target = goal.misses(motion)[0], goal.table.target
        if target is not None:
            figures.append(Achievement(goal.subject, goal.unit, float(misses[0] + target), f"about {target:g}"))
            continue
        along = goal.k if goal.table.points is None else goal.shares
        if len(misses) > len(along):  # a miss in space
            misses = np.linalg.norm(misses.reshape(len(along), -1), axis=1)
        figures.append(Achievement(f"{goal.name}: largest miss", goal.unit, float(np.abs(misses).max())))
        series = Series("", along, misses, "line" if goal.table.points is None else "points")
        curves.append(Curves("share of the goal's span", f"miss [{goal.unit}]", [series], goal.name))
    for key, (unit, (value,), low, high) in _limited(motion, table).items():
        required = " and ".join(f"{sign} {bound:g}" for sign, bound in (("≥", low), ("≤", high)) if np.isfinite(bound))
        if not low <= value <= high:
            cause = f"{key} {required} cannot be met within the bounds of `vary`"
            raise MechanismError(f"{scene.source.label}: optimize: {cause}. The nearest that works is {value:.4g}")
        figures.append(Achievement(key, unit, float(value), required, True))
    carry_notes(scene, result)
    return Design(result, tuple(figures), tuple(curves[:12]), tuple(result.values.notes))


def _paths(scene: Scene, result: Scene) -> list[Curves]:
    """The first traced point, as optimised and as given."""
    point = (result.traced or list(result.mechanism.owners))[0]
    paths = {"optimised": simulate(result).for_curves().position(point)}
    with suppress(MechanismError):
        paths["as given"] = simulate(scene).for_curves().position(point)
    return path_panels(paths, scene.units, f"The path of {point}", dashed=["as given"])
