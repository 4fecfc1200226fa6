"""The few conditions from which every joint is made.

Each is stated on markers. A marker is a point or a direction that is fixed in a link, or a difference of two such.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np


class Term(NamedTuple):
    """In the world, R · vector + origin · p, where the link has the rotation R and its origin is at p."""

    link: str
    vector: np.ndarray  # (…, 3), in the link's frame
    origin: float  # 1 for a point, 0 for a direction, and −1 for a point that is taken away


@dataclass(frozen=True, eq=False)
class Marker:
    terms: tuple[Term, ...]

    @staticmethod
    def point(link: str, local: np.ndarray) -> "Marker":
        return Marker((Term(link, local, 1.0),))

    @staticmethod
    def direction(link: str, local: np.ndarray) -> "Marker":
        return Marker((Term(link, local, 0.0),))

    @property
    def links(self) -> list[str]:
        return [term.link for term in self.terms]

    def __sub__(self, other: "Marker") -> "Marker":
        return Marker((*self.terms, *(Term(term.link, -term.vector, -term.origin) for term in other.terms)))


class Attachment(NamedTuple):
    """Where one link meets a joint: a point, and a right-handed set of directions there.

    The two links' `across` agree when the joint's angle is 0. A joint that has no axis is given z.
    """

    point: Marker
    axis: Marker
    across: Marker
    third: Marker  # axis × across


class Coincident(NamedTuple):
    """Two points are one: p₂ − p₁ = 0. Three equations."""

    first: Marker
    second: Marker


class Aligned(NamedTuple):
    """Two unit directions are one: a₂ − a₁ = 0. Three equations, of which two count."""

    first: Marker
    second: Marker


class Perpendicular(NamedTuple):
    """a₁ · a₂ = 0. One equation. Either may be the offset between two points."""

    first: Marker
    second: Marker


Constraint = Coincident | Aligned | Perpendicular


def on_the_axis(first: Attachment, second: Attachment) -> list[Constraint]:
    """The second's point stays on the first's axis: their offset has no part across it."""
    offset = second.point - first.point
    return [Perpendicular(offset, first.across), Perpendicular(offset, first.third)]
