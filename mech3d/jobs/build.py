"""The main job: from a scene or requirements to a folder of everything."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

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
    from mech3d.synthesis.design import Design

_Step = tuple[str, str, Callable[[Path], Path | Iterable[Path]]]  # file, purpose, writer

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
    report: dict[str, Any]  # as `check` gives it, with notes on any file that was left out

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
    report, index = findings.report, []
    report["notes"] += design.notes if design else ()
    left_out: dict[str, list[str]] = {}  # files, by the reason
    with staged(root, frozenset({Path(given).resolve()})) as out:

        def run(name: str, purpose: str, write: Callable[[Path], Path | Iterable[Path]]) -> None:
            try:
                written = write(out.stage / name)
                index.append(([written] if isinstance(written, Path) else list(written), purpose))
            except WriteError:
                raise
            except (InputError, SetupError, MechanismError) as error:
                left_out.setdefault(str(error), []).append(name)

        files = list(_files(motion, findings, design, root))
        with progress.task("Exporting", len(files)) as advance:
            for step in files:
                run(*step)
                advance()
        for step in _pictures(scene, findings, film):
            run(*step)
        report["notes"] += [f"No {' or '.join(names)}: {reason}" for reason, names in left_out.items()]
        run("check.json", "The check's findings, for scripts", lambda path: write_text(path, as_json(report)))
        write_text(out.stage / "index.md", _index(scene, report, out, index))
        return Build(root, tuple(out.publish()), report)


def _files(motion: Motion, findings: Findings, design: "Design | None", root: Path) -> Iterator[_Step]:
    assembly = findings.assembly
    if assembly:
        purpose = "Open this first: the moving model, plots, dimensions and clearances, in any browser"
        yield "report.html", purpose, lambda path: write_text(path, present.report_page(findings, design))
    if design:
        yield (
            "scene.toml",
            "The synthesized scene, to edit or keep",
            lambda path: write_text(path, design.text_for(root)),
        )
        yield "synthesis.png", "The synthesis: its result and its error", partial(present.plot_design, design)
    yield "plots.png", "Position, velocity, acceleration and transmission angle", partial(present.plot, motion)
    flat = assembly is not None and any(part.flat for part in assembly.parts)
    for name, kind in _OF_MOTION + (_OF_PARTS if assembly else ()):
        if (flat or "flat" not in name) and (find_spec("OCP") or not name.endswith(".step")):
            yield name, formats.choose(name, kind).purpose, partial(formats.write, assembly or motion, kind=kind)


def _pictures(scene: Scene, findings: Findings, film: bool) -> Iterator[_Step]:
    from mech3d.render.film import animate

    assembly, gaps = findings.assembly, findings.clearance
    if assembly is None or gaps is None:
        return
    yield "still.png", "A picture for a slide", partial(present.animate, assembly)
    if not gaps.ok and (worst := gaps.worst):
        marked = partial(animate, assembly, marked=worst.parts, time=worst.time, caption=describe(scene, worst))
        yield "collision.png", "The worst pose, with the two parts marked", marked
    if film:
        yield "film.mp4", "A looping film, which plays in PowerPoint", partial(present.animate, assembly)


def _index(scene: Scene, report: dict[str, Any], out: Folder, entries: list[tuple[list[Path], str]]) -> str:
    lines = [f"# {scene.name}", "", "The check passes." if report["ok"] else "**The check fails:**", ""]
    lines += [f"- {line}" for line in (*report["faults"], *report["notes"])]
    lines += ["", "| File | What it is for |", "|---|---|"]
    for paths, purpose in entries:
        names = ", ".join(f"`{out.name_of(path)}`" for path in paths)
        lines.append(f"| {names} | {purpose} |")
    return "\n".join(lines).replace("\n\n\n", "\n\n") + "\n"
