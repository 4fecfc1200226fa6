"""Where a scene came from, so that an error can name its file, line and key."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from mech3d.errors import InputError

Key = tuple[str | int, ...]

_WORD = r"""(?:"[^"\n]*"|'[^'\n]*'|[^\s.=\[\]{},#"']+)"""
_DOTTED = rf"{_WORD}(?:\s*\.\s*{_WORD})*"
_HEADER = re.compile(rf"\s*\[\[?\s*({_DOTTED})\s*\]\]?\s*(?:#.*)?$")
_ASSIGNMENT = re.compile(rf"\s*({_DOTTED})\s*=")


@dataclass(frozen=True)
class Source:
    label: str
    text: str
    folder: Path  # files that the scene names are relative to it

    def error(self, key: Key, cause: str) -> InputError:
        return InputError(self.located(key, cause))

    def located(self, key: Key, text: str) -> str:
        """`text`, after the file, line and key that it is about."""
        line = self._line(key)
        dotted = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in key).removeprefix(".")
        return f"{self.label}{f', line {line}' if line else ''}: {f'{dotted}: ' if key else ''}{text}"

    def _line(self, key: Key) -> int | None:
        """The first line that states the longest beginning of `key`."""
        names = [part for part in key if isinstance(part, str)]
        best, depth = None, 0
        for number, path in self._paths():
            shared = min(len(path), len(names))
            if shared > depth and path[:shared] == names[:shared]:
                best, depth = number, shared
        return best

    def _paths(self) -> Iterator[tuple[int, list[str]]]:
        table: list[str] = []
        for number, line in enumerate(self.text.split("\n"), 1):
            if header := _HEADER.match(line[:500]):
                table = _split(header[1])
                yield number, table
            elif assignment := _ASSIGNMENT.match(line[:500]):
                yield number, table + _split(assignment[1])


def _split(dotted: str) -> list[str]:
    return [word.strip("\"'") for word in re.findall(_WORD, dotted)]
