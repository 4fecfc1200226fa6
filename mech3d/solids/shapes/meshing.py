"""Shapes as triangles.

A mesh lies wholly inside its true shape: facets are chords of a pin and tangents of a hole. So faceting never takes
from a running clearance, and shapes that are to fuse along a curved face must overlap by more than the tolerance.
"""

import math
from functools import cache
from typing import NamedTuple, assert_never

import numpy as np
from manifold3d import MIN_RELATIVE_PRECISION, CrossSection, Manifold, Mesh64, OpType

from mech3d.geometry import cross, unit
from mech3d.solids.shapes import Box, Circle, Cut, Cylinder, Mesh, Placed, Plate, Shape, Sphere, Union
from mech3d.solids.shapes.outlines import polygon, side_count
from mech3d.solids.shapes.triangles import face_normals, moved

# Vertices nearer than this fraction of their coordinates may become one in a file of 32-bit numbers.
_SINGLE_PRECISION = 1e-6
_SPECK = 1 / 50  # of the tolerance: a feature that is smaller is left over from a Boolean
_BOOLEAN_PRECISION = 1e3 * MIN_RELATIVE_PRECISION  # so that faces which are flush but for rounding fuse
_MOST_SPHERE_SIDES = 512  # half a million triangles
_MOST_UNPINCHINGS = 8  # each may leave a vertex beside another, where many surfaces meet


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
    speck = max(_SPECK * tolerance, _SINGLE_PRECISION * np.abs(mesh.vertices).max())
    if len(_close_pairs(mesh.vertices, speck)):
        mesh = from_manifold(solid.simplify(speck))
    return unpinched(mesh)


def from_manifold(solid: Manifold) -> Mesh:
    mesh = solid.to_mesh64()
    return Mesh(np.array(mesh.vert_properties[:, :3]), np.array(mesh.tri_verts, np.int64))


def unpinched(mesh: Mesh) -> Mesh:
    """Draw coincident vertices a hair into their own solids, so that a reader does not weld surfaces that touch."""
    vertices = mesh.vertices.copy()
    hair = _SINGLE_PRECISION * np.abs(vertices).max()
    for attempt in range(_MOST_UNPINCHINGS):
        pairs = _close_pairs(vertices, hair)
        if not len(pairs):
            break
        inward = np.zeros_like(vertices)
        np.add.at(inward, mesh.faces, -face_normals(mesh)[:, None])
        earlier, later = pairs.T
        drawn = np.unique(earlier if attempt % 2 else later)  # by turns, in case one has no inward direction
        vertices[drawn] += 2 * hair * unit(inward[drawn])
    return Mesh(vertices, mesh.faces, closed=mesh.closed)


def frame_along(direction: np.ndarray) -> np.ndarray:
    """A 3 × 3 rotation whose third column is `direction`. It is exact for the coordinate axes."""
    z = unit(np.asarray(direction, float))
    most_across = np.eye(3)[np.argmin(np.abs(z))]
    y = unit(cross(z, most_across))
    return np.column_stack([cross(y, z), y, z])


def _close_pairs(vertices: np.ndarray, distance: float) -> np.ndarray:
    from scipy.spatial import KDTree

    return KDTree(vertices).query_pairs(distance, output_type="ndarray")


def _solid(shape: Shape, tolerance: float, around: bool) -> Manifold:
    """Facets lie inside the shape or, for what is cut away, `around` it."""
    match shape:
        case Plate():
            primitive = _plate(shape, tolerance, around)
        case Cylinder():
            primitive = _cylinder(shape, tolerance, around)
        case Sphere():
            primitive = _sphere(shape, tolerance, around)
        case Box():
            primitive = Manifold.cube(tuple(np.subtract(shape.high, shape.low))).translate(shape.low)
        case Mesh():
            assert shape.closed, "an open surface bounds no solid"
            vertices = np.array(shape.vertices, float, order="C")
            return Manifold(Mesh64(vertices, shape.faces.astype(np.uint64, order="C")))
        case Placed():
            return _solid(shape.shape, tolerance, around).transform(np.array(shape.matrix[:3], float))
        case Union():
            return Manifold.batch_boolean([_solid(each, tolerance, around) for each in shape.shapes], OpType.Add)
        case Cut():
            tools = [_solid(tool, tolerance, not around) for tool in shape.tools]
            return Manifold.batch_boolean([_solid(shape.shape, tolerance, around), *tools], OpType.Subtract)
        case _:
            assert_never(shape)
    return primitive.with_precision(_BOOLEAN_PRECISION)


def _plate(shape: Plate, tolerance: float, around: bool) -> Manifold:
    section = CrossSection([polygon(shape.outline, tolerance, around)])
    if shape.holes:
        section -= CrossSection([polygon(hole, tolerance, not around) for hole in shape.holes])
    return section.extrude(shape.top - shape.bottom).translate((0, 0, shape.bottom))


def _cylinder(shape: Cylinder, tolerance: float, around: bool) -> Manifold:
    end_radius = shape.radius if shape.end_radius is None else shape.end_radius
    if shape.radius < end_radius:  # extrude from the wide end, since the other may be a point
        return _cylinder(Cylinder(shape.end, shape.start, end_radius, shape.radius), tolerance, around)
    axis = np.subtract(shape.end, shape.start)
    taper = end_radius / shape.radius
    section = CrossSection([polygon(Circle((0, 0), shape.radius), tolerance, around)])
    solid = section.extrude(float(np.linalg.norm(axis)), scale_top=(taper, taper))
    return solid.transform(np.column_stack([frame_along(axis), shape.start]))


def _sphere(shape: Sphere, tolerance: float, around: bool) -> Manifold:
    """A facet's middle is deeper than a chord's, so start from a circle's sides and add about a tenth at a time."""
    sides = min(side_count(shape.radius, tolerance), _MOST_SPHERE_SIDES)
    while sides < _MOST_SPHERE_SIDES and shape.radius * (1 / _unit_sphere(sides).inradius - 1) > tolerance:
        sides += 4 * math.ceil(sides / 10 / 4)  # still a multiple of four
    sphere = _unit_sphere(sides)
    radius = shape.radius / sphere.inradius if around else shape.radius
    return sphere.solid.scale((radius,) * 3).translate(shape.centre)


class _UnitSphere(NamedTuple):
    solid: Manifold  # geodesic, with its vertices on the sphere
    inradius: float  # the least distance of its facets from the centre


@cache
def _unit_sphere(sides: int) -> _UnitSphere:
    solid = Manifold.sphere(1.0, sides)
    mesh = from_manifold(solid)
    distances = np.einsum("ij,ij->i", face_normals(mesh), mesh.vertices[mesh.faces[:, 0]])
    return _UnitSphere(solid, float(distances.min()))
