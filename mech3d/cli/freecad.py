"""The command that installs the add-on for FreeCAD, and that the add-on calls."""

from pathlib import Path
from typing import Annotated

import typer

from mech3d.cli.options import output


def freecad(
    folder: Annotated[Path | None, output("FreeCAD's Mod folder. Default: its usual location.", "DIR")] = None,
    question: Annotated[Path | None, typer.Option("--answer", hidden=True)] = None,
) -> None:
    """Install the add-on for FreeCAD.

    With it, you can open, move, rebuild and check a scene in FreeCAD.

    \b
    Examples:
      mech3d freecad
      mech3d freecad -o path/to/FreeCAD/Mod
    Then start FreeCAD, and open a scene with File > Open.
    """
    if question is not None:
        from mech3d.freecad.answering import answer

        answer(question)
        return
    from mech3d.freecad.installing import install
    from mech3d.solids.shapes import brep  # noqa: F401  (it fails without the extra `step`, as the add-on would)

    print(f"Installed the add-on in {', '.join(map(str, install(folder)))}")
    print("Start FreeCAD, and open a scene with File > Open.")
