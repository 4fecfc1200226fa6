"""STEP (AP214) in millimetres: a named, coloured assembly of exact solids."""

import re
from contextlib import suppress
from pathlib import Path

from mech3d.solids.shapes import brep  # first, since it says how to install OCP

# isort: split
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.IFSelect import IFSelect_RetDone
from OCP.Quantity import Quantity_Color, Quantity_TOC_sRGB
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Shape
from OCP.XCAFDoc import XCAFDoc_ColorSurf, XCAFDoc_DocumentTool

from mech3d.files import atomic
from mech3d.formats.colours import fractions
from mech3d.formats.job import Job
from mech3d.formats.names import printable
from mech3d.solids.accurate_mesh import accurate_mesh
from mech3d.solids.assembly import Part
from mech3d.solids.shapes import CadMesh, Mesh, Placed, Shape, meshes_in, simplifying
from mech3d.solids.shapes.triangles import volume_and_area

_ATTEMPTS = 6
# How far a mesh's measure may be from that of its exact shape.
_VOLUME_ERROR = 0.01
_AREA_ERROR = 0.03


def assembly(job: Job, path: Path) -> list[Path]:
    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    shapes, colours = (
        XCAFDoc_DocumentTool.ShapeTool_s(document.Main()),
        XCAFDoc_DocumentTool.ColorTool_s(document.Main()),
    )
    whole, frame = shapes.NewShape(), job.motion.at(job.time)
    _name(whole, job.motion.scene.name)
    with brep.silenced():
        for part in job.assembly.parts:
            label = shapes.AddShape(_shape(job, part), False)
            place = TopLoc_Location(brep.transform(job.assembly.poses(part, frame)[0], job.mm))
            _name(label, part.name)
            _name(shapes.AddComponent(whole, label, place), part.name)
            colours.SetColor(label, Quantity_Color(*fractions(part.colour), Quantity_TOC_sRGB), XCAFDoc_ColorSurf)
        shapes.UpdateAssemblies()
        writer = STEPCAFControl_Writer()
        with atomic(path) as scratch:
            scratch.touch()  # the kernel would not say why it cannot write
            if not writer.Transfer(document) or writer.Write(str(scratch)) != IFSelect_RetDone:
                raise OSError("the STEP writer failed; is the disk full?")
            scratch.write_bytes(_in_ascii(scratch.read_bytes()))
    return [path]


def _shape(job: Job, part: Part) -> TopoDS_Shape:
    """Booleans can fail where surfaces graze, and then facets stand in for the exact faces."""
    shape = _exact(part, job.mm)
    if shape is None:
        mesh = accurate_mesh(part)
        plain = Mesh(mesh.vertices, mesh.faces, closed=mesh.closed)
        shape = brep.to_brep(plain, job.mm)
        faceted = [plain]
        if not _is_plain_mesh(part.shape):
            job.note(f"{part.name} is written as plane facets, since its exact faces did not make a valid solid.")
    else:
        faceted = [mesh for mesh in meshes_in(part.shape) if not isinstance(mesh, CadMesh)]
    for mesh in faceted:
        if len(mesh.faces) > simplifying.MOST_FACETS:
            simple, stray = simplifying.simplified(mesh)
            job.note(
                f"{part.name} is simplified from {len(mesh.faces):,} facets to {len(simple.faces):,}, "
                f"which stray by up to {stray * job.mm:.2g} mm."
            )
    if not part.mesh.closed:
        job.note(f"{part.name} is written as an open surface, not as a solid.")
    bodies = brep.members(shape, "SOLID")
    return bodies[0] if len(bodies) == 1 and part.mesh.closed else shape


def _exact(part: Part, scale: float) -> TopoDS_Shape | None:
    """The part from its own description, if that is valid and as large as its mesh."""
    if _is_plain_mesh(part.shape):
        return None
    volume, area = volume_and_area(accurate_mesh(part))
    for attempt in range(_ATTEMPTS):
        with suppress(Exception):  # the kernel's errors have no common base
            shape = brep.to_brep(part.shape, scale, attempt)
            if part.mesh.closed:
                agrees = abs(brep.volume(shape) / (volume * scale**3) - 1) < _VOLUME_ERROR
            else:
                agrees = abs(brep.area(shape) / (area * scale**2) - 1) < _AREA_ERROR
            if agrees and BRepCheck_Analyzer(shape).IsValid():
                return shape
    return None


def _is_plain_mesh(shape: Shape) -> bool:
    """Whether facets are all that is known of it."""
    return _is_plain_mesh(shape.shape) if isinstance(shape, Placed) else type(shape) is Mesh


def _name(label: TDF_Label, name: str) -> None:
    TDataStd_Name.Set_s(label, TCollection_ExtendedString(printable(name), True))


def _in_ascii(text: bytes) -> bytes:
    """The kernel writes names as UTF-8, but most programs read only the standard's own escapes."""

    def escaped(match: re.Match[bytes]) -> bytes:
        letters = match[0].translate(None, b"\r\n").decode()
        form, encoding = ("X2", "utf-16-be") if max(letters) <= "\uffff" else ("X4", "utf-32-be")
        return f"\\{form}\\{letters.encode(encoding).hex().upper()}\\X0\\".encode()

    return re.sub(rb"[\x80-\xff](?:[\r\n]*[\x80-\xff])*", escaped, text)
