"""Six-bars for a motion law: the crank goes round, and a rocker of 1 has the swing exactly, whatever the variables.

The rocker is at a dead centre when E has no speed along the rod. So choose the four-bar that moves E, the crank's
angles at the stroke's ends, and the rod's length L. At each end the rod's direction n is then the normal of E's path;
or any direction, if E rests. With w = e^(i swing), the rocker's ends and its pivot follow:

    B₁ = E₁ + L n₁          B₂ = E₂ + L n₂          C = (B₂ − w B₁) / (1 − w)

The whole is then scaled to make the rocker 1, and turned to put C on the x axis.
"""

from abc import abstractmethod
from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np

from mech3d.model.batch import Number
from mech3d.synthesis.methods.function.six_bars.chain import Carrier, Front, Limits, SixBar, least_in_stretches, side_of
from mech3d.synthesis.methods.function.six_bars.family import Family
from mech3d.synthesis.optimiser import Box, Choice, Evaluation
from mech3d.synthesis.optimiser.variables import Variables
from mech3d.synthesis.planar import share_of_stroke, triangle_angle

# Of the harmonic law's travel. With this much, the dead centres are distinct and the rocker has no others.
_LEAST_PACE = 0.02
_ROUND = 1.5 * np.pi  # bounds an angle that may be any; with the overlap, no optimum is cut off
_MOST_ROD_SWING = np.pi / 2


class Stroke(NamedTuple):
    """What is asked. Angles are in radians."""

    law: Callable[[np.ndarray], np.ndarray]  # the share of the travel, at shares of the stroke's crank angle
    swing: float
    most_theta: float  # by which the stroke may take more or less than half a turn
    limits: Limits


class _Proportions(NamedTuple):
    """The four-bar that moves E has a ground of 1. Its dyad's ends are from |1 − crank| to 1 + crank apart."""

    log_crank: Number
    difference: Number  # coupler − lever, as a share of the least of that distance
    transmission: Number  # at D, with the crank square to the ground
    log_pin: Number  # E's distance from its carrier's origin, in the carrier's length
    pin_angle: Number
    log_rod: Number  # in cranks


class _Signs(NamedTuple):
    """Each is ±1."""

    side: Number  # of D
    first: Number  # which way along the normal the rod points at the start; or, where E rests, +1 to start stretched
    last: Number


class _Ends(NamedTuple):
    start: np.ndarray  # (designs, 1): the crank's angle
    span: np.ndarray  # (designs, 1)
    rod_directions: np.ndarray  # (designs, 2)


class _ForLaw(Family[Variables]):
    def __init__(self, stroke: Stroke) -> None:
        self._stroke = stroke

    @abstractmethod
    def _front_and_ends(self, designs: Variables) -> tuple[Front, np.ndarray, _Ends]:
        """With the rod's length between them."""

    def six_bars(self, designs: Variables) -> SixBar:
        return self._with_last_end(designs)[0]

    def evaluate(self, designs: Variables, steps: int) -> Evaluation:
        stroke = self._stroke
        six_bars, last_end = self._with_last_end(designs)
        k = np.linspace(0, 1, steps + 1)
        # The poses are those of the working stroke, and then those of the return.
        returning = 1 + (2 * np.pi / six_bars.span - 1) * k[1:]
        poses = six_bars.at(np.hstack((np.broadcast_to(k, (len(returning), steps + 1)), returning)))
        travel = share_of_stroke(np.hstack((poses.b, last_end)))[:, :-1]

        # The rocker's pace, as a share of the harmonic law's.
        working = travel[:, 1:steps]
        harmonic = (1 - np.cos(np.pi * k)) / 2
        from_the_ends = np.minimum(working / harmonic[1:-1], (1 - working) / (1 - harmonic[1:-1]))
        on_the_return = -np.diff(travel[:, steps:], axis=1) / np.diff(harmonic)
        paces = np.hstack((from_the_ends, on_the_return))
        margins = six_bars.margins(poses, stroke.limits) | {
            "theta": stroke.most_theta - np.abs(six_bars.span - np.pi),
            "dead centres": np.clip(least_in_stretches(paces) - _LEAST_PACE, -1, 1),
            "one branch": six_bars.side * side_of(last_end, poses.front.e[:, [steps]], six_bars.ground),
        }
        return Evaluation(travel[:, : steps + 1] - stroke.law(k), margins)

    def _with_last_end(self, designs: Variables) -> tuple[SixBar, np.ndarray]:
        """The six-bars, and where B₂ should be. It is there if that is on the branch of B₁."""
        front, rod, ends = self._front_and_ends(designs)
        e = front.at(ends.start + ends.span * [0, 1]).e
        first_end, last_end = np.hsplit(e + rod * ends.rod_directions, 2)
        turn = np.exp(1j * self._stroke.swing)
        pivot = (last_end - turn * first_end) / (1 - turn)
        size = 1 / np.abs(first_end - pivot)
        factor = size * np.abs(pivot) / pivot
        six_bars = SixBar(
            front.moved(factor),
            ground=size * np.abs(pivot),
            rod=size * rod,
            rocker=np.ones_like(size),
            side=side_of(first_end, e[:, :1], pivot),
            start=ends.start + np.angle(factor),
            span=ends.span,
        )
        return six_bars, factor * last_end


class _Moving(NamedTuple):
    proportions: _Proportions
    start: Number
    theta: Number
    signs: Number


