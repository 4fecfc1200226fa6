"""Stating a mechanism in code, for a scene file that reads as if a person had written it.

    scene = SceneBuilder(trace=["A"])
    scene.parameter("r", 30, "the crank")
    scene.link("ground", O=(0, 0))
    scene.bar("crank", "O", "A", "r")
    scene.drive("crank", rpm=60)

The keys are those of docs/scenes.md. The builder only writes; the text is checked when it is read, like any scene.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, SupportsFloat, TypeAlias, TypedDict, Unpack

import tomlkit

from mech3d.model import Joint
from mech3d.scene import Scene, parse_scene

_DIGITS = 12  # far finer than anything is made, and few enough to hide the rounding of a calculation
_LINE_WIDTH = 120  # a list of vectors that is longer gets a line for each

Value: TypeAlias = float | str  # a number, or an expression of the parameters
Vector: TypeAlias = Sequence[Value]  # (x, y) or (x, y, z)


@dataclass(frozen=True)
class Commented:
    """A value with a comment at the end of its line."""

    value: Value | Vector
    comment: str


class DriveKeys(TypedDict, total=False):
    rpm: Value
    start: Value | Commented
    stop: Value
    time: Value
    law: Mapping[str, Sequence[float]]


class CouplingKeys(TypedDict, total=False):
    joints: tuple[str, str]
    ratio: Value
    radius: Value
    phase: Value


class PartKeys(TypedDict, total=False):
    link: str
    mode: Literal["separate", "join", "replace"]
    box: Vector
    cylinder: Sequence[Vector]
    diameter: Value
    tip: Value
    at: Vector
    mount: Vector
    colour: str


class SpringKeys(TypedDict, total=False):
    between: tuple[str, str]
    force: Value
    curve: Sequence[Vector]


class SceneBuilder:
    """Parameters, sketch, links and joints are written first, and the other tables in the order of the calls."""

    def __init__(self, trace: Sequence[str] = ()) -> None:
        self._trace = trace
        self._parameters = _Table(("parameters",))
        self._points = _Table(("points",))
        self._links = _Table(("links",), aligned=True)
        self._joints = _Table(("joints",), aligned=True)
        self._others: list[_Table] = []

    def parameter(self, name: str, value: Value, comment: str = "") -> None:
        self._parameters.add(name, Commented(value, comment))

    def sketch(self, point: str, place: Vector, comment: str = "") -> None:
        """About where a point starts, in the world. This chooses the branch that the linkage is assembled on."""
        self._points.add(point, Commented(place, comment))

    def link(self, name: str, /, **points: Vector) -> None:
        """A link, by its points in its own frame. Links that share a point's name are joined there."""
        self._links.add(name, points)

    def sketched_link(self, name: str, points: Sequence[str]) -> None:
        """A link whose points are where the sketch has them."""
        self._links.add(name, points)

    def bar(self, name: str, first: str, second: str, length: Value) -> None:
        """A link of two points, along its own x."""
        self.link(name, **{first: (0, 0), second: (length, 0)})

    def joint(self, point: str, kind: type[Joint], axis: Vector | None = None) -> None:
        """A joint that is not revolute about z."""
        keys: dict[str, object] = {"type": kind.type}
        if axis is not None:
            keys["axis"] = axis
        self._joints.add(point, keys)

    def drive(self, link: str, comment: str = "", **keys: Unpack[DriveKeys]) -> None:
        self._add_table(("drives", link), keys, comment)

    def coupling(self, kind: Literal["gears", "racks"], name: str, **keys: Unpack[CouplingKeys]) -> None:
        self._add_table((kind, name), keys)

    def part(self, name: str, comment: str = "", **keys: Unpack[PartKeys]) -> None:
        self._add_table(("parts", name), keys, comment)

    def spring(self, name: str, comment: str = "", **keys: Unpack[SpringKeys]) -> None:
        self._add_table(("dynamics", "springs", name), keys, comment)

    def mass(self, link: str, kilograms: Value) -> None:
        self._add_table(("dynamics", "links", link), {"mass": kilograms})

    def settings(self, table: Literal["solids", "film"], **keys: Value) -> None:
        self._add_table((table,), keys)

    def text(self) -> str:
        """The mechanism as TOML, with no name and no units."""
        blocks = [f"trace = {_inline(self._trace)}"] if self._trace else []
        blocks += [table.text() for table in (self._parameters, self._points, self._links, self._joints) if table.rows]
        blocks += [table.text() for table in self._others]
        return "\n\n".join(blocks) + "\n"

    def scene(self) -> Scene:
        """The mechanism alone, for a method's own simulations. `writing` makes the scene that the user gets."""
        return parse_scene(self.text())

    def _add_table(self, path: tuple[str, ...], keys: Mapping[str, object], comment: str = "") -> None:
        self._others.append(_Table(path, dict(keys), comment))


def number_text(number: float) -> str:
    """A number as a scene has it, also for use inside an expression."""
    return f"{float(number) + 0.0:.{_DIGITS}g}"  # + 0.0 turns −0 into 0


@dataclass
class _Table:
    path: tuple[str, ...]
    rows: dict[str, object] = field(default_factory=dict)
    comment: str = ""
    aligned: bool = False  # its equals signs stand under each other

    def add(self, key: str, value: object) -> None:
        if key in self.rows:
            raise ValueError(f"[{'.'.join(self.path)}] has {key} already")
        self.rows[key] = value

    def text(self) -> str:
        heading = ".".join(map(_key, self.path))
        width = max(len(_key(key)) for key in self.rows) if self.aligned else 0
        lines = [_with_comment(f"[{heading}]", self.comment)]
        lines += [_assignment(_key(key).ljust(width), value) for key, value in self.rows.items()]
        return "\n".join(lines)


def _assignment(key: str, value: object) -> str:
    if isinstance(value, Commented):
        return _with_comment(_assignment(key, value.value), value.comment)
    line = f"{key} = {_inline(value)}"
    if len(line) > _LINE_WIDTH and isinstance(value, list | tuple):
        rows = "".join(f"    {_inline(row)},\n" for row in value)
        return f"{key} = [\n{rows}]"
    return line


def _inline(value: object) -> str:
    if isinstance(value, str):
        return tomlkit.string(value).as_string()
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_key(key)} = {_inline(each)}" for key, each in value.items()) + " }"
    if isinstance(value, Sequence):
        return "[" + ", ".join(map(_inline, value)) + "]"
    assert isinstance(value, SupportsFloat)
    return number_text(float(value))


def _key(name: str) -> str:
    """In quotes, if TOML needs them."""
    return tomlkit.key(name).as_string()


def _with_comment(line: str, comment: str) -> str:
    return f"{line}    # {comment}" if comment else line
