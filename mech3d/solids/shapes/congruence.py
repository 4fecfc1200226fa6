"""Whether one shape is another in a different place, as two pins of one length are.

Shapes are compared by their descriptions. Each primitive is fixed by a few points and sizes, so two shapes that are put
together in the same way are congruent if their sizes agree and one rigid motion takes all the points of the first to
those of the second. Shapes that are alike but are described differently count as different.
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from itertools import product
from typing import assert_never

import numpy as np

from mech3d.solids.shapes import Box, Circle, Contour, Cut, Cylinder, Mesh, Placed, Plate, Shape, Sphere, Union
from mech3d.solids.shapes.outlines import edges

_ROUNDING = 1e-9  # of a shape's extent


@dataclass(frozen=True, eq=False)
class Landmarks:
    """All that fixes a shape."""

    structure: Hashable  # its primitives, and how they are joined or cut
    points: np.ndarray  # (n, 3)
    radii: tuple[float, ...] = ()


def landmarks(shape: Shape) -> Landmarks:
    match shape:
        case Plate():
            rims = (shape.outline, *shape.holes)
            return _gathered("plate", (_of_rim(rim, z) for rim in rims for z in (shape.bottom, shape.top)))
        case Cylinder():
            end_radius = shape.radius if shape.end_radius is None else shape.end_radius
            return Landmarks("cylinder", np.array([shape.start, shape.end], float), (shape.radius, end_radius))
        case Sphere():
            return Landmarks("sphere", np.array([shape.centre], float), (shape.radius,))
        case Box():
            return Landmarks("box", np.array(list(product(*zip(shape.low, shape.high, strict=True))), float))
        case Mesh():
            return Landmarks((type(shape).__name__, shape.closed, shape.faces.tobytes()), shape.vertices)
        case Placed():
            inner = landmarks(shape.shape)
            return replace(inner, points=inner.points @ shape.matrix[:3, :3].T + shape.matrix[:3, 3])
        case Union():
            return _gathered("union", map(landmarks, shape.shapes))
        case Cut():
            return _gathered("cut", map(landmarks, (shape.shape, *shape.tools)))
        case _:
            assert_never(shape)


def motion_between(first: Landmarks, second: Landmarks) -> np.ndarray | None:
    """The 4 × 4 matrix that takes the first shape onto the second without mirroring it, or None if there is none."""
    if first.structure != second.structure:
        return None
    tolerance = _ROUNDING * (np.ptp(first.points, axis=0).max() + max(first.radii, default=0))
    if not np.allclose(first.radii, second.radii, rtol=0, atol=tolerance):
        return None
    start = first.points.mean(axis=0)
    end = second.points.mean(axis=0)
    before = first.points - start
    after = second.points - end
    # Points on one line leave the turn about it open, and then none is best.
    for rotation in (np.eye(3), _best_rotation(before, after)):
        if np.abs(before @ rotation.T - after).max() <= tolerance:
            motion = np.eye(4)
            motion[:3, :3] = rotation
            motion[:3, 3] = end - rotation @ start
            return motion
    return None


def _best_rotation(before: np.ndarray, after: np.ndarray) -> np.ndarray:
    """Kabsch (1976): with Σ after beforeᵀ = U S Vᵀ, it is U diag(1, 1, det(U Vᵀ)) Vᵀ."""
    left, _, right = np.linalg.svd(after.T @ before)
    return left @ np.diag([1, 1, np.sign(np.linalg.det(left @ right))]) @ right


def _of_rim(rim: Circle | Contour, z: float) -> Landmarks:
    """An arc is fixed by its ends and its middle."""
    if isinstance(rim, Circle):
        return Landmarks("circle", np.array([(*rim.centre, z)], float), (rim.radius,))
    sides = list(edges(rim))
    corners = [side.start for side in sides]
    middles = [side.along(np.array([0.5]))[0] for side in sides if side.sweep]
    points = np.array([(x, y, z) for x, y in (*corners, *middles)], float)
    return Landmarks(tuple(bool(side.sweep) for side in sides), points)


def _gathered(kind: str, members: Iterable[Landmarks]) -> Landmarks:
    members = list(members)
    return Landmarks(
        structure=(kind, *(member.structure for member in members)),
        points=np.concatenate([member.points for member in members]),
        radii=tuple(radius for member in members for radius in member.radii),
    )
