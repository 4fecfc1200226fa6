"""A Branch: one assembly of each design, from which its poses anywhere in the run follow."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from mech3d.kinematics.linkage import Linkage
from mech3d.kinematics.numeric.continuation import Track
from mech3d.kinematics.schedule import Schedule
from mech3d.kinematics.structure.plan import Plan
from mech3d.model.batch import rows_of


class Places(NamedTuple):
    """Values of s, any number for each design, in order by design and then by s."""

    rows: np.ndarray = np.zeros(0, int)
    s: np.ndarray = np.zeros(0)

    def joined(self, rows: np.ndarray, s: np.ndarray) -> "Places":
        rows = np.concatenate((self.rows, rows))
        s = np.concatenate((self.s, s))
        order = np.lexsort((s, rows))
        return Places(rows[order], s[order])

    def first_past(self, rows: np.ndarray, s: np.ndarray) -> np.ndarray:
        """(designs, frames): the index of the first place past each s. Complex numbers sort in the same order."""
        return np.searchsorted(self.rows + 1j * self.s, rows[:, None] + 1j * s)

    def nearest(self, rows: np.ndarray, s: np.ndarray) -> np.ndarray:
        """(designs, frames): each design's place nearest to s, or inf."""

        def own(index: np.ndarray) -> np.ndarray:
            index = np.clip(index, 0, len(self.rows) - 1)
            return np.where(self.rows[index] == rows[:, None], self.s[index], np.inf)

        after = self.first_past(rows, s)
        below = own(after - 1)
        above = own(after)
        return np.where(np.abs(below - s) < np.abs(above - s), below, above)


@dataclass(eq=False)
class Branch:
    """Its dictionaries are by the index of a group. `singularities` fills in the last two, and then it is constant."""

    linkage: Linkage
    plan: Plan
    schedule: Schedule
    anchor: np.ndarray  # (designs, 1): the s at which it was assembled
    # At the anchor: (designs, 1), the sign of a closed form's root; or (designs, 1, width), a numeric group's state.
    choices: dict[int, np.ndarray]
    crossings: dict[int, Places] = field(default_factory=dict)  # change points, at which a root changes its sign
    tracks: dict[int, Track] = field(default_factory=dict)

    def unfollowed(self) -> "Branch":
        """The same choices, with nothing yet known of the run."""
        return replace(self, crossings={}, tracks={})

    @property
    def change_points(self) -> Places:
        """Of all the groups."""
        every = Places()
        for places in self.crossings.values():
            every = every.joined(*places)
        return every

    def gear_turns(self, rows: np.ndarray, s: np.ndarray) -> np.ndarray:
        """(steps,): the most radians that a gear on an undriven link turns between neighbouring s, in these designs."""
        turns = np.zeros(s.shape[1] - 1)
        for index, track in self.tracks.items():
            group = self.plan.numeric[index]
            if group.gear_angles(self.choices[index][:, 0]).size:
                for row in rows:
                    angles = group.gear_angles(track.guess(np.full(s.shape[1], row), rows_of(s, row[None])[0]))
                    turns = np.maximum(turns, np.abs(np.diff(angles, axis=0)).max(axis=1))
        return turns

    def design_blocks(self, frames: int) -> list[slice]:
        """So many designs at a time that their working arrays fit the processor's cache."""
        count = self.linkage.count
        designs = max(1, self.plan.cases_at_once // frames)
        return [slice(start, min(start + designs, count)) for start in range(0, count, designs)]
