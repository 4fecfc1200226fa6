"""What carries the loads, as a check of strength sees it: axles, and frameworks of straight bars.

A layout records these beside the parts that it builds. Lengths are in the scene's units.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

AxleKind = Literal["pin", "shaft", "bolt", "stud"]


class Section(NamedTuple):
    """A rectangle with a hole through its thickness; or, with no thickness, a round with a hole along it."""

    width: float
    thickness: float | None = None
    hole: float = 0.0


class Seat(NamedTuple):
    """Where a link sits on an axle. Distances are along that, and rise."""

    link: str
    start: float
    end: float
    core: Section  # of the axle, where it leaves this seat: the round that a thread or a flat leaves whole
    plain: bool = True  # the link bears on the axle itself, and not through a ball or a ball bearing


@dataclass(frozen=True, eq=False)
class Axle:
    """A round piece that passes a joint's load from link to link."""

    joint: str
    kind: AxleKind
    holder: str  # the link that it stands out from
    origin: np.ndarray  # (3,), in the holder's frame
    direction: np.ndarray
    diameter: float  # of its running surface
    seats: Sequence[Seat]
    turned: str | None = None  # the link that it passes a torque to


class Bar(NamedTuple):
    """In its link's frame. It may taper from one end to the other."""

    start: np.ndarray
    end: np.ndarray
    section: Section
    end_width: float


class Eye(NamedTuple):
    """The net section of a plate, through a pin's hole."""

    centre: np.ndarray
    section: Section


@dataclass(frozen=True, eq=False)
class Framework:
    """A link as bars that lie within its main part."""

    bars: Sequence[Bar]
    eyes: Sequence[Eye] = ()
    # By joint, the ends of the bars that it loads, where those may not be the nearest to its point.
    anchors: Mapping[str, Sequence[np.ndarray]] = field(default_factory=dict)
