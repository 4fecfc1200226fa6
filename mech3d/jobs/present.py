"""Files, films, plots and the window, for a scene, a motion or an assembly."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mech3d import formats
from mech3d.errors import InputError, Mech3dError
from mech3d.files import write_text
from mech3d.jobs.models import Model, Settings, Source, drafted, load, motion_of, prepare
from mech3d.scene import Scene, bundled
from mech3d.scene.reader import locate

if TYPE_CHECKING:
    from mech3d.jobs.check import Findings
    from mech3d.solids.assembly import Assembly
    from mech3d.synthesis.design import Design


def export(
    model: Model,
    path: str | Path,
    kind: str | None = None,
    *,
    at: float | None = None,
    tolerance: float | None = None,
    points: Sequence[str] | None = None,
    decimal_comma: bool = False,
) -> list[Path]:
    """Write the format that the extension and `kind` name, and return the files; docs/export.md lists them.

    `at` is the input to pose the assembly at, `tolerance` how far a mesh may stray, and `points` the points to write.
    What a file leaves out or simplifies is given as a `mech3d.errors.OmissionWarning`.
    """
    model, design = prepare(model) if isinstance(model, Source) else (model, None)
    options = {"input": at, "tolerance": tolerance, "points": points, "decimal_comma": decimal_comma}
    notes: list[formats.Note] = []
    files = export_design(model, design, path, kind, options, notes)
    formats.warn(path, notes)
    return files


def export_design(
    model: Model,
    design: "Design | None",
    path: str | Path,
    kind: str | None,
    options: dict[str, Any],
    notes: list[formats.Note],
) -> list[Path]:
    """As `export`, with `notes` in place of warnings. A report also shows the design that the model came from."""
    if Path(path).suffix.lower() not in (".html", ".htm"):
        subject = drafted(model) if hasattr(model, "parts") else motion_of(model)
        return formats.write(subject, path, kind, notes=notes, **options)
    if kind or any(options.values()):
        raise InputError(f"cannot write {path}: the report takes no options")
    from mech3d.jobs.check import examine

    return [write_text(path, report_page(examine(drafted(model), design.figures if design else None), design))]


def report_page(findings: "Findings", design: "Design | None", more_notes: Sequence[str] = ()) -> str:
    from mech3d.render.report import report_html

    assert findings.assembly is not None
    panels, notes = (design.curves, design.notes) if design else ((), ())
    return report_html(findings.assembly, findings.clearance, findings.figures, panels, [*notes, *more_notes])


def notebook_page(model: Model) -> str | None:
    """None where there is nothing to draw, so that the notebook shows the plain text."""
    from mech3d.render.report import notebook_html

    try:
        return notebook_html(drafted(model))
    except Mech3dError:
        return None


def animate(model: Model, path: str | Path, *, beside: "Model | None" = None, **options: Any) -> list[Path]:
    """Write a film (.mp4, .gif), a still (.png) or numbered frames (####.png). `options` are the keys of [film]."""
    from mech3d.render import film
    from mech3d.scene.schema.film import FilmTable

    for name in options.keys() & {"marked", "time", "caption"}:
        raise InputError(f"unknown option '{name}'. Valid: {', '.join(FilmTable.model_fields)}")
    assembly = drafted(model)
    return film.animate(assembly, path, drafted(beside) if beside else _companion(assembly.motion.scene), **options)


def _companion(scene: Scene) -> "Assembly | None":
    name = scene.document.film and scene.document.film.beside
    if not name:
        return None
    near = scene.source.folder / name
    return drafted(name if name in bundled() and not near.is_file() else near)


def plot(
    model: Model,
    path: str | Path,
    quantities: Sequence[str] | None = None,
    *,
    points: Sequence[str] | None = None,
    links: Sequence[str] | None = None,
) -> Path:
    """Plot against the input, to .png or .svg.

    `quantities` are from position, velocity, acceleration, angle, omega, alpha, transmission, effort and path.
    """
    from mech3d.render import plots
    from mech3d.render.quantities import motion_panels

    masses = None
    if "effort" in (quantities or ()):
        from mech3d.dynamics.weighing import link_masses

        model = drafted(model)
        masses = link_masses(model)
    motion = motion_of(model).for_curves()
    return plots.plot(
        motion_panels(motion, quantities or None, points or None, links or None, masses), path, motion.scene.name
    )


def view(scene: Source, parameters: Settings = None) -> dict[str, float]:
    """Open the interactive window, and return the parameters that its sliders have changed when it closes."""
    from mech3d.render import window

    designs: dict[bytes, Scene] = {}

    def reload(sliders: Mapping[str, float]) -> "Assembly":
        if isinstance(scene, Scene):
            return drafted(scene.with_parameters({**(parameters or {}), **sliders}))
        # A slider must not repeat a synthesis, so keep the design until the file changes.
        text = locate(scene).read_bytes() if locate(scene).is_file() else b""
        if text not in designs:
            designs[text] = load(scene, parameters)
        return drafted(designs[text].with_parameters(sliders))

    return dict(window.view(reload, None if isinstance(scene, Scene) else locate(scene)))


def plot_design(design: "Design", path: str | Path) -> Path:
    from mech3d.render import plots

    return plots.plot(design.curves, path, design.scene.name)
