"""The layers at their heights, on which pins and links build their parts. A height is a z in the world's frame."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mech3d.layout.builder import AssemblyBuilder
from mech3d.layout.planar.clashes import find_clashes
from mech3d.layout.planar.discs import discs_at, hull
from mech3d.layout.planar.layers import Layers
from mech3d.layout.planar.pieces import Outline, Overhangs, Piece, Pin, PinSpan, Roller, Sheet
from mech3d.layout.planar.plan import Plan
from mech3d.model import GROUND
from mech3d.solids.assembly import piece_name
from mech3d.solids.shapes import Plate, Shape

# The labels of the pieces of a link's main part, by which fits name them.
PLATE = "plate"
SHAPED_BODY = "tube"  # what a `ShapedLink` has besides its plate
BRACKET = "bracket"

# Between two layers there is room for a head from each side, so that a head never counts as being in the next layer.
# Each head stands one gap off its plate, and the two need a little over one more between them.
_GAPS_BETWEEN_LAYERS = 3.2
_GAPS_BETWEEN_HEADS = 1.2
_ROUNDING = 1e-6  # of a gap


class Heights(NamedTuple):
    bottom: float
    top: float

    @property
    def middle(self) -> float:
        return (self.bottom + self.top) / 2


class Pedestal(NamedTuple):
    """A piece of the frame that a pin stands on, in place of the frame's own face."""

    label: str
    top: float


class _Seat(NamedTuple):
    layer: int
    link: str
    heights: Heights


class _End(NamedTuple):
    """The lower or the upper end of a piece."""

    layer: int
    overhang: float  # beyond that layer


class _Extent(NamedTuple):
    low: _End
    high: _End


def _from_the_frame_up(facing: tuple[_End, _End]) -> tuple[int, int]:
    """Of those under one layer the nearest go first, since making room for them may serve the rest."""
    lower, upper = facing
    return upper.layer, -lower.layer


def _body_of(sheet: Sheet) -> str:
    """On a pin, a roller counts as a link of its own."""
    return sheet.name if isinstance(sheet, Roller) else sheet.link


