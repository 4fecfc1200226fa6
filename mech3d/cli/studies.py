"""The sweep command: parameter studies and tolerance studies."""

from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer.models import OptionInfo

import mech3d
from mech3d import limits
from mech3d.cli.options import (
    Against,
    SceneName,
    Sets,
    Steps,
    assignments,
    exit_on_faults,
    output,
    settings,
    tell,
    wrote,
)
from mech3d.cli.text import table
from mech3d.errors import InputError
from mech3d.files import together

if TYPE_CHECKING:
    from mech3d.analysis.studies import Sweep, Tolerance

_RANGE = "NAME=FROM:TO:COUNT or NAME=A,B,C"
_USUAL_COUNT = 11  # ten equal steps
_SHOWN = 40  # rows printed when the table also goes to a file


def _repeated(flag: str, metavar: str, help: str) -> OptionInfo:
    return typer.Option(flag, metavar=metavar, help=f"{help} Repeatable.")


def sweep(
    scene: SceneName,
    vary: Annotated[
        list[str] | None, _repeated("--vary", "NAME=RANGE", "The values of a parameter: FROM:TO:COUNT or A,B,C.")
    ] = None,
    tolerances: Annotated[
        list[str] | None, _repeated("--tolerance", "NAME=WIDTH", "A parameter may be wrong by ± WIDTH.")
    ] = None,
    figures: Annotated[
        list[str] | None, _repeated("--figure", "FIGURE", "A figure of merit, such as 'stroke(P.x)'.")
    ] = None,
    curves: Annotated[list[str] | None, _repeated("--curve", "QUANTITY", "A quantity to plot, such as P.vx.")] = None,
    against: Against = None,
    paths: Annotated[list[Path] | None, output("A .csv table, or a .png or .svg plot. Repeatable.")] = None,
    sets: Sets = None,
    steps: Steps = None,
    samples: Annotated[int, typer.Option(metavar="N", help="The number of random designs in a tolerance study.")] = 500,
) -> None:
    """Try many values of parameters, or study their tolerances.

    \b
    A quantity is a value that changes along the run:
      of a point P  P.x, P.vx, P.ax (also y, z), P.speed, P.acceleration, the invariants P.S, P.V, P.W
      of a link     link.angle, link.omega, link.alpha
      of a joint J  J.travel, J.transmission, J.pressure
      others        input, time, and those in the scene's [quantities]

    \b
    A figure of merit is one number for the whole run, from a quantity Q or a point P:
      min(Q), max(Q), peak(Q), stroke(Q), mean(Q), rms(Q), time_ratio(Q), dwell(Q),
      wobble(Q, INTERVAL), straightness(P), straight(P, TOLERANCE)

    \b
    Examples:
      mech3d sweep two-slider --vary gamma=0:270:4 --curve D.S --curve D.V --curve D.W -o study.png
      mech3d sweep four-bar --vary crank=20:55:8 --figure 'min(B.transmission)' -o table.csv
      mech3d sweep looper --tolerance a=0.02 --tolerance c=0.05 --figure 'stroke(E.y)'
    """
    from mech3d.jobs import studies

    if bool(vary) == bool(tolerances) or (tolerances and curves):
        raise InputError(f"give either --vary {_RANGE}, or --tolerance NAME=WIDTH with no --curve")
    if against and not curves:
        raise InputError("--against needs a --curve to plot against it")
    paths = paths or []
    for path in paths:
        studies.need_suffix(path)
    loaded = mech3d.load(scene, settings(sets))
    film = loaded.document.film
    against = against or (film.against if film else None)
    study: Sweep | Tolerance
    if vary:
        if curves and against:
            curves = list(dict.fromkeys([against, *curves]))
        study = mech3d.sweep(loaded, _ranges(vary), figures or (), curves or (), steps)
        total = len(study.assembled)
        failed = total - int(study.assembled.sum())
    else:
        study = mech3d.tolerance(loaded, _widths(tolerances), figures or (), samples)
        total = study.samples
        failed = study.failed
    _print_rows(study, shortened=bool(paths))
    if paths and vary and total > _SHOWN:
        print(f"… and {total - _SHOWN} more")
    if failed == total:
        exit_on_faults(["no design in these ranges completes the run; `mech3d check` with --set shows why"])
    if paths:
        with together():
            for path in paths:
                studies.save(study, path, loaded.name, against or "input")
        wrote(paths)
    tell(loaded.values.notes)
    if failed:
        tell([f"{failed} of {total} designs cannot be assembled, or lock during the run."])


def _print_rows(study: "Sweep | Tolerance", shortened: bool) -> None:
    from mech3d.jobs.studies.tables import summary_rows

    rows = summary_rows(study)
    header = next(rows)
    print(table([header, *(islice(rows, _SHOWN) if shortened else rows)]))


def _ranges(given: list[str]) -> dict[str, list[float]]:
    ranges = {}
    for name, text in assignments(given, "--vary", _RANGE).items():
        try:
            ranges[name] = _evenly_spaced(text) if ":" in text else [float(part) for part in text.split(",")]
        except ValueError:
            expected = f"{_RANGE}, with a COUNT from 2 to {limits.SWEEP_DESIGNS:,}"
            raise InputError(f"--vary {name}={text}: expected {expected}") from None
    return ranges


def _evenly_spaced(text: str) -> list[float]:
    """From FROM:TO:COUNT or FROM:TO. Anything else is a ValueError."""
    if text.count(":") == 1:
        text += f":{_USUAL_COUNT}"
    from_text, to_text, count_text = text.split(":")
    first = float(from_text)
    span = float(to_text) - first
    count = int(count_text)
    if not 2 <= count <= limits.SWEEP_DESIGNS:
        raise ValueError(count)
    return [first + span * index / (count - 1) for index in range(count)]


def _widths(given: list[str] | None) -> dict[str, float]:
    widths = {}
    for name, text in assignments(given, "--tolerance", "NAME=WIDTH").items():
        try:
            widths[name] = float(text.lstrip("±"))
        except ValueError:
            raise InputError(f"--tolerance {name}={text}: expected a number, such as {name}=0.05") from None
    return widths
