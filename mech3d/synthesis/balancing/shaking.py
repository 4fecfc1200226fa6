"""The shaking as a function of the counterweights, and the weights that make it least.

With F the shaking force, M the shaking moment, L the mechanism's size and w the table's `moment`, the measure is

    J = mean over time of  |F|² + |w M / L|².

A point of mass m at the place u on its seat, which is at r in the world and has the acceleration a, adds
m W(u) = −m (a, w r × a / L).  Both r and a are linear in u. So the force is linear in m and the first moment s = m u,
and one convex problem gives the weights that leave the least of it.

The moment is quadratic in u. It would be least with a huge mass on the pivot itself, which has a first moment and no
inertia, and cannot be built. So where it counts, each weight keeps to its full reach, |u| = 1. Its mass and direction
are then refined by nonlinear least squares, from those for the force. That answer is the best nearby.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mech3d.dynamics.machine import Machine
from mech3d.geometry import cross
from mech3d.synthesis.balancing.cones import Block, least_squares_in_cones
from mech3d.synthesis.balancing.seats import Seat

_MOST_REFINEMENTS = 60
_NUDGE = 1e-2  # of a unit: the least mass to start from, since with none a direction has no effect
_NEARLY_OUT = 0.999  # of the reach
_NEGLIGIBLE = 1e-4  # of the shaking with no weights: a weight that changes it by less is not worth fitting


class Weight(NamedTuple):
    seat: Seat
    mass: float  # kg
    offset: np.ndarray  # u

    @property
    def place(self) -> np.ndarray:
        """In its link's frame and the scene's units."""
        return self.seat.pivot + self.seat.reach * self.offset @ self.seat.axes


def _at_its_reach(weight: Weight) -> Weight:
    """The barrier leaves a weight just short of its limit. This one has the same first moment."""
    share = float(np.linalg.norm(weight.offset))
    return Weight(weight.seat, weight.mass * share, weight.offset / share) if share > _NEARLY_OUT else weight


def _time_shares(time: np.ndarray) -> np.ndarray:
    """(frames,): the weights of `numpy.trapezoid`, as shares of the run. A residual needs each frame's own."""
    steps = np.diff(time)
    return (np.append(steps, 0) + np.append(0, steps)) / (2 * steps.sum())


