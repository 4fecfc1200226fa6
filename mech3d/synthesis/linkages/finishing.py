"""The end of a search: the best few are fitted to the true distances, held to the limits in fine steps, and ranked."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mech3d.synthesis.linkages.chains import Chains, Poses, squared
from mech3d.synthesis.linkages.descent import Objective
from mech3d.synthesis.linkages.hunt import Hunt, descended
from mech3d.synthesis.linkages.limits import barriers
from mech3d.synthesis.linkages.matching import Designs, Misses, at_targets
from mech3d.synthesis.linkages.target import Target


class Finish(NamedTuple):
    designs: int
    steps: int
    strength: float  # of the barriers
    floor: float  # as a root mean square, in diagonals
    is_taut: bool  # an open path is held to the target between the points too


_FINISHES = (
    Finish(designs=10, steps=12, strength=0.02, floor=0, is_taut=True),
    Finish(designs=6, steps=14, strength=0.008, floor=0, is_taut=True),
    Finish(designs=5, steps=14, strength=0.004, floor=0, is_taut=True),
    Finish(designs=5, steps=14, strength=0.004, floor=0, is_taut=True),
)
# Few targets can be met exactly, in many ways. With a floor, the barriers choose among those ways.
_FINISHES_OF_FEW = (
    Finish(designs=48, steps=25, strength=0.1, floor=2e-3, is_taut=True),
    Finish(designs=24, steps=40, strength=0.02, floor=2e-5, is_taut=False),
    Finish(designs=12, steps=80, strength=0.002, floor=0, is_taut=False),
)
_OF_LARGER_LINKAGES = 2  # times as many designs, since about half of those have no layout
_MOST_CANDIDATES = 128
_TAUTNESS = 0.1  # the weight of the error back, for an open path
_SAME_PLACE = 0.05  # diagonals: designs whose joints all differ by less are one design
_FINISHING_SAMPLES = 96  # of the run
_FINE_SAMPLES = 1440  # of the run, at which the limits are checked in the end
_HOPELESS = 1.5  # times the error of an earlier family: one that is worse is not finished
_ALL_BUT_EXACT = 0.1  # of the leeway
_BALANCING = 4  # the power of the two errors' ratio; a weight must change a great deal to move that a little
_BALANCES = (0.1, 3.0)  # the least and the greatest weight of the error back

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


class _Errors(NamedTuple):
    """Mean squares, for each design."""

    forward: np.ndarray  # from the targets to the path
    back: np.ndarray  # from the path to the outline


def finished(hunt: Hunt, designs: Designs, to_beat: float) -> list[Found]:
    """The distinct ones that keep the limits. `to_beat` is the least error of the earlier families."""
    target = hunt.target
    designs = _at_all_targets(hunt, designs.only(slice(_MOST_CANDIDATES)))
    is_a_loop = target.outline.closed and target.is_a_shape and not hunt.has_few
    with_leeway = True  # until the targets prove not to be points of a path that can be met all but exactly
    balance = 1.0
    for finish in _FINISHES_OF_FEW if hunt.has_few or not target.is_a_shape else _FINISHES:
        matching = hunt.at_targets(slice(None), _FINISHING_SAMPLES, balance * _weight_back(target, finish.is_taut))
        objective = Objective(replace(matching, with_leeway=with_leeway), hunt.limits, finish.strength, finish.floor**2)
        count = finish.designs * (1 if hunt.family.dyads == 1 else _OF_LARGER_LINKAGES)
        designs = descended(_distinct(designs, count), objective, finish.steps)
        best, _ = _measured(hunt, designs.only(slice(1)), _FINISHING_SAMPLES, with_leeway=False)
        if np.sqrt(best.forward[0]) > _HOPELESS * to_beat + finish.floor:
            break
        if is_a_loop and with_leeway:
            with_leeway = bool(best.forward[0] < _ALL_BUT_EXACT**2 * np.mean(target.outline.leeway**2))
        elif is_a_loop:  # it counts by the greater of its two errors, so their weights shift to make them alike
            balance = float(np.clip(balance * (best.back[0] / best.forward[0]) ** _BALANCING, *_BALANCES))
    return _ranked(hunt, _distinct(designs, len(designs.chains)), with_leeway)


def _at_all_targets(hunt: Hunt, designs: Designs) -> Designs:
    target = hunt.target
    if target.is_a_shape:
        return at_targets(designs, target.outline.shares)
    chains = designs.chains.with_numbers(designs.chains.numbers.astype(float))
    if target.timing is not None:
        return Designs(chains, np.tile(target.timing, (len(chains), 1)))
    everyone = np.arange(len(target.points))
    return Designs(chains, np.array([np.interp(everyone, hunt.rough, each) for each in designs.stations]))


def _weight_back(target: Target, is_taut: bool) -> float:
    if target.outline.closed:
        return 1.0
    return _TAUTNESS if is_taut and target.is_a_shape else 0.0


def _measured(hunt: Hunt, designs: Designs, samples: int, with_leeway: bool) -> tuple[_Errors, Misses]:
    with np.errstate(all="ignore"):
        misses = hunt.at_targets(slice(None), samples).misses(designs)
        first = len(hunt.target.points)
        between = misses.poses.tracer[:, first : first + samples : samples // _FINISHING_SAMPLES]
        return _Errors(misses.error, squared(hunt.target.outline.offsets(between, with_leeway)).mean(axis=1)), misses


def _ranked(hunt: Hunt, designs: Designs, with_leeway: bool) -> list[Found]:
    target = hunt.target
    family = hunt.family
    (forward, back), fine = _measured(hunt, designs, _FINE_SAMPLES, with_leeway)
    with np.errstate(all="ignore"):
        walls = barriers(fine.poses, fine.angles, target.limits, _PREFERENCE, differentiate=False)
    weight = _weight_back(target, is_taut=not hunt.has_few) or _OF_SAG * target.is_a_shape
    errors = np.maximum(forward, back) if target.outline.closed else forward + weight * back
    ranks = (errors + EXACT**2) * (1 + np.minimum((walls.rows**2).sum(axis=1), _MOST_DISLIKE))
    ranks *= (_OF_A_SLIDE if family.slides else 1) * (_OF_ROCKING if family.rocks else 1)
    return [
        Found(
            chain=designs.chains[index : index + 1],
            rocks=family.rocks,
            first_angle=float(designs.stations[index, 0]),
            last_angle=float(designs.stations[index, -1]),
            error=float(np.sqrt(forward[index])),
            rank=float(ranks[index]),
        )
        for index in np.flatnonzero((walls.slack >= 0) & np.isfinite(ranks))
    ]


def _distinct(designs: Designs, most: int) -> Designs:
    """The first of those that are alike."""
    with np.errstate(all="ignore"):
        places = np.hstack(Poses(designs.chains, designs.stations[:, :1]).points)
    alike = np.abs(places[:, None] - places).max(axis=2) < _SAME_PLACE
    return designs.only(np.flatnonzero(~np.tril(alike, -1).any(axis=1))[:most])
