"""A Branch: one assembly of each design, from which its poses anywhere on the path follow."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mech3d.jet import Jet, linear, plain
from mech3d.kinematics.continuation import Track
from mech3d.kinematics.equations import Equations, Given
from mech3d.kinematics.linkage import Linkage, Which, pick
from mech3d.kinematics.newton import correct, differentiate
from mech3d.kinematics.paths import Path
from mech3d.kinematics.plan import Plan
from mech3d.kinematics.poses import FIXED, Poses, mapped
from mech3d.kinematics.spatial import Driven
from mech3d.model import GROUND

TOUCH = 1e-11  # a margin this near 0 is 0: well above rounding, and it opens no joint by 1e-9
ALONG = -1  # derivatives along the path, as opposed to those for one drive, which its index asks for
# At a change point the formulas are 0 / 0, so poses this near one are interpolated from both sides. Wider would lose
# to the polynomial's error and narrower to rounding, which in accelerations grows as 1 / width³.
BRIDGE = 2e-3
_NODES = np.array([-4.0, -3, -2, -1, 1, 2, 3, 4])


@dataclass(frozen=True, eq=False)
class Marks:
    """Places on the path, any number for each design."""

    rows: np.ndarray = field(default_factory=lambda: np.zeros(0, int))
    places: np.ndarray = field(default_factory=lambda: np.zeros(0))

    def joined(self, rows: np.ndarray, places: np.ndarray) -> "Marks":
        rows, places = np.concatenate((self.rows, rows)), np.concatenate((self.places, places))
        order = np.lexsort((places, rows))
        return Marks(rows[order], places[order])

    def before(self, rows: np.ndarray, s: np.ndarray) -> np.ndarray:
        """The index of the first mark past each s. Complex numbers sort by design, then by place."""
        return np.searchsorted(self.rows + 1j * self.places, rows[:, None] + 1j * s)

    def nearest(self, rows: np.ndarray, s: np.ndarray) -> np.ndarray:
        """Each design's mark nearest to s, or inf."""
        after = self.before(rows, s)
        sides = (np.clip(index, 0, len(self.rows) - 1) for index in (after - 1, after))
        low, high = (np.where(self.rows[index] == rows[:, None], self.places[index], np.inf) for index in sides)
        return np.where(np.abs(low - s) < np.abs(high - s), low, high)


@dataclass(eq=False)
class Branch:
    """Filled in by the survey, group by group, and constant after it."""

    linkage: Linkage
    plan: Plan
    path: Path
    anchor: np.ndarray  # (designs, 1): where it was assembled
    signs: dict[int, np.ndarray]  # for each closed form with branches, its sign at the anchor
    state: np.ndarray  # the general group's, at the anchor
    flips: dict[int, Marks] = field(default_factory=dict)  # each group's change points
    track: Track | None = None

    def poses(
        self, which: Which, s: np.ndarray, along: int | None = None, memo: Any = None
    ) -> tuple[Poses, np.ndarray]:
        """Every link's pose at s, (designs or 1, frames), and whether each design closed in all of them."""
        walk = Walk(self, which, s, along, memo)
        margin = walk.through(len(self.plan.groups))
        poses, sound = walk.poses, margin >= -TOUCH
        if self.flips:
            rows = walk.linkage.rows
            centres = self.change_points.nearest(rows, s)
            near = np.abs(centres - s) < BRIDGE * self.path.fineness(centres)
            if near.any():
                poses, sound = self._bridged(poses, rows, s, centres, near, along), sound | near
        return poses, np.asarray(sound.all(axis=1))

    def gear_turns(self, rows: np.ndarray, s: np.ndarray) -> np.ndarray:
        """(steps,): the most that a gear on an undriven link turns between neighbouring s, in any of these designs."""
        turns = np.zeros(s.shape[1] - 1)
        general = self.plan.general
        if general is None or not general.meshes or self.track is None:
            return turns
        rotary = [coordinate.rotary for coordinate in general.coordinates]
        for row in rows:
            state = self.track.guess(np.full(s.shape[1], row), pick(s, np.array([row]))[0])
            angles = state[:, -len(rotary) :][:, rotary]
            turns = np.maximum(turns, np.abs(np.diff(angles, axis=0)).max(axis=1))
        return turns

    def at_anchor(self, which: Which = slice(None)) -> "Walk":
        state = self.state[which]
        return Walk(self, which, self.anchor[which], memo={"state": (state, np.ones(len(state), bool))})

    @property
    def change_points(self) -> Marks:
        every = Marks()
        for marks in self.flips.values():
            every = every.joined(marks.rows, marks.places)
        return every

    def _bridged(
        self, poses: Poses, rows: np.ndarray, s: np.ndarray, centres: np.ndarray, near: np.ndarray, along: int | None
    ) -> Poses:
        width = BRIDGE * self.path.fineness(centres[near])
        walk = Walk(self, rows[near.nonzero()[0]], centres[near][:, None] + width[:, None] * _NODES, along)
        walk.through(len(self.plan.groups))
        offsets = ((s - centres)[near] / width)[:, None] - _NODES
        weights = offsets.prod(axis=1, keepdims=True) / offsets / (_NODES[:, None] - _NODES + np.eye(8)).prod(axis=1)

        def patch(own: np.ndarray, around: np.ndarray) -> np.ndarray:
            around = np.broadcast_to(around, weights.shape + around.shape[2:])
            whole = np.array(np.broadcast_to(own, near.shape + around.shape[2:]), np.result_type(own, around))
            whole[near] = np.einsum("mk,mk...->m...", weights, around)
            return whole

        return {link: mapped(lambda a, b: linear(patch, a, b), pose, walk.poses[link]) for link, pose in poses.items()}


