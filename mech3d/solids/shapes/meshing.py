"""Shapes as triangles.

A mesh lies wholly inside its true shape: facets are chords of a pin and tangents of a hole. So faceting never takes
from a running clearance, and shapes that are to fuse along a curved face must overlap by more than the tolerance.
"""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
from manifold3d import MIN_RELATIVE_PRECISION, CrossSection, Manifold, Mesh64, OpType

from mech3d.solids.shapes import Box, Circle, Cut, Cylinder, Mesh, Placed, Plate, Shape, Sphere, Union
from mech3d.solids.shapes.outlines import polygon, sides

# Vertices nearer than this fraction of their coordinates may become one in a file of 32-bit numbers.
_SINGLE_PRECISION = 1e-6
_MOST_SPHERE_SIDES = 512  # half a million triangles


def to_manifold(shape: Shape, tolerance: float) -> Manifold:
    """The shape as a solid whose facets stray from the true surface by at most `tolerance`, and only inward."""
    return _solid(shape, tolerance, around=False)


def triangulate(shape: Shape, tolerance: float) -> Mesh:
    """The triangles of `to_manifold`, which stay watertight in formats that know vertices only by their position."""
    if isinstance(shape, Mesh):
        return shape
    if isinstance(shape, Placed):
        return moved(triangulate(shape.shape, tolerance), shape.matrix)
    solid = to_manifold(shape, tolerance).as_original().remove_degenerates()
    mesh = from_manifold(solid)
    if not len(mesh.faces):
        return mesh
    # Booleans leave specks where surfaces nearly coincide.
    speck = max(tolerance / 50, _SINGLE_PRECISION * np.abs(mesh.vertices).max())
    if len(_crowded(mesh.vertices, speck)):
        mesh = from_manifold(solid.simplify(speck))
    return unpinched(mesh)


def from_manifold(solid: Manifold) -> Mesh:
    mesh = solid.to_mesh64()
    return Mesh(np.array(mesh.vert_properties[:, :3]), np.array(mesh.tri_verts, np.int64))


def moved(mesh: Mesh, matrix: np.ndarray) -> Mesh:
    """The mesh under a 4 × 4 matrix."""
    return Mesh(mesh.vertices @ matrix[:3, :3].T + matrix[:3, 3], mesh.faces, closed=mesh.closed)


def compact(vertices: np.ndarray, faces: np.ndarray) -> Mesh:
    """The faces, with only the vertices that they use."""
    used, renumbered = np.unique(faces, return_inverse=True)
    return Mesh(vertices[used], renumbered.reshape(-1, 3))


def joined(meshes: Sequence[Mesh]) -> Mesh:
    """Several meshes as the shells of one."""
    starts = np.cumsum([0] + [len(mesh.vertices) for mesh in meshes])
    faces = [mesh.faces + start for mesh, start in zip(meshes, starts, strict=False)]
    vertices = np.concatenate([mesh.vertices for mesh in meshes])
    return Mesh(vertices, np.concatenate(faces), closed=all(mesh.closed for mesh in meshes))


def shells(mesh: Mesh) -> np.ndarray:
    """(f,): a label for each face, the same for all that hang together."""
    return components(mesh.faces[:, [0, 1, 1, 2]].reshape(-1, 2), len(mesh.vertices))[mesh.faces[:, 0]]


def components(links: np.ndarray, count: int) -> np.ndarray:
    """(count,): a label for each node of a graph with these (n, 2) links, the same for all that hang together."""
    from scipy.sparse import coo_array, csgraph

    graph = coo_array((np.ones(len(links)), tuple(links.T)), shape=(count, count))
    return csgraph.connected_components(graph, directed=False)[1]


def face_normals(mesh: Mesh) -> np.ndarray:
    """(f, 3) unit normals; zero for a face with no area."""
    corners = mesh.vertices[mesh.faces]
    return unit(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))


def unit(vectors: np.ndarray) -> np.ndarray:
    """Vectors along the last axis, scaled to length one; zero stays zero."""
    return vectors / np.maximum(np.sqrt(np.einsum("...i,...i", vectors, vectors)), 1e-150)[..., None]


