"""Which column is which: as the `columns` key says, else by the header's names, else in order."""

import json
import re
from collections.abc import Callable, Mapping, Sequence

from mech3d.errors import InputError, unknown
from mech3d.scene.tables.table import Column, Table, some

Roles = dict[str, Column]  # the columns in use, by what they stand for: x, time, force

_ANGLE = "angle timing theta phi crank rotation θ φ угол winkel"
_ALIASES = {
    "x": "x х",
    "y": "y у",
    "time": "time t k время zeit",
    "displacement": "displacement position travel stroke angle s a перемещение weg",
    "angle": _ANGLE,
    "timing": _ANGLE,
    "speed": "speed rpm velocity n v drehzahl",
    "torque": "torque moment m t drehmoment",
}
_COUNTERS = {"#", "№", "n", "no", "nr", "i", "id", "index", "point", "pt", "pose", "row", "точка", "punkt"}


def aliases(role: str) -> set[str]:
    return set(_ALIASES.get(role, role).split())


def names_role(column: Column, role: str) -> bool:
    return not aliases(role).isdisjoint(column.heading.words)


def chosen(table: Table, choice: Sequence[str | int], roles: Sequence[str], required: int) -> Roles:
    """The columns that the `columns` key lists, each by its heading or its number from 1."""
    if not required <= len(choice) <= len(roles):
        optional = f", and perhaps {', '.join(roles[required:])}" if roles[required:] else ""
        raise InputError(f"`columns` lists {len(choice)}; it should list {', '.join(roles[:required])}{optional}")
    columns = [_numbered(table, each) if isinstance(each, int) else _headed(table, each) for each in choice]
    for column in columns:
        if columns.count(column) > 1:
            raise table.error(f"`columns` lists {column} twice; give each of {', '.join(roles[:required])} its own")
    return dict(zip(roles, columns, strict=False))


def by_name(table: Table, roles: Sequence[str]) -> Roles:
    named: Roles = {}
    for role in roles:
        matches = [column for column in table.numeric if names_role(column, role) and column not in named.values()]
        if len(matches) > 1:
            raise ambiguous(table, matches, role)
        if matches:
            named[role] = matches[0]
    return named


def completed(
    table: Table, named: Roles, roles: Sequence[str], required: int, unfit: Callable[[Column], bool] | None = None
) -> Roles:
    """`named`, in the order of `roles`. If it lacks a required role, the other columns fill the gaps in order.

    They must fit exactly, apart from row numbers and those that are `unfit`.
    """
    if all(role in named for role in roles[:required]):
        return {role: named[role] for role in roles if role in named}
    spare = [
        column
        for column in table.numeric
        if column not in named.values() and not counts_rows(column) and not (unfit and unfit(column))
    ]
    count = len(named) + len(spare)
    if not required <= count <= len(roles) or any(role in named for role in roles[count:]):
        wanted = ", ".join(roles[:required])
        found = f"found {len(table.numeric)} columns of numbers ({some(table.numeric)})"
        remedy = f"give the table a header that names {wanted}, or list them in `columns`, by heading or by number"
        raise table.error(f"{found} and cannot tell which is which; {remedy}")
    return {role: named[role] if role in named else spare.pop(0) for role in roles[:count]}


def ambiguous(table: Table, matches: Sequence[Column], role: str) -> InputError:
    return table.error(f"{some(matches)} could each be {role}; keep one, or list the columns to use in `columns`")


def account(table: Table, roles: Roles, reasons: Mapping[Column, str] | None = None) -> str:
    """Which columns were used and which were not, with the `reasons` for some. Empty if there was no choice."""
    blank = [c for c in table.columns if not c.numeric and any(names_role(c, role) for role in ("z", "timing"))]
    reasons = {**dict.fromkeys(blank, "it holds no numbers"), **(reasons or {})}
    unused = [column for column in (*table.numeric, *blank) if column not in roles.values()]
    plain = all(names_role(column, role) or (not column.title and len(roles) < 3) for role, column in roles.items())
    if plain and not unused and not reasons:
        return ""

    def explained(column: Column, text: str) -> str:
        return f"{text} ({reasons[column]})" if column in reasons else text

    text = "took " + ", ".join(explained(column, f"{column} as {role}") for role, column in roles.items())
    if unused:
        unused.sort(key=lambda column: column not in reasons)
        text += f"; not used: {some([explained(column, str(column)) for column in unused])}"
    return table.about(f"{text}. To choose, set `columns`")


def as_key(table: Table, columns: Sequence[Column]) -> str:
    """The key that would choose these columns."""
    names = [column.heading.name for column in table.columns]
    choice = [
        column.heading.name if column.heading.name and names.count(column.heading.name) == 1 else column.index + 1
        for column in columns
    ]
    return f"columns = {json.dumps(choice, ensure_ascii=False)}"


def counts_rows(column: Column) -> bool:
    return bool(column.heading.words) and set(column.heading.words) <= _COUNTERS


def _numbered(table: Table, number: int) -> Column:
    for column in table.columns:
        if column.index + 1 == number:
            return column
    valid = some([column.index + 1 for column in table.numeric], 30)
    raise table.error(f"column {number} holds no numbers; counted from 1, those that do are {valid}")


def _headed(table: Table, name: str) -> Column:
    """The spelling as given comes first, since points p and P may both be there."""
    for spelling in (str, str.casefold, _letters):
        matches = [column for column in table.columns if spelling(name) in map(spelling, _names(column))]
        if len(matches) > 1:
            numbers = some([column.index + 1 for column in matches])
            raise table.error(f"the columns {numbers} are all headed '{name}'; give the number of one in `columns`")
        if matches:
            return matches[0]
    valid = [column.heading.name for column in table.numeric if column.heading.name]
    if not valid:
        raise table.error(f"there is no header to find '{name}' in; give `columns` as numbers, from 1")
    raise table.error(unknown("column", name, valid))


def _names(column: Column) -> list[str]:
    return [column.title, column.heading.name, f"{column.above} {column.heading.name}"] if column.title else []


def _letters(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())
