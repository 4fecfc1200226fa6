"""Files for other programs. `write` picks the format; each format's module is imported only when it is used."""

import inspect
import math
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from mech3d.errors import InputError, OmissionWarning, unknown
from mech3d.files import together
from mech3d.formats.job import Job, Note
from mech3d.kinematics import Motion

if TYPE_CHECKING:
    from mech3d.solids.assembly import Assembly

__all__ = ["FORMATS", "Format", "Note", "choose", "warn", "write"]


@dataclass(frozen=True)
class Format:
    suffix: str
    kind: str  # the first kind of a suffix is its default
    writer: str  # module.function
    options: tuple[str, ...]
    purpose: str


_OPTIONS = {
    "input": "an input to pose at",
    "tolerance": "a tolerance",
    "points": "a choice of points",
    "decimal_comma": "the decimal comma",
}
_POSED, _MESHED, _POINTS, _COMMA = ("input", "tolerance"), ("tolerance",), ("points",), ("decimal_comma",)
FORMATS = (
    Format(".stl", "assembly", "stl.assembly", _POSED, "The assembled mechanism as one mesh, in mm"),
    Format(".stl", "parts", "stl.parts", _MESHED, "A file a part, in mm, laid flat for a slicer"),
    Format(".obj", "assembly", "obj.assembly", _POSED, "The assembled mechanism as named, coloured meshes, in mm"),
    Format(".obj", "parts", "obj.parts", _MESHED, "A file a part, in mm, laid flat"),
    Format(".3mf", "assembly", "threemf.assembly", _POSED, "The assembled mechanism as named, coloured parts"),
    Format(".3mf", "plate", "threemf.plate", _MESHED, "All parts side by side on a print plate, for a slicer"),
    Format(".step", "assembly", "step.assembly", ("input",), "The assembly as exact, named solids, for CAD programs"),
    Format(".glb", "animation", "gltf.animation", _MESHED + _POINTS, "The moving model, for Blender or the web"),
    Format(".dxf", "sheet", "dxf.sheet", _POINTS, "Flat parts at 1:1, with the traced paths beside them"),
    Format(".dxf", "parts", "dxf.parts", (), "Flat parts at 1:1, for a laser cutter"),
    Format(".dxf", "paths", "dxf.paths", _POINTS, "Traced paths as splines, where they lie in space"),
    Format(".svg", "sheet", "svg.sheet", _POINTS, "Flat parts at 1:1, with the traced paths beside them"),
    Format(".svg", "parts", "svg.parts", (), "Flat parts at 1:1, for a laser cutter"),
    Format(".svg", "paths", "svg.paths", _POINTS, "Traced paths as curves at 1:1"),
    Format(".csv", "trajectory", "trajectory.table", _POINTS + _COMMA, "Position, velocity and acceleration by frame"),
    Format(".csv", "poses", "trajectory.poses", _COMMA, "Every link's position and orientation by frame"),
    Format(".csv", "parts", "parts_list.table", _COMMA, "The parts list, with sizes, counts and masses"),
    Format(".csv", "drive", "curves.drive", (), "A drive's displacement against time, for a motion study"),
    Format(".csv", "fusion", "curves.fusion", _POINTS, "A traced path in cm, for Fusion's ImportSplineCSV"),
    Format(".sldcrv", "curve", "curves.solidworks", _POINTS, "A traced path, for SolidWorks' Curve Through XYZ Points"),
    Format(".ibl", "curve", "curves.creo", _POINTS, "Traced paths in mm, for Creo's imported datum curve"),
    Format(".npz", "arrays", "npz.arrays", _POINTS, "The whole motion as arrays, for NumPy"),
)


def choose(path: str | Path, kind: str | None = None, **options: object) -> Format:
    """The format for a file name. It is an InputError if there is none, or if an option that is set does not apply."""
    suffix = Path(path).suffix.lower()
    kinds = {each.kind: each for each in FORMATS if each.suffix == (".step" if suffix == ".stp" else suffix)}
    if not kinds:
        suffixes = dict.fromkeys(each.suffix for each in FORMATS)
        cause = unknown("extension", suffix, suffixes) if suffix else f"it needs an extension: {', '.join(suffixes)}"
        raise InputError(f"cannot write {path}: {cause}")
    if kind is not None and kind not in kinds:
        raise InputError(f"cannot write {path}: {unknown(f'kind of {suffix} file', kind, kinds)}")
    chosen = kinds[kind or next(iter(kinds))]
    for name, value in options.items():
        if value is not None and value is not False and name not in chosen.options:
            takers = ", ".join(f"{each.suffix} {each.kind}" for each in FORMATS if name in each.options)
            cause = f"{_OPTIONS[name]} does not apply to {suffix} {chosen.kind}, only to {takers}"
            raise InputError(f"cannot write {path}: {cause}")
    return chosen


def write(
    model: "Motion | Assembly",
    path: str | Path,
    kind: str | None = None,
    *,
    input: float | None = None,
    tolerance: float | None = None,
    points: Sequence[str] | None = None,
    decimal_comma: bool = False,
    notes: list[Note] | None = None,
) -> list[Path]:
    """Write the format that the extension and `kind` name, and return the files. Solids are built only if needed.

    `input` poses the assembly, `tolerance` is how far a mesh may stray in the scene's units, `points` replace the
    traced points (in a table: all points), and `decimal_comma` suits spreadsheets that write 1,5 for one and a half.
    What the files leave out is added to `notes` or, with no such list, given as warnings.
    """
    points = ([points] if isinstance(points, str) else points) or None
    chosen = choose(path, kind, input=input, tolerance=tolerance, points=points, decimal_comma=decimal_comma)
    motion = model if isinstance(model, Motion) else model.motion
    if motion.time.ndim > 1:
        raise InputError(f"cannot write {path}: a file holds one design, and this is a batch. Simulate one")
    finest = 1e-6 * motion.mechanism.size
    if tolerance is not None and not finest <= tolerance < math.inf:
        raise InputError(f"the tolerance must be {finest:.2g} {motion.scene.units} or more, not {tolerance:g}")
    for point in points or ():
        if point not in motion.points:
            raise InputError(unknown("point", point, motion.points))
    time = 0.0 if input is None else motion.time_of(input)
    module, function = chosen.writer.split(".")
    writer = getattr(import_module(f"{__name__}.{module}"), function)
    job = Job(model, time, tolerance, tuple(dict.fromkeys(points or ())), decimal_comma)
    with together():
        files = writer(job, Path(path))
    if notes is None:
        warn(path, job.notes)
    else:
        notes += job.notes
    return files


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
