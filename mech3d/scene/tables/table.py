"""A table: its columns, and their numbers in the units that are wanted."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from mech3d import limits
from mech3d.errors import InputError
from mech3d.scene.tables.cells import Cell, Row, Sheet, numeral, why_no_number
from mech3d.scene.tables.headings import UNITS, Heading, Kind, factor_of, units_of
from mech3d.units import METRES

Note = Callable[[str], None]  # takes a remark for the user


@dataclass(frozen=True)
class Column:
    index: int  # from 0
    title: str = ""  # as written; empty if there is no header
    heading: Heading = Heading("")  # noqa: RUF009
    above: str = ""  # the title or group that stands over the heading
    unit_above: str = ""  # a unit that this mentions, which need not be meant for the column
    numeric: bool = True

    def __str__(self) -> str:
        return f"'{self.heading.name}'" if self.heading.name else f"column {self.index + 1}"


@dataclass(frozen=True, eq=False)
class Table:
    label: str  # for messages; empty for rows that the scene holds itself
    columns: tuple[Column, ...]
    body: Sheet  # the rows of numbers
    below: tuple[Row, ...] = ()  # the notes under them

    @classmethod
    def of_numbers(cls, label: str, rows: Sequence[Sequence[float]], titles: Sequence[str] = ()) -> "Table":
        names = titles or [""] * len(rows[0])
        columns = tuple(Column(index, name, Heading(name)) for index, name in enumerate(names))
        return cls(label, columns, Sheet([Row(line, [*map(float, row)]) for line, row in enumerate(rows, 1)]))

    @property
    def numeric(self) -> list[Column]:
        return [column for column in self.columns if column.numeric]

    def about(self, text: str) -> str:
        return f"{self.label}: {text}" if self.label else text

    def error(self, cause: str) -> InputError:
        return InputError(self.about(cause))

    def unit(self, column: Column) -> str:
        """The unit that the column's heading or first cell states, if any."""
        first = numeral(self.body.rows[0].cell(column.index))
        return ((first.unit if first else "") or column.heading.unit).casefold().rstrip(".").strip("-")

    def holds(self, column: Column, kind: Kind) -> bool:
        """Whether the column's own unit proves it to be of this kind."""
        return _is_of(self.unit(column), kind)

    def numbers(
        self, columns: Sequence[Column], kinds: Sequence[Kind], units: str, unstated: str | None = None
    ) -> np.ndarray:
        """(rows, columns): lengths in `units`, angles in degrees, times in seconds and forces in newtons.

        Lengths with no unit of their own are in `unstated`, or else in `units` already.
        """
        mark = self._decimal_mark(columns) or self._decimal_mark(self.numeric)
        numbers = np.empty((len(self.body.rows), len(columns)))
        for place, (column, kind) in enumerate(zip(columns, kinds, strict=True)):
            unit = column.heading.unit
            if not unit and kind == "length" and unstated:
                unit = unstated
            elif not unit and _is_of(column.unit_above, kind):
                unit = column.unit_above
            for index, row in enumerate(self.body.rows):
                try:
                    numbers[index, place] = _number(row.cell(column.index), mark, unit, kind, units)
                except ValueError as error:
                    raise bad_cell(self.label, self.body, row, column.index, str(error)) from None
        return numbers

    def remarks(self, columns: Sequence[Column], kinds: Sequence[Kind], unstated: str | None = None) -> list[str]:
        """What a user who reads these columns might not expect."""
        remarks = list(self.body.remarks)
        if hidden := [row.line for row in self.body.rows if row.line in self.body.hidden_rows]:
            remarks.append(f"hidden rows are read too ({some(hidden)}); delete them to leave them out")
        if unseen := [each for each in columns if any(each.index + 1 in span for span in self.body.hidden_columns)]:
            remarks.append(f"hidden columns are read too ({some(unseen)})")
        if left := [row.line for row in self.below if _resembles_data(row, columns)]:
            remarks.append(f"the table ends at line {self.body.rows[-1].line}; left out below it: line {some(left)}")
        remarks += self._remarks_on_units(columns, kinds, unstated)
        return [self.about(remark) for remark in dict.fromkeys(remarks)]

    def _remarks_on_units(
        self, columns: Sequence[Column], kinds: Sequence[Kind], unstated: str | None
    ) -> Iterator[str]:
        """On the columns that state no unit themselves."""
        lengths = [column for column, kind in zip(columns, kinds, strict=True) if kind == "length"]
        with_unit = [column for column in lengths if self.unit(column)]
        for column, kind in zip(columns, kinds, strict=True):
            if self.unit(column) or (kind == "length" and unstated):
                continue
            if _is_of(column.unit_above, kind):
                yield f"{kind}s are read in '{column.unit_above}', as the text above them says"
            elif column.heading.doubtful:
                yield f"({column.heading.doubtful}) is read as a name; a unit goes in square brackets"
            elif kind == "length" and with_unit:
                other = f"{with_unit[0]} is in '{self.unit(with_unit[0])}'"
                yield f"{other}, but {column} states no unit and is read in the scene's"

    def _decimal_mark(self, columns: Sequence[Column]) -> str:
        """The columns' decimal mark, for cells such as 1,234 that do not show it; empty if it cannot be told."""
        numerals = [each for row in self.body.rows for column in columns if (each := numeral(row.cell(column.index)))]
        shown = {each.decimal_mark for each in numerals} - {""}
        if shown:
            return shown.pop() if len(shown) == 1 else ""
        usual, other = ",." if self.body.delimiter == ";" else ".,"
        return "" if any(other in each.digits for each in numerals) else usual


def bad_cell(label: str, sheet: Sheet, row: Row, index: int, cause: str) -> InputError:
    place = f"line {row.line}, column {index + 1}"
    if sheet.title:
        from openpyxl.utils import get_column_letter

        place += f" (cell {get_column_letter(index + 1)}{row.line} of {sheet.title})"
    return InputError(f"{f'{label}, ' if label else ''}{place}: '{row.cell(index)}' {cause}")


def some(items: Sequence[object], most: int = 8) -> str:
    """A list for a message, cut short if it is long."""
    return ", ".join(map(str, items[:most])) + (f" and {len(items) - most} more" if len(items) > most else "")


def _is_of(unit: str, kind: Kind) -> bool:
    return factor_of(unit, kind) is not None


def _resembles_data(row: Row, columns: Sequence[Column]) -> bool:
    cells = [str(row.cell(column.index)) for column in columns]
    return len(set(cells) - {""}) == len(cells) or any(re.match(r"[-+=]|\d", cell) for cell in cells)


def _number(cell: Cell, mark: str, unit: str, kind: Kind, units: str) -> float:
    """Raises ValueError with the cause."""
    spelt = numeral(cell)
    if spelt is None:
        raise ValueError(why_no_number(cell))
    value = spelt.value(mark)
    unit = (spelt.unit or unit).casefold().rstrip(".")
    if not abs(value) <= limits.NUMBER:
        raise ValueError(f"is past the limit of {limits.NUMBER:g}")
    if not (spelt.unit or unit.strip("-")) or (kind == "number" and (unit in UNITS or not spelt.unit)):
        return value
    factor = factor_of(unit, kind)
    if factor is None:
        raise ValueError(f"is in '{unit}', which is no unit of {kind} here; use {', '.join(units_of(kind)) or 'none'}")
    return value * (factor / (METRES[units] if kind in ("length", "speed") else 1.0))
