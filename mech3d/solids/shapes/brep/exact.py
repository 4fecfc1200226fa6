"""A shape with true planes, cylinders, cones and spheres."""

from collections.abc import Iterable
from typing import assert_never

import numpy as np
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakeWire,
    BRepBuilderAPI_Transform,
)
from OCP.BRepPrimAPI import (
    BRepPrimAPI_MakeBox,
    BRepPrimAPI_MakeCone,
    BRepPrimAPI_MakeCylinder,
    BRepPrimAPI_MakePrism,
    BRepPrimAPI_MakeSphere,
)
from OCP.GC import GC_MakeArcOfCircle
from OCP.gp import gp_Ax2, gp_Circ, gp_Dir, gp_Pnt, gp_Vec
from OCP.TopoDS import TopoDS_Shape, TopoDS_Wire

from mech3d.solids.shapes import Box, CadMesh, Circle, Contour, Cut, Cylinder, Mesh, Placed, Plate, Shape, Sphere, Union
from mech3d.solids.shapes.brep.faceted import faceted
from mech3d.solids.shapes.brep.kernel import boolean, transform
from mech3d.solids.shapes.meshing import frame_along
from mech3d.solids.shapes.outlines import edges

_LEAST_TAPER = 1e-6  # mm; the kernel refuses a cone whose radii are about the same
# These line up with no axis of a part, and come back to no earlier attempt's.
_SEAM_TURN = 1.1  # radians an attempt
_POLE = np.array([0.31, 0.53, 0.79])
_POLE_TURNS = np.array([1, 2, 3])  # radians an attempt, for each of its coordinates


def to_brep(shape: Shape, scale: float, attempt: int = 0) -> TopoDS_Shape:
    """`scale` turns the shape's lengths into millimetres.

    Booleans are frail where a surface passes through a pole or along a seam, so each `attempt` puts those elsewhere,
    and every other one fuses in the reverse order.
    """
    match shape:
        case Plate():
            return _plate(shape, scale)
        case Cylinder():
            return _cylinder(shape, scale, seam=_SEAM_TURN * attempt)
        case Sphere():
            pole = _POLE * np.cos(_POLE_TURNS * attempt)
            frame = gp_Ax2(_point(shape.centre, scale), gp_Dir(*pole))
            return BRepPrimAPI_MakeSphere(frame, shape.radius * scale).Shape()
        case Box():
            return BRepPrimAPI_MakeBox(_point(shape.low, scale), _point(shape.high, scale)).Shape()
        case CadMesh():
            return shape.exact
        case Mesh():
            return faceted(shape, scale)
        case Placed():
            solid = to_brep(shape.shape, scale, attempt)
            return BRepBuilderAPI_Transform(solid, transform(shape.matrix, scale), True).Shape()  # True: as a copy
        case Union():
            in_order = shape.shapes[::-1] if attempt % 2 else shape.shapes
            first, *others = (to_brep(each, scale, attempt) for each in in_order)
            return boolean(BRepAlgoAPI_Fuse, first, others)
        case Cut():
            tools = [to_brep(tool, scale, attempt) for tool in shape.tools]
            return boolean(BRepAlgoAPI_Cut, to_brep(shape.shape, scale, attempt), tools)
        case _:
            assert_never(shape)


def _plate(plate: Plate, scale: float) -> TopoDS_Shape:
    rise = gp_Vec(0, 0, (plate.top - plate.bottom) * scale)

    def prism(outline: Circle | Contour) -> TopoDS_Shape:
        face = BRepBuilderAPI_MakeFace(_wire(outline, plate.bottom, scale), True).Face()  # True: plane
        return BRepPrimAPI_MakePrism(face, rise).Shape()

    return boolean(BRepAlgoAPI_Cut, prism(plate.outline), [prism(hole) for hole in plate.holes])


def _cylinder(cylinder: Cylinder, scale: float, seam: float) -> TopoDS_Shape:
    """`seam` is the angle about the axis at which its curved face closes."""
    axis = np.subtract(cylinder.end, cylinder.start) * scale
    x, y, z = frame_along(axis).T
    toward_seam = x * np.cos(seam) + y * np.sin(seam)
    frame = gp_Ax2(_point(cylinder.start, scale), gp_Dir(*z), gp_Dir(*toward_seam))
    radius = cylinder.radius * scale
    height = float(np.linalg.norm(axis))
    if cylinder.end_radius is None or abs(cylinder.end_radius - cylinder.radius) * scale < _LEAST_TAPER:
        return BRepPrimAPI_MakeCylinder(frame, radius, height).Shape()
    return BRepPrimAPI_MakeCone(frame, radius, cylinder.end_radius * scale, height).Shape()


def _wire(outline: Circle | Contour, z: float, scale: float) -> TopoDS_Wire:
    wire = BRepBuilderAPI_MakeWire()
    if isinstance(outline, Circle):
        frame = gp_Ax2(_point((*outline.centre, z), scale), gp_Dir(0, 0, 1))
        wire.Add(BRepBuilderAPI_MakeEdge(gp_Circ(frame, outline.radius * scale)).Edge())
        return wire.Wire()
    sides = list(edges(outline))
    for edge, following in zip(sides, sides[1:] + sides[:1], strict=True):
        start = _point((*edge.start, z), scale)
        end = _point((*following.start, z), scale)  # which closes the gap where an edge of no length was left out
        if edge.sweep:
            (middle,) = edge.along(np.array([0.5]))
            arc = GC_MakeArcOfCircle(start, _point((*middle, z), scale), end).Value()
            wire.Add(BRepBuilderAPI_MakeEdge(arc).Edge())
        else:
            wire.Add(BRepBuilderAPI_MakeEdge(start, end).Edge())
    return wire.Wire()


def _point(xyz: Iterable[float], scale: float) -> gp_Pnt:
    return gp_Pnt(*(float(value) * scale for value in xyz))
