"""A list of moves as a scene file states it: rows of a time or an angle and a value, and the law between them."""

from collections.abc import Sequence

import numpy as np

from mech3d.laws import NAMED, Law
from mech3d.model.courses import Moves
from mech3d.scene.laws import ends_at_start, read_law
from mech3d.scene.schema.mechanism import LawTable
from mech3d.scene.source import Key
from mech3d.scene.values import Given, Values

_USUAL_LAW = "cycloidal"  # its acceleration has no jump, even beside a hold
_SHORTEST = 1e-9  # of the whole list: a move that takes less is a jump


def read_moves(values: Values, rows: Sequence[Sequence[Given]], law: str | LawTable | None, key: Key, of: str) -> Moves:
    """`key` is that of the table with `moves` and `law`, and `of` is the word for a row's first number."""
    numbers = [values.number(given, (*key, "moves", index)) for index, row in enumerate(rows) for given in row]
    table = np.column_stack(np.broadcast_arrays(*map(np.atleast_1d, numbers)))  # (designs or 1, 2 · rows)
    xs = table[:, ::2]
    rises = np.diff(xs) > _SHORTEST * np.ptp(xs, axis=1, keepdims=True)
    for row, holds in enumerate(rises.T, 2):
        cause = f"the {of} must rise from row to row, but does not in row {row}"
        values.require_in_rows(holds, (*key, "moves"), cause)
    # The designs of a batch that were just refused stay in it, so they too need usable rows.
    xs = np.where(rises.all(axis=1, keepdims=True), xs, np.arange(len(rows)))
    return Moves(_once_if_alike(xs), _once_if_alike(table[:, 1::2]), read_law_of_a_move(values, law, (*key, "law")))


def read_law_of_a_move(values: Values, form: str | LawTable | None, key: Key) -> Law:
    law = NAMED[_USUAL_LAW] if form is None else read_law(values, form, key)
    values.require(not ends_at_start(law), key, "this law comes back to 0, but that of a move must end at 1")
    return law


def _once_if_alike(rows: np.ndarray) -> np.ndarray:
    return rows[:1] if (rows == rows[0]).all() else rows
