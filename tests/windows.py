"""What Windows does and other systems do not, as mocks."""

import errno
import os
from pathlib import Path


def hold_open(monkeypatch, file):
    """As Excel holds a file: it can be read, but not replaced, renamed or deleted."""

    def refusing(call):
        def guarded(*paths, **options):
            if any(Path(path).resolve() == file.resolve() for path in paths):
                raise PermissionError(errno.EACCES, "Access is denied", str(paths[0]))
            return call(*paths, **options)

        return guarded

    for name in ("replace", "rename", "unlink", "remove"):
        monkeypatch.setattr(os, name, refusing(getattr(os, name)))


def snapshot(folder):
    """Every file's bytes and every folder, hidden ones too."""
    return {path: path.read_bytes() if path.is_file() else None for path in folder.rglob("*")}
