"""The cells of a text table: CSV, and its kin with semicolons, tabs or spaces."""

import csv
import re

from mech3d.errors import InputError
from mech3d.scene.tables.cells import Row, Sheet, rows_of_numbers, tidy
from mech3d.scene.text import readings

_SAMPLE_LINES = 200  # enough to get past any title and tell the delimiter


def read_delimited(data: bytes, label: str) -> Sheet:
    """The delimiter is the one that gives the most rows of numbers, unless Excel's `sep=` line states it."""
    text = readings(data, label)[0]
    lines = ["" if line.lstrip().startswith(("# ", "//")) else line for line in text.split("\n")]
    delimiters = "\t;|, "
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0], re.IGNORECASE):
        delimiters = declared[1]
        lines[0] = ""
    try:
        sample = [line for line in lines if line.strip()][:_SAMPLE_LINES]
        delimiter = max(delimiters, key=lambda each: rows_of_numbers(_rows(sample, each)))
        return Sheet(_rows(lines, delimiter), delimiter)
    except (csv.Error, ValueError) as error:
        raise InputError(f"{label}: this is not a table ({error}); save it as CSV or .xlsx") from None


def _rows(lines: list[str], delimiter: str) -> list[Row]:
    rows = []
    for number, line in enumerate(lines, 1):
        reader = csv.reader([line.strip() if delimiter == " " else line], delimiter=delimiter, skipinitialspace=True)
        cells = [tidy(cell) for cell in next(reader)]
        if any(cell != "" for cell in cells):
            rows.append(Row(number, cells))
    return rows
