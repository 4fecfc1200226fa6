"""Wavefront OBJ: its polygons. It has no unit, and a group may be a body, a face or a colour, so groups are ignored."""

import io
import re
from array import array
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from mech3d.solids.user_parts.polygons import from_polygons
from mech3d.solids.user_parts.stored import Stored, corrupt, counted, narrow_text, need_few

# Statements that give geometry with no polygons.
_UNREAD = {"surf": "free-form surface", "curv": "free-form curve", "l": "line", "call": "included file"}
_UNREAD |= dict.fromkeys(("bsp", "bzp", "cdp"), "free-form surface")
# Statements of looks and grouping, of single points, and those that only serve a free-form one.
_HARMLESS = re.compile(
    r"v[tncp]|[gosp]|mg|(use)?(mtl|map)(lib)?|bevel|[cd]_interp|lod|(shadow|trace)_obj|[cs]tech"
    r"|cstype|deg|bmat|step|curv2|parm|trim|hole|scrv|sp|end|con|res"
)
_SIGNS_OF_NUMBER = "+-.0123456789"


def read(path: Path) -> Stored:
    text = narrow_text(path.read_bytes()).rstrip(b"\0\x1a")
    if b"\0" in text[:1000]:
        raise corrupt("an OBJ file is text, and this is not")
    model = _Model()
    for line, (keyword, *values) in _statements(text):
        model.take(line, keyword.lower(), values)
        need_few(len(model.sides))
    return model.stored()


class _Model:
    """What the statements have said so far."""

    def __init__(self) -> None:
        self.coordinates = array("d")
        self.indices = array("q")  # of the corners of one polygon after another, from 0
        self.sides = array("q")  # of each polygon
        self.unread: Counter[str] = Counter()
        self.strange_lines: list[int] = []

    def take(self, line: int, keyword: str, values: list[str]) -> None:
        try:
            if keyword == "v":
                x, y, z = values[:3]  # a weight or a colour may follow
                self.coordinates.extend((float(x), float(y), float(z)))
            elif keyword in ("f", "fo") and len(values) >= 3:
                self.indices.extend(_face(values, len(self.coordinates) // 3))
                self.sides.append(len(values))
            elif keyword in _UNREAD:
                self.unread[_UNREAD[keyword]] += 1
            elif keyword not in ("vn", "vt") and not _HARMLESS.fullmatch(keyword):
                self.strange_lines.append(line)
        except (ValueError, OverflowError):
            needs = "three numbers, with decimal points" if keyword == "v" else "the numbers of vertices in the file"
            raise corrupt(f"line {line:,} needs {needs}") from None

    def stored(self) -> Stored:
        vertices = np.asarray(self.coordinates).reshape(-1, 3)
        corners = np.asarray(self.indices)
        if corners.max(initial=-1) >= len(vertices):
            raise corrupt(f"a face uses vertex {corners.max() + 1:,}, and there are only {len(vertices):,}")
        stored = from_polygons(vertices[corners], np.asarray(self.sides))
        notes = list(stored.notes)
        if lines := self.strange_lines:
            notes.append(f"has {counted(len(lines), 'line')} that could not be understood, from line {lines[0]:,}")
        return replace(stored, unread=[counted(count, kind) for kind, count in self.unread.items()], notes=notes)


def _face(values: list[str], vertices_so_far: int) -> list[int]:
    """Each value is vertex/texture/normal. A vertex counts from 1 or, if negative, back from this line."""
    numbers = [int(value.partition("/")[0]) for value in values]
    indices = [vertices_so_far + number if number < 0 else number - 1 for number in numbers]
    if min(indices) < 0:
        raise ValueError
    return indices


def _statements(text: bytes) -> Iterator[tuple[int, list[str]]]:
    """The first line and the words of each statement, with no comments, and with continued lines joined."""
    start = 0
    words: list[str] = []
    continued = False
    for number, line in enumerate(io.TextIOWrapper(io.BytesIO(text), "ascii", "ignore"), 1):
        content = line.partition("#")[0].rstrip()
        more = content.removesuffix("\\").split()
        # A name may end in a backslash too, as a Windows folder does, and must not swallow the next statement.
        if continued and (not more or more[0][0] in _SIGNS_OF_NUMBER):
            words += more
        else:
            if words:
                yield start, words
            start = number
            words = more
        continued = content.endswith("\\")
    if words:
        yield start, words
