"""Tables of numbers as people save them: finding the header, the columns and their units."""

import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Literal

import numpy as np

from mech3d import limits
from mech3d.errors import InputError
from mech3d.scene.cells import Cell, Sheet, numeral, read_sheet
from mech3d.scene.source import Key, Source
from mech3d.units import METRES

Kind = Literal["length", "angle", "time", "force", "number"]
_Rows = list[tuple[int, list[Cell]]]

_SPELLINGS: list[tuple[Kind, float, str]] = [
    ("length", 0.001, "mm мм millimetre millimetres millimeter millimeters"),
    ("length", 0.01, "cm см centimetre centimetres centimeter centimeters"),
    ("length", 1.0, "m м metre metres meter meters"),
    ("length", 0.0254, 'in inch inches "'),
    ("angle", 1.0, "deg degree degrees ° º град grad"),
    ("angle", 180 / math.pi, "rad radian radians рад"),
    ("time", 1.0, "s sec second seconds с сек"),
    ("time", 0.001, "ms мс"),
    ("force", 1.0, "n н"),
    ("force", 1000.0, "kn кн"),
    ("force", 4.4482216152605, "lbf"),
]
_UNITS = {word: (kind, factor) for kind, factor, words in _SPELLINGS for word in words.split()}
_ANGLE = "angle timing theta phi crank rotation θ φ угол winkel"
_ALIASES = {
    "x": "x х",
    "y": "y у",
    "time": "time t k время zeit",
    "displacement": "displacement position travel stroke angle s a перемещение weg",
    "angle": _ANGLE,
    "timing": _ANGLE,
}
_NO_VALUE = re.compile(r"#(?:n/a|н/д|nv|\w+(?:/0)?[!?])|n/a|nan|[-+]?inf", re.IGNORECASE)  # where a number should be
_COUNTERS = {"#", "№", "n", "no", "nr", "i", "id", "index", "point", "pt", "pose", "row", "точка", "punkt"}


def read_table(path: Path, columns: Mapping[str, Kind], units: str, required: int) -> np.ndarray:
    """(rows, k): the first `required` of `columns`, and as many of the rest as the file has.

    Lengths come in `units`, angles in degrees, times in seconds and forces in newtons.
    """
    sheet = read_sheet(Path(path))
    heads, body = _split(sheet, path, required)
    filled = sorted({at for _, row in body for at, cell in enumerate(row) if _is_number(cell)})
    if heads and max(filled, default=0) >= max(len(row) for _, row in heads):
        cause = "the rows have more cells than the header. If commas are decimals here, separate cells by semicolons"
        raise InputError(f"{path}, line {body[0][0]}: {cause}")
    titles = {at: " ".join(str(_cell(row, at)) for _, row in heads).strip() for at in filled}
    chosen = _choose(titles, list(columns), required, path)
    mark = _usual_mark(sheet, body, chosen)
    table = np.empty((len(body), len(chosen)))
    for column, (at, kind) in enumerate(zip(chosen, columns.values(), strict=False)):
        for index, (line, row) in enumerate(body):
            cell = _cell(row, at)
            try:
                table[index, column] = _number(cell, mark, _title(titles[at])[1], kind, units)
            except ValueError as error:
                raise InputError(f"{path}, line {line}, column {at + 1}: '{cell}' {error}") from None
    return table


def _cell(row: list[Cell], at: int) -> Cell:
    return row[at] if at < len(row) else ""


def _is_number(cell: Cell) -> bool:
    return numeral(cell) is not None


def _split(sheet: Sheet, path: Path, required: int) -> tuple[_Rows, _Rows]:
    """The header (a row of names, perhaps with a row of units) and the rows of numbers. Titles and notes are left."""
    counts = [sum(_is_number(cell) or bool(_NO_VALUE.fullmatch(str(cell))) for cell in row) for _, row in sheet.rows]
    full = [at for at, count in enumerate(counts) if count >= required]
    if not full:
        raise InputError(f"{path}: no row has {required} numbers; put each point or sample on a row of its own")
    first, last = full[0], full[-1]
    # A damaged first or last row must be refused later, not dropped as a title or a note.
    while first and counts[first - 1]:
        first -= 1
    while last + 1 < len(counts) and counts[last + 1]:
        last += 1
    heads = sheet.rows[max(first - 1, 0) : first]
    if heads and first > 1 and all(cell == "" or str(cell).casefold().strip("[]()") in _UNITS for cell in heads[0][1]):
        heads = sheet.rows[first - 2 : first]
    if heads and sum(cell != "" for cell in heads[0][1]) < required:
        heads = []
    repeats = [row for _, row in heads]
    return heads, [(line, row) for line, row in sheet.rows[first : last + 1] if row not in repeats]


