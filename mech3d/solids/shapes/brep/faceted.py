"""A mesh as plane faces."""

from collections.abc import Iterator

import numpy as np
from OCP.BRep import BRep_Builder
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakeSolid,
    BRepBuilderAPI_MakeVertex,
)
from OCP.gp import gp_Dir, gp_Pln, gp_Pnt
from OCP.TopoDS import TopoDS_Shape, TopoDS_Shell, TopoDS_Wire

from mech3d.solids.shapes import Mesh
from mech3d.solids.shapes.brep.kernel import compound, unified
from mech3d.solids.shapes.meshing import from_manifold, to_manifold
from mech3d.solids.shapes.simplifying import simplified
from mech3d.solids.shapes.triangles import area_vectors, compact, shells


def faceted(mesh: Mesh, scale: float) -> TopoDS_Shape:
    """Of the mesh as `simplified`: solids if it is closed, and otherwise open shells."""
    mesh = simplified(mesh).mesh
    if not mesh.closed:
        has_area = area_vectors(mesh.vertices[mesh.faces]).any(axis=1)
        return compound(_shells(compact(mesh.vertices, mesh.faces[has_area]), scale, closed=False))
    solids = []
    for body in to_manifold(mesh, 0).decompose():
        solid = BRepBuilderAPI_MakeSolid()
        for shell in _shells(from_manifold(body), scale, closed=True):
            solid.Add(shell)
        solids.append(solid.Solid())
    return unified(compound(solids))


def _shells(mesh: Mesh, scale: float, closed: bool) -> Iterator[TopoDS_Shell]:
    labels = shells(mesh)
    for label in np.unique(labels):
        piece = compact(mesh.vertices, mesh.faces[labels == label])
        shell = _shell(piece.vertices * scale, piece.faces)
        shell.Closed(closed)
        yield shell


def _shell(points: np.ndarray, faces: np.ndarray) -> TopoDS_Shell:
    """Neighbouring faces share their edges from the start, which saves sewing them."""
    builder = BRep_Builder()
    shell = TopoDS_Shell()
    builder.MakeShell(shell)
    vertices = [BRepBuilderAPI_MakeVertex(gp_Pnt(*point)).Vertex() for point in points.tolist()]
    edges: dict[tuple[int, int], TopoDS_Shape] = {}
    for face, normal in zip(faces.tolist(), area_vectors(points[faces]), strict=True):
        wire = TopoDS_Wire()
        builder.MakeWire(wire)
        for start, end in zip(face, face[1:] + face[:1], strict=True):
            if (start, end) not in edges:
                edges[start, end] = BRepBuilderAPI_MakeEdge(vertices[start], vertices[end]).Edge()
                edges[end, start] = edges[start, end].Reversed()
            builder.Add(wire, edges[start, end])
        plane = gp_Pln(gp_Pnt(*points[face[0]]), gp_Dir(*normal))
        builder.Add(shell, BRepBuilderAPI_MakeFace(plane, wire, False).Face())  # False: keep the wire's own sense
    return shell
