"""A whole picture: one or two models, their captions, and the plot beside them."""

from collections.abc import Collection, Generator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace

import numpy as np
from PIL import Image

from mech3d.charts import Curves
from mech3d.render.camera import Camera, framing, zoomed
from mech3d.render.lettering import sprite
from mech3d.render.model import Model
from mech3d.render.overlay import Overlay, arrow_tips, em, stamp
from mech3d.render.shot import Shot
from mech3d.render.sideplot import SidePlot
from mech3d.render.theme import THEMES
from mech3d.render.viewpoint import viewpoint
from mech3d.scene.schema.film import FilmTable
from mech3d.units import METRES

_CHUNK = 200  # frames solved at a time


@dataclass(frozen=True, eq=False)
class Subject:
    model: Model
    caption: str
    points: Sequence[str]  # that carry arrows
    marked: Collection[str] = ()


def pictures(
    subjects: Sequence[Subject],
    panels: Sequence[Curves],
    film: FilmTable,
    size: tuple[int, int],
    shares: np.ndarray,
    turns: np.ndarray,
) -> Generator[Image.Image, None, None]:
    """A picture for each share of the run, with the camera turned by as many degrees as `turns` says."""
    theme, height = THEMES[film.theme], em(size)
    plot_width = round(size[0] * (0.4 if len(subjects) == 1 else 0.3)) if panels else 0
    top = round(2.4 * height) if any(subject.caption for subject in subjects) else 0
    view = ((size[0] - plot_width) // len(subjects), size[1] - top)
    cameras = _cameras(subjects, film, view[0] / view[1], film.orbit if len(shares) > 1 else 0)
    side = SidePlot(panels, (plot_width, size[1]), theme, film.transparent) if panels else None

    blank = Image.new("RGBA", size) if film.transparent else Image.new("RGB", size, theme.background)
    for index, subject in enumerate(subjects):
        if subject.caption:
            caption = sprite(subject.caption, 1.15 * height, theme.ink)
            caption.thumbnail((max(1, round(view[0] - height)), top))
            stamp(blank, caption, (index + 0.5) * view[0], 0.9 * height, (0.5, 0))

    with ExitStack() as stack:
        views = [
            stack.enter_context(closing(_views(subject, camera, view, film, height, shares, turns)))
            for subject, camera in zip(subjects, cameras, strict=True)
        ]
        for share in shares:
            picture = blank.copy()
            for index, each in enumerate(views):
                picture.paste(next(each), (index * view[0], top))
            if side:
                picture.paste(side.frame(share), (size[0] - plot_width, 0))
            yield picture


def _views(
    subject: Subject,
    camera: Camera,
    size: tuple[int, int],
    film: FilmTable,
    height: float,
    shares: np.ndarray,
    turns: np.ndarray,
) -> Generator[Image.Image, None, None]:
    model = subject.model
    overlay = Overlay(model, camera, size, film, subject.points, height)
    with closing(Shot(model, camera, size, film, subject.marked)) as shot:
        for start in range(0, len(shares), _CHUNK):
            motion = model.motion.at(shares[start : start + _CHUNK] * model.motion.duration)
            shot.stage.rehearse(motion)
            overlay.rehearse(motion)
            for frame, turn in enumerate(turns[start : start + _CHUNK]):
                picture = shot.take(frame, camera.turned(turn))
                overlay.draw(picture, frame, camera.turned(turn))
                yield picture


def _cameras(subjects: Sequence[Subject], film: FilmTable, aspect: float, orbit: float) -> list[Camera]:
    """Two designs of one mechanism are seen from one side, and two of about one size at one scale."""
    cameras = []
    for subject in subjects:
        model, first = subject.model, subjects[0].model
        if model is first or set(model.motion.links) != set(first.motion.links):
            angles, parallel = viewpoint(model, film.camera, film.up)
        held = np.concatenate([model.sweep, *arrow_tips(model, film.arrows, subject.points)])
        camera = framing(held, angles, film.up, parallel, aspect, orbit)
        cameras.append(zoomed(camera, film.zoom, np.concatenate(list(model.paths.values()) or [model.sweep])))
    metres = np.array([METRES[subject.model.motion.scene.units] for subject in subjects])
    heights = metres * [camera.half_height for camera in cameras]
    if heights.max() > 2 * heights.min():
        return cameras
    return [replace(camera, half_height=heights.max() / unit) for camera, unit in zip(cameras, metres, strict=True)]