def _title(title: str) -> tuple[list[str], str]:
    """A heading's words and its unit."""
    title = title.casefold()
    if found := re.search(r"[\[(]\s*(?:in\s+(?=\w))?(.*?)\s*[\])]", title):
        title, unit = title[: found.start()], found[1]
    elif (found := re.search(r"(?:\s+in\s+|[\s,_/]+)([^\s,_/]+)$|(°)$", title)) and (found[1] or found[2]) in _UNITS:
        title, unit = title[: found.start()], found[1] or found[2]
    else:
        unit = ""
    return re.findall(r"[^\W\d_]+|[#№]", title), unit


def _choose(titles: dict[int, str], wanted: list[str], required: int, path: Path) -> list[int]:
    """Which of the file's columns are the wanted ones: by name where the header says, otherwise in order."""
    words = {at: _title(title)[0] for at, title in titles.items()}
    named: dict[str, int] = {}
    for name in wanted:
        aliases = set(_ALIASES.get(name, name).split())
        matches = [at for at in words if aliases & set(words[at]) and at not in named.values()]
        if len(matches) > 1:
            raise InputError(f"{path}: {' and '.join(titles[at] for at in matches)} could each be {name}; keep one")
        if matches:
            named[name] = matches[0]
    if all(name in named for name in wanted[:required]):
        return [named[name] for index, name in enumerate(wanted) if all(each in named for each in wanted[: index + 1])]
    spare = [at for at in words if at not in named.values() and not (words[at] and set(words[at]) <= _COUNTERS)]
    count = len(named) + len(spare)
    if not required <= count <= len(wanted) or any(name in named for name in wanted[count:]):
        cause = f"found {count} columns of numbers and cannot tell which is which"
        raise InputError(f"{path}: {cause}; give the table a header that names {', '.join(wanted[:required])}")
    return [named[name] if name in named else spare.pop(0) for name in wanted[:count]]


def _usual_mark(sheet: Sheet, body: _Rows, chosen: list[int]) -> str:
    """The table's decimal mark, for cells such as 1,234 that do not show it; empty if it cannot be told."""
    numerals = [each for _, row in body for at in chosen if (each := numeral(_cell(row, at)))]
    shown = {each.decimal_mark for each in numerals} - {""}
    if shown:
        return shown.pop() if len(shown) == 1 else ""
    usual, other = ",." if sheet.delimiter == ";" else ".,"
    return "" if any(other in each.digits for each in numerals) else usual


def _number(cell: Cell, mark: str, unit: str, kind: Kind, units: str) -> float:
    spelt = numeral(cell)
    if spelt is None:
        raise ValueError("is not a number; fill the cell or remove the row")
    value, unit = spelt.value(mark), (spelt.unit or unit).casefold().rstrip(".")
    if not abs(value) <= limits.NUMBER:
        raise ValueError(f"is past the limit of {limits.NUMBER:g}")
    if not (spelt.unit or unit.strip("-")) or (kind == "number" and (unit in _UNITS or not spelt.unit)):
        return value
    if unit not in _UNITS or _UNITS[unit][0] != kind:
        valid = ", ".join(words.split()[0] for each, _, words in _SPELLINGS if each == kind) or "none"
        raise ValueError(f"is in '{unit}', which is no unit of {kind} here; use {valid}")
    return value * (_UNITS[unit][1] / (METRES[units] if kind == "length" else 1.0))


def read_rows(
    source: Source, given: str | list[list[float]], key: Key, columns: Mapping[str, Kind], units: str, required: int
) -> np.ndarray:
    """Rows that a scene holds itself, or names the file of."""
    if isinstance(given, str):
        return read_table(source.folder / given, columns, units, required)
    if len({len(row) for row in given}) != 1 or not required <= len(given[0]) <= len(columns):
        raise source.error(key, f"give rows of one length, each [{', '.join(list(columns)[:required])}]")
    return np.array(given, float)
