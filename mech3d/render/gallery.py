"""A page of Markdown with a picture of each of many scenes."""

import io
import tempfile
from collections.abc import Mapping
from html import escape
from pathlib import Path

from PIL import Image

from mech3d import progress
from mech3d.files import write_bytes, write_text
from mech3d.render.film import animate
from mech3d.solids.assembly import Assembly

_SIZE = (640, 400)  # pixels; sharp at half the width of a page
_COLUMNS = 2
_INTRODUCTION = """# Gallery

These scenes come with mech3d. `mech3d build NAME` makes the parts, film and report of one, and `mech3d new NAME`
copies it to a file that you can edit. `mech3d gallery -o docs` draws this page again.
"""


def gallery(assemblies: Mapping[str, Assembly], folder: str | Path) -> list[Path]:
    """Write gallery.md in `folder`, and a picture for each name in images/gallery below it."""
    pictures = []
    cells = []
    with progress.task("Drawing the gallery", len(assemblies)) as advance:
        for name, assembly in assemblies.items():
            picture = f"images/gallery/{name}.png"
            pictures.append(write_bytes(Path(folder, picture), _thumbnail(assembly)))
            cells.append(_cell(name, picture, assembly))
            advance()
    page = write_text(Path(folder, "gallery.md"), f"{_INTRODUCTION}\n{_table(cells)}")
    return [page, *pictures]


def _thumbnail(assembly: Assembly) -> bytes:
    """In 256 colours, which is a third of the size and looks the same."""
    packed = io.BytesIO()
    with tempfile.TemporaryDirectory(prefix="mech3d-") as scratch:
        (still,) = animate(assembly, Path(scratch, "still.png"), size=_SIZE, transparent=False)
        with Image.open(still) as picture:
            picture.quantize(256, kmeans=3, dither=Image.Dither.NONE).save(packed, "PNG", optimize=True)
    return packed.getvalue()


def _cell(name: str, picture: str, assembly: Assembly) -> str:
    scene = assembly.motion.scene
    about = escape(" ".join((scene.document.description or scene.name).split()))
    image = f'<img src="{escape(picture)}" alt="{escape(scene.name)}">'
    return f'<td width="50%" valign="top">{image}<br><code>{escape(name)}</code>: {about}</td>\n'


def _table(cells: list[str]) -> str:
    rows = ""
    for first in range(0, len(cells), _COLUMNS):
        row = "".join(cells[first : first + _COLUMNS])
        rows += f"<tr>\n{row}</tr>\n"
    return f"<table>\n{rows}</table>\n"
