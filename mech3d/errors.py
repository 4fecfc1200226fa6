"""The errors that mech3d raises on purpose. Each carries one message for the user and an exit status."""

from collections.abc import Iterable
from difflib import get_close_matches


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
    folded = {each.casefold(): each for each in names}
    near = get_close_matches(name.casefold()[:100], folded, n=1, cutoff=0.6)
    guess = f" Did you mean '{folded[near[0]]}'?" if near else ""
    return f"unknown {kind} '{name}'.{guess} Valid: {', '.join(names[:30])}{', …' if len(names) > 30 else ''}"
