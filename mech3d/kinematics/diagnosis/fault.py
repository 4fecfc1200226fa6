"""The error for a mechanism that cannot make its run, and the words for a place in the run."""

from typing import Any, NamedTuple

import numpy as np

from mech3d.errors import MechanismError
from mech3d.kinematics.schedule import ByTime, Schedule
from mech3d.kinematics.structure.mobility import Mobility
from mech3d.model import Drive
from mech3d.model.batch import ALL
from mech3d.scene import Scene


class Fault(MechanismError):
    """A mechanism that cannot make its run. `facts` holds the message's figures, for `check`."""

    def __init__(self, scene: Scene, message: str, mobility: Mobility | None, **facts: Any) -> None:
        super().__init__(f"{scene.source.label}: {message}")
        self.mobility = mobility
        self.facts = facts
        for note in scene.values.notes:  # how a table was read may be the cause
            self.add_note(note)

    def __reduce__(self) -> tuple[object, ...]:
        """So that it can come back from a worker process."""
        return MechanismError.__new__, (Fault, *self.args), vars(self)


class Instant(NamedTuple):
    """A place in one design's run, in the user's terms."""

    input: float  # the first drive's coordinate
    time: float | None  # seconds, with several drives. With one, the same input may be reached at several times.

    @staticmethod
    def at(scene: Scene, schedule: Schedule, s: float) -> "Instant":
        time = max(0.0, s * float(schedule.duration[0, 0]) / schedule.length) if isinstance(schedule, ByTime) else None
        return Instant(drive_values(scene, schedule, s)[scene.mechanism.drives[0]], time)


def drive_values(scene: Scene, schedule: Schedule, s: float) -> dict[Drive, float]:
    """In degrees or the scene's units."""
    values = schedule.drives(ALL, np.array([[s]]))
    pairs = zip(scene.mechanism.drives, values, strict=True)
    return {drive: float(value[0, 0]) / drive.coordinate.to_solver for drive, value in pairs}


def spell(scene: Scene, value: float, drive: Drive | None = None) -> str:
    """A value of a drive, by default the input, with its unit."""
    if (drive or scene.mechanism.drives[0]).coordinate.rotary:
        return f"{round(value, 2) + 0:.2f}°"
    return f"{_without_noise(value, scene.mechanism.size, digits=9):.6g} {scene.units}"


def moment(scene: Scene, value: float, time: float | None) -> str:
    """What follows "at" to locate an event."""
    if scene.is_timed and time is not None:
        return f"{_without_noise(time, scene.mechanism.duration, digits=7):.5g} s"
    return f"an input of {spell(scene, value)}"


def _without_noise(value: float, scale: float, digits: int) -> float:
    return value if round(value / scale, digits) else 0.0
