"""How far figures and paths spread when each of some dimensions may be off by ± its tolerance.

A design is given by its *offsets*: each dimension's error as a share of its tolerance, from −1 to 1. Three sets of
designs are simulated in full, so nothing is linearised:

1. Each dimension alone at +1 and at −1. These give its effect on each figure, and which way it pushes that figure.
2. Random designs, uniform in the offsets. These give the standard deviation, and the share of designs that fail.
3. Corners, where every offset is ±1, for the least and greatest values. A figure that is monotonic in each dimension
   has them at the two corners that step 1 points to. No slope tells where a path strays furthest, so the corners
   nearest the random designs are added; with few dimensions, that is all of them.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mech3d import limits
from mech3d.analysis.figures import Figure, figure, usual_figures
from mech3d.analysis.studies.batches import in_batches
from mech3d.dynamics import simulate
from mech3d.errors import InputError, MechanismError, unknown
from mech3d.kinematics import Motion
from mech3d.scene import Scene

_RANDOM_CORNERS = 256  # enough to meet nearly every corner of six dimensions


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


class _OneAtATime(NamedTuple):
    """A figure with each dimension alone at an end of its tolerance. Each is (dimensions,)."""

    above: np.ndarray
    below: np.ndarray


def tolerance(
    scene: Scene, tolerances: Mapping[str, float], figures: Sequence[str] = (), samples: int = 500, seed: int = 0
) -> Tolerance:
    _need_valid_study(scene, tolerances, samples)
    trials = _Trials(scene, tolerances, figures)
    alone = trials.one_at_a_time()
    random = np.random.default_rng(seed).uniform(-1, 1, (samples, len(tolerances)))
    drawn = trials.measure(np.concatenate((random, _corners(alone, random))))
    failed = np.isnan([values[:samples] for values in drawn.values()]).any(axis=0)
    if failed.all():
        raise MechanismError(f"{scene.source.label}: no sample within these tolerances makes the run; tighten them")
    spreads = {}
    for name, values in drawn.items():
        nominal = trials.figures.get(name) or Figure(name, scene.units, 0.0)  # the nominal path does not stray
        spreads[name] = _spread(nominal, list(tolerances), alone[name], values[:samples], values[samples:])
    run = trials.nominal
    return Tolerance(spreads, run.input, run.input_unit, trials.strays, samples, int(failed.sum()))


def _need_valid_study(scene: Scene, tolerances: Mapping[str, float], samples: int) -> None:
    for name, width in tolerances.items():
        if name not in scene.parameters:
            raise InputError(unknown("parameter", name, scene.parameters))
        if not 0 < width <= limits.NUMBER:
            raise InputError(f"the tolerance on {name} must be more than 0")
    if not tolerances or not 2 <= samples <= limits.SWEEP_DESIGNS:
        raise InputError(f"a study takes one or more tolerances, and from 2 to {limits.SWEEP_DESIGNS:,} samples")


class _Trials:
    """Measures designs against the nominal one. `strays` gathers the worst of all that it has measured."""

    def __init__(self, scene: Scene, tolerances: Mapping[str, float], figures: Sequence[str]) -> None:
        self.scene = scene
        self.tolerances = tolerances
        self.nominal = simulate(scene).sampled()
        self.figures = {name: figure(self.nominal, name) for name in figures or usual_figures(self.nominal)}
        self.paths = {point: self.nominal.position(point) for point in self.nominal.traced}
        self.strays = {point: np.zeros(len(path)) for point, path in self.paths.items()}

    def one_at_a_time(self) -> dict[str, _OneAtATime]:
        each_alone = np.eye(len(self.tolerances))
        measured = self.measure(np.concatenate((each_alone, -each_alone)))
        return {name: _OneAtATime(*np.split(values, 2)) for name, values in measured.items()}

    def measure(self, offsets: np.ndarray) -> dict[str, np.ndarray]:
        """(designs,) for each path and figure, from offsets (designs, dimensions)."""
        parameters = {
            name: self.scene.parameters[name] + width * offset
            for (name, width), offset in zip(self.tolerances.items(), offsets.T, strict=True)
        }
        shares_of_run = self.nominal.time / self.nominal.duration
        parts = defaultdict(list)
        for batch in in_batches(self.scene, parameters, None, "Sampling"):
            motion = batch.at(np.reshape(batch.duration, (-1, 1)) * shares_of_run)
            for point in self.paths:
                parts[f"path({point})"].append(self._farthest_stray(motion, point))
            for name in self.figures:
                parts[name].append(figure(motion, name).value)
        return {name: np.concatenate(arrays) for name, arrays in parts.items()}

    def _farthest_stray(self, motion: Motion, point: str) -> np.ndarray:
        """(designs,), from a batch in the nominal run's frames."""
        distances = np.linalg.norm(np.asarray(motion.position(point)) - self.paths[point], axis=-1)
        self.strays[point] = np.maximum(self.strays[point], distances[motion.assembled].max(axis=0, initial=0))
        return distances.max(axis=1)


def _corners(alone: Mapping[str, _OneAtATime], random: np.ndarray) -> np.ndarray:
    """(corners, dimensions) of offsets. A dimension with no known effect on a figure stays at 0 in its corners."""
    raising = np.array([np.sign(np.nan_to_num(ends.above - ends.below)) for ends in alone.values()])
    return np.unique(np.concatenate((raising, -raising, np.sign(random[:_RANDOM_CORNERS]))), axis=0)


def _spread(
    nominal: Figure, dimensions: Sequence[str], alone: _OneAtATime, at_random: np.ndarray, at_corners: np.ndarray
) -> Spread:
    """Designs that fail are NaN, and are passed over."""
    centre = float(nominal.value)
    changes = np.nan_to_num(np.abs(np.array(alone) - centre)).max(axis=0)
    effects = {dimensions[index]: float(changes[index]) for index in np.argsort(-changes, kind="stable")}
    every = np.concatenate(([centre], at_random, at_corners, alone.above, alone.below))
    return Spread(
        unit=nominal.unit,
        nominal=centre,
        low=float(np.nanmin(every)),
        high=float(np.nanmax(every)),
        deviation=float(np.nanstd(at_random)),
        effects=effects,
    )
