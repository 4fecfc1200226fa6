"""The container of binary glTF 2.0: lists of JSON objects that refer to each other by index, and one buffer."""

import json
import struct
from collections.abc import Mapping, Sequence

import numpy as np

# The format's codes: for what a view of the buffer holds, and for the type of its numbers.
VERTICES = 34962
INDICES = 34963
_UNSIGNED = 5125
_FLOAT = 5126

_FILE_HEADER = struct.Struct("<4sII")  # "glTF", the version, the whole length
_CHUNK_HEADER = struct.Struct("<I4s")  # its length and its type


class Glb:
    def __init__(self) -> None:
        self._lists: dict[str, list[Mapping[str, object]]] = {}
        self._buffer = bytearray()

    def add(self, list_name: str, **entry: object) -> int:
        """Gives the entry's index."""
        entries = self._lists.setdefault(list_name, [])
        entries.append(entry)
        return len(entries) - 1

    def add_array(self, values: np.ndarray, target: int | None = None) -> int:
        """Put numbers (n,) or vectors (n, k) in the buffer, and give the index of their accessor."""
        values = values.astype("<u4" if target == INDICES else "<f4").reshape(len(values), -1)
        count, width = values.shape
        use = {"target": target} if target else {}
        view = self.add("bufferViews", buffer=0, byteOffset=len(self._buffer), byteLength=values.nbytes, **use)
        self._buffer += values.tobytes()
        return self.add(
            "accessors",
            bufferView=view,
            componentType=_UNSIGNED if target == INDICES else _FLOAT,
            count=count,
            type="SCALAR" if width == 1 else f"VEC{width}",
            min=values.min(axis=0).tolist(),
            max=values.max(axis=0).tolist(),
        )

    def to_bytes(self, name: str, roots: Sequence[int]) -> bytes:
        """With one scene of this name. `roots` are the nodes that are no other's children."""
        document = {
            "asset": {"version": "2.0", "generator": "mech3d"},
            "scene": 0,
            **self._lists,
            "scenes": [{"name": name, "nodes": list(roots)}],
            "buffers": [{"byteLength": len(self._buffer)}],
        }
        text = json.dumps(document).encode()
        text += b" " * (-len(text) % 4)  # chunks start at multiples of four bytes
        chunks = _chunk(b"JSON", text) + _chunk(b"BIN", self._buffer)
        return _FILE_HEADER.pack(b"glTF", 2, _FILE_HEADER.size + len(chunks)) + chunks


def _chunk(kind: bytes, data: bytes | bytearray) -> bytes:
    return _CHUNK_HEADER.pack(len(data), kind) + data
