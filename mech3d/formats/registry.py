"""The table of formats, and the choice of one by a file's name."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from mech3d.errors import InputError, unknown
from mech3d.formats.request import ExportRequest

Writer = Callable[[ExportRequest, Path], list[Path]]


@dataclass(frozen=True)
class Format:
    suffix: str
    kind: str  # the first kind of a suffix is its default
    writer: str  # "module.function" in this package; a name, so that only the format in use loads its libraries
    options: tuple[str, ...]  # those of OPTIONS that apply
    purpose: str

    def load_writer(self) -> Writer:
        module, function = self.writer.split(".")
        return getattr(import_module(f"{__package__}.{module}"), function)


# The arguments of `write`, and what a message calls each.
OPTIONS = {
    "input": "an input to pose at",
    "tolerance": "a tolerance",
    "points": "a choice of points",
    "decimal_comma": "the decimal comma",
    "duration": "a duration",
}
_POSED = ("input", "tolerance")
_MESHED = ("tolerance",)
_POINTS = ("points",)
_COMMA = ("decimal_comma",)
_ANIMATED = ("tolerance", "points", "duration")

FORMATS = (
    Format(".stl", "assembly", "stl.assembly", _POSED, "The assembled mechanism as one mesh, in mm"),
    Format(".stl", "parts", "stl.parts", _MESHED, "A file a part, in mm, laid flat for a slicer"),
    Format(".obj", "assembly", "obj.assembly", _POSED, "The assembled mechanism as named, coloured meshes, in mm"),
    Format(".obj", "parts", "obj.parts", _MESHED, "A file a part, in mm, laid flat"),
    Format(".3mf", "assembly", "threemf.assembly", _POSED, "The assembled mechanism as named, coloured parts"),
    Format(".3mf", "plate", "threemf.plate", _MESHED, "All parts side by side on print plates, for a slicer"),
    Format(".step", "assembly", "step.assembly", ("input", "points"), "The links as exact solids, for CAD programs"),
    Format(".glb", "animation", "gltf.animation", _ANIMATED, "The moving model, for Blender or the web"),
    Format(".xml", "mjcf", "mjcf.model", _MESHED, "The mechanism with its loops closed and its drives, for MuJoCo"),
    Format(".urdf", "tree", "urdf.tree", _MESHED, "The mechanism as a tree, with its closing joints beside it"),
    Format(".pdf", "drawings", "pdf.drawings", (), "A dimensioned drawing of each flat part, for a workshop"),
    Format(".dxf", "sheet", "dxf.sheet", _POINTS, "Flat parts at 1:1, with the traced paths beside them"),
    Format(".dxf", "parts", "dxf.parts", (), "Flat parts at 1:1, for a laser cutter"),
    Format(".dxf", "paths", "dxf.paths", _POINTS, "Traced paths as splines, where they lie in space"),
    Format(".svg", "sheet", "svg.sheet", _POINTS, "Flat parts at 1:1, with the traced paths beside them"),
    Format(".svg", "parts", "svg.parts", (), "Flat parts at 1:1, for a laser cutter"),
    Format(".svg", "paths", "svg.paths", _POINTS, "Traced paths as curves at 1:1"),
    Format(".csv", "trajectory", "trajectory.table", _POINTS + _COMMA, "Position, velocity and acceleration by frame"),
    Format(".csv", "poses", "trajectory.poses", _COMMA, "Every link's position and orientation by frame"),
    Format(".csv", "forces", "forces.table", _COMMA, "The drives' effort, the joints' loads and the shaking by frame"),
    Format(".csv", "parts", "parts_list.table", _COMMA, "The parts list, with sizes, counts and masses"),
    Format(".csv", "drive", "curves.drive", (), "A drive's displacement against time, for a motion study"),
    Format(".csv", "cam", "cams.table", _COMMA, "A cam's profile, point by point, with its pressure angle"),
    Format(".csv", "fusion", "curves.fusion", _POINTS, "A traced path in cm, for Fusion's ImportSplineCSV"),
    Format(".sldcrv", "curve", "curves.solidworks", _POINTS, "A traced path, for SolidWorks' Curve Through XYZ Points"),
    Format(".ibl", "curve", "curves.creo", _POINTS, "Traced paths in mm, for Creo's imported datum curve"),
    Format(".npz", "arrays", "npz.arrays", _POINTS, "The whole motion as arrays, for NumPy"),
)
_OTHER_SPELLINGS = {".stp": ".step"}


def choose(path: str | Path, kind: str | None = None, **options: object) -> Format:
    """The format for a file name. It is an InputError if there is none, or if an option that is set does not apply."""
    suffix = Path(path).suffix.lower()
    kinds = {each.kind: each for each in FORMATS if each.suffix == _OTHER_SPELLINGS.get(suffix, suffix)}
    if not kinds:
        suffixes = dict.fromkeys(each.suffix for each in FORMATS)
        cause = unknown("extension", suffix, suffixes) if suffix else f"it needs an extension: {', '.join(suffixes)}"
        raise InputError(f"cannot write {path}: {cause}")
    if kind is not None and kind not in kinds:
        raise InputError(f"cannot write {path}: {unknown(f'kind of {suffix} file', kind, kinds)}")
    chosen = kinds[kind or next(iter(kinds))]
    for name, value in options.items():
        is_set = value is not None and value is not False
        if is_set and name not in chosen.options:
            takers = ", ".join(f"{each.suffix} {each.kind}" for each in FORMATS if name in each.options)
            cause = f"{OPTIONS[name]} does not apply to {suffix} {chosen.kind}, only to {takers}"
            raise InputError(f"cannot write {path}: {cause}")
    return chosen
