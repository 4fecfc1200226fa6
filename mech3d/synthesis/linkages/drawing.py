"""New chains that close through their whole run: random ones placed on the target, and good ones with a dyad more."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mech3d.model.drives.pace import TURN
from mech3d.synthesis.linkages.chains import (
    CRANK,
    GROUND,
    SLOPE,
    SPAN,
    TRACER,
    Chains,
    Poses,
    column_count,
    dyad_columns,
    squared,
)
from mech3d.synthesis.linkages.limits import Limits, longest_links
from mech3d.synthesis.linkages.matching import Designs, interpolated, lengths_along, with_rest_of_turn
from mech3d.synthesis.linkages.outline import Outline

_SAMPLES = 40  # of the way along the target
_COMPARED = 32  # places, evenly along it
_REST = 12  # samples of the rest of the turn
_SPARE_TRANSMISSION = np.radians(4)  # for what lies between the samples
_MOST_OF_A_SLIDE = np.radians(81)  # of its least transmission angle; a better one would need a very long rod
_SHORTEST_SPAN = 0.2  # of a turn
_CHORD_ALLOWANCE = 0.05  # added to each chord between poses, so that close ones still get a step of the crank
_SPREAD_OF_NEW_PINS = 0.6  # diagonals
_RIDGE = 1e-6


class Family(NamedTuple):
    dyads: int
    slides: bool = False
    rocks: bool = False


@dataclass(frozen=True, eq=False)
class Target:
    """About the middle of its box, and in diagonals of that."""

    points: np.ndarray
    headings: np.ndarray | None
    timing: np.ndarray | None
    outline: Outline
    limits: Limits

    @property
    def is_a_shape(self) -> bool:
        """Whether it is a path with no timing, which can be matched by its length."""
        return self.headings is None and self.timing is None


def drawn(target: Target, family: Family, count: int, kept: int, seed: tuple[int, ...]) -> tuple[Designs, np.ndarray]:
    """The best of `count`, with their mean squared errors. Their stations suit the target's first matching."""
    random = np.random.default_rng(seed)
    chains = _skeletons(family, count, random)
    chains.numbers[:, SPAN] = _spans(target, count, random)
    if target.is_a_shape:
        stations = np.broadcast_to(np.linspace(0, 1, _SAMPLES, dtype=np.float32), (count, _SAMPLES))
        angles = stations * chains.numbers[:, SPAN, None]
    else:
        stations = angles = (_shares_of_span(target, count, random) * chains.numbers[:, SPAN, None]).astype(np.float32)
    with np.errstate(all="ignore"):
        poses = Poses(chains, _whole_run(target, family, angles), _Sizer(chains, target.limits, random))
        fit = _by_shape(target, poses) if target.is_a_shape else _by_targets(target, poses)
        places = np.column_stack([point[:, 0] for point in poses.points])
        places[:, -1] = places[:, -4] + chains.point(TRACER)[:, 0] * poses.heading[:, 0]
        too_long = np.maximum(np.abs(fit.factor[:, 0]) * longest_links(chains, places) / target.limits.max_link, 1)
        errors = np.nan_to_num((fit.error + _RIDGE) * too_long**6 * _strays(target.limits, poses, fit), nan=np.inf)
    best = np.argsort(errors, kind="stable")[:kept]
    best = best[np.isfinite(errors[best])]
    placed = chains[best].moved(fit.factor[best], fit.shift[best])
    return Designs(_begun_at(placed, fit.start[best]), stations[best]), errors[best]


