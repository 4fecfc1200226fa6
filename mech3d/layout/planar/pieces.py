"""The pieces of a planar mechanism as seen from above, before any has a layer. Each is in the frame of its `link`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

from mech3d.layout.planar.discs import Disc, discs_at, gap
from mech3d.layout.sizes import PRESS_FIT
from mech3d.solids.shapes import Circle, Contour

Outline = Circle | Contour

# Of a pin's radius.
_WALL = 0.6
_HEAD_THICKNESS = 0.5


class PinSpan(NamedTuple):
    """The links at the two ends of a pin."""

    head_link: str
    far_link: str
    length: float  # between their outer faces


class Overhangs(NamedTuple):
    """How far a pin's parts stand out of those faces."""

    head: float
    far: float


@dataclass(eq=False)
class Sheet:
    """A flat piece that lies in one layer. A plain Sheet is a link's plate."""

    name: str
    link: str
    discs: list[Disc]  # their hull holds it
    mates: list["Sheet"] = field(default_factory=list)  # what it works against, which must be in the same layer
    thickness: float | None = None  # if it is not that of its link's plate


@dataclass(eq=False, kw_only=True)
class Gear(Sheet):
    """A gear, a rack or a pulley. It is in the layer next to its link's plate, and a foot joins it to that."""

    outline: Outline
    foot: Outline
    backlash: float  # how far each flank of its teeth stands back
    pivot: "Pin | None" = None  # the pin that runs through it and its foot
    holes: tuple[Outline, ...] = ()  # besides the pivot's
    foot_holes: tuple[Outline, ...] = ()
    open_radius: float = 0.0  # a ring is open within this distance of the centre of its one disc
    root_radius: float = 0.0  # of the roots of its teeth, about that centre; a rack has none
    spoked: bool = True  # within that, if it is large
    flange: float = 0.0  # a pulley has one of this thickness in each face, as wide as its one disc

    def covers(self, pin: "Pin") -> bool:
        """Whether it lies across the axis of another pin in its link's plate."""
        if pin is self.pivot or not pin.is_in_plate_of(self.link):
            return False
        envelope = pin.envelope_in(self.link)
        if all(abs(disc.centre - self.discs[0].centre) + disc.radius < self.open_radius for disc in envelope):
            return False
        return gap(self.discs, envelope) < 0

    def way_in(self, pin: "Pin") -> Disc | None:
        """A hole that lets the head of a pin that it covers through, if there is room between its hub and its teeth."""
        if self.pivot is None or not self.covers(pin) or pin.has_slot_in(self.link):
            return None
        hole = Disc(pin.seats[self.link][0], pin.head_radius + pin.clearance)
        distance = abs(hole.centre - self.discs[0].centre)
        clears_hub = distance - hole.radius > self.pivot.head_radius
        clears_teeth = distance + hole.radius + pin.wall < self.root_radius
        return hole if clears_hub and clears_teeth else None

    def blocks(self, pin: "Pin") -> bool:
        """Whether the pin cannot go in from its side."""
        return self.covers(pin) and not self.way_in(pin)


class Strand(Sheet):
    """A straight stretch of a belt. It moves with the carrier, in the layer of its pulleys."""


@dataclass(eq=False, kw_only=True)
class Web(Sheet):
    """A further plate of a crankshaft, which joins one crank pin to the next. It is a part of its own."""

    joints: tuple[str, str]


@dataclass(eq=False, kw_only=True)
class Roller(Sheet):
    """A wheel that turns freely on a pin of its link, in the layer of the cam that is its mate. It is a part apart."""

    pin: "Pin"


@dataclass(eq=False)
class Pin:
    """A round piece that runs across the layers, through a hole or a slot in each of its links.

    The layout sees only its envelope, a cylinder as wide as its head. Its joint builds the parts within that.
    """

    joint: str
    link: str  # the one that it moves with
    seats: Mapping[str, Sequence[complex]]  # by link, in that link's frame: the hole's centre, or the slot's two ends
    radius: float  # the nominal one, which walls and heads are in proportion to
    clearance: float
    twin: "Pin | None" = None  # an earlier pin that runs in the same slot
    encloses: str | None = None  # a joint of the frame whose pin stands inside this one
    off_plate: bool = False  # its own link holds it by webs or by a shaft, and not by the plate
    shaft: str | None = None  # of an eccentric: the joint whose shaft runs through it

    bracket_cost: ClassVar[float] = 3  # hanging it from a bracket is as bad as this many more layers

    @property
    def press_gap(self) -> float:
        """To what is pressed onto it, or screwed against it."""
        return PRESS_FIT * self.clearance

    @property
    def running_radius(self) -> float:
        """Of its outermost running surface."""
        return self.radius

    @property
    def wall(self) -> float:
        """The thickness of what goes round it, such as a spacer."""
        return _WALL * self.radius

    @property
    def head_radius(self) -> float:
        """Of its heads and spacers."""
        return self.running_radius + self.clearance + self.wall

    @property
    def head_thickness(self) -> float:
        """Of a made head or cap. All of them are as thick as the thickest."""
        return _HEAD_THICKNESS * self.radius

    def overhangs(self, span: PinSpan, head_thickness: float) -> Overhangs | None:
        """None if it has only a made head and cap, which there is room for between any two layers."""
        return None

    @property
    def discs(self) -> list[Disc]:
        return self.envelope_in(self.link)

    def envelope_in(self, link: str) -> list[Disc]:
        """The room that it takes on one of its links, all along a slot."""
        return discs_at(self.seats[link], self.head_radius)

    def is_in_plate_of(self, link: str) -> bool:
        return link in self.seats and not (self.off_plate and link == self.link)

    def has_slot_in(self, link: str) -> bool:
        return len(self.seats[link]) > 1

    def needs_hole_in(self, link: str) -> bool:
        """A slot is cut only once, for the first of two twins."""
        return link in self.seats and not (self.twin and self.has_slot_in(link))


Piece = Sheet | Pin


class ShapedLink(NamedTuple):
    """A link that a joint builds in a shape of its own, in place of a plate. It still lies in one layer."""

    discs: list[Disc]  # their hull, with the bosses round its pins, holds it
    thickness: float  # of its layer
    mate: str  # the link that shares the layer with it
