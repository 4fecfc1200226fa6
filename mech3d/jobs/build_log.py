"""The record of a build: what was written, what could not be, and what the files leave out."""

import warnings
from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from mech3d import formats
from mech3d.errors import InputError, MechanismError, OmissionWarning, SetupError, WriteError
from mech3d.jobs.folder import Folder
from mech3d.jobs.report import Report
from mech3d.kinematics import Motion

if TYPE_CHECKING:
    from mech3d.solids.assembly import Assembly


class Step(NamedTuple):
    name: str  # of the file, within the folder
    purpose: str
    write: Callable[[Path], Path | Iterable[Path]]  # gives the files that it wrote


class _Written(NamedTuple):
    paths: list[Path]
    purpose: str


@dataclass
class BuildLog:
    folder: Folder
    known: Container[str] = ()  # the check's own notes, which need no repeating
    _written: list[_Written] = field(default_factory=list)
    _left_out: dict[str, list[str]] = field(default_factory=dict)  # files, by the reason
    _remarks: dict[str, list[str]] = field(default_factory=dict)  # files, by a note that holds for them

    def run(self, step: Step, listed_first: bool = False) -> None:
        """A file that this mechanism or this machine cannot give is left out. A disk that refuses stops the build."""
        try:
            # The check has the notes on forces.
            with warnings.catch_warnings(action="ignore", category=OmissionWarning):
                written = step.write(self.folder.stage / step.name)
        except WriteError:
            raise
        except (InputError, SetupError, MechanismError) as error:
            self.leave_out([step.name], str(error))
            return
        paths = [written] if isinstance(written, Path) else list(written)
        self._written.insert(0 if listed_first else len(self._written), _Written(paths, step.purpose))

    def leave_out(self, names: Iterable[str], reason: str) -> None:
        self._left_out.setdefault(reason, []).extend(names)

    def export(self, model: "Motion | Assembly", kind: str | None, path: Path) -> list[Path]:
        """Write a file of `formats`, and keep its notes."""
        notes: list[formats.Note] = []
        paths = formats.write(model, path, kind, notes=notes)
        became_a_folder = path not in paths
        name = f"{path.stem}/" if became_a_folder else path.relative_to(self.folder.stage).as_posix()
        for note in notes:
            if note.text not in self.known:
                self._remarks.setdefault(note.text, []).append(name)
        return paths

    def notes(self) -> list[str]:
        remarks = [f"{', '.join(names)}: {text}" for text, names in self._remarks.items()]
        return remarks + [f"No {' or '.join(names)}: {reason}" for reason, names in self._left_out.items()]

    def index(self, report: Report) -> str:
        """The folder's index.md."""
        paragraphs = [f"# {report['name']}", "The check passes." if report["ok"] else "**The check fails:**"]
        if findings := report["faults"] + report["notes"]:
            paragraphs.append("\n".join(f"- {finding}" for finding in findings))
        table = ["| File | What it is for |", "|---|---|"]
        for written in self._written:
            names = ", ".join(f"`{self.folder.name_of(path)}`" for path in written.paths)
            table.append(f"| {names} | {written.purpose} |")
        paragraphs.append("\n".join(table))
        return "\n\n".join(paragraphs) + "\n"
