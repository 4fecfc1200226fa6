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

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

GROUND, CRANK = 0, 1
# The columns of `Chains.numbers`. A point takes two.
PIVOT, TRACER, SPAN, SLOPE = 0, 2, 4, 5
_FIRST_DYAD = 6
_A_DYAD = 6  # U and V in their links' frames, and the two lengths
_FLAT = 1e-6  # the squared height of a dyad that does not close, over its base


def dyad_columns(dyad: int) -> tuple[int, int, int]:
    """Those of U, of V, and of the first length."""
    first = _FIRST_DYAD + _A_DYAD * dyad
    return first, first + 2, first + 4


def column_count(dyads: int) -> int:
    return _FIRST_DYAD + _A_DYAD * dyads


@dataclass(frozen=True, eq=False)
class Chains:
    """SPAN is the crank's signed angle from the first target to the last. SLOPE is from the coupler to the poses."""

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
            *ends, lengths = dyad_columns(dyad)
            for column, base in zip(ends, self.bases[:, dyad].T[..., None], strict=True):
                # The frames of the ground and the crank do not turn with the rest.
                local = self.point(column)
                moved.point(column)[:] = np.where(base > CRANK, size, factor) * local + (base == GROUND) * shift
            moved.numbers[:, lengths : lengths + 1] *= size
            second = moved.numbers[:, lengths + 1 : lengths + 2]
            second[:] = second + np.angle(factor) if self.slides else second * size
        return moved

    @cached_property
    def links_of_points(self) -> np.ndarray:
        """(designs, points): a bit for each link at a point, in the order of `Poses.points`."""
        masks = [np.full(len(self), 1 << GROUND | 1 << CRANK)]
        for dyad in range(self.dyads):
            first, second = 1 << 2 + 2 * dyad, 0 if self.slides else 1 << 3 + 2 * dyad
            on_u, on_v = 1 << self.bases[:, dyad].T
            masks += [on_u | first, on_v | second, np.full(len(self), first | second)]
        return np.column_stack([*masks, np.full(len(self), 1 << 2 * self.dyads)])


def joined(batches: list[Chains]) -> Chains:
    numbers, bases, branches = (np.concatenate([vars(each)[name] for each in batches]) for name in _ARRAYS)
    return Chains(numbers, bases, branches, batches[0].slides)


