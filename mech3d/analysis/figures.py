"""Figures of merit by name, such as stroke(D) or min(B.transmission)."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from mech3d.analysis.extremes import denoised, extremes
from mech3d.analysis.quantities import quantity
from mech3d.analysis.stretches import dwell, straight_length, straightness, wobble
from mech3d.errors import InputError, unknown
from mech3d.kinematics import Motion

_FORM = re.compile(r"\s*(\w+)\s*\(\s*(.+?)\s*(?:,\s*([0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]{1,2})?)\s*)?\)\s*")
_NAMES = ("min", "max", "peak", "stroke", "time_ratio", "dwell", "wobble", "straightness", "straight")
_NUMBERS = {"wobble": "span of input, as in wobble(output, 25)", "straight": "tolerance, as in straight(P, 0.1)"}


@dataclass(frozen=True)
class Figure:
    name: str
    unit: str
    value: Any  # a float, or (designs,)

    @property
    def label(self) -> str:
        return f"{self.name} [{self.unit}]" if self.unit else self.name


def figure(motion: Motion, name: str) -> Figure:
    found = _FORM.fullmatch(name)
    if not found:
        raise InputError(f"'{name}' is no figure; write one such as stroke(P), max(P.speed) or min(B.transmission)")
    kind, subject, number = found[1], found[2], float(found[3]) if found[3] else None
    if kind not in _NAMES:
        raise InputError(unknown("figure", kind, _NAMES))
    if number is None and kind in _NUMBERS:
        raise InputError(f"{name} needs its {_NUMBERS[kind]}")
    if number is not None and kind not in (*_NUMBERS, "dwell"):
        raise InputError(f"{name}: {kind} takes no number; write {kind}({subject})")
    unit, value = _measured(motion, kind, subject, number)
    return Figure(name, unit, denoised(value, natural_size(motion, unit)))


def natural_size(motion: Motion, unit: str) -> Any:
    """Of a quantity in this unit: the mechanism's size or 1, over the time of a cycle for each "per second"."""
    base, _, per = unit.partition("/")
    size = motion.mechanism.sizes if base == motion.scene.units else 1.0
    return size / (motion.duration / motion.mechanism.cycles) ** {"": 0, "s": 1, "s^2": 2}[per]


def _measured(motion: Motion, kind: str, subject: str, number: float | None) -> tuple[str, Any]:
    if kind == "straightness":
        return motion.scene.units, straightness(motion, subject)
    if kind == "straight":
        return motion.scene.units, straight_length(motion, subject, number or 0.0)
    of = quantity(motion, subject)
    if kind == "dwell":
        return motion.input_unit, dwell(motion, of.read, 0.01 if number is None else number)
    if kind == "wobble":
        return of.unit, wobble(motion, of.read, number or 0.0)
    ends = extremes(motion, of.read)
    if kind == "time_ratio":
        return "", ends.time_ratio(motion.duration)
    values = {"min": ends.low, "max": ends.high, "peak": np.maximum(-ends.low, ends.high), "stroke": ends.stroke}
    return of.unit, values[kind]


def usual_figures(motion: Motion) -> list[str]:
    """What a study reports when it is not told: the traced points' strokes and the least transmission angles."""
    strokes = [f"stroke({point})" for point in motion.traced]
    return strokes + [f"min({joint}.transmission)" for joint in list(motion.at(0).transmission_angles())[:6]]
