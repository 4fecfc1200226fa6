"""Shapes as exact solids of Open CASCADE, in millimetres. It comes with the extra `step`, so import this late."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from mech3d.errors import SetupError
from mech3d.solids.shapes import Box, CadMesh, Circle, Contour, Cut, Cylinder, Mesh, Placed, Plate, Shape, Sphere, Union
from mech3d.solids.shapes.meshing import compact, face_normals, frame_along, from_manifold, shells, to_manifold
from mech3d.solids.shapes.outlines import edges

try:
    from OCP import (
        BRep,
        BRepAlgoAPI,
        BRepBuilderAPI,
        BRepGProp,
        BRepMesh,
        BRepPrimAPI,
        GProp,
        Message,
        ShapeUpgrade,
        TopAbs,
        TopExp,
        TopLoc,
        TopoDS,
        gp,
    )
    from OCP.GC import GC_MakeArcOfCircle
except ImportError as error:
    if not isinstance(error, ModuleNotFoundError):
        raise SetupError(f"the extra `step` does not load: {error}. On Debian or Ubuntu, install libgl1") from None
    raise SetupError('STEP files need the extra `step`: pip install "mech3d[step]"') from None

Solid = Any  # a TopoDS_Shape
MOST_FACETS = 5_000  # of a mesh; CAD programs take minutes over many more faces than this
_FIRST_THINNING = 1e-5  # of a mesh's size: the least that a simplification strays
FACET_TURN = 0.3  # radians from one facet to the next, so that even a small hole has 21 sides or more


def to_brep(shape: Shape, scale: float, attempt: int = 0) -> Solid:
    """The shape with true planes, cylinders, cones and spheres. `scale` turns its lengths into millimetres.

    Booleans are frail where a surface passes through a pole or along a seam, so each `attempt` puts those elsewhere.
    """
    match shape:
        case Plate():
            face = BRepBuilderAPI.BRepBuilderAPI_MakeFace(_wire(shape.outline, shape.bottom, scale), True).Face()
            holes = [BRepBuilderAPI.BRepBuilderAPI_MakeFace(_wire(h, shape.bottom, scale)).Face() for h in shape.holes]
            rise = gp.gp_Vec(0, 0, (shape.top - shape.bottom) * scale)
            plate, *tools = (BRepPrimAPI.BRepPrimAPI_MakePrism(each, rise).Shape() for each in (face, *holes))
            return _boolean(BRepAlgoAPI.BRepAlgoAPI_Cut, plate, tools)
        case Cylinder():
            axis = np.subtract(shape.end, shape.start) * scale
            x, y, z = frame_along(axis).T
            x = x * np.cos(1.1 * attempt) + y * np.sin(1.1 * attempt)
            frame = gp.gp_Ax2(_point(shape.start, scale), gp.gp_Dir(*z), gp.gp_Dir(*x))
            radius, height = shape.radius * scale, float(np.linalg.norm(axis))
            if shape.end_radius is None or abs(shape.end_radius - shape.radius) * scale < 1e-6:
                return BRepPrimAPI.BRepPrimAPI_MakeCylinder(frame, radius, height).Shape()
            return BRepPrimAPI.BRepPrimAPI_MakeCone(frame, radius, shape.end_radius * scale, height).Shape()
        case Sphere():
            pole = np.array([0.31, 0.53, 0.79]) * np.cos(np.array([1, 2, 3]) * attempt)
            frame = gp.gp_Ax2(_point(shape.centre, scale), gp.gp_Dir(*pole))
            return BRepPrimAPI.BRepPrimAPI_MakeSphere(frame, shape.radius * scale).Shape()
        case Box():
            return BRepPrimAPI.BRepPrimAPI_MakeBox(_point(shape.low, scale), _point(shape.high, scale)).Shape()
        case CadMesh():
            return shape.exact
        case Mesh():
            return _faceted(shape, scale)
        case Placed():
            move = transform(shape.matrix, scale)
            return BRepBuilderAPI.BRepBuilderAPI_Transform(to_brep(shape.shape, scale, attempt), move, True).Shape()
        case Union():
            first, *others = (to_brep(each, scale, attempt) for each in shape.shapes[:: (-1) ** attempt])
            return _boolean(BRepAlgoAPI.BRepAlgoAPI_Fuse, first, others)
        case Cut():
            tools = [to_brep(tool, scale, attempt) for tool in shape.tools]
            return _boolean(BRepAlgoAPI.BRepAlgoAPI_Cut, to_brep(shape.shape, scale, attempt), tools)


def transform(matrix: np.ndarray, scale: float) -> Any:
    move = gp.gp_Trsf()
    move.SetValues(*(matrix[:3] * [1, 1, 1, scale]).ravel())
    return move


def volume(solid: Solid) -> float:
    properties = GProp.GProp_GProps()
    BRepGProp.BRepGProp.VolumeProperties_s(solid, properties)
    return properties.Mass()


def area(shape: Solid) -> float:
    return _surface_properties(shape).Mass()


def centre(face: Solid) -> np.ndarray:
    return np.array(_surface_properties(face).CentreOfMass().Coord())


def perimeter(face: Solid) -> float:
    properties = GProp.GProp_GProps()
    BRepGProp.BRepGProp.LinearProperties_s(face, properties)
    return properties.Mass()


def members(solid: Solid, kind: str, outside: str = "SHAPE") -> list[Solid]:
    """The parts of a shape of one kind ("SOLID", "FACE", …), less those within a part of the kind `outside`."""
    explorer = TopExp.TopExp_Explorer(solid, getattr(TopAbs, f"TopAbs_{kind}"), getattr(TopAbs, f"TopAbs_{outside}"))
    found = []
    while explorer.More():
        found.append(explorer.Current())
        explorer.Next()
    return found


def compound(shapes: Iterable[Solid]) -> Solid:
    builder = BRep.BRep_Builder()
    whole = TopoDS.TopoDS_Compound()
    builder.MakeCompound(whole)
    for shape in shapes:
        builder.Add(whole, shape)
    return whole


def mesh_faces(shape: Solid, deflection: float) -> None:
    """Give each face facets that stray by at most `deflection`. The kernel says nothing of a face that it fails on."""
    BRepMesh.BRepMesh_IncrementalMesh(shape, deflection, False, FACET_TURN, False)


def facets(face: Solid) -> np.ndarray:
    """(triangles, 3, 3): the corners of the facets that `mesh_faces` gave a face."""
    place = TopLoc.TopLoc_Location()
    mesh = BRep.BRep_Tool.Triangulation_s(TopoDS.TopoDS.Face(face), place)
    if not mesh or not mesh.NbTriangles():
        return np.zeros((0, 3, 3))
    move = place.Transformation()
    nodes = np.array([mesh.Node(i + 1).Transformed(move).Coord() for i in range(mesh.NbNodes())])
    corners = nodes[np.array([mesh.Triangle(i + 1).Get() for i in range(mesh.NbTriangles())]) - 1]
    inside_out = (face.Orientation() == TopAbs.TopAbs_REVERSED) != move.IsNegative()
    return corners[:, ::-1] if inside_out else corners


def thinned(mesh: Mesh) -> tuple[Mesh, float]:
    """The mesh, or the finest simplification of it that has few enough facets; and how far that may stray from it."""
    if not mesh.closed:
        return _thinned_surface(mesh)
    simple = to_manifold(mesh, 0).remove_degenerates()
    tolerance = _FIRST_THINNING * np.ptp(mesh.vertices, axis=0).max()
    stray = 0.0
    while simple.num_tri() > MOST_FACETS and not (coarser := simple.simplify(tolerance)).is_empty():
        simple = coarser
        stray += tolerance
        tolerance *= 2
    return from_manifold(simple), stray


@contextmanager
def silenced() -> Iterator[None]:
    """Keep the kernel's banners off standard output."""
    messenger = Message.Message.DefaultMessenger_s()
    printers = list(messenger.Printers())
    for printer in printers:
        messenger.RemovePrinter(printer)
    try:
        yield
    finally:
        for printer in printers:
            messenger.AddPrinter(printer)


