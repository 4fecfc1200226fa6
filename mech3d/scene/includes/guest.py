"""One included scene on its way into a Draft: its names there, and its tables in those names."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, get_args

from pydantic import PlainValidator

from mech3d.errors import InputError, unknown
from mech3d.model import GROUND, Joint
from mech3d.model.joints import JOINT_TYPES
from mech3d.scene.expressions import ExpressionError
from mech3d.scene.expressions.functions import CONSTANTS
from mech3d.scene.expressions.parser import with_names_changed
from mech3d.scene.includes.draft import Demand, Draft, Heading, Inclusion, Whole, entries
from mech3d.scene.includes.formulas import Placement, Triple, product, reflection, rotation_by, triple
from mech3d.scene.schema.base import Table, Value, Vector
from mech3d.scene.schema.dynamics import LoadTable, SpringTable
from mech3d.scene.schema.includes import IncludeTable
from mech3d.scene.schema.mechanism import JointTable, names_a_table
from mech3d.scene.source import Key, Origin

AnyTable = TypeVar("AnyTable", bound=Table)

# What a key holds, in whichever table it stands. The schema tells which keys hold numbers.
_POINT_KEYS = ("joint", "joints", "point", "between", "motors")
_LINK_KEYS = ("link", "links", "relative_to")
_FILE_KEYS = ("mesh", "file", "path")
_KEYS_OF_K = ("expression", "x", "y", "z", "rx", "ry", "rz")  # here k is the relative time, and no parameter


class Guest:
    """A `key` or a name that a method takes is the inner scene's, unless it says otherwise."""

    def __init__(self, draft: Draft, name: str, table: IncludeTable, inner: Whole) -> None:
        self.draft = draft
        self.name = name
        self.table = table
        self.document = inner.document
        self.source = inner.source
        self.key: Key = ("includes", name)
        self.host = table.on  # the draft's link that its ground is fixed to

        self.links_at: dict[str, list[str]] = {}  # by point
        for link, shape in self.document.links.items():
            for point in shape:
                self.links_at.setdefault(point, []).append(link)
        # Its links that become one with a link that is there already.
        self.merged = [link for link in self.document.links if table.join.get(link) in draft["links"]]
        self.frames: dict[str, Placement] = {}  # from each link's own frame to the one that it has in the draft
        self.counted: set[str] = set()  # the joints whose angle its drives, couplings or springs count
        self.phased: list[str] = []  # the links whose points are turned back on their shaft
        matrix = product(rotation_by(table.rotate), reflection(table.mirror))
        self.placement = Placement(matrix, triple(table.at), -1.0 if table.mirror else 1.0)
        names = {point: self.point(point) for point in self.links_at}
        self.inclusion = Inclusion(name, table, inner, self.placement, names)

    def prefixed(self, name: str) -> str:
        return f"{self.name}_{name}"

    def point(self, name: str) -> str:
        """Its name in the draft."""
        return self.table.join.get(name) or self.prefixed(name)

    def link(self, name: str) -> str:
        """Its name in the draft."""
        return self.host if name == GROUND else self.point(name)

    def joint(self, point: str) -> JointTable:
        return self.document.joints.get(point) or JointTable.model_validate({})

    def joint_type(self, point: str) -> type[Joint]:
        return JOINT_TYPES[self.joint(point).type]

    def kept(self, *heading: str) -> dict[str, Any]:
        """A table's entries, but for those that the include is `without`."""
        unwanted = self.table.without
        if heading[0] in unwanted or ".".join(heading) in unwanted:
            return {}
        stated = entries(self.document, heading).items()
        return {name: entry for name, entry in stated if ".".join((*heading, name)) not in unwanted}

    def add(self, heading: Heading, own_name: str, name: str, entry: object) -> None:
        """Put an entry into the draft under `name`, unless that has one already."""
        if name == self.prefixed(own_name):
            self.claim((*heading, name))
        if name not in self.draft[heading]:
            self.draft[heading][name] = entry
            self.credit((*heading, name), (*heading, own_name))

    def claim(self, outer_key: Key) -> None:
        """Refuse a name that another include gave already, as include a_b's point c and include a's b_c would."""
        other = self.draft.claims.setdefault(outer_key, self.name)
        if other != self.name:
            raise self.error(f"this and includes.{other} both give the name {outer_key[-1]}; rename one of them")

    def credit(self, outer_key: Key, key: Key) -> None:
        """Let a message about `outer_key` name this place in the inner file."""
        self.draft.origins[outer_key] = Origin(self.key, self.source, key)

    def error(self, cause: str, *of_include: str) -> InputError:
        return self.draft.source.error((*self.key, *of_include), cause)

    def inner_error(self, key: Key, cause: str) -> InputError:
        return self.error(self.source.located(key, cause))

    def demand(self, first: Triple, second: Triple, cause: str, *of_include: str, either_way: bool = False) -> None:
        """Have two vectors compared once the parameters have values. With `either_way`, they may be opposite."""
        if first != second:
            self.inclusion.demands.append(Demand(first, second, (*self.key, *of_include), cause, either_way))

    def leave_out(self, key: Key, why: str) -> None:
        self.inclusion.notes.append(self.source.located(key, f"left out, since {why}"))

    def renamed(self, table: AnyTable, key: Key) -> AnyTable:
        """The same table, with the draft's names for its points, links, parameters and files."""
        update: dict[str, Any] = {}
        for name in sorted(table.model_fields_set):
            value = getattr(table, name)
            if isinstance(value, Table):
                update[name] = self.renamed(value, (*key, name))
            elif name in _POINT_KEYS:
                update[name] = _each_text(value, self.point)
            elif name in _LINK_KEYS:
                update[name] = _each_text(value, self.link)
            elif isinstance(value, str) and _is_a_file(table, name, value):
                is_beside = self.source.folder == self.draft.source.folder
                update[name] = value if is_beside else str(self.source.folder / value)
            elif name in _KEYS_OF_K and isinstance(value, str):
                update[name] = self.numbers(value, (*key, name), variable="k")
            elif name == "factor":
                update[name] = self.numbers(value, (*key, name), variable="x")
            elif _holds_values(type(table), name):
                update[name] = self.numbers(value, (*key, name))
        return table.model_copy(update=update)

    def numbers(self, given: Any, key: Key, variable: str = "") -> Any:
        """A number, an expression, or lists or tables of them, with the draft's names for its parameters."""
        parameters = self.document.parameters

        def renamed(name: str) -> str:
            if name != variable and name in parameters:
                return self.prefixed(name)
            if name == variable or name in CONSTANTS:
                return name
            raise ExpressionError(unknown("parameter", name, parameters))

        def expression(text: str) -> str:
            try:
                return with_names_changed(text, renamed)
            except ExpressionError as error:
                raise self.inner_error(key, str(error)) from None

        return _each_text(given, expression)

    def sketch(self, point: str) -> Triple:
        """Its place in the inner scene's world."""
        return triple(self.numbers(self.document.points[point], ("points", point)))

    def shape(self, link: str) -> dict[str, Triple]:
        """A link's points, in its own frame."""
        shape = self.document.links[link]
        if isinstance(shape, dict):
            return {point: triple(self.numbers(place, ("links", link, point))) for point, place in shape.items()}
        for point in shape:
            if point not in self.document.points:
                cause = unknown("point", point, self.document.points)
                raise self.inner_error(("links", link), f"a list takes its points from [points]: {cause}")
        return {point: self.sketch(point) for point in shape}

    def frame(self, link: str, key: Key) -> Placement:
        """That of `frames`, for a link that the user named at `key`."""
        if link not in self.frames:
            raise self.inner_error(key, unknown("link", link, self.document.links))
        return self.frames[link]


def _is_a_file(table: Table, name: str, text: str) -> bool:
    if name in ("torque", "force"):
        return names_a_table(text)
    return name in _FILE_KEYS or (name == "curve" and isinstance(table, SpringTable | LoadTable))


def _each_text(given: Any, change: Callable[[str], str]) -> Any:
    if isinstance(given, list):
        return [_each_text(each, change) for each in given]
    if isinstance(given, dict):
        return {name: _each_text(each, change) for name, each in given.items()}
    return change(given) if isinstance(given, str) else given


@cache
def _holds_values(table: type[Table], name: str) -> bool:
    """Whether the schema lets the key hold expressions, alone or in lists."""
    validators = [each for kind in (Value, Vector) for each in get_args(kind) if isinstance(each, PlainValidator)]
    field = table.model_fields[name]
    parts = [field.annotation, *field.metadata]
    for part in parts:  # grows as it goes
        parts += get_args(part)
    return any(part in validators for part in parts)
