"""A mesh made ready to shade: smooth where the part is round, and split and outlined where it has an edge."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from mech3d.solids.shapes import Mesh, Sphere
from mech3d.solids.shapes.meshing import triangulate

_CREASE = np.cos(np.radians(33))  # past the facets of a 12-sided pin, and short of a 45° chamfer


@dataclass(frozen=True, eq=False)
class Surface:
    vertices: np.ndarray  # (v, 3)
    normals: np.ndarray  # (v, 3), of unit length
    faces: np.ndarray  # (f, 3)
    edges: np.ndarray  # (e, 2): the sharp ones


def shaded(mesh: Mesh) -> Surface:
    """Only the fronts of faces are drawn, so an open surface gets a back too, and a line round its rim."""
    front = _front(mesh)
    if mesh.closed:
        return front
    paired = np.zeros(mesh.faces.size, bool)
    paired[np.concatenate(_twins(np.asarray(mesh.faces, np.int64)))] = True
    rim = np.flatnonzero(~paired)
    corners = front.faces.ravel()
    return Surface(
        np.concatenate([front.vertices, front.vertices]),
        np.concatenate([front.normals, -front.normals]),
        np.concatenate([front.faces, front.faces[:, ::-1] + len(front.vertices)]),
        np.concatenate([front.edges, np.column_stack([corners[rim], corners[_next(rim)]])]),
    )


def _front(mesh: Mesh) -> Surface:
    """Give each vertex one normal for each smooth patch that meets there."""
    faces = np.asarray(mesh.faces, np.int64)
    corners = np.asarray(mesh.vertices, float)[faces]
    onward = np.roll(corners, -1, axis=1) - corners
    cross = np.cross(onward[:, 0], onward[:, 1])
    twice_area = np.linalg.norm(cross, axis=1)
    # Booleans leave slivers whose normals are noise; they must neither bend the shading nor draw an edge.
    sound = twice_area > 1e-6 * (onward**2).sum(axis=2).max(axis=1)
    facing = cross / np.where(sound, twice_area, np.inf)[:, None]

    left, right = _twins(faces)
    both = sound[left // 3] & sound[right // 3]
    smooth = (facing[left // 3] * facing[right // 3]).sum(axis=1) > _CREASE
    rows = np.concatenate([left[smooth], _next(left[smooth])])
    columns = np.concatenate([_next(right[smooth]), right[smooth]])
    count, patch = connected_components(coo_array((np.ones(len(rows)), (rows, columns)), (faces.size,) * 2), False)

    angles = np.arctan2(twice_area[:, None], -(onward * np.roll(onward, 1, axis=1)).sum(axis=2))
    normals, vertices = np.zeros((count, 3)), np.zeros((count, 3))
    np.add.at(normals, patch, (facing[:, None] * angles[..., None]).reshape(-1, 3))
    normals[~normals.any(axis=1), 2] = 1
    vertices[patch] = corners.reshape(-1, 3)
    sharp = left[both & ~smooth]
    return Surface(
        vertices,
        normals / np.linalg.norm(normals, axis=1, keepdims=True),
        patch.reshape(-1, 3),
        np.column_stack([patch[sharp], patch[_next(sharp)]]),
    )


def tube(path: np.ndarray, radius: float) -> Surface:
    """A path made thick. One that doubles back or rests would pinch a true tube, so each stretch is its own prism."""
    travelled = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1))])
    kept = path[np.append(np.unique(travelled // (2 * radius), return_index=True)[1], len(path) - 1)]
    along = np.diff(kept, axis=0)
    along[~along.any(axis=1), 0] = 1
    along /= np.linalg.norm(along, axis=1, keepdims=True)
    across = np.cross(along, np.eye(3)[np.argmin(np.abs(along), axis=1)])
    across /= np.linalg.norm(across, axis=1, keepdims=True)
    sides = np.arange(6)
    turn = np.radians(60 * sides)[:, None]
    ring = across[:, None] * np.cos(turn) + np.cross(along, across)[:, None] * np.sin(turn)
    ends = np.stack([kept[:-1] - 0.25 * radius * along, kept[1:] + 0.25 * radius * along], axis=1)
    after = (sides + 1) % 6
    prism = np.column_stack([sides, after, after + 6, sides, after + 6, sides + 6]).reshape(-1, 3)
    return Surface(
        (ends[:, :, None] + radius * ring[:, None]).reshape(-1, 3),
        np.tile(ring, (1, 2, 1)).reshape(-1, 3),
        (12 * np.arange(len(along))[:, None, None] + prism).reshape(-1, 3),
        np.zeros((0, 2), int),
    )


def bead(radius: float) -> Surface:
    """The ball that rides on a tube of `radius`."""
    return shaded(triangulate(Sphere((0, 0, 0), 2.6 * radius), 0.04 * radius))


def scatter(surface: Surface, spacing: float, most: int) -> np.ndarray:
    """Points spread evenly over the surface, about `spacing` apart; always the same ones."""
    a, b, c = surface.vertices[surface.faces].transpose(1, 0, 2)
    running = np.cumsum(np.linalg.norm(np.cross(b - a, c - a), axis=1)) / 2
    count = int(np.clip(running[-1] / spacing**2, 8, most))
    chosen = np.searchsorted(running, (np.arange(count) + 0.5) / count * running[-1])
    u, v = np.random.default_rng(0).random((2, count, 1))
    return a[chosen] + np.sqrt(u) * ((1 - v) * b[chosen] + v * c[chosen] - a[chosen])


def _next(corners: np.ndarray) -> np.ndarray:
    return corners - corners % 3 + (corners + 1) % 3


def _twins(faces: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each edge that two faces share, the corner at which it starts in each."""
    start, end = faces.ravel(), np.roll(faces, -1, axis=1).ravel()
    keys = np.minimum(start, end) * (faces.max() + 1) + np.maximum(start, end)
    order = np.argsort(keys, kind="stable")
    left, right = order[:-1], order[1:]
    shared = (keys[left] == keys[right]) & (start[left] == end[right])
    return left[shared], right[shared]
