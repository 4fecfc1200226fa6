"""The dimensions of bought parts, from their standards. The tables are in millimetres.

Their shapes are in `hardware.elements`: `fasteners`, `bearings` and `motor`.
"""

import math
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Self

# The lengths of ISO 4762, under the head. It calls those up to 10 diameters commercial; dealers stock twice that.
_SCREW_LENGTHS = (3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 80, 90, 100, 110, 120)
_LONG_SCREW_LENGTHS = (130, 140, 150, 160, 180, 200)
_LONGEST_SCREW = 20  # diameters
_ROOT_DEPTH = 1.227  # pitches, on the diameter of an ISO metric screw
_ROUNDING = 1e-9  # of a length

_RING_THICKNESS = 0.3  # of a bearing's section; the standard leaves it to the maker
_BOSS_WALL = 0.13  # of a bearing's diameter
_LEAST_BOSS_WALL = 1.6  # mm: four lines of a printer
_LEAST_SPACER_WALL = 0.8  # mm: two lines


@dataclass(frozen=True)
class _Dimensions:
    def scaled(self, millimetre: float) -> Self:
        """In a unit of which a millimetre is this many. Every number is a length."""
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        lengths = {name: value * millimetre for name, value in values.items() if not isinstance(value, str)}
        return replace(self, **lengths)


@dataclass(frozen=True)
class Screw(_Dimensions):
    """A socket head cap screw (ISO 4762), as far as a hole for it goes."""

    name: str
    diameter: float
    clearance_hole: float  # its diameter, in the medium series of ISO 273
    head_diameter: float


@dataclass(frozen=True)
class Thread(Screw):
    """One metric size in full: the screw, its plain washer (ISO 7089) and its thin lock nut."""

    pitch: float
    socket_width: float  # across the flats
    socket_depth: float
    shortest_screw: float
    washer_bore: float
    washer_diameter: float
    washer_thickness: float
    nut_width: float  # across the flats
    nut_height: float  # with its nylon insert
    nut_standard: str = "ISO 10511"
    millimetre: float = 1.0

    @property
    def head_height(self) -> float:
        return self.diameter

    @property
    def root_diameter(self) -> float:
        return self.diameter - _ROOT_DEPTH * self.pitch

    @property
    def tapping_diameter(self) -> float:
        """Of a hole before its thread is cut."""
        return self.diameter - self.pitch

    @cached_property
    def screw_lengths(self) -> list[float]:
        """Those in stock, from the shortest."""
        lengths = (length * self.millimetre for length in (*_SCREW_LENGTHS, *_LONG_SCREW_LENGTHS))
        longest = _LONGEST_SCREW * self.diameter * (1 + _ROUNDING)
        return [length for length in lengths if self.shortest_screw <= length <= longest]

    def screw_length(self, least: float) -> float | None:
        """The shortest in stock that will do, if any is long enough."""
        return next((length for length in self.screw_lengths if length * (1 + _ROUNDING) >= least), None)

    def nearest_screw_length(self, least: float) -> float:
        """As `screw_length`; but the longest in stock if none is long enough."""
        return self.screw_length(least) or self.screw_lengths[-1]

    def sized(self, length: float) -> str:
        """Such as "M3x16"."""
        return f"{self.name}x{length / self.millimetre:g}"


# ISO 10511 begins at M3. Smaller lock nuts are sold under the number of its forerunner, in dealers' heights.
THREADS = {
    thread.name: thread
    for thread in (
        #              screw                       socket        least  washer               nut
        #              d      hole   head   pitch  width  depth  length bore   outer  thick  width  height
        Thread("M2",   2,     2.4,   3.8,   0.4,   1.5,   1,     3,     2.2,   5,     0.3,   4,     2.8,   "DIN 985"),
        Thread("M2.5", 2.5,   2.9,   4.5,   0.45,  2,     1.1,   4,     2.7,   6,     0.5,   5,     3.8,   "DIN 985"),
        Thread("M3",   3,     3.4,   5.5,   0.5,   2.5,   1.3,   5,     3.2,   7,     0.5,   5.5,   3.9),
        Thread("M4",   4,     4.5,   7,     0.7,   3,     2,     6,     4.3,   9,     0.8,   7,     5),
        Thread("M5",   5,     5.5,   8.5,   0.8,   4,     2.5,   8,     5.3,   10,    1,     8,     5),
        Thread("M6",   6,     6.6,   10,    1,     5,     3,     10,    6.4,   12,    1.6,   10,    6),
        Thread("M8",   8,     9,     13,    1.25,  6,     4,     12,    8.4,   16,    1.6,   13,    6.76),
        Thread("M10",  10,    11,    16,    1.5,   8,     5,     16,    10.5,  20,    2,     16,    8.56),
        Thread("M12",  12,    13.5,  18,    1.75,  10,    6,     20,    13,    24,    2.5,   18,    10.23),
    )
}  # fmt: skip
# Those that hold a frame down may be larger than any joint's.
SCREWS = (*THREADS.values(), Screw("M16", 16, 17.5, 24), Screw("M20", 20, 22, 30))


