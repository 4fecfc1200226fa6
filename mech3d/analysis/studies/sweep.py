"""Figures and curves for every combination of some parameters' values."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mech3d import limits
from mech3d.analysis.figures import figure, usual_figures
from mech3d.analysis.quantities import quantity
from mech3d.analysis.studies.batches import STEPS_A_CYCLE, in_batches
from mech3d.errors import InputError
from mech3d.scene import Scene

_MOST_CURVE_VALUES = 5_000_000  # all are kept, and may be written as text


@dataclass(frozen=True, eq=False)
class Sweep:
    """A row for each design, the last parameter changing fastest. Designs that fail are masked."""

    axes: Mapping[str, np.ndarray]  # the values asked for
    parameters: Mapping[str, np.ndarray]  # (designs,)
    assembled: np.ndarray  # (designs,)
    figures: Mapping[str, np.ndarray]  # (designs,)
    curves: Mapping[str, np.ndarray]  # (designs, frames); "input" too, if there are any
    units: Mapping[str, str]  # of figures and curves


def sweep(
    scene: Scene,
    ranges: Mapping[str, ArrayLike],
    figures: Sequence[str] = (),
    curves: Sequence[str] = (),
    steps: int | None = None,
) -> Sweep:
    axes = {name: _axis(name, values) for name, values in ranges.items()}
    _need_bounded_size(axes, values_a_design=len(curves) * (steps or STEPS_A_CYCLE * scene.mechanism.cycles))
    grids = np.meshgrid(*axes.values(), indexing="ij")
    parameters = {name: grid.ravel() for name, grid in zip(axes, grids, strict=True)}
    units = {}
    # Each of these lists gains an array from each batch.
    assembled_parts = []
    figure_parts = defaultdict(list)
    curve_parts = defaultdict(list)
    for motion in in_batches(scene, parameters, steps, "Sweeping"):
        assembled_parts.append(motion.assembled)
        figures = figures or usual_figures(motion)
        for name in dict.fromkeys(figures):
            measured = figure(motion, name)
            units[name] = measured.unit
            figure_parts[name].append(measured.value)
        readings = {}
        for name in curves:
            curve = quantity(motion, name)
            units[name] = curve.unit
            readings[name] = curve.read(motion)
        if curves:
            units["input"] = motion.input_unit
            readings["input"] = motion.input
        for name, values in readings.items():
            curve_parts[name].append(values)
    assembled = np.concatenate(assembled_parts)
    return Sweep(axes, parameters, assembled, _joined(figure_parts, assembled), _joined(curve_parts, assembled), units)


def _axis(name: str, values: ArrayLike) -> np.ndarray:
    try:
        numbers = np.array(values, float).ravel()
    except (TypeError, ValueError):
        numbers = np.zeros(0)
    if not len(numbers) or not np.isfinite(numbers).all():
        raise InputError(f"the values of {name} must be one or more finite numbers")
    return numbers


def _need_bounded_size(axes: Mapping[str, np.ndarray], values_a_design: float) -> None:
    designs = math.prod(len(values) for values in axes.values())
    if not axes or designs > limits.SWEEP_DESIGNS:
        raise InputError(f"a sweep takes one or more parameters, and at most {limits.SWEEP_DESIGNS:,} combinations")
    if designs * values_a_design > _MOST_CURVE_VALUES:
        cause = f"the curves would pass the limit of {_MOST_CURVE_VALUES:,} values"
        raise InputError(f"{cause}; use fewer designs or steps")


def _joined(parts: Mapping[str, list[np.ndarray]], assembled: np.ndarray) -> dict[str, np.ndarray]:
    """The batches' arrays end to end, masked in the designs that fail if there are any."""
    joined = {}
    for name, arrays in parts.items():
        values = np.concatenate([np.asarray(array) for array in arrays])
        if not assembled.all():
            failed = np.zeros(values.shape, bool)
            failed[~assembled] = True
            values = np.ma.masked_array(values, failed)
        joined[name] = values
    return joined
