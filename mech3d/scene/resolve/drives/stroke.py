"""Reading a drive that makes strokes under a motion law."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mech3d import limits
from mech3d.laws import Law
from mech3d.model.batch import Number
from mech3d.model.drives import StrokeDrive
from mech3d.scene.laws import ends_at_start, read_law, read_tabulated_law
from mech3d.scene.resolve.drives.statement import NEGLIGIBLE, DriveReading, DriveStatement
from mech3d.scene.schema.mechanism import LawTable
from mech3d.scene.tables import Kind

_USUAL_TIME = 0.5  # seconds, so that there and back takes as long as a turn at the usual 60 rpm


class _Stroke(NamedTuple):
    """A law, and the stroke that it makes unless the drive has a `stop` or a `time`."""

    law: Law
    start: Number
    rise: Number | None = None
    time: Number = _USUAL_TIME


def read_stroke(statement: DriveStatement) -> DriveReading:
    table = statement.table
    statement.refuse("rpm", "speed", cause="a law sets the speed; give time, the seconds for one stroke")
    stroke = _stroke_of_the_law(statement)
    rise = stroke.rise if table.stop is None else statement.number("stop") - stroke.start
    if rise is None:
        raise statement.values.source.error(statement.key, "a drive with a law needs a stop, where its stroke ends")
    time = statement.number("time", default=stroke.time)
    dwell = statement.number("dwell", default=0.0)
    statement.need_movement(rise)
    statement.require(time > NEGLIGIBLE, "time", "the stroke's time must be more than 0")
    statement.require(dwell >= 0, "dwell", "the rest cannot be negative")
    drive = StrokeDrive(
        statement.name,
        statement.coordinate,
        stroke.start,
        stroke.law,
        rise,
        # The designs of a batch that were just refused stay in it, so they too need usable times.
        time=np.maximum(time, NEGLIGIBLE),
        dwell=np.abs(dwell),
        back=not ends_at_start(stroke.law) if table.back is None else table.back,
    )
    return DriveReading(replace(drive, lag=_lag(statement, drive.frequency)))


def _lag(statement: DriveStatement, frequency: Number) -> Number:
    """In seconds, and within the limit even in a design of a batch that is refused for it."""
    lag = statement.lag(frequency)
    name = "delay" if statement.table.phase is None else "phase"
    statement.require(abs(lag) * frequency <= limits.TURNS, name, f"it is past the limit of {limits.TURNS} cycles")
    longest = limits.TURNS / frequency
    return np.clip(lag, -longest, longest)


def _stroke_of_the_law(statement: DriveStatement) -> _Stroke:
    """A table of points has a start, a rise and a time of its own. Any other law only has a shape."""
    form = statement.table.law
    assert form is not None
    key = (*statement.key, "law")
    start = statement.number("start")
    kind: Kind = "angle" if statement.coordinate.rotary else "length"
    if isinstance(form, LawTable) and (rows := read_tabulated_law(statement.values, form, key, kind, statement.units)):
        start_is_stated = "start" in statement.table.model_fields_set
        return _Stroke(rows.law, start if start_is_stated else rows.start, rows.rise, rows.duration)
    return _Stroke(read_law(statement.values, form, key), start)
