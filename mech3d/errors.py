"""The errors that mech3d raises on purpose. Each carries one message for the user and an exit status."""

from collections.abc import Iterable
from difflib import get_close_matches

_LONGEST_COMPARED = 100  # characters of an unknown name; comparing costs their square
_MOST_LISTED = 30


class Mech3dError(Exception):
    """Base of every deliberate error."""

    exit_status = 2


class InputError(Mech3dError, ValueError):
    """A file or a call is wrong."""


class WriteError(InputError):
    """A file cannot be written: a full disk, no permission."""


class SetupError(Mech3dError):
    """This machine lacks something that the job needs: OpenGL, a display, an optional package."""


class MechanismError(Mech3dError):
    """The input is well-formed, but the mechanism will not assemble, locks, collides or misses a requirement."""

    exit_status = 1


class OmissionWarning(UserWarning):
    """A file was written, but it leaves out or simplifies something that one would expect in it."""


def unknown(kind: str, name: str, valid: Iterable[str]) -> str:
    """Say that `name` is no known `kind`, with the nearest valid name and the others."""
    names = list(valid)
    if not names:
        return f"unknown {kind} '{name}'; there are none to choose from"
    by_folded = {each.casefold(): each for each in names}
    nearest = get_close_matches(name.casefold()[:_LONGEST_COMPARED], by_folded, n=1)
    guess = f" Did you mean '{by_folded[nearest[0]]}'?" if nearest else ""
    more = ", …" if len(names) > _MOST_LISTED else ""
    return f"unknown {kind} '{name}'.{guess} Valid: {', '.join(names[:_MOST_LISTED])}{more}"