class Shaking:
    """In the frames of one machine. A *residual* is a vector whose squared length is J, with six entries a frame."""

    def __init__(self, machine: Machine, moment: float) -> None:
        self._machine = machine
        self._per_moment = moment / machine.placement.size
        self._scale = np.sqrt(_time_shares(machine.motion.time))[:, None]

    def residual(self, force: np.ndarray, moment: np.ndarray) -> np.ndarray:
        """Each is (frames, 3)."""
        return (self._scale * np.concatenate([force, self._per_moment * moment], axis=-1)).ravel()

    def added_by(self, weights: Sequence[Weight]) -> np.ndarray | float:
        return sum((weight.mass * self._of_a_kilogram(weight.seat, weight.offset) for weight in weights), 0.0)

    def best_weights(self, bare: np.ndarray, seats: Sequence[Seat]) -> list[Weight]:
        """`bare` is the residual with none. A seat that is best left empty gets none."""
        size = float(np.linalg.norm(bare))
        if not (size and seats):
            return []
        # Each mass is counted in that which would shake about as much as the bare machine does.
        units = [size / float(np.linalg.norm(self._columns(seat))) for seat in seats]
        weights = self._for_the_force(bare, seats, units)
        if self._per_moment:
            weights = self._for_the_moment_too(bare, weights, units)
        return [weight for weight in weights if np.linalg.norm(self.added_by([weight])) > _NEGLIGIBLE * size]

    def _for_the_force(self, bare: np.ndarray, seats: Sequence[Seat], units: Sequence[float]) -> list[Weight]:
        ends = np.cumsum([1 + len(seat.axes) for seat in seats])
        blocks = [
            Block(slice(end - 1 - len(seat.axes), end), (seat.max_mass or np.inf) / unit)
            for seat, unit, end in zip(seats, units, ends, strict=True)
        ]
        columns = [unit * self._columns(seat) for seat, unit in zip(seats, units, strict=True)]
        system = np.column_stack([*columns, bare]) / np.linalg.norm(bare)
        of_force = system[np.arange(len(system)) % 6 < 3]  # the first three of each frame's six rows
        # The triangle of a QR factorisation has the same squares, in as many rows as there are columns.
        triangle = np.asarray(np.linalg.qr(of_force, mode="r"))
        x = least_squares_in_cones(triangle[:, :-1], triangle[:, -1], blocks)
        owns = [x[block.span] for block in blocks]
        return [
            _at_its_reach(Weight(seat, unit * own[0], own[1:] / own[0]))
            for seat, unit, own in zip(seats, units, owns, strict=True)
        ]

    def _for_the_moment_too(self, bare: np.ndarray, first: Sequence[Weight], units: Sequence[float]) -> list[Weight]:
        """The variables are each weight's mass in its unit, and then for each a vector in its direction."""
        from scipy.optimize import least_squares

        seats = [weight.seat for weight in first]
        count = len(seats)
        starts = np.cumsum([len(seat.axes) for seat in seats])[:-1]
        size = np.linalg.norm(bare)

        def weights_at(x: np.ndarray) -> list[Weight]:
            ways = [way / np.linalg.norm(way) for way in np.split(x[count:], starts)]
            return [Weight(*each) for each in zip(seats, x[:count] * units, ways, strict=True)]

        def errors(x: np.ndarray) -> np.ndarray:
            off_unit_length = [way @ way - 1 for way in np.split(x[count:], starts)]
            return np.append((bare + self.added_by(weights_at(x))) / size, off_unit_length)

        limits = np.array([seat.max_mass or np.inf for seat in seats]) / units
        masses = [weight.mass * np.linalg.norm(weight.offset) / unit for weight, unit in zip(first, units, strict=True)]
        start = np.concatenate(
            [np.clip(masses, _NUDGE * np.minimum(limits, 1), limits), *self._directions(bare, first)]
        )
        free = np.full(len(start) - count, np.inf)
        low = np.append(np.zeros(count), -free)
        high = np.append(limits, free)
        return weights_at(least_squares(errors, start, bounds=(low, high), max_nfev=_MOST_REFINEMENTS).x)

    def _directions(self, bare: np.ndarray, weights: Sequence[Weight]) -> Iterator[np.ndarray]:
        """The direction of each. For one too light to have any, it is that along an axis in which J falls fastest."""
        residual = bare + self.added_by(weights)
        for weight in weights:
            seat = weight.seat
            centred = weight._replace(offset=0 * weight.offset)
            if np.linalg.norm(self.added_by([weight]) - self.added_by([centred])) > _NEGLIGIBLE * np.linalg.norm(bare):
                yield weight.offset / np.linalg.norm(weight.offset)
            else:
                ways = np.vstack([np.eye(len(seat.axes)), -np.eye(len(seat.axes))])
                yield ways[np.argmin([residual @ self._of_a_kilogram(seat, way) for way in ways])]

    def _of_a_kilogram(self, seat: Seat, offset: np.ndarray) -> np.ndarray:
        """W(u)"""
        placement = self._machine.placement
        place = placement.place(seat.link, Weight(seat, 1.0, offset).place * placement.metres)
        force = -self._machine.movement[seat.link].acceleration_at(place)
        return self.residual(force[0], cross(place, force)[0])

    def _columns(self, seat: Seat) -> np.ndarray:
        """What multiplies m, and each entry of s. They are exact for the force."""
        at_pivot = self._of_a_kilogram(seat, np.zeros(len(seat.axes)))
        slopes = [self._of_a_kilogram(seat, step) - at_pivot for step in np.eye(len(seat.axes))]
        return np.column_stack([at_pivot, *slopes])
