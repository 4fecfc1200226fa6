"""Handing the notes on how a file was read on to the scene that was made from it."""

from collections.abc import Iterator
from contextlib import contextmanager

from mech3d.errors import MechanismError
from mech3d.scene import Scene


def carry_notes(origin: Scene, result: Scene) -> None:
    """Give `result` those notes of `origin` that it does not have already, at whatever line and key."""
    known = {_remark(note) for note in result.values.notes}
    result.values.notes.extend(note for note in origin.values.notes if _remark(note) not in known)


@contextmanager
def refusals_with_notes(scene: Scene) -> Iterator[None]:
    """A requirement may be out of reach only because of how a table was read, so a refusal brings the notes along."""
    try:
        yield
    except MechanismError as error:
        for note in scene.values.notes:
            if note not in getattr(error, "__notes__", ()):
                error.add_note(note)
        raise


def _remark(note: str) -> str:
    """A note reads "file, line: key: remark"."""
    return note.split(": ", 2)[-1]