def _point(xyz: Any, scale: float) -> Any:
    return gp.gp_Pnt(*(float(value) * scale for value in xyz))


def _wire(outline: Circle | Contour, z: float, scale: float) -> Any:
    wire, make_edge = BRepBuilderAPI.BRepBuilderAPI_MakeWire(), BRepBuilderAPI.BRepBuilderAPI_MakeEdge
    if isinstance(outline, Circle):
        frame = gp.gp_Ax2(_point((*outline.centre, z), scale), gp.gp_Dir(0, 0, 1))
        wire.Add(make_edge(gp.gp_Circ(frame, outline.radius * scale)).Edge())
        return wire.Wire()
    sides = list(edges(outline))
    for edge, following in zip(sides, sides[1:] + sides[:1], strict=True):
        start, end = _point((*edge.start, z), scale), _point((*following.start, z), scale)
        if edge.sweep:
            middle = _point((*edge.along(np.array([0.5]))[0], z), scale)
            wire.Add(make_edge(GC_MakeArcOfCircle(start, middle, end).Value()).Edge())
        else:
            wire.Add(make_edge(start, end).Edge())
    return wire.Wire()


def _boolean(operation: Any, solid: Solid, tools: list[Solid]) -> Solid:
    for tool in tools:
        solid = operation(solid, tool).Shape()
    return _unified(solid) if tools else solid


