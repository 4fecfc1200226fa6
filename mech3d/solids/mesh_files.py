"""The triangles in an STL, OBJ, 3MF or STEP file, as they are stored. A fault is a ValueError that says the cause."""

import io
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from mech3d import limits

STL_HEADER = 80
STL_TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("unused", "<u2")])
_3MF_METRES = (1e-6, 1e-3, 1e-2, 0.0254, 0.3048, 1.0)  # in the order of lib3mf's ModelUnit


@dataclass(frozen=True, eq=False)
class Stored:
    corners: np.ndarray  # (triangles, 3, 3)
    metres: float | None = None  # the file's unit, if the format has one
    exact: Any = None  # a STEP file's own solid, in millimetres


def need_few(triangles: int) -> None:
    if triangles > limits.MESH_TRIANGLES:
        raise ValueError(f"it has over {limits.MESH_TRIANGLES:,} triangles, which is the limit. Export it coarser")


def _stl(path: Path) -> Stored:
    data, start = path.read_bytes(), STL_HEADER + 4
    count = int.from_bytes(data[STL_HEADER:start], "little")
    # A binary file may begin with "solid" too, but text has no zero bytes.
    if data.lstrip(b"\xef\xbb\xbf \t\r\n")[:5].lower() == b"solid" and b"\0" not in data[:1000]:
        if b"endsolid" not in data[-2000:].lower():
            raise ValueError("it is corrupt: the text stops before 'endsolid'. Export it again")
        return _text(data, "stl")
    if len(data) < start + count * STL_TRIANGLE.itemsize:
        raise ValueError("it is corrupt: it is cut short, or is no STL file. Export it again")
    need_few(count)
    with np.errstate(invalid="ignore"):
        return Stored(np.frombuffer(data, STL_TRIANGLE, count, start)["corners"].astype(float))


def _obj(path: Path) -> Stored:
    data = path.read_bytes()
    if b"\0" in data[:1000]:
        raise ValueError("it is corrupt: an OBJ file is text, and this is not. Export it again")
    return _text(data, "obj")


def _text(data: bytes, kind: str) -> Stored:
    import trimesh

    try:
        text = io.BytesIO(data.decode("ascii", "ignore").encode())
        mesh = trimesh.load(text, file_type=kind, force="mesh", process=False, skip_materials=True)
        return Stored(np.array(mesh.vertices, float)[mesh.faces].reshape(len(mesh.faces), 3, 3))
    except Exception:  # its parsers raise whatever the broken text leads them to
        raise ValueError(f"it is corrupt: it cannot be read as {kind.upper()}. Export it again") from None


def _3mf(path: Path) -> Stored:
    import lib3mf

    model = lib3mf.get_wrapper().CreateModel()
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > 4 * limits.MESH_BYTES:
                raise ValueError(f"unpacked, it is over {4 * limits.MESH_BYTES // 10**6} MB. Export it coarser")
        model.QueryReader("3mf").ReadFromFile(str(path))
        pieces, items, count = [np.zeros((0, 3, 3))], model.GetBuildItems(), 0
        while items.MoveNext():
            item = items.GetCurrent()
            for piece in _3mf_pieces(item.GetObjectResource(), item.GetObjectTransform()):
                need_few(count := count + len(piece))
                pieces.append(piece)
    except (zipfile.BadZipFile, lib3mf.ELib3MFException, RecursionError):
        raise ValueError("it is corrupt: it cannot be read as 3MF. Export it again") from None
    return Stored(np.concatenate(pieces), _3MF_METRES[int(model.GetUnit())])


def _3mf_pieces(thing: Any, transform: Any) -> Iterator[np.ndarray]:
    def table(rows: list[Any], kind: type) -> np.ndarray:
        return np.frombuffer(b"".join(map(bytes, rows)), kind).reshape(-1, 3)

    matrix = np.array(transform.Fields, float)
    if thing.IsMeshObject():
        pieces: Any = [table(thing.GetVertices(), np.float32)[table(thing.GetTriangleIndices(), np.uint32)]]
    else:
        components = map(thing.GetComponent, range(thing.GetComponentCount() if thing.IsComponentsObject() else 0))
        pieces = (piece for each in components for piece in _3mf_pieces(each.GetObjectResource(), each.GetTransform()))
    for piece in pieces:
        yield (piece @ matrix[:3] + matrix[3])[:, :: -1 if np.linalg.det(matrix[:3]) < 0 else 1]


def _step(path: Path) -> Stored:
    from mech3d.solids import brep  # first, since it says how to install OCP

    from OCP.IFSelect import IFSelect_RetDone  # isort: skip
    from OCP.STEPControl import STEPControl_Reader  # isort: skip

    with brep.silenced():
        reader = STEPControl_Reader()
        if reader.ReadFile(str(path)) != IFSelect_RetDone:
            raise ValueError("it is corrupt: it cannot be read as STEP. Export it again")
        if not reader.TransferRoots():
            return Stored(np.zeros((0, 3, 3)))
        solid = reader.OneShape()
        rough = brep.tessellated(solid, 1e9)
        size = np.ptp(rough.reshape(-1, 3), axis=0).max() if len(rough) else 1
        return Stored(brep.tessellated(solid, 1e-4 * size), 1e-3, solid)


READERS: dict[str, Callable[[Path], Stored]] = {".stl": _stl, ".obj": _obj, ".3mf": _3mf, ".step": _step, ".stp": _step}
