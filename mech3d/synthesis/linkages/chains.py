"""Linkages of a crank and dyads, in batches: where their joints are, and how that changes with their dimensions.

Points are complex numbers, and angles are in radians. Link 0 is the ground and link 1 the crank. Dyad i adds the links
2 + 2i and 3 + 2i, which are pinned to two earlier links at U and V, and to each other at X. The tracer P is on the
last dyad's first link. A link has an origin and a direction e, and its point c is at  origin + c e.  For a dyad's
links, those are U or V, and the way from there to X.

A dyad keeps one branch, so a chain whose dyads all close through the run has no branch or circuit defect.

Derivatives come from statics. By virtual work, if forces f pull on some points, then the derivative of Σ f · point by
a link's length is the tension in that link; and that by a pin's place is the force on the pin. One pass back through
the dyads finds all of those, however many dimensions there are.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

# Links.
GROUND = 0
CRANK = 1

# The columns of `Chains.numbers`. A point takes two.
PIVOT = 0  # the crank's
TRACER = 2  # P in its link's frame
SPAN = 4  # the crank's signed angle from the first target to the last
SLOPE = 5  # the angle from the tracer's link to the poses
_FIRST_DYAD = 6
_A_DYAD = 6  # U and V in their links' frames, and the two lengths

_FLAT = 1e-6  # the squared height of a dyad that does not close, over its base


class DyadColumns(NamedTuple):
    u: int
    v: int
    lengths: int  # that of the first link; the second's is next

    @property
    def ends(self) -> tuple[int, int]:
        return self.u, self.v


class DyadPoints(NamedTuple):
    """Indices into `Poses.points`."""

    u: int
    v: int
    x: int


def dyad_columns(dyad: int) -> DyadColumns:
    first = _FIRST_DYAD + _A_DYAD * dyad
    return DyadColumns(u=first, v=first + 2, lengths=first + 4)


def dyad_links(dyad: int) -> tuple[int, int]:
    """That from U to X, and that from V to X."""
    return 2 + 2 * dyad, 3 + 2 * dyad


def dyad_points(dyad: int) -> DyadPoints:
    return DyadPoints(u=1 + 3 * dyad, v=2 + 3 * dyad, x=3 + 3 * dyad)


def column_count(dyads: int) -> int:
    return _FIRST_DYAD + _A_DYAD * dyads


@dataclass(frozen=True, eq=False)
class Chains:
    """A batch of designs that have as many dyads."""

    numbers: np.ndarray  # (designs, columns)
    bases: np.ndarray  # (designs, dyads, 2): the links that U and V are on
    branches: np.ndarray  # (designs, dyads): +1 with X to the left of the line from U to V
    slides: bool  # its one dyad's X slides on a line through V, whose angle stands for the second length

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, designs: np.ndarray | slice) -> "Chains":
        return Chains(self.numbers[designs], self.bases[designs], self.branches[designs], self.slides)

    @property
    def dyads(self) -> int:
        return int(self.bases.shape[1])

    @property
    def tracer_link(self) -> int:
        return 2 * self.dyads

    def lengths(self, dyad: int) -> np.ndarray:
        """(2, designs): of a dyad's two links, as a view that can be written to."""
        column = dyad_columns(dyad).lengths
        return self.numbers[:, column : column + 2].T

    def pins(self, dyad: int) -> Iterator[tuple[int, np.ndarray]]:
        """For U and then V: its column, and the link (designs,) that it is on."""
        return zip(dyad_columns(dyad).ends, self.bases[:, dyad].T, strict=True)

    def point(self, column: int) -> np.ndarray:
        """(designs, 1), as a view that can be written to."""
        return self.numbers[:, column : column + 2].view(np.result_type(self.numbers.dtype, np.complex64))

    def with_numbers(self, numbers: np.ndarray) -> "Chains":
        return replace(self, numbers=numbers)

    def moved(self, factor: np.ndarray, shift: np.ndarray) -> "Chains":
        """With every place z at  factor · z + shift,  and the crank's angles unchanged. Each is (designs, 1)."""
        moved = self.with_numbers(self.numbers.copy())
        size = np.abs(factor)
        moved.point(PIVOT)[:] = factor * self.point(PIVOT) + shift
        moved.point(TRACER)[:] *= size
        for dyad in range(self.dyads):
            for column, links in self.pins(dyad):
                # The frames of the ground and the crank do not turn with the rest.
                base = links[:, None]
                local = self.point(column)
                moved.point(column)[:] = np.where(base > CRANK, size, factor) * local + (base == GROUND) * shift
            first, second = moved.lengths(dyad)[..., None]
            first *= size
            second[:] = second + np.angle(factor) if self.slides else second * size
        return moved

    @property
    def on_one_link(self) -> np.ndarray:
        """(designs, points, points): whether some link has both of two points, in the order of `Poses.points`."""
        links = self._links_of_points
        return np.asarray((links[:, :, None] & links[:, None]) > 0)

    @property
    def on_ground(self) -> np.ndarray:
        """(designs, points): whether each is a fixed pivot."""
        return np.asarray((self._links_of_points & (1 << GROUND)) > 0)

    @cached_property
    def _links_of_points(self) -> np.ndarray:
        """(designs, points): a bit for each link at a point."""
        masks = [np.full(len(self), (1 << GROUND) | (1 << CRANK))]
        for dyad in range(self.dyads):
            first, second = (1 << link for link in dyad_links(dyad))
            if self.slides:  # V only fixes the line, and is no pin of the slider
                second = 0
            on_u, on_v = 1 << self.bases[:, dyad].T
            masks += [on_u | first, on_v | second, np.full(len(self), first | second)]
        return np.column_stack([*masks, np.full(len(self), 1 << self.tracer_link)])


