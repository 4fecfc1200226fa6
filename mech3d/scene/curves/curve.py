"""A curve as a chain of points, and a drawing as a list of curves."""

from dataclasses import dataclass, replace

import numpy as np

# The layer, or the SVG group, that holds the paths in mech3d's own drawings.
TRACE_LAYER = "trace"

_TOUCHING = 1e-4  # ends this near, as a share of their layer's size, meet: above the rounding of drawing programs


@dataclass(frozen=True, eq=False)
class Curve:
    """If it is closed, its last point repeats its first."""

    points: np.ndarray  # (n, 3), with y upward
    name: str = ""
    layer: str = ""
    drawn: bool = True  # the line between the points belongs to it; false for a list of points
    axes: str = "xy"  # which two axes of a path in space its x and y are, if mech3d drew it flat

    @property
    def size(self) -> float:
        """The diagonal of its box."""
        return float(np.linalg.norm(np.ptp(self.points, axis=0)))

    @property
    def closed(self) -> bool:
        return bool(np.linalg.norm(self.points[-1] - self.points[0]) <= _TOUCHING * self.size)


@dataclass(frozen=True)
class Drawing:
    curves: list[Curve]
    metres: float | None  # in one unit of the curves; None if the file does not say
    assumption: str = ""  # what `metres` rests on, if not on the file's own word


def distances_along(points: np.ndarray) -> np.ndarray:
    """(n,): the length of the chain up to each of its points."""
    return np.append(0.0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum())


def subdivided(points: np.ndarray, steps: int) -> np.ndarray:
    """The same chain with no point repeated, and none of its steps longer than 1 / `steps` of its length."""
    along = distances_along(points)
    moves = np.append(True, np.diff(along) > 1e-12 * along[-1])
    points = points[moves]
    along = along[moves]
    parts = np.ceil(np.diff(along) * steps / along[-1]).astype(int)
    index = np.interp(np.arange(parts.sum() + 1), np.append(0, parts.cumsum()), np.arange(len(points)))
    return np.column_stack([np.interp(index, np.arange(len(points)), axis) for axis in points.T])


def joined(pieces: list[Curve]) -> list[Curve]:
    """CAD programs save an outline as lines and arcs in any order and direction; chain those of a layer again.

    Pieces are joined where exactly two ends meet. A chain has the place, name and direction of its first piece.
    """
    partners = _partners(pieces)
    taken: set[int] = set()

    def onward(end: int) -> list[np.ndarray]:
        """The points of the pieces that follow on from an end, leading away from it."""
        runs = []
        while end in partners and partners[end] // 2 not in taken:
            index, enters_at_last = divmod(partners[end], 2)
            taken.add(index)
            points = pieces[index].points
            runs.append((points[::-1] if enters_at_last else points)[1:])
            end = 2 * index + 1 - enters_at_last
        return runs

    curves = []
    for index, piece in enumerate(pieces):
        if index in taken:
            continue
        taken.add(index)
        after = onward(2 * index + 1)
        before = [run[::-1] for run in reversed(onward(2 * index))]
        curve = replace(piece, points=np.vstack([*before, piece.points, *after]))
        if curve.closed:
            curve.points[-1] = curve.points[0]
        curves.append(curve)
    return curves


def _partners(pieces: list[Curve]) -> dict[int, int]:
    """The one end that each end meets. Piece i has the ends 2i, its first point, and 2i + 1, its last."""
    from scipy.spatial import KDTree

    layers: dict[str, list[int]] = {}
    for index, piece in enumerate(pieces):
        if not piece.closed and piece.layer.casefold() != TRACE_LAYER:
            layers.setdefault(piece.layer, []).append(index)
    partners = {}
    for indices in layers.values():
        ends = [2 * index + side for index in indices for side in (0, 1)]
        places = np.vstack([pieces[index].points[[0, -1]] for index in indices])
        # A curve may come as thousands of tiny lines, whose own two ends must not count as meeting.
        reach = min(_TOUCHING * np.linalg.norm(np.ptp(places, axis=0)), min(pieces[i].size for i in indices) / 2)
        gaps, nearest = KDTree(places).query(places, k=3, distance_upper_bound=max(reach, 1e-12))
        for own in np.flatnonzero(np.isfinite(gaps).sum(axis=1) == 2):
            other = nearest[own, 0] if nearest[own, 0] != own else nearest[own, 1]
            partners[ends[own]] = ends[other]
    return partners
