"""A whole picture. Each subject has a *pane*, under its caption, and the plot takes the full height on the right."""

from collections.abc import Generator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace

import numpy as np
from PIL import Image

from mech3d.charts import Curves
from mech3d.render.camera import Camera, Size, Viewpoint, choose_viewpoint, framed, zoomed
from mech3d.render.film.arrows import arrow_tips
from mech3d.render.film.overlay import Overlay
from mech3d.render.film.shot import Shot
from mech3d.render.film.side_plot import SidePlot
from mech3d.render.film.stamping import TOP_MIDDLE, stamp
from mech3d.render.film.subjects import Subject
from mech3d.render.film.timing import Schedule
from mech3d.render.style.lettering import text_image
from mech3d.render.style.theme import THEMES
from mech3d.scene.schema.film import FilmTable
from mech3d.units import METRES

_FRAMES_A_BLOCK = 200  # solved at a time, so that memory does not grow with the film's length
_PLOT_SHARE = {1: 0.4, 2: 0.3}  # of the picture's width, by the number of subjects
_MOST_RATIO_AT_ONE_SCALE = 2  # of two subjects' sizes; past it, the smaller would be lost

_EM_SHARE = 0.027  # of the picture's height: lettering that reads on a slide
_NARROW_ASPECT = 1.2  # in a narrower picture, the lettering goes by the width
_LEAST_EM = 9.0  # pixels
# These are in ems.
_CAPTION_BAND = 2.4
_CAPTION_TOP = 0.9
_CAPTION_SIZE = 1.15
_LONGEST_CAPTION = 160  # letters: a fault of the check, with two long names. It is scaled down to fit


@dataclass(frozen=True)
class _Layout:
    """In pixels."""

    picture: Size
    pane: Size
    plot: Size
    caption_height: int
    em: float  # the size of lettering

    @classmethod
    def of(cls, picture: Size, subjects: Sequence[Subject], with_plot: bool) -> "_Layout":
        em = max(_LEAST_EM, _EM_SHARE * min(picture.height, picture.width / _NARROW_ASPECT))
        plot_width = round(picture.width * _PLOT_SHARE[len(subjects)]) if with_plot else 0
        caption_height = round(_CAPTION_BAND * em) if any(subject.caption for subject in subjects) else 0
        pane = Size((picture.width - plot_width) // len(subjects), picture.height - caption_height)
        return cls(picture, pane, Size(plot_width, picture.height), caption_height, em)


def pictures(
    subjects: Sequence[Subject], panels: Sequence[Curves], film: FilmTable, size: Size, schedule: Schedule
) -> Generator[Image.Image, None, None]:
    """One for each frame of `schedule`. Close the generator, to free its OpenGL contexts."""
    layout = _Layout.of(size, subjects, with_plot=bool(panels))
    orbit = film.orbit if len(schedule) > 1 else 0
    cameras = _cameras(subjects, film, layout.pane.aspect, orbit)
    side_plot = SidePlot(panels, layout.plot, THEMES[film.theme], film.transparent) if panels else None
    backdrop = _backdrop(subjects, film, layout)

    with ExitStack() as stack:
        panes = []
        for subject, camera in zip(subjects, cameras, strict=True):
            pane = _pane_pictures(subject, camera, film, layout, schedule)
            panes.append(stack.enter_context(closing(pane)))
        for share in schedule.shares:
            picture = backdrop.copy()
            for index, pane in enumerate(panes):
                picture.paste(next(pane), (index * layout.pane.width, layout.caption_height))
            if side_plot:
                picture.paste(side_plot.at(share), (size.width - layout.plot.width, 0))
            yield picture


def _backdrop(subjects: Sequence[Subject], film: FilmTable, layout: _Layout) -> Image.Image:
    """What never moves: the background and the captions."""
    theme = THEMES[film.theme]
    if film.transparent:
        backdrop = Image.new("RGBA", layout.picture)
    else:
        backdrop = Image.new("RGB", layout.picture, theme.background)
    room = Size(max(1, round(layout.pane.width - layout.em)), layout.caption_height)
    for index, subject in enumerate(subjects):
        if subject.caption:
            caption = text_image(subject.caption, _CAPTION_SIZE * layout.em, theme.ink, longest=_LONGEST_CAPTION)
            caption.thumbnail(room)
            stamp(backdrop, caption, (index + 0.5) * layout.pane.width, _CAPTION_TOP * layout.em, TOP_MIDDLE)
    return backdrop


def _pane_pictures(
    subject: Subject, camera: Camera, film: FilmTable, layout: _Layout, schedule: Schedule
) -> Generator[Image.Image, None, None]:
    run = subject.drawable.motion
    overlay = Overlay(subject, camera, layout.pane, film, layout.em)
    with closing(Shot(subject, camera, layout.pane, film)) as shot:
        for start in range(0, len(schedule), _FRAMES_A_BLOCK):
            block = schedule[start : start + _FRAMES_A_BLOCK]
            motion = run.at(block.shares * run.duration)
            shot.set_motion(motion)
            overlay.set_motion(motion)
            for frame, angle in enumerate(block.orbit_angles):
                orbited = camera.orbited(angle)
                picture = shot.take(frame, orbited)
                overlay.draw(picture, frame, orbited)
                yield picture


def _cameras(subjects: Sequence[Subject], film: FilmTable, aspect: float, orbit: float) -> list[Camera]:
    cameras = []
    for subject, viewpoint in zip(subjects, _viewpoints(subjects, film), strict=True):
        drawable = subject.drawable
        to_hold = np.concatenate([drawable.envelope, *arrow_tips(subject, film.arrows)])
        paths = [*drawable.traces.values(), *([drawable.target.points] if drawable.target else [])]
        target = np.concatenate(paths) if paths else drawable.envelope
        cameras.append(zoomed(framed(to_hold, viewpoint, aspect, orbit), film.zoom, target))
    return _at_one_scale(cameras, subjects)


def _viewpoints(subjects: Sequence[Subject], film: FilmTable) -> list[Viewpoint]:
    """Two designs of one mechanism are seen from one side."""
    first, *others = (subject.drawable for subject in subjects)
    viewpoints = [choose_viewpoint(first, film.camera, film.up)]
    for other in others:
        same_links = set(other.motion.links) == set(first.motion.links)
        viewpoints.append(viewpoints[0] if same_links else choose_viewpoint(other, film.camera, film.up))
    return viewpoints


def _at_one_scale(cameras: list[Camera], subjects: Sequence[Subject]) -> list[Camera]:
    """If the subjects are of about one size, whatever their units."""
    units = np.array([METRES[subject.drawable.motion.scene.units] for subject in subjects])
    half_heights = units * [camera.half_height for camera in cameras]  # in metres
    greatest = half_heights.max()
    if greatest > _MOST_RATIO_AT_ONE_SCALE * half_heights.min():
        return cameras
    return [replace(camera, half_height=greatest / unit) for camera, unit in zip(cameras, units, strict=True)]
