"""New chains that close through their whole run: some drawn at random, and good ones grown by a dyad."""

import numpy as np

from mech3d.model.drives.pace import TURN
from mech3d.synthesis.linkages.chains import (
    CRANK,
    GROUND,
    SPAN,
    TRACER,
    Chains,
    Poses,
    column_count,
    dyad_columns,
    dyad_links,
    squared,
)
from mech3d.synthesis.linkages.limits import Limits
from mech3d.synthesis.linkages.matching import Designs, with_rest_of_turn
from mech3d.synthesis.linkages.placing import PATH_SAMPLES, best_placing, placed
from mech3d.synthesis.linkages.target import Family, Target

_REST = 12  # samples of the rest of the turn
_SPARE_TRANSMISSION = np.radians(4)  # for what lies between the samples
_MOST_OF_A_SLIDE = np.radians(81)  # of its least transmission angle; a better one would need a very long rod
_SPANS = (0.2, 0.98)  # of a turn: the least and the most that an open path is given
_SHORTEST_GROUND = 0.2  # in crank radii
_LONGEST_GROUND = 6
_UNEVENNESS = 0.25  # of the crank's pace: the standard deviation of each of three waves in its logarithm
_SPREAD_ON_A_LINK = 0.8  # of its length: the standard deviation of a point about its middle
_CHORD_ALLOWANCE = 0.05  # added to each chord between poses, so that close ones still get a step of the crank
_SPREAD_OF_NEW_PINS = 0.6  # diagonals


def drawn(target: Target, family: Family, count: int, kept: int, seed: tuple[int, ...]) -> tuple[Designs, np.ndarray]:
    """The best of `count`, with their mean squared errors. Their stations suit the target's first matching."""
    random = np.random.default_rng(seed)
    chains = _skeletons(family, count, random)
    chains.numbers[:, SPAN] = _spans(target, count, random)
    if target.is_a_shape:
        stations = np.broadcast_to(np.linspace(0, 1, PATH_SAMPLES, dtype=np.float32), (count, PATH_SAMPLES))
        angles = stations * chains.numbers[:, SPAN, None]
    else:
        stations = angles = (_shares_of_span(target, count, random) * chains.numbers[:, SPAN, None]).astype(np.float32)
    with np.errstate(all="ignore"):
        poses = Poses(chains, _whole_run(target, family, angles), _Sizer(chains, target.limits, random))
        placing = best_placing(target, poses)
    best = np.argsort(placing.error, kind="stable")[:kept]
    best = best[np.isfinite(placing.error[best])]
    return Designs(placed(chains, placing, best), stations[best]), placing.error[best]


def grown(target: Target, family: Family, parents: Designs, each: int) -> Designs:
    """Up to so many for each parent, all with its path. Their new dyad hangs on its tracer, and on any other link.

    The new tracer starts where the old one was. As it moves off along the new link, it adds that link's swing to the
    path, which is a further wave with which to correct it.
    """
    random = np.random.default_rng(family)
    old, stations = parents.only(np.repeat(np.arange(len(parents.chains)), each))
    count = len(old)
    dyad = old.dyads
    other_links = [link for link in range(2 + 2 * dyad) if link != old.tracer_link]
    bases = np.column_stack([np.full(count, old.tracer_link), random.choice(other_links, count)])
    chains = Chains(
        np.pad(old.numbers, ((0, 0), (0, column_count(dyad + 1) - column_count(dyad)))),
        np.concatenate([old.bases, bases[:, None]], axis=1),
        np.column_stack([old.branches, random.choice(np.array([-1, 1], np.float32), count)]),
        slides=False,
    )
    columns = dyad_columns(dyad)
    chains.point(columns.u)[:] = old.point(TRACER)
    chains.point(columns.v)[:, 0] = _SPREAD_OF_NEW_PINS * random.normal(size=(count, 2)) @ [1, 1j]
    chains.point(TRACER)[:] = 0
    sizer = _Sizer(chains, target.limits, random)

    def size_the_new_one(index: int, u: np.ndarray, v: np.ndarray) -> None:
        if index == dyad:
            chains.lengths(dyad)[:] = sizer.of_dyad(squared(v - u))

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
            pairs = [pair for pair in pairs if max(pair) in dyad_links(dyad - 1) and pair[0] != GROUND]
        bases[:, dyad] = random.choice(pairs, count)
    branches = random.choice(np.array([-1, 1], np.float32), (count, family.dyads))
    chains = Chains(np.zeros((count, column_count(family.dyads)), np.float32), bases, branches, family.slides)
    # The crank has a radius of 1, and the first dyad's pivot is on the x axis.
    pin, pivot = dyad_columns(0).ends
    chains.point(pin)[:, 0] = np.exp(1j * random.uniform(0, TURN, count))
    chains.numbers[:, pivot] = np.exp(random.uniform(np.log(_SHORTEST_GROUND), np.log(_LONGEST_GROUND), count))
    return chains


