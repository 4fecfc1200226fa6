"""Which way a part lies to be measured, or on a sheet. It is turned from its own frame only for a real gain."""

import numpy as np
from scipy.spatial import ConvexHull

from mech3d.geometry import unit
from mech3d.solids.shapes import Mesh
from mech3d.solids.shapes.meshing import frame_along
from mech3d.solids.shapes.triangles import area_vectors

OWN_BOTTOM = (0, 0, -1)
_DIRECTIONS_TRIED = 24  # for the way down: those that the most area faces
_NORMAL_STEPS = 1e4  # normals that agree to one in this many face the same way
_FLUSH = 1e-5  # of the part's size: a face that is this near the bed bears on it
_OWN_BOTTOM_FAVOUR = 1.01

_SIDES_TRIED = 64  # of a figure's hull, for its length: the longest
_SHORTEST_SIDE = 1e-3  # of the longest; the direction of a shorter one is noise
_OWN_AXES_FAVOUR = (0.97, 0.98)  # the heights with x and with y lengthwise count as this much of what they are


def lying_flat(mesh: Mesh) -> np.ndarray:
    """The 4 × 4 pose that lays it on its largest outer face, its length along x, in the corner of the first octant."""
    rotation = frame_along(-_way_down(mesh)).T
    onto_bed = rotation[:2]
    rotation[:2] = lengthwise(mesh.vertices @ onto_bed.T) @ onto_bed
    return pose_in_corner(mesh, rotation)


def pose_in_corner(mesh: Mesh, rotation: np.ndarray) -> np.ndarray:
    """The 4 × 4 pose that turns it so, and moves it into the corner of the first octant."""
    pose = np.eye(4)
    pose[:3, :3] = rotation
    pose[:3, 3] = -(mesh.vertices @ rotation.T).min(axis=0)
    return pose


def lengthwise(points: np.ndarray) -> np.ndarray:
    """The 2 × 2 rotation that makes a plane figure lowest, and so lays a bar along x.

    A figure is lowest when it stands on a side of its convex hull.
    """
    hull = points[ConvexHull(points, qhull_options="QJ").vertices]  # QJ bears points that are all in a line
    sides = np.roll(hull, -1, axis=0) - hull
    lengths = np.hypot(*sides.T)
    longest = np.argsort(-lengths)[:_SIDES_TRIED]
    longest = longest[lengths[longest] > _SHORTEST_SIDE * lengths.max()]
    directions = np.vstack([np.eye(2), unit(sides[longest])])
    cos, sin = directions.T
    heights = np.ptp(hull @ np.array([-sin, cos]), axis=0)
    heights[:2] *= _OWN_AXES_FAVOUR
    best = np.argmin(heights)
    return np.array([[cos[best], sin[best]], [-sin[best], cos[best]]])


def _way_down(mesh: Mesh) -> np.ndarray:
    """The direction in which the most area would bear on the bed."""
    vectors = area_vectors(mesh.vertices[mesh.faces])
    areas = np.linalg.norm(vectors, axis=1)
    downs = np.vstack([OWN_BOTTOM, commonest_directions(unit(vectors), areas)])
    flush = _FLUSH * np.ptp(mesh.vertices, axis=0).max()
    bearing_areas = []
    for down in downs:
        # The faces that point this way bear on the bed only if nothing stands out beyond them.
        depths = mesh.vertices @ down
        on_bed = depths > depths.max() - flush
        bearing_areas.append(areas[on_bed[mesh.faces].all(axis=1)].sum())
    bearing_areas[0] *= _OWN_BOTTOM_FAVOUR
    return downs[np.argmax(bearing_areas)]


def commonest_directions(normals: np.ndarray, areas: np.ndarray) -> np.ndarray:
    """(k, 3): those of the faces' unit normals that the most area has."""
    # The three rounded coordinates are the digits of one number, which is quicker to sort than rows.
    keys = np.rint(normals * _NORMAL_STEPS) @ (10 * _NORMAL_STEPS) ** np.arange(3)
    _, first_face, direction_of_face = np.unique(keys, return_index=True, return_inverse=True)
    by_area = np.argsort(-np.bincount(direction_of_face, areas))
    return normals[first_face[by_area[:_DIRECTIONS_TRIED]]]
