"""Text in any script. matplotlib sets it, with its own font first and the machine's fonts for what that lacks."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from PIL import Image

FAMILY = "DejaVu Sans"  # ships with matplotlib; covers Latin, Greek and Cyrillic


def plain(text: str, longest: int = 80) -> str:
    """One printable line. A control character would make an SVG file ill-formed."""
    line = "".join(letter if letter.isprintable() else " " for letter in text)
    return line if len(line) <= longest else line[: longest - 1] + "…"


def font_file(text: str = "") -> str:
    """The one font file that best covers `text`, for VTK, which cannot mix fonts."""
    return _file_of(_families(text)[-1])


@contextmanager
def typesetting(texts: Iterable[str], settings: dict | None = None) -> Iterator[None]:
    """Within this, matplotlib takes `$` literally, finds fonts for `texts`, and ignores the user's own style."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update({"text.parse_math": False, "font.family": _families("".join(texts))})
        matplotlib.rcParams.update(settings or {})
        # A letter that no font on the machine has is drawn as a box, which says as much as the warning.
        warnings.filterwarnings("ignore", message="Glyph .* missing|Matplotlib currently does not support")
        yield


def sprite(text: str, height: float, colour: str, backing: str | None = None) -> Image.Image:
    """`text` as an RGBA picture whose letters are `height` pixels to the em, on a rounded tag if `backing` is given."""
    text = plain(text)
    with typesetting([text]):
        figure = Figure(figsize=((len(text) + 2) * height * 1.3 / 72, 2.6 * height / 72), dpi=72, facecolor="none")
        tag = {"boxstyle": "round,pad=0.28,rounding_size=0.4", "facecolor": backing, "linewidth": 0, "alpha": 0.85}
        figure.text(0.5, 0.5, text, size=height, color=colour, ha="center", va="center", bbox=tag if backing else None)
        picture = rasterize(figure)
    return picture.crop(picture.getchannel("A").getbbox() or (0, 0, 1, 1))


def rasterize(figure: Figure) -> Image.Image:
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return Image.fromarray(np.array(canvas.buffer_rgba()))


def _families(text: str) -> list[str]:
    families = [FAMILY]
    missing = {ord(letter) for letter in text if letter.isprintable()} - _letters(_file_of(FAMILY))
    for font in sorted(font_manager.fontManager.ttflist, key=lambda font: font.name) if missing else ():
        upright = font.style == "normal" and font.weight in (400, "normal")
        # "Last Resort" claims every letter, and draws a placeholder for each.
        if missing and upright and "Last Resort" not in font.name and missing & _letters(font.fname):
            families.append(font.name)
            missing -= _letters(font.fname)
    return families


@cache
def _file_of(family: str) -> str:
    return str(font_manager.findfont(font_manager.FontProperties(family=[family], style="normal", weight="normal")))


@cache
def _letters(file: str) -> frozenset[int]:
    with suppress(OSError, RuntimeError):
        return frozenset(FT2Font(file).get_charmap())
    return frozenset()
