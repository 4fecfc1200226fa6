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

_FAMILY = "DejaVu Sans"  # ships with matplotlib; covers Latin, Greek and Cyrillic
_DPI = 72  # at which a point is a pixel
# Text is set on a canvas with room for the widest and tallest letters, in ems, and then cropped.
_ROOM_ACROSS_A_LETTER = 1.3
_ROOM_UP = 2.6
_TAG = {"boxstyle": "round,pad=0.28,rounding_size=0.4", "linewidth": 0, "alpha": 0.85}


def one_line(text: str, longest: int = 80) -> str:
    """Printable, and cut short if need be. A control character would make an SVG file ill-formed."""
    line = "".join(letter if letter.isprintable() else " " for letter in text)
    return line if len(line) <= longest else line[: longest - 1] + "…"


def font_file(text: str = "") -> str:
    """The one font file that best covers `text`, for VTK, which cannot mix fonts."""
    return _file_of(_families_for(text)[-1])


@contextmanager
def typesetting(texts: Iterable[str], settings: dict | None = None) -> Iterator[None]:
    """Within this, matplotlib takes `$` literally, finds fonts for `texts`, and ignores the user's own style."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update({"text.parse_math": False, "font.family": _families_for("".join(texts))})
        matplotlib.rcParams.update(settings or {})
        # A letter that no font on the machine has is drawn as a box, which says as much as the warning.
        warnings.filterwarnings("ignore", message="Glyph .* missing|Matplotlib currently does not support")
        yield


def text_image(text: str, em: float, colour: str, backing: str | None = None) -> Image.Image:
    """`text` in RGBA, at `em` pixels to the em, on a rounded tag if a `backing` colour is given."""
    text = one_line(text)
    width = (len(text) + 2) * em * _ROOM_ACROSS_A_LETTER
    height = _ROOM_UP * em
    tag = {**_TAG, "facecolor": backing} if backing else None
    with typesetting([text]):
        figure = Figure(figsize=(width / _DPI, height / _DPI), dpi=_DPI, facecolor="none")
        figure.text(0.5, 0.5, text, size=em, color=colour, ha="center", va="center", bbox=tag)
        image = rasterize(figure)
    inked = image.getchannel("A").getbbox()
    return image.crop(inked or (0, 0, 1, 1))


def rasterize(figure: Figure) -> Image.Image:
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return Image.fromarray(np.array(canvas.buffer_rgba()))


def _families_for(text: str) -> list[str]:
    """Our own family, then each of the machine's that has a letter still missing."""
    families = [_FAMILY]
    missing = {ord(letter) for letter in text if letter.isprintable()} - _letters_in(_file_of(_FAMILY))
    fonts = _regular_fonts()
    while missing and (font := next(fonts, None)):
        if found := missing & _letters_in(font.fname):
            families.append(font.name)
            missing -= found
    return families


def _regular_fonts() -> Iterator[font_manager.FontEntry]:
    for font in sorted(font_manager.fontManager.ttflist, key=lambda font: font.name):
        # "Last Resort" claims every letter, and draws a placeholder for each.
        if font.style == "normal" and font.weight in (400, "normal") and "Last Resort" not in font.name:
            yield font


@cache
def _file_of(family: str) -> str:
    return str(font_manager.findfont(font_manager.FontProperties(family=[family], style="normal", weight="normal")))


@cache
def _letters_in(file: str) -> frozenset[int]:
    with suppress(OSError, RuntimeError):
        return frozenset(FT2Font(file).get_charmap())
    return frozenset()
