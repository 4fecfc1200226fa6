"""What several commands share: their arguments, and how they report."""

import sys
import tomllib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.models import OptionInfo

from mech3d.errors import InputError, MechanismError, OmissionWarning

SceneName = Annotated[str, typer.Argument(metavar="SCENE", help="A scene file, or the name of a bundled scene.")]
Sets = Annotated[list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Replace a parameter. Repeatable.")]
Steps = Annotated[
    int | None, typer.Option(metavar="N", help="Divide the run into N equal steps. Default: 360 per turn.")
]
Points = Annotated[list[str] | None, typer.Option("--point", metavar="NAME", help="Use this point. Repeatable.")]
Against = Annotated[
    str | None, typer.Option(metavar="QUANTITY", help="The horizontal axis of plots. Default: the input.")
]
Lanes = Annotated[
    list[str] | None, typer.Option("--lane", metavar="QUANTITY", help="A row of the timing diagram. Repeatable.")
]
Comma = Annotated[
    bool, typer.Option("--decimal-comma", help="Write 1.5 as 1,5 and separate the cells with semicolons.")
]
At = Annotated[
    float | None, typer.Option(metavar="INPUT", help="Show the pose at this angle or travel of the first drive.")
]

_MOST_FILES = 4  # named in one line
_MOST_FAULTS = 10


def output(help: str, metavar: str = "FILE") -> OptionInfo:
    return typer.Option("--output", "-o", metavar=metavar, help=help)


def assignments(given: Iterable[str] | None, flag: str, form: str) -> dict[str, str]:
    """From each NAME=VALUE of a repeated flag. `form` is what to tell the user who gives anything else."""
    found = {}
    for text in given or ():
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value:
            raise InputError(f"{flag} {text}: expected {form}")
        found[name] = value
    return found


def settings(given: list[str] | None) -> dict[str, Any]:
    """Values are read as TOML; what is not TOML is an expression or a name."""
    found = {}
    for name, text in assignments(given, "--set", "NAME=VALUE, such as --set crank=35").items():
        try:
            found[name] = tomllib.loads(f"value = {text}")["value"]
        except (ValueError, RecursionError):
            found[name] = text
    return found


def tell(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"note: {note}", file=sys.stderr)


@contextmanager
def telling_omissions() -> Iterator[None]:
    """What the calls within it would warn of is told as notes, once they are done."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", OmissionWarning)
        yield
    tell(str(warning.message) for warning in caught)


def wrote(paths: list[Path]) -> None:
    if len(paths) > _MOST_FILES:
        print(f"Wrote {len(paths)} files, {paths[0]} … {paths[-1]}")
    else:
        print(f"Wrote {', '.join(map(str, paths))}")


def exit_on_faults(faults: list[str]) -> None:
    for fault in faults[:_MOST_FAULTS]:
        print(f"error: {fault}", file=sys.stderr)
    if len(faults) > _MOST_FAULTS:
        print(f"error: and {len(faults) - _MOST_FAULTS} more", file=sys.stderr)
    if faults:
        raise typer.Exit(MechanismError.exit_status)