class MovingPin(_ForLaw[_Moving]):
    """E goes round a loop: a coupler curve, or a circle on a lever that is a second crank."""

    _SIGNS = Choice(*map(_Signs._make, product((1, -1), repeat=3)))

    def __init__(self, stroke: Stroke, carrier: Carrier, cranks: tuple[float, float]) -> None:
        super().__init__(stroke)
        self._carrier = carrier
        low, high = _bounds(stroke, cranks)
        self.box = Box(
            _Moving(low, -_ROUND, -stroke.most_theta, self._SIGNS.low),
            _Moving(high, _ROUND, stroke.most_theta, self._SIGNS.high),
        )

    def _front_and_ends(self, designs: _Moving) -> tuple[Front, np.ndarray, _Ends]:
        """A point turns about its link's instant centre. The coupler turns ω times as fast as the crank, so

        n ∥ A + ω (E − A),          ω = − Im(A conj(D − Q)) / Im((D − A) conj(D − Q)).
        """
        signs = self._SIGNS.chosen(_column(designs.signs))
        front, rod = _front_and_rod(self._carrier, designs.proportions, signs.side)
        start = _column(designs.start)
        span = np.pi + _column(designs.theta)
        a, d, e = front.at(start + span * [0, 1])
        if self._carrier == "lever":
            normals = e - front.lever_pivot
        else:
            lever = np.conj(d - front.lever_pivot)
            normals = a - (a * lever).imag / ((d - a) * lever).imag * (e - a)
        return front, rod, _Ends(start, span, np.hstack((signs.first, signs.last)) * normals / np.abs(normals))


class _Resting(NamedTuple):
    proportions: _Proportions
    rod_angle: Number  # at the start, from the line Q–E
    rod_swing: Number
    signs: Number


class RestingPin(_ForLaw[_Resting]):
    """E is on a lever that rocks, so the stroke is from one of that lever's dead centres to the other."""

    _SIGNS = Choice(*map(_Signs._make, product((1, -1), (1, -1), (1,))))

    def __init__(self, stroke: Stroke, cranks: tuple[float, float]) -> None:
        super().__init__(stroke)
        low, high = _bounds(stroke, cranks)
        self.box = Box(
            _Resting(low, -_ROUND, -_MOST_ROD_SWING, self._SIGNS.low),
            _Resting(high, _ROUND, _MOST_ROD_SWING, self._SIGNS.high),
        )

    def _front_and_ends(self, designs: _Resting) -> tuple[Front, np.ndarray, _Ends]:
        signs = self._SIGNS.chosen(_column(designs.signs))
        front, rod = _front_and_rod("lever", designs.proportions, signs.side)

        def dead_centre(stretched: Number) -> np.ndarray:
            """The crank's angle when D is in line with it: beyond A for +1, and behind O for −1."""
            to_d = signs.side * np.radians(triangle_angle(1, front.coupler + stretched * front.crank, front.lever))
            return np.asarray(to_d + np.pi * (stretched < 0))

        start = dead_centre(signs.first)
        span = (dead_centre(-signs.first) - start) % (2 * np.pi)
        rod_angle = np.angle(front.at(start).e - front.lever_pivot) + _column(designs.rod_angle)
        return front, rod, _Ends(start, span, np.exp(1j * (rod_angle + _column(designs.rod_swing) * [0, 1])))


def families(stroke: Stroke) -> list[Family]:
    """The range of the crank, in grounds, says whether the lever rocks or goes round."""
    rocking = (0.05, 0.9)
    revolving = (1.1, 8.0)
    return [
        MovingPin(stroke, "coupler", rocking),
        MovingPin(stroke, "lever", revolving),
        RestingPin(stroke, rocking),
    ]


def _bounds(stroke: Stroke, cranks: tuple[float, float]) -> tuple[_Proportions, _Proportions]:
    shortest, longest = np.log(cranks)
    pressure = np.radians(stroke.limits.max_pressure)
    low = _Proportions(
        log_crank=shortest,
        difference=-1,
        transmission=np.pi / 2 - pressure,
        log_pin=np.log(0.1),
        pin_angle=-_ROUND,
        log_rod=np.log(0.3),
    )
    high = _Proportions(
        log_crank=longest,
        difference=1,
        transmission=np.pi / 2 + pressure,
        log_pin=np.log(4),
        pin_angle=_ROUND,
        log_rod=np.log(40),
    )
    return low, high


def _front_and_rod(carrier: Carrier, designs: _Proportions, side: Number) -> tuple[Front, np.ndarray]:
    """With the crank a square to the ground, the law of cosines gives the product of the coupler b and the lever c:

    1 + a² = (b − c)² + 2bc (1 − cos μ)
    """
    columns = _Proportions._make(map(_column, designs))
    crank = np.exp(columns.log_crank)
    difference = columns.difference * np.abs(1 - crank)
    twice_product = (1 + crank**2 - difference**2) / (1 - np.cos(columns.transmission))
    total = np.sqrt(difference**2 + 2 * twice_product)
    coupler = (total + difference) / 2
    lever = (total - difference) / 2
    pin = (lever if carrier == "lever" else coupler) * np.exp(columns.log_pin + 1j * columns.pin_angle)
    front = Front(carrier, crank, np.ones_like(pin), coupler, lever, np.asarray(side), pin)
    return front, crank * np.exp(columns.log_rod)


def _column(numbers: Number) -> np.ndarray:
    return np.asarray(numbers)[:, None]
