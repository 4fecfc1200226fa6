"""What a picture shows: one subject or two side by side, and the panels of the plot beside them."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from mech3d.charts import Curves
from mech3d.errors import InputError, unknown
from mech3d.kinematics import Motion
from mech3d.render.drawable import Drawable, make_drawable
from mech3d.render.options import Options
from mech3d.render.plots import motion_panels
from mech3d.scene import Scene
from mech3d.scene.schema.film import FilmTable
from mech3d.solids.assembly import Assembly

_MOST_PARAMETERS_IN_CAPTION = 3
_MOST_PLOTTED_STEPS = 20_011  # many to a pixel; a prime, so that no rotation keeps step with them
_MOST_POLAR_PANELS = 3
_ROUNDING = 1e-6  # of a step: a count that is whole but for this is not rounded up


@dataclass(frozen=True, eq=False)
class Subject:
    drawable: Drawable
    caption: str
    points: Sequence[str]  # that have arrows and plots
    marked: Collection[str] = ()  # parts
    joints: Sequence[str] = ()  # whose forces are shown; with none, all are


def make_subjects(
    assembly: Assembly, beside: Assembly | None, options: Options, marked: Collection[str], caption: str
) -> list[Subject]:
    """From left to right. `marked` and `caption` are for the first."""
    points = _chosen_points(options, assembly.motion)
    _check_parts(marked, assembly)
    film = options.table
    drawable_of = partial(make_drawable, explode=film.explode, target=film.target and film.traces)
    first = Subject(drawable_of(assembly), caption, points, marked, joints=film.points or ())
    if beside is None:
        return [first]

    left_scene = assembly.motion.scene
    right_scene = beside.motion.scene
    # A second scene may name its points otherwise.
    right_points = [point for point in points if point in beside.motion.points] or beside.motion.traced
    right_caption = _distinguishing_name(right_scene, left_scene)
    return [
        replace(first, caption=caption or _distinguishing_name(left_scene, right_scene)),
        Subject(drawable_of(beside), right_caption, right_points, joints=first.joints),
    ]


def side_panels(subjects: Sequence[Subject], options: Options) -> list[Curves]:
    """The first subject's plots, with the second's curves dashed in those that have the same axes."""
    film = options.table
    if not film.plot:
        return []
    if "path" in film.plot and "path" not in options.scene.quantities:
        raise options.error("plot", "a path is drawn on the model, and not beside it; remove it")
    panels = _panels_of(subjects[0], film)
    if sum(panel.polar for panel in panels) > _MOST_POLAR_PANELS:
        cause = f"at most {_MOST_POLAR_PANELS} polar diagrams fit beside the model; name joints in `points`"
        raise options.error("plot", cause)
    if not panels:
        raise options.error("plot", "this mechanism has none of these to plot; choose another quantity")
    for other in subjects[1:]:
        other_panels = _shared_panels(other, film)
        panels = [_with_dashed_curves(panel, other_panels) for panel in panels]
    return panels


def _chosen_points(options: Options, motion: Motion) -> Sequence[str]:
    for point in options.table.points or ():
        if point not in motion.points:
            raise options.error("points", unknown("point", point, motion.points))
    return options.table.points or motion.traced


def _check_parts(marked: Collection[str], assembly: Assembly) -> None:
    names = [part.name for part in assembly.parts]
    for name in marked:
        if name not in names:
            raise InputError(f"cannot mark {unknown('part', name, names)}")


def _distinguishing_name(scene: Scene, other: Scene) -> str:
    """The first thing that tells a scene from the one beside it: its name, its file, or its parameters."""
    if scene.name != other.name:
        return scene.name
    file_name = Path(scene.source.label).stem
    if file_name != Path(other.source.label).stem:
        return file_name
    differing = [
        f"{name} = {value:.5g}" for name, value in scene.parameters.items() if other.parameters.get(name) != value
    ]
    return ", ".join(differing[:_MOST_PARAMETERS_IN_CAPTION]) or scene.name


def _panels_of(subject: Subject, film: FilmTable) -> list[Curves]:
    motion = _in_even_steps(subject.drawable.motion)
    return motion_panels(
        motion, film.plot, subject.points, against=film.against, lanes=film.lanes, joints=subject.joints
    )


def _shared_panels(second: Subject, film: FilmTable) -> list[Curves]:
    """The first scene chose the quantities, and the second need not have them all."""
    panels = []
    for name in film.plot:
        with suppress(InputError):
            panels += _panels_of(second, film.model_copy(update={"plot": [name]}))
    return panels


def _in_even_steps(motion: Motion) -> Motion:
    """As a plot with a moving cursor needs the run, in steps as short as its quickest moment asks."""
    shortest_step = np.diff(motion.sampled().time).min()
    steps = int(np.ceil(motion.duration / shortest_step - _ROUNDING))
    return motion.resampled(min(steps, _MOST_PLOTTED_STEPS))


def _with_dashed_curves(panel: Curves, others: Sequence[Curves]) -> Curves:
    all_series = list(panel.series)
    for other in others:
        if (other.x_label, other.y_label) == (panel.x_label, panel.y_label):
            all_series += [replace(series, name=_on_the_right(series.name), style="dashed") for series in other.series]
    return replace(panel, series=all_series)


def _on_the_right(name: str) -> str:
    return f"{name}, right" if name else "right"
