"""Wavefront OBJ in millimetres, with an object a part. The assembly's colours are in an MTL file beside it."""

import re
from collections.abc import Sequence
from pathlib import Path

from mech3d.files import write_text
from mech3d.formats.contents.placing import PlacedPart, assembled
from mech3d.formats.contents.printing import part_files
from mech3d.formats.encoding.colours import fractions
from mech3d.formats.encoding.names import printable
from mech3d.formats.request import ExportRequest


def assembly(request: ExportRequest, path: Path) -> list[Path]:
    items = assembled(request)
    # A space would part the name into those of two libraries.
    library = path.with_name(re.sub(r"[\s#]", "_", path.stem) + ".mtl")
    colours = dict.fromkeys(item.part.colour for item in items)
    materials = "".join(map(_material, colours))
    return [write_text(path, _text(items, library.name)), write_text(library, materials)]


def parts(request: ExportRequest, path: Path) -> list[Path]:
    return [write_text(file, _text([item])) for file, item in part_files(request, path).items()]


def _material_name(colour: str) -> str:
    return f"rgb_{colour.removeprefix('#')}"


def _material(colour: str) -> str:
    red, green, blue = fractions(colour)
    return f"newmtl {_material_name(colour)}\nKd {red:.4f} {green:.4f} {blue:.4f}\n"


def _text(items: Sequence[PlacedPart], library: str | None = None) -> str:
    lines = ["# mech3d, millimetres"]
    if library:
        lines.append(f"mtllib {library}")
    first_vertex = 1  # they are counted through the whole file
    for item in items:
        mesh = item.placed
        name = re.sub(r"[#\\]", "_", printable(item.part.name))  # a comment, and a line's continuation
        lines.append(f"o {name}")
        lines += [f"v {x:.9g} {y:.9g} {z:.9g}" for x, y, z in mesh.vertices.tolist()]
        if library:
            lines.append(f"usemtl {_material_name(item.part.colour)}")
        lines += [f"f {a} {b} {c}" for a, b, c in (mesh.faces + first_vertex).tolist()]
        first_vertex += len(mesh.vertices)
    return "\n".join(lines) + "\n"
