"""What the clearance check finds."""

from dataclasses import dataclass
from typing import Literal

Status = Literal["collision", "tight", "fit", "clear"]


@dataclass(frozen=True)
class Pair:
    """Two parts where they are nearest or, in a collision, where they overlap most.

    Parts of one joint make two pairs: the joint's own surfaces, which are a fit, and all the rest of them.
    """

    parts: tuple[str, str]
    status: Status  # a "fit" is close by design; a "tight" pair is nearer than `required`
    gap: float  # in the scene's units; 0 in a collision
    input: float
    time: float
    required: float  # the clearance limit, or a fit's designed gap if that is less
    proved: float  # the gap is never less than this, at any moment
    overlap: float = 0.0  # the volume that colliding parts share


@dataclass(frozen=True)
class Clearance:
    """`pairs` holds the collisions, worst first, and then the parts of different links, nearest first."""

    pairs: tuple[Pair, ...]
    limit: float

    @property
    def collisions(self) -> tuple[Pair, ...]:
        return tuple(pair for pair in self.pairs if pair.status == "collision")

    @property
    def tight(self) -> tuple[Pair, ...]:
        return tuple(pair for pair in self.pairs if pair.status == "tight")

    @property
    def worst(self) -> Pair | None:
        """The worst fault, else the nearest pair that is no designed fit, else the nearest fit."""
        ranked = self.collisions or self.tight or [pair for pair in self.pairs if pair.status == "clear"] or self.pairs
        return ranked[0] if ranked else None

    @property
    def minimum(self) -> float | None:
        """The gap of the `worst` pair; None if no part moves against another."""
        return self.worst.gap if self.worst else None

    @property
    def ok(self) -> bool:
        return not self.collisions and not self.tight
