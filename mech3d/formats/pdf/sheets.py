"""How a sheet is divided: its border (ISO 5457), its title block, the window for its view, and columns for tables."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from mech3d.formats.pdf import tables
from mech3d.formats.pdf.lettering import Lettering
from mech3d.formats.pdf.page import BORDER, PAPER, THICK, THIN, Box, Page
from mech3d.formats.pdf.tables import PlacedRun, Run, flowed

_FRAME = Box(20 + 10j, PAPER - (10 + 10j))
_COLUMN = _FRAME.size.real / 3
_INSET = (_COLUMN - tables.WIDTH) / 2 * (1 + 1j)  # of the tables in a column
_TITLE_BLOCK = Box(_FRAME.low + _COLUMN, complex(_FRAME.high.real, _FRAME.low.imag + 28))
_TALLEST_BAND = 110  # of tables under a view; it must leave the room that any view takes at a small enough scale
_SMALLEST_VIEW = 36.0  # a part that is shorter than this is enlarged
_AMPLE = 16.0  # of spare paper round a view; more is no gain

# The title block's rows, from the bottom, and the widths of its cells.
_RULER_ROW = 6.0
_DATA_ROW = 11.0
_NAME_ROW = 11.0
_NAMES = {"Mechanism": 70.0, "Part": 108.0}
_DATA = {"Material": 50.0, "Thickness": 26.0, "Quantity": 22.0, "Scale": 24.0, "Units": 22.0, "Sheet": 34.0}
_CAPTION_SIZE = 2.0
_VALUE_SIZE = 4.2
_SMALL_VALUE_SIZE = 2.6  # at which a cell holds two lines
_INDENT = 1.5
_RULER = 100  # mm


class Division(NamedTuple):
    window: Box
    scale: float
    placed: list[PlacedRun]
    left_over: list[Run]  # for further sheets


def divided(runs: Sequence[Run], longest: float, room_at: Callable[[float], complex]) -> Division:
    """The best for a part of that length, whose view takes `room_at` a scale.

    The scale counts most, up to the one that is wanted. Then all should be on one sheet, and each table in one piece.
    """
    wanted = 1.0
    while wanted * longest < _SMALLEST_VIEW:
        wanted = _standard_scale(_step_of(wanted) + 1)
    options = []
    for window, columns in _arrangements():
        scale = wanted
        while (spare := window.size - room_at(scale)).real < 0 or spare.imag < 0:
            scale = _standard_scale(_step_of(scale) - 1)
        for divide in (False, True):
            placed, left_over = flowed(runs, columns, divide)
            lines_left = sum(len(run.lines) for run in left_over)
            merit = (scale, -lines_left, -len(placed) if not lines_left else 0, min(spare.real, spare.imag, _AMPLE))
            options.append((merit, Division(window, scale, placed, left_over)))
    return max(options, key=lambda option: option[0])[1]


def _standard_scale(step: int) -> float:
    """Those of ISO 5455: …, 1:5, 1:2, 1:1 at step 0, 2:1, 5:1, …"""
    return (1, 2, 5)[step % 3] * 10.0 ** (step // 3)


def _step_of(scale: float) -> int:
    return round(3 * math.log10(scale))


def _arrangements() -> Iterator[tuple[Box, list[Box]]]:
    """A window and columns. Tables stand to the right of the view, or in a band of any height under it, or both."""
    tops = range(round(_TITLE_BLOCK.high.imag), round(_FRAME.low.imag) + _TALLEST_BAND, 2)
    for top in tops:
        window = Box(complex(_FRAME.low.real, top), _FRAME.high - _COLUMN)
        yield _inset(window), [_column(2, _FRAME.high.imag), _column(0, top), _column(1, top)]
    for top in tops:
        window = Box(complex(_FRAME.low.real, top), _FRAME.high)
        yield _inset(window), [_column(index, top + _INSET.imag) for index in range(3)]


def _inset(window: Box) -> Box:
    return Box(window.low + (1 + 1j), window.high - (1 + 1j))


def _column(index: int, top: float) -> Box:
    """Down to the border, or to the title block."""
    left = _FRAME.low.real + index * _COLUMN
    bottom = _TITLE_BLOCK.high.imag if index else _FRAME.low.imag
    return Box(complex(left, bottom) + _INSET, complex(left + _COLUMN, top) - _INSET)


def further_pages(runs: Sequence[Run], lettering: Lettering) -> Iterator[Page]:
    """Of tables alone."""
    while runs:
        page = Page(lettering)
        placed, runs = flowed(runs, [_column(index, _FRAME.high.imag) for index in range(3)])
        for each in placed:
            tables.draw(page, each)
        yield page


def too_long(entries: dict[str, str], lettering: Lettering) -> dict[str, str]:
    """Those that the title block cuts short."""
    widths = _NAMES | _DATA
    return {
        caption: text
        for caption, text in entries.items()
        if len(lettering.wrapped(text, _SMALL_VALUE_SIZE, widths[caption] - 2 * _INDENT)) > 2
    }


def draw_frame(page: Page, entries: dict[str, str]) -> None:
    """The border and the title block, which has the `entries` by their captions."""
    page.loop(_FRAME.corners, BORDER)
    page.loop(_TITLE_BLOCK.corners, THICK)
    _draw_ruler(page)
    bottom = _TITLE_BLOCK.low + 1j * _RULER_ROW
    for widths, height in ((_DATA, _DATA_ROW), (_NAMES, _NAME_ROW)):
        left = bottom
        for caption, width in widths.items():
            _draw_cell(page, Box(left, left + complex(width, height)), caption, entries[caption])
            left += width
        bottom += 1j * height


def _draw_cell(page: Page, cell: Box, caption: str, text: str) -> None:
    page.loop(cell.corners, THIN)
    left = cell.low + _INDENT
    page.write(page.label(caption, left + 1j * (cell.size.imag - 2.5), _CAPTION_SIZE))
    width = cell.size.real - 2 * _INDENT
    lines = page.lettering.wrapped(text, _VALUE_SIZE, width)
    if len(lines) == 1:
        page.write(page.label(lines[0], left + 2.2j, _VALUE_SIZE))
        return
    first, *rest = page.lettering.wrapped(text, _SMALL_VALUE_SIZE, width)
    if len(rest) > 1:
        rest = [page.lettering.wrapped(rest[0], _SMALL_VALUE_SIZE, width - 2 * _SMALL_VALUE_SIZE)[0] + " …"]
    for line, rise in zip((first, *rest), (4.9j, 1.3j) if rest else (2.2j,), strict=True):
        page.write(page.label(line, left + rise, _SMALL_VALUE_SIZE))


def _draw_ruler(page: Page) -> None:
    """By which a print is seen to be true to scale."""
    start = _TITLE_BLOCK.low + (3 + 1.8j)
    page.line([start, start + _RULER], THIN)
    for distance in range(0, _RULER + 1, 10):
        page.line([start + distance, start + distance + (2.6j if distance % 50 == 0 else 1.5j)], THIN)
    text = f"This line is {_RULER} mm long on A4 printed at 100 %"
    page.write(page.label(text, start + _RULER + 3 + 0.3j, _SMALL_VALUE_SIZE))
