"""Parameter sweeps and tolerance studies, run in batches of bounded size."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mech3d import limits, progress
from mech3d.analysis.figures import figure, usual_figures
from mech3d.analysis.quantities import quantity
from mech3d.errors import InputError, MechanismError, unknown
from mech3d.kinematics import Motion, simulate
from mech3d.scene import Scene

_LINK_FRAMES = 2_000_000  # in one batch
_CURVE_VALUES = 5_000_000


@dataclass(frozen=True, eq=False)
class Sweep:
    """A row for each design, the last parameter changing fastest. Designs that fail are masked."""

    axes: Mapping[str, np.ndarray]  # the values asked for
    parameters: Mapping[str, np.ndarray]  # (designs,)
    assembled: np.ndarray  # (designs,)
    figures: Mapping[str, np.ndarray]  # (designs,)
    curves: Mapping[str, np.ndarray]  # (designs, frames); "input" too, if there are any
    units: Mapping[str, str]  # of figures and curves


@dataclass(frozen=True, eq=False)
class Spread:
    """How one figure varies when the dimensions do."""

    unit: str
    nominal: float
    low: float  # of the samples, among them the corners of the tolerances that push this figure furthest
    high: float
    deviation: float  # standard, with each dimension uniform in its tolerance
    effects: Mapping[str, float]  # the largest change from each dimension alone, the greatest first


@dataclass(frozen=True, eq=False)
class Tolerance:
    figures: Mapping[str, Spread]  # path(P) is the farthest that P strays from its nominal place
    input: np.ndarray  # (frames,)
    input_unit: str
    strays: Mapping[str, np.ndarray]  # (frames,) for each point: the farthest that it strays at that input
    samples: int
    failed: int  # samples that do not assemble or that lock


def sweep(
    scene: Scene,
    ranges: Mapping[str, Any],
    figures: Sequence[str] = (),
    curves: Sequence[str] = (),
    steps: int | None = None,
) -> Sweep:
    """Every combination of the values in `ranges`. With no `figures`: strokes and least transmission angles."""
    axes = {name: _numbers(name, values) for name, values in ranges.items()}
    count = np.prod([float(len(values)) for values in axes.values()])
    if not axes or count > limits.SWEEP_DESIGNS:
        raise InputError(f"a sweep takes one or more parameters, and at most {limits.SWEEP_DESIGNS:,} combinations")
    if count * len(curves) * (steps or 360 * scene.mechanism.cycles) > _CURVE_VALUES:
        raise InputError(f"the curves would pass the limit of {_CURVE_VALUES:,} values; use fewer designs or steps")
    grids = np.meshgrid(*axes.values(), indexing="ij")
    parameters = {name: grid.ravel() for name, grid in zip(axes, grids, strict=True)}
    columns: dict[str, list[np.ndarray]] = {}
    units, flags = {}, []
    for motion in _batches(scene, parameters, steps, "Sweeping"):
        flags.append(motion.assembled)
        figures = list(dict.fromkeys(figures or usual_figures(motion)))
        found = {name: (each.unit, each.value) for name in figures for each in [figure(motion, name)]}
        found |= {name: (each.unit, each.read(motion)) for name in curves for each in [quantity(motion, name)]}
        found |= {"input": (motion.input_unit, motion.input)} if curves else {}
        for name, (units[name], values) in found.items():
            columns.setdefault(name, []).append(np.asarray(values))
    assembled = np.concatenate(flags)
    table = {name: _masked(np.concatenate(parts), assembled) for name, parts in columns.items()}
    lines = {name: values for name, values in table.items() if name not in figures}
    return Sweep(axes, parameters, assembled, {name: table[name] for name in figures}, lines, units)


def tolerance(
    scene: Scene, tolerances: Mapping[str, float], figures: Sequence[str] = (), samples: int = 500, seed: int = 0
) -> Tolerance:
    """The spread of the traced paths and of `figures`, when each parameter may be off by ± its tolerance."""
    for name, width in tolerances.items():
        if name not in scene.parameters:
            raise InputError(unknown("parameter", name, scene.parameters))
        if not 0 < width <= limits.NUMBER:
            raise InputError(f"the tolerance on {name} must be more than 0")
    if not tolerances or not 2 <= samples <= limits.SWEEP_DESIGNS:
        raise InputError(f"a study takes one or more tolerances, and from 2 to {limits.SWEEP_DESIGNS:,} samples")
    nominal, count = simulate(scene).sampled(), len(tolerances)
    asked = {name: figure(nominal, name) for name in figures or usual_figures(nominal)}
    paths = {point: nominal.position(point) for point in nominal.traced}
    strays = {point: np.zeros(len(path)) for point, path in paths.items()}

    def measure(shares: np.ndarray) -> dict[str, np.ndarray]:
        varied = {
            name: scene.parameters[name] + width * shares[:, at] for at, (name, width) in enumerate(tolerances.items())
        }
        parts: dict[str, list[np.ndarray]] = {}
        for motion in _batches(scene, varied, None, "Sampling"):
            motion = motion.at(np.reshape(motion.duration, (-1, 1)) * (nominal.time / nominal.duration))
            for point, path in paths.items():
                stray = np.linalg.norm(np.asarray(motion.position(point)) - path, axis=-1)
                strays[point] = np.maximum(strays[point], stray[motion.assembled].max(axis=0, initial=0))
                parts.setdefault(f"path({point})", []).append(stray.max(axis=1))
            for name in asked:
                parts.setdefault(name, []).append(figure(motion, name).value)
        return {name: np.concatenate(each) for name, each in parts.items()}

    singly = measure(np.concatenate((np.eye(count), -np.eye(count))))
    worst = np.array([np.sign(np.nan_to_num(values[:count] - values[count:])) for values in singly.values()])
    random = np.random.default_rng(seed).uniform(-1, 1, (samples, count))
    # A path strays furthest at some corner, but no slope says which; take every one, or those nearest the samples.
    corners = np.unique(np.concatenate((worst, -worst, np.sign(random[:256]))), axis=0)
    drawn = measure(np.concatenate((random, corners)))
    failed = np.isnan(np.array(list(drawn.values()))[:, :samples]).any(axis=0)
    if failed.all():
        raise MechanismError(f"{scene.source.label}: no sample within these tolerances makes the run; tighten them")
    spreads = {}
    for name, values in drawn.items():
        unit, centre = (asked[name].unit, float(asked[name].value)) if name in asked else (scene.units, 0.0)
        changes = np.nan_to_num(np.abs(singly[name] - centre)).reshape(2, count).max(axis=0)
        effects = dict(sorted(zip(tolerances, changes.tolist(), strict=True), key=lambda item: -item[1]))
        every = np.concatenate(([centre], values, singly[name]))
        deviation = float(np.nanstd(values[:samples]))
        spreads[name] = Spread(unit, centre, float(np.nanmin(every)), float(np.nanmax(every)), deviation, effects)
    return Tolerance(spreads, nominal.input, nominal.input_unit, strays, samples, int(failed.sum()))


def _numbers(name: str, values: Any) -> np.ndarray:
    try:
        numbers = np.array(values, float).ravel()
    except (TypeError, ValueError):
        numbers = np.zeros(0)
    if not len(numbers) or not np.isfinite(numbers).all():
        raise InputError(f"the values of {name} must be one or more finite numbers")
    return numbers


def _batches(scene: Scene, parameters: Mapping[str, np.ndarray], steps: int | None, label: str) -> Iterator[Motion]:
    count = len(next(iter(parameters.values())))
    frames = max(steps or 0, 360 * max(1.0, scene.mechanism.cycles))
    size = max(1, int(_LINK_FRAMES / frames / len(scene.mechanism.links) / (1 if scene.mechanism.planar else 10)))
    start = 0
    with progress.task(label, count) as advance:
        while start < count:
            motion = simulate(scene, steps, {name: values[start : start + size] for name, values in parameters.items()})
            # Figures sample fast parts more finely than the frames do, so fewer such designs fit in memory at once.
            fitting = max(1, int(size * frames / motion.expected_samples))
            if 2 * fitting <= len(motion.assembled):
                size, frames = fitting, motion.expected_samples
                continue
            start += size
            steps = motion.time.shape[1] - 1  # later batches may have other speeds, but need the same frames
            yield motion
            advance(len(motion.assembled))


def _masked(values: np.ndarray, assembled: np.ndarray) -> np.ndarray:
    if assembled.all():
        return values
    return np.ma.masked_array(values, np.broadcast_to(~assembled, values.T.shape).T.copy())
