"""Vectors and rotations as plain arrays, over any leading axes.

A vector is (…, 3). A rotation is (…, 3, 3) and its rows are its frame's axes in the world, so a local vector v is
`v @ rotation` there.
"""

import numpy as np

X, Y, Z = np.eye(3)
FORWARD = (1.0, 10.0, 100.0)  # see `forward`: z outweighs y, and y outweighs x

_PARALLEL = 1e-12  # the sine below which two directions span no plane


def dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Keeps the last axis, so that the result scales vectors."""
    return ((a * b) @ np.ones(3))[..., None]


def cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """As `numpy.cross`, and several times quicker on short arrays."""
    if a.shape == b.shape == (3,):  # the spatial layout asks for one at a time, many thousand times
        ax, ay, az = a.tolist()
        bx, by, bz = b.tolist()
        return np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])
    ahead = [1, 2, 0]
    behind = [2, 0, 1]
    return a[..., ahead] * b[..., behind] - a[..., behind] * b[..., ahead]


def unit(vectors: np.ndarray) -> np.ndarray:
    """Scaled to length one; zero stays zero."""
    return vectors / np.maximum(np.sqrt(np.einsum("...i,...i", vectors, vectors)), 1e-150)[..., None]


def rotated(vector: np.ndarray, rotation: np.ndarray) -> np.ndarray:
    return (vector[..., None, :] @ rotation)[..., 0, :]


def cross_matrix(axis: np.ndarray) -> np.ndarray:
    """The matrix K for which v @ K = axis × v."""
    return cross(axis[..., None, :], np.eye(3))


def square_to(axis: np.ndarray) -> np.ndarray:
    """A unit vector square to `axis`: z if that is, so that a planar half turn stays planar."""
    guide = np.where(np.abs(axis[..., 2:]) < 0.9, Z, X)
    return unit(guide - dot(guide, axis) * axis)


def forward(axis: np.ndarray) -> np.ndarray:
    """(…, 1): the sign that makes an axis point along +z rather than against it, failing that +y, failing that +x."""
    return np.where(dot(axis, np.array(FORWARD)) < 0, -1.0, 1.0)


def shortest_rotation(start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """The least rotation that takes one unit vector to another, by Rodrigues' formula about their common normal n:

    R = cos θ (I − n nᵀ) + sin θ K(n) + n nᵀ
    """
    normal = cross(start, end)
    sine = np.sqrt(dot(normal, normal))
    axis = np.where(sine > _PARALLEL, normal / np.maximum(sine, _PARALLEL), square_to(start))
    along = axis[..., :, None] * axis[..., None, :]
    return dot(start, end)[..., None] * (np.eye(3) - along) + sine[..., None] * cross_matrix(axis) + along
