"""Which columns of a table are the x, y and z of one point, where it may hold several points and their velocities."""

import json
import re

import numpy as np

from mech3d.errors import unknown
from mech3d.scene.tables.columns import Roles, aliases, ambiguous, as_key, names_role
from mech3d.scene.tables.table import Column, Table, some

_FUSION_CELL = re.compile(r"-?\d+\.\d{7}")
_LEVEL = 1e-5  # a coordinate that varies by less than this share of the path's size is constant, but for rounding


def named_axes(table: Table, curve: str | int | None) -> Roles:
    """Those of x, y and z that the header names. `curve` chooses among points, as in "hip X" and "ankle X"."""
    candidates = {axis: _candidates(table, axis) for axis in "xy"}
    owners = [_owner(column, "x") for column in candidates["x"]]
    if curve is not None:
        owner = _chosen_owner(table, owners, curve)
        candidates = {axis: _owned(columns, axis, owner) for axis, columns in candidates.items()}
    elif len(set(owners)) > 1 and (partners := _owned(candidates["y"], "y", owners[-1])):
        by_curve = f"curve = {json.dumps(owners[-1], ensure_ascii=False)}"
        by_columns = as_key(table, [candidates["x"][-1], *partners])
        remedy = f"choose one, such as {by_curve} or {by_columns}"
        raise table.error(f"it holds several curves ({some(owners, most=30)}); {remedy}")
    axes: Roles = {}
    for axis, columns in candidates.items():
        if len(columns) > 1:
            raise ambiguous(table, columns, axis)
        if columns and columns[0] not in axes.values():
            axes[axis] = columns[0]
    if len(axes) == 2 and (depth := _depth(table, axes)):
        axes["z"] = depth
    return axes


def is_constant(values: np.ndarray, points: np.ndarray) -> bool:
    """Whether a coordinate (n,) stays the same along the path of these points (n, axes)."""
    return bool(np.ptp(values) <= _LEVEL * np.ptp(points, axis=0).max())


def in_fusion_form(table: Table) -> bool:
    """Whether the table is spelt as mech3d spells a curve for Fusion: nothing but x,y,z, each with seven decimals."""
    rows = table.body.rows
    bare = table.body.delimiter == "," and rows[0].line == 1 and not table.below
    return bare and all(len(row.cells) == 3 and all(_FUSION_CELL.fullmatch(str(c)) for c in row.cells) for row in rows)


def _candidates(table: Table, axis: str) -> list[Column]:
    """Headings that are just the axis, as x and P.x are, come before those that mention it, as v_x does.

    A column of that name with no numbers in it is a candidate too, so that its cells are refused.
    """
    plain = [column for column in table.columns if _is_just(column, axis)]
    mentioning = [column for column in table.numeric if names_role(column, axis)]
    positions = [column for column in mentioning if "/" not in column.heading.unit]
    return [column for column in plain if column.numeric] or positions or mentioning or plain


def _is_just(column: Column, axis: str) -> bool:
    return column.heading.name.rpartition(".")[2].casefold() in aliases(axis)


def _owner(column: Column, axis: str) -> str:
    """The heading without its axis: P of P.x and of x(P), ankle of ankle X, 2 of x2."""
    name = column.heading.name
    if _is_just(column, axis):
        return name.rpartition(".")[0]
    letter = rf"(?<![^\W\d_])[{''.join(aliases(axis))}](?![^\W\d_])"
    return re.sub(letter, "", name, count=1, flags=re.IGNORECASE).strip(" ._-:(){}")


def _owned(columns: list[Column], axis: str, owner: str) -> list[Column]:
    return [column for column in columns if _owner(column, axis) == owner]


def _chosen_owner(table: Table, owners: list[str], curve: str | int) -> str:
    if not any(owners):
        raise table.error("its header names no curves to choose from; remove `curve`, or use `columns`")
    if isinstance(curve, int) and curve <= len(owners):
        return owners[curve - 1]
    name = str(curve)
    matches = [owner for owner in owners if owner == name] or [o for o in owners if o.casefold() == name.casefold()]
    if not matches:
        raise table.error(unknown("curve", name, owners))
    return matches[0]


def _depth(table: Table, axes: Roles) -> Column | None:
    """The z of the same point as x, or else a z that goes with no other x."""
    depths = [column for column in _candidates(table, "z") if column.numeric and column not in axes.values()]
    taken = {_owner(column, "x") for column in table.numeric if names_role(column, "x")}
    stray = [column for column in depths if _owner(column, "z") not in taken and "/" not in column.heading.unit]
    matches = _owned(depths, "z", _owner(axes["x"], "x")) or stray
    if len(matches) > 1:
        raise ambiguous(table, matches, "z")
    return matches[0] if matches else None
