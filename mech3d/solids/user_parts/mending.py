"""From loose triangles to a mesh: shared vertices, faces that agree with their neighbours, and no cracks."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.spatial import KDTree

from mech3d.solids.shapes import Mesh
from mech3d.solids.shapes.triangles import area_vectors, components, proper

# Of the largest coordinate: what 32-bit numbers, or text of six or seven digits, may move a vertex by.
ROUNDING = 2e-6
_LONGEST_CRACK = 2_000  # edges; closing one costs the square of this


class Edges:
    """The edges of triangles (f, 3). Side 3 i + k runs from corner k of face i to its next corner."""

    def __init__(self, faces: np.ndarray) -> None:
        start = faces.ravel()
        end = np.roll(faces, -1, axis=1).ravel()
        keys = (np.minimum(start, end) << 32) + np.maximum(start, end)
        self._order = np.argsort(keys)
        fresh = np.diff(keys[self._order], prepend=-1) > 0
        self._firsts = np.flatnonzero(fresh)
        self.upward = start < end  # (3 f,): whether a side runs from its edge's first vertex to the second
        self.of_side = np.empty(len(keys), int)  # (3 f,): the edge that each side lies on
        self.of_side[self._order] = np.cumsum(fresh) - 1
        self.vertices = np.column_stack(np.divmod(keys[self._order[fresh]], 2**32))  # (e, 2)
        self.uses = np.diff(self._firsts, append=len(keys))  # (e,): how many faces share each

    def twins(self) -> tuple[np.ndarray, np.ndarray]:
        """The two sides of each edge that exactly two faces share."""
        firsts = self._firsts[self.uses == 2]
        return self._order[firsts], self._order[firsts + 1]

    def rim(self) -> np.ndarray:
        """(n, 2): the vertices of the edges that border a hole, which an odd number of faces share."""
        return self.vertices[self.uses % 2 == 1]


def welded(bodies: Sequence[np.ndarray]) -> tuple[Mesh, np.ndarray]:
    """Join the corners of each body that are the same, and then the two sides of cracks that rounding has left.

    Also gives the body of each vertex. Bodies share no vertex, so those that touch stay closed each by itself.
    trimesh welds on a grid of fixed size, which leaves such cracks open in millimetres and crushes a tiny part.
    """
    points = np.concatenate(bodies).reshape(-1, 3)
    owners = np.repeat(np.arange(len(bodies)), [3 * len(corners) for corners in bodies])
    order = np.lexsort([*points.T, owners])
    fresh = np.append(True, np.diff(points[order], axis=0).any(axis=1) | (np.diff(owners[order]) != 0))
    vertices = points[order[fresh]]
    owners = owners[order[fresh]]
    index = np.empty(len(points), int)
    index[order] = np.cumsum(fresh) - 1
    faces = proper(index.reshape(-1, 3))
    return Mesh(vertices, _rims_joined(vertices, faces, owners), closed=False), owners


def _rims_joined(vertices: np.ndarray, faces: np.ndarray, owners: np.ndarray) -> np.ndarray:
    """The faces, with one vertex for each cluster on a body's open edges that only rounding keeps apart."""
    rim = np.unique(Edges(faces).rim())
    if not len(rim):
        return faces
    near = rim[KDTree(vertices[rim]).query_pairs(ROUNDING * np.abs(vertices).max(), output_type="ndarray")]
    one, other = near.T
    clusters = components(near[owners[one] == owners[other]], len(vertices))
    _, first_of_cluster, cluster = np.unique(clusters, return_index=True, return_inverse=True)
    return proper(first_of_cluster[cluster][faces])


def oriented(faces: np.ndarray) -> np.ndarray:
    """Turn over the faces that disagree with most of their shell.

    trimesh follows whichever face comes first, so it may turn a hollow into a body, and it is 200 times slower.
    """
    edges = Edges(faces)
    count = len(faces)
    a, b = edges.twins()
    clash = edges.upward[a] == edges.upward[b]
    if not clash.any():
        return faces
    # Each face is two nodes, as it is and turned over, so a shell falls into its two ways of facing.
    links = np.column_stack([a // 3, b // 3 + count * clash])
    kept, turned = components(np.concatenate([links, (links + count) % (2 * count)]), 2 * count).reshape(2, -1)
    votes = np.bincount(kept, minlength=2 * count)
    outvoted = (votes[kept] < votes[turned]) | ((votes[kept] == votes[turned]) & (kept > turned))
    return np.where(outvoted[:, None], faces[:, ::-1], faces)


def without_cracks(vertices: np.ndarray, faces: np.ndarray, width: float) -> np.ndarray:
    """The faces, which must agree, and slivers that close each hole that is nowhere wider than `width`."""
    edges = Edges(faces)
    excess = np.bincount(edges.of_side, np.where(edges.upward, 1, -1), len(edges.uses))
    # A sliver runs along each edge against the face that is already there.
    wanted = np.concatenate([edges.vertices[excess == -1], edges.vertices[excess == 1, ::-1]])
    if not len(wanted):
        return faces
    # A crack's area is at most half its perimeter times its width, which rules out most holes at once.
    hole = components(wanted, len(vertices))[wanted[:, 0]]
    start, end = (vertices - vertices.mean(axis=0))[wanted].swapaxes(0, 1)
    areas = np.linalg.norm([np.bincount(hole, each) for each in np.cross(start, end).T], axis=0) / 2
    perimeters = np.bincount(hole, np.linalg.norm(end - start, axis=1))
    narrow = (areas <= width * perimeters / 2)[hole]
    slivers = [_slivers(vertices, loop, width) for loop in _loops(wanted[narrow]) if len(loop) <= _LONGEST_CRACK]
    return np.concatenate([faces, *slivers])


def widths(corners: np.ndarray) -> np.ndarray:
    """The least height of each triangle in (n, 3, 3): twice its area over its longest side."""
    sides = np.roll(corners, -1, axis=1) - corners
    longest = np.linalg.norm(sides, axis=2).max(axis=1)
    return np.linalg.norm(area_vectors(corners), axis=1) / np.where(longest > 0, longest, 1)


def _loops(steps: np.ndarray) -> Iterator[list[int]]:
    """The closed walks along directed edges (n, 2), each with no vertex twice."""
    onward = defaultdict(list)
    for start, end in steps.tolist():
        onward[start].append(end)
    for first in list(onward):
        walk = [first]
        places = {first: 0}
        while onward[walk[-1]]:
            vertex = onward[walk[-1]].pop()
            if vertex in places:
                yield walk[places[vertex] :]
                while walk[-1] != vertex:
                    del places[walk.pop()]
            else:
                places[vertex] = len(walk)
                walk.append(vertex)


def _slivers(vertices: np.ndarray, loop: list[int], width: float) -> np.ndarray:
    """Cut the thinnest corner off the loop until it is gone. There are none if that takes one wider than `width`."""
    ring = np.array(loop)
    slivers = []
    while len(ring) > 2:
        ears = np.column_stack([np.roll(ring, 1), ring, np.roll(ring, -1)])
        heights = widths(vertices[ears])
        thinnest = heights.argmin()
        if heights[thinnest] > width:
            return np.zeros((0, 3), int)
        slivers.append(ears[thinnest].tolist())
        ring = np.delete(ring, thinnest)
    return np.array(slivers, int).reshape(-1, 3)
