"""An iterated local search: coordinate descent over the decisions, and a random kick where that is stuck.

It is bounded by the work that `scoring` counts. It also gives up once it has gone on for long without getting much
nearer, since nearly every layout that is found at all is found by steady gains.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mech3d.layout.spatial.base import UPRIGHT_SIDES
from mech3d.layout.spatial.bodies import Capsule
from mech3d.layout.spatial.decisions import BASE_SIDE, Choices, Decision, Kind
from mech3d.layout.spatial.scoring import Candidate, Demands, Scorer, cost
from mech3d.model import GROUND

_PATIENCE = 0.4  # the share of the allowed work that may pass with no headway
_HEADWAY = 0.7  # a trial makes headway if its shortfall is under this share of the last that did
_UPRIGHT_PATIENCE = 0.6  # the share of the patience that is used up before the base may lie sideways

_FEWEST_ALIKE = 3  # so many decisions with one role are first taken together
_KICKED_DECISIONS = 3
_SEED = 0


class _Lateness(NamedTuple):
    """Decisions are taken up in this order, so those that change the layout most come last."""

    moves_base: bool
    gives_up_stiffness: bool
    bends_rod: bool


class Descent:
    """One search, for these demands and within this much work. It changes only decisions of these kinds."""

    def __init__(self, scorer: Scorer, demands: Demands, work: float, kinds: Sequence[Kind] = tuple(Kind)) -> None:
        self._scorer = scorer
        self._demands = demands
        self._kinds = kinds
        self._work_limit = scorer.work + work
        self._patience = _PATIENCE * work
        self._shortfall_to_beat = math.inf
        self._work_at_headway = scorer.work
        self._random = np.random.default_rng(_SEED)

    def straightened(self) -> Choices:
        """The balls' settings that leave the struts straightest, whatever is then in the way."""
        scorer = self._scorer
        best: Choices = {}
        best_kinks = scorer.kinks(best)
        settings = [each for each in scorer.option_counts if each.joint in best_kinks and each.kind is Kind.PLACEMENT]
        for decisions in self._moves(settings):
            for option in range(1, scorer.option_counts[decisions[0]]):
                if self._is_spent or not any(each.joint in best_kinks for each in decisions):
                    break
                choices = {**best, **dict.fromkeys(decisions, option)}
                its_kinks = scorer.kinks(choices)
                if cost(choices, its_kinks, 0) < cost(best, best_kinks, 0):
                    best = choices
                    best_kinks = its_kinks
        return best

    def cleared(self, start: Choices) -> Candidate:
        """The first that is clear, or else the nearest to that."""
        best = self._descend(self._evaluate(start))
        sides = range(self._scorer.option_counts[BASE_SIDE])
        untried_bases = [side for side in sides if side != start.get(BASE_SIDE, 0)]
        while not best.is_clear and not self._gives_up:
            may_lie_sideways = self._work_since_headway > _UPRIGHT_PATIENCE * self._patience
            may_move_base = untried_bases and (untried_bases[0] < UPRIGHT_SIDES or may_lie_sideways)
            if may_move_base and any(capsule.link == GROUND for capsule in best.worst):
                kicked = {decision: option for decision, option in best.choices.items() if decision.kind != Kind.LEG}
                kicked[BASE_SIDE] = untried_bases.pop(0)
            else:
                kicked = self._kicked(best)
            rival = self._descend(self._evaluate(kicked))
            if rival.cost < best.cost:
                best = rival
        return best

    def nudged(self, choices: Choices) -> Candidate:
        """As `cleared`, but with no kicks; and by changing one decision only, if that is enough."""
        start = self._evaluate(choices)
        for decision in self._suspects(start):
            for option in range(self._scorer.option_counts[decision]):
                if self._is_spent:
                    return start
                candidate = self._evaluate({**choices, decision: option})
                if candidate.is_clear:
                    return candidate
        self._work_at_headway = self._scorer.work
        return self._descend(start)

    def tidied(self, best: Candidate, settled: Choices) -> Candidate:
        """Take back the departures that a clear layout turns out not to need, but for those that are `settled`."""
        while True:
            before = best
            departures = [each for each, option in best.choices.items() if option not in (0, settled.get(each))]
            for decisions in self._moves(departures):
                if not self._is_spent:
                    best = self._decide(best, decisions, best.choices.get(decisions[0], 0))
            if not best.beats(before):
                return best

    @property
    def _is_spent(self) -> bool:
        return self._scorer.work > self._work_limit

    @property
    def _work_since_headway(self) -> float:
        return self._scorer.work - self._work_at_headway

    @property
    def _gives_up(self) -> bool:
        return self._is_spent or self._work_since_headway > self._patience

    def _evaluate(self, choices: Choices) -> Candidate:
        candidate = self._scorer.evaluate(choices, self._demands)
        if candidate.shortfall < self._shortfall_to_beat:
            self._shortfall_to_beat = _HEADWAY * candidate.shortfall
            self._work_at_headway = self._scorer.work
        return candidate

    def _descend(self, best: Candidate) -> Candidate:
        """Set each decision that bears on the worst pair to its best, while that helps and it is not clear."""
        while True:
            before = best
            for decisions in self._moves(self._suspects(best)):
                if best.is_clear or self._gives_up:
                    return best
                if self._bears_on(decisions[0], best.worst):
                    best = self._decide(best, decisions, self._option_count(decisions[0]))
            if not best.beats(before):
                return best

    def _moves(self, decisions: Sequence[Decision]) -> list[list[Decision]]:
        """Each decision with all that have its role, which keeps a machine symmetrical; and then each alone."""
        moves = []
        for role, decision in {self._scorer.roles[decision]: decision for decision in decisions}.items():
            alike = [other for other in self._scorer.roles if self._scorer.roles[other] == role and other != decision]
            if 1 + len(alike) >= _FEWEST_ALIKE:
                moves.append([decision, *alike])
        moves += [[decision] for decision in decisions]
        return sorted(moves, key=lambda move: self._lateness(move[0]))

    def _decide(self, best: Candidate, decisions: Sequence[Decision], count: int) -> Candidate:
        """Give them the best of their first `count` options, or the first that is clear."""
        for option in range(count):
            candidate = self._evaluate({**best.choices, **dict.fromkeys(decisions, option)})
            if candidate.beats(best):
                best = candidate
                if best.is_clear:
                    break
        return best

    def _option_count(self, decision: Decision) -> int:
        """Only a kick lays the base sideways."""
        return UPRIGHT_SIDES if decision == BASE_SIDE else self._scorer.option_counts[decision]

    def _kicked(self, candidate: Candidate) -> dict[Decision, int]:
        """With a few decisions made at random."""
        suspects = self._suspects(candidate) or list(self._scorer.option_counts)
        kicked = dict(candidate.choices)
        for index in self._random.choice(len(suspects), _KICKED_DECISIONS):
            decision = suspects[index]
            kicked[decision] = int(self._random.integers(self._option_count(decision)))
        return kicked

    def _lateness(self, decision: Decision) -> _Lateness:
        # Once the parts have had to be thinned, stiffness counts for less.
        usual_size = self._scorer.sizing.stoutness == 1
        return _Lateness(
            moves_base=decision.kind is Kind.BASE,
            gives_up_stiffness=decision.kind is Kind.CONSTRUCTION and usual_size,
            bends_rod=decision.kind is Kind.BEND,
        )

    def _suspects(self, candidate: Candidate) -> list[Decision]:
        """Those that bear on its worst capsules; first, those of the joints or the legs that the capsules belong to."""
        joints = {contact.joint for capsule in candidate.worst for contact in capsule.contacts}
        suspects = [decision for decision in self._scorer.option_counts if self._bears_on(decision, candidate.worst)]
        legs_first = any(capsule.link == GROUND and not capsule.contacts for capsule in candidate.worst)
        return sorted(suspects, key=lambda each: (not (legs_first and each.kind is Kind.LEG), each.joint not in joints))

    def _bears_on(self, decision: Decision, capsules: Sequence[Capsule]) -> bool:
        """Whether it belongs to the link of one of these, or to a joint of that link."""
        if decision.kind not in self._kinds:
            return False
        if decision.joint is None:
            return any(capsule.link == decision.link for capsule in capsules)
        joint = self._scorer.run.mechanism.joints[decision.joint]
        if any(contact.joint == joint.name for capsule in capsules for contact in capsule.contacts):
            return True
        return any(capsule.link in (*joint.links, joint.inner_body) for capsule in capsules)
