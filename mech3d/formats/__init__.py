"""Files for other programs.

    registry    the table of formats, and the choice of one by a file's name
    writing     `write`, which checks the options and calls the format's writer
    request     what every writer is given
    contents/   what goes into a file: placed meshes, traced paths and flat drawings
    encoding/   how names, colours and rotations are spelled; `tables` does that for CSV

Every other module holds the writers of one kind of file, and is imported only when it is used. A writer is

    def kind(request: ExportRequest, path: Path) -> list[Path]

It writes through `mech3d.files`, returns all the files that it wrote, and tells `request.note` what it leaves out.
"""

from mech3d.formats.registry import FORMATS, Format, choose
from mech3d.formats.request import Note
from mech3d.formats.writing import warn, write

__all__ = ["FORMATS", "Format", "Note", "choose", "warn", "write"]
