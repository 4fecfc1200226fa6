"""The one call that writes any format."""

import inspect
import math
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from mech3d.errors import InputError, OmissionWarning, unknown
from mech3d.files import together
from mech3d.formats.registry import choose
from mech3d.formats.request import ExportRequest, Note
from mech3d.kinematics import Motion

if TYPE_CHECKING:
    from mech3d.solids.assembly import Assembly

_FINEST_TOLERANCE = 1e-6  # of the mechanism's size; files of 32-bit numbers hold no more
_SHORTEST = 0.01  # seconds of an animation: under one frame of any player
_LONGEST = 86_400.0  # a day


def write(
    model: "Motion | Assembly",
    path: str | Path,
    kind: str | None = None,
    *,
    input: float | None = None,
    tolerance: float | None = None,
    points: Sequence[str] | None = None,
    decimal_comma: bool = False,
    duration: float | None = None,
    notes: list[Note] | None = None,
) -> list[Path]:
    """Write the format that the extension and `kind` name, and return the files. Solids are built only if needed.

    `input` poses the assembly, `tolerance` is how far a mesh may stray in the scene's units, `points` replace the
    traced points (in a table: all points), `decimal_comma` suits spreadsheets that write 1,5 for one and a half, and
    `duration` is the seconds that one loop of an animation takes.
    What the files leave out is added to `notes` or, with no such list, given as warnings.
    """
    if isinstance(points, str):
        points = [points]
    distinct_points = tuple(dict.fromkeys(points or ()))
    options = {"input": input, "tolerance": tolerance, "decimal_comma": decimal_comma, "duration": duration}
    chosen = choose(path, kind, points=distinct_points or None, **options)
    motion = model if isinstance(model, Motion) else model.motion
    _check(motion, path, tolerance, distinct_points)
    if duration is not None and not _SHORTEST <= duration <= _LONGEST:
        raise InputError(f"the duration must be from {_SHORTEST:g} to {_LONGEST:,g} seconds, not {duration:g}")
    time = 0.0 if input is None else motion.time_of(input)
    request = ExportRequest(model, time, tolerance, distinct_points, decimal_comma, duration)
    writer = chosen.load_writer()
    with together():
        files = writer(request, Path(path))
    if notes is None:
        warn(path, request.notes)
    else:
        notes += request.notes
    return files


def _check(motion: Motion, path: str | Path, tolerance: float | None, points: Sequence[str]) -> None:
    if motion.time.ndim > 1:
        raise InputError(f"cannot write {path}: a file holds one design, and this is a batch. Simulate one")
    finest = _FINEST_TOLERANCE * motion.mechanism.size
    if tolerance is not None and not finest <= tolerance < math.inf:
        raise InputError(f"the tolerance must be {finest:.2g} {motion.scene.units} or more, not {tolerance:g}")
    for point in points:
        if point not in motion.points:
            raise InputError(unknown("point", point, motion.points))


def warn(path: str | Path, notes: Iterable[Note]) -> None:
    """Warn at the line of the user's code that led here."""
    level = 1
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("mech3d."):
        frame = frame.f_back
        level += 1
    for note in notes:
        if not note.routine:
            warnings.warn(f"{Path(path).name}: {note.text}", OmissionWarning, stacklevel=level)
