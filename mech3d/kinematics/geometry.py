"""Vectors and rotations over leading axes.

A rotation's rows are its frame's axes in the world, so a local vector v is `v @ rotation` there.
"""

from typing import Any

import numpy as np

from mech3d.jet import linear

X, _, Z = EYE = np.eye(3)
# LEVI[i, j, k] aᵢ bⱼ = (a × b)ₖ
LEVI = np.cross(EYE[:, None], EYE[None, :])


def dot(a: Any, b: Any) -> Any:
    """Keeps the last axis, so that the result scales vectors."""
    return linear(lambda product: (product @ np.ones(3))[..., None], a * b)


def cross(a: Any, b: Any) -> Any:
    ahead, behind = [1, 2, 0], [2, 0, 1]
    return a[..., ahead] * b[..., behind] - a[..., behind] * b[..., ahead]


def unit(a: Any) -> Any:
    return a / np.sqrt(dot(a, a))


def turned(vector: Any, rotation: Any) -> Any:
    return (vector[..., None, :] @ rotation)[..., 0, :]


def stacked(*parts: Any, axis: int = -1) -> Any:
    return linear(lambda *arrays: np.stack(np.broadcast_arrays(*arrays), axis), *parts)


def crossing(axis: np.ndarray) -> np.ndarray:
    """The matrix K for which v @ K = axis × v."""
    return (axis @ LEVI.reshape(3, 9)).reshape(*axis.shape, 3)


def square_to(axis: np.ndarray) -> np.ndarray:
    """A unit vector square to `axis`: z if that is, so that a planar half turn stays planar."""
    guide = np.where(np.abs(axis[..., 2:]) < 0.9, Z, X)
    return unit(guide - dot(guide, axis) * axis)


def about(axis: np.ndarray, cos: Any, sin: Any) -> Any:
    """The right-handed rotation about a unit axis; `cos` and `sin` have no vector axis."""
    along = axis[..., :, None] * axis[..., None, :]
    return cos[..., None, None] * (EYE - along) + sin[..., None, None] * crossing(axis) + along


def shortest(start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """The least rotation that takes one unit vector to another."""
    normal = cross(start, end)
    sin = np.sqrt(dot(normal, normal))
    axis = np.where(sin > 1e-12, normal / np.maximum(sin, 1e-12), square_to(start))
    return about(axis, dot(start, end)[..., 0], sin[..., 0])


def best_rotation(covariance: np.ndarray) -> np.ndarray:
    """The rotation that best takes vectors a to b, given Σ a ⊗ b (Kabsch). What they leave free stays unturned."""
    covariance = np.nan_to_num(covariance, posinf=0, neginf=0)  # from a group that did not close
    prior = 1e-7 * np.abs(covariance).max(axis=(-2, -1), keepdims=True) + 1e-300
    left, _, right = np.linalg.svd(covariance + prior * np.diag([1.0, 1.1, 1.2]))
    left[..., 2] *= np.sign(np.linalg.det(left @ right))[..., None]
    return left @ right


def _quaternion_tables() -> tuple[np.ndarray, np.ndarray]:
    product = np.zeros((4, 4, 4))  # (p q)ₖ = product[i, j, k] pᵢ qⱼ, scalar part first
    product[0], product[:, 0] = np.eye(4), np.eye(4)
    product[1:, 1:, 0], product[1:, 1:, 1:] = -EYE, LEVI
    rotation = np.einsum("iam,mjk,j->ijak", product[:, 1:], product, [1, -1, -1, -1])[..., 1:]  # q eₐ q*
    return product[1:].reshape(12, 4) / 2, rotation.reshape(16, 9)


_SPIN, _ROTATION = _quaternion_tables()


def quaternion_rotation(q: np.ndarray) -> np.ndarray:
    """The rotation of a quaternion of any length."""
    pairs = (q[..., :, None] * q[..., None, :]).reshape(-1, 16)
    return (pairs @ _ROTATION / pairs[:, ::5].sum(axis=1, keepdims=True)).reshape(*q.shape[:-1], 3, 3)


def rotation_quaternion(rotation: np.ndarray) -> np.ndarray:
    form = (rotation.reshape(*rotation.shape[:-2], 9) @ _ROTATION.T).reshape(*rotation.shape[:-2], 4, 4)
    return np.linalg.eigh(form + form.swapaxes(-1, -2))[1][..., -1]


def quaternion_turned(q: np.ndarray, turn: np.ndarray) -> np.ndarray:
    """`q` after a small turn about the world's axes, in radians."""
    q = q + ((turn[..., :, None] * q[..., None, :]).reshape(-1, 12) @ _SPIN).reshape(q.shape)
    return q / np.sqrt((q * q).sum(axis=-1, keepdims=True))
