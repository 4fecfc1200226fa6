"""Workshop drawings: an A4 sheet for each distinct flat part, to scale and with its dimensions.

wording      what the tables and notes say
figures      numbers as they are stated
tables       setting those into columns
sheets       the border, the title block, and the choice of a scale
views        a part with its centre lines, dimensions and tags
dimensions   a dimension or a leader, where it is clear of all else
page         lines and text, and the paper that they take up
lettering    fonts, and the room that text takes
document     the PDF file
"""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from mech3d.files import write_bytes
from mech3d.formats.contents.drafting.details import Detail, Stack, details_of
from mech3d.formats.contents.drafting.forms import bounds, points_on
from mech3d.formats.contents.drafting.profiles import profiles_of
from mech3d.formats.encoding.names import listed, printable
from mech3d.formats.pdf import sheets, tables, views, wording
from mech3d.formats.pdf.document import own_style, pdf_of
from mech3d.formats.pdf.figures import Figures, ratio
from mech3d.formats.pdf.lettering import Lettering
from mech3d.formats.pdf.page import Page
from mech3d.formats.request import ExportRequest
from mech3d.solids.assembly import Part

_UNTAGGED = "The view has no room for every tag. Find the others by their X and Y."
_NO_FONT = (
    "Letters that no font on this machine has are written as their Unicode numbers. "
    "Install a font for the script of your names."
)


def drawings(request: ExportRequest, path: Path) -> list[Path]:
    subjects, not_flat = details_of(request)
    first_notes = _note_undrawn(request, not_flat)
    with own_style():
        lettering = _lettering(request)
        pages: list[tuple[Page, dict[str, str]]] = []  # each with the entries of its title block
        for subject in subjects:
            drawing = _Drawing(request, subject, lettering)
            pages += [(page, drawing.entries) for page in drawing.pages(() if pages else first_notes)]
        for number, (page, entries) in enumerate(pages, start=1):
            sheets.draw_frame(page, entries | {"Sheet": f"{number} of {len(pages)}"})
        data = pdf_of([page for page, _ in pages], printable(request.motion.scene.name))
    return [write_bytes(path, data)]


def _note_undrawn(request: ExportRequest, parts: Sequence[Part]) -> list[str]:
    """Returns what the first sheet says of them."""
    notes = []
    if names := [part.name for part in parts if part.role != "hardware"]:
        notes.append(f"Not drawn, since they are not plain plates: {listed(names)}.")
        request.note(f"{notes[-1]} Export such parts as STL, 3MF or STEP.")
    if kinds := sorted({part.kind or part.role for part in parts if part.role == "hardware"}):
        notes.append(f"The joints' hardware ({', '.join(kinds)}) is not drawn; the parts list has it.")
        request.note(notes[-1], routine=True)
    return notes


def _lettering(request: ExportRequest) -> Lettering:
    parts = request.assembly.parts
    names = [request.motion.scene.name, *request.motion.points]
    return Lettering([*names, *(part.name for part in parts), *(part.material for part in parts)])


class _Drawing:
    """Of one plate or one stack."""

    def __init__(self, request: ExportRequest, subject: Detail | Stack, lettering: Lettering) -> None:
        self.request = request
        self.subject = subject
        self.lettering = lettering
        outlines = views.outlines_of(subject) if isinstance(subject, Stack) else [subject.plate.outline]
        low, high = bounds(np.concatenate([points_on(outline) for outline in outlines]))
        self.size = high - low
        self.longest = max(self.size.real, self.size.imag)
        self.figures = Figures.of(request.motion.scene.units, self.longest)
        self.profiles = profiles_of(subject) if isinstance(subject, Detail) else []
        self.entries = {  # of the title block
            "Mechanism": request.motion.scene.name,
            "Part": wording.part_names(subject),
            "Material": (subject if isinstance(subject, Detail) else subject.layers[0].detail).material,
            "Thickness": self.figures.length(subject.thickness),
            "Quantity": str(subject.quantity if isinstance(subject, Detail) else len(subject.names)),
            "Units": self.figures.unit,
        }

    def pages(self, further_notes: Sequence[str]) -> list[Page]:
        """The one with the view, and any that its tables run on to. They lack their frames."""
        pages, is_all_tagged = self._drafted(further_notes)
        if not is_all_tagged:
            pages, _ = self._drafted([_UNTAGGED, *further_notes])
            self.request.note(
                f"The drawing of {printable(self.entries['Part'])} has no room for every tag.", routine=True
            )
        return pages

    def _drafted(self, further_notes: Sequence[str]) -> tuple[list[Page], bool]:
        runs = [tables.typeset(table, self.lettering) for table in self._tables(further_notes)]
        room_at = partial(views.room_for, self.subject, self.size)
        window, scale, placed, left_over = sheets.divided(runs, self.longest, room_at)
        self.entries["Scale"] = ratio(scale)
        page = Page(self.lettering)
        for each in placed:
            tables.draw(page, each)
        if isinstance(self.subject, Stack):
            is_all_tagged = views.draw_stack(page, window, scale, self.subject, self.figures)
        else:
            is_all_tagged = views.draw_detail(page, window, scale, self.subject, self.profiles, self.figures)
        return [page, *sheets.further_pages(left_over, self.lettering)], is_all_tagged

    def _tables(self, further_notes: Sequence[str]) -> list[tables.Table]:
        """What may be long comes last, so that only that runs on to another sheet."""
        subject = self.subject
        if isinstance(subject, Stack):
            main = [wording.stack_table(subject, self.figures)]
            notes = list(wording.STACK_NOTES)
            contours = []
        else:
            main = wording.main_tables(subject, self.profiles, self.figures)
            notes = list(dict.fromkeys(wording.detail_notes(subject, self.profiles, self.figures)))
            contours = wording.contour_tables(subject, self.profiles, self.figures)
        notes += [*self._general_notes(), *further_notes]
        cells = [cell for table in main for row in table.rows for cell in row]
        if self.lettering.missing & set("".join([*self.entries.values(), *notes, *cells])):
            notes.append("[U+...] is the Unicode number of a letter that no font had.")
            self.request.note(_NO_FONT)
        return [table for table in (*main, tables.notes_table(notes), *contours) if table.rows]

    def _general_notes(self) -> Iterator[str]:
        if self.request.scale != 1:
            yield f"Sizes are those of the model, which is {self.request.scale:g} times as large as the scene."
        for caption, text in sheets.too_long(self.entries, self.lettering).items():
            yield f"{caption}, in full: {text}"
