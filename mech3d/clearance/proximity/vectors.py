"""Arithmetic on many vectors (3, …) and matrices (3, 3 or 4, n) at once."""

import numpy as np


def dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.einsum("i...,i...->...", a, b)


def cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.stack([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]])


def length(a: np.ndarray) -> np.ndarray:
    return np.sqrt(dot(a, a))


def ratio(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    """A quotient by something that is never negative, and is zero only if `top` is."""
    return top / np.maximum(bottom, 1e-150)


def turned(matrix: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    return np.einsum("ijn,j...n->i...n", matrix[:, :3], vectors)


def turned_back(matrix: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    return np.einsum("jin,jn->in", matrix[:, :3], vectors)


def placed(pose: np.ndarray, triangles: np.ndarray) -> np.ndarray:
    return turned(pose, triangles) + pose[:, 3:]


def gather(table: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Rows of a table, with the row's index moved last."""
    picked = table.reshape(len(table), -1).take(rows, axis=0)
    return np.ascontiguousarray(picked.T).reshape(*table.shape[1:], len(rows))