def grown(target: Target, family: Family, parents: Designs, each: int) -> Designs:
    """Up to so many for each parent, all with its path. Their new dyad hangs on its tracer, and on any other link.

    The new tracer starts where the old one was. As it moves off along the new link, it adds that link's swing to the
    path, which is a further wave with which to correct it.
    """
    random = np.random.default_rng(family)
    old, stations = parents.only(np.repeat(np.arange(len(parents.chains)), each))
    count, dyad = len(old), old.dyads
    bases = np.column_stack([np.full(count, 2 * dyad), random.choice([*range(2 * dyad), 2 * dyad + 1], count)])
    chains = Chains(
        np.pad(old.numbers, ((0, 0), (0, column_count(dyad + 1) - column_count(dyad)))),
        np.concatenate([old.bases, bases[:, None]], axis=1),
        np.column_stack([old.branches, random.choice(np.array([-1, 1], np.float32), count)]),
        slides=False,
    )
    u_column, v_column, lengths = dyad_columns(dyad)
    chains.point(u_column)[:] = old.point(TRACER)
    chains.point(v_column)[:, 0] = _SPREAD_OF_NEW_PINS * random.normal(size=(count, 2)) @ [1, 1j]
    chains.point(TRACER)[:] = 0
    sizer = _Sizer(chains, target.limits, random)

    def size_the_new_one(index: int, u: np.ndarray, v: np.ndarray) -> None:
        if index == dyad:
            chains.numbers[:, lengths], chains.numbers[:, lengths + 1] = sizer.of_dyad(squared(v - u))

    angles = stations * chains.numbers[:, SPAN, None] if target.is_a_shape else stations
    with np.errstate(all="ignore"):
        Poses(chains, _whole_run(target, family, angles), size_the_new_one)
    return Designs(chains, stations).only(np.isfinite(chains.numbers).all(axis=1))


def _whole_run(target: Target, family: Family, angles: np.ndarray) -> np.ndarray:
    """The crank's angles along the target, and after them more that cover its run."""
    if not target.is_a_shape:
        between = np.linspace(0, 1, _REST, dtype=angles.dtype)
        angles = np.hstack([angles, angles[:, :1] + (angles[:, -1:] - angles[:, :1]) * between])
    is_whole = family.rocks or (target.is_a_shape and target.outline.closed)
    return angles if is_whole else with_rest_of_turn(angles, _REST)


def _skeletons(family: Family, count: int, random: np.random.Generator) -> Chains:
    """Which links each dyad hangs on. The last one moves with all the others, and its tracer is on no rocker."""
    bases = np.empty((count, family.dyads, 2), int)
    bases[:, 0] = CRANK, GROUND
    for dyad in range(1, family.dyads):
        links = range(2 + 2 * dyad)
        pairs = [(first, second) for first in links for second in links if first != second]
        if dyad == family.dyads - 1:
            pairs = [pair for pair in pairs if max(pair) >= 2 * dyad and pair[0] != GROUND]
        bases[:, dyad] = random.choice(pairs, count)
    branches = random.choice(np.array([-1, 1], np.float32), (count, family.dyads))
    chains = Chains(np.zeros((count, column_count(family.dyads)), np.float32), bases, branches, family.slides)
    pin, pivot, _ = dyad_columns(0)
    chains.point(pin)[:, 0] = np.exp(1j * random.uniform(0, TURN, count))
    chains.numbers[:, pivot] = np.exp(random.uniform(np.log(0.2), np.log(6), count))
    return chains


def _spans(target: Target, count: int, random: np.random.Generator) -> np.ndarray | float:
    if target.timing is not None:
        return float(target.timing[-1])
    is_whole = target.outline.closed and target.is_a_shape
    return random.choice([-TURN, TURN], count) * (1 if is_whole else random.uniform(_SHORTEST_SPAN, 0.98, count))


def _shares_of_span(target: Target, count: int, random: np.random.Generator) -> np.ndarray:
    """(count or 1, targets). Between poses, the crank goes at about the pace of the body, or more and less unevenly."""
    if target.timing is not None:
        return np.asarray(target.timing / target.timing[-1])[None]
    assert target.headings is not None
    steps = np.hypot(np.abs(np.diff(target.points)), np.diff(np.unwrap(target.headings)))
    steps = steps + _CHORD_ALLOWANCE * steps.sum() / len(steps)
    waves = np.cos(np.pi * np.arange(1, 4)[:, None] * (np.arange(len(steps)) + 0.5) / len(steps))
    steps = steps * np.exp(random.normal(0, 0.25, (count, 3)) @ waves)
    return np.asarray(np.pad(steps.cumsum(axis=1), ((0, 0), (1, 0))) / steps.sum(axis=1, keepdims=True))


