"""Steering the layers round the user's own parts.

The heights of the layers are known only once they are filled. So the programme is solved, each piece is held against
what the user's parts cover at its heights, those that meet one are banned from that layer, and it is solved again.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from mech3d.layout.builder import AssemblyBuilder
from mech3d.layout.planar import regions
from mech3d.layout.planar.clashes import Clash
from mech3d.layout.planar.deadline import Deadline
from mech3d.layout.planar.discs import Disc
from mech3d.layout.planar.holds import Hold
from mech3d.layout.planar.layers import Ban, Layers, clear_layers
from mech3d.layout.planar.pieces import Piece, Pin
from mech3d.layout.planar.plan import Plan
from mech3d.layout.planar.stack import Heights, Stack
from mech3d.layout.planar.stacking import suits_stacking
from mech3d.model import GROUND

_MOST_ROUNDS = 24


def steered(
    builder: AssemblyBuilder,
    plan: Plan,
    clashes: Sequence[Clash],
    first: Layers,
    usual: Mapping[str, int],
    deadline: Deadline,
) -> Layers | None:
    """Layers in which nothing meets a user's part, from the `first` that were found without them. None if none are.

    A link lies at the height of a part that it holds, and so stays flat, unless that needs a bracket or cannot be.
    `usual` has the layer that each link would get if the user had no parts.
    """
    for studs in (False, True) if plan.holds else (True,):
        layers: Layers | None = first
        bans: list[Ban] = []
        for _ in range(_MOST_ROUNDS):
            if layers is None or (layers.front and not first.front and not studs):
                break
            stack = Stack(plan, layers, builder)
            found = list(dict.fromkeys([*_hits(stack), *_bad_holds(stack, studs), *_lost_parts(stack, usual)]))
            if not found:
                return layers
            if deadline.passed or (suits_stacking(plan) and not studs):
                break
            bans += found
            layers = clear_layers(plan, clashes, deadline, bans)
    return None


def _lost_parts(stack: Stack, usual: Mapping[str, int]) -> Iterator[Ban]:
    """The plates that have left a part which is joined to them, or the layer that their own shape was drawn for."""
    plan = stack.plan
    tables = plan.view.motion.scene.document.parts
    held = [hold.part.name for hold in plan.holds]
    for name, table in tables.items():
        plate = plan.plates[table.link]
        layer = stack.layers.of[plate]
        if table.mode == "separate" or name in held or layer == usual[table.link]:
            continue
        sections = [each.between(*stack.heights(plate)) for each in plan.obstacles if each.name == name]
        if not any(regions.meet(section, regions.round_discs(plate.discs)) for section in sections):
            yield Ban(plate, layer)


def _hits(stack: Stack) -> Iterator[Ban]:
    """A part and its own link's pieces move as one, so they need no gap."""
    plan = stack.plan
    limit = plan.sizing.limit
    for piece, layer, (bottom, top) in _places(stack):
        for obstacle in plan.obstacles:
            if obstacle.link == piece.link:
                continue
            section = obstacle.between(bottom - limit, top + limit)
            if not section.is_empty() and regions.meet(section, plan.swept(piece.discs, piece.link, obstacle.link)):
                yield Ban(piece, layer)


def _bad_holds(stack: Stack, studs: bool) -> Iterator[Ban]:
    """The plates that need a stud where none is allowed, or where it would meet something."""
    for hold in stack.plan.holds:
        plate = stack.plan.plates[hold.part.link]
        heights = stack.heights(plate)
        end = hold.stud_end(*heights)
        if end is not None and not (studs and _stud_is_clear(stack, hold, *sorted((heights.middle, end)))):
            yield Ban(plate, stack.layers.of[plate])


def _stud_is_clear(stack: Stack, hold: Hold, bottom: float, top: float) -> bool:
    plan = stack.plan
    link = hold.part.link
    bottom -= plan.sizing.limit
    top += plan.sizing.limit
    in_the_way: list[tuple[Sequence[Disc], str]] = [
        (piece.discs, piece.link)
        for piece, _, heights in _places(stack)
        if heights.bottom < top and bottom < heights.top and piece is not plan.plates[link]
    ]
    if bottom < stack.plate_heights(GROUND).top:
        in_the_way.append((plan.plates[GROUND].discs, GROUND))
    stud = regions.round_discs([hold.stud])
    if any(regions.meet(stud, plan.swept(discs, owner, link)) for discs, owner in in_the_way):
        return False
    others = (obstacle for obstacle in plan.obstacles if obstacle.link != link)
    return not any(regions.meet(each.between(bottom, top), plan.swept([hold.stud], link, each.link)) for each in others)


def _places(stack: Stack) -> Iterator[tuple[Piece, int, Heights]]:
    """Each piece in each layer that it fills. A pin has half of the space on either side, or its own ends."""
    layers = stack.layers
    for sheet in stack.plan.sheets:
        yield sheet, layers.of[sheet], stack.heights(sheet)
    bounds = _layer_bounds(stack)
    for pin in stack.plan.pins:
        filled = _layers_of(stack, pin)
        bottom, top = stack.pin_heights(pin)
        ends = [bottom, *bounds[filled.start + 1 : filled.stop], top]
        for layer, heights in zip(filled, pairwise(ends), strict=True):
            yield pin, layer, Heights(*heights)


def _layers_of(stack: Stack, pin: Pin) -> range:
    layers = stack.layers
    filled = [layers.of[sheet] for sheet in stack.plan.sheets_on(pin)]
    if GROUND in pin.seats:
        filled.append(max(layers.of.values()) + 1 if pin in layers.front else 0)
    return range(min(filled), max(filled) + 1)


def _layer_bounds(stack: Stack) -> list[float]:
    """The heights halfway between the layers, from behind the frame to beyond the bracket."""
    filled = {max(stack.layers.of.values()) + 1: stack.bracket_heights}
    for sheet in sorted(stack.layers.of, key=lambda sheet: stack.heights(sheet).top):
        filled[stack.layers.of[sheet]] = stack.heights(sheet)  # the thickest is last
    numbers = sorted(filled)
    every = range(numbers[-1] + 1)
    bottoms = np.interp(every, numbers, [filled[layer].bottom for layer in numbers])
    tops = np.interp(every, numbers, [filled[layer].top for layer in numbers])
    half_space = (bottoms[-1] - tops[-2]) / 2
    return [bottoms[0] - half_space, *((tops[:-1] + bottoms[1:]) / 2), tops[-1] + half_space]
