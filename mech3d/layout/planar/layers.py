"""Giving every sheet a layer, so that no two pieces that clash are at the same height.

The frame is layer 0. A pin that cannot rise from there, as in a drag link, hangs from a bracket in front of everything.
Each piece p fills the layers from low_p to high_p: a sheet just its own, and a pin all those between its outermost
links. It is an integer programme, in which N is the highest layer allowed, F = N + 2 stands for the bracket's layer,
and M = F + 1 is large enough to switch a constraint off.

    Variables     layer_s, top ∈ 1…N      of each sheet s, and the highest of them
                  low_p, high_p ∈ 0…F     of each pin p
                  front_p ∈ {0, 1}        a pin of the frame hangs from the bracket
                  over_g ∈ {0, 1}         a gear g is over its link's plate
                  above_c ∈ {0, 1}        of a clash c, the first piece a is above the second, b
                  excused_c ∈ {0, 1}      it is let happen; held at 0 unless there is no solution without
                  trapped_p ∈ {0, 1}      gears bar the pin p on both sides; held at 0 and weighed like an excuse
                  hidden_v ∈ {0, 1}       a sheet that should be in view is behind the other of its pair v

    Minimise      top + Σ_s w_layer layer_s + Σ_p w_pin (high_p − low_p) + Σ_p w_p front_p + Σ_c w_c excused_c
                  + Σ_v w_hidden hidden_v

    Subject to    layer_s ≤ top                                               (1) for each sheet
                  low_p ≤ layer_s ≤ high_p                                    (2) for each sheet on a pin
                  low_p ≤ F front_p,   high_p ≥ (F − 1) front_p               (3) for each pin of the frame
                  layer_g − layer_plate = 2 over_g − 1                        (4) for each gear
                  layer_s = layer_mate                                        (5) for each sheet and its mates
                  low_b − high_a ≥ 1 − M above_c − M excused_c                (6) for each clash
                  low_a − high_b ≥ 1 − M (1 − above_c) − M excused_c
                  layer_upper − layer_lower ≥ 1                               (7) for a rod and each web beside it
                  as (6), with low_b = high_b = k and no excuse               (8) for a piece banned from layer k
                  |above_c − above_d| ≤ trapped_p                             (9) for two gears that bar a pin's way in
                  layer_front − layer_back ≥ 1 − M hidden_v                   (10) for each such pair
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import permutations
from typing import NamedTuple

from mech3d.errors import MechanismError
from mech3d.layout.planar.clashes import Clash
from mech3d.layout.planar.deadline import Deadline
from mech3d.layout.planar.pieces import Gear, Piece, Pin, Roller, Sheet, Strand, Web
from mech3d.layout.planar.plan import Plan
from mech3d.layout.planar.programme import IntegerProgramme, Variable
from mech3d.layout.sizes import solids_table
from mech3d.model import GROUND

_MOST_LAYERS = 30  # beyond the highest that the scene sets; it bounds the search
_MOST_CLASHES_NAMED = 3

# The weights, in layers; w_p is `Pin.bracket_cost`. The first three only break ties: for low sheets, short pins,
# and a cam's contact in view.
_LAYER_WEIGHT = 0.02
_PIN_WEIGHT = 0.01
_HIDDEN_WEIGHT = 0.2
# An excuse outweighs any number of layers. A pin in the way is blamed sooner than two sheets that overlap.
_TRAP_WEIGHT = 40
_PIN_EXCUSE_WEIGHT = 50
_SHEETS_EXCUSE_WEIGHT = 60


@dataclass(frozen=True)
class Layers:
    of: Mapping[Sheet, int]
    front: Sequence[Pin]  # those that hang from the bracket
    excused: Sequence[Clash]
    conflict: str | None = None  # what to tell the user of those
    trapped: Sequence[Pin] = ()  # those that gears bar on both sides


class Ban(NamedTuple):
    """A layer that a piece must stay out of, since a part of the user's is in its way there."""

    piece: Piece
    layer: int


def clear_layers(plan: Plan, clashes: Sequence[Clash], deadline: Deadline, bans: Sequence[Ban] = ()) -> Layers | None:
    """With no bracket if that can be done, and else with one. None if neither is found."""
    for bracket in (False, True):
        programme = _LayerProgramme(plan, clashes, bracket=bracket, excuses=False)
        for ban in bans:
            programme.keep_out(ban)
        layers = programme.solve()
        if layers is not None or deadline.passed:
            return layers
    return None


