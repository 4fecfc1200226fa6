"""What one search is for: a target, and a family of linkages."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mech3d.synthesis.linkages.limits import Limits
from mech3d.synthesis.linkages.outline import Outline


class Family(NamedTuple):
    dyads: int
    slides: bool = False  # a slider-crank
    rocks: bool = False  # its input need not turn fully


@dataclass(frozen=True, eq=False)
class Target:
    """The fields of a `Task`, with places measured from the middle of its box, and in diagonals of that box."""

    points: np.ndarray
    headings: np.ndarray | None
    timing: np.ndarray | None
    outline: Outline
    limits: Limits

    @property
    def is_a_shape(self) -> bool:
        """Whether it is a path with no timing, which can be matched by its length."""
        return self.headings is None and self.timing is None
