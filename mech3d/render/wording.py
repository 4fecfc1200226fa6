"""Numbers and verdicts as the window, the films and the report put them."""

from mech3d.clearance import Clearance
from mech3d.kinematics import Motion
from mech3d.units import without_noise


def number(value: float, digits: int = 4) -> str:
    """To `digits` figures, with a true minus sign, and no exponent for the sizes that machines have."""
    text = f"{value:z.0f}" if 10**digits <= abs(value) + 0.5 < 1e9 else f"{value:z.{digits}g}"
    return text.replace("-", "−")


def input_unit(motion: Motion) -> str:
    """What follows an input's number."""
    return "°" if motion.input_unit == "deg" else f" {motion.input_unit}"


def input_text(value: float, motion: Motion) -> str:
    figures = f"{value:z.1f}" if motion.input_unit == "deg" else f"{without_noise(value, motion.input_unit):z.4g}"
    return figures.replace("-", "−") + input_unit(motion)


def moment_text(value: float, time: float, motion: Motion) -> str:
    """Where an event is: at this input or, with several drives, at this time."""
    if len(motion.mechanism.drives) == 1:
        return input_text(value, motion)
    return f"{number(round(time / motion.duration, 6) and time)} s"


def verdict(clearance: Clearance, motion: Motion) -> str:
    pair, units = clearance.worst, motion.scene.units
    if pair is None:
        return "No part moves against another"
    where = f"{pair.parts[0]} and {pair.parts[1]}, at {moment_text(pair.input, pair.time, motion)}"
    if pair.status == "collision":
        return f"Collision: {where}"
    return f"{'Too tight' if pair.status == 'tight' else 'Least clearance'}: {number(pair.gap, 3)} {units}, {where}"
