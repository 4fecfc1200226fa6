"""Faces of any number of sides, as triangles."""

import manifold3d
import numpy as np

from mech3d.geometry import unit
from mech3d.solids.shapes.meshing import frame_along
from mech3d.solids.user_parts.stored import Stored, counted, need_few, need_numbers

_NOTABLE_WARP = 1e-3  # of the mesh's size: 0.1 mm in 100, which is a running clearance


def from_polygons(corners: np.ndarray, sides: np.ndarray) -> Stored:
    """`corners` (n, 3) are those of one polygon after another, and `sides` says how many each has."""
    need_few(int((sides - 2).sum()))
    need_numbers(corners)
    if (sides == 3).all():
        return Stored([corners.reshape(-1, 3, 3)])
    starts = np.cumsum(sides) - sides
    triangles = []
    warps = []
    for count in np.unique(sides):
        polygons = corners[starts[sides == count, None] + np.arange(count)]
        centred = polygons - polygons.mean(axis=1, keepdims=True)
        # Newell's normal, Σ pᵢ × pᵢ₊₁, holds for concave and for warped polygons.
        normals = unit(np.cross(centred, np.roll(centred, -1, axis=1)).sum(axis=1))
        warps.append(np.ptp(np.einsum("pci,pi->pc", centred, normals), axis=1))
        convex = _convex(centred, normals)
        triangles.append(polygons[convex][:, _fan(count)].reshape(-1, 3, 3))
        triangles += map(_concave_triangles, polygons[~convex], normals[~convex])
    size = np.ptp(corners, axis=0).max()
    return Stored([np.concatenate(triangles)], notes=_warp_notes(np.concatenate(warps), size))


def _convex(polygons: np.ndarray, normals: np.ndarray) -> np.ndarray:
    """Whether each turns left at every corner. One with no area has no better split than a fan either."""
    edges = np.roll(polygons, -1, axis=1) - polygons
    turns = np.einsum("pci,pi->pc", np.cross(edges, np.roll(edges, -1, axis=1)), normals)
    return (turns > 0).all(axis=1) | ~normals.any(axis=1) | (polygons.shape[1] == 3)


def _fan(count: int) -> np.ndarray:
    second = np.arange(1, count - 1)
    return np.column_stack([np.zeros_like(second), second, second + 1])


def _concave_triangles(polygon: np.ndarray, normal: np.ndarray) -> np.ndarray:
    in_plane = (polygon - polygon[0]) @ frame_along(normal)[:, :2]
    return polygon[manifold3d.triangulate([in_plane], allow_convex=False)]


def _warp_notes(warps: np.ndarray, size: float) -> list[str]:
    count = int(np.count_nonzero(warps > _NOTABLE_WARP * size))
    if not count:
        return []
    return [
        f"has {counted(count, 'face')} out of flat, by up to {100 * warps.max() / size:.2g} % of its size, and its "
        "surface is uncertain by as much. Export it as triangles to settle that"
    ]
