"""Finding the table on a sheet.

From the top, each part but the numbers optional: titles; a row of groups, such as hip and ankle; a row of names; a row
of units; the rows of numbers; notes.
"""

import re
from dataclasses import replace

from mech3d.errors import InputError
from mech3d.scene.tables.cells import Row, Sheet, is_date, is_number, stands_for_number, why_no_number
from mech3d.scene.tables.headings import Heading, could_be_unit, is_unit, read_heading, unit_mentioned
from mech3d.scene.tables.table import Column, Table, bad_cell

_NAME_OVER_UNIT = re.compile(r"[tT] ?/.*|.*/ ?(?!s|min|с)[^ ].*")  # t/s and F/N, but not the rate mm/s
_SUMMARY = re.compile(r"(?:totals?|sum|mean|average|summe|mittelwert|итого|сумма|среднее):?", re.IGNORECASE)


def find_table(sheet: Sheet, label: str, required: int) -> Table:
    """`required` is how many numbers make a row of the table."""
    first, last = _extent(sheet, label, required)
    above = sheet.rows[:first]
    units = above.pop() if len(above) > 1 and _is_row_of_units(above[-1]) else None
    names = above.pop() if above and _is_row_of_names(above, required) else None
    groups = above[-1] if above else None
    repeats = [row.cells for row in (groups if names else None, names, units) if row]
    body = [row for row in sheet.rows[first : last + 1] if row.cells not in repeats]
    numeric = {index for row in body for index, cell in enumerate(row.cells) if stands_for_number(cell)}
    width = max(len(row.cells) for row in (names, units) if row) if names else max(numeric) + 1
    if max(numeric) >= width and not sheet.title:
        cause = "the rows have more cells than the header. If commas are decimals here, separate cells by semicolons"
        raise InputError(f"{label}, line {body[0].line}: {cause}")
    columns = _columns(groups, names, units, max(width, max(numeric) + 1), numeric)
    return Table(label, columns, replace(sheet, rows=body), tuple(sheet.rows[last + 1 :]))


def _extent(sheet: Sheet, label: str, required: int) -> tuple[int, int]:
    """The indices of the first and the last row of numbers."""
    rows = sheet.rows
    counts = [sum(map(stands_for_number, row.cells)) for row in rows]
    full = [index for index, count in enumerate(counts) if count >= required]
    if not full:
        for row in rows:
            dates = [index for index, cell in enumerate(row.cells) if is_date(cell)]
            if dates and len(dates) + sum(map(stands_for_number, row.cells)) >= required:
                raise bad_cell(label, sheet, row, dates[0], why_no_number(row.cells[dates[0]]))
        raise InputError(f"{label}: no row has {required} numbers; put each point or sample on a row of its own")
    first = full[0]
    last = full[-1]
    # A damaged first or last row must be refused later, not dropped as a title or a note.
    while first and (counts[first - 1] or _turned_to_dates(rows[first - 1], rows[first])):
        first -= 1
    while last + 1 < len(rows) and (counts[last + 1] or _turned_to_dates(rows[last + 1], rows[last])):
        last += 1
    while last > first and any(_SUMMARY.fullmatch(str(cell)) for cell in rows[last].cells):
        last -= 1
    return first, last


def _turned_to_dates(row: Row, neighbour: Row) -> bool:
    """Whether the row has dates in two places where its neighbour has numbers or dates."""
    places = [index for index, cell in enumerate(neighbour.cells) if is_number(cell) or is_date(cell)]
    return sum(is_date(row.cell(index)) for index in places) > 1


def _is_row_of_units(row: Row) -> bool:
    texts = [str(cell) for cell in row.cells]
    if all(re.fullmatch(r"(?:\[.*\]|\(.*\))?", text) for text in texts):
        return True
    if any(_NAME_OVER_UNIT.fullmatch(text) or not could_be_unit(text) for text in texts):
        return False
    return any(map(is_unit, texts)) or len(set(texts) - {""}) == 1


def _is_row_of_names(above: list[Row], required: int) -> bool:
    """Of the last of these rows. A title has fewer cells, or one cell merged across the table."""
    names = [cell for cell in above[-1].cells if cell != ""]
    return len(names) >= required and len(set(names)) > 1


def _columns(
    groups: Row | None, names: Row | None, units: Row | None, width: int, numeric: set[int]
) -> tuple[Column, ...]:
    own = [str(names.cell(index)) if names else "" for index in range(width)]
    # Only names that repeat, as in X, Y, X, Y, need the row above to tell them apart. Otherwise it is a title.
    named = [name for name in own if name]
    grouped = len(set(named)) < len(named)
    columns = []
    group = ""
    for index, name in enumerate(own):
        group = (str(groups.cell(index)) if groups else "") or group  # a group reaches as far as the next
        unit = str(units.cell(index)) if units else ""
        title = f"{read_heading(group).name} {name}".strip() if grouped else name
        heading = read_heading(title)
        if unit and not heading.unit:
            heading = Heading(heading.name, unit.casefold().strip("[]()"))
        unit_above = unit_mentioned(name) if is_unit(name) else unit_mentioned(group)
        if index in numeric or name:
            columns.append(Column(index, f"{title} {unit}".strip(), heading, group, unit_above, index in numeric))
    return tuple(columns)
