"""Rectangles side by side, on a print plate or a sheet."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

_SPACING = 4.0  # mm: room for a brim or a kerf
_WIDTH = 1.1  # of the side of a square with the rectangles' area, since rows leave some of it empty


@dataclass
class _Row:
    y: float
    filled: float = 0.0  # the x at which the next rectangle goes


def packed(sizes: Sequence[np.ndarray]) -> np.ndarray:
    """(n, 2): the low corners of rectangles in about a square. Tallest first, each takes the first row it fits."""
    widths, heights = (np.reshape(sizes, (-1, 2)) + _SPACING).T
    row_width = max(widths.max(initial=0), _WIDTH * np.sqrt((widths * heights).sum()))
    corners = np.zeros((len(sizes), 2))
    rows: list[_Row] = []
    top = 0.0
    for index in np.argsort(-heights.round(6), kind="stable"):  # rounded, so that like parts keep their order
        row = next((row for row in rows if row.filled + widths[index] <= row_width), None)
        if row is None:
            row = _Row(top)
            rows.append(row)
            top += heights[index]
        corners[index] = row.filled, row.y
        row.filled += widths[index]
    return corners
