"""Commands that make and verify a design."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import mech3d
from mech3d.cli.options import At, Comma, Points, SceneName, Sets, Steps, exit_on_faults, output, settings, tell, wrote
from mech3d.cli.text import report_text, requirements_table
from mech3d.errors import InputError
from mech3d.files import together


def build(
    scene: SceneName,
    folder: Annotated[Path | None, output("The folder to write. Default: NAME-build.", "DIR")] = None,
    sets: Sets = None,
    steps: Steps = None,
    film: Annotated[bool, typer.Option("--film/--no-film", help="Make the film, which takes most of the time.")] = True,
) -> None:
    """Write all results into one folder.

    This simulates and checks the mechanism, and writes its parts, CAD files, plots, film and report.
    A file of requirements is synthesized first.

    \b
    Examples:
      mech3d build looper
      mech3d build looper-spec --set length=46 -o long-looper
    """
    result = mech3d.build(scene, folder, settings(sets), steps, film)
    print(report_text(result.report, brief=True))
    print(f"\nWrote {len(result.files)} files to {result.folder}. Open report.html; index.md describes each file.")
    tell(result.report["notes"])
    exit_on_faults(result.report["faults"])


def simulate(
    scene: SceneName,
    path: Annotated[Path | None, output("A .csv or .npz file. Default: CSV on standard output.")] = None,
    sets: Sets = None,
    steps: Steps = None,
    points: Points = None,
    decimal_comma: Comma = False,
) -> None:
    """Write the motion of every point and link.

    The table has their positions, velocities and accelerations in each frame (instant) of the run.

    \b
    Examples:
      mech3d simulate four-bar -o four-bar.csv
      mech3d simulate looper --steps 12 --point E
    """
    from mech3d.formats.trajectory import trajectory_text

    if path is not None and path.suffix.lower() not in (".csv", ".npz"):
        raise InputError(f"cannot write {path}: trajectories go to .csv or .npz; `mech3d export` has other formats")
    motion = mech3d.simulate(mech3d.load(scene, settings(sets)), steps)
    tell(motion.notes)
    if motion.too_coarse:
        degrees = round(motion.coarseness)
        enough = (len(motion.time) - 1) * degrees
        tell([f"A link turns about {degrees}° between two frames. --steps {enough} would show its motion."])
    if path is None:
        sys.stdout.writelines(trajectory_text(motion, points or None, decimal_comma))
    else:
        wrote(mech3d.export(motion, path, points=points, decimal_comma=decimal_comma))


def synth(
    requirements: Annotated[
        str, typer.Argument(metavar="SPEC", help="A file or a bundled scene with [synthesis], [optimize] or [balance].")
    ],
    path: Annotated[Path, output("The scene to write.", "SCENE.toml")],
    sets: Sets = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The plot of the result and its error. Default: SCENE.png.")
    ] = None,
    alternatives: Annotated[
        bool, typer.Option("--alternatives", help="Also write the other designs found, as SCENE-2.toml and so on.")
    ] = False,
) -> None:
    """Find dimensions that meet requirements, and write a scene.

    \b
    Examples:
      mech3d synth function -o rocker.toml
      mech3d synth looper-spec --set length=46 -o looper46.toml
    """
    from mech3d.jobs.present import plot_design
    from mech3d.jobs.report import missed, requirement_facts
    from mech3d.scene.reader import locate

    if path.suffix.lower() != ".toml":
        raise InputError(f"cannot write {path}: a scene's name ends in .toml")
    if path.resolve() == locate(requirements).resolve():
        raise InputError(f"{path} holds the requirements; write the scene to another file")
    design = mech3d.synthesize(requirements, settings(sets))
    with together():
        paths = [design.save(path), plot_design(design, plot or path.with_suffix(".png"))]
        if alternatives:
            for number, alternative in enumerate(design.alternatives, 2):
                paths.append(alternative.save(path.with_stem(f"{path.stem}-{number}")))
    achieved = requirement_facts(design.figures)
    print(requirements_table(achieved), end="\n\n")
    wrote(paths)
    tell(design.notes)
    if design.others and not alternatives:
        tell([f"{len(design.others)} other design(s) were found; --alternatives writes those that can be built."])
    exit_on_faults(missed(achieved))


def check(
    scene: SceneName,
    sets: Sets = None,
    steps: Annotated[
        int | None,
        typer.Option(metavar="N", help="Has no effect, because the check also covers the motion between frames."),
    ] = None,
    json: Annotated[bool, typer.Option("--json", help="Print all results as JSON.")] = False,
) -> None:
    """Check that the mechanism moves, and that no parts collide.

    This gives the mobility, any lock, the transmission angles and the clearance, for the whole run.

    \b
    Examples:
      mech3d check looper
      mech3d check four-bar --set crank=55 --json
    """
    from mech3d.jobs.report import as_json

    if steps is not None and steps < 1:
        raise InputError(f"steps must be a whole number of 1 or more, not {steps}")
    report = mech3d.check(mech3d.load(scene, settings(sets)))
    print(as_json(report).rstrip() if json else report_text(report))
    tell(report["notes"])
    if report["collisions"]:
        tell(["To see the collision, run `mech3d build` with the same scene, and open collision.png or report.html."])
    exit_on_faults(report["faults"])


def export(
    scene: SceneName,
    path: Annotated[Path, output("The file to write. Its extension chooses the format.")],
    sets: Sets = None,
    kind: Annotated[
        str | None, typer.Option("--kind", metavar="KIND", help="What the file contains; see the list above.")
    ] = None,
    at: At = None,
    tolerance: Annotated[
        float | None, typer.Option(metavar="LENGTH", help="The maximum distance of a mesh from the exact surface.")
    ] = None,
    points: Points = None,
    decimal_comma: Comma = False,
    duration: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="The duration of one loop of a .glb animation.")
    ] = None,
    steps: Steps = None,
) -> None:
    """Write a file for another program.

    There are formats for CAD programs, 3D printers, laser cutters, spreadsheets and browsers.

    \b
    Formats, with their kinds (the first is the default):
      .stl .obj      assembly, parts (one file for each part, laid flat)
      .3mf           assembly, plate
      .dxf .svg      sheet, parts, paths
      .csv           trajectory, poses, forces, parts, drive, cam, fusion

    \b
    Other formats:
      .step          solid parts for a CAD program
      .sldcrv .ibl   a path for a CAD program
      .glb           the animated model
      .npz           the motion as numpy arrays
      .html          the interactive report
      .pdf           dimensioned drawings of the flat parts
      .xml .urdf     models for MuJoCo and for other robot simulators

    \b
    Examples:
      mech3d export looper -o looper.step --at 90
      mech3d export four-bar -o print.3mf --kind plate
      mech3d export jansen -o foot.sldcrv --point P7
    """
    from mech3d.formats import Note
    from mech3d.jobs.models import prepare
    from mech3d.jobs.present import export_design

    loaded, design = prepare(scene, settings(sets))
    motion = mech3d.simulate(loaded, steps)
    tell(motion.notes)
    options = {
        "input": at,
        "tolerance": tolerance,
        "points": points,
        "decimal_comma": decimal_comma,
        "duration": duration,
    }
    notes: list[Note] = []
    wrote(export_design(motion, design, path, kind, options, notes))
    tell(note.text for note in notes)
