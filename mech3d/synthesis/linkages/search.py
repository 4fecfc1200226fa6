"""The search: many linkages are drawn at random or grown, and ever fewer of them are improved for ever longer.

The work is cut into the same blocks, with the same seeds, however many cores there are. So is the result the same.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mech3d import cores, progress
from mech3d.synthesis.linkages.chains import Chains, Poses, joined, squared
from mech3d.synthesis.linkages.descent import Objective, descend
from mech3d.synthesis.linkages.drawing import Family, Target, drawn, grown
from mech3d.synthesis.linkages.limits import barriers
from mech3d.synthesis.linkages.matching import TURN, AtTargets, ByLength, Designs, Misses, at_targets, respaced
from mech3d.synthesis.linkages.outline import Outline
from mech3d.synthesis.targets import FEW_POINTS


class Round(NamedTuple):
    share: float  # of the designs that the search begins with
    steps: int
    samples: int  # of the run
    along: float  # the weight of a miss along the target
    strength: float  # of the barriers


class Effort(NamedTuple):
    """How many designs a search begins with."""

    drawn: int = 0
    grown: int = 0


class Finish(NamedTuple):
    designs: int
    steps: int
    strength: float
    floor: float  # as a root mean square, in diagonals
    is_taut: bool  # an open path is held to the target between the points too


_ROUNDS = (Round(1, 14, 32, 0.6, 0.1), Round(0.4, 20, 40, 0.3, 0.05), Round(0.125, 36, 56, 0.15, 0.03))
_LAST_ROUND = Round(0.04, 60, 72, 0.07, 0.02)  # of six- and eight-bars, which settle slowly
_FINISHES = (Finish(10, 12, 0.02, 0, True), Finish(6, 14, 0.008, 0, True), *2 * [Finish(5, 14, 0.004, 0, True)])
# Few targets can be met exactly, in many ways. With a floor, the barriers choose among those ways.
_FINISHES_OF_FEW = (Finish(48, 25, 0.1, 2e-3, True), Finish(24, 40, 0.02, 2e-5, False), Finish(12, 80, 0.002, 0, False))
_FLOOR_OF_FEW = 5e-3  # in the rounds
# A slide has fewer dimensions to find, and an input that rocks has more freedom. Eight-bars that are grown from good
# six-bars come out twice as good as random ones, in a quarter of the time.
_EFFORTS = {
    Family(1): Effort(drawn=192),
    Family(1, rocks=True): Effort(drawn=512),
    Family(1, slides=True): Effort(drawn=48),
    Family(1, slides=True, rocks=True): Effort(drawn=48),
    Family(2): Effort(drawn=1280, grown=384),
    Family(2, rocks=True): Effort(drawn=1280, grown=384),
    Family(3): Effort(grown=1792),
    Family(3, rocks=True): Effort(grown=1792),
}
_CHILDREN = 16  # of each design that is grown from
_BESIDE_ROCKING = 0.5  # so that allowing it does not double a long search
_DRAWN_FOR_ONE = 80
_DRAWN_AT_ONCE = 4096
_BLOCK = 128  # designs that descend together; their arrays then fit the processor's cache
_FEWEST_TO_SHARE = 64
_FEWEST_IN_A_ROUND = 24
_MOST_ROUGH_TARGETS = 16
_TAUTNESS = 0.1  # the weight of the error back, for an open path
_SAME_PLACE = 0.05  # diagonals: designs whose joints all differ by less are one design
_FINISHING_SAMPLES = 96
_FINE_SAMPLES = 1440
_HOPELESS = 1.5  # times the error of an earlier family: one that is worse is not finished
_ALL_BUT_EXACT = 0.1  # of the leeway
_BALANCING = 4  # the power of the two errors' ratio; a weight must change a great deal to move that a little
_BALANCES = (0.1, 3.0)
_SPARE_TRANSMISSION = 0.1  # degrees, for what lies between the samples

# Ranking. Each is a factor on the mean squared error, or a term beside it.
_PREFERENCE = 0.05  # the strength of the barriers
_MOST_DISLIKE = 0.2  # so that a better transmission angle never costs more than a tenth of the error
_OF_A_SLIDE = 1.5
_OF_ROCKING = 2.0
_OF_SAG = 1e-4  # so that of exact designs the tautest is first
EXACT = 1e-9  # a root mean square that is as good as 0


class Found(NamedTuple):
    chain: Chains  # a batch of one
    rocks: bool
    first_angle: float  # of the crank, at the first target
    last_angle: float
    error: float  # the root mean square at the targets, in diagonals
    rank: float  # the lower the better


def search(target: Target, rocking: bool, share: float = 1.0) -> Iterator[list[Found]]:
    """Four-bars, then six-bars, then eight-bars: the distinct ones that keep the limits, best first.

    `share` is of the usual effort.
    """
    nursery: dict[Family, Designs] = {}
    for dyads in (1, 2, 3):
        families = [family for family in _EFFORTS if family.dyads == dyads and (rocking or not family.rocks)]
        rounds = _ROUNDS if dyads == 1 else (*_ROUNDS, _LAST_ROUND)
        own_share = share * (_BESIDE_ROCKING if rocking and dyads > 1 else 1)
        found: list[Found] = []
        with progress.task(f"Searching {2 + 2 * dyads}-bars", len(families) * (len(rounds) + 1)) as advance:
            for family in families:
                least = min((each.error for each in found), default=np.inf)
                if least < EXACT:  # the later families are less liked, and could be no better
                    break
                one = _Search(_for_family(target, family), family, advance)
                effort = Effort._make(round(own_share * count) for count in _EFFORTS[family])
                parents = nursery.get(family._replace(dyads=dyads - 1))
                if stages := one.improved(effort, parents, rounds):
                    nursery[family] = stages[len(_ROUNDS) - 1]  # the last to hold many
                    found += one.finished(stages[-1], to_beat=least)
        yield sorted(found, key=lambda each: each.rank)


def _for_family(target: Target, family: Family) -> Target:
    """An input that rocks traces a closed target as an open one, which ends where it starts."""
    if not (family.rocks and target.outline.closed):
        return target
    points = np.append(target.points, target.points[0])
    timing = None if target.timing is None else np.append(target.timing, np.copysign(TURN, target.timing[-1]))
    return replace(target, points=points, timing=timing, outline=Outline(points, closed=False))


class _Search:
    def __init__(self, target: Target, family: Family, advance: Callable[[], None]) -> None:
        self.target = target
        self.family = family
        self.advance = advance
        self.limits = target.limits._replace(min_transmission=target.limits.min_transmission + _SPARE_TRANSMISSION)
        self.has_rest = not (family.rocks or target.outline.closed)
        self.has_few = len(target.points) < FEW_POINTS
        self.with_leeway = True  # until the targets prove not to be points of a path that can be met all but exactly
        # The targets of the rounds, where those are not matched by length.
        self.rough = np.unique(np.rint(np.linspace(0, len(target.points) - 1, _MOST_ROUGH_TARGETS)).astype(int))

    def improved(self, effort: Effort, parents: Designs | None, rounds: Sequence[Round]) -> list[Designs]:
        """The designs after each round; or nothing, if none closes. Grown ones join after the first."""
        first, second, *later = rounds
        starts = []
        if effort.drawn and len((designs := self._drawn(effort.drawn)).chains):
            designs = self._after_round(_share_of(designs, effort.drawn, first), first)
            starts.append(_share_of(designs, effort.drawn, second))
        if effort.grown and parents is not None:
            starts.append(grown(self.target, self.family, parents.only(slice(effort.grown // _CHILDREN)), _CHILDREN))
        if not (starts := [self._spaced(each, second) for each in starts if len(each.chains)]):
            return []
        stages = [_together(starts)]
        stages.append(self._after_round(stages[0], second))
        for round_ in later:
            stages.append(self._after_round(_share_of(stages[-1], sum(effort), round_), round_))
        return stages

    def finished(self, designs: Designs, to_beat: float) -> list[Found]:
        designs = self._polished(self._at_all_targets(designs.only(slice(_BLOCK))), to_beat)
        self.advance()
        return self._ranked(_distinct(designs, len(designs.chains)))

    def _polished(self, designs: Designs, to_beat: float) -> Designs:
        """A closed target counts by the greater of its two errors, so their weights are shifted to make them alike."""
        balance = 1.0
        for finish in _FINISHES_OF_FEW if self.has_few or not self.target.is_a_shape else _FINISHES:
            matching = self._at_targets(slice(None), _FINISHING_SAMPLES, balance * self._back(finish.is_taut))
            objective = Objective(matching, self.limits, finish.strength, finish.floor**2)
            designs = _descended(_distinct(designs, finish.designs), objective, finish.steps)
            forward, back, _ = self._errors(designs.only(slice(1)), _FINISHING_SAMPLES, with_leeway=False)
            if np.sqrt(forward[0]) > _HOPELESS * to_beat + finish.floor:
                break
            if self.target.outline.closed and self.target.is_a_shape and not self.has_few:
                if not self.with_leeway:
                    balance = float(np.clip(balance * (back[0] / forward[0]) ** _BALANCING, *_BALANCES))
                self.with_leeway &= bool(forward[0] < _ALL_BUT_EXACT**2 * np.mean(self.target.outline.leeway**2))
        return designs

    def _errors(self, designs: Designs, samples: int, with_leeway: bool) -> tuple[np.ndarray, np.ndarray, Misses]:
        """The mean squares, at the targets and back to them."""
        with np.errstate(all="ignore"):
            misses = self._at_targets(slice(None), samples, back=0).misses(designs)
            first = len(self.target.points)
            between = misses.poses.tracer[:, first : first + samples : samples // _FINISHING_SAMPLES]
            return misses.error, squared(self.target.outline.offsets(between, with_leeway)).mean(axis=1), misses

    def _drawn(self, count: int) -> Designs:
        target = self.target
        if not target.is_a_shape:
            headings, timing = (None if each is None else each[self.rough] for each in (target.headings, target.timing))
            target = replace(target, points=target.points[self.rough], headings=headings, timing=timing)
        blocks = max(2, round(count * _DRAWN_FOR_ONE / _DRAWN_AT_ONCE))

        def block(index: int) -> tuple[Designs, np.ndarray]:
            return drawn(target, self.family, _DRAWN_AT_ONCE, 2 * count // blocks, seed=(*self.family, index))

        return _best_first(cores.shared_out(block, range(blocks)))

    def _after_round(self, designs: Designs, round_: Round) -> Designs:
        target = self.target
        floor = _FLOOR_OF_FEW**2 * self.has_few
        matching: ByLength | AtTargets
        if target.is_a_shape:
            rest = self.has_rest * (round_.samples // 3)
            matching = ByLength(target.outline, rest, round_.along, has_free_span=not target.outline.closed)
        else:
            matching = self._at_targets(self.rough, round_.samples // 2, back=0)
        objective = Objective(matching, self.limits, round_.strength, floor)
        designs = _descended(self._spaced(designs, round_), objective, round_.steps)
        self.advance()
        return designs

    def _spaced(self, designs: Designs, round_: Round) -> Designs:
        return respaced(designs, round_.samples) if self.target.is_a_shape else designs

    def _at_all_targets(self, designs: Designs) -> Designs:
        target = self.target
        if target.is_a_shape:
            return at_targets(designs, target.outline.shares)
        chains = designs.chains.with_numbers(designs.chains.numbers.astype(float))
        if target.timing is not None:
            return Designs(chains, np.tile(target.timing, (len(chains), 1)))
        everyone = np.arange(len(target.points))
        return Designs(chains, np.array([np.interp(everyone, self.rough, each) for each in designs.stations]))

    def _at_targets(self, which: np.ndarray | slice, samples: int, back: float) -> AtTargets:
        target = self.target
        headings = None if target.headings is None else target.headings[which]
        rest = self.has_rest * (2 * samples // 3)
        is_timed = target.timing is not None
        return AtTargets(
            target.points[which], headings, is_timed, target.outline, back, samples, rest, self.with_leeway
        )

    def _back(self, is_taut: bool) -> float:
        if self.target.outline.closed:
            return 1.0
        return _TAUTNESS if is_taut and self.target.is_a_shape else 0.0

    def _ranked(self, designs: Designs) -> list[Found]:
        """By the true limits, in fine steps."""
        target = self.target
        forward, back, fine = self._errors(designs, _FINE_SAMPLES, self.with_leeway)
        with np.errstate(all="ignore"):
            walls = barriers(fine.poses, fine.angles, target.limits, _PREFERENCE, differentiate=False)
        weight = self._back(not self.has_few) or _OF_SAG * target.is_a_shape
        errors = np.maximum(forward, back) if target.outline.closed else forward + weight * back
        ranks = (errors + EXACT**2) * (1 + np.minimum((walls.rows**2).sum(axis=1), _MOST_DISLIKE))
        ranks *= (_OF_A_SLIDE if self.family.slides else 1) * (_OF_ROCKING if self.family.rocks else 1)
        return [
            Found(
                chain=designs.chains[index : index + 1],
                rocks=self.family.rocks,
                first_angle=float(designs.stations[index, 0]),
                last_angle=float(designs.stations[index, -1]),
                error=float(np.sqrt(fine.error[index])),
                rank=float(ranks[index]),
            )
            for index in np.flatnonzero((walls.slack >= 0) & np.isfinite(ranks))
        ]


def _descended(designs: Designs, objective: Objective, steps: int) -> Designs:
    """Best first. There is an even number of blocks, for two cores; a few designs are quicker in one."""
    count = len(designs.chains)
    blocks = 2 * -(-count // (2 * _BLOCK)) if count >= _FEWEST_TO_SHARE else 1

    def block(index: int) -> tuple[Designs, np.ndarray]:
        moved, standing = descend(designs.only(slice(index, None, blocks)), objective, steps)
        return moved, standing.merit

    return _best_first(cores.shared_out(block, range(blocks)))


def _share_of(designs: Designs, count: int, round_: Round) -> Designs:
    return designs.only(slice(max(round(count * round_.share), _FEWEST_IN_A_ROUND)))


def _together(batches: Sequence[Designs]) -> Designs:
    return Designs(joined([each.chains for each in batches]), np.concatenate([each.stations for each in batches]))


def _best_first(blocks: Sequence[tuple[Designs, np.ndarray]]) -> Designs:
    batches, merits = zip(*blocks, strict=True)
    return _together(batches).only(np.argsort(np.concatenate(merits), kind="stable"))


def _distinct(designs: Designs, most: int) -> Designs:
    """The first of those that are alike."""
    with np.errstate(all="ignore"):
        places = np.hstack(Poses(designs.chains, designs.stations[:, :1]).points)
    alike = np.abs(places[:, None] - places).max(axis=2) < _SAME_PLACE
    return designs.only(np.flatnonzero(~np.tril(alike, -1).any(axis=1))[:most])