def unpinched(mesh: Mesh) -> Mesh:
    """Draw coincident vertices a hair into their own solids, so that a reader does not weld surfaces that touch."""
    vertices = mesh.vertices.copy()
    hair = _SINGLE_PRECISION * np.abs(vertices).max()
    for attempt in range(1, 9):
        pairs = _crowded(vertices, hair)
        if not len(pairs):
            break
        inward = np.zeros_like(vertices)
        np.add.at(inward, mesh.faces, -face_normals(mesh)[:, None])
        later = np.unique(pairs[:, attempt % 2])
        vertices[later] += 2 * hair * unit(inward[later])
    return Mesh(vertices, mesh.faces, closed=mesh.closed)


def frame_along(direction: np.ndarray) -> np.ndarray:
    """A 3 × 3 rotation whose third column is `direction`. It is exact for the coordinate axes."""
    z = unit(np.asarray(direction, float))
    y = unit(np.cross(z, np.eye(3)[np.argmin(np.abs(z))]))
    return np.column_stack([np.cross(y, z), y, z])


def _crowded(vertices: np.ndarray, distance: float) -> np.ndarray:
    from scipy.spatial import KDTree

    return KDTree(vertices).query_pairs(distance, output_type="ndarray")


def _solid(shape: Shape, tolerance: float, around: bool) -> Manifold:
    """Facets lie inside the shape or, for what is cut away, `around` it."""
    match shape:
        case Plate():
            section = CrossSection([polygon(shape.outline, tolerance, around)])
            if shape.holes:
                section -= CrossSection([polygon(hole, tolerance, not around) for hole in shape.holes])
            solid = section.extrude(shape.top - shape.bottom).translate((0, 0, shape.bottom))
        case Cylinder():
            solid = _cylinder(shape, tolerance, around)
        case Sphere():
            solid = _sphere(shape, tolerance, around)
        case Box():
            solid = Manifold.cube(tuple(np.subtract(shape.high, shape.low))).translate(shape.low)
        case Mesh():
            assert shape.closed, "an open surface bounds no solid"
            return Manifold(
                Mesh64(np.array(shape.vertices, float, order="C"), shape.faces.astype(np.uint64, order="C"))
            )
        case Placed():
            return _solid(shape.shape, tolerance, around).transform(np.array(shape.matrix[:3], float))
        case Union():
            return Manifold.batch_boolean([_solid(each, tolerance, around) for each in shape.shapes], OpType.Add)
        case Cut():
            tools = [_solid(tool, tolerance, not around) for tool in shape.tools]
            return Manifold.batch_boolean([_solid(shape.shape, tolerance, around), *tools], OpType.Subtract)
    return solid.with_precision(1e3 * MIN_RELATIVE_PRECISION)


def _cylinder(shape: Cylinder, tolerance: float, around: bool) -> Manifold:
    axis = np.subtract(shape.end, shape.start)
    low, high = shape.radius, shape.radius if shape.end_radius is None else shape.end_radius
    if low < high:  # extrude from the wide end, since the other may be a point
        return _cylinder(Cylinder(shape.end, shape.start, high, low), tolerance, around)
    section = CrossSection([polygon(Circle((0, 0), low), tolerance, around)])
    solid = section.extrude(float(np.linalg.norm(axis)), scale_top=(high / low, high / low))
    return solid.transform(np.column_stack([frame_along(axis), shape.start]))


def _sphere(shape: Sphere, tolerance: float, around: bool) -> Manifold:
    count = min(sides(shape.radius, tolerance), _MOST_SPHERE_SIDES)
    while count < _MOST_SPHERE_SIDES and shape.radius * (1 / _unit_sphere(count)[1] - 1) > tolerance:
        count += 4 * math.ceil(count / 40)
    solid, inradius = _unit_sphere(count)
    return solid.scale((shape.radius / (inradius if around else 1),) * 3).translate(shape.centre)


@cache
def _unit_sphere(count: int) -> tuple[Manifold, float]:
    """A geodesic sphere, and the least distance of its facets from the centre."""
    solid = Manifold.sphere(1.0, count)
    mesh = from_manifold(solid)
    return solid, float(np.einsum("ij,ij->i", face_normals(mesh), mesh.vertices[mesh.faces[:, 0]]).min())
