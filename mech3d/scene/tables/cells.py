"""The cells of a table, and the numbers in them however they are spelt."""

import re
from dataclasses import dataclass
from typing import NamedTuple

_NUMBER = re.compile(
    r"(?P<digits>[-+]?(?:[0-9]{1,3}(?:[ '’][0-9]{3})+[0-9.,]*|[.,]?[0-9][0-9.,]*))"
    r"(?P<exponent>[eE][-+]?[0-9]+)? ?(?P<unit>[^\d\[]*)"
)
_PLAIN = str.maketrans("−–－＋．，０１２３４５６７８９", "---+.,0123456789")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}(?:([.,])[0-9]{3})(?:\1[0-9]{3})*")  # 1,234 and 1.234.567
_NO_VALUE = re.compile(r"#(?:n/a|н/д|nv|getting_data|#{2,}|\w+(?:/0)?[!?])|err:\d+|n/a|nan|[-+]?inf", re.IGNORECASE)
_DATE = re.compile(r"(?:\d{1,4}[-/]\d{1,2}[-/]\d{1,4}|(?:\d+ days?, )?\d+:\d\d)[ T\d:.]*|[^\W\d]{3}-\d\d")


@dataclass(frozen=True)
class Unsaved:
    """A workbook's formula whose result is not in the file."""

    formula: str

    def __str__(self) -> str:
        return f"={self.formula}"


Cell = str | float | Unsaved


class Row(NamedTuple):
    line: int  # from 1
    cells: list[Cell]

    def cell(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]  # none is empty
    delimiter: str = ""  # of a text file
    title: str = ""  # of a workbook's sheet
    hidden_rows: frozenset[int] = frozenset()  # from 1
    hidden_columns: tuple[range, ...] = ()  # from 1
    remarks: tuple[str, ...] = ()  # on the rest of the file


@dataclass(frozen=True)
class Numeral:
    digits: str
    exponent: str
    unit: str

    @property
    def decimal_mark(self) -> str:
        """The mark that this spelling proves to be the decimal one, if any."""
        marks = re.findall("[.,]", self.digits)
        if not marks:
            return ""
        if self.exponent or not _GROUPED.fullmatch(self.digits):
            return marks[-1]
        return "" if len(marks) == 1 else {".": ",", ",": "."}[marks[0]]

    def value(self, usual_mark: str) -> float:
        """Raises ValueError with the cause. `usual_mark` decides 1,234 and 1.234."""
        mark = self.decimal_mark or usual_mark
        if not mark and re.search("[.,]", self.digits):
            raise ValueError("could be a decimal or a thousand; add a trailing 0 to a decimal, or drop the separator")
        whole, _, fraction = self.digits.partition(mark or ".")
        if re.search("[.,]", fraction) or (re.search("[.,]", whole) and not _GROUPED.fullmatch(whole)):
            raise ValueError("is not a number")
        return float(f"{re.sub('[.,]', '', whole)}.{fraction}{self.exponent}")


def numeral(cell: Cell) -> Numeral | None:
    if isinstance(cell, float):
        digits, _, exponent = f"{cell:.17e}".partition("e")
        return Numeral(digits, f"e{exponent}", "")
    found = _NUMBER.fullmatch(cell) if isinstance(cell, str) else None
    if not found:
        return None
    return Numeral(re.sub("[ '’]", "", found["digits"]), found["exponent"] or "", found["unit"])


def tidy(cell: object) -> Cell:
    if isinstance(cell, Unsaved):
        return cell
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    text = " ".join(str("" if cell is None else cell).split())
    text = re.sub(r'^="(.*)"$|^\'(?=[-+0-9])', r"\1", text)  # how spreadsheets mark a number as text
    return re.sub(r"^([0-9][0-9., ]*)-$", r"-\1", text.translate(_PLAIN))  # ledgers put the minus last


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and _NUMBER.fullmatch(cell) is not None)


def stands_for_number(cell: Cell) -> bool:
    """A number, or what a program leaves where it has none to give."""
    return is_number(cell) or isinstance(cell, Unsaved) or _NO_VALUE.fullmatch(str(cell)) is not None


def is_date(cell: Cell) -> bool:
    """A date or a time of day, which is what a spreadsheet may make of a typed 1.5."""
    return isinstance(cell, str) and _DATE.fullmatch(cell) is not None


def why_no_number(cell: Cell) -> str:
    if isinstance(cell, Unsaved):
        return "is a formula with no saved value; open the workbook in a spreadsheet program and save it"
    if is_date(cell):
        return "is a date or a time, not a number; format the cell as a number and type it again"
    return "is not a number; fill the cell or remove the row"


def rows_of_numbers(rows: list[Row]) -> int:
    """How many rows hold two numbers or more."""
    return sum(sum(map(is_number, row.cells)) > 1 for row in rows)
