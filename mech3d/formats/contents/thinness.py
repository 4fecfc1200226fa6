"""Walls, webs and wires that are too thin to be made. Lengths are in millimetres.

The thickness at a facet is how far a ray from its centre runs inward before it leaves the solid. It counts only if the
ray leaves by a face that is about opposite, since every solid is thin beside a sharp edge.
"""

import math
from collections.abc import Mapping

import numpy as np

from mech3d.formats.encoding.names import listed
from mech3d.geometry import unit
from mech3d.solids.shapes import Mesh
from mech3d.solids.shapes.meshing import to_manifold
from mech3d.solids.shapes.triangles import area_vectors

_MOST_RAYS = 2000  # taken evenly from the facets, of which small features have many
_OPPOSITE = math.cos(math.radians(30))  # a wedge that is blunter is an edge, and no wall
_LEAST_AREA = 0.5  # mm² of thin surface; less is a sliver where two shapes meet
_FACETING = 0.95  # facets lie inside the true shape, so a wall that is just thick enough measures a little less
_START = 1e-4  # mm under the facet, so that a ray does not meet the facet itself


def thinnest(mesh: Mesh, wall: float, floor: float) -> float | None:
    """The thickness of a closed mesh where it is thinnest, if that is under `floor` along z or `wall` across it."""
    solid = to_manifold(mesh, tolerance=0)
    stride = math.ceil(len(mesh.faces) / _MOST_RAYS)
    corners = mesh.vertices[mesh.faces[::stride]]
    vectors = area_vectors(corners) / 2
    areas = stride * np.linalg.norm(vectors, axis=1)
    inward = -unit(vectors)
    level = np.abs(inward[:, 2]) > math.sqrt(0.5)
    reaches = _FACETING * np.where(level, floor, wall)
    centres = corners.mean(axis=1)
    starts = (centres + _START * inward).tolist()
    ends = (centres + reaches[:, None] * inward).tolist()

    thicknesses = np.full(len(corners), math.inf)
    for index in np.flatnonzero(areas):
        hits = solid.ray_cast(starts[index], ends[index])
        if hits and inward[index] @ hits[0].normal > _OPPOSITE:
            thicknesses[index] = math.dist(centres[index], hits[0].position)

    order = np.argsort(thicknesses)
    past_slivers = thicknesses[order][np.cumsum(areas[order]) >= _LEAST_AREA]
    if not len(past_slivers):  # the whole part is a speck
        return float(np.ptp(mesh.vertices, axis=0).min())
    return float(past_slivers[0]) if math.isfinite(past_slivers[0]) else None


def by_thickness(thicknesses: Mapping[str, float]) -> str:
    """For a sentence: "0.3 mm in a; 0.6 mm in b and c"."""
    groups: dict[str, list[str]] = {}
    for name in sorted(thicknesses, key=lambda name: _rounded(thicknesses[name])):
        groups.setdefault(f"{_rounded(thicknesses[name]):g}", []).append(name)
    return "; ".join(f"{thickness} mm in {listed(names)}" for thickness, names in groups.items())


def _rounded(thickness: float) -> float:
    """To a hundredth, or to its first digit if that would leave nothing."""
    return round(thickness, 2) or float(f"{thickness:.1g}")