def _spans(target: Target, count: int, random: np.random.Generator) -> np.ndarray | float:
    if target.timing is not None:
        return float(target.timing[-1])
    is_whole = target.outline.closed and target.is_a_shape
    return random.choice([-TURN, TURN], count) * (1 if is_whole else random.uniform(*_SPANS, count))


def _shares_of_span(target: Target, count: int, random: np.random.Generator) -> np.ndarray:
    """(count or 1, targets). Between poses, the crank goes at about the pace of the body, or more and less unevenly."""
    if target.timing is not None:
        return np.asarray(target.timing / target.timing[-1])[None]
    assert target.headings is not None
    steps = np.hypot(np.abs(np.diff(target.points)), np.diff(np.unwrap(target.headings)))
    steps = steps + _CHORD_ALLOWANCE * steps.sum() / len(steps)
    waves = np.cos(np.pi * np.arange(1, 4)[:, None] * (np.arange(len(steps)) + 0.5) / len(steps))
    steps = steps * np.exp(random.normal(0, _UNEVENNESS, (count, 3)) @ waves)
    return np.asarray(np.pad(steps.cumsum(axis=1), ((0, 0), (1, 0))) / steps.sum(axis=1, keepdims=True))


class _Sizer:
    """Chooses each dyad's lengths once its ends' paths are known, and then where the next points are on the links."""

    def __init__(self, chains: Chains, limits: Limits, random: np.random.Generator) -> None:
        self.chains = chains
        self.random = random
        self.least = float(np.radians(limits.min_transmission) + _SPARE_TRANSMISSION)
        self.lengths = [chains.numbers[:, dyad_columns(0).v] + 1, np.ones(len(chains))]  # of each link so far

    def __call__(self, dyad: int, u: np.ndarray, v: np.ndarray) -> None:
        chains = self.chains
        lengths = self._of_slide(u, v) if chains.slides else self.of_dyad(squared(v - u))
        chains.lengths(dyad)[:] = lengths
        self.lengths += lengths
        if dyad == chains.dyads - 1:
            chains.point(TRACER)[:, 0] = self._point_on(lengths[0])
            return
        for column, links in chains.pins(dyad + 1):
            chains.point(column)[:, 0] = self._point_on(np.choose(links, self.lengths))

    def _point_on(self, length: np.ndarray) -> np.ndarray:
        return np.asarray(length * (0.5 + _SPREAD_ON_A_LINK * self.random.normal(size=(len(length), 2)) @ [1, 1j]))

    def of_dyad(self, spans: np.ndarray) -> list[np.ndarray]:
        """From the squared distances of its ends, with the angles μ₁ and μ₂ that it has when they are least and most:

            l₁ l₂ = (d₂² − d₁²) / 2 (cos μ₁ − cos μ₂),      (l₁ − l₂)² = d₁² − 2 l₁ l₂ (1 − cos μ₁).

        That needs sin(μ₁ / 2) / sin(μ₂ / 2) ≤ d₁ / d₂. If no angles within the limit have that, the lengths are NaN.
        """
        least = spans.min(axis=1)
        most = spans.max(axis=1)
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
        """At random for each design; NaN where there is no room."""
        share = self.random.uniform(size=len(self.chains))
        return np.where(high > low, low + (high - low) * share, np.nan)
