"""Two ways to hold a batch of chains against a target, each of which gives misses and their derivatives.

`ByLength` pairs each place on the path with the one that is as far along the target. That sees the curve as a whole,
so it leads a rough design toward the right shape. `AtTargets` gives each target a crank angle of its own, which finds
the nearest place; that is the true error, and finishes a good design. Lengths are in diagonals of the target's box.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mech3d.model.drives.pace import TURN
from mech3d.synthesis.linkages.chains import SLOPE, SPAN, Chains, Poses, squared
from mech3d.synthesis.linkages.outline import Outline
from mech3d.synthesis.targets import interpolated

_BY_LENGTH = 0.7  # the share of the samples that go by the path's length; the rest go by the crank's angle
_LEAST_SPAN = 0.2  # radians of the crank, from the first target to the last
_BENDING = 1.0  # of a path, in diagonals for a radian squared: where it stands still, this says how far to move
_LONGEST_SHIFT = 0.3  # radians, of a target's crank angle in one step
_X_AND_Y = np.array([1, 1j])[None, :, None]  # unit forces, whose loadings give the derivatives of x and of y
_NEVER_ZERO = 1e-12  # added to a divisor


class Designs(NamedTuple):
    chains: Chains
    # (designs, samples): for `ByLength`, shares of the span from 0 to 1; for `AtTargets`, the crank's angle at each.
    stations: np.ndarray

    def only(self, designs: np.ndarray | slice) -> "Designs":
        return Designs(self.chains[designs], self.stations[designs])


class Misses(NamedTuple):
    """The sum of the rows' squares is the mean squared error."""

    poses: Poses
    angles: np.ndarray  # (designs, samples): of the poses, which cover the run
    by_span: np.ndarray | None  # their derivatives by SPAN
    rows: np.ndarray  # (designs, rows)
    derivatives: np.ndarray  # (designs, columns, rows)
    error: np.ndarray  # (designs,): the mean square
    # After a step δ of the numbers, the stations should change by  shift + δ @ response.
    shift: np.ndarray | None = None
    response: np.ndarray | None = None


def with_rest_of_turn(angles: np.ndarray, count: int) -> np.ndarray:
    """And after them `count` more, evenly on the way from the last to a whole turn after the first."""
    first = angles[:, :1]
    last = angles[:, -1:]
    shares = (np.arange(1, count + 1) / (count + 1)).astype(angles.dtype)
    return np.hstack([angles, last + (first + np.copysign(TURN, last - first) - last) * shares])


