"""Films and stills."""

from collections.abc import Collection, Generator, Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from mech3d import progress
from mech3d.charts import Curves
from mech3d.errors import InputError, unknown
from mech3d.render import encode, timing
from mech3d.render.model import Model, prepare
from mech3d.render.opengl import need_opengl
from mech3d.render.options import Options, merge
from mech3d.render.quantities import motion_panels
from mech3d.scene import Scene
from mech3d.solids.assembly import Assembly

SIZES = {".mp4": (1280, 720), ".gif": (720, 406), ".png": (1600, 900)}
_GIF_FPS = 50  # browsers slow a faster GIF to ten frames a second


def animate(
    assembly: Assembly,
    path: str | Path,
    beside: Assembly | None = None,
    *,
    marked: Collection[str] = (),
    time: float | None = None,
    caption: str = "",
    **options: Any,
) -> list[Path]:
    """Write a looping film (.mp4, .gif), a still (.png) or frames (a .png name with #### in it); return the files.

    `options` are the keys of the scene's [film] table, and override it; one that is None is left out. `beside` is a
    second assembly to show on the right. The parts named in `marked` are red, and the rest see-through. A still is
    taken `time` seconds into the run, or else at the input `at`. `caption` stands above the model.
    Raises SetupError where there is no OpenGL.
    """
    path = Path(path)
    suffix = path.suffix.lower()
    is_still = suffix == ".png" and not encode.is_sequence(path)
    chosen = _suited(merge(assembly.motion.scene, options), path, is_still)
    film, size = chosen.table, _size(chosen, suffix)
    points = _points(chosen, assembly)
    names = [part.name for part in assembly.parts]
    for name in set(marked) - set(names):
        raise InputError(f"cannot mark {unknown('part', name, names)}")
    assemblies = [assembly] if beside is None else [assembly, beside]
    models = [prepare(each, film.explode) for each in assemblies]
    if is_still:
        shares, turns = np.array([timing.still(chosen, models[0].motion, time)]), np.zeros(1)
    else:
        shares = timing.loop(chosen, models[0].motion, all(model.motion.periodic for model in models))
        turns = timing.turns(film.orbit, len(shares))
    captions = _captions(models, caption)
    panels = _panels(chosen, assemblies, models, points)

    need_opengl()
    from mech3d.render.composition import Subject, pictures

    subjects = [
        Subject(model, text, _shared(points, model), marked if model is models[0] else ())
        for model, text in zip(models, captions, strict=True)
    ]
    with closing(pictures(subjects, panels, film, size, shares, turns)) as frames:
        if is_still:
            return [encode.write_png(next(frames), path)]
        with closing(_counted(frames, f"Drawing {path.name}", len(shares))) as counted:
            if suffix == ".png":
                return encode.write_sequence(counted, path)
            return [(encode.write_mp4 if suffix == ".mp4" else encode.write_gif)(counted, path, size, film.fps)]


def _counted(frames: Iterable[Image.Image], label: str, total: int) -> Generator[Image.Image, None, None]:
    with progress.task(label, total) as advance:
        for frame in frames:
            yield frame
            advance()


def _suited(options: Options, path: Path, is_still: bool) -> Options:
    """One [film] table serves every format, so what it says of the others is dropped; a call's option is refused."""
    suffix, film = path.suffix.lower(), options.table
    if suffix not in SIZES:
        raise InputError(f"cannot animate to {path}: give a name that ends in .mp4, .gif or .png")
    if film.transparent and suffix != ".png" and "transparent" in options.called:
        raise options.error("transparent", f"a {suffix} film has no clean transparency; write frames-####.png instead")
    if not is_still and "at" in options.called:
        raise options.error("at", "only a still is taken at one input; write one .png file")
    if suffix == ".gif" and film.fps > _GIF_FPS and "fps" in options.called:
        raise options.error("fps", f"a GIF plays at most {_GIF_FPS} frames a second; lower it, or write an .mp4")
    fps = min(film.fps, _GIF_FPS) if suffix == ".gif" else film.fps
    update = {"transparent": film.transparent and suffix == ".png", "fps": fps}
    return replace(options, table=film.model_copy(update=update))


def _size(options: Options, suffix: str) -> tuple[int, int]:
    width, height = options.table.size or SIZES[suffix]
    if options.table.plot and min(width / 320, height / 180) < 1:
        raise options.error("size", "a picture with a plot needs at least [320, 180]")
    # H.264 stores colour for 2 × 2 pixels at a time.
    return (width + width % 2, height + height % 2) if suffix == ".mp4" else (width, height)


def _points(options: Options, assembly: Assembly) -> Sequence[str]:
    for point in options.table.points or ():
        if point not in assembly.motion.points:
            raise options.error("points", unknown("point", point, assembly.motion.points))
    return options.table.points or assembly.motion.traced


def _shared(points: Sequence[str], model: Model) -> Sequence[str]:
    """A second scene may name its points otherwise."""
    return [point for point in points if point in model.motion.points] or model.motion.traced


def _captions(models: Sequence[Model], caption: str) -> list[str]:
    if len(models) == 1:
        return [caption]
    scenes = [model.motion.scene for model in models]
    return [caption or _telling_name(scenes[0], scenes[1]), _telling_name(scenes[1], scenes[0])]


def _telling_name(scene: Scene, other: Scene) -> str:
    """The first thing that tells a scene from the one beside it: its name, its file, or its parameters."""
    if scene.name != other.name:
        return scene.name
    if (stem := Path(scene.source.label).stem) != Path(other.source.label).stem:
        return stem
    differing = [
        f"{key} = {value:.5g}" for key, value in scene.parameters.items() if other.parameters.get(key) != value
    ]
    return ", ".join(differing[:3]) or scene.name


def _panels(
    options: Options, assemblies: Sequence[Assembly], models: Sequence[Model], points: Sequence[str]
) -> list[Curves]:
    """The first scene's plots, with the second's curves dashed in those that have the same axes."""
    if not options.table.plot:
        return []
    plots = []
    for assembly, model in zip(assemblies, models, strict=True):
        masses = None
        if "effort" in options.table.plot:
            from mech3d.dynamics.weighing import link_masses

            masses = link_masses(assembly)
        plots.append(
            motion_panels(timing.plotted(model.motion), options.table.plot, _shared(points, model), masses=masses)
        )
    if not plots[0]:
        raise options.error("plot", "this mechanism has none of these to plot; choose another quantity")
    others = {(panel.x_label, panel.y_label): panel.series for plot in plots[1:] for panel in plot}
    return [
        replace(panel, series=[*panel.series, *(replace(s, name=f"{s.name}, right", style="dashed") for s in more)])
        for panel in plots[0]
        for more in [others.get((panel.x_label, panel.y_label), ())]
    ]