class _Sizer:
    """Chooses each dyad's lengths once its ends' paths are known, and then where the next points are on the links."""

    def __init__(self, chains: Chains, limits: Limits, random: np.random.Generator) -> None:
        self.chains = chains
        self.random = random
        self.least = float(np.radians(limits.min_transmission) + _SPARE_TRANSMISSION)
        self.lengths = [chains.numbers[:, dyad_columns(0)[1]] + 1, np.ones(len(chains))]  # of each link so far

    def __call__(self, dyad: int, u: np.ndarray, v: np.ndarray) -> None:
        chains = self.chains
        lengths = self._of_slide(u, v) if chains.slides else self.of_dyad(squared(v - u))
        column = dyad_columns(dyad)[2]
        chains.numbers[:, column], chains.numbers[:, column + 1] = lengths
        self.lengths += lengths
        if dyad == chains.dyads - 1:
            chains.point(TRACER)[:, 0] = self._point_on(lengths[0])
            return
        for end, links in zip(dyad_columns(dyad + 1), chains.bases[:, dyad + 1].T, strict=False):
            chains.point(end)[:, 0] = self._point_on(np.choose(links, self.lengths))

    def _point_on(self, length: np.ndarray) -> np.ndarray:
        return np.asarray(length * (0.5 + 0.8 * self.random.normal(size=(len(length), 2)) @ [1, 1j]))

    def of_dyad(self, spans: np.ndarray) -> list[np.ndarray]:
        """From the squared distances of its ends, with the angles μ₁ and μ₂ that it has when they are least and most:

            l₁ l₂ = (d₂² − d₁²) / 2 (cos μ₁ − cos μ₂),      (l₁ − l₂)² = d₁² − 2 l₁ l₂ (1 − cos μ₁).

        That needs sin(μ₁ / 2) / sin(μ₂ / 2) ≤ d₁ / d₂. If no angles within the limit have that, the lengths are NaN.
        """
        least, most = spans.min(axis=1), spans.max(axis=1)
        ratio = np.sqrt(least / most)
        widest = np.pi - self.least
        folded = self._between(self.least, 2 * np.arcsin(ratio * np.sin(widest / 2)))
        stretched = self._between(2 * np.arcsin(np.sin(folded / 2) / ratio), widest)
        product = (most - least) / (2 * (np.cos(folded) - np.cos(stretched)))
        difference = np.sqrt(least - 2 * product * (1 - np.cos(folded))) * self.random.choice([-1, 1], len(least))
        total = np.sqrt(difference**2 + 4 * product)
        return [(total + difference) / 2, (total - difference) / 2]

    def _of_slide(self, u: np.ndarray, v: np.ndarray) -> list[np.ndarray]:
        """The rod's length, and the line's angle."""
        angle = self.random.uniform(0, TURN, len(u))
        offset = np.abs(((v - u) * np.exp(-1j * angle)[:, None]).imag).max(axis=1)
        return [offset / np.cos(self._between(self.least, _MOST_OF_A_SLIDE)), angle]

    def _between(self, low: np.ndarray | float, high: np.ndarray | float) -> np.ndarray:
        share = self.random.uniform(size=len(self.chains))
        return np.where(high > low, low + (high - low) * share, np.nan)


class _Fit(NamedTuple):
    factor: np.ndarray  # (designs, 1), as `Chains.moved` takes them
    shift: np.ndarray
    start: np.ndarray  # (designs,): the crank's angle at the first target
    error: np.ndarray  # (designs,): the mean square


