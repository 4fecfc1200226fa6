"""A mesh made ready to shade: smooth where the part is round, and split and outlined where it has an edge.

Corner k of face f has the number 3 f + k. So has the *half-edge* that runs from it to the face's next corner.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from mech3d.geometry import Z, unit
from mech3d.solids.shapes import Mesh

# Faces that meet at a greater angle have a sharp edge: past the facets of a 12-sided pin, and short of a 45° chamfer.
_CREASE_COSINE = np.cos(np.radians(33))
# Booleans leave faces whose height is under this share of their length. Their normals are noise.
_SLIVER = 1e-6


@dataclass(frozen=True, eq=False)
class Surface:
    vertices: np.ndarray  # (v, 3)
    normals: np.ndarray  # (v, 3), of unit length
    faces: np.ndarray  # (f, 3), anticlockwise from outside
    edges: np.ndarray  # (e, 2): the sharp ones


class _Twins(NamedTuple):
    """For each edge that two faces share, its half-edge in each: (edges,). The two run opposite ways."""

    first: np.ndarray
    second: np.ndarray


class _FaceGeometry(NamedTuple):
    normals: np.ndarray  # (f, 3); zero for a sliver, so that it does not bend the shading
    corner_angles: np.ndarray  # (f, 3), in radians
    is_sliver: np.ndarray  # (f,)


def shaded(mesh: Mesh, with_back: bool = True) -> Surface:
    """An open mesh also gets faces for its back, unless what draws it shows both sides of a face by itself."""
    faces = np.asarray(mesh.faces, np.int64)
    corners = np.asarray(mesh.vertices, float)[faces]
    twins = _twins(faces)
    front = _split_at_creases(corners, twins)
    return _two_sided(front, twins) if with_back and not mesh.closed else front


def _twins(faces: np.ndarray) -> _Twins:
    """Sorting the half-edges by their unordered pair of vertices brings twins next to each other."""
    start = faces.ravel()
    end = np.roll(faces, -1, axis=1).ravel()
    vertex_pair = np.minimum(start, end) * (faces.max() + 1) + np.maximum(start, end)
    order = np.argsort(vertex_pair, kind="stable")
    first = order[:-1]
    second = order[1:]
    are_twins = (vertex_pair[first] == vertex_pair[second]) & (start[first] == end[second])
    return _Twins(first[are_twins], second[are_twins])


def _split_at_creases(corners: np.ndarray, twins: _Twins) -> Surface:
    """Give a vertex of the mesh one copy for each smooth patch that meets there. `corners` is (f, 3, 3).

    A copy's normal is the mean of its faces' normals n, each weighted by the face's angle θ at the vertex:
    Σ θ n / |Σ θ n|. Unlike a plain mean, this does not depend on how the patch was cut into triangles.
    """
    faces = _face_geometry(corners)
    first_face = twins.first // 3
    second_face = twins.second // 3
    is_smooth = (faces.normals[first_face] * faces.normals[second_face]).sum(axis=1) > _CREASE_COSINE
    borders_sliver = faces.is_sliver[first_face] | faces.is_sliver[second_face]

    smooth = _Twins(twins.first[is_smooth], twins.second[is_smooth])
    vertex_count, vertex_of_corner = _merge_corners(smooth, 3 * len(corners))
    vertices = np.zeros((vertex_count, 3))
    vertices[vertex_of_corner] = corners.reshape(-1, 3)

    normals = np.zeros((vertex_count, 3))
    weighted = faces.normals[:, None] * faces.corner_angles[..., None]
    np.add.at(normals, vertex_of_corner, weighted.reshape(-1, 3))
    normals[~normals.any(axis=1)] = Z  # only slivers meet here, so any direction will do

    sharp = twins.first[~is_smooth & ~borders_sliver]
    return Surface(vertices, unit(normals), vertex_of_corner.reshape(-1, 3), _ends(sharp, vertex_of_corner))


def _face_geometry(corners: np.ndarray) -> _FaceGeometry:
    leaving = np.roll(corners, -1, axis=1) - corners  # (f, 3, 3): the side that starts at each corner
    arriving = np.roll(leaving, 1, axis=1)
    area_vectors = np.cross(leaving[:, 0], leaving[:, 1])
    twice_area = np.linalg.norm(area_vectors, axis=1)
    longest_side_squared = (leaving**2).sum(axis=2).max(axis=1)
    is_sliver = twice_area <= _SLIVER * longest_side_squared
    return _FaceGeometry(
        normals=area_vectors / np.where(is_sliver, np.inf, twice_area)[:, None],
        corner_angles=np.arctan2(twice_area[:, None], -(leaving * arriving).sum(axis=2)),
        is_sliver=is_sliver,
    )


def _merge_corners(smooth: _Twins, corner_count: int) -> tuple[int, np.ndarray]:
    """Corners that face each other across a smooth edge share a vertex. How many vertices, and each corner's."""
    # Twins run opposite ways, so the start of one is the end of the other.
    in_first_face = np.concatenate([smooth.first, _next_corner(smooth.first)])
    in_second_face = np.concatenate([_next_corner(smooth.second), smooth.second])
    graph = coo_array((np.ones(len(in_first_face)), (in_first_face, in_second_face)), (corner_count, corner_count))
    return connected_components(graph, directed=False)


def _two_sided(front: Surface, twins: _Twins) -> Surface:
    """Only the fronts of faces are drawn, so an open surface gets a back too, and a line round its rim."""
    on_rim = np.ones(front.faces.size, bool)
    on_rim[twins.first] = False
    on_rim[twins.second] = False
    rim = _ends(np.flatnonzero(on_rim), front.faces.ravel())
    back_faces = front.faces[:, ::-1] + len(front.vertices)
    return Surface(
        vertices=np.concatenate([front.vertices, front.vertices]),
        normals=np.concatenate([front.normals, -front.normals]),
        faces=np.concatenate([front.faces, back_faces]),
        edges=np.concatenate([front.edges, rim]),
    )


def _ends(half_edges: np.ndarray, vertex_of_corner: np.ndarray) -> np.ndarray:
    """(n, 2): the vertices at which each starts and ends."""
    return np.column_stack([vertex_of_corner[half_edges], vertex_of_corner[_next_corner(half_edges)]])


def _next_corner(corners: np.ndarray) -> np.ndarray:
    return corners - corners % 3 + (corners + 1) % 3
