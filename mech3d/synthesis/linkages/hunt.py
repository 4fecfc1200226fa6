"""What the stages of a search share: the target as one family of linkages sees it, and descending in blocks.

The work is cut into the same blocks, however many cores there are. So the result is the same too.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mech3d import cores
from mech3d.model.drives.pace import TURN
from mech3d.synthesis.linkages.chains import joined
from mech3d.synthesis.linkages.descent import Objective, descend
from mech3d.synthesis.linkages.limits import Limits
from mech3d.synthesis.linkages.matching import AtTargets, Designs
from mech3d.synthesis.linkages.outline import Outline
from mech3d.synthesis.linkages.target import Family, Target
from mech3d.synthesis.targets import FEW_POINTS

_BLOCK = 128  # designs that descend together; their arrays then fit the processor's cache
_FEWEST_TO_SHARE = 64  # designs, between two cores
_MOST_ROUGH_TARGETS = 16  # enough to tell good designs from bad
_SPARE_TRANSMISSION = 0.1  # degrees, for what lies between the samples


@dataclass(frozen=True, eq=False)
class Hunt:
    """The search for one family of linkages."""

    target: Target
    family: Family

    @staticmethod
    def of(target: Target, family: Family) -> "Hunt":
        """An input that rocks traces a closed target as an open one, which ends where it starts."""
        if not (family.rocks and target.outline.closed):
            return Hunt(target, family)
        points = np.append(target.points, target.points[0])
        timing = None if target.timing is None else np.append(target.timing, np.copysign(TURN, target.timing[-1]))
        return Hunt(replace(target, points=points, timing=timing, outline=Outline(points, closed=False)), family)

    @property
    def limits(self) -> Limits:
        limits = self.target.limits
        return limits._replace(min_transmission=limits.min_transmission + _SPARE_TRANSMISSION)

    @property
    def has_rest(self) -> bool:
        """Whether the crank has more of a turn to make after the last target."""
        return not (self.family.rocks or self.target.outline.closed)

    @property
    def has_few(self) -> bool:
        return len(self.target.points) < FEW_POINTS

    @property
    def rough(self) -> np.ndarray:
        """The indices of the targets that the rounds use, where those are not matched by length."""
        return np.unique(np.rint(np.linspace(0, len(self.target.points) - 1, _MOST_ROUGH_TARGETS)).astype(int))

    def at_targets(self, which: np.ndarray | slice, samples: int, back: float = 0.0) -> AtTargets:
        target = self.target
        headings = None if target.headings is None else target.headings[which]
        rest = self.has_rest * (2 * samples // 3)
        return AtTargets(target.points[which], headings, target.timing is not None, target.outline, back, samples, rest)


def descended(designs: Designs, objective: Objective, steps: int) -> Designs:
    """Best first. There is an even number of blocks, for two cores; a few designs are quicker in one."""
    count = len(designs.chains)
    blocks = 2 * math.ceil(count / (2 * _BLOCK)) if count >= _FEWEST_TO_SHARE else 1

    def block(index: int) -> tuple[Designs, np.ndarray]:
        moved, standing = descend(designs.only(slice(index, None, blocks)), objective, steps)
        return moved, standing.merit

    return best_first(cores.shared_out(block, range(blocks)))


def together(batches: Sequence[Designs]) -> Designs:
    return Designs(joined([each.chains for each in batches]), np.concatenate([each.stations for each in batches]))


def best_first(blocks: Sequence[tuple[Designs, np.ndarray]]) -> Designs:
    batches, merits = zip(*blocks, strict=True)
    return together(batches).only(np.argsort(np.concatenate(merits), kind="stable"))
