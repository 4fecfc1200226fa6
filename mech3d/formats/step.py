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
from mech3d.formats.encoding.colours import fractions
from mech3d.formats.encoding.names import printable
from mech3d.formats.request import ExportRequest
from mech3d.solids.accurate_mesh import accurate_mesh
from mech3d.solids.assembly import Part
from mech3d.solids.shapes import CadMesh, Mesh, Placed, Shape, meshes_in, simplifying
from mech3d.solids.shapes.triangles import volume_and_area

_ATTEMPTS = 6  # at a part's exact solid, each with its seams elsewhere; see `to_brep`
# How far a mesh's measure may be from that of its exact shape, as a share of it.
_VOLUME_ERROR = 0.01
_AREA_ERROR = 0.03


def assembly(request: ExportRequest, path: Path) -> list[Path]:
    with brep.silenced():
        document = _document(request)
        writer = STEPCAFControl_Writer()
        with atomic(path) as scratch:
            scratch.touch()  # the kernel would not say why it cannot write
            if not writer.Transfer(document) or writer.Write(str(scratch)) != IFSelect_RetDone:
                raise OSError("the STEP writer failed; is the disk full?")
            scratch.write_bytes(_in_ascii(scratch.read_bytes()))
    return [path]


def _document(request: ExportRequest) -> TDocStd_Document:
    """Each part is a shape in its own frame, and a component of the whole that puts it in its pose."""
    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    shapes = XCAFDoc_DocumentTool.ShapeTool_s(document.Main())
    colours = XCAFDoc_DocumentTool.ColorTool_s(document.Main())
    whole = shapes.NewShape()
    _name(whole, request.motion.scene.name)
    frame = request.motion.at(request.time)
    for part in request.assembly.parts:
        label = shapes.AddShape(_shape(request, part), False)  # False: as one part, even of several bodies
        _name(label, part.name)
        pose = request.assembly.poses(part, frame)[0]
        component = shapes.AddComponent(whole, label, TopLoc_Location(brep.transform(pose, request.mm)))
        _name(component, part.name)
        colours.SetColor(label, Quantity_Color(*fractions(part.colour), Quantity_TOC_sRGB), XCAFDoc_ColorSurf)
    shapes.UpdateAssemblies()
    return document


def _shape(request: ExportRequest, part: Part) -> TopoDS_Shape:
    """Booleans can fail where surfaces graze, and then facets stand in for the exact faces."""
    shape = _exact(part, request.mm)
    if shape is None:
        mesh = accurate_mesh(part)
        plain = Mesh(mesh.vertices, mesh.faces, closed=mesh.closed)
        shape = brep.to_brep(plain, request.mm)
        faceted = [plain]
        if not _is_plain_mesh(part.shape):
            request.note(f"{part.name} is written as plane facets, since its exact faces did not make a valid solid.")
    else:
        faceted = [mesh for mesh in meshes_in(part.shape) if not isinstance(mesh, CadMesh)]
    for mesh in faceted:
        _note_simplification(request, part, mesh)
    if not part.mesh.closed:
        request.note(f"{part.name} is written as an open surface, not as a solid.")
    bodies = brep.members(shape, "SOLID")
    return bodies[0] if len(bodies) == 1 and part.mesh.closed else shape


def _note_simplification(request: ExportRequest, part: Part, mesh: Mesh) -> None:
    if len(mesh.faces) > simplifying.MOST_FACETS:
        simple, stray = simplifying.simplified(mesh)
        request.note(
            f"{part.name} is simplified from {len(mesh.faces):,} facets to {len(simple.faces):,}, "
            f"which stray by up to {stray * request.mm:.2g} mm."
        )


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
    TDataStd_Name.Set_s(label, TCollection_ExtendedString(printable(name), True))  # True: from UTF-8


def _in_ascii(text: bytes) -> bytes:
    """The kernel writes names as UTF-8, but most programs read only the standard's own escapes."""

    def escaped(match: re.Match[bytes]) -> bytes:
        letters = match[0].translate(None, b"\r\n").decode()
        if max(letters) <= "\uffff":
            escape = "X2\\" + letters.encode("utf-16-be").hex().upper()
        else:
            escape = "X4\\" + letters.encode("utf-32-be").hex().upper()
        return f"\\{escape}\\X0\\".encode()

    # A run of bytes beyond ASCII, which the kernel may have broken across lines.
    return re.sub(rb"[\x80-\xff](?:[\r\n]*[\x80-\xff])*", escaped, text)
