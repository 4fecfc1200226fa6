"""What a drawing says about each of its paths, so that mech3d can read it back where it was."""

from dataclasses import dataclass

import numpy as np

from mech3d.formats.job import Job
from mech3d.formats.names import printable
from mech3d.formats.sheet import Figure
from mech3d.formats.traces import traces


@dataclass(frozen=True, eq=False)
class Mark:
    point: str
    axes: str  # the scene's two axes that the drawing shows, such as "xy"
    origin: np.ndarray  # (2,): where the scene's origin lies in the drawing, in mm


def marks(job: Job, figures: list[Figure]) -> dict[Figure, Mark]:
    """For those figures that are paths. They come in the order of the traces, each seen along an axis and shifted."""
    drawn = [figure for figure in figures if len(figure.path)]
    if not drawn:
        return {}
    return {figure: _mark(figure, *trace) for figure, trace in zip(drawn, traces(job).items(), strict=True)}


def _mark(figure: Figure, point: str, path: np.ndarray) -> Mark:
    seen = path[0, ["xyz".index(axis) for axis in figure.axes]]
    return Mark(printable(point), figure.axes, figure.path[0] - seen)
