"""STL, binary or text. It has no unit."""

import re
from array import array
from pathlib import Path

import numpy as np

from mech3d import limits
from mech3d.solids.user_parts.polygons import from_polygons
from mech3d.solids.user_parts.stored import Stored, corrupt, counted, narrow_text, need_few

HEADER = 80  # bytes, followed by four that count the triangles
TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("unused", "<u2")])
_START = HEADER + 4
_OPENING = 4096  # bytes, enough to hold a text file's first facet

# A name is any text up to the end of its line, unless the whole file is on one line.
_NAME = re.compile(rb"solid[^\r\n]*?(?=[\r\n]|\Z|facet\s+normal\s+\S+\s+\S+\s+\S+\s+outer\s)")
_LOOP = re.compile(rb"(?:vertex\s+\S+\s+\S+\s+\S+\s+){3,}+")


def read(path: Path) -> Stored:
    data = path.read_bytes()
    stated = int.from_bytes(data[HEADER:_START], "little")
    # A binary file may begin with "solid" too, but only in a binary one does the length match the count.
    if len(data) != _START + stated * TRIANGLE.itemsize and _is_text(narrow_text(data[:_OPENING]).lower()):
        return _text(narrow_text(data).lower())
    return _binary(data, stated)


def _is_text(opening: bytes) -> bool:
    has_facet = re.search(rb"loop\s+vertex\s", opening) is not None
    return has_facet or (opening.lstrip().startswith(b"solid") and b"\0" not in opening)


def _text(text: bytes) -> Stored:
    text = _NAME.sub(b"solid ", text)
    if text.rfind(b"endsolid") <= text.rfind(b"endfacet"):
        raise corrupt("the text stops before 'endsolid'")
    coordinates = array("d")
    sides = array("q")
    for loop in _LOOP.finditer(text):
        words = loop[0].split()
        del words[::4]
        try:
            coordinates.extend(map(float, words))
        except ValueError:
            raise corrupt(f"facet {len(sides) + 1:,} has a coordinate that is no number") from None
        sides.append(len(words) // 3)
        need_few(len(sides))
    if len(coordinates) != 3 * text.count(b"vertex") or len(sides) < text.count(b"endfacet"):
        raise corrupt("a facet lacks a vertex or a coordinate")
    return from_polygons(np.asarray(coordinates).reshape(-1, 3), np.asarray(sides))


def _binary(data: bytes, stated: int) -> Stored:
    """Programs that write as they go leave the count wrong, so the length has a say too."""
    cut_short = corrupt("it is cut short, or is no STL file")
    held, spare = divmod(len(data) - _START, TRIANGLE.itemsize)
    if held < 0 or (held < stated and (spare or not held)):
        raise cut_short
    need_few(min(stated, held))
    with np.errstate(invalid="ignore"):
        corners = np.frombuffer(data, TRIANGLE, held, _START)["corners"].astype(float)
    miscount = f"states {counted(stated, 'triangle')} and holds {held:,}, all of which were read"
    if held < stated:
        return Stored([corners], notes=[miscount], fault_if_open=str(cut_short))
    surplus = corners[stated:]
    if not surplus.any():  # nothing, or padding
        return Stored([corners[:stated]])
    if (np.abs(surplus) < limits.NUMBER).all() and np.ptp(surplus, axis=1).any():
        return Stored([corners], notes=[miscount])
    ignored = len(data) - _START - stated * TRIANGLE.itemsize
    return Stored([corners[:stated]], notes=[f"ends in {ignored:,} bytes that are no triangles, and were not read"])
