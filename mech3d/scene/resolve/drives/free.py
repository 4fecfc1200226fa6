"""Reading a drive that runs freely. Its torque or force is read by `dynamics`, with the loads."""

from mech3d.model.drives import FreeDrive
from mech3d.scene.resolve.drives.statement import NEGLIGIBLE, DriveReading, DriveStatement
from mech3d.scene.resolve.drives.steady import stated_rate


def read_free(statement: DriveStatement) -> DriveReading:
    if statement.coordinate.rotary:
        statement.refuse("force", cause="this drive turns; give its torque, in N·m")
    else:
        statement.refuse("torque", cause="this drive slides; give its force, in N")
    cause = "the motion follows from the torque or force; remove this"
    statement.refuse("stop", "law", "back", "dwell", "moves", "delay", "phase", cause=cause)
    cause = "a free run needs its length in seconds, such as time = 3"
    statement.values.require(statement.table.time is not None, statement.key, cause)
    duration = statement.number("time")
    statement.require(duration > NEGLIGIBLE, "time", "it must be more than 0")
    rate = stated_rate(statement)
    drive = FreeDrive(statement.name, statement.coordinate, statement.number("start"), 0.0 if rate is None else rate)
    return DriveReading(drive, duration)
