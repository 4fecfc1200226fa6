"""Pages as the bytes of a PDF file, with vector lines and real text. matplotlib writes it."""

import cmath
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from mech3d.formats.pdf.page import PAPER, Page

_MM_IN_INCH = 25.4
_POINTS_IN_MM = 72 / _MM_IN_INCH
# How fonts are embedded. The first gives text that any reader can search, but it takes only TrueType outlines.
_AS_TRUETYPE = 42
_AS_DRAWN_LETTERS = 3


@contextmanager
def own_style() -> Iterator[None]:
    """Within this, matplotlib ignores the user's own settings."""
    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update({"path.simplify": False, "path.snap": False, "lines.scale_dashes": False})
        if "font.enable_last_resort" in matplotlib.rcParams:  # from 3.11: a font of placeholders, slow to embed
            matplotlib.rcParams["font.enable_last_resort"] = False
        yield


def pdf_of(pages: Sequence[Page], title: str) -> bytes:
    """With no date, so that the same pages give the same bytes."""
    file = BytesIO()
    font_type = _AS_TRUETYPE if pages[0].lettering.is_truetype else _AS_DRAWN_LETTERS
    metadata = {"Title": title, "Creator": "mech3d", "CreationDate": None}
    with matplotlib.rc_context({"pdf.fonttype": font_type}), PdfPages(file, metadata=metadata) as document:
        for page in pages:
            document.savefig(_figure(page))
    return file.getvalue()


def _figure(page: Page) -> Figure:
    figure = Figure(figsize=(PAPER.real / _MM_IN_INCH, PAPER.imag / _MM_IN_INCH))
    in_mm = Affine2D().scale(1 / _MM_IN_INCH) + figure.dpi_scale_trans
    for pen, lines in page.lines.items():
        dashes = (0, [length * _POINTS_IN_MM for length in pen.dashes]) if pen.dashes else "solid"
        stroke = PathPatch(_path(lines), fill=False, linewidth=pen.width * _POINTS_IN_MM, linestyle=dashes)
        stroke.set(transform=in_mm, joinstyle="round")
        figure.add_artist(stroke)
    if page.fills:
        figure.add_artist(PathPatch(_path(page.fills), facecolor="black", linewidth=0, transform=in_mm))
    figure.add_artist(_Labels(page)).set_transform(in_mm)
    return figure


class _Labels(Artist):
    """All the text of a page. It is placed already, so matplotlib need not measure it again as it does a `Text`."""

    def __init__(self, page: Page) -> None:
        super().__init__()
        self.page = page

    def draw(self, renderer: RendererBase) -> None:
        context = renderer.new_gc()
        for label in self.page.labels:
            x, y = self.get_transform().transform((label.start.real, label.start.imag))
            font = self.page.lettering.font(label.size * _POINTS_IN_MM)
            renderer.draw_text(context, x, y, label.text, font, math.degrees(cmath.phase(label.direction)))
        context.restore()


def _path(lines: Sequence[np.ndarray]) -> Path:
    paths = (Path(np.column_stack([line.real, line.imag]), closed=line[0] == line[-1]) for line in lines)
    return Path.make_compound_path(*paths)
