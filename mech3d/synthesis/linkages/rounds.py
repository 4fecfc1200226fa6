"""The wide search: many linkages are drawn at random or grown, and ever fewer are improved for ever longer."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mech3d import cores
from mech3d.synthesis.linkages.descent import Objective
from mech3d.synthesis.linkages.drawing import drawn, grown
from mech3d.synthesis.linkages.hunt import Hunt, best_first, descended, together
from mech3d.synthesis.linkages.matching import AtTargets, ByLength, Designs, respaced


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


_ROUNDS = (
    Round(share=1, steps=14, samples=32, along=0.6, strength=0.1),
    Round(share=0.4, steps=20, samples=40, along=0.3, strength=0.05),
    Round(share=0.125, steps=36, samples=56, along=0.15, strength=0.03),
)
_LAST_ROUND = Round(share=0.04, steps=60, samples=72, along=0.07, strength=0.02)  # six- and eight-bars settle slowly
MOST_ROUNDS = len(_ROUNDS) + 1
_FEWEST_IN_A_ROUND = 24
_FLOOR_OF_FEW = 5e-3  # diagonals, for targets that are few enough to be met exactly
_CHILDREN = 16  # of each design that is grown from
_DRAWN_FOR_ONE = 80  # that goes into the first round
_DRAWN_AT_ONCE = 4096


class Survivors(NamedTuple):
    """Best first."""

    best: Designs  # of the last round
    parents: Designs  # of the last that had many, to grow larger linkages from


def improved(hunt: Hunt, effort: Effort, parents: Designs | None, advance: Callable[[], None]) -> Survivors | None:
    """None if no design closes. Grown ones are good already, and join after the first round."""
    first, second, third = _ROUNDS
    starts = []
    if effort.drawn and len((designs := _drawn(hunt, effort.drawn)).chains):
        designs = _after_round(hunt, _share_of(designs, effort.drawn, first), first)
        starts.append(_share_of(designs, effort.drawn, second))
    if effort.grown and parents is not None:
        starts.append(grown(hunt.target, hunt.family, parents.only(slice(effort.grown // _CHILDREN)), _CHILDREN))
    if not (starts := [_spaced(hunt, each, second) for each in starts if len(each.chains)]):
        return None
    advance()
    designs = _after_round(hunt, together(starts), second)
    advance()
    many = _after_round(hunt, _share_of(designs, sum(effort), third), third)
    advance()
    if hunt.family.dyads == 1:
        return Survivors(many, many)
    return Survivors(_after_round(hunt, _share_of(many, sum(effort), _LAST_ROUND), _LAST_ROUND), many)


def _drawn(hunt: Hunt, count: int) -> Designs:
    target = hunt.target
    if not target.is_a_shape:
        headings, timing = (None if each is None else each[hunt.rough] for each in (target.headings, target.timing))
        target = replace(target, points=target.points[hunt.rough], headings=headings, timing=timing)
    blocks = max(2, round(count * _DRAWN_FOR_ONE / _DRAWN_AT_ONCE))

    def block(index: int) -> tuple[Designs, np.ndarray]:
        return drawn(target, hunt.family, _DRAWN_AT_ONCE, 2 * count // blocks, seed=(*hunt.family, index))

    return best_first(cores.shared_out(block, range(blocks)))


def _after_round(hunt: Hunt, designs: Designs, round_: Round) -> Designs:
    outline = hunt.target.outline
    matching: ByLength | AtTargets
    if hunt.target.is_a_shape:
        rest = hunt.has_rest * (round_.samples // 3)
        matching = ByLength(outline, rest, round_.along, has_free_span=not outline.closed)
    else:
        matching = hunt.at_targets(hunt.rough, round_.samples // 2)
    objective = Objective(matching, hunt.limits, round_.strength, floor=_FLOOR_OF_FEW**2 * hunt.has_few)
    return descended(_spaced(hunt, designs, round_), objective, round_.steps)


def _spaced(hunt: Hunt, designs: Designs, round_: Round) -> Designs:
    return respaced(designs, round_.samples) if hunt.target.is_a_shape else designs


def _share_of(designs: Designs, count: int, round_: Round) -> Designs:
    return designs.only(slice(max(round(count * round_.share), _FEWEST_IN_A_ROUND)))
