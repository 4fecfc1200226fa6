"""STEP (AP214) in millimetres: a named, coloured assembly of exact solids."""

import re
from contextlib import suppress
from pathlib import Path

from mech3d.solids import brep  # first, since it says how to install OCP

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
from OCP.XCAFDoc import XCAFDoc_ColorSurf, XCAFDoc_DocumentTool

from mech3d.files import atomic
from mech3d.formats.colours import fractions
from mech3d.formats.job import Job
from mech3d.formats.names import printable
from mech3d.solids.assembly import Part
from mech3d.solids.fine import fine_mesh, volume_and_area

_ATTEMPTS = 6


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
            label = shapes.AddShape(_solid(part, job.mm), False)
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


def _solid(part: Part, scale: float) -> brep.Solid:
    """The exact solid, checked against the mesh. Booleans can fail where surfaces graze, and then facets stand in."""
    mesh = fine_mesh(part)
    volume = volume_and_area(mesh)[0] * scale**3
    for attempt in range(_ATTEMPTS):
        with suppress(Exception):  # the kernel's errors have no common base
            solid = brep.to_brep(part.shape, scale, attempt)
            if abs(brep.volume(solid) - volume) < 0.01 * volume and BRepCheck_Analyzer(solid).IsValid():
                break
    else:
        solid = brep.to_brep(mesh, scale)
    bodies = brep.members(solid, "SOLID")
    return bodies[0] if len(bodies) == 1 else solid


def _name(label: TDF_Label, name: str) -> None:
    TDataStd_Name.Set_s(label, TCollection_ExtendedString(printable(name), True))


def _in_ascii(text: bytes) -> bytes:
    """The kernel writes names as UTF-8, but most programs read only the standard's own escapes."""

    def escaped(match: re.Match[bytes]) -> bytes:
        letters = match[0].translate(None, b"\r\n").decode()
        form, encoding = ("X2", "utf-16-be") if max(letters) <= "\uffff" else ("X4", "utf-32-be")
        return f"\\{form}\\{letters.encode(encoding).hex().upper()}\\X0\\".encode()

    return re.sub(rb"[\x80-\xff](?:[\r\n]*[\x80-\xff])*", escaped, text)