def lengths_along(path: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(designs, samples) from the first; and (designs, samples − 1), the unit chords."""
    chords = np.diff(path, axis=1)
    lengths = np.sqrt(squared(chords)) + _NEVER_ZERO
    along = np.zeros(path.shape, lengths.dtype)
    np.cumsum(lengths, axis=1, out=along[:, 1:])
    return along, chords * (1 / lengths)


@dataclass(frozen=True, eq=False)
class ByLength:
    """With s the length along the path and L all of it, a sample misses by r = P − T(s / L).

    Its two rows are r across the target, and r along it times `along`. Since s and L change with the dimensions,

        δr = δP − T′ (δs − u δL) / L,      δs = Σ chord's direction · (δP at its end − δP at its start).
    """

    outline: Outline
    rest: int  # samples of the rest of the turn; none for a closed target, or an input that rocks
    along: float
    has_free_span: bool

    def misses(self, designs: Designs) -> Misses:
        chains, shares = designs
        count = shares.shape[1]
        angles = with_rest_of_turn(shares * chains.numbers[:, SPAN, None], self.rest)
        poses = Poses(chains, angles)
        path = poses.tracer[:, :count]
        along, chords = lengths_along(path)
        u = along / along[:, -1:]
        target = self.outline.at(u)
        miss = path - target.place
        local = miss * target.direction.conj()  # along the target, and across it
        local_by_u = miss * target.turning.conj() - target.slope * target.direction.conj()

        both_ways = target.direction[:, None] * np.array([1, 1j], np.complex64)[:, None]
        derivatives, by_angle = poses.derivatives({len(poses.points) - 1: both_ways}, {}, count)
        derivatives[:, SPAN] = by_angle * shares[:, None] * self.has_free_span
        by_u = self._by_u(derivatives, chords, target.direction, u) / along[:, -1, None, None]
        derivatives[:, :, 0] += by_u * local_by_u.real[:, None]
        derivatives[:, :, 1] += by_u * local_by_u.imag[:, None]

        weights = np.array([self.along, 1], shares.dtype)[:, None] / count**0.5
        derivatives *= weights
        rows = (np.stack([local.real, local.imag], axis=1) * weights).reshape(len(chains), -1)
        by_span = np.pad(shares * self.has_free_span, ((0, 0), (0, self.rest)))
        derivatives = derivatives.reshape(*chains.numbers.shape, -1)
        return Misses(poses, angles, by_span, rows, derivatives, error=(rows**2).sum(axis=1))

    def kept_in_order(self, designs: Designs, before: Designs) -> Designs:
        span = designs.chains.numbers[:, SPAN]
        direction = np.sign(before.chains.numbers[:, SPAN])
        span[:] = direction * np.clip(direction * span, _LEAST_SPAN, TURN)
        return designs

    @staticmethod
    def _by_u(derivatives: np.ndarray, chords: np.ndarray, directions: np.ndarray, u: np.ndarray) -> np.ndarray:
        """δs − u δL, for each column and sample. `derivatives` are those of P, along and across the `directions`."""
        at_end, at_start = (chords * each.conj() for each in (directions[:, 1:], directions[:, :-1]))
        stretch = np.zeros(derivatives[:, :, 0].shape, derivatives.dtype)
        stretch[..., 1:] = derivatives[:, :, 0, 1:] * at_end.real[:, None]
        stretch[..., 1:] += derivatives[:, :, 1, 1:] * at_end.imag[:, None]
        stretch[..., 1:] -= derivatives[:, :, 0, :-1] * at_start.real[:, None]
        stretch[..., 1:] -= derivatives[:, :, 1, :-1] * at_start.imag[:, None]
        count = u.shape[1]
        # A running sum over the samples, as a matrix product.
        lengthening = (stretch.reshape(-1, count) @ np.tri(count, dtype=u.dtype).T).reshape(stretch.shape)
        return np.asarray(lengthening - u[:, None] * lengthening[..., -1:])


def _fine_lengths(designs: Designs) -> tuple[np.ndarray, np.ndarray]:
    """Shares of the span at twice as many samples, and the shares of the path's length there."""
    chains, shares = designs
    fine = np.repeat(shares, 2, axis=1)[:, 1:]
    fine[:, 1::2] = (shares[:, 1:] + shares[:, :-1]) / 2
    along, _ = lengths_along(Poses(chains, fine * chains.numbers[:, SPAN, None]).tracer)
    return fine, along / along[:, -1:]


def respaced(designs: Designs, count: int) -> Designs:
    """With so many samples for `ByLength`, which are close where the tracer is quick and miss no dwell either."""
    fine, u = _fine_lengths(designs)
    shares = interpolated(np.linspace(0, 1, count), _BY_LENGTH * u + (1 - _BY_LENGTH) * fine, fine)
    return Designs(designs.chains, shares)


def at_targets(designs: Designs, shares: np.ndarray) -> Designs:
    """From the stations of `ByLength` to those of `AtTargets`, for targets at these shares of the outline."""
    fine, u = _fine_lengths(designs)
    numbers = designs.chains.numbers.astype(float)
    return Designs(designs.chains.with_numbers(numbers), interpolated(shares, u, fine) * numbers[:, SPAN, None])


@dataclass(frozen=True, eq=False)
class AtTargets:
    """A target misses by r = P(φ) − T; a pose also by its angle, of which a radian counts as much as a diagonal.

    Unless it is timed, each φ is a variable too. It is eliminated: with t = dr/dφ, the best change of φ takes away the
    part of r + δr that lies along t. The error back is that from evenly timed places on the path to the `outline`.
    """

    points: np.ndarray
    headings: np.ndarray | None
    is_timed: bool
    outline: Outline
    back: float  # the weight of the error back
    samples: int  # of the way from the first target to the last, or of the turn if the outline is closed
    rest: int  # of the rest of the turn
    with_leeway: bool = True  # as `Outline.offsets` takes it

    def misses(self, designs: Designs) -> Misses:
        chains, own = designs
        count = len(self.points)
        first = own[:, :1]
        last = own[:, -1:]
        if self.outline.closed:
            between = first + np.copysign(TURN, last - first) * np.arange(self.samples) / self.samples
        else:
            between = first + (last - first) * np.linspace(0, 1, self.samples)
        angles = np.hstack([own, with_rest_of_turn(between.astype(own.dtype), self.rest)])
        poses = Poses(chains, angles)
        rows, derivatives, speeds = self._of_targets(poses, count)
        error = (rows**2).sum(axis=(1, 2))

        shift = response = None
        if not self.is_timed:
            stiffness = (speeds**2).sum(axis=1) + _BENDING * np.sqrt((rows**2).sum(axis=1) / count) + _NEVER_ZERO
            shift = -(speeds * rows).sum(axis=1) / stiffness
            response = -(derivatives * speeds[:, None]).sum(axis=2) / stiffness[:, None]
            # The square root of the projection, so that the rows' squares are what is left after the best shift.
            share = 1 / (1 + np.sqrt(np.maximum(1 - (speeds**2).sum(axis=1) / stiffness, 0)))
            rows = rows + speeds * (share * shift)[:, None]
            derivatives += speeds[:, None] * (share[:, None] * response)[:, :, None]
        rows = rows.reshape(len(chains), -1)
        derivatives = derivatives.reshape(*chains.numbers.shape, -1)
        if self.back:
            back_rows, back_derivatives = self._back(chains, between)
            error = error + (back_rows**2).sum(axis=1)
            rows = np.hstack([rows, back_rows])
            derivatives = np.concatenate([derivatives, back_derivatives], axis=2)
        return Misses(poses, angles, None, rows, derivatives, error, shift, response)

    def kept_in_order(self, designs: Designs, before: Designs) -> Designs:
        direction = np.sign(before.stations[:, -1:] - before.stations[:, :1])
        shift = np.clip(designs.stations - before.stations, -_LONGEST_SHIFT, _LONGEST_SHIFT)
        rising = np.maximum.accumulate(direction * (before.stations + shift), axis=1)
        rising[:, -1] = np.maximum(rising[:, -1], rising[:, 0] + _LEAST_SPAN * (not self.is_timed))
        return Designs(designs.chains, direction * np.minimum(rising, rising[:, :1] + TURN))

    def _of_targets(self, poses: Poses, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The rows (designs, 2 or 3, targets), their derivatives by the columns, and those by the crank's angle."""
        chains = poses.chains
        miss = poses.tracer[:, :count] - self.points.astype(poses.tracer.dtype)
        rows = [miss.real, miss.imag]
        forces = _X_AND_Y
        torques = {}
        if self.headings is not None:
            turned = np.angle(poses.heading[:, :count]) + chains.numbers[:, SLOPE, None] - self.headings
            rows.append(((turned + np.pi) % TURN - np.pi).astype(chains.numbers.dtype))
            forces = np.pad(_X_AND_Y, ((0, 0), (0, 1), (0, 0)))
            torques = {chains.tracer_link: np.array([0, 0, 1])[None, :, None]}
        derivatives, speeds = poses.derivatives({len(poses.points) - 1: forces.astype(miss.dtype)}, torques, count)
        derivatives[:, SLOPE, 2:] = 1
        weight = count**-0.5
        return weight * np.stack(rows, axis=1), weight * derivatives, weight * speeds

    def _back(self, chains: Chains, angles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        poses = Poses(chains, angles)
        offsets = self.outline.offsets(poses.tracer, self.with_leeway)
        distances = np.abs(offsets)
        weight = (self.back / angles.shape[1]) ** 0.5
        away = weight * offsets / (distances + 1e-300)
        derivatives, _ = poses.derivatives({len(poses.points) - 1: away[:, None]}, {})
        return weight * distances, derivatives[:, :, 0]


Matching = ByLength | AtTargets
