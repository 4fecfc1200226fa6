"""Reading the drives, and the length of the run."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from mech3d import limits
from mech3d.errors import unknown
from mech3d.model import GROUND, Coordinate, Drive, Joint
from mech3d.model.drives import SteadyDrive, StrokeDrive
from mech3d.model.joints import JOINT_TYPES
from mech3d.scene.laws import law_rows, read_law, scaled_law
from mech3d.scene.schema import Document
from mech3d.scene.schema.mechanism import DriveTable, LawTable
from mech3d.scene.source import Key
from mech3d.scene.values import Values

_SLOWEST = 1e-9  # a rate or a time below this counts as none


def read_drives(document: Document, values: Values, joints: dict[str, Joint]) -> tuple[tuple[Drive, ...], Any, float]:
    """The drives, the run's duration in seconds, and the number of cycles of the fastest drive in it."""
    if not document.drives:
        pivoted = [link for joint in joints.values() if GROUND in joint.links for link in joint.links if link != GROUND]
        cause = f"too few drives: nothing moves the mechanism. Add one, such as [drives.{[*pivoted, 'crank'][0]}]"
        raise values.source.error(("drives",), cause)
    drives: list[Drive] = []
    for name, table in document.drives.items():
        key = ("drives", name)
        coordinate = _driven(document, values, joints, name, table)
        if table.law is not None:
            drives.append(_law_drive(values, table, coordinate, key, document.units))
        else:
            cause = "only the first drive's stop ends the run; remove this one, or list this drive first"
            values.require(not drives or table.stop is None, (*key, "stop"), cause)
            drives.append(_steady_drive(values, table, coordinate, key))
    key = ("drives", drives[0].link)
    frequencies = [drive.frequency for drive in drives]
    duration = _duration(values, drives[0], document.drives[drives[0].link], frequencies, key)
    cycles = np.max(np.broadcast_arrays(*frequencies), axis=0) * duration
    values.require(cycles <= limits.TURNS, key, f"the run is past the limit of {limits.TURNS} turns; shorten it")
    most = float(np.max(np.where(values.sound, cycles, 0)))
    return tuple(drives), np.where(values.sound, duration, 1.0) if np.ndim(duration) else duration, most or 1.0


def _driven(document: Document, values: Values, joints: dict[str, Joint], name: str, table: DriveTable) -> Coordinate:
    key, base, error = ("drives", name), table.relative_to, values.source.error
    if name not in document.links or name == GROUND:
        moving = [link for link in document.links if link != GROUND]
        raise error(key, f"a drive is named after the link it moves: {unknown('moving link', name, moving)}")
    if base not in document.links or base == name:
        raise error((*key, "relative_to"), unknown("link", base, [link for link in document.links if link != name]))
    between = [joint for joint in joints.values() if name in joint.links and base in joint.links]
    drivable = [joint for joint in between if joint.drivable()]
    if not drivable:
        *others, last = (kind.type for kind in JOINT_TYPES.values() if kind.drivable())
        cause = f"{name} has no {', '.join(others)} or {last} joint with {base}"
        raise error(key, f'{cause}; drive another link, or set relative_to = "link"')
    joint = drivable[0]
    rotary = joint.turns and not (joint.slides and table.speed is not None)
    right, wrong = ("rpm", "speed") if rotary else ("speed", "rpm")
    if getattr(table, wrong) is not None:
        raise error((*key, wrong), f"this drive {'turns' if rotary else 'slides'} at {joint.name}; give {right} alone")
    return Coordinate(joint.name, base, name, rotary)


def _refuse(values: Values, table: DriveTable, key: Key, names: tuple[str, ...], cause: str) -> None:
    for name in names:
        values.require(getattr(table, name) is None, (*key, name), cause)