class Stack:
    def __init__(self, plan: Plan, layers: Layers, builder: AssemblyBuilder) -> None:
        self.plan = plan
        self.layers = layers
        self.builder = builder
        self.head_thickness = max(pin.head_thickness for pin in plan.pins)
        self._thicknesses = self._layer_thicknesses()
        self._spaces = np.full(len(self._thicknesses), self._least_space)  # above each layer
        self._bottoms = self._layer_bottoms()
        self._make_room_for_overhangs()

        # What the pins ask of the links, which are built after them.
        self.keyed_holes: dict[tuple[Pin, str], Outline] = {}  # by pin and link, in place of the running fit
        self.additions: dict[str, dict[str, Shape]] = defaultdict(dict)  # by link and label: more pieces of it
        self.pedestals: dict[Pin, Pedestal] = {}

    def _layer_thicknesses(self) -> np.ndarray:
        """From the frame's to the top layer's."""
        sizing = self.plan.sizing
        thicknesses = [sizing.of_link(GROUND).thickness]
        for layer in range(1, max(self.layers.of.values()) + 1):
            sheets = [sheet for sheet, own_layer in self.layers.of.items() if own_layer == layer]
            thicknesses.append(max(map(self.plan.depth_of, sheets), default=sizing.common.thickness))
        return np.array(thicknesses)

    @property
    def _least_space(self) -> float:
        sizing = self.plan.sizing
        return sizing.in_whole_sheets(2 * self.head_thickness + _GAPS_BETWEEN_LAYERS * sizing.safe_gap)

    def _layer_bottoms(self) -> np.ndarray:
        """From the frame's to the bracket's. Layer 1 is centred on the scene's own plane, z = 0."""
        bottoms = np.append(0, np.cumsum(self._thicknesses + self._spaces))
        return bottoms - bottoms[1] - self._thicknesses[1] / 2

    def _make_room_for_overhangs(self) -> None:
        """Widen the space under a layer only where something would meet a screw's head or nut, to keep screws short.

        A wider space may call for a longer screw, which stands out by another amount. So this is repeated until
        nothing moves. That happens soon, since the spaces only grow, and no overhang is more than a few centimetres.
        """
        plan = self.plan
        if not any(pin.overhangs(self.span(pin), self.head_thickness) for pin in plan.pins):
            return
        clashes = find_clashes(plan)
        frame = _Extent(_End(0, 0), _End(0, 0))
        bracket = _End(len(self._thicknesses), 0)
        moved = True
        while moved:
            extents: dict[Piece, _Extent] = {pin: self._extent(pin) for pin in plan.pins}
            extents |= {sheet: _Extent(_End(layer, 0), _End(layer, 0)) for sheet, layer in self.layers.of.items()}
            facing = [(frame.high, extents[pin].low) for pin in plan.pins]  # each an upper end, and what is over it
            facing += [(extents[pin].high, bracket) for pin in plan.pins if self.layers.front]
            for first, second in clashes:
                facing += [(extents[first].high, extents[second].low), (extents[second].high, extents[first].low)]
            facing.sort(key=_from_the_frame_up)
            widened = [self._widen(lower, upper) for lower, upper in facing if lower.layer < upper.layer]
            moved = any(widened)

    def _widen(self, lower: _End, upper: _End) -> bool:
        """Raise the upper one's layer until it clears the lower one, and say whether that was needed."""
        gap = self.plan.sizing.safe_gap
        room = self._bottoms[upper.layer] - self._bottoms[lower.layer] - self._thicknesses[lower.layer]
        shortfall = lower.overhang + upper.overhang + _GAPS_BETWEEN_HEADS * gap - room
        if shortfall < _ROUNDING * gap:
            return False
        self._spaces[upper.layer - 1] += self.plan.sizing.in_whole_sheets(shortfall)
        self._bottoms = self._layer_bottoms()
        return True

    def _extent(self, pin: Pin) -> _Extent:
        below, above = self.overhangs(pin)[:: self.outward(pin)]
        seats = self._seats(pin)
        return _Extent(_End(seats[0].layer, below), _End(seats[-1].layer, above))

    def _seats(self, pin: Pin) -> list[_Seat]:
        """All that it runs through, from the bottom up."""
        sheets = self.plan.sheets_on(pin)
        seats = [_Seat(self.layers.of[sheet], _body_of(sheet), self.heights(sheet)) for sheet in sheets]
        if pin in self.layers.front:
            seats.append(_Seat(len(self._thicknesses), GROUND, self.bracket_heights))
        elif GROUND in pin.seats:
            seats.append(_Seat(0, GROUND, self.plate_heights(GROUND)))
        return sorted(seats)

    def span(self, pin: Pin) -> PinSpan:
        seats = self._seats(pin)
        head, far = (seats[0], seats[-1])[:: self.outward(pin)]
        return PinSpan(head.link, far.link, seats[-1].heights.top - seats[0].heights.bottom)

    def overhangs(self, pin: Pin) -> Overhangs:
        made = pin.clearance + self.head_thickness
        return pin.overhangs(self.span(pin), self.head_thickness) or Overhangs(made, made)

    def pin_heights(self, pin: Pin) -> Heights:
        """From end to end."""
        below, above = self.overhangs(pin)[:: self.outward(pin)]
        seats = self._seats(pin)
        return Heights(seats[0].heights.bottom - below, seats[-1].heights.top + above)

    def outward(self, pin: Pin) -> int:
        """Along z, from its head: that is on the frame or the bracket, or else on its lowest link.

        If a gear bars the way from below, it goes in from its highest link, and its cap is slid in over the gear.
        """
        return -1 if pin in self.layers.front or self._is_barred_from_below(pin) else 1

    def _is_barred_from_below(self, pin: Pin) -> bool:
        """Only a plain pin between moving links can be turned round."""
        if GROUND in pin.seats or pin.shaft or self.plan.webs_on(pin):
            return False
        layer = self.layers.of
        barring = [gear for gear in self.plan.gears if gear.blocks(pin)]
        return any(layer[gear] < layer[self.plan.plates[gear.link]] for gear in barring)

    def heights(self, sheet: Sheet) -> Heights:
        bottom = float(self._bottoms[self.layers.of[sheet]])
        return Heights(bottom, bottom + self.plan.thickness_of(sheet))

    def plate_heights(self, link: str) -> Heights:
        return self.heights(self.plan.plates[link])

    @property
    def bracket_heights(self) -> Heights:
        bottom = float(self._bottoms[-1])
        return Heights(bottom, bottom + self.plan.thickness(GROUND))

    def in_bracket(self, pin: Pin, link: str) -> bool:
        """Whether the pin's seat in this link is in the frame's bracket."""
        return link == GROUND and pin in self.layers.front

    def seat_heights(self, pin: Pin, link: str) -> Heights:
        """Of all of a link that a pin runs through."""
        if self.in_bracket(pin, link):
            return self.bracket_heights
        sheets = [self.heights(sheet) for sheet in self.plan.sheets_on(pin) if _body_of(sheet) == link]
        if link == GROUND:
            sheets.append(self.plate_heights(link))
        bottom = min(heights.bottom for heights in sheets)
        if link == GROUND and pin in self.pedestals:
            return Heights(bottom, self.pedestals[pin].top)
        return Heights(bottom, max(heights.top for heights in sheets))

    def seat_pieces(self, pin: Pin, link: str) -> list[str]:
        """The names of the pieces of a link that a pin may run through or bear on."""
        if self.in_bracket(pin, link):
            return [piece_name(link, BRACKET)]
        labels = [PLATE, SHAPED_BODY]
        labels += [gear.name for gear in self.plan.gears_on(pin) if gear.link == link]
        if pin in self.pedestals:
            labels.append(self.pedestals[pin].label)
        webs = [web.name for web in self.plan.webs_on(pin) if web.link == link]
        return [*(piece_name(link, label) for label in labels), *webs]

    def holes(self, link: str, pins: Iterable[Pin]) -> list[Outline]:
        """The holes and slots that a link needs for these pins."""
        holes = []
        for pin in pins:
            if (pin, link) in self.keyed_holes:
                holes.append(self.keyed_holes[pin, link])
            elif pin.needs_hole_in(link):
                holes.append(hull(discs_at(pin.seats[link], pin.running_radius + pin.clearance)))
        return holes

    def extrude(self, link: str, outline: Outline, holes: Iterable[Outline], start: float, end: float) -> Plate:
        """In the link's frame, between two heights in either order."""
        origin = self.plan.view.origin_heights[link]
        return Plate(outline, tuple(holes), min(start, end) - origin, max(start, end) - origin)
