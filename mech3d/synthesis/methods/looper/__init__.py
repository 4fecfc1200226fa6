"""The spatial looper of a chain-stitch sewing machine (Vitebsk State Technological University bulletin, 2019).

A planar four-bar O1-A-B-O2 carries C on its coupler, which has balls at A, B and C. C swings the looper about an axis
along x, and slides it along that axis. The tip E runs straight past the needles in y, steps aside in x, and comes back.
Paths here are the tip's, seen along z, as x + iy.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mech3d.analysis import figure
from mech3d.charts import Curves, Series
from mech3d.errors import MechanismError
from mech3d.kinematics import simulate
from mech3d.scene import Scene
from mech3d.scene.schema.synthesis import LooperTable
from mech3d.synthesis.achievement import Achievement, at_least, at_most
from mech3d.synthesis.builder import SceneBuilder
from mech3d.synthesis.method import Method, Outcome
from mech3d.synthesis.methods.looper.published import published_four_bar, with_looper
from mech3d.synthesis.methods.looper.refinement import QUICK, THOROUGH, finished_in_space, planar_designs
from mech3d.synthesis.methods.looper.scene import NEEDLE_DISTANCE, Dimensions, sewing_scene, spatial_scene
from mech3d.synthesis.methods.looper.task import LENGTH_TOLERANCE, Task
from mech3d.synthesis.planar import path_of
from mech3d.synthesis.refusals import Suspect, blame, out_of_reach, refusal

_MEASURING_STEPS = 1440  # a quarter of a degree each, which is how finely the stretch's ends are found
_SUSPICIOUS_WIDTH = 0.25  # of the length; the published path has 0.075


class Looper(Method[LooperTable]):
    def solve(self, requirements: Scene) -> Outcome:
        table = self.table
        task = Task.read(requirements, table)
        published = _as_published(task)
        if not table.refine:
            if published is None:
                cause = "the published method gives no working linkage for this a, b, k, omega, x0 and window"
                raise refusal(requirements, f"{cause}; set refine = true")
            return Outcome(published)

        planar = planar_designs(task, THOROUGH)
        if not planar:
            raise _blame(requirements, task)
        best = _with_needles(task, finished_in_space(task, planar))
        if table.tolerance:
            deviation = _deviation(_straightest(_tip_path(best.scene()), task.straight))
            if deviation > table.tolerance:
                raise out_of_reach(requirements, "tolerance", table.tolerance, deviation)
        return Outcome(best, published)

    def achievements(self, scene: Scene) -> list[Achievement]:
        table = self.table
        task = Task.read(scene, table)
        units = scene.units
        motion = simulate(scene)
        length = figure(motion, "stroke(E.y)").value
        width = figure(motion, "stroke(E.x)").value
        swing = figure(motion, "stroke(looper)").value
        transmission = figure(motion, "min(B.transmission)").value
        stretch = _straightest(_tip_path(scene), task.straight)
        length_required = f"{task.length:g} ± {100 * LENGTH_TOLERANCE:g} %"
        length_met = abs(length / task.length - 1) <= LENGTH_TOLERANCE
        return [
            at_most("deviation on the straight, ±", units, _deviation(stretch), table.tolerance, table.refine),
            at_least("straight stretch", units, np.ptp(stretch.imag), task.straight, table.refine),
            Achievement("length of the path", units, length, length_required, length_met if table.refine else None),
            at_least("width of the path", units, width, task.width, table.refine),
            Achievement("swing", "deg", swing, f"about {table.swing:g}"),
            at_least("transmission angle", "deg", transmission, table.min_transmission, table.refine),
        ]

    def curves(self, scene: Scene, published: Scene | None) -> list[Curves]:
        task = Task.read(scene, self.table)
        paths = []
        stretches = []
        for design in self.compared(scene, published):
            path = _tip_path(design.scene)
            stretch = _straightest(path, task.straight)
            line_x = _middle(stretch.real)
            middle_y = _middle(path.imag)
            paths.append(Series(design.label, path.imag - middle_y, path.real - line_x, design.style))
            stretches.append(Series(design.label, stretch.imag - middle_y, stretch.real - line_x, design.style))
        along = f"along the needles, y [{scene.units}]"
        across = f"from the line, x [{scene.units}]"
        return [
            Curves(along, across, paths, "The tip's path"),
            Curves(along, across, stretches, "The straight stretch"),
        ]


def _as_published(task: Task) -> SceneBuilder | None:
    four_bar = published_four_bar(task)
    if four_bar is None:
        return None
    try:
        return _with_needles(task, with_looper(task, four_bar))
    except MechanismError:  # it does not go all the way round
        return None


def _with_needles(task: Task, dimensions: Dimensions) -> SceneBuilder:
    """The needles stand just clear of the path, on the side where it runs straight."""
    path = path_of(simulate(spatial_scene(dimensions).scene()), "E")
    distance = NEEDLE_DISTANCE * dimensions.t
    if _straightest(path, task.straight).real.mean() > _middle(path.real):
        return sewing_scene(dimensions, path.real.max() + distance)
    return sewing_scene(dimensions, path.real.min() - distance)


def _blame(requirements: Scene, task: Task) -> MechanismError:
    def works_with(key: str, value: float) -> bool:
        relaxed = Task.read(requirements, task.table.model_copy(update={key: value}))
        return bool(planar_designs(relaxed, QUICK))

    straight = Suspect("straight", task.straight, easy=min(task.straight, 0.5 * task.length))
    width = Suspect("width", task.width, easy=min(task.width, 0.02 * task.length))
    transmission = Suspect("min_transmission", task.table.min_transmission, easy=20)
    likelier_first = [width, straight] if task.width > _SUSPICIOUS_WIDTH * task.length else [straight, width]
    return blame(requirements, [*likelier_first, transmission], works_with)


def _tip_path(scene: Scene) -> np.ndarray:
    return path_of(simulate(scene, _MEASURING_STEPS), "E")


def _straightest(path: np.ndarray, length: float) -> np.ndarray:
    """Of the stretches of a closed path that are this long in y, or as long as any is, the narrowest in x."""
    loop = path[:-1]
    arcs = sliding_window_view(np.tile(loop, 2), len(loop))  # (starts, frames): once round, from each start
    across = _range_so_far(arcs.real)
    along = _range_so_far(arcs.imag)
    ends = (along >= min(length, along.max())).argmax(axis=1)
    start = across[np.arange(len(arcs)), ends].argmin()
    return np.asarray(arcs[start, : ends[start] + 1])


def _range_so_far(rows: np.ndarray) -> np.ndarray:
    return np.maximum.accumulate(rows, axis=1) - np.minimum.accumulate(rows, axis=1)


def _deviation(stretch: np.ndarray) -> float:
    """To either side of the line."""
    return float(np.ptp(stretch.real)) / 2


def _middle(values: np.ndarray) -> float:
    return float(values.max() + values.min()) / 2
