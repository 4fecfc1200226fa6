"""Rectangles side by side, on print plates or a sheet. Tallest first, each takes the first row that it fits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

SPACING = 4.0  # mm: room for a brim or a kerf
_WIDTH = 1.1  # of the side of a square with the rectangles' area, since rows leave some of it empty


@dataclass
class _Row:
    y: float
    filled: float = 0.0  # the x at which the next rectangle goes


@dataclass
class _Page:
    width: float
    height: float
    rows: list[_Row] = field(default_factory=list)
    top: float = 0.0  # the y at which the next row goes

    def place(self, width: float, height: float) -> np.ndarray | None:
        """The low corner for a rectangle that is no taller than those before, if there is room. The first has room."""
        row = next((row for row in self.rows if row.filled + width <= self.width), None)
        if row is None:
            if self.rows and self.top + height > self.height:
                return None
            row = _Row(self.top)
            self.rows.append(row)
            self.top += height + SPACING
        corner = np.array([row.filled, row.y])
        row.filled += width + SPACING
        return corner


def packed(sizes: Sequence[np.ndarray]) -> np.ndarray:
    """(n, 2): the low corners of rectangles in about a square."""
    widths, heights = (np.reshape(sizes, (-1, 2)) + SPACING).T
    width = max(widths.max(initial=0), _WIDTH * np.sqrt((widths * heights).sum())) - SPACING
    corners = np.zeros((len(sizes), 2))
    for page in packed_on_beds(sizes, np.array([width, math.inf])):
        corners[list(page)] = list(page.values())
    return corners


def packed_on_beds(sizes: Sequence[np.ndarray], room: np.ndarray) -> list[dict[int, np.ndarray]]:
    """For each bed that it takes, the low corners of its rectangles, by their index. Each must fit the `room` alone."""
    heights = np.reshape(sizes, (-1, 2))[:, 1]
    waiting = np.argsort(-heights.round(6), kind="stable").tolist()  # rounded, so that like parts keep their order
    beds = []
    while waiting:
        page = _Page(*room)
        corners = {index: corner for index in waiting if (corner := page.place(*sizes[index])) is not None}
        beds.append(corners)
        waiting = [index for index in waiting if index not in corners]
    return beds
