"""The main job: from a scene or requirements to a folder of everything."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from mech3d import formats, progress
from mech3d.errors import InputError, MechanismError, SetupError, WriteError
from mech3d.files import write_text
from mech3d.jobs import present
from mech3d.jobs.check import Findings, as_json, describe, examine
from mech3d.jobs.folder import Folder, staged
from mech3d.jobs.models import Settings, Source, prepare, simulate
from mech3d.kinematics import Motion
from mech3d.scene import Scene

if TYPE_CHECKING:
    from mech3d.solids.assembly import Assembly
    from mech3d.synthesis.design import Design


class _Step(NamedTuple):
    name: str  # of the file, within the folder
    purpose: str
    write: Callable[[Path], Path | Iterable[Path]]


_OF_MOTION = (
    ("trajectory.csv", "trajectory"),
    ("motion/poses.csv", "poses"),
    ("motion/drive.csv", "drive"),
    ("curves/path.sldcrv", None),
    ("curves/path-fusion.csv", "fusion"),
    ("curves/path.ibl", None),
    ("curves/path.dxf", "paths"),
)
_OF_PARTS = (
    ("assembly.stl", None),
    ("assembly.3mf", None),
    ("assembly.step", None),
    ("assembly.glb", None),
    ("parts.stl", "parts"),
    ("make/plate.3mf", "plate"),
    ("make/flat-parts.dxf", "parts"),
    ("make/flat-parts.svg", "parts"),
    ("make/parts-list.csv", "parts"),
)


@dataclass(frozen=True)
class Build:
    folder: Path
    files: tuple[Path, ...]
    report: dict[str, Any]  # as `check` gives it, with notes on what was left out of the folder or of a file

    @property
    def ok(self) -> bool:
        return bool(self.report["ok"])


def build(
    scene: Source,
    folder: str | Path | None = None,
    parameters: Settings = None,
    steps: int | None = None,
    film: bool = True,
) -> Build:
    """Synthesize, simulate, build solids, check, export, animate and report, into `folder` (NAME-build by default).

    The files are written even if parts collide; then `ok` is false. A rebuild replaces its own files and no others.
    """
    given = scene.source.label if isinstance(scene, Scene) else scene
    root = Path(folder if folder is not None else f"{Path(given).stem}-build")
    scene, design = prepare(scene, parameters)
    motion = simulate(scene, steps)
    findings = examine(motion, design.figures if design else None)
    report = findings.report
    with staged(root, frozenset({Path(given).resolve()})) as out:
        log = _Log(out.stage)
        files = list(_files(motion, findings, design, root, log))
        with progress.task("Exporting", len(files)) as advance:
            for step in files:
                log.run(step)
                advance()
        for step in _pictures(scene, findings, film):
            log.run(step)
        if findings.assembly:
            log.run(_report(findings, design, log.notes()), first=True)
        else:
            needing_parts = ["report.html", *(name for name, _ in _OF_PARTS), "still.png"]
            log.left_out["there are no parts, since the check fails"] = needing_parts + (["film.mp4"] if film else [])
        # A spring's table is read only when the drive effort is wanted, so its notes come late.
        every_note = (*report["notes"], *(design.notes if design else ()), *scene.values.notes, *log.notes())
        report["notes"] = list(dict.fromkeys(every_note))
        log.run(_Step("check.json", "The check's findings, for scripts", partial(write_text, text=as_json(report))))
        write_text(out.stage / "index.md", _index(scene, report, out, log.written))
        return Build(root, tuple(out.publish()), report)


@dataclass
class _Log:
    """Writes files into `stage`, and keeps what was written, what could not be, and what the files leave out."""

    stage: Path
    written: list[tuple[list[Path], str]] = field(default_factory=list)  # files, and their purpose
    left_out: dict[str, list[str]] = field(default_factory=dict)  # files, by the reason
    remarks: dict[str, list[str]] = field(default_factory=dict)  # files, by a note that holds for them

    def run(self, step: _Step, first: bool = False) -> None:
        try:
            written = step.write(self.stage / step.name)
        except WriteError:
            raise
        except (InputError, SetupError, MechanismError) as error:
            self.left_out.setdefault(str(error), []).append(step.name)
            return
        paths = [written] if isinstance(written, Path) else list(written)
        self.written.insert(0 if first else len(self.written), (paths, step.purpose))

    def export(self, model: "Motion | Assembly", kind: str | None, path: Path) -> list[Path]:
        notes: list[formats.Note] = []
        paths = formats.write(model, path, kind, notes=notes)
        name = path.relative_to(self.stage).as_posix()
        for note in notes:
            self.remarks.setdefault(note.text, []).append(name if path in paths else f"{path.stem}/")
        return paths

    def notes(self) -> list[str]:
        notes = [f"{', '.join(names)}: {text}" for text, names in self.remarks.items()]
        return notes + [f"No {' or '.join(names)}: {reason}" for reason, names in self.left_out.items()]


def _report(findings: Findings, design: "Design | None", notes: list[str]) -> _Step:
    purpose = "Open this first: the moving model, plots, dimensions and clearances, in any browser"
    return _Step("report.html", purpose, lambda path: write_text(path, present.report_page(findings, design, notes)))


def _files(motion: Motion, findings: Findings, design: "Design | None", root: Path, log: _Log) -> Iterator[_Step]:
    assembly = findings.assembly
    if design:
        purpose = "The synthesized scene, to edit or keep"
        yield _Step("scene.toml", purpose, lambda path: write_text(path, design.text_for(root)))
        yield _Step("synthesis.png", "The synthesis: its result and its error", partial(present.plot_design, design))
    yield _Step("plots.png", "Position, velocity, acceleration and transmission angle", partial(present.plot, motion))
    for name, kind in _OF_MOTION + (_OF_PARTS if assembly else ()):
        yield _Step(name, formats.choose(name, kind).purpose, partial(log.export, assembly or motion, kind))


def _pictures(scene: Scene, findings: Findings, film: bool) -> Iterator[_Step]:
    from mech3d.render.film import animate

    assembly, gaps = findings.assembly, findings.clearance
    if assembly is None or gaps is None:
        return
    yield _Step("still.png", "A picture for a slide", partial(present.animate, assembly))
    if not gaps.ok and (worst := gaps.worst):
        marked = partial(animate, assembly, marked=worst.parts, time=worst.time, caption=describe(scene, worst))
        yield _Step("collision.png", "The worst pose, with the two parts marked", marked)
    if film:
        yield _Step("film.mp4", "A looping film, which plays in PowerPoint", partial(present.animate, assembly))


def _index(scene: Scene, report: dict[str, Any], out: Folder, entries: list[tuple[list[Path], str]]) -> str:
    lines = [f"# {scene.name}", "", "The check passes." if report["ok"] else "**The check fails:**", ""]
    lines += [f"- {line}" for line in (*report["faults"], *report["notes"])]
    lines += ["", "| File | What it is for |", "|---|---|"]
    for paths, purpose in entries:
        names = ", ".join(f"`{out.name_of(path)}`" for path in paths)
        lines.append(f"| {names} | {purpose} |")
    return "\n".join(lines).replace("\n\n\n", "\n\n") + "\n"
