"""The page's data as text. web/data.js undoes this.

The data is JSON, in which each numpy array is replaced by a reference:

    {"array": its type, such as "float32", "start": its first byte, "length": how many numbers it has}

The arrays themselves lie in one block, flat and little-endian, which is deflated (zlib) and then written in base 64.
Equal arrays are stored once: the plots share one x, and like pins share one mesh.
"""

import base64
import json
import zlib
from collections.abc import Mapping
from typing import NamedTuple, TypedDict

import numpy as np

_ALIGNMENT = 8  # bytes; in JavaScript an array must start at a multiple of its numbers' size


class Packed(NamedTuple):
    """Both are safe inside a script element."""

    json: str
    block: str


class _Reference(TypedDict):
    array: str
    start: int
    length: int


def pack(data: Mapping[str, object]) -> Packed:
    block = bytearray()
    references: dict[tuple[str, bytes], _Reference] = {}  # by type and content

    def store(array: np.ndarray) -> _Reference:
        content = array.astype(array.dtype.newbyteorder("<")).tobytes()
        key = (array.dtype.name, content)
        if key not in references:
            references[key] = _Reference(array=array.dtype.name, start=len(block), length=array.size)
            padding = bytes(-len(content) % _ALIGNMENT)
            block.extend(content + padding)
        return references[key]

    text = json.dumps(data, default=store, allow_nan=False, separators=(",", ":"))
    return Packed(
        json=text.replace("<", "\\u003c"),  # or a name could close the element
        block=base64.b64encode(zlib.compress(block)).decode(),
    )
