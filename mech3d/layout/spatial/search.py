"""The stages of the search for a layout. Each is a `descent`, which starts from the choices of the one before.

1. The struts are made straight.
2. The links are cleared of each other.
3. They are cleared of the user's parts too, and then the frame of the user's fixed parts.
4. The frame is moved out of the exits.
5. Room is made for the drives.

Where a stage after the second fails, the layout stays as it was.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mech3d.layout.room import is_far_too_stout
from mech3d.layout.sizes import Sizing, pin_in_proportion
from mech3d.layout.spatial.bodies import Capsule
from mech3d.layout.spatial.decisions import Choices, Kind
from mech3d.layout.spatial.descent import Descent
from mech3d.layout.spatial.scoring import Aim, Candidate, Demands, Scorer
from mech3d.layout.spatial.trial import Trial
from mech3d.layout.undrawn import drawn_mechanism

MOST_WORK = 2.5e6  # to clear the links at the usual size: about 400 trials of a four-bar, or 120 of a hexapod
# Shares of that.
_SHARES = {Aim.LINKS: 1.0, Aim.OWN_PARTS: 0.8, Aim.FIXED_PARTS: 0.3}
_LEAST_SHARE = 0.35  # at a hopeless size or a thinner one; the share falls with the pin's section
_STRAIGHTENING_SHARE = 0.05
_TIDYING_SHARE = 0.15  # for making a clear layout plainer
_NUDGE_SHARE = 0.25  # for what is only nice to have: free exits, and the default hand crank

_NUDGED_KINDS = (Kind.PLACEMENT, Kind.LEG)  # the only decisions that are changed for those


class Outcome(NamedTuple):
    trial: Trial
    feet: np.ndarray  # (legs, 3): where the frame's legs meet the base
    demands: Demands  # that it meets, if it has no conflict
    conflict: str | None = None
    crowded_links: tuple[str, str] | None = None  # those that the conflict names
    obstructed: bool = False  # its links clear each other, but may meet the user's parts

    @property
    def choices(self) -> Choices:
        return self.trial.chooser.choices


class Search:
    def __init__(self, scorer: Scorer) -> None:
        self._scorer = scorer
        self._further_aims = (Aim.OWN_PARTS, Aim.FIXED_PARTS) if scorer.obstacles.parts else ()
        sizing = scorer.sizing
        is_hopeless = is_far_too_stout(sizing.common.pin, scorer.run.mechanism)
        self._share_of_size = _LEAST_SHARE if is_hopeless else max(min(sizing.stoutness, 1) ** 2, _LEAST_SHARE)

    def best(self) -> Outcome:
        """A trial that is clear in every frame; or the nearest to one, and what is wrong with it."""
        demands = Demands()
        best = self._reach(demands, self._straightened(), settled={})
        if not best.is_clear:
            first, second = (capsule.link for capsule in best.worst)
            conflict = _conflict(first, second, self._scorer.sizing)
            return self._outcome(best.choices, demands)._replace(conflict=conflict, crowded_links=(first, second))
        for aim in self._further_aims:
            steered = self._reach(Demands(aim), best.choices, settled={})
            if not steered.is_clear:
                return self._outcome(best.choices, demands)._replace(obstructed=aim is Aim.OWN_PARTS)
            best = steered
            demands = Demands(aim)
        return self._outcome(best.choices, demands)

    def soon_clears_links(self) -> bool:
        """Whether the first two stages succeed within the least work that any size is given."""
        start = self._straightened()
        return Descent(self._scorer, Demands(), _LEAST_SHARE * MOST_WORK).cleared(start).is_clear

    def with_free_exits(self, outcome: Outcome) -> Outcome:
        """The outcome of `best`, with the frame out of the exits if a small change does that."""
        if outcome.conflict or outcome.obstructed or not outcome.trial.exits:
            return outcome
        demands = outcome.demands._replace(frees_exits=True)
        found = self._nudged(demands, outcome.choices, _NUDGED_KINDS, _NUDGE_SHARE)
        return self._outcome(found.choices, demands) if found.is_clear else outcome

    def with_drives(self, plain: Outcome, pivots: Sequence[str], insist: bool) -> tuple[Outcome, dict[str, str]]:
        """The outcome of `best`, with drives on those pivots that have room; and for the others, why they have none."""
        if plain.conflict and not insist:
            return plain, dict.fromkeys(pivots, "the parts are cramped already")
        if plain.conflict:
            driven = self._outcome(plain.choices, plain.demands._replace(driven=tuple(pivots)))
            return driven._replace(conflict=plain.conflict, crowded_links=plain.crowded_links), {}

        choices = plain.choices
        met = plain.demands
        no_room: dict[str, str] = {}
        # An obstructed layout may clear the user's parts by luck, so nothing of it is moved unasked.
        kinds = () if plain.obstructed else _NUDGED_KINDS
        # All at once, which keeps a machine symmetrical; or else one after another.
        for group in [pivots, *([pivot] for pivot in pivots if len(pivots) > 1)]:
            if set(group) <= set(met.driven):
                continue
            demands = met._replace(driven=(*met.driven, *group))
            if insist:
                found = self._reach(demands, choices, settled=choices)
            else:
                found = self._nudged(demands, choices, kinds, _NUDGE_SHARE * len(group) / len(pivots))
            if found.is_clear:
                choices = found.choices
                met = demands
            else:
                no_room |= dict.fromkeys(group, _in_the_way(found.worst))
                if insist:
                    break
        no_room = {pivot: reason for pivot, reason in no_room.items() if pivot not in met.driven}
        return self._outcome(choices, met)._replace(obstructed=plain.obstructed), no_room

    def _straightened(self) -> Choices:
        return Descent(self._scorer, Demands(), _STRAIGHTENING_SHARE * MOST_WORK).straightened()

    def _reach(self, demands: Demands, start: Choices, settled: Choices) -> Candidate:
        first = self._scorer.evaluate(start, demands)
        if first.is_clear:
            return first
        work = MOST_WORK * _SHARES[demands.aim] * self._share_of_size
        return self._tidied(demands, Descent(self._scorer, demands, work).cleared(start), settled)

    def _nudged(self, demands: Demands, start: Choices, kinds: Sequence[Kind], share: float) -> Candidate:
        demands = demands._replace(links_first=True)
        return self._tidied(demands, Descent(self._scorer, demands, share * MOST_WORK, kinds).nudged(start), start)

    def _tidied(self, demands: Demands, found: Candidate, settled: Choices) -> Candidate:
        if not found.is_clear:
            return found
        return Descent(self._scorer, demands, _TIDYING_SHARE * MOST_WORK).tidied(found, settled)

    def _outcome(self, choices: Choices, demands: Demands) -> Outcome:
        return Outcome(*self._scorer.build(choices, demands), demands)


def _conflict(first: str, second: str, sizing: Sizing) -> str:
    aim = f"{first} leaves room to put its joints together" if first == second else f"{first} clears {second}"
    remedy = "Move their joints apart or change a length; or in [solids] set a smaller pin and width"
    suitable = pin_in_proportion(drawn_mechanism(sizing.scene))
    if sizing.common.pin > suitable:
        remedy += f". A pin of up to {suitable:.3g} {sizing.scene.units} suits this mechanism"
    return f"no layout was found in which {aim}. {remedy}"


def _in_the_way(worst: Sequence[Capsule]) -> str:
    if len(worst) == 1:
        return "a part of your own is in the way"
    first, second = (capsule.link for capsule in worst)
    return f"{first} is in the way" if first == second else f"{first} would then meet {second}"
