"""A six-bar of a crank and two dyads: its dimensions, its poses and its limits. Points are x + iy, angles in radians.

The crank O–A drives the coupler A–D and the lever Q–D. One of those two carries the pin E: the lever in Watt's second
chain, and the coupler in Stephenson's third. From E, the rod E–B drives the rocker C–B. O is at 0, and C on the x axis.
"""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np

from mech3d.model.batch import Number
from mech3d.synthesis.planar import RIGHT_ANGLE, triangle_angle

Carrier = Literal["lever", "coupler"]  # the link that has E
CHAIN_NAMES: dict[Carrier, str] = {"lever": "Watt", "coupler": "Stephenson"}

_SPARE_PRESSURE = 0.03  # degrees, for a peak between two samples
_STRETCHES = 12  # of the run: enough that each peak of a pressure angle has a margin of its own
_FLAT = 1e-9  # the squared height, over its base, that is given to a dyad which does not close


class Limits(NamedTuple):
    """Lengths are in those of the link that sets the size."""

    max_pressure: float  # degrees, at D and at B
    longest: float  # the diagonal of the box round any link's points, as `Mechanism.size` has it
    shortest_crank: float
    nearest_pins: float = 0.15  # of any other link; closer ones leave no room for their bosses


class FrontPoses(NamedTuple):
    """(designs, samples)."""

    a: np.ndarray
    d: np.ndarray
    e: np.ndarray


@dataclass(frozen=True, eq=False)
class Front:
    """The four-bar that moves E. Each number is (designs, 1)."""

    carrier: Carrier
    crank: np.ndarray  # a negative one points the other way from its angle
    lever_pivot: np.ndarray  # Q
    coupler: np.ndarray
    lever: np.ndarray
    side: np.ndarray  # +1 with D to the left of the line from A to Q, else −1
    pin: np.ndarray  # E in its carrier's frame, which has its origin at A or Q, and D on its x axis

    def at(self, angles: np.ndarray) -> FrontPoses:
        a = self.crank * np.exp(1j * angles)
        d = elbow(a, self.lever_pivot, self.coupler, self.lever, self.side)
        origin = self.lever_pivot if self.carrier == "lever" else a
        return FrontPoses(a, d, origin + self.pin / self.carrier_length * (d - origin))

    @property
    def carrier_length(self) -> np.ndarray:
        return self.lever if self.carrier == "lever" else self.coupler

    def moved(self, factor: np.ndarray) -> "Front":
        """Scaled and turned about O, so that each point z is at factor · z."""
        size = np.abs(factor)
        return replace(
            self,
            crank=size * self.crank,
            lever_pivot=factor * self.lever_pivot,
            coupler=size * self.coupler,
            lever=size * self.lever,
            pin=size * self.pin,
        )


class Poses(NamedTuple):
    front: FrontPoses
    b: np.ndarray  # (designs, samples)


@dataclass(frozen=True, eq=False)
class SixBar:
    """Each number is (designs, 1)."""

    front: Front
    ground: np.ndarray  # O to C
    rod: np.ndarray
    rocker: np.ndarray  # a negative one points the other way from its angle
    side: np.ndarray  # +1 with B to the left of the line from E to C, else −1
    start: np.ndarray  # the crank's angle where the function starts
    span: np.ndarray  # and how far it turns to where that ends

    def at(self, shares: np.ndarray) -> Poses:
        """At these shares of the span, which are (samples,) or (designs, samples)."""
        front = self.front.at(self.start + self.span * shares)
        return Poses(front, elbow(front.e, self.ground, self.rod, self.rocker, self.side))

    def margins(self, poses: Poses, limits: Limits) -> dict[str, np.ndarray]:
        """`poses` are through the whole run."""
        front = self.front
        at_d = _pressure_angle(front.coupler, front.lever, poses.front.a - front.lever_pivot)
        at_b = _pressure_angle(self.rod, np.abs(self.rocker), poses.front.e - self.ground)
        origin = np.zeros_like(self.ground)
        ternary_links = [(origin, self.ground, front.lever_pivot), (origin, front.carrier_length, front.pin)]
        bars = [front.coupler, front.lever, self.rod, np.abs(self.rocker)]
        sides = [np.abs(first - second) for pins in ternary_links for first, second in combinations(pins, 2)]
        diagonals = [_box_diagonal(np.hstack(pins)) for pins in ternary_links]
        allowed = limits.max_pressure - _SPARE_PRESSURE
        return {
            "pressure angle at D": least_in_stretches(allowed - at_d) / RIGHT_ANGLE,
            "pressure angle at B": least_in_stretches(allowed - at_b) / RIGHT_ANGLE,
            "longest link": 1 - np.hstack((np.abs(front.crank), *bars, *diagonals)) / limits.longest,
            "shortest crank": np.minimum(np.abs(front.crank) / limits.shortest_crank - 1, 1),
            "nearest pins": np.minimum(np.hstack((*bars, *sides)) / limits.nearest_pins - 1, 1),
        }


def least_in_stretches(margins: np.ndarray) -> np.ndarray:
    """From (designs, samples) to (designs, stretches). Neighbours say much the same, and each costs the search time."""
    firsts = np.linspace(0, margins.shape[1], _STRETCHES, endpoint=False).astype(int)
    return np.minimum.reduceat(margins, firsts, axis=1)


def elbow(first: np.ndarray, second: np.ndarray, near: Number, far: Number, side: Number) -> np.ndarray:
    """The point that is `near` from `first` and `far` from `second`. In units of the base s between those, it is

        along = ½ + (near² − far²) / (2s²)          height = ±√(near² / s² − along²)

    Where there is none the height is all but 0, so that a search has a slope to come back by.
    """
    base = second - first
    squared_base = base.real**2 + base.imag**2
    along = 0.5 + (near * near - far * far) / (2 * squared_base)
    height = side * np.sqrt(np.maximum(near * near / squared_base - along * along, _FLAT))
    return np.asarray(first + base * (along + 1j * height))


def side_of(point: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """+1 if the point is to the left of the line from `first` to `second`, else −1."""
    return np.where(((point - first) * np.conj(second - first)).imag < 0, -1.0, 1.0)


def _pressure_angle(first: np.ndarray, second: np.ndarray, base: np.ndarray) -> np.ndarray:
    """In degrees, of a dyad with these lengths whose outer pins are `base` apart. Over 90 where it does not close."""
    return np.abs(triangle_angle(first, second, np.abs(base)) - RIGHT_ANGLE)


def _box_diagonal(points: np.ndarray) -> np.ndarray:
    """From (designs, points) to (designs, 1)."""
    return np.hypot(np.ptp(points.real, axis=1), np.ptp(points.imag, axis=1))[:, None]
