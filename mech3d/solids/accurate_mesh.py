"""Meshes for making and weighing parts, which need finer facets than pictures do."""

from weakref import WeakKeyDictionary

from mech3d.solids.assembly import Part
from mech3d.solids.shapes import Mesh
from mech3d.solids.shapes.meshing import triangulate
from mech3d.solids.shapes.triangles import volume_and_area

# Facets that stray by up to d lose about ⅔ d × area of the volume. So d = this × volume / area loses under 0.5 %.
_DEPTH = 0.007
_MESHES: WeakKeyDictionary[Part, Mesh] = WeakKeyDictionary()


def accurate_mesh(part: Part) -> Mesh:
    """A mesh within the part's tolerance that also has its volume to about 0.5 %, even if it is a thin sleeve."""
    if not part.mesh.closed:
        return part.mesh
    if part not in _MESHES:
        volume, area = volume_and_area(part.mesh)
        tolerance = _DEPTH * volume / area
        _MESHES[part] = triangulate(part.shape, tolerance) if tolerance < part.tolerance else part.mesh
    return _MESHES[part]
