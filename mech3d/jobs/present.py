"""Files, films, plots and the window, for a scene, a motion or an assembly."""

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mech3d import formats
from mech3d.errors import InputError, Mech3dError, OmissionWarning
from mech3d.files import write_text
from mech3d.jobs.models import ModelLike, SceneLike, Settings, drafted, load, motion_of, prepare, weigh_its_parts
from mech3d.kinematics import Motion
from mech3d.scene import Scene, bundled
from mech3d.scene.reader import locate

if TYPE_CHECKING:
    from mech3d.jobs.check import Findings
    from mech3d.solids.assembly import Assembly
    from mech3d.synthesis import Design

_REPORT_SUFFIXES = (".html", ".htm")
_BUILD_ONLY_OPTIONS = ("marked", "time", "caption")  # `build` draws a collision with these; they are not public
_USERS_LINE = 5  # in the stack: above a context, its manager, the job and `public`


def export(
    model: ModelLike,
    path: str | Path,
    kind: str | None = None,
    *,
    at: float | None = None,
    tolerance: float | None = None,
    points: Sequence[str] | None = None,
    decimal_comma: bool = False,
    duration: float | None = None,
) -> list[Path]:
    """Write the format that the extension and `kind` name, and return the files; docs/export.md lists them.

    `at` is the input to pose the assembly at, `tolerance` how far a mesh may stray, `points` the points to write,
    and `duration` the seconds for one loop of an animation.
    What a file leaves out or simplifies is given as a `mech3d.errors.OmissionWarning`.
    """
    model, design = prepare(model) if isinstance(model, SceneLike) else (model, None)
    options = {
        "input": at,
        "tolerance": tolerance,
        "points": points,
        "decimal_comma": decimal_comma,
        "duration": duration,
    }
    notes: list[formats.Note] = []
    files = export_design(model, design, path, kind, options, notes)
    formats.warn(path, notes)
    return files


def export_design(
    model: ModelLike,
    design: "Design | None",
    path: str | Path,
    kind: str | None,
    options: dict[str, Any],
    notes: list[formats.Note],
) -> list[Path]:
    """As `export`, with `notes` in place of warnings. A report also shows the design that the model came from."""
    if Path(path).suffix.lower() not in _REPORT_SUFFIXES:
        subject = drafted(model) if hasattr(model, "parts") else motion_of(model)
        return formats.write(subject, path, kind, notes=notes, **options)
    if kind or any(options.get(name) is not None for name in ("input", "duration")) or any(options.values()):
        raise InputError(f"cannot write {path}: the report takes no options")
    from mech3d.jobs.check import examine

    findings = examine(drafted(model), design.figures if design else None)
    return [write_text(path, report_page(findings, design))]


def report_page(findings: "Findings", design: "Design | None", more_notes: Sequence[str] = ()) -> str:
    from mech3d.render.report import report_html

    assert findings.assembly is not None
    panels = design.curves if design else ()
    notes = [*(design.notes if design else ()), *findings.report["notes"], *more_notes]
    forces, strength = findings.report.get("forces"), findings.report.get("strength")
    return report_html(
        findings.assembly, findings.clearance, findings.figures, panels, notes, findings.order, forces, strength
    )


def notebook_page(model: ModelLike) -> str | None:
    """None where there is nothing to draw, so that the notebook shows the plain text."""
    from mech3d.render.report import notebook_html

    try:
        return notebook_html(drafted(model))
    except Mech3dError:
        return None


def animate(model: ModelLike, path: str | Path, *, beside: "ModelLike | None" = None, **options: Any) -> list[Path]:
    """Write a film (.mp4, .gif), a still (.png) or numbered frames (####.png). `options` are the keys of [film]."""
    from mech3d.render import film
    from mech3d.scene.schema.film import FilmTable

    for name in _BUILD_ONLY_OPTIONS:
        if name in options:
            raise InputError(f"unknown option '{name}'. Valid: {', '.join(FilmTable.model_fields)}")
    assembly = drafted(model)
    second = drafted(beside) if beside else _named_beside(assembly.motion.scene)
    with _warning_of_forces(assembly.motion):
        return film.animate(assembly, path, second, **options)


@contextmanager
def _warning_of_forces(motion: Motion) -> Iterator[None]:
    """If any forces of this run are found within it, their notes are given as warnings."""
    from mech3d.dynamics.forces import watching_forces
    from mech3d.dynamics.peaks import whole_run

    with watching_forces(motion.scene) as found:
        yield
    for note in whole_run(motion).notes if found else ():
        warnings.warn(note, OmissionWarning, stacklevel=_USERS_LINE)


def _named_beside(scene: Scene) -> "Assembly | None":
    """The scene that `beside` names in the [film] table: a file next to this one, or else a bundled one."""
    name = scene.document.film and scene.document.film.beside
    if not name:
        return None
    file = scene.source.folder / name
    return drafted(name if name in bundled() and not file.is_file() else file)


def plot(
    model: ModelLike,
    path: str | Path,
    quantities: Sequence[str] | None = None,
    *,
    points: Sequence[str] | None = None,
    links: Sequence[str] | None = None,
    against: str | None = None,
    lanes: Sequence[str] | None = None,
) -> Path:
    """Plot against the input, or `against` a quantity, to .png or .svg.

    `quantities` are such as P.x, or the scene's own; or the kinds position, velocity, acceleration, angle, omega,
    alpha, transmission, effort, force, polar, shaking, path, timing and diagram. `lanes` are the quantities or drives
    that timing shows.
    """
    from mech3d.render import plots

    weigh_its_parts(model)
    motion = motion_of(model).for_curves()
    with _warning_of_forces(motion):
        panels = plots.motion_panels(
            motion, quantities or None, points or None, links or None, against, lanes or None, points or ()
        )
    return plots.plot(panels, path, motion.scene.name)


def view(scene: SceneLike, parameters: Settings = None) -> dict[str, float]:
    """Open the interactive window, and return the parameters that its sliders have changed when it closes."""
    from mech3d.render import viewer

    if isinstance(scene, Scene):
        return dict(viewer.view(partial(_adjusted, scene, parameters), None))
    return dict(viewer.view(_file_reloader(scene, parameters), locate(scene)))


def _adjusted(scene: Scene, parameters: Settings, sliders: Mapping[str, float]) -> "Assembly":
    return drafted(scene.with_parameters({**(parameters or {}), **sliders}))


def _file_reloader(name: str | Path, parameters: Settings) -> "Callable[[Mapping[str, float]], Assembly]":
    scenes: dict[bytes, Scene] = {}  # by the file's content, since a slider must not repeat a synthesis

    def reload(sliders: Mapping[str, float]) -> "Assembly":
        file = locate(name)
        content = file.read_bytes() if file.is_file() else b""
        if content not in scenes:
            scenes[content] = load(name, parameters)
        return drafted(scenes[content].with_parameters(sliders))

    return reload


def plot_design(design: "Design", path: str | Path) -> Path:
    from mech3d.render import plots

    return plots.plot(design.curves, path, design.scene.name)
