"""A path made thick, since a line has no surface to shade."""

import numpy as np

from mech3d.formats.contents.shading import Surface
from mech3d.geometry import X, unit

_SIDES = 6  # of a tube, which is only a few pixels wide
_OVERLAP = 0.25  # in radii, of a prism past each of its ends, which closes the gap on the outside of a bend


def tube(path: np.ndarray, radius: float) -> Surface:
    """`path` (n, 3) made thick. One that doubles back or rests would pinch a true tube, so each segment is a prism."""
    points = _spaced(path, 2 * radius)
    along = np.diff(points, axis=0)  # (segments, 3)
    along[~along.any(axis=1)] = X  # a path at rest has no direction
    along = unit(along)
    overlap = _OVERLAP * radius * along
    ends = np.stack([points[:-1] - overlap, points[1:] + overlap], axis=1)  # (segments, 2, 3)
    outward = _ring(along)
    vertices = ends[:, :, None] + radius * outward[:, None]  # (segments, 2, sides, 3)
    first_vertices = 2 * _SIDES * np.arange(len(along))
    return Surface(
        vertices=vertices.reshape(-1, 3),
        normals=np.tile(outward, (1, 2, 1)).reshape(-1, 3),
        faces=(first_vertices[:, None, None] + _prism_faces()).reshape(-1, 3),
        edges=np.zeros((0, 2), int),
    )


def _spaced(path: np.ndarray, spacing: float) -> np.ndarray:
    """The first point in each `spacing` of the path's length, and the last point. More would not show."""
    steps = np.linalg.norm(np.diff(path, axis=0), axis=1)
    travelled = np.concatenate([[0], np.cumsum(steps)])
    _, firsts = np.unique(travelled // spacing, return_index=True)
    return path[np.append(firsts, len(path) - 1)]


def _ring(along: np.ndarray) -> np.ndarray:
    """(segments, sides, 3): unit vectors spread evenly round each of `along`."""
    least_aligned = np.eye(3)[np.argmin(np.abs(along), axis=1)]
    across = unit(np.cross(along, least_aligned))
    up = np.cross(along, across)
    angles = np.radians(360 / _SIDES * np.arange(_SIDES))[:, None]
    return across[:, None] * np.cos(angles) + up[:, None] * np.sin(angles)


def _prism_faces() -> np.ndarray:
    """(2 × sides, 3): two triangles a side, between the ring of vertices at the start and that at the end."""
    start = np.arange(_SIDES)
    next_start = (start + 1) % _SIDES
    end = start + _SIDES
    next_end = next_start + _SIDES
    return np.column_stack([start, next_start, next_end, start, next_end, end]).reshape(-1, 3)
