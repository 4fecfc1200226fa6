"""STEP (AP214) in millimetres: an assembly of the links, each an assembly of exact solids, and the traced paths."""

import re
from collections.abc import Container, Sequence
from pathlib import Path

from mech3d.solids.shapes import brep  # first, since it says how to install OCP

# isort: split
import numpy as np
from OCP.IFSelect import IFSelect_RetDone
from OCP.Quantity import Quantity_Color, Quantity_TOC_sRGB
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Shape
from OCP.XCAFDoc import XCAFDoc_ColorCurv, XCAFDoc_ColorSurf, XCAFDoc_ColorType, XCAFDoc_DocumentTool

from mech3d.files import atomic
from mech3d.formats.contents.exact import ExactSolid, exact_solids, exact_traces
from mech3d.formats.encoding.colours import TRACE, fractions
from mech3d.formats.encoding.names import printable
from mech3d.formats.request import ExportRequest
from mech3d.layout.builder import unused_name

_IN_PLACE = np.eye(4)


def assembly(request: ExportRequest, path: Path) -> list[Path]:
    with brep.silenced():
        tree = _tree(request)
        writer = STEPCAFControl_Writer()
        with atomic(path) as scratch:
            scratch.touch()  # the kernel would not say why it cannot write
            if not writer.Transfer(tree.document) or writer.Write(str(scratch)) != IFSelect_RetDone:
                raise OSError("the STEP writer failed; is the disk full?")
            scratch.write_bytes(_in_ascii(scratch.read_bytes()))
    return [path]


class _Tree:
    """A product is a shape or an assembly, in a frame of its own. An assembly places products as its components."""

    def __init__(self, mm: float) -> None:
        self.document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
        self._mm = mm
        self._shapes = XCAFDoc_DocumentTool.ShapeTool_s(self.document.Main())
        self._colours = XCAFDoc_DocumentTool.ColorTool_s(self.document.Main())

    def add_assembly(self, name: str) -> TDF_Label:
        product = self._shapes.NewShape()
        _name(product, name)
        return product

    def add_shape(self, name: str, shape: TopoDS_Shape, colour: str, coloured: XCAFDoc_ColorType) -> TDF_Label:
        product = self._shapes.AddShape(shape, False)  # False: as one part, even of several bodies
        _name(product, name)
        self._colours.SetColor(product, Quantity_Color(*fractions(colour), Quantity_TOC_sRGB), coloured)
        return product

    def place(self, name: str, product: TDF_Label, within: TDF_Label, pose: np.ndarray = _IN_PLACE) -> None:
        """`pose` is in the scene's units."""
        _name(self._shapes.AddComponent(within, product, TopLoc_Location(brep.transform(pose, self._mm))), name)

    def finish(self) -> None:
        self._shapes.UpdateAssemblies()


def _tree(request: ExportRequest) -> _Tree:
    tree = _Tree(request.mm)
    whole = tree.add_assembly(request.motion.scene.name)
    frame = request.motion.at(request.time)
    links = {link: tree.add_assembly(link) for link in dict.fromkeys(part.link for part in request.assembly.parts)}
    solids = exact_solids(request)
    names = _product_names(solids, request.motion.scene.document.parts)
    for solid, name in zip(solids, names, strict=True):
        product = tree.add_shape(name, solid.shape, solid.instances[0].part.colour, XCAFDoc_ColorSurf)
        for part, placement in solid.instances:
            tree.place(part.name, product, links[part.link], placement)
    for link, product in links.items():
        tree.place(link, product, whole, frame.pose(link)[0])
    for name, curve in exact_traces(request).items():
        tree.place(name, tree.add_shape(name, curve, TRACE, XCAFDoc_ColorCurv), whole)
    tree.finish()
    return tree


def _product_names(solids: Sequence[ExactSolid], named_by_user: Container[str]) -> list[str]:
    """Some programs show only these. So one that several parts share says what they are, and not where one goes."""
    taken = {instance.part.name for solid in solids for instance in solid.instances}
    names = []
    for solid in solids:
        first = solid.instances[0].part
        if len(solid.instances) == 1 or first.name in named_by_user:
            names.append(first.name)
        else:
            names.append(unused_name(first.stock or first.kind or first.role, taken, names))
    return names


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
