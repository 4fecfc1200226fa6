"""The sweep command: parameter studies and tolerance studies."""

from itertools import islice
from pathlib import Path
from typing import Annotated, Any

import typer

import mech3d
from mech3d import limits
from mech3d.cli import text
from mech3d.cli.options import SceneName, Sets, Steps, finish, output, pairs, settings, tell, wrote
from mech3d.errors import InputError
from mech3d.files import together

_RANGE = "NAME=FROM:TO:COUNT or NAME=A,B,C"
_SHOWN = 40  # rows printed when the table also goes to a file


def _repeated(flag: str, metavar: str, help: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=f"{help} Repeatable.")


def sweep(
    scene: SceneName,
    vary: Annotated[list[str] | None, _repeated("--vary", "NAME=RANGE", "FROM:TO:COUNT, or A,B,C.")] = None,
    tolerances: Annotated[list[str] | None, _repeated("--tolerance", "NAME=WIDTH", "± on a parameter.")] = None,
    figures: Annotated[list[str] | None, _repeated("--figure", "FIGURE", "Such as 'stroke(P.x)'.")] = None,
    curves: Annotated[list[str] | None, _repeated("--curve", "QUANTITY", "Such as P.vx, against the input.")] = None,
    paths: Annotated[list[Path] | None, output("A .csv table, or a .png or .svg plot. Repeatable.")] = None,
    sets: Sets = None,
    steps: Steps = None,
    samples: Annotated[int, typer.Option(metavar="N", help="Random designs in a tolerance study.")] = 500,
) -> None:
    """Try parameters over ranges, or find how tolerances on them spread a path or a figure.

    \b
    Quantities: P.x P.vx P.ax (also y, z), P.speed, P.acceleration, link.angle, link.omega,
      link.alpha, J.travel, J.transmission, J.pressure, and the invariants P.S P.V P.W.
    Figures: min, max, peak, stroke, time_ratio or dwell of a quantity;
      wobble(QUANTITY, SPAN), straightness(P), straight(P, TOLERANCE).

    \b
    Examples:
      mech3d sweep two-slider --vary gamma=0:270:4 --curve D.S --curve D.V --curve D.W -o study.png
      mech3d sweep four-bar --vary crank=20:55:8 --figure 'min(B.transmission)' -o table.csv
      mech3d sweep looper --tolerance a=0.02 --tolerance c=0.05 --figure 'stroke(E.y)'
    """
    from mech3d.jobs import studies

    if bool(vary) == bool(tolerances) or (tolerances and curves):
        raise InputError(f"give either --vary {_RANGE}, or --tolerance NAME=WIDTH with no --curve")
    for path in paths or ():
        studies.need_suffix(path)
    loaded = mech3d.load(scene, settings(sets))
    study: Any
    if vary:
        ranges = {name: _values(name, spec) for name, spec in pairs(vary, "--vary", _RANGE).items()}
        study = mech3d.sweep(loaded, ranges, figures or (), curves or (), steps)
        total, failed = len(study.assembled), int((~study.assembled).sum())
    else:
        widths = {name: _width(name, spec) for name, spec in pairs(tolerances, "--tolerance", "NAME=WIDTH").items()}
        study = mech3d.tolerance(loaded, widths, figures or (), samples)
        total, failed = study.samples, study.failed
    print(text.table(list(islice(studies.rows(study), _SHOWN + 1 if paths else None))))
    if paths and vary and total > _SHOWN:
        print(f"… and {total - _SHOWN} more")
    finish(["no design in these ranges makes the run; `mech3d check` with --set says why"] if failed == total else [])
    with together():
        for path in paths or ():
            studies.save(study, path, loaded.name)
    if paths:
        wrote(paths)
    tell([f"{failed} of {total} designs do not assemble, or lock."] if failed else [])


def _values(name: str, spec: str) -> list[float]:
    try:
        if ":" not in spec:
            return [float(part) for part in spec.split(",")]
        low, high, *rest = spec.split(":")
        (count,) = (int(part) for part in rest or ["11"])
        if 2 <= count <= limits.SWEEP_DESIGNS:
            return [float(low) + (float(high) - float(low)) * at / (count - 1) for at in range(count)]
    except ValueError:
        pass
    raise InputError(f"--vary {name}={spec}: expected {_RANGE}, with a COUNT from 2 to {limits.SWEEP_DESIGNS:,}")


def _width(name: str, spec: str) -> float:
    try:
        return float(spec.lstrip("±"))
    except ValueError:
        raise InputError(f"--tolerance {name}={spec}: expected a number, such as {name}=0.05") from None
