"""An output folder that is replaced as a whole, and in which only our own files are ever touched."""

import hashlib
import json
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain, count
from pathlib import Path, PurePosixPath

from mech3d.errors import WriteError
from mech3d.files import cause_of, replace_all, scratch_in, write_text

_MANIFEST = ".mech3d-build.json"  # the digest of each file that the last build wrote, by its name


class Folder:
    """Files are written under `stage`, and `publish` moves them into place: all of them, or none."""

    def __init__(self, root: Path, stage: Path, inputs: frozenset[Path]) -> None:
        self.root = root
        self.stage = stage
        self._earlier = {name: digest for name, digest in _manifest(root).items() if self._ours(name, digest, inputs)}

    def name_of(self, staged: Path) -> str:
        """Where a staged file will be, relative to the folder: beside any file of the user's that has its name."""
        wanted = PurePosixPath(staged.relative_to(self.stage).as_posix())
        numbered = (str(wanted.with_stem(f"{wanted.stem}-{n}")) for n in count(2))
        # A numbered name may be that of another staged file, as a second print plate's is.
        names = chain([str(wanted)], (name for name in numbered if not (self.stage / name).exists()))
        return next(name for name in names if name in self._earlier or not os.path.lexists(self.root / name))

    def publish(self) -> list[Path]:
        staged = {self.name_of(path): path for path in sorted(self.stage.rglob("*")) if path.is_file()}
        digests = {name: _digest(path) for name, path in staged.items()}
        manifest = write_text(self.stage / _MANIFEST, json.dumps(digests, indent=1))
        successors = {self.root / name: path for name, path in staged.items()}
        stale = [self.root / name for name in self._earlier if name not in staged and self._unedited(name)]
        with _folders(path.parent for path in successors):
            replace_all({self.root / _MANIFEST: manifest} | successors, stale)
        _remove_empty({path.parent for path in stale} - {self.root})
        return list(successors)

    def _unedited(self, name: str) -> bool:
        path = self.root / name
        return path.is_file() and _digest(path) == self._earlier[name]

    def _ours(self, name: str, digest: str, inputs: frozenset[Path]) -> bool:
        """A scene that we wrote is the user's once they edit it or build from it."""
        path = self.root / name
        inside = path.is_file() and not path.is_symlink() and path.resolve().is_relative_to(self.root.resolve())
        return inside and path.resolve() not in inputs and (path.suffix != ".toml" or _digest(path) == digest)


@contextmanager
def staged(root: Path, inputs: frozenset[Path]) -> Iterator[Folder]:
    # Not `mkdtemp`: on Windows, files would inherit its owner-only rights and keep them when they are moved.
    stage = scratch_in(root)
    try:
        with _folders([stage]):
            try:
                yield Folder(root, stage, inputs)
            finally:
                shutil.rmtree(stage, ignore_errors=True)
    except OSError as error:
        path = Path(str(error.filename or root).replace(str(stage), str(root)))
        advice = "No file was changed" if path.is_file() and path != root else "Choose another folder with -o"
        raise WriteError(f"cannot write to {path}: {cause_of(error, path)}. {advice}") from None
    except WriteError as error:
        raise WriteError(str(error).replace(str(stage), str(root))) from None


@contextmanager
def _folders(wanted: Iterable[Path]) -> Iterator[None]:
    """Make the folders that are missing, and remove them again if the block leaves them empty."""
    needed = set(wanted)
    missing = {each for folder in needed for each in (folder, *folder.parents) if not os.path.lexists(each)}
    try:
        for folder in needed:
            folder.mkdir(parents=True, exist_ok=True)
        yield
    finally:
        _remove_empty(missing)


def _remove_empty(folders: Iterable[Path]) -> None:
    for folder in sorted(folders, reverse=True):  # the innermost first
        with suppress(OSError):
            folder.rmdir()


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _manifest(root: Path) -> dict[str, str]:
    try:
        listed = json.loads((root / _MANIFEST).read_bytes())
    except (OSError, ValueError):
        return {}
    return listed if isinstance(listed, dict) else {}
