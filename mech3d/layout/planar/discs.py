"""Outlines that are the convex hull of some discs, and the gaps between them. Points are complex numbers."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from mech3d.solids.shapes import Circle, Contour

Disc = tuple[complex, float]


def circle(centre: complex, radius: float) -> Circle:
    return Circle((float(centre.real), float(centre.imag)), float(radius))


def _rim(discs: Sequence[Disc]) -> list[tuple[Disc, float]]:
    """The discs on the hull, counter-clockwise, each with the outward direction at which it takes over."""
    centres, radii = np.array([each[0] for each in discs]), np.array([each[1] for each in discs])
    spans, steps = centres[None] - centres[:, None], radii[:, None] - radii[None]
    apart = np.abs(spans) > np.abs(steps) + 1e-6 * radii.max()
    # Support passes from one disc to another only at the normal of a tangent to both.
    turns = np.angle(spans[apart]) - np.arccos(steps[apart] / np.abs(spans[apart]))
    turns = np.sort(turns % (2 * np.pi))
    turns = turns[np.diff(turns, append=turns[:1] + 2 * np.pi) > 1e-7]
    if not len(turns):
        return [(discs[int(radii.argmax())], 0.0)]
    between = turns + np.diff(turns, append=turns[0] + 2 * np.pi) / 2
    outer = ((np.exp(-1j * between)[:, None] * centres).real + radii).argmax(axis=1)
    changes = np.flatnonzero(outer != np.roll(outer, 1)) if len(set(outer)) > 1 else [0]
    return [(discs[outer[at]], float(turns[at])) for at in changes]


def corners(discs: Sequence[Disc]) -> list[Disc]:
    return [disc for disc, _ in _rim(discs)]


def hull(discs: Sequence[Disc]) -> Circle | Contour:
    rim = _rim(discs)
    if len(rim) == 1:
        return circle(*rim[0][0])
    vertices = []
    for ((centre, radius), start), (_, end) in zip(rim, rim[1:] + rim[:1], strict=True):
        for angle, bulge in ((start, np.tan((end - start) % (2 * np.pi) / 4)), (end, 0.0)):
            point = centre + radius * np.exp(1j * angle)
            vertices.append((float(point.real), float(point.imag), float(bulge)))
    return Contour(tuple(vertices))


def gaps(first: np.ndarray, first_radii: np.ndarray, second: np.ndarray, second_radii: np.ndarray) -> np.ndarray:
    """The gap between two hulls in each frame, negative where they overlap. Centres are (frames, discs)."""
    frames = max(len(first), len(second))
    ways = [(second[:, None] - first[:, :, None]).reshape(frames, -1)]
    for centres, radii in ((first, first_radii), (second, second_radii)):
        for i, j in combinations(range(len(radii)), 2):
            span = np.broadcast_to(centres[:, j] - centres[:, i], frames)[:, None]
            sine = np.clip((radii[i] - radii[j]) / (np.abs(span) + 1e-300), -1, 1)
            tangents = np.hstack([span * (sine + side * np.sqrt(1 - sine**2)) for side in (1j, -1j)])
            ways.append(tangents if centres is first else -tangents)
    across = np.exp(-1j * np.angle(np.hstack(ways)))[..., None]
    near, far = (
        ((across * second[:, None]).real - second_radii).min(axis=2),
        ((across * first[:, None]).real + first_radii).max(axis=2),
    )
    return np.asarray((near - far).max(axis=1))


def gap(first: Sequence[Disc], second: Sequence[Disc]) -> float:
    (a, a_radii), (b, b_radii) = (map(np.array, zip(*each, strict=True)) for each in (first, second))
    return float(gaps(a[None], a_radii, b[None], b_radii)[0])


def window(discs: Sequence[Disc], wall: float) -> Circle | Contour | None:
    """The opening that leaves a triangular plate a rim of this width, if it is big enough to have one."""
    if len(discs) != 3:
        return None
    points = np.array([centre for centre, _ in discs])
    sides = np.abs(np.roll(points, 1) - np.roll(points, -1))
    centre = (points * sides).sum() / sides.sum()
    inradius = abs(((points[1] - points[0]).conjugate() * (points[2] - points[0])).imag) / sides.sum()
    if inradius < 2.2 * wall:
        return None
    return hull([(centre + (point - centre) * (1 - 1.6 * wall / inradius), 0.6 * wall) for point in points])
