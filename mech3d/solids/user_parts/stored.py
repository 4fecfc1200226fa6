"""What every reader gives, and the checks that they share."""

import codecs
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from mech3d import limits

if TYPE_CHECKING:
    from OCP.TopoDS import TopoDS_Shape


@dataclass(frozen=True, eq=False)
class Cutter:
    """A slicer's negative volume, which is taken out of some of the file's bodies."""

    corners: np.ndarray  # (triangles, 3, 3)
    bodies: range


@dataclass(frozen=True, eq=False)
class Exact:
    """A STEP file's own geometry, in millimetres."""

    whole: "TopoDS_Shape"
    solids: "TopoDS_Shape"
    loose_faces: "TopoDS_Shape"  # those of no solid
    deflection: float  # how far the triangles may stray from it


@dataclass(frozen=True, eq=False)
class Stored:
    """The triangles of a file, in its own unit."""

    bodies: Sequence[np.ndarray]  # each (triangles, 3, 3); just one if the format does not keep bodies apart
    metres: float | None = None  # the file's unit, if the format has one
    cutters: Sequence[Cutter] = ()
    exact: Exact | None = None
    unread: Sequence[str] = ()  # geometry that has no triangles, such as "2 free-form surfaces"
    notes: Sequence[str] = ()
    fault_if_open: str | None = None  # set if the file may be cut short, which holes would then confirm


def corrupt(cause: str) -> ValueError:
    return ValueError(f"it is corrupt: {cause}. Export it again")


def need_few(triangles: int) -> None:
    if triangles > limits.MESH_TRIANGLES:
        raise ValueError(f"it has over {limits.MESH_TRIANGLES:,} triangles, which is the limit. Export it coarser")


def need_numbers(coordinates: np.ndarray) -> None:
    if not (np.abs(coordinates) < limits.NUMBER).all():
        raise corrupt("some coordinates are huge or not numbers")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def narrow_text(data: bytes) -> bytes:
    """Text in which ASCII is a byte a letter, with no byte-order mark. Only names and comments hold anything else."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif all(data[0:4:2]) and data[1:4:2] == b"\0\0":
        encoding = "utf-16-le"
    elif all(data[1:4:2]) and data[0:4:2] == b"\0\0":
        encoding = "utf-16-be"
    else:
        return data.replace(codecs.BOM_UTF8, b"")  # files that were strung together have one each
    return data.decode(encoding, "replace").encode()
