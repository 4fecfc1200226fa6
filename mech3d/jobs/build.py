"""The main job: from a scene or requirements to a folder of everything."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from mech3d import formats, progress
from mech3d.files import write_text
from mech3d.jobs import present
from mech3d.jobs.build_log import BuildLog, Step
from mech3d.jobs.check import Findings, describe, examine
from mech3d.jobs.folder import staged
from mech3d.jobs.models import SceneLike, Settings, prepare, simulate
from mech3d.jobs.report import Report, as_json
from mech3d.kinematics import Motion
from mech3d.model.couplings.cam import cams_among
from mech3d.scene import Scene

if TYPE_CHECKING:
    from mech3d.synthesis import Design


class _Export(NamedTuple):
    name: str  # within the folder; its extension is the format
    kind: str | None = None


_EXPORTS_OF_MOTION = (
    _Export("trajectory.csv", "trajectory"),
    _Export("motion/poses.csv", "poses"),
    _Export("motion/drive.csv", "drive"),
    _Export("curves/path.sldcrv"),
    _Export("curves/path-fusion.csv", "fusion"),
    _Export("curves/path.ibl"),
    _Export("curves/path.dxf", "paths"),
)
_EXPORTS_OF_PARTS = (
    _Export("assembly.stl"),
    _Export("assembly.3mf"),
    _Export("assembly.step"),
    _Export("assembly.glb"),
    _Export("parts.stl", "parts"),
    _Export("make/plate.3mf", "plate"),
    _Export("make/flat-parts.dxf", "parts"),
    _Export("make/flat-parts.svg", "parts"),
    _Export("make/drawings.pdf"),
    _Export("make/parts-list.csv", "parts"),
)
_EXPORT_OF_CAMS = _Export("make/cam.csv", "cam")
_EXPORT_OF_FORCES = _Export("motion/forces.csv", "forces")
_PLOTS_OF_FORCES = ("effort", "force", "shaking", "polar")


@dataclass(frozen=True)
class Build:
    folder: Path
    files: tuple[Path, ...]
    report: Report  # as `check` gives it, with notes on what was left out of the folder or of a file

    @property
    def ok(self) -> bool:
        return self.report["ok"]


def build(
    scene: SceneLike,
    folder: str | Path | None = None,
    parameters: Settings = None,
    steps: int | None = None,
    film: bool = True,
) -> Build:
    """Synthesize, simulate, build solids, check, export, animate and report, into `folder` (NAME-build by default).

    The files are written even if parts collide; then `ok` is false. A rebuild replaces its own files and no others.
    """
    scene_file = Path(scene.source.label if isinstance(scene, Scene) else scene)
    root = Path(folder if folder is not None else f"{scene_file.stem}-build")
    scene, design = prepare(scene, parameters)
    motion = simulate(scene, steps)
    findings = examine(motion, design.figures if design else None)
    report = findings.report
    with staged(root, inputs=frozenset({scene_file.resolve()})) as output:
        log = BuildLog(output, known=report["notes"])
        files = [*_design_files(design, root), *_motion_files(motion, findings, log)]
        with progress.task("Exporting", len(files)) as advance:
            for step in files:
                log.run(step)
                advance()
        for step in _pictures(scene, findings, film):
            log.run(step)
        if findings.assembly:
            log.run(_report_page(findings, design, log.notes()), listed_first=True)
        else:
            log.leave_out(_needing_parts(film), "there are no parts, since the check fails")
        # A spring's table is read only when the drive effort is wanted, so the scene's notes are taken again.
        design_notes = design.notes if design else ()
        report["notes"] = list(dict.fromkeys((*report["notes"], *design_notes, *scene.values.notes, *log.notes())))
        log.run(Step("check.json", "The check's findings, for scripts", partial(write_text, text=as_json(report))))
        write_text(output.stage / "index.md", log.index(report))
        return Build(root, tuple(output.publish()), report)


def _design_files(design: "Design | None", root: Path) -> Iterator[Step]:
    if design:
        purpose = "The synthesized scene, to edit or keep"
        yield Step("scene.toml", purpose, lambda path: write_text(path, design.text_for(root)))
        yield Step("synthesis.png", "The synthesis: its result and its error", partial(present.plot_design, design))


def _motion_files(motion: Motion, findings: Findings, log: BuildLog) -> Iterator[Step]:
    yield Step("plots.png", "Position, velocity, acceleration and transmission angle", partial(present.plot, motion))
    exports = _EXPORTS_OF_MOTION + (_EXPORTS_OF_PARTS if findings.assembly else ())
    exports += (_EXPORT_OF_CAMS,) if cams_among(motion.mechanism.couplings) else ()
    if "forces" in findings.report:
        plot = partial(present.plot, motion, quantities=_PLOTS_OF_FORCES)
        yield Step("forces.png", "The drives' effort, the joints' loads, the shaking, and polar diagrams", plot)
        exports += (_EXPORT_OF_FORCES,)
    for name, kind in exports:
        yield Step(name, formats.choose(name, kind).purpose, partial(log.export, findings.assembly or motion, kind))


def _pictures(scene: Scene, findings: Findings, film: bool) -> Iterator[Step]:
    from mech3d.render.film import animate

    assembly = findings.assembly
    gaps = findings.clearance
    if assembly is None:
        return
    yield Step("still.png", "A picture for a slide", partial(present.animate, assembly))
    if gaps and not gaps.ok and (worst := gaps.worst):
        marked = partial(animate, assembly, marked=worst.parts, time=worst.time, caption=describe(scene, worst))
        yield Step("collision.png", "The worst pose, with the two parts marked", marked)
    if film:
        yield Step("film.mp4", "A looping film, which plays in PowerPoint", partial(present.animate, assembly))


def _report_page(findings: Findings, design: "Design | None", notes: list[str]) -> Step:
    purpose = "Open this first: the moving model, plots, dimensions and clearances, in any browser"
    return Step("report.html", purpose, lambda path: write_text(path, present.report_page(findings, design, notes)))


def _needing_parts(film: bool) -> list[str]:
    pictures = ["still.png", "film.mp4"] if film else ["still.png"]
    return ["report.html", *(export.name for export in _EXPORTS_OF_PARTS), *pictures]
