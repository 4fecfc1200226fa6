"""Nested oriented boxes around the triangles of some meshes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mech3d.solids.shapes import Mesh
from mech3d.solids.shapes.meshing import joined


@dataclass(frozen=True, eq=False)
class Tree:
    """Node i is the root of mesh i. A node has two children, one after the other, or is a leaf of one triangle."""

    boxes: np.ndarray  # (nodes, 5, 3): three axes, the centre, the half sides
    child: np.ndarray  # (nodes,): the first child, or -1
    triangle: np.ndarray  # (nodes,): a leaf's row in `triangles`
    triangles: np.ndarray  # (triangles, xyz, corner)
    levels: tuple[np.ndarray, ...]  # the nodes at each depth that have children

    def ranges(self, low: np.ndarray, high: np.ndarray) -> np.ndarray:
        """(nodes, 2): the range of a quantity under each node, from its range on each triangle."""
        low, high = low[self.triangle], high[self.triangle]
        for nodes in reversed(self.levels):
            first = self.child[nodes]
            low[nodes], high[nodes] = np.minimum(low[first], low[first + 1]), np.maximum(high[first], high[first + 1])
        return np.column_stack([low, high])


def grow(meshes: Sequence[Mesh]) -> Tree:
    """Halve every mesh again and again, a whole level at a time."""
    whole = joined(meshes)
    triangles = whole.vertices[whole.faces]
    sides = np.roll(triangles, -1, axis=1) - triangles
    longest = np.arange(len(sides)), (sides**2).sum(axis=2).argmax(axis=1)
    # Unlike the centroid, the middle of the longest side keeps the two halves of a long facet together.
    middles = triangles[longest] + sides[longest] / 2
    moments = np.einsum("nci,ncj->nij", triangles, triangles)
    order, counts = np.arange(len(triangles)), np.array([len(mesh.faces) for mesh in meshes])
    boxes, children, firsts, levels = [], [], [], []
    done = 0
    while len(counts):
        starts, owner = np.cumsum(counts) - counts, np.repeat(np.arange(len(counts)), counts)
        corners, splits = triangles[order], counts > 1
        sums = np.add.reduceat(corners, starts).sum(axis=1)
        spread = np.add.reduceat(moments[order], starts) - sums[:, None] * sums[..., None] / (3 * counts[:, None, None])
        # A lone triangle's box follows its longest side.
        lone = sides[longest[0][order[starts[~splits]]], longest[1][order[starts[~splits]]]]
        spread[~splits] += 1e3 * lone[:, None] * lone[..., None]
        box = _boxes(corners, np.linalg.eigh(spread)[1].swapaxes(1, 2), starts, owner)
        boxes.append(box)
        firsts.append(order[starts])
        children.append(np.where(splits, done + len(counts) + 2 * np.cumsum(splits) - 2, -1))
        levels.append(done + np.flatnonzero(splits))
        done += len(counts)
        along = np.einsum("nij,nj->ni", box[owner, :3], middles[order])
        low, high = np.minimum.reduceat(along, starts), np.maximum.reduceat(along, starts)
        widest = (high - low).argmax(axis=1)[owner]
        place = (along[np.arange(len(along)), widest] - low[owner, widest]) / ((high - low)[owner, widest] + 1e-300)
        order = order[np.argsort(2 * owner + place)][splits[owner]]
        counts = np.column_stack([counts // 2, counts - counts // 2])[splits].ravel()
    by_axis = np.ascontiguousarray(triangles.swapaxes(1, 2))
    return Tree(np.concatenate(boxes), np.concatenate(children), np.concatenate(firsts), by_axis, tuple(levels))


def _boxes(corners: np.ndarray, axes: np.ndarray, starts: np.ndarray, owner: np.ndarray) -> np.ndarray:
    """For each run of triangles, the tighter of the box along `axes` and the box along the frame's own."""
    options = []
    for frame, points in (
        (axes, corners @ axes[owner].swapaxes(1, 2)),
        (np.broadcast_to(np.eye(3), axes.shape), corners),
    ):
        a, b, c = points.swapaxes(0, 1)
        low = np.minimum.reduceat(np.minimum(np.minimum(a, b), c), starts)
        high = np.maximum.reduceat(np.maximum(np.maximum(a, b), c), starts)
        centre = np.einsum("nji,nj->ni", frame, (low + high) / 2)
        options.append(np.concatenate([frame, centre[:, None], (high - low)[:, None] / 2], axis=1))
    fitted, upright = ((box[:, 4] * np.roll(box[:, 4], 1, axis=1)).sum(axis=1) for box in options)
    return np.where((fitted < upright)[:, None, None], *options)