_ARRAYS = ("numbers", "bases", "branches")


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
        self._origins[GROUND], self.directions[GROUND] = 0, 1
        self._origins[CRANK], self.directions[CRANK] = chains.point(PIVOT), crank
        self.points = [self._origins[CRANK]]  # the crank's pivot; U, V and X of each dyad; and P
        self.cosines: list[np.ndarray] = []  # of each dyad's transmission angle; past ±1 where it does not close
        self.sines: list[np.ndarray] = []  # from its first link's direction to its second's
        for dyad in range(chains.dyads):
            u, v = (self._pinned(dyad, end) for end in (0, 1))
            if before_closing:
                before_closing(dyad, u, v)
            self.points += [u, v, self._close(dyad, u, v)]
        self.points.append(self.points[-3] + chains.point(TRACER) * self.heading)

    @property
    def tracer(self) -> np.ndarray:
        return self.points[-1]

    @property
    def heading(self) -> np.ndarray:
        """The direction of the tracer's link."""
        return np.asarray(self.directions[-2])

    def derivatives(
        self, forces: Mapping[int, np.ndarray], torques: Mapping[int, np.ndarray], samples: int | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Of  Σ force · point + Σ torque × angle,  for forces by their points' indices and torques by their links'.

        Each load is (designs or 1, loadings, samples or 1), for the first `samples`. The derivatives by the columns are
        (designs, columns, loadings, samples), and those by the crank's angle are (designs, loadings, samples).
        """
        return _Statics(self, forces, torques, slice(samples)).solved()

    def _pinned(self, dyad: int, end: int) -> np.ndarray:
        base = self.chains.bases[:, dyad, end]
        local = self.chains.point(dyad_columns(dyad)[end])
        return np.asarray(self._origins[base, self._designs] + local * self.directions[base, self._designs])

    def _close(self, dyad: int, u: np.ndarray, v: np.ndarray) -> np.ndarray:
        """X, where two circles meet; or for a slide, a circle and a line. A slide's direction is square to its line."""
        column = dyad_columns(dyad)[2]
        first, second = self.chains.numbers[:, column : column + 2].T[..., None]
        branch = self.chains.branches[:, dyad, None]
        base = v - u
        if self.chains.slides:
            line = _from_parts(np.cos(second), np.sin(second))
            cosine = (base * line.conj()).imag / first
            sine = branch * np.sqrt(np.maximum(1 - cosine * cosine, _FLAT))
            arm = first * line * _from_parts(sine, cosine)
            self.directions[3 + 2 * dyad] = 1j * line
        else:
            span = squared(base)
            along = 0.5 + (first * first - second * second) / (2 * span)
            height = branch * np.sqrt(np.maximum(first * first / span - along * along, _FLAT))
            arm = base * _from_parts(along, height)
            cosine = (first * first + second * second - span) / (2 * first * second)
            sine = height * span / (first * second)
            self.directions[3 + 2 * dyad] = (arm - base) * (1 / second).astype(arm.dtype)
        self.directions[2 + 2 * dyad] = arm * (1 / first).astype(arm.dtype)
        self._origins[2 + 2 * dyad], self._origins[3 + 2 * dyad] = u, v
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
        dyads = self.chains.dyads
        self._pull(np.full(len(self.chains), 2 * dyads), TRACER, self.pulls.get(3 * dyads + 1, 0))
        for dyad in reversed(range(dyads)):
            self._open(dyad)
        on_pivot = self.forces[CRANK] + self.pulls.get(0, 0)
        self.result[:, PIVOT], self.result[:, PIVOT + 1] = on_pivot.real, on_pivot.imag
        return self.result, self.moments[CRANK]

    def _pull(self, links: np.ndarray, column: int, force: np.ndarray | int) -> None:
        """On the point whose place in its link's frame is in this column."""
        where = (links[0],) if (links == links[0]).all() else (links, np.arange(len(links)))
        local = self.directions[where].conj() * force
        self.result[:, column], self.result[:, column + 1] = local.real, local.imag
        place = self.chains.point(column)[..., None]
        self.forces[where] += force
        self.moments[where] += place.real * self.result[:, column + 1] - place.imag * self.result[:, column]

    def _open(self, dyad: int) -> None:
        """The force R = a e₁ + b e₂ at X balances both links' moments:  a = M₂ / (l₂ sin μ),  b = M₁ / (l₁ sin μ)."""
        chains, poses = self.chains, self.poses
        u_column, v_column, lengths = dyad_columns(dyad)
        first, second = 2 + 2 * dyad, 3 + 2 * dyad
        first_length, second_length = chains.numbers[:, lengths : lengths + 2].T[..., None, None]
        cosine, sine = (each[dyad][:, None, self.samples] for each in (poses.cosines, poses.sines))
        if (on_x := self.pulls.get(3 + 3 * dyad)) is not None:
            local = self.directions[first].conj() * on_x
            self.forces[first] += on_x
            self.moments[first] += first_length * local.imag
            self.result[:, lengths] = local.real
        b = self.moments[first] / (first_length * sine)
        reaction = b * self.directions[second]
        if chains.slides:
            _, v, x, _ = (point[:, None, self.samples] for point in poses.points[1:])
            travel = ((v - x) * self.directions[second].conj()).imag
            self.result[:, lengths] -= b * cosine
            self.result[:, lengths + 1] = b * travel + self.moments[second]
        else:
            a = self.moments[second] / (second_length * sine)
            reaction += a * self.directions[first]
            self.result[:, lengths] -= a + b * cosine
            self.result[:, lengths + 1] = a * cosine + b
        on_u, on_v = chains.bases[:, dyad].T
        self._pull(on_u, u_column, self.forces[first] - reaction + self.pulls.get(1 + 3 * dyad, 0))
        self._pull(on_v, v_column, self.forces[second] + reaction + self.pulls.get(2 + 3 * dyad, 0))