def _by_shape(target: Target, poses: Poses) -> _Fit:
    """With both curves sampled evenly and centred, the best factor is Σ T P̄ / Σ |P|².

    A closed path may begin anywhere. That sum for every beginning is a circular correlation, which an FFT gives.
    """
    closed = target.outline.closed
    path = poses.tracer[:, :_SAMPLES]
    along, _ = lengths_along(path)
    u = along / along[:, -1:]
    shares = np.linspace(0, 1, _COMPARED, endpoint=not closed)
    even = interpolated(shares, u, path)
    wanted = target.outline.at(shares).place
    middles = even.mean(axis=1, keepdims=True)
    centred, aim = even - middles, wanted - wanted.mean()
    start = np.zeros(len(path))
    if closed:
        sums = np.fft.ifft(np.fft.fft(centred) * np.fft.fft(aim).conj()).conj()
        best = squared(sums).argmax(axis=1, keepdims=True)
        overlap = np.take_along_axis(sums, best, axis=1)
        even_angles = np.broadcast_to(np.linspace(0, 1, _SAMPLES), u.shape)
        start = interpolated(shares[best], u, even_angles)[:, 0] * poses.chains.numbers[:, SPAN]
    else:
        overlap = centred.conj() @ aim[:, None]
    factor = overlap / squared(centred).sum(axis=1, keepdims=True)
    error = np.maximum(squared(aim).sum() - (factor * overlap.conj()).real[:, 0], 0) / _COMPARED
    return _Fit(factor, wanted.mean() - factor * middles, start, error)


def _by_targets(target: Target, poses: Poses) -> _Fit:
    """P = shift + factor · U + arm · e is linear in those three, so the tracer's place is found too, and written in."""
    chains = poses.chains
    count = len(target.points)
    origin, heading = poses.points[-4][:, :count], poses.heading[:, :count]
    basis = np.nan_to_num(np.stack([np.ones_like(origin), origin, heading], axis=-1).astype(complex))
    adjoint = basis.conj().swapaxes(1, 2)
    # With few targets there are many answers, and the ridge takes the one nearest the tracer that was drawn.
    pull = np.nan_to_num(np.column_stack([np.zeros(len(chains)), -chains.point(TRACER), np.ones(len(chains))]))
    ridge = _RIDGE * (np.eye(3) + pull.conj()[:, :, None] * pull[:, None])
    solved = np.linalg.solve(adjoint @ basis + ridge, (adjoint @ target.points)[..., None])
    shift, factor, arm = solved.swapaxes(0, 1)
    error = squared((basis @ solved)[..., 0] - target.points).mean(axis=1)
    chains.point(TRACER)[:] = arm / factor
    if target.headings is not None:
        slopes = (np.exp(1j * target.headings) * (heading * factor / np.abs(factor)).conj()).mean(axis=1)
        chains.numbers[:, SLOPE] = np.angle(slopes)
        error += 2 * np.maximum(1 - np.abs(slopes), 0)
    return _Fit(factor, shift, np.zeros(len(chains)), error + 0 * origin[:, 0].real)


def _strays(limits: Limits, poses: Poses, fit: _Fit) -> np.ndarray | float:
    """A factor on the error, which grows with the distance of the pivots from their region, and of all from the box."""
    factor: np.ndarray | float = 1.0
    if limits.pivots:
        places = fit.factor * np.column_stack([point[:, 0] for point in poses.points]) + fit.shift
        factor *= (1 + 4 * (_outside(places, limits.pivots) * (poses.chains.links_of_points & 1)).max(axis=1)) ** 4
    if limits.box:
        places = fit.factor * np.hstack([point[:, ::3] for point in poses.points[:-1]]) + fit.shift
        factor *= (1 + 4 * _outside(places, limits.box).max(axis=1)) ** 4
    return factor


def _outside(places: np.ndarray, rectangle: tuple[complex, complex]) -> np.ndarray:
    low, high = rectangle
    return np.asarray(
        np.abs(places - places.real.clip(low.real, high.real) - 1j * places.imag.clip(low.imag, high.imag))
    )


def _begun_at(chains: Chains, start: np.ndarray) -> Chains:
    """The same, with the crank's frame turned so that this angle becomes 0."""
    for dyad in range(chains.dyads):
        for column, base in zip(dyad_columns(dyad), chains.bases[:, dyad].T, strict=False):
            chains.point(column)[:, 0] *= np.exp(1j * start * (base == CRANK))
    return chains