def conflicting_layers(plan: Plan, clashes: Sequence[Clash]) -> Layers:
    """With a conflict, of as few clashes as can be."""
    programme = _LayerProgramme(plan, clashes, bracket=True, excuses=True)
    layers = programme.solve()
    if layers is None and programme.stopped_early:
        cause = f"no order of layers was found for its {len(plan.sheets)} plates and gears"
        raise MechanismError(f"{cause}. Build it in sections, or set the layers of some links in [solids]")
    if layers is None:
        raise MechanismError(_conflict([], proven=True))
    if not layers.excused:
        return layers
    return replace(layers, conflict=_conflict(layers.excused, proven=not programme.stopped_early))


def set_layers(plan: Plan) -> dict[str, int]:
    """Those that the scene sets, by link."""
    tables = solids_table(plan.view.motion.scene).links
    return {link: table.layer for link, table in tables.items() if table.layer}


def _conflict(clashes: Sequence[Clash], proven: bool) -> str:
    pins_first = sorted(clashes, key=lambda clash: not isinstance(clash.second, Pin))
    distinct = list(dict.fromkeys(str(clash) for clash in pins_first))
    cause = "; ".join(distinct[:_MOST_CLASHES_NAMED]) or "the layers that the scene sets make parts collide"
    remedy = "Move those joints apart or change a length; or in [solids] set a smaller pin and width, or free a layer"
    orders = "any order of layers" if proven else "the best order of layers that was found"
    return f"no layout clears the parts: in {orders}, {cause}. {remedy}"


class _Span(NamedTuple):
    low: Variable
    high: Variable


