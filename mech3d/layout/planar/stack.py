"""The layers at their heights, on which pins and links build their parts. A height is a z in the world's frame."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mech3d.layout.builder import AssemblyBuilder
from mech3d.layout.planar.discs import discs_at, hull
from mech3d.layout.planar.layers import Layers
from mech3d.layout.planar.pieces import Outline, Pin, Sheet
from mech3d.layout.planar.plan import Plan
from mech3d.model import GROUND
from mech3d.solids.assembly import piece_name
from mech3d.solids.shapes import Plate, Shape

# The labels of the pieces of a link's main part, by which fits name them.
PLATE = "plate"
SHAPED_BODY = "tube"  # what a `ShapedLink` has besides its plate
BRACKET = "bracket"

_HEAD_THICKNESS = 0.5  # of the radius of the stoutest pin
# Between two layers there is room for a head from each side, so that a head never counts as being in the next layer.
# Each head stands one gap off its plate, and the two need a little over one more between them.
_GAPS_BETWEEN_LAYERS = 3.2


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


class Stack:
    def __init__(self, plan: Plan, layers: Layers, builder: AssemblyBuilder) -> None:
        self.plan = plan
        self.layers = layers
        self.builder = builder
        self.head_thickness = _HEAD_THICKNESS * max(pin.radius for pin in plan.pins)
        self._bottoms = self._layer_bottoms()

        # What the pins ask of the links, which are built after them.
        self.keyed_holes: dict[tuple[Pin, str], Outline] = {}  # by pin and link, in place of the running fit
        self.additions: dict[str, dict[str, Shape]] = defaultdict(dict)  # by link and label: more pieces of it
        self.pedestals: dict[Pin, Pedestal] = {}

    def _layer_bottoms(self) -> np.ndarray:
        """From the frame's to the bracket's. Layer 1 is centred on the scene's own plane, z = 0."""
        sizing = self.plan.sizing
        thicknesses = [sizing.of_link(GROUND).thickness]
        for layer in range(1, max(self.layers.of.values()) + 1):
            links = [sheet.link for sheet, own_layer in self.layers.of.items() if own_layer == layer]
            thicknesses.append(max(map(self.plan.thickness, links), default=sizing.common.thickness))
        space = 2 * self.head_thickness + _GAPS_BETWEEN_LAYERS * sizing.safe_gap
        bottoms = np.append(0, np.cumsum(np.add(thicknesses, space)))
        return bottoms - bottoms[1] - thicknesses[1] / 2

    def heights(self, sheet: Sheet) -> Heights:
        bottom = float(self._bottoms[self.layers.of[sheet]])
        return Heights(bottom, bottom + self.plan.thickness(sheet.link))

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
        sheets = [self.heights(sheet) for sheet in self.plan.sheets_on(pin) if sheet.link == link]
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
