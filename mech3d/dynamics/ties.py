"""What holds the links to each other, as unknowns for the equilibrium to find."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mech3d.dynamics.wrenches import Action


class Dependent(NamedTuple):
    """An action that grows with the size of some of a tie's unknowns λ, whatever their sign:

        intensity = max(floor, gain · |λ[sources]|)

    Friction is one, and so are the force that parts two gears and the pull of a belt.
    """

    action: Action  # at an intensity of 1; for friction, times the `slip`
    sources: list[int]  # at most three
    gain: np.ndarray | float  # (designs or 1, 1)
    floor: np.ndarray | float = 0.0
    slip: np.ndarray | None = None  # (designs, frames, 6), m/s; only friction has one


@dataclass(frozen=True, eq=False)
class Tie:
    """A coupling, or what a joint does between two of its links."""

    name: str
    point: np.ndarray  # that its moments are given about
    # Each is of 1 N, or of 1 N at the mechanism's size. None does any work, whichever way the tie lets the links move.
    unknowns: list[Action]
    dependents: list[Dependent] = field(default_factory=list)
