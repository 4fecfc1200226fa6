"""The small text files from which CAD programs make curves and motor profiles."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from mech3d.files import write_text
from mech3d.formats.job import Job
from mech3d.formats.names import file_names
from mech3d.formats.traces import traces


def solidworks(job: Job, path: Path) -> list[Path]:
    # Without its own unit, a value would be read in the document's.
    return _one_each(path, {name: _rows(xyz, "{:.6f}mm\t{:.6f}mm\t{:.6f}mm") for name, xyz in traces(job).items()})


def fusion(job: Job, path: Path) -> list[Path]:
    return _one_each(path, {name: _rows(xyz / 10, "{:.7f},{:.7f},{:.7f}") for name, xyz in traces(job).items()})


def creo(job: Job, path: Path) -> list[Path]:
    text = "open\r\narclength\r\n"
    for section, xyz in enumerate(traces(job).values(), 1):
        numbered = np.column_stack([np.arange(len(xyz)) + 1, xyz])
        text += f"begin section ! {section}\r\nbegin curve\r\n" + _rows(numbered, "{:.0f} {:.6f} {:.6f} {:.6f}")
    return [write_text(path, text)]


def drive(job: Job, path: Path) -> list[Path]:
    """Degrees or scene units from the start, since a motor in a motion study moves on from the assembled pose."""
    motion, texts = job.motion, {}
    for each in motion.mechanism.drives:
        values = motion.coordinate(each.coordinate)
        texts[each.link] = _rows(np.column_stack([motion.time, values - values[0]]), "{:.9f},{:.9f}")
    return _one_each(path, texts)


def _rows(table: np.ndarray, form: str) -> str:
    return "".join(form.format(*row) + "\r\n" for row in (table.round(10) + 0.0).tolist())


def _one_each(path: Path, texts: Mapping[str, str]) -> list[Path]:
    """A file holds one: the first goes to `path`, and the others beside it under their names."""
    paths = [path, *(path.with_stem(f"{path.stem}-{stem}") for stem in file_names(texts)[1:])]
    return [write_text(each, text) for each, text in zip(paths, texts.values(), strict=True)]
