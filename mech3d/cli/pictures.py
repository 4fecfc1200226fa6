"""Commands that draw."""

import re
from pathlib import Path
from typing import Annotated

import typer
from typer.models import OptionInfo

import mech3d
from mech3d.cli.options import (
    Against,
    At,
    Lanes,
    Points,
    SceneName,
    Sets,
    Steps,
    output,
    settings,
    tell,
    telling_omissions,
    wrote,
)
from mech3d.errors import InputError

_KINDS_OF_FORCE = frozenset({"effort", "force", "polar", "shaking"})


def _flag(help: str, metavar: str | None = None) -> OptionInfo:
    """Its default is the scene's [film] table, so the help shows none."""
    return typer.Option(help=help, metavar=metavar, show_default=False)


def animate(
    scene: SceneName,
    path: Annotated[Path, output("A .mp4, .gif or .png file, or ####.png for numbered frames.")],
    sets: Sets = None,
    size: Annotated[str | None, _flag("The size in pixels, such as 1920x1080.", "WxH")] = None,
    duration: Annotated[float | None, _flag("The duration of one loop of the film.", "SECONDS")] = None,
    fps: Annotated[int | None, _flag("Frames per second.", "N")] = None,
    quality: Annotated[str | None, _flag("draft (faster) or full.", "NAME")] = None,
    camera: Annotated[
        str | None, _flag("front, back, left, right, top, bottom, iso, or AZIMUTH,ELEVATION.", "VIEW")
    ] = None,
    up: Annotated[str | None, _flag("The axis that points up.", "AXIS")] = None,
    zoom: Annotated[float | None, _flag("A value above 1 zooms in on the traced paths.", "FACTOR")] = None,
    orbit: Annotated[
        float | None, _flag("The angle through which the camera moves; 360 is a full circle.", "DEGREES")
    ] = None,
    theme: Annotated[str | None, _flag("light or dark.", "NAME")] = None,
    transparent: Annotated[bool | None, _flag("Make the background of a PNG file transparent.")] = None,
    traces: Annotated[bool | None, _flag("Draw the traced paths.")] = None,
    target: Annotated[bool | None, _flag("Draw the path or the poses of the requirements.")] = None,
    labels: Annotated[bool | None, _flag("Show the names of the points.")] = None,
    arrows: Annotated[
        list[str] | None, _flag("Draw arrows: velocity, acceleration or force. Repeatable.", "NAME")
    ] = None,
    ghosts: Annotated[int | None, _flag("Also draw N faint poses, spread over the run.", "N")] = None,
    explode: Annotated[float | None, _flag("Move the parts apart; 1 gives a normal exploded view.", "AMOUNT")] = None,
    plot: Annotated[list[str] | None, _flag("A quantity to plot beside the model. Repeatable.", "NAME")] = None,
    against: Against = None,
    lanes: Lanes = None,
    points: Points = None,
    at: At = None,
    beside: Annotated[str | None, _flag("A second scene to show on the right.", "SCENE2")] = None,
    steps: Steps = None,
) -> None:
    """Make a film or a picture.

    You can also store the options in the scene's [film] table.

    \b
    Examples:
      mech3d animate looper -o looper.mp4 --orbit 40 --theme dark
      mech3d animate jansen -o leg.gif --plot velocity --arrows velocity
      mech3d animate four-bar -o still.png --at 90 --labels --transparent
    """
    from mech3d.jobs.models import drafted

    motion = mech3d.simulate(mech3d.load(scene, settings(sets)), steps)
    tell(motion.notes)
    options = {
        "size": _size(size),
        "camera": _camera(camera),
        "duration": duration,
        "fps": fps,
        "quality": quality,
        "up": up,
        "zoom": zoom,
        "orbit": orbit,
        "theme": theme,
        "transparent": transparent,
        "traces": traces,
        "target": target,
        "labels": labels,
        "arrows": arrows or None,
        "ghosts": ghosts,
        "explode": explode,
        "plot": plot or None,
        "against": against,
        "lanes": lanes or None,
        "points": points or None,
        "at": at,
    }
    assembly = drafted(motion)
    with telling_omissions():
        wrote(mech3d.animate(assembly, path, beside=beside, **options))
    tell([f"Parts are drawn overlapping, because {assembly.conflict}"] if assembly.conflict else assembly.notes)


