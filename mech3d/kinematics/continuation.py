"""Following one branch of the general solver's group along the path, in steps of its own choosing.

Each design goes both ways from where it was assembled, as two lanes. A cubic through the last four poses predicts the
next, and Newton corrects it. The cubics are kept, so any pose in between is later one short correction away.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mech3d.kinematics.equations import Equations, Given
from mech3d.kinematics.newton import correct
from mech3d.kinematics.paths import Path

_FIRST, _SHORTEST = 2e-3, 1e-7  # steps, in about radians of input
# A sign change of the Jacobian is a jump to another branch, unless it persists in a step this short: then the branches
# truly cross. Dimensions off by e keep them about √e apart, so this tells them apart down to e = 1e-8.
_CROSSING = 1e-4
_MOST_STEPS = 200_000


@dataclass(frozen=True, eq=False)
class Track:
    anchor: np.ndarray  # (designs,)
    span: float  # more than any lane's length
    keys: np.ndarray  # lane · span + the distance at which each cubic ends, rising
    nodes: np.ndarray  # (cubics, 3) distances from the anchor, latest first
    differences: np.ndarray  # (cubics, 4, state): Newton's divided differences
    last: np.ndarray  # (lanes,) index of each lane's last cubic
    locks: np.ndarray  # (designs, 2): where each lane stopped short, or ∓inf
    crossings: tuple[np.ndarray, np.ndarray]  # design, and place on the path

    def guess(self, rows: np.ndarray, s: np.ndarray) -> np.ndarray:
        offset = s - self.anchor[rows]
        lanes, distance = 2 * rows + (offset >= 0), np.abs(offset)
        index = np.minimum(np.searchsorted(self.keys, lanes * self.span + distance), self.last[lanes])
        nodes = self.nodes[index]
        return _predict(nodes, self.differences[index], np.minimum(distance, nodes[:, 0]))


def _predict(nodes: np.ndarray, differences: np.ndarray, distance: np.ndarray) -> np.ndarray:
    weights = np.cumprod(distance[:, None] - nodes, axis=1)
    return differences[:, 0] + (weights[:, None] @ differences[:, 1:])[:, 0]


def _dual(jacobian: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The least singular value, and U and V such that Uᵀ J V is diagonal and positive."""
    squares, right = np.linalg.eigh(jacobian.swapaxes(1, 2) @ jacobian)
    return np.sqrt(np.abs(squares[:, 0])), (jacobian @ right).swapaxes(1, 2), right


def follow(
    equations: Equations,
    given: Callable[[np.ndarray, np.ndarray], Given],
    state: np.ndarray,
    anchor: np.ndarray,
    ends: np.ndarray,
    alive: np.ndarray,
    path: Path,
) -> Track:
    """Follow the `alive` designs from `state` at `anchor` to both `ends`, (designs, 2)."""
    lanes = np.arange(2 * len(state))
    rows, direction = lanes // 2, np.where(lanes % 2, 1.0, -1.0)
    length = np.abs(ends - anchor[:, None]).ravel()
    nodes = np.tile([0.0, -1.0, -2.0], (len(lanes), 1))
    differences = np.zeros((len(lanes), 4, state.shape[1]))
    differences[:, 0] = state[rows]
    kept = [(lanes, nodes.copy(), differences.copy())]
    order, step = np.zeros(len(lanes), int), np.full(len(lanes), _FIRST)
    weakest, left, right = _dual(np.nan_to_num(equations.linearised(state[rows], given(rows, anchor[rows]))[1]))
    crossed, places = [np.zeros(0, int)], [np.zeros(0)]
    active = lanes[alive[rows] & (length > 0)]
    for _ in range(_MOST_STEPS):
        if not len(active):
            break
        reached = nodes[active, 0]
        here = anchor[rows[active]] + direction[active] * reached
        fineness = path.fineness(here)
        distance = np.minimum(reached + np.minimum(step[active], path.stride(here, direction[active])), length[active])
        taken, s = distance - reached, anchor[rows[active]] + direction[active] * distance
        predicted = _predict(nodes[active], differences[active], distance)
        found, closed, jacobian = correct(equations, predicted, given(rows[active], s), most=6)
        jacobian[~closed] = 0
        turned = left[active] @ jacobian @ right[active]
        flipped = closed & ((np.linalg.slogdet(turned)[0] < 0) | (np.einsum("bii->bi", turned).min(axis=1) < 0))
        # The other branch is about as far away as the Jacobian is from singular.
        tolerance = np.clip(0.15 * weakest[active], 1e-7, 5e-3)
        error = np.abs(found - predicted).max(axis=1) / tolerance
        good = closed & (error < 1) & (~flipped | (taken < _CROSSING * fineness))
        growth = np.minimum(0.75 * (error + 1e-9) ** -0.25, np.where(order[active] < 2, 4.0, 2.0))
        step[active] = taken * np.where(good, growth, 0.45)
        if good.any():
            moved, before = active[good], weakest[active[good]]
            weakest[moved], left[moved], right[moved] = _dual(jacobian[good])
            if flipped[good].any():
                back = taken[good] * weakest[moved] / (before + weakest[moved])
                crossed.append(rows[moved][flipped[good]])
                places.append((s[good] - direction[moved] * back)[flipped[good]])
            order[moved] += 1
            nodes[moved], differences[moved] = _extend(
                nodes[moved], differences[moved], order[moved], distance[good], found[good]
            )
            kept.append((moved, nodes[moved], differences[moved]))
        active = active[(nodes[active, 0] < length[active]) & (step[active] > _SHORTEST * fineness)]
    owners, all_nodes, all_differences = (np.concatenate(each) for each in zip(*kept, strict=True))
    span = float(length.max()) + 1
    keys = owners * span + all_nodes[:, 0]
    rank = np.argsort(keys, kind="stable")
    locks = np.where(nodes[:, 0] < length, anchor[rows] + direction * nodes[:, 0], direction * np.inf).reshape(-1, 2)
    last = np.cumsum(np.bincount(owners)) - 1
    crossings = np.concatenate(crossed), np.concatenate(places)
    return Track(anchor, span, keys[rank], all_nodes[rank], all_differences[rank], last, locks, crossings)


def _extend(
    nodes: np.ndarray, differences: np.ndarray, order: np.ndarray, distance: np.ndarray, state: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The polynomial with one more pose, of no higher order than the lane has poses for."""
    factors = (np.arange(3) < order[:, None]) / (distance[:, None] - nodes)
    new = np.empty_like(differences)
    new[:, 0] = state
    for k in range(3):
        new[:, k + 1] = (new[:, k] - differences[:, k]) * factors[:, k, None]
    return np.column_stack((distance, nodes[:, :2])), new
