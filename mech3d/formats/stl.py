"""Binary STL. It has no unit, and slicers assume millimetres."""

from pathlib import Path

import numpy as np

from mech3d.files import write_bytes
from mech3d.formats.contents.placing import assembled, open_names
from mech3d.formats.contents.printing import part_files
from mech3d.formats.request import ExportRequest
from mech3d.solids.shapes import Mesh
from mech3d.solids.shapes.meshing import unpinched
from mech3d.solids.shapes.triangles import face_normals, joined
from mech3d.solids.user_parts.stl import HEADER, TRIANGLE


def assembly(request: ExportRequest, path: Path) -> list[Path]:
    items = assembled(request)
    if names := open_names(items):
        request.note(f"The mesh is not watertight, since it holds the open surfaces of {names}.")
    return [write_bytes(path, _binary(joined([item.placed for item in items])))]


def parts(request: ExportRequest, path: Path) -> list[Path]:
    return [write_bytes(file, _binary(item.placed)) for file, item in part_files(request, path).items()]


def _binary(mesh: Mesh) -> bytes:
    mesh = unpinched(mesh)
    triangles = np.zeros(len(mesh.faces), TRIANGLE)
    triangles["normal"] = face_normals(mesh)
    triangles["corners"] = mesh.vertices[mesh.faces]
    header = b"mech3d, millimetres".ljust(HEADER)
    count = len(triangles).to_bytes(4, "little")
    return header + count + triangles.tobytes()