def _size(text: str | None) -> str | list[float] | None:
    return text and _two_numbers(text, int, "--size", "WIDTHxHEIGHT, such as 1280x720")


def _camera(text: str | None) -> str | list[float] | None:
    """Two angles, or else the name of a view."""
    return _two_numbers(text, float, "--camera", "AZIMUTH,ELEVATION") if text and "," in text else text


def _two_numbers(text: str, kind: type[float], flag: str, form: str) -> list[float]:
    try:
        first, second = (kind(part) for part in re.split("[x×,]", text.lower()))
    except ValueError:
        raise InputError(f"{flag} {text}: expected {form}") from None
    return [first, second]


def plot(
    scene: SceneName,
    path: Annotated[Path, output("A .png or .svg file.")],
    sets: Sets = None,
    quantities: Annotated[
        list[str] | None, typer.Option("--quantity", metavar="NAME", help="A quantity or a kind of plot. Repeatable.")
    ] = None,
    points: Points = None,
    links: Annotated[
        list[str] | None, typer.Option("--link", metavar="NAME", help="Use this link. Repeatable.")
    ] = None,
    against: Against = None,
    lanes: Lanes = None,
    steps: Steps = None,
) -> None:
    """Plot quantities, such as positions, velocities and forces.

    \b
    --quantity takes one quantity, such as P.x or rocker.omega, or one of these kinds of plot:
      for points     position, velocity, acceleration, path
      for links      angle, omega (angular velocity), alpha (angular acceleration)
      for joints     transmission (angle), force, polar (diagram of the bearing load)
      for drives     effort (torque or force)
      for all links  shaking (force and moment), timing (when each moves), diagram (kinematic)

    \b
    Examples:
      mech3d plot four-bar -o plots.png
      mech3d plot four-bar -o diagram.svg --quantity diagram
      mech3d plot triad -o rates.svg --quantity acceleration --quantity alpha --point P
      mech3d plot four-bar -o ratio.png --quantity rocker.V --against rocker.angle
    """
    from mech3d.dynamics.masses import needs_solids, weighed_parts

    motion = mech3d.simulate(mech3d.load(scene, settings(sets)), steps)
    tell(motion.notes)
    with telling_omissions():
        wrote([mech3d.plot(motion, path, quantities, points=points, links=links, against=against, lanes=lanes)])
    # Forces leave out what has no mass, and rest on the springs' tables.
    is_weighed = _KINDS_OF_FORCE.intersection(quantities or ()) and needs_solids(motion.scene)
    of_parts = weighed_parts(motion.scene).notes if is_weighed else ()
    tell(note for note in (*of_parts, *motion.scene.values.notes) if note not in motion.notes)


def view(scene: SceneName, sets: Sets = None) -> None:
    """Open a window with the moving model.

    It has a slider for each parameter, and it reloads the scene when you save its file.

    \b
    Example:
      mech3d view looper
    """
    changed = mech3d.view(scene, settings(sets))
    if changed:
        print(" ".join(f"--set {name}={value:.6g}" for name, value in changed.items()))


def gallery(folder: Annotated[Path, output("The folder for gallery.md and its pictures.", "DIR")]) -> None:
    """Make a page with a picture of every bundled scene.

    \b
    Example:
      mech3d gallery -o docs
    """
    from mech3d.render.gallery import gallery as draw

    wrote(draw({name: mech3d.assemble(name) for name in mech3d.bundled()}, folder))
