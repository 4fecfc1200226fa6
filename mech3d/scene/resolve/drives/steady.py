"""Reading a drive at a constant speed."""

from dataclasses import replace

import numpy as np

from mech3d.model.batch import Number
from mech3d.model.drives.steady import USUAL_RPM, SteadyDrive
from mech3d.scene.resolve.drives.statement import NEGLIGIBLE, DriveReading, DriveStatement
from mech3d.scene.values import varies

_ONE_RPM = 360 / 60  # degrees a second
_USUAL_RATE = USUAL_RPM * _ONE_RPM


def read_steady(statement: DriveStatement) -> DriveReading:
    """If it is the input, its `stop` ends the run."""
    if not statement.is_input:
        cause = "only the first drive's stop ends the run; remove this one, or list this drive first"
        statement.refuse("stop", cause=cause)
    statement.refuse("time", "back", "dwell", cause='this needs a law, such as law = "harmonic"')
    if statement.table.stop is not None:
        statement.refuse("delay", "phase", cause="the run goes from this drive's start to its stop; delay the others")
    start = statement.number("start")
    stop = statement.number("stop")
    span = None if stop is None else stop - start
    drive = SteadyDrive(statement.name, statement.coordinate, start, _rate(statement, span))
    drive = replace(drive, start=start - drive.rate * statement.lag(drive.frequency))
    if not statement.is_input:
        return DriveReading(drive)
    return DriveReading(drive, _time_to_stop(statement, span, drive.rate))


def stated_rate(statement: DriveStatement) -> Number | None:
    """Degrees or units a second."""
    if statement.table.rpm is not None:
        return _ONE_RPM * statement.number("rpm")
    return statement.number("speed")


def _rate(statement: DriveStatement, span: Number | None) -> Number:
    """Unless it is stated, a turn takes a second, and so does a slide to its stop."""
    if (stated := stated_rate(statement)) is not None:
        return stated
    if statement.coordinate.rotary:
        return _USUAL_RATE if span is None else np.copysign(_USUAL_RATE, span)
    if span is None:
        raise statement.values.source.error(statement.key, "a sliding drive needs a stop, a speed, or both")
    return span


def _time_to_stop(statement: DriveStatement, span: Number | None, rate: Number) -> Number | None:
    """The input's, in seconds; None if it has no stop. Either way it must move."""
    if span is not None:
        statement.need_movement(span)
    moving = abs(rate) > NEGLIGIBLE
    statement.require(moving, "rpm" if statement.coordinate.rotary else "speed", "the input's speed cannot be 0")
    if span is None:
        return None
    duration = span / np.where(moving, rate, 1.0)
    cause = "the drive moves away from stop; change the sign of its speed, or swap start and stop"
    statement.require(duration > 0, "stop", cause)
    return duration if varies(duration) else float(duration)
