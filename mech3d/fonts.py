"""Fonts for text in any script: matplotlib's own first, and then the machine's for what that lacks."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

import matplotlib
from matplotlib.font_manager import FontEntry, fontManager
from matplotlib.ft2font import FT2Font

# It covers Latin, Greek and Cyrillic.
_OWN = FontEntry(fname=str(Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")), name="DejaVu Sans")


class Fonts(NamedTuple):
    families: list[str]  # in the order in which to try them
    files: list[str]
    missing: set[str]  # the letters that none of them has


def fonts_for(text: str) -> Fonts:
    """Our own font, and each of the machine's that has a letter which is still missing."""
    chosen = [_OWN]
    missing = {letter for letter in text if letter.isprintable()} - _letters_in(_OWN.fname)
    others = _regular_fonts()
    while missing and (font := next(others, None)):
        if found := missing & _letters_in(font.fname):
            chosen.append(font)
            missing -= found
    return Fonts([font.name for font in chosen], [font.fname for font in chosen], missing)


def _regular_fonts() -> Iterator[FontEntry]:
    for font in sorted(fontManager.ttflist, key=lambda font: (font.name, font.fname)):
        is_regular = font.style == font.stretch == "normal" and font.weight in (400, "normal")
        if is_regular and "Last Resort" not in font.name:  # which has a mere placeholder for every letter
            yield font


@cache
def _letters_in(file: str) -> frozenset[str]:
    with suppress(OSError, RuntimeError):  # a font that was removed, or is damaged
        font = FT2Font(file)
        if font.scalable:
            return frozenset(map(chr, font.get_charmap()))
    return frozenset()
