"""Tables of numbers as people save them.

    file → `delimited` or `workbook` → cells → `layout` → Table → `columns` → numbers, in the scene's units

`cells` reads a number however it is spelt, `headings` a column's name and unit, and `table` converts the units.
Whatever is taken by a rule and not by the user's word is told in a note.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache, partial
from pathlib import Path

import numpy as np

from mech3d import limits
from mech3d.errors import InputError
from mech3d.scene.schema.tables import CurveKeys, TableKeys
from mech3d.scene.source import Key
from mech3d.scene.tables.columns import account, by_name, chosen, completed
from mech3d.scene.tables.delimited import read_delimited
from mech3d.scene.tables.headings import Kind
from mech3d.scene.tables.layout import find_table
from mech3d.scene.tables.table import Note, Table
from mech3d.scene.text import read_bytes
from mech3d.scene.values import Values

__all__ = ["Kind", "Rows", "at_key", "open_rows", "open_table", "read_rows", "read_table", "refuse_idle_keys"]

Rows = str | Sequence[Sequence[float]]  # a file's name, or the numbers themselves

_OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"  # how an .xls file begins, or an encrypted .xlsx
_ZIP_SIGNATURE = b"PK\x03\x04"


def read_rows(
    values: Values, given: Rows, key: Key, keys: TableKeys, roles: Mapping[str, Kind], units: str
) -> np.ndarray:
    """(rows, roles), from rows that a scene holds at `key`, or names the file of. `keys` stand beside it."""
    note = partial(values.note, key)
    with at_key(values, key):
        if isinstance(given, str):
            return read_table(values.source.folder / given, roles, units, len(roles), keys, note)
        table = open_rows(given, keys, list(roles), len(roles))
        return _numbers(table, roles, units, len(roles), keys.columns, note)


def read_table(
    path: Path,
    roles: Mapping[str, Kind],
    units: str,
    required: int,
    keys: TableKeys | None = None,
    note: Note = lambda remark: None,
) -> np.ndarray:
    """(rows, k): the first `required` of `roles`, and as many of the rest as the file has.

    Lengths come in `units`, angles in degrees, times in seconds and forces in newtons.
    """
    table = open_table(path, required, keys.sheet if keys else None)
    return _numbers(table, roles, units, required, keys.columns if keys else None, note)


def open_table(path: Path, required: int, sheet: str | None = None) -> Table:
    """The table in a file, whose rows have `required` numbers or more."""
    return _parsed(read_bytes(path), str(path), required, sheet)


def open_rows(rows: Sequence[Sequence[float]], keys: TableKeys, roles: Sequence[str], required: int) -> Table:
    """The table of rows that a scene holds itself."""
    if keys.sheet is not None:
        raise InputError("`sheet` is for a workbook, and no file is named; remove it")
    widths = {len(row) for row in rows}
    if len(widths) != 1 or min(widths) < required or (max(widths) > len(roles) and not keys.columns):
        raise InputError(f"give rows of one length, each [{', '.join(roles[:required])}]")
    return Table.of_numbers("", rows)


def refuse_idle_keys(values: Values, key: Key, keys: TableKeys) -> None:
    """Where no table is read, a key that says how to read one is a mistake."""
    cause = "there is no table here for it to apply to; remove it"
    for name in (CurveKeys if isinstance(keys, CurveKeys) else TableKeys).model_fields:
        values.require(getattr(keys, name) is None, (*key, name), cause)


@contextmanager
def at_key(values: Values, key: Key) -> Iterator[None]:
    """Put the scene's file, line and key before a reader's message."""
    try:
        yield
    except InputError as error:
        raise values.source.error(key, str(error)) from None


@lru_cache(maxsize=8)  # a search resolves its scene, and so reads its tables, once for every batch of designs
def _parsed(data: bytes, label: str, required: int, title: str | None) -> Table:
    if data.startswith(_OLE_SIGNATURE):
        raise InputError(f"{label}: this is an old .xls workbook, or one with a password; save it as .xlsx or CSV")
    if data.startswith(_ZIP_SIGNATURE):
        from mech3d.scene.tables.workbook import read_workbook

        sheet = read_workbook(data, label, title)
    elif title is not None:
        raise InputError(f"{label}: this is no workbook, so it has no sheets; remove `sheet`")
    else:
        sheet = read_delimited(data, label)
    if len(sheet.rows) > limits.TABLE_ROWS:
        raise InputError(f"{label}: the table is past the limit of {limits.TABLE_ROWS} rows; thin it")
    return find_table(sheet, label, required)


def _numbers(
    table: Table, roles: Mapping[str, Kind], units: str, required: int, choice: Sequence[str | int] | None, note: Note
) -> np.ndarray:
    if choice is not None:
        used = chosen(table, choice, list(roles), required)
    else:
        used = completed(table, by_name(table, list(roles)), list(roles), required)
        if said := account(table, used):
            note(said)
    columns = list(used.values())
    kinds = [roles[role] for role in used]
    for remark in table.remarks(columns, kinds):
        note(remark)
    return table.numbers(columns, kinds, units)
