"""The one description of a part. Meshes, STEP and DXF are three readings of it, so a hole stays a true circle.

    outlines      a plate's edges, as lines and arcs or as polygons
    meshing       a shape as triangles
    triangles     moving, joining and measuring those
    simplifying   fewer of them, for CAD
    congruence    whether two shapes are the same but for their places
    brep/         a shape as an exact solid of Open CASCADE

A new kind of shape needs a case in `meshing`, in `congruence` and in `brep`; the type checker asks for each.
"""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from OCP.TopoDS import TopoDS_Shape

Point2 = tuple[float, float]
Point3 = tuple[float, float, float]


@dataclass(frozen=True)
class Circle:
    centre: Point2
    radius: float


@dataclass(frozen=True)
class Contour:
    """A closed, counter-clockwise outline of lines and arcs.

    Each vertex is (x, y, bulge). As in DXF, the edge to the next vertex is a line if the bulge is 0, and otherwise an
    arc through 4·atan(bulge), counter-clockwise if positive.
    """

    vertices: tuple[tuple[float, float, float], ...]


@dataclass(frozen=True)
class Plate:
    """An outline in the xy plane, less its holes, extruded from z = `bottom` to `top`."""

    outline: Circle | Contour
    holes: tuple[Circle | Contour, ...]
    bottom: float
    top: float


@dataclass(frozen=True)
class Cylinder:
    """A cone if `end_radius` is given."""

    start: Point3
    end: Point3
    radius: float
    end_radius: float | None = None


@dataclass(frozen=True)
class Sphere:
    centre: Point3
    radius: float


@dataclass(frozen=True)
class Box:
    low: Point3
    high: Point3


@dataclass(frozen=True, eq=False)
class Mesh:
    """Triangles: vertices (v, 3) and faces (f, 3), which cannot be written to. As a shape, it is a user's own part.

    A closed mesh faces outward and bounds a solid. An open one is a bare surface, with no inside and no mass.
    """

    vertices: np.ndarray
    faces: np.ndarray
    closed: bool = field(default=True, kw_only=True)

    def __post_init__(self) -> None:
        for name in ("vertices", "faces"):
            view = np.asarray(getattr(self, name)).view()
            view.flags.writeable = False
            object.__setattr__(self, name, view)

    def __setstate__(self, state: dict[str, object]) -> None:
        """Pickling does not keep an array's flags."""
        self.__dict__.update(state)
        self.__post_init__()


@dataclass(frozen=True, eq=False)
class CadMesh(Mesh):
    """The mesh of a STEP file, which goes back into STEP with its exact faces."""

    exact: "TopoDS_Shape"  # in millimetres
    deflection: float  # how far the facets may stray from it, in the units of the vertices


@dataclass(frozen=True, eq=False)
class Placed:
    """A shape moved by a rigid 4 × 4 matrix, which may mirror it."""

    shape: "Shape"
    matrix: np.ndarray


@dataclass(frozen=True)
class Union:
    shapes: tuple["Shape", ...]


@dataclass(frozen=True)
class Cut:
    shape: "Shape"
    tools: tuple["Shape", ...]


Shape = Plate | Cylinder | Sphere | Box | Mesh | Placed | Union | Cut


def meshes_in(shape: Shape) -> list[Mesh]:
    """The user's meshes that a shape is made of, each in its own frame."""
    match shape:
        case Mesh():
            return [shape]
        case Placed():
            return meshes_in(shape.shape)
        case Union():
            return [mesh for each in shape.shapes for mesh in meshes_in(each)]
        case Cut():
            return [mesh for each in (shape.shape, *shape.tools) for mesh in meshes_in(each)]
    return []


def is_closed(shape: Shape) -> bool:
    """Whether it is a solid. An open surface may be placed, but takes no part in a Union or a Cut."""
    return all(mesh.closed for mesh in meshes_in(shape))
