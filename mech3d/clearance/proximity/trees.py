"""Nested oriented boxes round the triangles of some meshes, as in Gottschalk, Lin and Manocha's "OBBTree" (1996)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mech3d.clearance.vectors import index_last
from mech3d.solids.shapes import Mesh
from mech3d.solids.shapes.triangles import joined

LEAF = -1  # in place of a first child, in a tree of boxes or of spans
# Rows of tables; see `Boxes` for the fields of the first.
BOX = np.dtype([("axes", float, (3, 3)), ("centre", float, 3), ("half_sides", float, 3)])
RANGE = np.dtype([("low", float), ("high", float)])

_LONGEST_SIDE_WEIGHT = 1e3  # enough to make that side an axis of a lone triangle's box


class Boxes(NamedTuple):
    """n boxes, each in the frame of its body."""

    axes: np.ndarray  # (axis, xyz, n): as a rotation, from the body's frame to the box's
    centre: np.ndarray  # (3, n)
    half_sides: np.ndarray  # (axis, n)

    @staticmethod
    def of(rows: np.ndarray) -> "Boxes":
        return Boxes(index_last(rows["axes"]), index_last(rows["centre"]), index_last(rows["half_sides"]))


@dataclass(frozen=True, eq=False)
class Tree:
    """Node i is the root of mesh i. A node has two children, one after the other, or is a leaf of one triangle."""

    boxes: np.ndarray  # (nodes,) of BOX
    child: np.ndarray  # (nodes,): the first child, or LEAF
    triangle: np.ndarray  # (nodes,): a leaf's row in `triangles`
    triangles: np.ndarray  # (triangles, xyz, corner)
    parents: tuple[np.ndarray, ...]  # at each depth, the nodes that have children

    def __len__(self) -> int:
        return len(self.child)

    def ranges(self, low: np.ndarray, high: np.ndarray) -> np.ndarray:
        """(nodes,) of RANGE: that of a quantity under each node, from its low and high on each triangle."""
        low = low[self.triangle]
        high = high[self.triangle]
        for nodes in reversed(self.parents):
            first = self.child[nodes]
            low[nodes] = np.minimum(low[first], low[first + 1])
            high[nodes] = np.maximum(high[first], high[first + 1])
        ranges = np.empty(len(self), RANGE)
        ranges["low"] = low
        ranges["high"] = high
        return ranges


class Forest:
    """The trees of several bodies in one table, so that one index fetches a node of any of them."""

    def __init__(self, trees: dict[int, Tree]) -> None:
        self.first_node: dict[int, int] = {}  # of each body
        children = []
        leaf_triangles = []
        nodes = 0
        triangles = 0
        for body, tree in trees.items():
            self.first_node[body] = nodes
            children.append(renumbered(tree.child, nodes))
            leaf_triangles.append(tree.triangle + triangles)
            nodes += len(tree)
            triangles += len(tree.triangles)
        self.child = np.concatenate(children)
        self.triangle = np.concatenate(leaf_triangles)
        self._boxes = np.concatenate([tree.boxes for tree in trees.values()])
        self._triangles = np.concatenate([tree.triangles for tree in trees.values()])
        # A leaf is smaller than any other box, so it is never the one chosen to be split.
        self.size = np.where(self.child == LEAF, 0, _sizes(self._boxes["half_sides"]) + np.finfo(float).tiny)

    def boxes(self, nodes: np.ndarray) -> Boxes:
        return Boxes.of(self._boxes.take(nodes))

    def triangles(self, leaves: np.ndarray) -> np.ndarray:
        """(xyz, corner, n)."""
        return index_last(self._triangles.take(self.triangle[leaves], axis=0))


def _sizes(half_sides: np.ndarray) -> np.ndarray:
    """(boxes,): about what splitting each could gain. That is ∛(d w²), with d half its diagonal and w half its end's.

    The length counts for little, since the facets of a rod run its whole length, and its halves are no shorter.
    """
    squares = half_sides**2
    diagonal_squared = squares.sum(axis=1)
    end_squared = diagonal_squared - squares.max(axis=1)
    return np.asarray(np.cbrt(np.sqrt(diagonal_squared) * end_squared))


def both_children(first: np.ndarray) -> np.ndarray:
    """(n, 2), from the first children (n,)."""
    return first[:, None] + np.arange(2)


def renumbered(child: np.ndarray, root: int) -> np.ndarray:
    """A tree's first children, once its nodes are moved to start at row `root` of a longer table."""
    return np.where(child == LEAF, LEAF, child + root)


def build_tree(meshes: Sequence[Mesh]) -> Tree:
    """Halve every mesh again and again, a whole level of nodes at a time."""
    triangles = _Triangles(joined(meshes))
    level = _Level(np.arange(len(triangles.corners)), np.array([len(mesh.faces) for mesh in meshes]))
    boxes = []
    children = []
    first_triangles = []
    parents = []
    first_node = 0
    while len(level.counts):
        next_first_node = first_node + len(level.counts)
        boxes.append(_tightest_boxes(triangles, level))
        children.append(np.where(level.splits, next_first_node + 2 * (np.cumsum(level.splits) - 1), LEAF))
        first_triangles.append(level.members[level.starts])
        parents.append(first_node + np.flatnonzero(level.splits))
        level = _next_level(triangles, level, boxes[-1]["axes"])
        first_node = next_first_node
    return Tree(
        boxes=np.concatenate(boxes),
        child=np.concatenate(children),
        triangle=np.concatenate(first_triangles),
        triangles=np.ascontiguousarray(triangles.corners.swapaxes(1, 2)),
        parents=tuple(parents),
    )


