"""Layers for a mechanism of many plates, whose integer programme would take minutes.

Sheets are put on one at a time, from the frame up. A pin is open from its first sheet, or from the frame, to its last.
A sheet may go on if it clashes with no open pin, and its own pins clash with none either. That depends only on the set
of sheets below it, so a beam search over sets finds an order; it keeps those that are low and have few open pins.
Each sheet then sinks to the lowest layer that keeps every clash in that order. A set is an integer, a bit a member.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from mech3d.layout.planar.clashes import Clash
from mech3d.layout.planar.deadline import Deadline
from mech3d.layout.planar.layers import Layers, set_layers
from mech3d.layout.planar.pieces import Piece, Pin, Sheet
from mech3d.layout.planar.plan import Plan
from mech3d.model import GROUND

_MOST_SHEETS_FOR_PROGRAMME = 16  # up to here it is quick, and it finds fewer layers
_BEAM = 300  # sets that are kept at each step
# Of a layer against an open pin. The first gives a lower stack, and the last is surer to reach the end.
_HEIGHT_WEIGHTS = (2.0, 0.5, 0.0)


class _Needs(NamedTuple):
    """What a sheet needs, to go on."""

    itself: int
    apart: int  # sheets that must not be in its layer
    below: int  # sheets that must be on already
    closed: int  # pins that must not be open
    pins: dict[int, int]  # its own pins, each with all of that pin's sheets


class _Pile(NamedTuple):
    order: tuple[Sheet, ...]
    open_pins: int
    height: int  # layers
    top_sheets: int  # those in the top layer
    top_pins: int  # those that reach it


def suits_stacking(plan: Plan) -> bool:
    """Only the programme can put a sheet in a given layer, or in that of another."""
    tied = set_layers(plan) or plan.gears or plan.rollers or plan.shaped_links
    return len(plan.sheets) > _MOST_SHEETS_FOR_PROGRAMME and not tied


def stack_up(plan: Plan, clashes: Sequence[Clash], deadline: Deadline) -> Layers | None:
    """With no bracket. None if no order is found."""
    bits: dict[Piece, int] = {sheet: 1 << index for index, sheet in enumerate(plan.sheets)}
    bits |= {pin: 1 << index for index, pin in enumerate(plan.pins)}
    on_frame = {pin for pin in plan.pins if GROUND in pin.seats}
    needs = _needs(plan, clashes, bits)
    if any({clash.first, clash.second} <= on_frame for clash in clashes):  # both start at the frame, so they must meet
        return None
    if any(need.closed & pin for need in needs.values() for pin in need.pins):  # two pins of one sheet clash
        return None

    bare = _Pile((), sum(bits[pin] for pin in on_frame if plan.sheets_on(pin)), height=1, top_sheets=0, top_pins=0)
    forced = _forced_below(list(needs.values()), bare.open_pins)
    if any(itself & below for itself, below in forced.items()):
        return None
    needs = {sheet: need._replace(below=forced[need.itself]) for sheet, need in needs.items()}
    for weight in _HEIGHT_WEIGHTS:
        if order := _search(needs, bare, weight, deadline):
            return Layers(_sunk(plan, clashes, order), front=[], excused=[])
    return None


def _forced_below(needs: Sequence[_Needs], frame_pins: int) -> dict[int, int]:
    """For each sheet, those that are below it in every order. If that is itself, there is none.

    The sheets of a pin that a sheet must not meet are all on one side of it, which for a pin of the frame is below.
    """
    sheets_of = {pin: sheets for need in needs for pin, sheets in need.pins.items()}
    crossings = [(need.itself, pin) for need in needs for pin in sheets_of if need.closed & pin]
    below = {need.itself: need.below for need in needs}
    members = {pin: [sheet for sheet in below if sheet & sheets] for pin, sheets in sheets_of.items()}
    before = None
    while below != before:
        before = dict(below)
        for sheet, pin in crossings:
            if pin & frame_pins or below[sheet] & sheets_of[pin]:
                below[sheet] |= sheets_of[pin]
            if any(below[member] & sheet for member in members[pin]):
                below |= {member: below[member] | sheet for member in members[pin]}
        for middle, upper in product(below, repeat=2):
            if below[upper] & middle:
                below[upper] |= below[middle]
    return below


def _search(needs: dict[Sheet, _Needs], bare: _Pile, weight: float, deadline: Deadline) -> tuple[Sheet, ...]:
    """The order of the sheets; empty if none is found."""
    piles = {0: bare}  # by the set of their sheets
    for _ in needs:
        taller: dict[int, _Pile] = {}
        for placed, pile in piles.items():
            for sheet, need in needs.items():
                if need.itself & placed or need.below & ~placed or need.closed & pile.open_pins:
                    continue
                after = placed | need.itself
                grown = _put_on(pile, sheet, need, after)
                if after not in taller or grown.height < taller[after].height:
                    taller[after] = grown
        if not taller or deadline.passed:
            return ()
        costs = {placed: pile.open_pins.bit_count() + weight * pile.height for placed, pile in taller.items()}
        piles = {placed: taller[placed] for placed in sorted(costs, key=costs.__getitem__)[:_BEAM]}
    (pile,) = piles.values()
    return pile.order


def _put_on(pile: _Pile, sheet: Sheet, need: _Needs, after: int) -> _Pile:
    """In the top layer if there is room, and else in a new one. `after` is the set of sheets with this one."""
    order = (*pile.order, sheet)
    passing = pile.open_pins | sum(need.pins)
    open_pins = passing & ~sum(pin for pin, sheets in need.pins.items() if not sheets & ~after)
    if need.apart & pile.top_sheets or need.closed & pile.top_pins:
        return _Pile(order, open_pins, pile.height + 1, need.itself, passing)
    return _Pile(order, open_pins, pile.height, pile.top_sheets | need.itself, pile.top_pins | passing)


def _needs(plan: Plan, clashes: Sequence[Clash], bits: dict[Piece, int]) -> dict[Sheet, _Needs]:
    threaded = {pin: set(plan.sheets_on(pin)) for pin in plan.pins}
    orders = plan.orders()
    meets: dict[Piece, set[Piece]] = defaultdict(set)
    for first, second in clashes:
        meets[first].add(second)
        meets[second].add(first)
    needs = {}
    for sheet in plan.sheets:
        pins = [pin for pin in plan.pins if sheet in threaded[pin]]
        in_the_way = meets[sheet].union(*(meets[pin] for pin in pins))
        below = sum({bits[lower] for lower, upper in orders if upper is sheet})
        needs[sheet] = _Needs(
            itself=bits[sheet],
            apart=below | sum(bits[piece] for piece in in_the_way if isinstance(piece, Sheet)),
            below=below,
            closed=sum(bits[piece] for piece in in_the_way if isinstance(piece, Pin)),
            pins={bits[pin]: sum(bits[other] for other in threaded[pin]) for pin in pins},
        )
    return needs


def _sunk(plan: Plan, clashes: Sequence[Clash], order: Sequence[Sheet]) -> dict[Sheet, int]:
    """The layers. Of two pieces that clash, all the sheets of one are before all those of the other in `order`."""
    sheets_of: dict[Piece, list[Sheet]] = {sheet: [sheet] for sheet in order}
    sheets_of |= {pin: plan.sheets_on(pin) for pin in plan.pins}
    apart: dict[Sheet, set[Sheet]] = {sheet: set() for sheet in order}
    for first, second in (*clashes, *plan.orders()):
        for sheet in sheets_of[first]:
            apart[sheet].update(sheets_of[second])
        for sheet in sheets_of[second]:
            apart[sheet].update(sheets_of[first])
    layers = {plan.plates[GROUND]: 0}
    for sheet in order:
        layers[sheet] = 1 + max((layers[other] for other in apart[sheet] if other in layers), default=0)
    return layers
