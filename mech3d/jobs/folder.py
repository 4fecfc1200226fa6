"""An output folder that is replaced as a whole, and in which only our own files are ever touched."""

import hashlib
import json
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path, PurePosixPath

from mech3d.errors import WriteError
from mech3d.files import write_text

_MANIFEST = ".mech3d-build.json"


class Folder:
    """Files are written under `stage`, and `publish` moves them into place."""

    def __init__(self, root: Path, stage: Path, inputs: frozenset[Path]) -> None:
        self.root, self.stage = root, stage
        self._earlier = {name: mark for name, mark in _manifest(root).items() if self._ours(name, mark, inputs)}

    def name_of(self, staged: Path) -> str:
        """Where a staged file will be, relative to the folder: beside any file of the user's that has its name."""
        wanted = PurePosixPath(staged.relative_to(self.stage).as_posix())
        names = (str(wanted.with_stem(f"{wanted.stem}-{n}") if n > 1 else wanted) for n in count(1))
        return next(name for name in names if name in self._earlier or not os.path.lexists(self.root / name))

    def publish(self) -> list[Path]:
        staged = {self.name_of(path): path for path in sorted(self.stage.rglob("*")) if path.is_file()}
        marks = {name: _mark(path) for name, path in staged.items()}
        for name in staged:
            (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        # Claim the new names first, so that an interrupted move leaves nothing that the next build does not own.
        write_text(self.root / _MANIFEST, json.dumps(marks | self._earlier, indent=1))
        for name, path in staged.items():
            os.replace(path, self.root / name)
        for name in self._earlier.keys() - staged.keys():
            if _mark(self.root / name) == self._earlier[name]:
                (self.root / name).unlink()
                with suppress(OSError):
                    if "/" in name:
                        (self.root / name).parent.rmdir()
        write_text(self.root / _MANIFEST, json.dumps(marks, indent=1))
        return [self.root / name for name in staged]

    def _ours(self, name: str, mark: str, inputs: frozenset[Path]) -> bool:
        """A scene that we wrote is the user's once they edit it or build from it."""
        path = self.root / name
        inside = path.is_file() and not path.is_symlink() and path.resolve().is_relative_to(self.root.resolve())
        return inside and path.resolve() not in inputs and (path.suffix != ".toml" or _mark(path) == mark)


@contextmanager
def staged(root: Path, inputs: frozenset[Path]) -> Iterator[Folder]:
    fresh, stage = not root.exists(), None
    try:
        root.mkdir(parents=True, exist_ok=True)
        stage = Path(tempfile.mkdtemp(prefix=".mech3d-", dir=root))
        yield Folder(root, stage, inputs)
    except OSError as error:
        raise WriteError(f"cannot write to {root}: {error.strerror or error}. Choose another folder with -o") from None
    except WriteError as error:
        raise WriteError(str(error).replace(str(stage), str(root))) from None
    finally:
        if stage:
            shutil.rmtree(stage, ignore_errors=True)
        if fresh:
            with suppress(OSError):
                root.rmdir()


def _mark(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _manifest(root: Path) -> dict[str, str]:
    try:
        listed = json.loads((root / _MANIFEST).read_bytes())
    except (OSError, ValueError):
        return {}
    return listed if isinstance(listed, dict) else {}