class _Triangles:
    """What every level needs to know of each triangle."""

    def __init__(self, mesh: Mesh) -> None:
        self.corners = mesh.vertices[mesh.faces]  # (n, corner, xyz)
        self.second_moments = np.einsum("nci,ncj->nij", self.corners, self.corners)  # Σ x xᵀ over the corners
        sides = np.roll(self.corners, -1, axis=1) - self.corners
        each = np.arange(len(sides))
        longest = (sides**2).sum(axis=2).argmax(axis=1)
        self.longest_side = sides[each, longest]
        # Unlike the centroid, the middle of the longest side keeps the two halves of a long facet together.
        self.middle = self.corners[each, longest] + self.longest_side / 2


class _Level:
    """The nodes at one depth, each as a run of `members`."""

    def __init__(self, members: np.ndarray, counts: np.ndarray) -> None:
        self.members = members  # the triangles of one node after another
        self.counts = counts  # (nodes,)
        self.starts = np.cumsum(counts) - counts  # (nodes,)
        self.splits = counts > 1  # (nodes,)
        self.node = np.repeat(np.arange(len(counts)), counts)  # of each member


def _tightest_boxes(triangles: _Triangles, level: _Level) -> np.ndarray:
    """For each node, the box along its principal axes or the box along the frame's own, whichever has less surface."""
    corners = triangles.corners.take(level.members, axis=0)
    axes = _principal_axes(triangles, level, corners)
    fitted = _boxes_along(axes, corners @ axes[level.node].swapaxes(1, 2), level)
    boxes = _boxes_along(np.broadcast_to(np.eye(3), axes.shape), corners, level)
    tighter = _eighth_of_surface(fitted) < _eighth_of_surface(boxes)
    boxes[tighter] = fitted[tighter]
    return boxes


def _principal_axes(triangles: _Triangles, level: _Level, corners: np.ndarray) -> np.ndarray:
    """(nodes, axis, xyz): the eigenvectors of the scatter of each node's m corners, Σ x xᵀ − (Σ x)(Σ x)ᵀ / m."""
    sums = np.add.reduceat(corners, level.starts).sum(axis=1)
    second_moments = np.add.reduceat(triangles.second_moments.take(level.members, axis=0), level.starts)
    scatter = second_moments - _outer(sums) / (3 * level.counts[:, None, None])
    lone = ~level.splits
    side = triangles.longest_side[level.members[level.starts[lone]]]
    scatter[lone] += _LONGEST_SIDE_WEIGHT * side[:, None] * side[..., None]
    return np.linalg.eigh(scatter).eigenvectors.swapaxes(1, 2)


def _outer(vectors: np.ndarray) -> np.ndarray:
    return vectors[:, None] * vectors[..., None]


def _boxes_along(axes: np.ndarray, corners: np.ndarray, level: _Level) -> np.ndarray:
    """(nodes,) of BOX. `corners` (members, corner, axis) are already measured along their node's axes."""
    a, b, c = corners.swapaxes(0, 1)
    low = np.minimum.reduceat(np.minimum(np.minimum(a, b), c), level.starts)
    high = np.maximum.reduceat(np.maximum(np.maximum(a, b), c), level.starts)
    boxes = np.empty(len(axes), BOX)
    boxes["axes"] = axes
    boxes["centre"] = np.einsum("nji,nj->ni", axes, (low + high) / 2)
    boxes["half_sides"] = (high - low) / 2
    return boxes


def _eighth_of_surface(boxes: np.ndarray) -> np.ndarray:
    x, y, z = boxes["half_sides"].T
    return x * z + y * x + z * y


def _next_level(triangles: _Triangles, level: _Level, axes: np.ndarray) -> _Level:
    """Split each node at the median of its triangles, along the axis of its box on which they are most spread."""
    along = np.einsum("nij,nj->ni", axes[level.node], triangles.middle[level.members])  # (members, axis)
    low = np.minimum.reduceat(along, level.starts)
    spread = np.maximum.reduceat(along, level.starts) - low
    widest = spread.argmax(axis=1)[level.node]
    from_low = along[np.arange(len(along)), widest] - low[level.node, widest]
    share = from_low / (spread[level.node, widest] + np.finfo(float).tiny)
    # A share is from 0 to 1, so one sort orders every node's members and keeps the nodes apart.
    members = level.members[np.argsort(2 * level.node + share)]
    counts = level.counts[level.splits]
    halves = np.column_stack([counts // 2, counts - counts // 2])
    return _Level(members[level.splits[level.node]], halves.ravel())
