"""Text in any script, set by matplotlib."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from mech3d.fonts import fonts_for

_DPI = 72  # at which a point is a pixel
# Text is set on a canvas with room for the widest and tallest letters, in ems, and then cropped.
_ROOM_ACROSS_A_LETTER = 1.3
_ROOM_UP = 2.6
_LONGEST = 80  # letters in a line
_TAG = {"boxstyle": "round,pad=0.28,rounding_size=0.4", "linewidth": 0, "alpha": 0.85}


def one_line(text: str, longest: int = _LONGEST) -> str:
    """Printable, and cut short if need be. A control character would make an SVG file ill-formed."""
    line = "".join(letter if letter.isprintable() else " " for letter in text)
    return line if len(line) <= longest else line[: longest - 1] + "…"


def font_file(text: str = "") -> str:
    """The one font file that best covers `text`, for VTK, which cannot mix fonts."""
    return fonts_for(text).files[-1]


@contextmanager
def typesetting(texts: Iterable[str], settings: dict | None = None) -> Iterator[None]:
    """Within this, matplotlib takes `$` literally, finds fonts for `texts`, and ignores the user's own style."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update({"text.parse_math": False, "font.family": fonts_for("".join(texts)).families})
        matplotlib.rcParams.update(settings or {})
        # A letter that no font on the machine has is drawn as a box, which says as much as the warning.
        warnings.filterwarnings("ignore", message="Glyph .* missing|Matplotlib currently does not support")
        yield


def text_image(text: str, em: float, colour: str, backing: str | None = None, longest: int = _LONGEST) -> Image.Image:
    """`text` in RGBA, at `em` pixels to the em, on a rounded tag if a `backing` colour is given."""
    text = one_line(text, longest)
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
