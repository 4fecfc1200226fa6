"""Numbers and verdicts as the window, the films and the report put them."""

from mech3d.clearance import Clearance
from mech3d.kinematics import Motion
from mech3d.units import without_noise

_LARGEST_IN_FULL = 1e9  # a number this large has an exponent
_TIME_DECIMALS = 6  # of the run: an instant that rounds to its start is written as 0


def number_text(value: float, digits: int = 4) -> str:
    """To `digits` figures, and with no exponent for the sizes that machines have."""
    has_more_whole_digits = 10**digits <= abs(value) + 0.5 < _LARGEST_IN_FULL
    return _with_true_minus(f"{value:z.0f}" if has_more_whole_digits else f"{value:z.{digits}g}")


def input_suffix(motion: Motion) -> str:
    """What follows an input's number."""
    return "°" if motion.input_unit == "deg" else f" {motion.input_unit}"


def input_text(value: float, motion: Motion) -> str:
    digits = f"{value:z.1f}" if motion.input_unit == "deg" else f"{without_noise(value, motion.input_unit):z.4g}"
    return _with_true_minus(digits) + input_suffix(motion)


def moment_text(value: float, time: float, motion: Motion) -> str:
    """A moment of the run: by this value of the input or, with several drives or a free one, by its time."""
    if not motion.scene.is_timed:
        return input_text(value, motion)
    is_at_start = round(time / motion.duration, _TIME_DECIMALS) == 0
    return f"{number_text(0 if is_at_start else time)} s"


def verdict(clearance: Clearance, motion: Motion) -> str:
    pair = clearance.worst
    if pair is None:
        return "No part moves against another"
    first, second = pair.parts
    where = f"{first} and {second}, at {moment_text(pair.input, pair.time, motion)}"
    if pair.status == "collision":
        return f"Collision: {where}"
    heading = "Too tight" if pair.status == "tight" else "Least clearance"
    return f"{heading}: {number_text(pair.gap, 3)} {motion.scene.units}, {where}"


def _with_true_minus(text: str) -> str:
    return text.replace("-", "−")
