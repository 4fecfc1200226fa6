"""The fonts of a set of drawings, and how much room text takes in them. A size is an em, in millimetres."""

import unicodedata
from bisect import bisect_right
from collections.abc import Iterable

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextToPath

from mech3d.fonts import fonts_for
from mech3d.formats.encoding.names import printable

# In ems, from the baseline: the room of a line of DejaVu Sans.
ASCENT = 0.93
DESCENT = 0.24

_LONGEST_LINE = 200  # letters; no column holds more


class Lettering:
    """The machine's fonts serve for the letters of `names` that our own lacks. What none has is `missing`."""

    def __init__(self, names: Iterable[str]) -> None:
        self.families, files, self.missing = fonts_for("".join(map(_plain, names)))
        self.is_truetype = all(file.lower().endswith(".ttf") for file in files)
        self._ruler = TextToPath()
        self._widths: dict[str, float] = {}  # in ems

    def font(self, points: float) -> FontProperties:
        return FontProperties(family=self.families, size=points)

    def spelt(self, text: str) -> str:
        """On one line, with its Unicode number for each missing letter, so that unlike names stay unlike."""
        return "".join(f"[U+{ord(letter):04X}]" if letter in self.missing else letter for letter in _plain(text))

    def width(self, line: str, size: float) -> float:
        if line not in self._widths:
            self._widths[line], _, _ = self._ruler.get_text_width_height_descent(line, self.font(1), ismath=False)
        return size * self._widths[line]

    def wrapped(self, text: str, size: float, width: float) -> list[str]:
        """`spelt`, in lines that break at spaces, or else where they are full."""
        lines = []
        rest = self.spelt(text) if text else ""
        while len(rest) > _LONGEST_LINE or self.width(rest, size) > width:
            end = self._letters_that_fit(rest[:_LONGEST_LINE], size, width)
            space = rest.rfind(" ", 0, end + 1)
            end = space if space > 0 else end
            lines.append(rest[:end].rstrip())
            rest = rest[end:].lstrip()
        return [*lines, rest] if rest else lines

    def _letters_that_fit(self, line: str, size: float, width: float) -> int:
        return max(1, bisect_right(range(1, len(line) + 1), width, key=lambda end: self.width(line[:end], size)))


def _plain(text: str) -> str:
    return unicodedata.normalize("NFC", printable(text))