def joined(batches: list[Chains]) -> Chains:
    return Chains(
        numbers=np.concatenate([each.numbers for each in batches]),
        bases=np.concatenate([each.bases for each in batches]),
        branches=np.concatenate([each.branches for each in batches]),
        slides=batches[0].slides,
    )


def squared(z: np.ndarray) -> np.ndarray:
    """|z|², which is several times quicker than `abs`."""
    return np.asarray(z.real * z.real + z.imag * z.imag)


def _from_parts(real: np.ndarray, imaginary: np.ndarray) -> np.ndarray:
    z = np.empty(real.shape, np.result_type(real.dtype, np.complex64))
    z.real = real
    z.imag = imaginary
    return z


class Poses:
    """Of a batch at some angles of its cranks. Arrays are (designs, samples)."""

    def __init__(
        self,
        chains: Chains,
        angles: np.ndarray,
        before_closing: Callable[[int, np.ndarray, np.ndarray], None] | None = None,
    ) -> None:
        """`before_closing(dyad, U, V)` may still set that dyad's lengths, and the dimensions of what follows it."""
        self.chains = chains
        crank = _from_parts(np.cos(angles), np.sin(angles))
        self._designs = np.arange(len(chains))
        self._origins, self.directions = np.empty((2, 2 + 2 * chains.dyads, *crank.shape), crank.dtype)
        self._origins[GROUND] = 0
        self.directions[GROUND] = 1
        self._origins[CRANK] = chains.point(PIVOT)
        self.directions[CRANK] = crank
        self.points = [self._origins[CRANK]]  # the crank's pivot; U, V and X of each dyad; and P
        self.cosines: list[np.ndarray] = []  # of each dyad's transmission angle; past ±1 where it does not close
        self.sines: list[np.ndarray] = []  # from its first link's direction to its second's
        for dyad in range(chains.dyads):
            u, v = (self._place(column, links) for column, links in chains.pins(dyad))
            if before_closing:
                before_closing(dyad, u, v)
            self.points += [u, v, self._close(dyad, u, v)]
        self.points.append(self.tracer_origin + chains.point(TRACER) * self.heading)

    @property
    def tracer(self) -> np.ndarray:
        return self.points[-1]

    @property
    def tracer_origin(self) -> np.ndarray:
        """The origin of the tracer's link."""
        return self.points[dyad_points(self.chains.dyads - 1).u]

    @property
    def heading(self) -> np.ndarray:
        """The direction of the tracer's link."""
        return np.asarray(self.directions[self.chains.tracer_link])

    def first_places(self) -> np.ndarray:
        """(designs, points), in the first sample."""
        return np.column_stack([point[:, 0] for point in self.points])

    def derivatives(
        self, forces: Mapping[int, np.ndarray], torques: Mapping[int, np.ndarray], samples: int | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Of  Σ force · point + Σ torque × angle,  for forces by their points' indices and torques by their links'.

        Each load is (designs or 1, loadings, samples or 1), for the first `samples`. The derivatives by the columns are
        (designs, columns, loadings, samples), and those by the crank's angle are (designs, loadings, samples).
        """
        return _Statics(self, forces, torques, slice(samples)).solved()

    def _place(self, column: int, links: np.ndarray) -> np.ndarray:
        """Of the point whose place on these links is in this column."""
        local = self.chains.point(column)
        return np.asarray(self._origins[links, self._designs] + local * self.directions[links, self._designs])

    def _close(self, dyad: int, u: np.ndarray, v: np.ndarray) -> np.ndarray:
        """X, where two circles meet; or for a slide, a circle and a line. A slide's direction is square to its line."""
        first_link, second_link = dyad_links(dyad)
        first, second = self.chains.lengths(dyad)[..., None]
        branch = self.chains.branches[:, dyad, None]
        base = v - u
        if self.chains.slides:
            line = _from_parts(np.cos(second), np.sin(second))
            cosine = (base * line.conj()).imag / first
            sine = branch * np.sqrt(np.maximum(1 - cosine * cosine, _FLAT))
            arm = first * line * _from_parts(sine, cosine)
            self.directions[second_link] = 1j * line
        else:
            span = squared(base)
            along = 0.5 + (first * first - second * second) / (2 * span)
            height = branch * np.sqrt(np.maximum(first * first / span - along * along, _FLAT))
            arm = base * _from_parts(along, height)
            cosine = (first * first + second * second - span) / (2 * first * second)
            sine = height * span / (first * second)
            self.directions[second_link] = (arm - base) * (1 / second).astype(arm.dtype)
        self.directions[first_link] = arm * (1 / first).astype(arm.dtype)
        self._origins[first_link] = u
        self._origins[second_link] = v
        self.cosines.append(cosine)
        self.sines.append(sine)
        return np.asarray(u + arm)


class _Statics:
    """The loads on each link, about its origin, as they are handed back from the last dyad to the crank."""

    def __init__(
        self, poses: Poses, forces: Mapping[int, np.ndarray], torques: Mapping[int, np.ndarray], samples: slice
    ) -> None:
        self.poses = poses
        self.chains = poses.chains
        self.samples = samples
        self.pulls = forces
        self.directions = poses.directions[:, :, None, samples]
        links, designs, _, count = self.directions.shape
        loadings = next(iter(forces.values())).shape[1]
        real = self.chains.numbers.dtype
        self.forces = np.zeros((links, designs, loadings, count), self.directions.dtype)
        self.moments = np.zeros(self.forces.shape, real)
        self.result = np.zeros((designs, self.chains.numbers.shape[1], loadings, count), real)
        for link, torque in torques.items():
            self.moments[link] += torque

    def solved(self) -> tuple[np.ndarray, np.ndarray]:
        chains = self.chains
        on_tracer = self.pulls.get(len(self.poses.points) - 1, 0)
        self._pull(np.full(len(chains), chains.tracer_link), TRACER, on_tracer)
        for dyad in reversed(range(chains.dyads)):
            self._open(dyad)
        on_pivot = self.forces[CRANK] + self.pulls.get(0, 0)
        self.result[:, PIVOT] = on_pivot.real
        self.result[:, PIVOT + 1] = on_pivot.imag
        return self.result, self.moments[CRANK]

    def _pull(self, links: np.ndarray, column: int, force: np.ndarray | int) -> None:
        """On the point whose place in its link's frame is in this column."""
        where = (links[0],) if (links == links[0]).all() else (links, np.arange(len(links)))  # the first is quicker
        local = self.directions[where].conj() * force
        self.result[:, column] = local.real
        self.result[:, column + 1] = local.imag
        place = self.chains.point(column)[..., None]
        self.forces[where] += force
        self.moments[where] += place.real * self.result[:, column + 1] - place.imag * self.result[:, column]

    def _open(self, dyad: int) -> None:
        """The force R = a e₁ + b e₂ at X balances both links' moments:  a = M₂ / (l₂ sin μ),  b = M₁ / (l₁ sin μ)."""
        chains = self.chains
        poses = self.poses
        u_column, v_column, lengths = dyad_columns(dyad)
        points = dyad_points(dyad)
        first, second = dyad_links(dyad)
        first_length, second_length = chains.lengths(dyad)[..., None, None]
        cosine, sine = (each[dyad][:, None, self.samples] for each in (poses.cosines, poses.sines))
        if (on_x := self.pulls.get(points.x)) is not None:
            local = self.directions[first].conj() * on_x
            self.forces[first] += on_x
            self.moments[first] += first_length * local.imag
            self.result[:, lengths] = local.real
        b = self.moments[first] / (first_length * sine)
        reaction = b * self.directions[second]
        if chains.slides:
            v, x = (poses.points[index][:, None, self.samples] for index in (points.v, points.x))
            travel = ((v - x) * self.directions[second].conj()).imag
            self.result[:, lengths] -= b * cosine
            self.result[:, lengths + 1] = b * travel + self.moments[second]
        else:
            a = self.moments[second] / (second_length * sine)
            reaction += a * self.directions[first]
            self.result[:, lengths] -= a + b * cosine
            self.result[:, lengths + 1] = a * cosine + b
        on_u, on_v = chains.bases[:, dyad].T
        self._pull(on_u, u_column, self.forces[first] - reaction + self.pulls.get(points.u, 0))
        self._pull(on_v, v_column, self.forces[second] + reaction + self.pulls.get(points.v, 0))
