"""CSV, in the plain form or with semicolons and decimal commas."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mech3d.files import atomic
from mech3d.formats.encoding.names import cell

_BLOCK = 2_000  # rows at a time, so that a long run needs no more memory as text than as numbers

Cell = str | float | None  # None is an empty cell


class Column(NamedTuple):
    heading: str
    values: np.ndarray


def row_text(values: Sequence[Cell], decimal_comma: bool) -> str:
    """One row of text and numbers."""
    out = io.StringIO()
    mark = "," if decimal_comma else "."
    cells = [_cell_text(value, mark) for value in values]
    csv.writer(out, delimiter=";" if decimal_comma else ",", lineterminator="\n").writerow(cells)
    return out.getvalue()


def _cell_text(value: Cell, decimal_mark: str) -> str:
    if value is None:
        return ""
    return cell(value) if isinstance(value, str) else f"{value:.10g}".replace(".", decimal_mark)


def columns_text(columns: Sequence[Column], decimal_comma: bool = False) -> Iterator[str]:
    """A header and then blocks of rows. Each number has all the digits that it takes to read it back exactly."""
    yield row_text([column.heading for column in columns], decimal_comma)
    for start in range(0, len(columns[0].values), _BLOCK):
        block = np.column_stack([column.values[start : start + _BLOCK] for column in columns])
        block = block + 0.0  # no "-0.0"
        text = "".join(",".join(map(repr, row)) + "\n" for row in block.tolist())
        yield text.replace(",", ";").replace(".", ",") if decimal_comma else text


def save(path: Path, text: Iterable[str], signed: bool) -> list[Path]:
    """Write UTF-8. Excel reads it as such only if it is `signed` with a byte-order mark, which trips plain readers."""
    with atomic(path) as scratch, scratch.open("w", encoding="utf-8-sig" if signed else "utf-8", newline="") as file:
        file.writelines(text)
    return [path]
