"""The spatial looper of a chain-stitch sewing machine (Vitebsk State Technological University bulletin, 2019)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mech3d.analysis import figure
from mech3d.charts import Curves, Series
from mech3d.errors import MechanismError
from mech3d.kinematics import simulate
from mech3d.scene import Scene, parse_scene
from mech3d.scene.schema.synthesis import LooperTable
from mech3d.synthesis.common import (
    Family,
    at_least,
    at_most,
    blame,
    compared,
    filled,
    impossible,
    plane,
    transmission_margins,
    usual,
)
from mech3d.synthesis.design import Achievement, Outcome
from mech3d.synthesis.looper_scene import PLANAR, SEWING, SPATIAL
from mech3d.synthesis.search import Found, minimise

# The search is at the published size, where C travels 40 / 3. After the dimensions come the crank angles at which the
# straight stretch starts and ends, and its line.
_NAMES = ("a", "b", "c", "d", "psi", "k", "omega")
_PUBLISHED = np.array([6, 25, 32, 35.4, 45, 33, 323, 85, 215, 0])
_LOW, _HIGH = (
    np.array([4, 15, 18, 20, 15, 20, 290, 30, 130, -0.3]),
    np.array([10, 42, 50, 55, 80, 48, 338, 170, 330, 0.3]),
)
_TRAVEL = 40 / 3


@dataclass(frozen=True)
class _Task:
    length: float
    width: float
    straight: float
    min_transmission: float
    table: LooperTable

    @property
    def scale(self) -> float:
        return self.length / self.table.lever_ratio / _TRAVEL


def _task(scene: Scene, table: LooperTable) -> _Task:
    length = usual(scene, table.length, 40)
    return _Task(
        length, table.width or length * 3 / 40, table.straight or length * 33 / 40, table.min_transmission, table
    )


def _published(task: _Task) -> dict[str, float] | None:
    """Holding C on the line fixes B at each angle; the circle that fits those places best is the rocker."""
    from scipy.optimize import linprog

    table = task.table
    given = (table.a, table.b, table.k, table.x0)
    a, b, k, line = (
        own * task.scale if each is None else each for each, own in zip(given, (6, 25, 33, 12.87), strict=True)
    )
    crank = a * np.exp(1j * np.radians(np.linspace(table.window[0], table.window[1], 151)))
    if np.abs(line - crank.real).max() >= k:
        return None
    pins = (crank + b * np.exp(1j * (np.arccos((line - crank.real) / k) - np.radians(table.omega)))) / b
    rows, squares = np.column_stack((2 * pins.real, 2 * pins.imag, np.ones(len(pins)))), np.abs(pins) ** 2
    bounds = np.column_stack((np.vstack((rows, -rows)), -np.ones(2 * len(rows))))
    fit = linprog([0, 0, 0, 1], bounds, np.concatenate((squares, -squares)), bounds=(None, None))
    if not fit.success:
        return None
    pivot = complex(*fit.x[:2])
    c = b * np.sqrt(abs(fit.x[2] + abs(pivot) ** 2))
    return {
        "a": a,
        "b": b,
        "c": c,
        "d": b * abs(pivot),
        "psi": np.degrees(np.angle(pivot)),
        "k": k,
        "omega": table.omega,
    }


def _with_axis(task: _Task, planar: Mapping[str, float]) -> dict[str, float]:
    """The looper's arms and axis, which give the swing asked for and centre it and the coupler's roll."""
    motion, half = simulate(parse_scene(filled(PLANAR, planar))), np.radians(task.table.swing) / 2
    path, pin = plane(motion, "C"), plane(motion, "B")[0]
    sketch = {"xB": pin.real, "yB": pin.imag, "xC": path[0].real, "yC": path[0].imag}
    f = np.ptp(path.imag) / 2 / np.sin(half)
    axis = {"y3": (path.imag.max() + path.imag.min()) / 2, "z3": f * (1 + np.cos(half)) / 2}
    return {**planar, **axis, "f": f, "t": f * task.table.lever_ratio, **sketch}


def _search(task: _Task, family: Family, start: np.ndarray, reach: float = 1, **options: Any) -> Found:
    def evaluate(designs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        a, b, c, d, *_, first, last, line = designs.T
        stretch = (first[:, None] + (last - first)[:, None] * np.linspace(0, 1, 25)) / 360
        times = np.hstack((stretch, np.tile(np.linspace(0, 1, 48, endpoint=False), (len(a), 1))))
        path = plane(family.run(1, **dict(zip(_NAMES, designs.T, strict=False))).at(times), "C")
        length = np.ptp(path[:, 25:].imag, axis=1) / _TRAVEL
        margins = [
            1.024 - length,
            length - 0.973,
            np.ptp(path[:, 25:].real, axis=1) / _TRAVEL - task.width / task.scale / _TRAVEL,
            np.abs(path[:, 24].imag - path[:, 0].imag) / _TRAVEL - task.straight / task.length,
            *transmission_margins(b, c, d - a, d + a, task.min_transmission),
        ]
        return path[:, :25].real - path[:, 12:13].real - line[:, None], np.column_stack(margins)

    low, high = np.clip(start + np.outer([-reach, reach], _HIGH - _LOW), _LOW, _HIGH)
    return minimise(evaluate, low, high, starts=[start], **options)[0]


def _planar(task: _Task, samples: int = 2000) -> Found:
    return _search(
        task,
        Family(PLANAR, dict(zip(_NAMES, _PUBLISHED, strict=False))),
        _PUBLISHED,
        samples=samples,
        rounds=40 if samples else 0,
        finalists=3,
    )


def _refined(scene: Scene, task: _Task) -> dict[str, float]:
    flat = _planar(task)
    if flat.shortfall:
        suspects = {
            "straight": (task.straight, min(task.straight, 0.5 * task.length)),
            "width": (task.width, min(task.width, 0.02 * task.length)),
            "min_transmission": (task.min_transmission, 20.0),
        }
        if task.width > 0.25 * task.length:  # the likelier fault, so it is tried first
            suspects = {"width": suspects["width"]} | suspects
        raise blame(scene, suspects, lambda key, value: not _planar(replace(task, **{key: value}), 0).shortfall)  # type: ignore[arg-type]
    # The coupler's roll moves C by as much as the error that is left, so finish on the spatial mechanism; but
    # nearby, since its axis is centred on the planar design.
    values = _with_axis(task, dict(zip(_NAMES, flat.x, strict=False)))
    best = _search(task, Family(SPATIAL, values), flat.x, reach=0.02, samples=0, rounds=0, iterations=15)
    values |= dict(zip(_NAMES, best.x, strict=False))
    return {name: value * (1 if name in ("psi", "omega") else task.scale) for name, value in values.items()}


def _body(task: _Task, values: Mapping[str, float]) -> str:
    """With a blade, and needles that it just clears on the side where it runs straight."""
    tip = plane(simulate(parse_scene(filled(SPATIAL, values))), "E")
    x = tip.real
    side = 1 if _stretch(tip, task.straight).real.mean() > (x.max() + x.min()) / 2 else -1
    needles = (x.max() if side > 0 else x.min()) + side * 0.0435 * values["t"]
    return filled(
        SPATIAL.replace("\n\n[points]", "\nxn = $xn    # the row of needles\n\n[points]") + SEWING,
        {**values, "xn": needles},
    )


def solve(scene: Scene, table: LooperTable) -> Outcome:
    task = _task(scene, table)
    try:
        planar = _published(task)
        first = _body(task, _with_axis(task, planar)) if planar else None
    except MechanismError:
        first = None
    if not table.refine:
        if first is None:
            cause = "the published method gives no working linkage for this a, b, k, omega, x0 and window"
            raise MechanismError(f"{scene.source.label}: {cause}; set refine = true")
        return Outcome(first)
    best = _body(task, _refined(scene, task))
    if (
        table.tolerance
        and (reached := np.ptp(_stretch(_tip(parse_scene(best)), task.straight).real) / 2) > table.tolerance
    ):
        raise impossible(scene, "tolerance", table.tolerance, reached)
    return Outcome(best, first)


def _tip(scene: Scene) -> np.ndarray:
    return plane(simulate(scene, 1440), "E")


def _stretch(tip: np.ndarray, length: float) -> np.ndarray:
    """Of the stretches of a closed path that are this long in y, the narrowest in x."""
    arcs = np.lib.stride_tricks.sliding_window_view(np.tile(tip[:-1], 2), len(tip) - 1)
    across, along = (np.maximum.accumulate(part, 1) - np.minimum.accumulate(part, 1) for part in (arcs.real, arcs.imag))
    ends = (along >= min(length, along.max())).argmax(axis=1)
    start = int(across[np.arange(len(arcs)), ends].argmin())
    return np.asarray(arcs[start, : ends[start] + 1])


def figures(scene: Scene, table: LooperTable) -> list[Achievement]:
    task, motion, units = _task(scene, table), simulate(scene), scene.units
    length, width, swing = (figure(motion, f"stroke({name})").value for name in ("E.y", "E.x", "looper"))
    stretch = _stretch(_tip(scene), task.straight)
    return [
        at_most("deviation on the straight, ±", units, np.ptp(stretch.real) / 2, table.tolerance, table.refine),
        at_least("straight stretch", units, np.ptp(stretch.imag), task.straight, table.refine),
        Achievement(
            "length of the path",
            units,
            length,
            f"{task.length:g} ± 3 %",
            abs(length / task.length - 1) <= 0.03 if table.refine else None,
        ),
        at_least("width of the path", units, width, task.width, table.refine),
        Achievement("swing", "deg", swing, f"about {table.swing:g}"),
        at_least(
            "transmission angle",
            "deg",
            figure(motion, "min(B.transmission)").value,
            table.min_transmission,
            table.refine,
        ),
    ]


def curves(scene: Scene, first: Scene | None, table: LooperTable) -> list[Curves]:
    paths, errors, units = [], [], scene.units
    for name, each, style in compared(scene, first, table.refine):
        tip = _tip(each)
        stretch = _stretch(tip, _task(scene, table).straight)
        middle = complex((stretch.real.max() + stretch.real.min()) / 2, (tip.imag.max() + tip.imag.min()) / 2)
        paths.append(Series(name, (tip - middle).imag, (tip - middle).real, style))
        errors.append(Series(name, (stretch - middle).imag, (stretch - middle).real, style))
    along, across = f"along the needles, y [{units}]", f"from the line, x [{units}]"
    return [Curves(along, across, paths, "The tip's path"), Curves(along, across, errors, "The straight stretch")]
