"""Writing files so that a failure, a full disk or Ctrl-C leaves the earlier file whole."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from mech3d.errors import WriteError


@contextmanager
def atomic(path: str | Path) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which replaces `path` only if the block succeeds."""
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".mech3d-{secrets.token_hex(6)}{target.suffix}")
    try:
        if target.exists() and not target.is_file():
            raise WriteError(f"cannot write {path}: it is not a plain file. Give a file name")
        target.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        os.replace(scratch, target)
    except OSError as error:
        raise WriteError(f"cannot write {path}: {error.strerror or error}. Any earlier file is unchanged") from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_bytes(path: str | Path, data: bytes) -> Path:
    with atomic(path) as scratch:
        scratch.write_bytes(data)
    return Path(path)


def write_text(path: str | Path, text: str) -> Path:
    """Write UTF-8, with the line ends that `text` has."""
    return write_bytes(path, text.encode())