def _unified(solid: Solid) -> Solid:
    """Merge neighbouring faces that lie on one surface."""
    merger = ShapeUpgrade.ShapeUpgrade_UnifySameDomain(solid)
    merger.Build()
    return merger.Shape()


def _surface_properties(shape: Solid) -> Any:
    properties = GProp.GProp_GProps()
    BRepGProp.BRepGProp.SurfaceProperties_s(shape, properties)
    return properties


def _thinned_surface(mesh: Mesh) -> tuple[Mesh, float]:
    """Merge the vertices in each cell of a grid into their mean, and widen the cells until few facets remain."""
    simple = mesh
    cell = _FIRST_THINNING * np.ptp(mesh.vertices, axis=0).max()
    stray = 0.0
    while len(simple.faces) > MOST_FACETS:
        cells = ((mesh.vertices - mesh.vertices.min(axis=0)) // cell).astype(np.int64)
        _, group = np.unique(np.ravel_multi_index(tuple(cells.T), cells.max(axis=0) + 1), return_inverse=True)
        means = np.column_stack([np.bincount(group, each) / np.bincount(group) for each in mesh.vertices.T])
        faces = group[mesh.faces]
        simple = Mesh(means, faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)], closed=False)
        stray = float(np.linalg.norm(means[group] - mesh.vertices, axis=1).max())
        cell *= np.sqrt(2)
    return simple, stray


def _faceted(mesh: Mesh, scale: float) -> Solid:
    """Plane faces, from the mesh as `thinned`: solids if it is closed, and otherwise open shells."""
    simple, _ = thinned(mesh)
    if not simple.closed:
        simple = compact(simple.vertices, simple.faces[np.linalg.norm(face_normals(simple), axis=1) > 0.5])
        return compound(_shells(simple, scale, closed=False))
    solids = []
    for piece in map(from_manifold, to_manifold(simple, 0).decompose()):
        solid = BRepBuilderAPI.BRepBuilderAPI_MakeSolid()
        for shell in _shells(piece, scale, closed=True):
            solid.Add(shell)
        solids.append(solid.Solid())
    return _unified(compound(solids))


def _shells(mesh: Mesh, scale: float, closed: bool) -> Iterator[Solid]:
    labels = shells(mesh)
    for label in np.unique(labels):
        piece = compact(mesh.vertices, mesh.faces[labels == label])
        shell = _shell(piece.vertices * scale, piece.faces)
        shell.Closed(closed)
        yield shell


def _shell(points: np.ndarray, faces: np.ndarray) -> Any:
    """Neighbouring faces share their edges from the start, which saves sewing them."""
    builder, shell = BRep.BRep_Builder(), TopoDS.TopoDS_Shell()
    builder.MakeShell(shell)
    vertices = [BRepBuilderAPI.BRepBuilderAPI_MakeVertex(gp.gp_Pnt(*point)).Vertex() for point in points.tolist()]
    made: dict[tuple[int, int], Any] = {}
    for face in faces.tolist():
        wire = TopoDS.TopoDS_Wire()
        builder.MakeWire(wire)
        for a, b in zip(face, face[1:] + face[:1], strict=True):
            if (a, b) not in made:
                made[a, b] = BRepBuilderAPI.BRepBuilderAPI_MakeEdge(vertices[a], vertices[b]).Edge()
                made[b, a] = made[a, b].Reversed()
            builder.Add(wire, made[a, b])
        a, b, c = points[face]
        plane = gp.gp_Pln(gp.gp_Pnt(*a), gp.gp_Dir(*np.cross(b - a, c - a)))
        builder.Add(shell, BRepBuilderAPI.BRepBuilderAPI_MakeFace(plane, wire, False).Face())
    return shell
