"""Which pairs of parts need a close look, by the boxes that they sweep; and what gap their pieces must keep."""

from itertools import product
from typing import NamedTuple

import numpy as np

from mech3d.clearance.bodies import Bodies
from mech3d.clearance.proximity.timeline import Timeline
from mech3d.solids.shapes import Mesh

_MOST_PAIRS = 2_000  # past this many, those that the swept boxes prove clear are left out, farthest first


class Interface(NamedTuple):
    """Those pieces of two parts to which one gap applies: a fit, or all the rest."""

    first: int
    second: int
    bodies: tuple[int, int]
    designed: float | None  # the gap of a fit
    required: float  # the clearance limit, or the designed gap if that is less
    roots: tuple[tuple[int, int], ...]  # pairs of pieces, each as its root in the tree of its body


class Candidates(NamedTuple):
    fixed: list[tuple[int, int]]  # parts of one body that might overlap
    moving: list[Interface]  # between parts of two bodies, in the order of their bodies


def candidates(bodies: Bodies, timeline: Timeline, touching: float, lists_far: bool) -> Candidates:
    """Unless it `lists_far` ones too, only the pairs that their swept boxes do not prove clear."""
    by_body = np.argsort(bodies.body_of, kind="stable")
    first, second = by_body[np.array(np.triu_indices(len(by_body), 1))]
    pairs = np.column_stack([first, second])
    apart = _apart(bodies, timeline, first, second)
    same_body = bodies.body_of[first] == bodies.body_of[second]

    # A user's part may be let into the link that carries it, as a bracket is into a frame. But not into a belt.
    is_users = np.array([part.role == "user" for part in bodies.parts])
    flexible = np.array([part.flexible for part in bodies.parts])
    let_in = (is_users[first] != is_users[second]) & ~flexible[first] & ~flexible[second]
    closed = np.array([mesh.closed for mesh in bodies.meshes])
    fixed = pairs[same_body & (apart == 0) & ~let_in & closed[first] & closed[second]]

    surely_clear = 2 * bodies.assembly.clearance_limit + touching
    most_pairs = _MOST_PAIRS if lists_far else 0
    farthest_listed = np.sort(apart[~same_body])[:most_pairs].max(initial=surely_clear)
    moving = []
    for one, other in pairs[~same_body & (apart <= farthest_listed)].tolist():
        moving += _interfaces(bodies, one, other)
    moving.sort(key=lambda interface: interface.bodies)
    return Candidates([(one, other) for one, other in fixed.tolist()], moving)


def _interfaces(bodies: Bodies, first: int, second: int) -> list[Interface]:
    """A fit is between two pieces. Between all the other pieces of the same two parts, the limit applies."""
    by_gap: dict[float | None, list[tuple[int, int]]] = {}
    for (name, root), (other_name, other_root) in product(bodies.roots[first].items(), bodies.roots[second].items()):
        designed = bodies.assembly.fits.get(frozenset((name, other_name)))
        by_gap.setdefault(designed, []).append((root, other_root))
    limit = bodies.assembly.clearance_limit
    their_bodies = int(bodies.body_of[first]), int(bodies.body_of[second])
    interfaces = []
    for designed, roots in by_gap.items():
        required = limit if designed is None else min(designed, limit)
        interfaces.append(Interface(first, second, their_bodies, designed, required, tuple(roots)))
    return interfaces


def _apart(bodies: Bodies, timeline: Timeline, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The distance between the swept boxes of each two parts."""
    in_order = np.argsort(timeline.times)
    boxes = []
    for mesh, body in zip(bodies.meshes, bodies.body_of, strict=True):
        boxes.append(_swept_box(mesh, timeline.poses[body, in_order, :3]))
    low, high = np.swapaxes(boxes, 0, 1)
    along_axes = np.maximum(low[first] - high[second], low[second] - high[first])
    return np.linalg.norm(np.maximum(along_axes, 0), axis=1)


def _swept_box(mesh: Mesh, poses: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The low and high corner in the world. It is wider by the longest step, for the time between the poses."""
    x, y, z = np.column_stack([mesh.vertices.min(axis=0), mesh.vertices.max(axis=0)])
    own_corners = np.array(list(product(x, y, z, [1]))).T
    corners = poses @ own_corners  # (poses, xyz, corner)
    step = np.abs(np.diff(corners, axis=0)).max(axis=0).max(axis=1)  # over the poses first, which is quicker
    return corners.min(axis=0).min(axis=1) - step, corners.max(axis=0).max(axis=1) + step
