"""A mesh with few enough facets for a CAD program."""

from typing import NamedTuple

import numpy as np

from mech3d.solids.shapes import Mesh
from mech3d.solids.shapes.meshing import from_manifold, to_manifold
from mech3d.solids.shapes.triangles import proper

MOST_FACETS = 5_000  # CAD programs take minutes over many more faces than this
_FIRST_STEP = 1e-5  # of a mesh's size: the least that a simplification strays


class Simplified(NamedTuple):
    mesh: Mesh
    stray: float  # how far it may be from the original


def simplified(mesh: Mesh) -> Simplified:
    """The mesh itself if it has few enough facets, or else the finest simplification of it that has."""
    step = _FIRST_STEP * np.ptp(mesh.vertices, axis=0).max()
    return _solid(mesh, step) if mesh.closed else _surface(mesh, step)


def _solid(mesh: Mesh, tolerance: float) -> Simplified:
    """Each round starts from the last, so their tolerances add up."""
    solid = to_manifold(mesh, 0).remove_degenerates()
    stray = 0.0
    while solid.num_tri() > MOST_FACETS:
        coarser = solid.simplify(tolerance)
        if coarser.is_empty():
            break
        solid = coarser
        stray += tolerance
        tolerance *= 2
    return Simplified(from_manifold(solid), stray)


def _surface(mesh: Mesh, cell: float) -> Simplified:
    """Vertex clustering: merge the vertices in each cell of a grid, and widen the cells until few facets remain."""
    result = Simplified(mesh, 0.0)
    while len(result.mesh.faces) > MOST_FACETS:
        cells = ((mesh.vertices - mesh.vertices.min(axis=0)) // cell).astype(np.int64)
        cell_numbers = np.ravel_multi_index(tuple(cells.T), cells.max(axis=0) + 1)
        _, cluster = np.unique(cell_numbers, return_inverse=True)
        sums = np.column_stack([np.bincount(cluster, coordinate) for coordinate in mesh.vertices.T])
        means = sums / np.bincount(cluster)[:, None]
        stray = float(np.linalg.norm(means[cluster] - mesh.vertices, axis=1).max())
        result = Simplified(Mesh(means, proper(cluster[mesh.faces]), closed=False), stray)
        cell *= np.sqrt(2)  # which about halves the facets
    return result
