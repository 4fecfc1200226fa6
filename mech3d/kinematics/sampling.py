"""The one rule by which a run is sampled, for figures, layouts, the clearance check, pictures and exported curves.

Samples start at equal steps of the drives' progress (see `pace`), which knows the laws and the gears on the drives.
Steps are then divided until no link, whatever moves it, goes more than `_FOLLOWER` steps' worth in one. A gear on an
undriven link could make whole turns unseen between two poses, so its angle is read from the solver, which counts them.
"""

import numpy as np

from mech3d import limits
from mech3d.errors import InputError
from mech3d.kinematics.frames import Frames
from mech3d.kinematics.linkage import Linkage, column
from mech3d.kinematics.poses import Flat, Poses
from mech3d.kinematics.solve import Solution
from mech3d.kinematics.survey import divided
from mech3d.model.drives.pace import TURN

_FOLLOWER = 4  # the links of a sound design seldom move this many times as fast as its drives
_ROUNDS = 6  # of dividing; at a dead centre speeds have no bound, and more rounds would not end
_GOLDEN = (np.sqrt(5) - 1) / 2


class Sampler:
    """Shared by all the Motions of one Solution."""

    def __init__(self, solution: Solution) -> None:
        self._solution = solution
        self._duration = column(solution.branch.linkage.mechanism.duration)
        self._frames: dict[float, Frames] = {}

    def __reduce__(self) -> tuple[type, tuple[Solution]]:
        return Sampler, (self._solution,)

    def frames(self, degrees: float = 1.0, at_hand: Frames | None = None) -> Frames:
        """The run in steps of this many degrees of progress. Frames `at_hand` are used if they are those."""
        if degrees not in self._frames:
            self._frames[degrees] = self._refined(np.radians(degrees), at_hand)
        return self._frames[degrees]

    def expected(self) -> int:
        """About how many steps `frames` has, from the drives and the gears alone."""
        branch, step = self._solution.branch, np.radians(1)
        places = branch.path.place(slice(None), branch.path.pace.samples(step) * self._duration)
        turns = branch.gear_turns(np.flatnonzero(self._solution.assembled), places)
        return int(np.maximum(turns / (_FOLLOWER * step), 1).sum())

    def _refined(self, step: float, at_hand: Frames | None) -> Frames:
        shares = self._solution.branch.path.pace.samples(step)
        frames = at_hand if at_hand and self._holds(at_hand, shares) else self._solved(shares)
        for _ in range(_ROUNDS):
            pieces = np.ceil(self._moves(frames) / (_FOLLOWER * step) - 1e-6)
            if pieces.max() <= 1:
                break
            if pieces.sum() * step > TURN * limits.TURNS * 2:
                raise InputError(f"a link would make more than the limit of {limits.TURNS} turns; shorten the run")
            shares = divided(shares, pieces)
            frames = self._solved(shares)
        return frames

    def _holds(self, frames: Frames, shares: np.ndarray) -> bool:
        alike = frames.drive is None and frames.shape[1] == len(shares)
        return alike and np.allclose(frames.time / self._duration, shares, rtol=0, atol=1e-14)

    def _solved(self, shares: np.ndarray) -> Frames:
        designs = self._solution.branch.linkage.designs
        if len(shares) * designs > limits.FRAMES:
            cause = f"{designs:,} designs that move this fast take more than the limit of {limits.FRAMES:,} frames"
            raise InputError(f"{cause} to follow; use fewer designs or a shorter run")
        return Frames(self._solution, shares * self._duration)

    def _moves(self, frames: Frames) -> np.ndarray:
        """(steps,): the most that a link of any design turns in each step, in radians, or moves, in mechanism sizes."""
        branch = self._solution.branch
        places = branch.path.place(slice(None), frames.time)
        moves = branch.gear_turns(np.flatnonzero(self._solution.assembled), places)
        for link in branch.linkage.mechanism.links:
            moves = np.fmax(moves, np.fmax.reduce(_link_moves(frames, link), axis=0))
        return moves


def _link_moves(frames: Frames, link: str) -> np.ndarray:
    """(designs, steps): the chord that a unit vector on the link or, in sizes, its first point goes in each step."""
    point = next(iter(frames.linkage.mechanism.links[link].points))

    def markers(linkage: Linkage, poses: Poses) -> tuple:
        pose = poses[link]
        if isinstance(pose, Flat):
            return pose.turn, 0.0, 0.0, 0.0, 0.0, pose.at(linkage.xy(link, point)) / linkage.size
        place = pose.point(linkage.xyz(link, point)) / linkage.size[..., None]
        return tuple(vector[..., at] for vector in (*np.moveaxis(pose.rotation, -2, 0)[:2], place) for at in range(3))

    steps = np.diff(frames.read(markers, 0, (9,)), axis=1)
    squares = (steps * steps).reshape(*steps.shape[:2], 3, 3) @ np.ones(3)
    return np.sqrt(np.maximum(np.maximum(squares[..., 0], squares[..., 1]), squares[..., 2]))


def scattered_indices(count: int, most: int) -> np.ndarray:
    """At most `most` + 1 of `count` indices, with both ends. Their steps vary, so that no rotation seems to stand."""
    if count <= most + 1:
        return np.arange(count)
    slots = np.arange(1, most) + (np.arange(1, most) * _GOLDEN) % 1 - 0.5
    return np.unique(np.rint(np.concatenate(([0], slots, [most])) * (count - 1) / most).astype(int))
