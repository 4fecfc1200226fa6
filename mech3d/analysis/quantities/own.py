"""The quantities that a scene defines by expression. Arrays are (designs, frames), also for one design.

Each atan2 is followed through the run, so that it never jumps by 360°. It starts within ±180°, and is unwrapped over
frames that miss nothing (`Motion.sampled`). In any other frame it takes the turn that is nearest to those.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

import numpy as np

from mech3d.analysis.quantities.builtin import Quantity, builtin_quantity
from mech3d.analysis.quantities.dimensions import Powers, powers_of, unit_of, unit_text
from mech3d.errors import InputError
from mech3d.kinematics import Motion
from mech3d.model.batch import per_design
from mech3d.scene.expressions.functions import CONSTANTS, Operand
from mech3d.scene.expressions.program import operate
from mech3d.scene.quantities import Formula

_HALF_TURN = 180 - 1e-7  # so that a start at a half turn reads as 180, not −180, whatever the rounding


def own_quantity(motion: Motion, name: str) -> Quantity:
    """One design raises an error where it has no value. In a batch it is NaN there."""
    calculation = _Calculation(motion, name)
    return Quantity(name, calculation.unit(), calculation.read)


class _Calculation:
    """Of one quantity, and on the way of the scene's others that it uses."""

    def __init__(self, motion: Motion, name: str) -> None:
        self._motion = motion
        self._name = name
        self._formulas = _needed_for(name, motion.scene.quantities)
        self._constants = {each: per_design(value) for each, value in {**CONSTANTS, **motion.parameters}.items()}
        self._builtin: dict[str, Quantity] = {}
        for owner, formula in self._formulas.items():
            for used in formula.expression.names:
                if not any(used in names for names in (self._formulas, self._constants, self._builtin)):
                    self._builtin[used] = self._find(used, owner)

    def unit(self) -> str:
        units: dict[str, Powers | None] = {name: powers_of(each.unit) for name, each in self._builtin.items()}
        for name, formula in self._formulas.items():
            units[name] = unit_of(formula.expression, units) if formula.unit is None else powers_of(formula.unit)
        return self._formulas[self._name].unit or unit_text(units[self._name] or {})

    def read(self, frames: Motion) -> np.ndarray:
        followed = iter(self._followed_angles)

        def on_its_turn(angle: np.ndarray) -> np.ndarray:
            return angle + 360 * np.round((self._interpolated(next(followed), frames) - angle) / 360)

        values = self._evaluated(frames, on_its_turn)
        if frames.time.ndim == 1:
            self._need_finite(values, frames)
            return values[self._name][0].copy()
        result = np.where(np.isfinite(values[self._name]), values[self._name], np.nan)
        failed = ~frames.assembled[:, None] & np.ones(result.shape, bool)
        return np.ma.masked_array(result, failed) if failed.any() else result

    def _find(self, name: str, owner: str) -> Quantity:
        try:
            found = builtin_quantity(self._motion, name)
            if name.rpartition(".")[0] not in self._motion.points:  # a link may prove to have no angle
                found.read(self._motion.at(0))
        except InputError as error:
            raise self._motion.scene.error(("quantities", owner), str(error)) from None
        return found

    def _evaluated(self, frames: Motion, continued: Callable[[np.ndarray], np.ndarray]) -> dict[str, np.ndarray]:
        """By name. The result of each atan2 in turn goes through `continued`."""
        shape = np.atleast_2d(frames.time).shape

        def apply(operation: str, operands: Sequence[Operand]) -> Operand:
            result = operate(operation, operands)
            return continued(np.broadcast_to(result, shape)) if operation == "atan2" else result

        values = self._constants | {name: np.asarray(each.read(frames)) for name, each in self._builtin.items()}
        for name, formula in self._formulas.items():
            values[name] = np.broadcast_to(formula.expression.fold(values.__getitem__, apply), shape)
        return values

    @cached_property
    def _followed_angles(self) -> list[np.ndarray]:
        """Each atan2 in turn, in the sampled frames."""
        angles = []

        def unwrapped(angle: np.ndarray) -> np.ndarray:
            turned = np.unwrap(np.nan_to_num(angle), period=360)
            angles.append(turned + 360 * (turned[:, :1] < -_HALF_TURN))
            return np.where(np.isnan(angle), np.nan, angles[-1])

        if any("atan2" in formula.expression.text for formula in self._formulas.values()):
            self._evaluated(self._motion.sampled(), unwrapped)
        return angles

    def _interpolated(self, sampled: np.ndarray, frames: Motion) -> np.ndarray:
        """From the sampled frames to these. All designs are sampled at the same shares of their runs."""
        duration = per_design(frames.duration)
        shares = (self._motion.sampled().time / duration)[0]
        place = np.interp(frames.time / duration, shares, np.arange(len(shares)))
        before = np.take_along_axis(sampled, np.floor(place).astype(int), axis=1)
        after = np.take_along_axis(sampled, np.ceil(place).astype(int), axis=1)
        return before + (after - before) * (place % 1)

    def _need_finite(self, values: Mapping[str, np.ndarray], frames: Motion) -> None:
        """Blame the first quantity on the way that has no value."""
        lacking = np.flatnonzero(~np.isfinite(values[self._name][0]))
        if not len(lacking):
            return
        frame = lacking[0]
        name = next(name for name in self._formulas if not np.isfinite(values[name][0, frame]))
        raise frames.scene.error(("quantities", name), frames.no_value_in(frame))


def _needed_for(name: str, formulas: Mapping[str, Formula]) -> dict[str, Formula]:
    """It and all that it uses. `formulas` and the result are in the order of evaluation."""
    needed = {name}
    for each in reversed(list(formulas)):
        if each in needed:
            needed.update(formulas[each].expression.names)
    return {each: formula for each, formula in formulas.items() if each in needed}
