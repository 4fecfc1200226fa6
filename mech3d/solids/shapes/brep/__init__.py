"""Shapes as exact solids of Open CASCADE, in millimetres. It comes with the extra `step`, so import this late.

kernel    plain calls for what Open CASCADE does: measuring, listing, meshing and Booleans
faceted   a mesh as plane faces
exact     a shape with true planes, cylinders, cones and spheres
curves    a spline as an edge
"""

from importlib import import_module

from mech3d.errors import SetupError

try:
    import_module("OCP")
except ModuleNotFoundError:
    raise SetupError('STEP files need the extra `step`: pip install "mech3d[step]"') from None
except ImportError as error:
    raise SetupError(f"the extra `step` does not load: {error}. On Debian or Ubuntu, install libgl1") from None

from mech3d.solids.shapes.brep.curves import spline_edge
from mech3d.solids.shapes.brep.exact import to_brep
from mech3d.solids.shapes.brep.kernel import (
    FACET_TURN,
    area,
    as_text,
    centre,
    compound,
    facets,
    is_valid,
    members,
    mesh_faces,
    perimeter,
    silenced,
    transform,
    volume,
    with_spheres_divided,
)

__all__ = [
    "FACET_TURN",
    "area",
    "as_text",
    "centre",
    "compound",
    "facets",
    "is_valid",
    "members",
    "mesh_faces",
    "perimeter",
    "silenced",
    "spline_edge",
    "to_brep",
    "transform",
    "volume",
    "with_spheres_divided",
]
