"""The cells of an .xlsx workbook, as a spreadsheet program shows them.

openpyxl's streaming reader gives the values. It passes over merged cells, hidden rows and formulas with no result, so
those come from a second pass over the sheet's XML.
"""

import io
import re
import warnings
import zipfile
from bisect import bisect_left
from dataclasses import dataclass, field, replace
from xml.etree.ElementTree import Element, iterparse

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries
from openpyxl.worksheet._read_only import ReadOnlyWorksheet

from mech3d import limits
from mech3d.errors import InputError, unknown
from mech3d.scene.tables.cells import Cell, Row, Sheet, Unsaved, rows_of_numbers, stands_for_number, tidy
from mech3d.scene.tables.headings import is_unit

_MOST_UNPACKED = 20 * limits.TEXT_BYTES  # a sheet's XML packs about tenfold
_LAST_ROW = 1_048_576  # of the format
_MOST_CELLS = limits.TEXT_BYTES  # empty ones included; no text table within the limit has more

_Place = tuple[int, int]  # row and column, from 1


@dataclass
class _Markup:
    """What a sheet says besides its values."""

    merged: list[str] = field(default_factory=list)  # ranges, such as A2:B2
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    formulas: dict[_Place, str] = field(default_factory=dict)
    results: dict[_Place, str] = field(default_factory=dict)  # of the formulas that have one


def read_workbook(data: bytes, label: str, title: str | None) -> Sheet:
    """The sheet of this title, or else the one visible sheet that holds a table."""
    try:
        with warnings.catch_warnings(action="ignore"):
            sheets, visible = _sheets(data)
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"{label}: this is not a readable .xlsx workbook ({error}); save it as .xlsx or CSV") from None
    if title is not None:
        if title not in sheets:
            raise InputError(f"{label}: {unknown('sheet', title, sheets)}")
        return sheets[title]
    tables = [name for name in visible if rows_of_numbers(sheets[name].rows) > 1]
    if len(tables) > 1:
        cause = f'the sheets {", ".join(tables)} all hold numbers; keep one, or choose with sheet = "{tables[0]}"'
        raise InputError(f"{label}: {cause}")
    numeric = [name for name, sheet in sheets.items() if _holds_a_number(sheet)]
    candidates = tables or [name for name in numeric if name in visible]
    if not candidates and numeric:
        raise InputError(f'{label}: only a hidden sheet holds numbers; to read it, set sheet = "{numeric[0]}"')
    if not candidates:
        return Sheet([])
    others = [name if name in visible else f"{name} (hidden)" for name in numeric if name != candidates[0]]
    remark = f"read the sheet {candidates[0]}, and not the numbers on {', '.join(others)}; `sheet` chooses another"
    return replace(sheets[candidates[0]], remarks=(remark,) if others else ())


def _holds_a_number(sheet: Sheet) -> bool:
    return any(stands_for_number(cell) for row in sheet.rows for cell in row.cells)


def _sheets(data: bytes) -> tuple[dict[str, Sheet], list[str]]:
    """Every sheet by its title, and the titles of the visible ones."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED:
            raise ValueError(f"it unpacks to more than {_MOST_UNPACKED / 1e6:g} MB")
        settings = b"".join(archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
    never_calculated = re.search(rb'fullCalcOnLoad="(?:1|true)"', settings) is not None
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    sheets = {each.title: _sheet(each, never_calculated) for each in book.worksheets}
    return sheets, [each.title for each in book.worksheets if each.sheet_state == "visible"]


def _sheet(worksheet: ReadOnlyWorksheet, never_calculated: bool) -> Sheet:
    markup = _markup(worksheet)
    worksheet.reset_dimensions()  # the stated extent may be stale
    rows: dict[int, list[Cell]] = {}
    count = 0
    for line, cells in enumerate(worksheet.iter_rows(), 1):
        count += len(cells)
        if count > _MOST_CELLS:
            raise ValueError(f"the sheet {worksheet.title} has more than {_MOST_CELLS} cells")
        if any(cell.value is not None for cell in cells):
            rows[line] = [_shown(cell) for cell in cells]
    # Some libraries that write workbooks save 0 for every formula, and ask the next program to calculate.
    placeholders = never_calculated and set(markup.results.values()) == {"0"}
    for (line, column), formula in markup.formulas.items():
        if placeholders or (line, column) not in markup.results:
            _put(rows, line, column, Unsaved(formula))
    _spread_merged(rows, markup.merged)
    return Sheet(
        [Row(line, cells) for line, cells in sorted(rows.items()) if any(cell != "" for cell in cells)],
        title=worksheet.title,
        hidden_rows=frozenset(markup.hidden_rows),
        hidden_columns=tuple(markup.hidden_columns),
    )


def _shown(cell: ReadOnlyCell) -> Cell:
    """A number format such as 0.0 "in" shows a unit that the value lacks."""
    value = tidy(cell.value)
    if isinstance(value, float) and cell.number_format != "General":
        for_positives = cell.number_format.split(";")[0]
        literals = re.findall(r'"([^"]*)"|\\(.)|(°)', for_positives)
        suffix = "".join(part for literal in literals for part in literal).strip()
        if is_unit(suffix):
            return f"{value:.17e} {suffix}"
    return value


def _markup(worksheet: ReadOnlyWorksheet) -> _Markup:
    markup = _Markup()
    line = 0
    with worksheet._get_source() as source:
        for _, element in iterparse(source):
            tag = element.tag.rpartition("}")[2]
            hidden = element.get("hidden") in ("1", "true")
            if tag == "mergeCell":
                markup.merged.append(element.attrib["ref"])
            elif tag == "col" and hidden:
                markup.hidden_columns.append(range(int(element.attrib["min"]), int(element.attrib["max"]) + 1))
            elif tag == "row":
                previous = line
                line = int(float(element.get("r", line + 1)))
                if not previous < line <= _LAST_ROW:  # openpyxl would skip it
                    raise ValueError(f"row {line} of the sheet {worksheet.title} is out of order")
                if hidden:
                    markup.hidden_rows.add(line)
                _gather_formulas(element, line, markup)
                element.clear()
    return markup


def _gather_formulas(row: Element, line: int, markup: _Markup) -> None:
    column = 0
    for cell in row.iterfind("{*}c"):
        if address := cell.get("r"):
            _, column = coordinate_to_tuple(address)
        else:
            column += 1
        formula = cell.findtext("{*}f")
        if formula is None:
            continue
        markup.formulas[line, column] = formula or "…"  # a shared formula is spelt out only in its first cell
        result = cell.findtext("{*}v")
        if result or (result == "" and cell.get("t") == "str"):
            markup.results[line, column] = result


def _spread_merged(rows: dict[int, list[Cell]], merged: list[str]) -> None:
    """A merged heading stands over each of its columns, and a merged number holds for each of its rows."""
    lines = sorted(rows)
    width = max(map(len, rows.values()), default=0)
    for area in merged:
        left, top, right, bottom = range_boundaries(area)
        value = Row(top, rows.get(top, [])).cell(left - 1)
        if stands_for_number(value):
            for line in lines[bisect_left(lines, top) : bisect_left(lines, bottom + 1)]:
                _put(rows, line, left, value)
        elif value != "":
            for column in range(left, min(right, width) + 1):
                _put(rows, top, column, value)


def _put(rows: dict[int, list[Cell]], line: int, column: int, value: Cell) -> None:
    cells = rows.setdefault(line, [])
    cells += [""] * (column - len(cells))
    cells[column - 1] = value
