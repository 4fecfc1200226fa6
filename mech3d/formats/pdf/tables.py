"""Tables and notes, set line by line into the columns that a sheet has room for."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from mech3d.formats.pdf.lettering import Lettering
from mech3d.formats.pdf.page import RULE, THIN, Box, Page

WIDTH = 85.0  # of a column of the sheet
SIZE = 2.6  # of the text
PITCH = 3.9  # from line to line

_BASELINE = 2.85  # below the top of its line
_INDENT = 1.0  # of text in its cell
_BETWEEN_TABLES = 2.0
_FEWEST_LINES = 2  # of a table's body in one column


class Field(NamedTuple):
    """A column of a table."""

    heading: str
    width: float
    is_number: bool = False  # and so stands to the right


class Table(NamedTuple):
    title: str
    fields: Sequence[Field]
    rows: Sequence[Sequence[str]]

    @property
    def is_ruled(self) -> bool:
        """Notes are not."""
        return any(field.heading for field in self.fields)


class Line(NamedTuple):
    cells: Sequence[str]
    starts_row: bool


class Run(NamedTuple):
    """Some lines of a table, under its title and headings."""

    table: Table
    lines: Sequence[Line]
    is_continued: bool = False

    @property
    def head_lines(self) -> int:
        return 1 + self.table.is_ruled


class PlacedRun(NamedTuple):
    run: Run
    corner: complex  # the upper left


def notes_table(notes: Sequence[str]) -> Table:
    rows = [[f"{number}.", note] for number, note in enumerate(notes, start=1)]
    return Table("Notes", [Field("", 6.5, is_number=True), Field("", WIDTH - 6.5)], rows)


def typeset(table: Table, lettering: Lettering) -> Run:
    lines = []
    for row in table.rows:
        widths = (field.width - 2 * _INDENT for field in table.fields)
        cells = [lettering.wrapped(text, SIZE, width) for text, width in zip(row, widths, strict=True)]
        lines += [Line(each, starts_row=not index) for index, each in enumerate(zip_longest(*cells, fillvalue=""))]
    return Run(table, lines)


def _flowed(runs: Sequence[Run], columns: Sequence[Box], divide: bool = True) -> tuple[list[PlacedRun], list[Run]]:
    placed = []
    waiting = list(runs)
    for column in columns:
        top = column.high.imag
        while waiting:
            run = waiting[0]
            count = _lines_taken(run, int((top - column.low.imag) / PITCH) - run.head_lines, divide)
            if not count:
                break
            placed.append(PlacedRun(run._replace(lines=run.lines[:count]), complex(column.low.real, top)))
            top -= (run.head_lines + count) * PITCH + _BETWEEN_TABLES
            waiting[:1] = [Run(run.table, run.lines[count:], is_continued=True)] if run.lines[count:] else []
    return placed, waiting


def flowed(runs: Sequence[Run], columns: Sequence[Box], divide: bool = True) -> tuple[list[PlacedRun], list[Run]]:
    """What the columns take, in order, and what is left, which a last line points to.

    Unless it may `divide` them, each table stays whole.
    """
    placed, waiting = _flowed(runs, columns, divide)
    if not waiting:
        return placed, waiting
    *others, last = (column for column in columns if column.size.imag >= PITCH)
    corner = last.low + 1j * PITCH
    placed, waiting = _flowed(runs, [*others, Box(corner, last.high)], divide)
    return [*placed, PlacedRun(Run(Table("Continued on the next sheet", [], []), []), corner)], waiting


def _lines_taken(run: Run, room: int, divide: bool) -> int:
    """A row is divided only if it is longer than the `room`, and that is no mere remnant of a column."""
    if len(run.lines) <= room:
        return len(run.lines)
    if not divide or room < _FEWEST_LINES:
        return 0
    whole_rows = max((count for count in range(1, room + 1) if run.lines[count].starts_row), default=0)
    return whole_rows or (room if room > 5 * _FEWEST_LINES else 0)


def draw(page: Page, placed: PlacedRun) -> None:
    run, corner = placed
    table = run.table
    title = f"{table.title}, continued" if run.is_continued else table.title
    page.write(page.label(title.upper(), corner - 1j * _BASELINE, SIZE))
    headings = [Line([field.heading for field in table.fields], starts_row=True)] if table.is_ruled else []
    top = corner - 1j * PITCH
    lines = [*headings, *run.lines]
    for index, line in enumerate(lines):
        left = top - 1j * PITCH * index
        if table.is_ruled and line.starts_row and index:
            page.line([left, left + WIDTH], THIN if index == 1 else RULE)
        _write_line(page, table.fields, line.cells, left - 1j * _BASELINE)
    if table.is_ruled:
        height = 1j * PITCH * len(lines)
        page.loop(Box(top - height, top + WIDTH).corners, THIN)
        for field in table.fields[:-1]:
            top += field.width
            page.line([top, top - height], RULE)


def _write_line(page: Page, fields: Sequence[Field], cells: Sequence[str], left: complex) -> None:
    for field, text in zip(fields, cells, strict=True):
        if text:
            place = left + (field.width - _INDENT if field.is_number else _INDENT)
            page.write(page.label(text, place, SIZE, share=field.is_number))
        left += field.width