class _LayerProgramme:
    """The numbers in brackets are those of the constraints above."""

    def __init__(self, plan: Plan, clashes: Sequence[Clash], *, bracket: bool, excuses: bool) -> None:
        self._plan = plan
        self._programme = IntegerProgramme()
        self._layer: dict[Sheet, Variable] = {}
        self._span: dict[Piece, _Span] = {}
        self._front: dict[Pin, Variable] = {}
        self._excused: dict[Clash, Variable] = {}
        self._above: dict[Clash, Variable] = {}
        self._trapped: dict[Pin, Variable] = {}

        given = set_layers(plan)
        highest = min(len(plan.sheets), _MOST_LAYERS) + max(given.values(), default=0)  # N
        self._bracket_layer = highest + 2  # F
        self._big_m = self._bracket_layer + 1  # M

        self._add_sheets(given, highest)
        for pin in plan.pins:
            self._add_pin(pin)
            if GROUND in pin.seats:
                self._fix_to_frame(pin, bracket)
        for gear in plan.gears:
            self._keep_next_to_plate(gear)
        for sheet in plan.sheets:
            for mate in sheet.mates:  # (5), whose other half comes from the mate
                self._programme.require_order(self._layer[mate], self._layer[sheet])
        for clash in clashes:
            self._keep_apart(clash, excuses)
        for pin in plan.pins:
            self._leave_a_way_in(pin, excuses)
        for lower, upper in plan.orders():  # (7)
            self._programme.require({self._layer[upper]: 1, self._layer[lower]: -1}, at_least=1)
        for back, front in plan.in_view:  # (10)
            hidden = self._programme.variable(0, 1, _HIDDEN_WEIGHT)
            terms = {self._layer[front]: 1, self._layer[back]: -1, hidden: self._big_m}
            self._programme.require(terms, at_least=1)

    @property
    def stopped_early(self) -> bool:
        return self._programme.stopped_early

    def solve(self) -> Layers | None:
        values = self._programme.solve()
        if values is None:
            return None
        return Layers(
            of={sheet: values[layer] for sheet, layer in self._layer.items()},
            front=[pin for pin, front in self._front.items() if values[front]],
            excused=[clash for clash, excused in self._excused.items() if values[excused]],
            trapped=[pin for pin, trapped in self._trapped.items() if values[trapped]],
        )

    def keep_out(self, ban: Ban) -> None:
        """(8): the piece is wholly below that layer, or wholly above it."""
        low, high = self._span[ban.piece]
        big_m = self._big_m
        above = self._programme.variable(0, 1)
        self._programme.require({high: -1, above: big_m}, at_least=1 - ban.layer)
        self._programme.require({low: 1, above: -big_m}, at_least=ban.layer + 1 - big_m)

    def _add_sheets(self, given_layers: Mapping[str, int], highest: int) -> None:
        """(1): a layer for each sheet, and the top one over them all."""
        programme = self._programme
        top = programme.variable(1, highest, cost=1)
        self._layer[self._plan.plates[GROUND]] = programme.variable(0, 0)
        for sheet in self._plan.sheets:
            given = None if isinstance(sheet, Gear | Roller | Strand | Web) else given_layers.get(sheet.link)
            self._layer[sheet] = programme.variable(given or 1, given or highest, _LAYER_WEIGHT)
            programme.require_order(self._layer[sheet], top)
        for sheet, layer in self._layer.items():
            self._span[sheet] = _Span(layer, layer)

    def _add_pin(self, pin: Pin) -> None:
        """(2): a pin spans the layers of all its sheets."""
        programme = self._programme
        low = programme.variable(0, self._bracket_layer, -_PIN_WEIGHT)
        high = programme.variable(0, self._bracket_layer, _PIN_WEIGHT)
        self._span[pin] = _Span(low, high)
        for sheet in self._plan.sheets_on(pin):
            programme.require_order(low, self._layer[sheet])
            programme.require_order(self._layer[sheet], high)

    def _fix_to_frame(self, pin: Pin, bracket: bool) -> None:
        """(3). Twins go to the same side."""
        if pin.twin:
            front = self._front[pin.twin]
        else:
            may_hang = bracket and not self._needs_frame_plate(pin)
            front = self._programme.variable(0, int(may_hang), pin.bracket_cost)
        self._front[pin] = front
        span = self._span[pin]
        self._programme.require({span.low: -1, front: self._bracket_layer}, at_least=0)
        self._programme.require({span.high: 1, front: 1 - self._bracket_layer}, at_least=0)

    def _needs_frame_plate(self, pin: Pin) -> bool:
        """A fixed gear stands on the frame's plate, and so do two pins of which one is inside the other."""
        has_fixed_gear = any(gear.link == GROUND for gear in self._plan.gears_on(pin))
        is_enclosed = any(other.encloses == pin.joint for other in self._plan.pins)
        return has_fixed_gear or is_enclosed or pin.encloses is not None

    def _keep_next_to_plate(self, gear: Gear) -> None:
        """(4), as two inequalities."""
        layer = self._layer[gear]
        plate = self._layer[self._plan.plates[gear.link]]
        over = self._programme.variable(0, 1)
        self._programme.require({layer: 1, plate: -1, over: -2}, at_least=-1)
        self._programme.require({layer: -1, plate: 1, over: 2}, at_least=1)

    def _leave_a_way_in(self, pin: Pin, excuses: bool) -> None:
        """(9). A gear is one piece with its link, so a pin under it goes in through it or from the far side."""
        barring = [Clash(gear, pin) for gear in self._plan.gears if gear.blocks(pin)]
        sides = [self._above[clash] for clash in barring if clash in self._above]
        if len(sides) < 2:
            return
        trapped = self._programme.variable(0, int(excuses), _TRAP_WEIGHT)
        self._trapped[pin] = trapped
        for one, other in permutations(sides, 2):
            self._programme.require({one: 1, other: -1, trapped: 1}, at_least=0)

    def _keep_apart(self, clash: Clash, excuses: bool) -> None:
        """(6): one of the two pieces is wholly above the other, unless the clash is excused."""
        programme = self._programme
        first = self._span[clash.first]
        second = self._span[clash.second]
        big_m = self._big_m
        above = programme.variable(0, 1)
        if excuses:
            weight = _PIN_EXCUSE_WEIGHT if isinstance(clash.second, Pin) else _SHEETS_EXCUSE_WEIGHT
            excused = programme.variable(0, 1, weight)
        else:
            excused = programme.variable(0, 0)
        self._excused[clash] = excused
        self._above[clash] = above
        programme.require({second.low: 1, first.high: -1, above: big_m, excused: big_m}, at_least=1)
        programme.require({first.low: 1, second.high: -1, above: -big_m, excused: big_m}, at_least=1 - big_m)