@dataclass(frozen=True)
class BallBearing(_Dimensions):
    """A deep groove ball bearing, with the boundary dimensions of ISO 15."""

    number: str
    bore: float
    diameter: float
    width: float
    millimetre: float = 1.0

    @property
    def designation(self) -> str:
        sizes = (f"{length / self.millimetre:g}" for length in (self.bore, self.diameter, self.width))
        return f"ISO 15 {self.number} {'x'.join(sizes)}"

    @property
    def ring_thickness(self) -> float:
        """Of each of its two rings, at the face."""
        return _RING_THICKNESS * (self.diameter - self.bore) / 2

    @property
    def boss_radius(self) -> float:
        """Of what it is pressed into."""
        return self.diameter / 2 + max(_LEAST_BOSS_WALL * self.millimetre, _BOSS_WALL * self.diameter)

    def abutment_radius(self, clearance: float) -> float:
        """Of a spacer that bears on the inner ring and clears the outer one."""
        return self.bore / 2 + max(self.ring_thickness, clearance + _LEAST_SPACER_WALL * self.millimetre)


# The commonest one for each screw. The widths are those of open bearings.
SCREW_BEARINGS = {
    "M2": BallBearing("602", 2, 7, 2.8),
    "M2.5": BallBearing("60/2.5", 2.5, 8, 2.8),
    "M3": BallBearing("623", 3, 10, 4),
    "M4": BallBearing("624", 4, 13, 5),
    "M5": BallBearing("625", 5, 16, 5),
    "M6": BallBearing("626", 6, 19, 6),
    "M8": BallBearing("608", 8, 22, 7),
    "M10": BallBearing("6000", 10, 26, 8),
    "M12": BallBearing("6001", 12, 28, 8),
}
# The thin series 618, since a shaft is stouter than a screw and its bearing must go in the same plates.
SHAFT_BEARINGS = (
    BallBearing("618/6", 6, 13, 3.5),
    BallBearing("618/7", 7, 14, 3.5),
    BallBearing("618/8", 8, 16, 4),
    BallBearing("61800", 10, 19, 5),
    BallBearing("61801", 12, 21, 5),
    BallBearing("61802", 15, 24, 5),
    BallBearing("61803", 17, 26, 5),
    BallBearing("61804", 20, 32, 7),
    BallBearing("61805", 25, 37, 7),
)


@dataclass(frozen=True)
class RodEnd(_Dimensions):
    """One with a male thread of the size of its bore, in the series K of ISO 12240-4."""

    thread: str
    bore: float
    ball_width: float
    ball_diameter: float
    eye_width: float
    eye_diameter: float
    reach: float  # from the ball's centre to the shank's end
    standard: str = "ISO 12240-4 K"

    @property
    def designation(self) -> str:
        return f"{self.standard} {self.thread} male"

    @property
    def face_diameter(self) -> float:
        """Of the flat on each side of the ball."""
        return math.sqrt(self.ball_diameter**2 - self.ball_width**2)

    @property
    def tilt(self) -> float:
        """In radians, each way: until the edge of the ball's face reaches the eye."""
        return math.asin(self.ball_width / self.ball_diameter) - math.asin(self.eye_width / self.ball_diameter)


# The standard begins at M5. Makers carry its series on downward, and their eyes and shanks differ a little.
ROD_ENDS = {
    rod_end.thread: rod_end
    for rod_end in (
        RodEnd("M3", 3, 6, 7.94, 4.5, 14, 27, "like ISO 12240-4 K"),
        RodEnd("M4", 4, 7, 9.52, 5.25, 16, 30, "like ISO 12240-4 K"),
        RodEnd("M5", 5, 8, 11.11, 6, 18, 33),
        RodEnd("M6", 6, 9, 12.7, 6.75, 20, 36),
        RodEnd("M8", 8, 12, 15.88, 9, 24, 42),
        RodEnd("M10", 10, 14, 19.05, 10.5, 28, 48),
        RodEnd("M12", 12, 16, 22.23, 12, 32, 54),
    )
}


@dataclass(frozen=True)
class Motor(_Dimensions):
    """A stepper motor. NEMA ICS 16 fixes its face; the lengths are those of the commonest make."""

    name: str
    side: float
    length: float
    hole_spacing: float  # of four tapped holes, in a square
    hole_depth: float
    thread: str  # of those holes
    pilot_diameter: float
    pilot_height: float
    shaft_diameter: float
    shaft_length: float  # from the face
    across_flat: float
    flat_length: float


NEMA_17 = Motor(
    name="NEMA 17",
    side=42.3,
    length=40,
    hole_spacing=31,
    hole_depth=4.5,
    thread="M3",
    pilot_diameter=22,
    pilot_height=2,
    shaft_diameter=5,
    shaft_length=24,
    across_flat=4.5,
    flat_length=15,
)
