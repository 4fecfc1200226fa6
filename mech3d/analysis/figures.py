"""Figures of merit by name: kind(subject) or kind(subject, number), such as stroke(D) or wobble(output, 25)."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from mech3d.analysis.designs import as_figure, by_design
from mech3d.analysis.extremes import Extremes, extremes
from mech3d.analysis.noise import denoised
from mech3d.analysis.quantities import quantity
from mech3d.analysis.stretches import USUAL_DWELL_TOLERANCE, dwell, straight_length, straightness, wobble
from mech3d.errors import InputError, unknown
from mech3d.kinematics import Motion
from mech3d.model.batch import Number, per_design

_NUMBER = r"[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]{1,2})?"
_FORM = re.compile(rf"\s*(?P<kind>\w+)\s*\(\s*(?P<subject>.+?)\s*(?:,\s*(?P<number>{_NUMBER})\s*)?\)\s*")
_USUAL_JOINTS = 6  # whose transmission angles a study reports unasked; more would not fit across a terminal
_USUAL_OWN = 6  # of the scene's quantities, likewise
_STEP_OF_A_MEAN = 0.25  # degrees


@dataclass(frozen=True)
class Figure:
    name: str
    unit: str
    value: Number


class _Measured(NamedTuple):
    unit: str
    value: Number


class _Kind(NamedTuple):
    measure: Callable[..., _Measured]  # from the Motion, the subject, and the number if one is given
    takes_number: bool = False
    needs: str = ""  # what that number is, if it cannot be left out


def figure(motion: Motion, name: str) -> Figure:
    found = _FORM.fullmatch(name)
    if not found:
        examples = "stroke(P), max(P.speed) or min(B.transmission)"
        raise InputError(f"'{name}' is not a figure of merit; write one such as {examples}")
    if found["kind"] not in _KINDS:
        raise InputError(unknown("figure", found["kind"], _KINDS))
    kind = _KINDS[found["kind"]]
    numbers = [float(found["number"])] if found["number"] else []
    if kind.needs and not numbers:
        raise InputError(f"{name} needs its {kind.needs}")
    if numbers and not kind.takes_number:
        raise InputError(f"{name}: {found['kind']} takes no number; write {found['kind']}({found['subject']})")
    unit, value = kind.measure(motion, found["subject"], *numbers)
    if np.ndim(value) and found["subject"] in motion.scene.quantities:
        value = np.where(_has_values(motion, found["subject"]), value, np.nan)
    return Figure(name, unit, denoised(motion, value, unit))


def usual_figures(motion: Motion) -> list[str]:
    """What a study reports when it is not told: strokes, and the least transmission angles."""
    joints = list(motion.at(0).transmission_angles())[:_USUAL_JOINTS]
    subjects = [*motion.traced, *list(motion.scene.document.quantities)[:_USUAL_OWN]]
    return [f"stroke({subject})" for subject in subjects] + [f"min({joint}.transmission)" for joint in joints]


def _has_values(batch: Motion, name: str) -> np.ndarray:
    """(designs,): whether an expression has an answer all through the run."""
    return np.isfinite(np.asarray(quantity(batch, name).read(batch.sampled()))).all(axis=1)


def _from_extremes(pick: Callable[[Extremes], Number]) -> _Kind:
    def measure(motion: Motion, subject: str) -> _Measured:
        measured = quantity(motion, subject)
        return _Measured(measured.unit, pick(extremes(motion, measured.read)))

    return _Kind(measure)


def _time_ratio(motion: Motion, subject: str) -> _Measured:
    return _Measured("", extremes(motion, quantity(motion, subject).read).time_ratio(motion.duration))


def _mean(motion: Motion, subject: str, power: int = 1) -> _Measured:
    """Over time. With a power of 2 it is the root of the mean square."""
    measured = quantity(motion, subject)
    frames = motion.sampled(_STEP_OF_A_MEAN)
    values = by_design(measured.read(frames)) ** power
    mean = np.asarray(np.trapezoid(values, by_design(frames.time) / per_design(motion.duration)))
    return _Measured(measured.unit, as_figure(motion, np.sqrt(mean) if power == 2 else mean))


def _dwell(motion: Motion, subject: str, tolerance: float = USUAL_DWELL_TOLERANCE) -> _Measured:
    return _Measured(motion.input_unit, dwell(motion, quantity(motion, subject).read, tolerance))


def _wobble(motion: Motion, subject: str, span: float) -> _Measured:
    measured = quantity(motion, subject)
    return _Measured(measured.unit, wobble(motion, measured.read, span))


def _straightness(motion: Motion, point: str) -> _Measured:
    return _Measured(motion.scene.units, straightness(motion, point))


def _straight(motion: Motion, point: str, tolerance: float) -> _Measured:
    return _Measured(motion.scene.units, straight_length(motion, point, tolerance))


_KINDS = {
    "min": _from_extremes(lambda ends: ends.low),
    "max": _from_extremes(lambda ends: ends.high),
    "peak": _from_extremes(lambda ends: ends.peak),
    "stroke": _from_extremes(lambda ends: ends.stroke),
    "mean": _Kind(_mean),
    "rms": _Kind(partial(_mean, power=2)),
    "time_ratio": _Kind(_time_ratio),
    "dwell": _Kind(_dwell, takes_number=True),
    "wobble": _Kind(_wobble, takes_number=True, needs="span of input, as in wobble(output, 25)"),
    "straightness": _Kind(_straightness),
    "straight": _Kind(_straight, takes_number=True, needs="tolerance, as in straight(P, 0.1)"),
}
