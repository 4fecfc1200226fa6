"""A diagram as plain data, and the shapes that it is drawn with.

A place on the sheet is the complex number x + iy. Its unit is the em, the size of the lettering, so that symbols and
texts keep their proportions whatever the size of the mechanism or of the picture.
"""

from dataclasses import dataclass, field
from enum import Enum, IntEnum, auto
from typing import NamedTuple

import numpy as np

from mech3d.charts import Curves
from mech3d.render.upright import ViewAxes

TURN = np.exp(2j * np.pi * np.linspace(0, 1, 73))  # the unit circle, closed, in steps of 5°
INK_STEP = 0.2  # ems
_NO_LENGTH = 1e-6  # ems


class Pen(IntEnum):
    """In the order of drawing: a later one covers an earlier one."""

    PLATE = auto()  # a tinted area
    GUIDE = auto()  # a thin chain line: an axis, a pitch circle, a distance on the ground
    THIN = auto()
    BAR = auto()
    BLOCK = auto()  # a closed outline that hides what is under it
    PIN = auto()  # the same, on top of the blocks
    DETAIL = auto()  # a thin line on top of those
    SOLID = auto()  # a filled shape


class Role(Enum):
    """Of a text, in the order in which they get their places."""

    POINT = auto()
    DIMENSION = auto()
    LINK = auto()
    AXIS = auto()


class Stroke(NamedTuple):
    places: np.ndarray  # (n,), with NaN between separate lines
    pen: Pen
    link: str | None = None  # whose colour it takes


class Circle(NamedTuple):
    centre: complex
    radius: float
    pen: Pen
    link: str | None = None


class Label(NamedTuple):
    text: str
    role: Role
    anchors: np.ndarray  # (n,): it stands beside one of these, and the first is best
    link: str | None = None


@dataclass(frozen=True, eq=False)
class Sheet:
    view: ViewAxes
    em: float  # in the scene's units
    strokes: list[Stroke] = field(default_factory=list)
    circles: list[Circle] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def flat(self, places: np.ndarray) -> np.ndarray:
        """(…): where places (…, 3) of the world are on the sheet."""
        return projected(places, self.view) / self.em

    def spot(self, place: np.ndarray) -> complex:
        return complex(self.flat(place))

    def direction(self, vector: np.ndarray) -> complex:
        return heading(complex(projected(vector, self.view)))

    def draw(self, places: np.ndarray | list[complex], pen: Pen, link: str | None = None) -> None:
        self.strokes.append(Stroke(np.asarray(places, complex), pen, link))

    def circle(self, centre: complex, radius: float, pen: Pen, link: str | None = None) -> None:
        self.circles.append(Circle(centre, radius, pen, link))

    def label(self, text: str, role: Role, anchors: np.ndarray | list[complex], link: str | None = None) -> None:
        self.labels.append(Label(text, role, np.asarray(anchors, complex), link))

    def arrow(self, places: np.ndarray | list[complex], link: str | None = None) -> None:
        """With its head at the last place."""
        forward = heading(places[-1] - places[-2])
        self.draw(places, Pen.DETAIL, link)
        self.draw(places[-1] + forward * np.array([0.25, -0.3 + 0.18j, -0.3 - 0.18j]), Pen.SOLID, link)

    def outlines(self) -> list[np.ndarray]:
        """Of all that is drawn so far."""
        rims = [circle.centre + circle.radius * TURN for circle in self.circles]
        return [*(stroke.places for stroke in self.strokes), *rims]

    def ink(self) -> np.ndarray:
        """Places at even steps along those."""
        return finite([densely(line) for line in self.outlines()])


@dataclass(frozen=True, eq=False, kw_only=True)
class Diagram(Curves):
    """Its series are the traced paths as the sheet's view shows them, in the scene's units."""

    sheet: Sheet
    links: tuple[str, ...]  # the moving ones, in the order of their colours

    def paths(self) -> list[np.ndarray]:
        """On the sheet."""
        return [(series.x + 1j * series.y) / self.sheet.em for series in self.series]

    @property
    def aspect(self) -> float:
        """About its height over its width."""
        places = finite([*self.sheet.outlines(), *self.paths()])
        return float((np.ptp(places.imag) + 1) / (np.ptp(places.real) + 1))


def projected(places: np.ndarray, view: ViewAxes) -> np.ndarray:
    """(…), complex: the parallel projection of places (…, 3)."""
    return np.asarray(places @ view.right + 1j * (places @ view.up))


def heading(vector: complex) -> complex:
    """Of length 1. A vector that has no length points right."""
    return vector / abs(vector) if abs(vector) > _NO_LENGTH else 1 + 0j


def finite(lines: list[np.ndarray]) -> np.ndarray:
    """All their places, without the breaks."""
    places = np.concatenate(lines)
    return np.asarray(places[np.isfinite(places)])


def separate(starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Straight lines as one stroke."""
    return np.column_stack([starts, ends, np.full(len(starts), np.nan)]).ravel()


def hull(places: np.ndarray) -> list[int]:
    """The indices of the corners of the convex hull, in order. For places in a line, those of its two ends."""
    from scipy.spatial import ConvexHull

    first = int(np.abs(places - places[0]).argmax())
    last = int(np.abs(places - places[first]).argmax())
    beside = ((places - places[first]) / heading(places[last] - places[first])).imag
    if np.abs(beside).max() < _NO_LENGTH:
        return [first, last]
    return list(ConvexHull(np.column_stack([places.real, places.imag])).vertices)


def densely(line: np.ndarray) -> np.ndarray:
    """Places at even steps along a line, to count how much ink is in an area."""
    lengths = np.nan_to_num(np.abs(np.diff(line)))
    along = np.append(0, np.cumsum(lengths))
    return np.asarray(np.interp(np.arange(0, along[-1] + INK_STEP, INK_STEP), along, line))
