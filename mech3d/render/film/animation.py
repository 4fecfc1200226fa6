"""The call that makes a film or a still."""

import warnings
from collections.abc import Collection, Generator, Iterable
from contextlib import closing
from pathlib import Path

from PIL import Image

from mech3d import progress
from mech3d.errors import OmissionWarning
from mech3d.render.film import encode, timing
from mech3d.render.film.output import Output, fitted_options, picture_size
from mech3d.render.film.subjects import make_subjects, side_panels
from mech3d.render.opengl import need_opengl
from mech3d.render.options import film_options
from mech3d.solids.assembly import Assembly


def animate(
    assembly: Assembly,
    path: str | Path,
    beside: Assembly | None = None,
    *,
    marked: Collection[str] = (),
    time: float | None = None,
    caption: str = "",
    **given: object,
) -> list[Path]:
    """Write a looping film (.mp4, .gif), a still (.png) or frames (a .png name with #### in it); return the files.

    `given` are the keys of the scene's [film] table, and override it; one that is None is left out. `beside` is a
    second assembly to show on the right. The parts named in `marked` are red, and the rest see-through. A still is
    taken `time` seconds into the run, or else at the input `at`. `caption` stands above the model.
    Raises SetupError where there is no OpenGL.
    """
    path = Path(path)
    options = film_options(assembly.motion.scene, given)
    output = Output.of(path)
    options = fitted_options(options, output)
    size = picture_size(options, output)
    subjects = make_subjects(assembly, beside, options, marked, caption)
    for subject in subjects:
        for omission in subject.drawable.stated.omissions:
            warnings.warn(omission, OmissionWarning, stacklevel=3)
    motions = [subject.drawable.motion for subject in subjects]
    if output is Output.STILL:
        schedule = timing.still_schedule(options, motions[0], time)
    else:
        schedule = timing.loop_schedule(options, motions)
    panels = side_panels(subjects, options)

    need_opengl()
    from mech3d.render.film.composition import pictures

    with closing(pictures(subjects, panels, options.table, size, schedule)) as frames:
        if output is Output.STILL:
            return [encode.write_png(next(frames), path)]
        with closing(_with_progress(frames, f"Drawing {path.name}", len(schedule))) as counted:
            if output is Output.FRAMES:
                return encode.write_sequence(counted, path)
            write = encode.write_mp4 if output is Output.MP4 else encode.write_gif
            return [write(counted, path, size, options.table.fps)]


def _with_progress(frames: Iterable[Image.Image], label: str, total: int) -> Generator[Image.Image, None, None]:
    with progress.task(label, total) as advance:
        for frame in frames:
            yield frame
            advance()