class Walk:
    """The groups solved in order, at some places on the path."""

    def __init__(self, branch: Branch, which: Which, s: np.ndarray, along: int | None = None, memo: Any = None) -> None:
        self.branch, self.linkage, self.s = branch, branch.linkage.select(which), s
        self.along, self.memo = along, {} if memo is None else memo
        self.drives = branch.path.drives(which, Jet(s, np.ones_like(s), np.zeros_like(s)) if along == ALONG else s)
        if along is not None and along != ALONG:
            self.drives = [Jet(value, float(index == along)) for index, value in enumerate(self.drives)]
        self.poses: Poses = {GROUND: FIXED}
        self.done = 0

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.linkage.rows), self.s.shape[1]

    def through(self, count: int) -> np.ndarray:
        """Solve the first `count` groups. Returns the least margin of those solved now."""
        least = np.ones((1, 1))
        while self.done < count:
            if (margin := self._solve(self.done)) is not None:
                least = np.minimum(least, margin)
            self.done += 1
        return least

    def margin(self, index: int) -> np.ndarray:
        """One group's margin. The general group's is 0 where it closes, and −1 where it does not."""
        self.through(index)
        group = self.branch.plan.groups[index]
        assert not isinstance(group, Driven)
        return self.through(index + 1) if isinstance(group, Equations) else group.reach(self.linkage, self.poses)[0]

    def given(self, equations: Equations) -> Given:
        self.through(self.branch.plan.groups.index(equations))
        return equations.given(self.linkage, self.poses, self.drives, self.shape)

    def _solve(self, index: int) -> np.ndarray | None:
        group = self.branch.plan.groups[index]
        if isinstance(group, Driven):
            value = self.branch.plan.imposed[group.coordinate].value(self.linkage, self.drives)
            self.poses[group.hold.link] = group.pose(self.linkage, self.poses, value)
            return None
        if isinstance(group, Equations):
            return self._solve_general(group)
        margin, finish = group.reach(self.linkage, self.poses)
        # Rounding at an exactly flat pose would come out of the root as 1e-8.
        self.poses.update(finish(np.sqrt(margin * (plain(margin) > 1e-14)) * self._sign(index)))
        return plain(margin)

    def _sign(self, index: int) -> np.ndarray:
        sign = self.linkage.pick(self.branch.signs[index])
        if index not in self.branch.flips:
            return sign
        flips, rows = self.branch.flips[index], self.linkage.rows
        passed = flips.before(rows, self.s) - flips.before(rows, pick(self.branch.anchor, rows))
        return np.where(passed % 2, -sign, sign)

    def _solve_general(self, equations: Equations) -> np.ndarray:
        given = equations.given(self.linkage, self.poses, self.drives, self.shape)
        if "state" not in self.memo:
            self.memo["state"] = self._on_track(equations, given)
        state, closed = self.memo["state"]
        frames = equations.frames(state) if self.along is None else differentiate(equations, state, given)
        self.poses.update(equations.poses(self.linkage, frames, self.shape))
        return closed.reshape(self.shape) - 1.0

    def _on_track(self, equations: Equations, given: Given) -> tuple[np.ndarray, ...]:
        """The general group's state, and whether it closes."""
        if self.branch.track is None:  # no design of the batch assembles
            return self.branch.state[given.rows], np.zeros(len(given.rows), bool)
        guess = self.branch.track.guess(given.rows, np.broadcast_to(self.s, self.shape).ravel())
        return correct(equations, guess, Given(given.rows, plain(given.frames), plain(given.goals)), most=30)[:2]
