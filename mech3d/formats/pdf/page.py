"""One sheet of paper: its lines and its text, and which of it they take up.

A place is the complex x + iy, in millimetres from the lower left corner. Line widths are those of ISO 128.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mech3d.formats.pdf.lettering import ASCENT, DESCENT, Lettering

PAPER = 297 + 210j  # A4

_CELL = 0.25  # of the grid that records what is taken
_STEP = 0.7 * _CELL  # between samples, so that they miss no cell at any slant
_DOT = 0.65 * np.exp(1j * np.linspace(0, math.tau, 12, endpoint=False))

Cells = tuple[slice, slice] | tuple[np.ndarray, np.ndarray]


class Pen(NamedTuple):
    width: float
    dashes: tuple[float, ...] = ()  # drawn and left out, in turn


BORDER = Pen(0.7)
THICK = Pen(0.5)  # edges
THIN = Pen(0.25)  # dimensions, leaders, centre marks
CHAIN = Pen(0.25, (6, 0.9, 0.3, 0.9))  # centre lines and pitch circles
RULE = Pen(0.13)  # within a table


class Box(NamedTuple):
    low: complex
    high: complex

    @property
    def size(self) -> complex:
        return self.high - self.low

    @property
    def middle(self) -> complex:
        return (self.low + self.high) / 2

    @property
    def corners(self) -> np.ndarray:
        return self.low + np.array([0, self.size.real, self.size, 1j * self.size.imag])

    def holds(self, points: np.ndarray) -> bool:
        clearances = np.concatenate([points - self.low, self.high - points])
        return bool(min(clearances.real.min(), clearances.imag.min()) >= 0)


class Label(NamedTuple):
    text: str
    start: complex  # of its baseline
    size: float
    width: float
    direction: complex = 1
    padding: complex = 0.25 + 0.25j  # before and after it, and above and below

    @property
    def room(self) -> Box:
        """About its start, and with x along it."""
        return Box(-1j * DESCENT * self.size - self.padding, complex(self.width, ASCENT * self.size) + self.padding)

    @property
    def corners(self) -> np.ndarray:
        return self.start + self.direction * self.room.corners


class Page:
    def __init__(self, lettering: Lettering) -> None:
        self.lettering = lettering
        self.lines: dict[Pen, list[np.ndarray]] = defaultdict(list)
        self.fills: list[np.ndarray] = []
        self.labels: list[Label] = []
        shape = (round(PAPER.real / _CELL), round(PAPER.imag / _CELL))
        self._inked = np.zeros(shape, bool)
        self._lettered = np.zeros(shape, bool)

    def line(self, points: Sequence[complex] | np.ndarray, pen: Pen = THIN) -> None:
        self.lines[pen].append(np.asarray(points, complex))
        self._inked[_cells_along(points)] = True

    def loop(self, corners: np.ndarray, pen: Pen) -> None:
        self.line(np.append(corners, corners[0]), pen)

    def fill(self, corners: np.ndarray) -> None:
        """A small black shape, such as an arrowhead."""
        self.fills.append(corners)
        self._inked[_cells_along(np.append(corners, corners[0]))] = True

    def dot(self, place: complex) -> None:
        self.fill(place + _DOT)

    def label(self, text: str, place: complex, size: float, share: float = 0.0, direction: complex = 1) -> Label:
        """One that is not written yet. That `share` of its baseline lies before `place`: a half centres it."""
        width = self.lettering.width(text, size)
        return Label(text, place - share * width * direction, size, width, direction)

    def write(self, label: Label) -> None:
        self.labels.append(label)
        self._lettered[_cells_under(label)] = True

    def has_room_for(self, label: Label, within: Box) -> bool:
        if not within.holds(label.corners):
            return False
        cells = _cells_under(label)
        return not (self._inked[cells].any() or self._lettered[cells].any())

    def crosses_text(self, points: Sequence[complex]) -> bool:
        return bool(self._lettered[_cells_along(points)].any())

    def crossings(self, points: Sequence[complex]) -> float:
        """About how many lines a line through them would cross. Running along one counts as many."""
        return float(self._inked[_cells_along(points)].sum()) * _STEP / _CELL


def _cells_at(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return (points.real / _CELL).astype(int), (points.imag / _CELL).astype(int)


def _cells_along(points: Sequence[complex] | np.ndarray) -> Cells:
    distances = np.concatenate([[0], np.abs(np.diff(points)).cumsum()])
    samples = np.append(np.arange(0, distances[-1], _STEP), distances[-1])
    return _cells_at(np.interp(samples, distances, np.asarray(points, complex)))


def _cells_under(label: Label) -> Cells:
    if label.direction in (1, 1j):
        columns, rows = _cells_at(label.corners)
        return slice(columns.min(), columns.max() + 1), slice(rows.min(), rows.max() + 1)
    low, high = label.room
    grid = np.add.outer(np.arange(low.real, high.real, _STEP), 1j * np.arange(low.imag, high.imag, _STEP))
    return _cells_at(label.start + label.direction * grid.ravel())
