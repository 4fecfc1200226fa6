"""Plain calls for what Open CASCADE does. A TopoDS_Shape is any piece of a model: a solid, a face, an edge …"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO

import numpy as np
from OCP import TopAbs
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepAlgoAPI import BRepAlgoAPI_BooleanOperation
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.BRepTools import BRepTools
from OCP.GeomAbs import GeomAbs_Sphere
from OCP.gp import gp_Trsf
from OCP.GProp import GProp_GProps
from OCP.Message import Message
from OCP.ShapeFix import ShapeFix_Shape
from OCP.ShapeUpgrade import ShapeUpgrade_ShapeDivideClosed, ShapeUpgrade_UnifySameDomain
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Compound, TopoDS_Shape
from OCP.TopTools import TopTools_FormatVersion_VERSION_1

FACET_TURN = 0.3  # radians from one facet to the next, so that even a small hole has 21 sides or more


def transform(matrix: np.ndarray, scale: float) -> gp_Trsf:
    """A rigid 4 × 4 matrix, whose translation `scale` turns into millimetres."""
    rows = np.column_stack([matrix[:3, :3], matrix[:3, 3] * scale])
    move = gp_Trsf()
    move.SetValues(*rows.ravel())
    return move


def volume(solid: TopoDS_Shape) -> float:
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(solid, properties)
    return properties.Mass()


def area(shape: TopoDS_Shape) -> float:
    return _surface_properties(shape).Mass()


def centre(face: TopoDS_Shape) -> np.ndarray:
    return np.array(_surface_properties(face).CentreOfMass().Coord())


def perimeter(face: TopoDS_Shape) -> float:
    properties = GProp_GProps()
    BRepGProp.LinearProperties_s(face, properties)
    return properties.Mass()


def _surface_properties(shape: TopoDS_Shape) -> GProp_GProps:
    properties = GProp_GProps()
    BRepGProp.SurfaceProperties_s(shape, properties)
    return properties


def members(shape: TopoDS_Shape, kind: str, outside: str = "SHAPE") -> list[TopoDS_Shape]:
    """The pieces of a shape of one kind ("SOLID", "FACE", …), less those within a piece of the kind `outside`."""
    explorer = TopExp_Explorer(shape, getattr(TopAbs, f"TopAbs_{kind}"), getattr(TopAbs, f"TopAbs_{outside}"))
    found = []
    while explorer.More():
        found.append(explorer.Current())
        explorer.Next()
    return found


def compound(shapes: Iterable[TopoDS_Shape]) -> TopoDS_Compound:
    builder = BRep_Builder()
    whole = TopoDS_Compound()
    builder.MakeCompound(whole)
    for shape in shapes:
        builder.Add(whole, shape)
    return whole


def boolean(
    operation: type[BRepAlgoAPI_BooleanOperation], solid: TopoDS_Shape, tools: Sequence[TopoDS_Shape]
) -> TopoDS_Shape:
    for tool in tools:
        solid = operation(solid, tool).Shape()
    return unified(solid) if tools else solid


def unified(solid: TopoDS_Shape) -> TopoDS_Shape:
    """Merge neighbouring faces that lie on one surface."""
    merger = ShapeUpgrade_UnifySameDomain(solid)
    merger.Build()
    return merger.Shape()


def with_spheres_divided(shape: TopoDS_Shape) -> TopoDS_Shape:
    """If a shape has spherical faces, cut in two each face that closes on itself.

    STEP gives a face by its rims alone. Where those go right round a sphere, Open CASCADE 7.6 and the programs on it
    may take the wrong side of them: a ball is lost or a socket filled, and the solid still counts as valid.
    """
    if not any(BRepAdaptor_Surface(TopoDS.Face(face)).GetType() == GeomAbs_Sphere for face in members(shape, "FACE")):
        return shape
    divider = ShapeUpgrade_ShapeDivideClosed(shape)
    divider.SetNbSplitPoints(1)
    divider.Perform()
    mender = ShapeFix_Shape(divider.Result())  # the new edges do not yet agree with their faces
    mender.Perform()
    return mender.Shape()


def is_valid(shape: TopoDS_Shape) -> bool:
    return BRepCheck_Analyzer(shape).IsValid()


def mesh_faces(shape: TopoDS_Shape, deflection: float) -> None:
    """Give each face facets that stray by at most `deflection`. The kernel says nothing of a face that it fails on."""
    relative = False
    in_parallel = False
    BRepMesh_IncrementalMesh(shape, deflection, relative, FACET_TURN, in_parallel)


def facets(face: TopoDS_Shape) -> np.ndarray:
    """(triangles, corner, xyz): the facets that `mesh_faces` gave a face. The kernel counts from 1."""
    place = TopLoc_Location()
    mesh = BRep_Tool.Triangulation_s(TopoDS.Face(face), place)
    if not mesh or not mesh.NbTriangles():
        return np.zeros((0, 3, 3))
    move = place.Transformation()
    nodes = np.array([mesh.Node(i + 1).Transformed(move).Coord() for i in range(mesh.NbNodes())])
    triangles = np.array([mesh.Triangle(i + 1).Get() for i in range(mesh.NbTriangles())])
    corners = nodes[triangles - 1]
    inside_out = (face.Orientation() == TopAbs.TopAbs_REVERSED) != move.IsNegative()
    return corners[:, ::-1] if inside_out else corners


def as_text(shape: TopoDS_Shape) -> str:
    """In the kernel's own format, BREP, as even its oldest versions read it."""
    text = BytesIO()
    with_facets = False
    with_normals = False
    BRepTools.Write_s(shape, text, with_facets, with_normals, TopTools_FormatVersion_VERSION_1)
    return text.getvalue().decode()


@contextmanager
def silenced() -> Iterator[None]:
    """Keep the kernel's banners off standard output."""
    messenger = Message.DefaultMessenger_s()
    printers = list(messenger.Printers())
    for printer in printers:
        messenger.RemovePrinter(printer)
    try:
        yield
    finally:
        for printer in printers:
            messenger.AddPrinter(printer)
