"""Levenberg and Marquardt's method, on a whole batch of designs in step.

With E the mean squared error and B the sum of the barriers' squares, each design lowers its

    merit = (E + floor) (1 + B).

As a product, that trades a barrier against a share of the error, however small the error is. The floor lets barriers
count in a design that is exact. A design within the limits takes no step that would leave them.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mech3d.synthesis.linkages.chains import SPAN
from mech3d.synthesis.linkages.limits import Limits, barriers
from mech3d.synthesis.linkages.matching import Designs, Matching

_FIRST_DAMPING = 1e-3
_EASING = 1 / 3  # the factor on the damping after a step that gains
_STIFFENING = 4.0  # and after one that does not
_MOST_DAMPING = 1e4  # at which a design has stopped
_BEYOND_LIMITS = 0.05**2  # added to the floor of a design that is, so that no gain in error keeps it there
_EXACT = 1e-30  # a merit that is only rounding


@dataclass(frozen=True, eq=False)
class Objective:
    matching: Matching
    limits: Limits
    strength: float  # of the barriers
    floor: float


class Standing(NamedTuple):
    """Each is (designs,)."""

    merit: np.ndarray
    error: np.ndarray  # the mean square
    slack: np.ndarray


class _Model(NamedTuple):
    """The merit near some designs, as a quadratic. Each has a first axis of designs."""

    numbers: np.ndarray
    stations: np.ndarray
    merit: np.ndarray
    error: np.ndarray
    slack: np.ndarray
    curvature: np.ndarray
    gradient: np.ndarray
    shift: np.ndarray  # as `Misses` has these two; empty if the stations do not move
    response: np.ndarray


def descend(designs: Designs, objective: Objective, steps: int) -> tuple[Designs, Standing]:
    chains = designs.chains
    with np.errstate(all="ignore"):
        model = _model(designs, objective)
        damping = np.full(len(chains), _FIRST_DAMPING)
        least_damping = 10 * np.finfo(chains.numbers.dtype).eps
        for _ in range(steps):
            designs = Designs(chains.with_numbers(model.numbers), model.stations)
            trial = _model(objective.matching.kept_in_order(_stepped(designs, model, damping), designs), objective)
            better = (trial.merit < model.merit) & ((trial.slack >= 0) | (model.slack < 0))
            for kept, tried in zip(model, trial, strict=True):
                kept[better] = tried[better]
            damping = np.clip(damping * np.where(better, _EASING, _STIFFENING), least_damping, _MOST_DAMPING)
            if ((damping == _MOST_DAMPING) | (model.merit < _EXACT)).all():
                break
    return Designs(chains.with_numbers(model.numbers), model.stations), Standing(model.merit, model.error, model.slack)


def _stepped(designs: Designs, model: _Model, damping: np.ndarray) -> Designs:
    system = model.curvature.astype(float)
    diagonal = np.einsum("dii->di", system)  # a view
    diagonal += damping[:, None] * (1 + diagonal)
    step = -np.linalg.solve(system, model.gradient[..., None]).astype(model.numbers.dtype)
    stations = model.stations
    if model.shift.size:
        shift = model.shift / (1 + damping[:, None]) + (model.response * step).sum(axis=1)
        stations = stations + shift.astype(stations.dtype)
    return Designs(designs.chains.with_numbers(model.numbers + step[..., 0]), stations)


def _model(designs: Designs, objective: Objective) -> _Model:
    misses = objective.matching.misses(designs)
    walls = barriers(misses.poses, misses.angles, objective.limits, objective.strength, differentiate=True)
    assert walls.derivatives is not None
    if misses.by_span is not None:
        walls.derivatives[:, SPAN] = walls.by_angle * np.take_along_axis(misses.by_span, walls.samples, axis=1)
    base = misses.error + objective.floor + _BEYOND_LIMITS * (walls.slack < 0)
    factor = 1 + (walls.rows**2).sum(axis=1)
    # δmerit / factor = δE + (base / factor) δB, so that is the weight of the barriers' squares.
    weight = np.sqrt(base / factor).astype(walls.rows.dtype)[:, None]

    # The rows themselves are a last column, so that one product gives the gradient too.
    designs_count, columns, count = misses.derivatives.shape
    matrix = np.empty((designs_count, columns + 1, count + walls.rows.shape[1]), misses.derivatives.dtype)
    matrix[:, :-1, :count] = misses.derivatives
    matrix[:, :-1, count:] = walls.derivatives * weight[:, None]
    matrix[:, -1, :count] = misses.rows
    matrix[:, -1, count:] = walls.rows * weight
    products = matrix @ matrix.swapaxes(1, 2)
    is_sound = np.isfinite(np.einsum("dii", products) + base * factor)
    products[~is_sound] = 0
    nothing = np.empty((designs_count, 0))
    return _Model(
        numbers=designs.chains.numbers.copy(),
        stations=designs.stations.copy(),
        merit=np.where(is_sound, base * factor, np.inf),
        error=misses.error,
        slack=np.where(is_sound, walls.slack, -np.inf),
        curvature=products[:, :-1, :-1],
        gradient=products[:, :-1, -1],
        shift=nothing if misses.shift is None else misses.shift,
        response=nothing if misses.response is None else misses.response,
    )
