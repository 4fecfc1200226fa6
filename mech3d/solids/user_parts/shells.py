"""Sorting triangles into closed shells, which bound something, and the rest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from manifold3d import Manifold, ManifoldError, OpType

from mech3d.solids.shapes import Mesh
from mech3d.solids.shapes.meshing import to_manifold
from mech3d.solids.shapes.triangles import compact, components, volume_and_area
from mech3d.solids.user_parts.mending import ROUNDING, Edges, oriented, welded, without_cracks

_FLAT = 1e-7  # of its size: a shell that is thinner than this on average is the two sides of one sheet
_MOST_PEELS = 20  # of sheets that hang on sheets; whatever hangs deeper keeps its body open


@dataclass(frozen=True, eq=False)
class Shell:
    region: Manifold  # all that it encloses
    outward: bool  # whether its faces pointed out of that in the file
    body: int  # which of the file's bodies it came from


@dataclass(frozen=True, eq=False)
class Sorted:
    shells: list[Shell]
    loose: np.ndarray  # (n, 3, 3): the triangles of no shell
    two_sided: np.ndarray  # (n, 3, 3): those given back to back, as in a sheet, or where two bodies touch


def find_shells(bodies: Sequence[np.ndarray]) -> Sorted:
    """`bodies` are the corners of triangles, each (n, 3, 3)."""
    mesh, owners = welded(bodies)
    originals, faces = _runs_apart(mesh.faces)
    vertices = mesh.vertices[originals]
    owners = owners[originals]
    faces, two_sided = without_repeats(faces)
    faces = without_cracks(vertices, oriented(faces), ROUNDING * np.abs(mesh.vertices).max())
    hanging = _hanging(faces)
    loose = [faces[hanging]]
    shells = []
    for piece in _pieces(oriented(faces[~hanging]) if hanging.any() else faces):
        if shell := _shell(compact(vertices, piece), int(owners[piece[0, 0]])):
            shells.append(shell)
        else:
            loose.append(piece)
    return Sorted(shells, vertices[np.concatenate(loose)], vertices[two_sided])


def distinct(faces: np.ndarray) -> np.ndarray:
    """One of each triangle, whichever way it faces."""
    return faces[np.unique(_same_corners(faces), return_index=True)[1]]


def _runs_apart(faces: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Give each run of faces that closes its own vertices: (the old number of each new vertex, the faces).

    Programs write one body after another, and only that order tells apart bodies that overlap and share edges.
    Each side from a to b is given a number h(a, b) = −h(b, a), so the sum is back at 0 where a run has closed.
    """
    count = faces.max(initial=0) + 1
    first, second = np.random.default_rng(0).integers(2**63, size=(2, count))
    onward = np.roll(faces, -1, axis=1)
    closes = np.cumsum((first[faces] * second[onward] - first[onward] * second[faces]).sum(axis=1)) == 0
    runs = np.cumsum(closes) - closes if closes[-1:].all() else np.zeros(len(faces), int)
    keys, renumbered = np.unique(runs[:, None] * count + faces, return_inverse=True)
    return keys % count, renumbered.reshape(-1, 3)


def _same_corners(faces: np.ndarray) -> np.ndarray:
    """(f,): a label for each face, the same for all that have the same three vertices."""
    corners = np.sort(faces, axis=1)
    order = np.lexsort(corners.T)
    labels = np.empty(len(faces), int)
    labels[order] = np.cumsum(np.diff(corners[order], axis=0, prepend=-1).any(axis=1)) - 1
    return labels


def without_repeats(faces: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The faces that remain when those back to back cancel, and one of each pair that does."""
    labels = _same_corners(faces)
    if labels.max(initial=-1) + 1 == len(faces):
        return faces, faces[:0]
    # A triangle's vertex numbers rise along two of its sides if it faces one way, and along one if the other.
    facing = np.where((faces < np.roll(faces, -1, axis=1)).sum(axis=1) == 2, 1, -1)
    net = np.bincount(labels, facing).astype(int)[labels]
    prevailing = np.flatnonzero(facing * net > 0)
    chosen = prevailing[np.unique(labels[prevailing], return_index=True)[1]]
    once = faces[chosen]
    # A face that is there twice may be a slip, or belong to two bodies that are flush with each other.
    each_time = np.repeat(once, np.abs(net[chosen]), axis=0)
    return min(once, each_time, key=lambda kept: len(Edges(kept).rim())), distinct(faces[net == 0])


def _patches(edges: Edges) -> np.ndarray:
    """(f,): a label for each face, the same for all that hang together by edges that only two faces share."""
    return components(np.column_stack(edges.twins()) // 3, len(edges.of_side) // 3)


def _hanging(faces: np.ndarray) -> np.ndarray:
    """(f,): whether a face is in a patch with a free edge. Taking those off frees a body that a fin stands on."""
    hanging = np.zeros(len(faces), bool)
    for _ in range(_MOST_PEELS):
        rest = np.flatnonzero(~hanging)
        edges = Edges(faces[rest])
        free = np.flatnonzero(edges.uses[edges.of_side] == 1) // 3
        if not len(free):
            break
        patches = _patches(edges)
        hanging[rest[np.isin(patches, patches[free])]] = True
    return hanging


def _pieces(faces: np.ndarray) -> Iterator[np.ndarray]:
    """The faces of each patch that closes by itself, and of each group of other patches that share edges."""
    if not len(faces):
        return
    edges = Edges(faces)
    patches = _patches(edges)
    count = patches.max() + 1
    # In a graph of patches and then edges, a patch is tied to each edge that it has an odd number of sides on.
    unpaired = np.flatnonzero(edges.uses[edges.of_side] != 2)
    meetings = np.column_stack([patches[unpaired // 3], count + edges.of_side[unpaired]])
    meetings, sides = np.unique(meetings, axis=0, return_counts=True)
    unclosed = meetings[sides % 2 == 1]
    labels = components(unclosed, count + len(edges.uses))[patches]
    order = np.argsort(labels, kind="stable")
    yield from np.split(faces[order], np.flatnonzero(np.diff(labels[order])) + 1)


def _shell(mesh: Mesh, body: int) -> Shell | None:
    """None if the faces do not separate an inside from an outside."""
    volume, area = volume_and_area(mesh)
    if abs(volume) <= _FLAT * area * np.ptp(mesh.vertices, axis=0).max():
        return None
    try:
        region = to_manifold(mesh if volume > 0 else Mesh(mesh.vertices, mesh.faces[:, ::-1]), 0)
    except ManifoldError:
        return None
    # Bodies that share only edges may come apart here, and then their overlap is counted once.
    lobes = region.decompose()
    if len(lobes) > 1 and all(lobe.volume() > 0 for lobe in lobes):
        region = Manifold.batch_boolean(lobes, OpType.Add)
    return None if region.is_empty() else Shell(region, volume > 0, body)
