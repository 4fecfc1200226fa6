"""Meshes for making and weighing parts, which need finer facets than pictures do."""

from weakref import WeakKeyDictionary

import numpy as np

from mech3d.solids.assembly import Part
from mech3d.solids.shapes import Mesh
from mech3d.solids.shapes.meshing import triangulate

_MESHES: WeakKeyDictionary[Part, Mesh] = WeakKeyDictionary()


def accurate_mesh(part: Part) -> Mesh:
    """A mesh within the part's tolerance that also has its volume to about 0.5 %, even if it is a thin sleeve."""
    if not part.mesh.closed:
        return part.mesh
    if part not in _MESHES:
        volume, area = volume_and_area(part.mesh)
        tolerance = 0.007 * volume / area
        _MESHES[part] = triangulate(part.shape, tolerance) if tolerance < part.tolerance else part.mesh
    return _MESHES[part]


def volume_and_area(mesh: Mesh) -> tuple[float, float]:
    a, b, c = (mesh.vertices - mesh.vertices[0])[mesh.faces].swapaxes(0, 1)
    normals = np.cross(b - a, c - a)
    return float(np.vdot(a, normals) / 6), float(np.linalg.norm(normals, axis=1).sum() / 2)
