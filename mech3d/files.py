"""Writing files so that a failure, a full disk or Ctrl-C leaves the earlier ones whole."""

import os
import secrets
import stat
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path

from mech3d.errors import WriteError

# Within `together`: for each file that has been written, the scratch file that is to replace it.
_waiting: ContextVar[dict[Path, Path] | None] = ContextVar("waiting", default=None)


def scratch_in(folder: Path, suffix: str = "") -> Path:
    """An unused, hidden name. What is made under it has the usual rights, whereas `tempfile` keeps all others out."""
    return folder / f".mech3d-{secrets.token_hex(6)}{suffix}"


@contextmanager
def atomic(path: str | Path) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which replaces `path` only if the block succeeds."""
    target = Path(os.path.realpath(path))
    scratch = scratch_in(target.parent, target.suffix)
    waiting = _waiting.get()
    try:
        if target.exists() and not target.is_file():
            raise WriteError(f"cannot write {path}: it is not a plain file. Give a file name")
        target.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        if waiting is None:
            os.replace(scratch, target)
        else:
            os.replace(scratch, waiting.setdefault(target, scratch_in(target.parent, target.suffix)))
    except OSError as error:
        raise WriteError(f"cannot write {path}: {cause_of(error, target)}. Any earlier file is unchanged") from None
    finally:
        _discard(scratch)


def write_bytes(path: str | Path, data: bytes) -> Path:
    with atomic(path) as scratch:
        scratch.write_bytes(data)
    return Path(path)


def write_text(path: str | Path, text: str) -> Path:
    """Write UTF-8, with the line ends that `text` has."""
    return write_bytes(path, text.encode())


@contextmanager
def together() -> Iterator[None]:
    """All the files that the block writes take their places when it ends, or none does. It cannot read them back."""
    if _waiting.get() is not None:
        yield
        return
    waiting: dict[Path, Path] = {}
    token = _waiting.set(waiting)
    try:
        yield
        replace_all(waiting)
    finally:
        _waiting.reset(token)
        for scratch in waiting.values():
            _discard(scratch)


def cause_of(error: OSError, path: Path) -> str:
    """The system's reason. Windows says no more than "Access is denied" of a file that Excel has open."""
    cause = (error.strerror or str(error)).rstrip(".")
    if isinstance(error, PermissionError) and os.path.isfile(path):
        return f"{cause}. If another program has the file open, close it there"
    return cause


@dataclass
class _Change:
    """What `replace_all` does to one file."""

    target: Path
    successor: Path | None  # None removes the file
    aside: Path  # where the earlier file waits until every change is made
    vacated: bool = False  # whatever is at `target` from now on is the successor


def replace_all(successors: Mapping[Path, Path], stale: Sequence[Path] = ()) -> None:
    """Move each successor to the path that is its key, and remove the `stale` files: all of that, or nothing.

    The earlier files are renamed aside first, which is where one that is held open refuses. So old and new files are
    never seen together, even if the process is killed. The first of `successors` is the last to go and the first to
    arrive, as a list of the others must be.
    """
    changes = [_Change(target, successors.get(target), scratch_in(target.parent)) for target in (*successors, *stale)]
    try:
        for change in reversed(changes):
            with suppress(FileNotFoundError):
                os.rename(change.target, change.aside)
            change.vacated = True
        for change in changes:
            if change.successor is not None:
                os.replace(change.successor, change.target)
    except BaseException as error:
        troubles = _uninterrupted(_withdraw, changes[::-1]) + _uninterrupted(_restore, changes)
        if not isinstance(error, OSError) and not troubles:
            raise
        verb = "remove" if change.successor is None else "write"
        cause = cause_of(error, change.target) if isinstance(error, OSError) else "interrupted"
        outcome = "; ".join(troubles) or "No file was changed"
        raise WriteError(f"cannot {verb} {change.target}: {cause}. {outcome}") from None
    _uninterrupted(lambda change: _discard(change.aside), changes)


def _withdraw(change: _Change) -> str | None:
    """Remove the successor if it has arrived. Returns what to tell the user if that fails."""
    try:
        if change.vacated and os.path.lexists(change.target):
            os.unlink(change.target)
    except OSError:
        return f"The new {change.target} could not be removed"
    return None


def _restore(change: _Change) -> str | None:
    """Bring back the earlier file if it was set aside. Returns what to tell the user if that fails."""
    try:
        if os.path.lexists(change.aside):
            os.rename(change.aside, change.target)
    except OSError:
        return f"The earlier {change.target} is kept as {change.aside}"
    return None


def _uninterrupted(step: Callable[[_Change], str | None], changes: Sequence[_Change]) -> list[str]:
    """What `step` has to say of each change. This takes a moment and must not be left halfway, so Ctrl-C is ignored."""
    results: list[str | None] = []
    while len(results) < len(changes):
        with suppress(KeyboardInterrupt):
            for change in changes[len(results) :]:
                results.append(step(change))
    return [result for result in results if result]


def _discard(scratch: Path) -> None:
    with suppress(OSError):
        try:
            scratch.unlink()
        except PermissionError:  # Windows will not delete a file that is marked read-only
            scratch.chmod(stat.S_IWRITE)
            scratch.unlink()