def _steady_drive(values: Values, table: DriveTable, coordinate: Coordinate, key: Key) -> Drive:
    _refuse(values, table, key, ("time", "back", "dwell"), 'this needs a law, such as law = "harmonic"')
    start = values.number(table.start, (*key, "start"))
    span = None if table.stop is None else values.number(table.stop, (*key, "stop")) - start
    if table.rpm is not None:
        rate = 6 * values.number(table.rpm, (*key, "rpm"))
    elif table.speed is not None:
        rate = values.number(table.speed, (*key, "speed"))
    elif coordinate.rotary:
        rate = 360.0 if span is None else np.copysign(360.0, span)
    elif span is None:
        raise values.source.error(key, "a sliding drive needs a stop, a speed, or both")
    else:
        rate = span
    return SteadyDrive(coordinate, start, rate)


def _law_drive(values: Values, table: DriveTable, coordinate: Coordinate, key: Key, units: str) -> Drive:
    assert table.law is not None
    _refuse(values, table, key, ("rpm", "speed"), "a law sets the speed; give time, the seconds for one stroke")
    start, time, rise = values.number(table.start, (*key, "start")), 0.5, None
    rows = None
    if isinstance(table.law, LawTable):
        rows = law_rows(values, table.law, (*key, "law"), "angle" if coordinate.rotary else "length", units)
    if rows is None:
        law = read_law(values, table.law, (*key, "law"))
    else:
        law, time, rise = scaled_law(rows)
        start = start if "start" in table.model_fields_set else float(rows[0, 1])
    if table.stop is not None:
        rise = values.number(table.stop, (*key, "stop")) - start
    if rise is None:
        raise values.source.error(key, "a drive with a law needs a stop, where its stroke ends")
    if table.time is not None:
        time = values.number(table.time, (*key, "time"))
    dwell = values.number(table.dwell or 0.0, (*key, "dwell"))
    values.require(abs(rise) > _SLOWEST, (*key, "stop"), "stop equals start, so nothing moves; change one")
    values.require(time > _SLOWEST, (*key, "time"), "the stroke's time must be more than 0")
    values.require(dwell >= 0, (*key, "dwell"), "the rest cannot be negative")
    back = abs(law(1.0)[0]) > 0.5 if table.back is None else table.back
    return StrokeDrive(coordinate, start, law, rise, np.maximum(time, _SLOWEST), np.abs(dwell), bool(back))


def _duration(values: Values, first: Drive, table: DriveTable, frequencies: list[Any], key: Key) -> Any:
    if isinstance(first, SteadyDrive):
        moving = abs(first.rate) > _SLOWEST
        if table.stop is not None:
            span = values.number(table.stop, (*key, "stop")) - first.start
            values.require(abs(span) > _SLOWEST, (*key, "stop"), "stop equals start, so nothing moves; change one")
        values.require(moving, (*key, "rpm" if first.coordinate.rotary else "speed"), "the input's speed cannot be 0")
        if table.stop is not None:
            duration = span / np.where(moving, first.rate, 1.0)
            cause = "the drive moves away from stop; change the sign of its speed, or swap start and stop"
            values.require(duration > 0, (*key, "stop"), cause)
            return duration if np.ndim(duration) else float(duration)
    rows = np.stack(np.broadcast_arrays(*frequencies), axis=-1)
    distinct, index = np.unique(rows.reshape(-1, len(frequencies)), axis=0, return_inverse=True)
    duration = np.array([_common_period(row) for row in distinct])[index].reshape(rows.shape[:-1])
    values.require(duration > 0, key, "the drives never all complete whole turns together; give the first a stop")
    return duration if duration.ndim else float(duration)


def _common_period(frequencies: np.ndarray) -> float:
    """The shortest time that holds whole cycles of each; 0 if there is none."""
    turning = frequencies[frequencies > _SLOWEST]
    if not len(turning):
        return 0.0
    ratios = turning / turning.max()
    fractions = [Fraction(ratio).limit_denominator(limits.TURNS) for ratio in ratios]
    if np.abs(np.array(fractions, float) / ratios - 1).max() > 1e-9:
        return 0.0
    return float(math.lcm(*(fraction.denominator for fraction in fractions)) / turning.max())
