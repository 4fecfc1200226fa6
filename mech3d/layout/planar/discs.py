"""Outlines that are the convex hull of some discs, and the gaps between them.

Both come from the support function: how far a hull reaches in the direction of a unit vector n. For discs with
centres cᵢ and radii rᵢ,

    h(n) = maxᵢ (n · cᵢ + rᵢ)

With complex numbers, n = e^(iθ) and n · c = Re(e^(−iθ) c).
"""

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from mech3d.layout.primitives import circle
from mech3d.solids.shapes import Circle, Contour

_NESTED = 1e-6  # of the largest radius: a disc that sticks out of another by less is inside it
_SAME_ANGLE = 1e-7  # radians
_HULLS_KEPT = 1000  # since each piece is held against every other
_TINY = 1e-300  # keeps 0 / 0 away from discs with one centre


class Disc(NamedTuple):
    centre: complex
    radius: float


class Sweep(NamedTuple):
    """A hull of discs through a run."""

    centres: np.ndarray  # complex, (frames, discs); with one frame if it stands still
    radii: np.ndarray  # (discs,)

    @classmethod
    def still(cls, discs: Sequence[Disc]) -> "Sweep":
        return cls(np.array([[disc.centre for disc in discs]]), np.array([disc.radius for disc in discs]))


class _Arc(NamedTuple):
    """A disc's share of a hull's outline."""

    disc: Disc
    start: float  # the angle of the outward normal where it begins; it ends where the next arc's begins


def discs_at(centres: Iterable[complex], radius: float) -> list[Disc]:
    return [Disc(centre, radius) for centre in centres]


def corners(discs: Sequence[Disc]) -> list[Disc]:
    """Those that are on the hull, counter-clockwise."""
    return [arc.disc for arc in _arcs(tuple(discs))]


def hull(discs: Sequence[Disc]) -> Circle | Contour:
    arcs = _arcs(tuple(discs))
    if len(arcs) == 1:
        return circle(*arcs[0].disc)
    vertices = []
    for arc, following in zip(arcs, arcs[1:] + arcs[:1], strict=True):
        centre, radius = arc.disc
        start = centre + radius * np.exp(1j * arc.start)
        end = centre + radius * np.exp(1j * following.start)
        bulge = np.tan((following.start - arc.start) % (2 * np.pi) / 4)
        vertices.append((float(start.real), float(start.imag), float(bulge)))
        vertices.append((float(end.real), float(end.imag), 0.0))  # then a tangent, to the following disc
    return Contour(tuple(vertices))


@lru_cache(_HULLS_KEPT)
def _arcs(discs: tuple[Disc, ...]) -> list[_Arc]:
    """The hull's arcs, counter-clockwise. The support passes between two discs only at the normal of their tangent."""
    centres = np.array([disc.centre for disc in discs])
    radii = np.array([disc.radius for disc in discs])
    angles = _tangent_angles(centres, radii)
    if not len(angles):
        return [_Arc(discs[int(radii.argmax())], 0.0)]
    halfway = angles + np.diff(angles, append=angles[0] + 2 * np.pi) / 2
    reaches = (np.exp(-1j * halfway)[:, None] * centres).real + radii  # (angles, discs)
    outermost = reaches.argmax(axis=1)
    changes = np.flatnonzero(outermost != np.roll(outermost, 1)) if len(set(outermost)) > 1 else [0]
    return [_Arc(discs[outermost[index]], float(angles[index])) for index in changes]


def _tangent_angles(centres: np.ndarray, radii: np.ndarray) -> np.ndarray:
    """The angles of the normals of all the outer tangents, rising from 0 to 2π.

    Discs i and j reach equally far where n · (cⱼ − cᵢ) = rᵢ − rⱼ, so θ = arg(cⱼ − cᵢ) − acos((rᵢ − rⱼ) / |cⱼ − cᵢ|).
    The pair j, i gives their other tangent.
    """
    spans = centres[None] - centres[:, None]
    tapers = radii[:, None] - radii[None]
    has_tangent = np.abs(spans) > np.abs(tapers) + _NESTED * radii.max()
    spans = spans[has_tangent]
    angles = np.angle(spans) - np.arccos(tapers[has_tangent] / np.abs(spans))
    angles = np.sort(angles % (2 * np.pi))
    return angles[np.diff(angles, append=angles[:1] + 2 * np.pi) > _SAME_ANGLE]


def gap(first: Sequence[Disc], second: Sequence[Disc]) -> float:
    """Between two hulls that stand still."""
    return float(gaps(Sweep.still(first), Sweep.still(second))[0])


def gaps(first: Sweep, second: Sweep) -> np.ndarray:
    """(frames,): the gap between two hulls, negative where they overlap.

    By the separating axis theorem it is the greatest, over n, of −h₂(−n) − h₁(n). That is reached on the line between
    the centres of a disc of each, or square to a straight side of one, so only those directions are tried.
    """
    # The frames are the last axis, since numpy is slow to reduce along a short one.
    frames = max(len(first.centres), len(second.centres))
    first_centres = np.ascontiguousarray(first.centres.T)
    second_centres = np.ascontiguousarray(second.centres.T)
    centre_lines = (second_centres - first_centres[:, None]).reshape(-1, frames)
    out_of_first = _side_normals(first_centres, first.radii)
    into_second = -_side_normals(second_centres, second.radii)
    kinds = (centre_lines, out_of_first, into_second)
    directions = np.concatenate([np.broadcast_to(kind, (len(kind), frames)) for kind in kinds])
    directions[directions == 0] = 1  # between two discs with one centre, any will do
    project = directions.conjugate() / np.abs(directions)  # (directions, frames)
    first_ends = ((project * first_centres[:, None]).real + first.radii[:, None, None]).max(axis=0)
    second_begins = ((project * second_centres[:, None]).real - second.radii[:, None, None]).min(axis=0)
    return np.asarray((second_begins - first_ends).max(axis=0))


def _side_normals(centres: np.ndarray, radii: np.ndarray) -> np.ndarray:
    """The outward normals, of any length, of the two tangents of each pair of discs. `centres` is (discs, frames)."""
    i, j = _ordered_pairs(len(radii))
    spans = centres[j] - centres[i]
    cosine = np.clip((radii[i] - radii[j])[:, None] / (np.abs(spans) + _TINY), -1, 1)
    return np.asarray(spans * (cosine + 1j * np.sqrt(1 - cosine**2)))


@cache
def _ordered_pairs(count: int) -> tuple[np.ndarray, ...]:
    """The indices i and j of every two, each way round."""
    return np.nonzero(~np.eye(count, dtype=bool))
