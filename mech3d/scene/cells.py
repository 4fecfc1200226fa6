"""The cells of a CSV or .xlsx file, and the numbers in them however they are spelt."""

import csv
import io
import re
import warnings
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from mech3d import limits
from mech3d.errors import InputError
from mech3d.scene.text import read_bytes, readings

Cell = str | float
_NUMBER = re.compile(r"([-+]?(?:[0-9]{1,3}(?:[ '’][0-9]{3})+[0-9.,]*|[.,]?[0-9][0-9.,]*))([eE][-+]?[0-9]+)? ?(\D*)")
_PLAIN = str.maketrans("−–－＋．，０１２３４５６７８９", "---+.,0123456789")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}(?:([.,])[0-9]{3})(?:\1[0-9]{3})*")


@dataclass(frozen=True)
class Sheet:
    rows: list[tuple[int, list[Cell]]]  # with their line numbers; none is empty
    delimiter: str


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
    found = _NUMBER.fullmatch(cell)
    return Numeral(re.sub("[ '’]", "", found[1]), found[2] or "", found[3]) if found else None


def read_sheet(path: Path) -> Sheet:
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: this is an old .xls workbook; save it as .xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        sheet = Sheet(_workbook(data, path), "")
    else:
        sheet = _delimited(readings(data, str(path))[0], path)
    if len(sheet.rows) > limits.TABLE_ROWS:
        raise InputError(f"{path}: the table is past the limit of {limits.TABLE_ROWS} rows; thin it")
    return sheet


def _tidy(cell: object) -> Cell:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    text = " ".join(str("" if cell is None else cell).split())
    text = re.sub(r'^="(.*)"$|^\'(?=[-+0-9])', r"\1", text)  # how spreadsheets mark a number as text
    return re.sub(r"^([0-9][0-9., ]*)-$", r"-\1", text.translate(_PLAIN))  # ledgers put the minus last


def _filled(rows: list[list[object]]) -> list[tuple[int, list[Cell]]]:
    tidy = ((number, [_tidy(cell) for cell in row]) for number, row in enumerate(rows, 1))
    return [(number, row) for number, row in tidy if any(cell != "" for cell in row)]


def _workbook(data: bytes, path: Path) -> list[tuple[int, list[Cell]]]:
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {
                sheet.title: _filled(list(islice(sheet.iter_rows(max_col=50, values_only=True), limits.TABLE_ROWS + 1)))
                for sheet in book.worksheets
                if sheet.sheet_state == "visible"
            }
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"{path}: this is not a readable .xlsx workbook ({error}); save it as .xlsx or CSV") from None
    tables = {title: rows for title, rows in sheets.items() if _score(rows) > 1}
    if len(tables) > 1:
        raise InputError(f"{path}: the sheets {', '.join(tables)} all hold numbers; keep one, or save it as CSV")
    return next(iter(tables.values() or sheets.values()), [])


def _delimited(text: str, path: Path) -> Sheet:
    lines = ["" if line.lstrip().startswith(("# ", "//")) else line for line in text.split("\n")]
    delimiters = "\t;|, "
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0], re.IGNORECASE):
        delimiters, lines[0] = declared[1], ""

    def split(some: list[str], delimiter: str) -> list[tuple[int, list[Cell]]]:
        some = [line.strip() for line in some] if delimiter == " " else some
        return _filled([list(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))) for line in some])

    try:
        sample = [line for line in lines if line.strip()][:200]
        delimiter = max(delimiters, key=lambda each: _score(split(sample, each)))
        return Sheet(split(lines, delimiter), delimiter)
    except (csv.Error, ValueError) as error:
        raise InputError(f"{path}: this is not a table ({error}); save it as CSV or .xlsx") from None


def _score(rows: list[tuple[int, list[Cell]]]) -> int:
    """How many rows hold two numbers or more."""
    return sum(sum(numeral(cell) is not None for cell in row) > 1 for _, row in rows)
