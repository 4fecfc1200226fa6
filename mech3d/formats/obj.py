"""Wavefront OBJ in millimetres, with an object a part. The assembly's colours are in an MTL file beside it."""

import re
from collections.abc import Sequence
from pathlib import Path

from mech3d.files import write_text
from mech3d.formats.colours import fractions
from mech3d.formats.job import Job
from mech3d.formats.names import printable
from mech3d.formats.placing import Item, assembled, part_files


def assembly(job: Job, path: Path) -> list[Path]:
    items = assembled(job)
    # A space would part the name into those of two libraries.
    library = path.with_name(re.sub(r"[\s#]", "_", path.stem) + ".mtl")
    colours = dict.fromkeys(item.part.colour for item in items)
    materials = "".join(
        "newmtl rgb_{}\nKd {:.4f} {:.4f} {:.4f}\n".format(each[1:], *fractions(each)) for each in colours
    )
    return [write_text(path, _text(items, library.name)), write_text(library, materials)]


def parts(job: Job, path: Path) -> list[Path]:
    return [write_text(file, _text([item])) for file, item in part_files(job, path).items()]


def _text(items: Sequence[Item], library: str | None = None) -> str:
    lines, first = ["# mech3d, millimetres", *([f"mtllib {library}"] if library else [])], 1
    for item in items:
        mesh = item.placed
        lines.append("o " + re.sub(r"[#\\]", "_", printable(item.part.name)))  # a comment, and a line's continuation
        lines += ["v {:.9g} {:.9g} {:.9g}".format(*vertex) for vertex in mesh.vertices.tolist()]
        lines += [f"usemtl rgb_{item.part.colour[1:]}"] if library else []
        lines += ["f {} {} {}".format(*face) for face in (mesh.faces + first).tolist()]
        first += len(mesh.vertices)
    return "\n".join(lines) + "\n"
