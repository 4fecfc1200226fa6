"""Arithmetic on many vectors (3, …), rotations (3, 3, n) and poses (3, 4, n) at once. A pose is [R | t]: x ↦ R x + t.

Unlike `mech3d.geometry`, this keeps xyz first and the index of the item last, which numpy runs through several times
faster. Tables are stored with the index first, so that a row is quick to fetch, and `index_last` turns them.
"""

import numpy as np

_TINY = 1e-150  # below any real divisor, and its square is still a number


def dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.einsum("i...,i...->...", a, b)


def cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    ax, ay, az = a
    bx, by, bz = b
    return np.stack([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])


def length(a: np.ndarray) -> np.ndarray:
    return np.sqrt(dot(a, a))


def ratio(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    """A quotient by something that is never negative, and is zero only if `top` is."""
    return top / np.maximum(bottom, _TINY)


def turned(matrix: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """R v, for a rotation or a pose, and vectors (3, …, n)."""
    return np.einsum("ijn,j...n->i...n", matrix[:, :3], vectors)


def turned_back(matrix: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """Rᵀ v, for a rotation or a pose, and vectors (3, n)."""
    return np.einsum("jin,jn->in", matrix[:, :3], vectors)


def translation(pose: np.ndarray) -> np.ndarray:
    return pose[:, 3]


def placed(pose: np.ndarray, triangles: np.ndarray) -> np.ndarray:
    """R x + t, for each corner x of triangles (xyz, corner, n)."""
    return turned(pose, triangles) + translation(pose)[:, None]


def index_last(rows: np.ndarray) -> np.ndarray:
    """From (n, …) to (…, n), in that order in memory too."""
    return np.ascontiguousarray(rows.transpose(*range(1, rows.ndim), 0))
