"""Linkages that guide a point through a path, or a link through poses: the methods `path` and `motion`.

1. `task` reads the targets and the limits, and thins a long table. It knows nothing of the type of linkage.
2. `search` chooses the proportions and crank angles of crank-rockers, each of which `four_bar` places on the targets.
3. `scene` states the best few as scenes.
4. `misses` measures a scene against all the targets, again whatever its type.
"""

from dataclasses import replace

import numpy as np

from mech3d import progress
from mech3d.analysis import figure
from mech3d.charts import Curves, Series
from mech3d.errors import MechanismError
from mech3d.kinematics import simulate
from mech3d.model import Link
from mech3d.scene import Scene
from mech3d.scene.schema.synthesis import MotionTable, PathTable
from mech3d.synthesis.achievement import Achievement, at_least, at_most
from mech3d.synthesis.linkages.four_bar import FourBarFit
from mech3d.synthesis.linkages.misses import measure_misses
from mech3d.synthesis.linkages.scene import four_bar_scene
from mech3d.synthesis.linkages.search import QUICK, best_designs, search
from mech3d.synthesis.linkages.task import LONGEST_BY_DEFAULT, Task, read_task
from mech3d.synthesis.method import Method, Outcome
from mech3d.synthesis.optimiser import batch_of_one
from mech3d.synthesis.refusals import Suspect, blame, out_of_reach

_MOST_ALTERNATIVES = 3


class Guidance(Method[PathTable | MotionTable]):
    def solve(self, requirements: Scene) -> Outcome:
        whole = read_task(requirements, self.table)
        task = whole.for_search()
        with progress.task("Searching", 1):  # one bar for all the stages
            designs = best_designs(whole)
        if not designs:
            raise _blame(requirements, task)
        best, *others = (FourBarFit(task, batch_of_one(design)) for design in designs[: 1 + _MOST_ALTERNATIVES])
        mechanism = four_bar_scene(best.dimensions())
        if tolerance := self.table.tolerance:
            # The targets that the search left out count too.
            distances = measure_misses(mechanism.scene(), whole).distances if whole.dense else np.abs(best.misses)
            if distances.max() > tolerance:
                raise out_of_reach(requirements, "tolerance", tolerance, distances.max())
        return Outcome(mechanism, alternatives=[four_bar_scene(fit.dimensions()) for fit in others])

    def achievements(self, scene: Scene) -> list[Achievement]:
        task = read_task(scene, self.table)
        units = scene.units
        misses = measure_misses(scene, task)
        achievements = [
            Achievement("sum of squared misses", f"{units}²", float(misses.distances @ misses.distances)),
            at_most("farthest miss", units, misses.distances.max(), self.table.tolerance),
        ]
        if misses.angles is not None:
            achievements.append(Achievement("largest miss in angle", "deg", float(np.abs(misses.angles).max())))
        longest = max(_length(link) for link in scene.mechanism.links.values())
        transmission = figure(simulate(scene), "min(B.transmission)").value
        return [
            *achievements,
            at_most("longest link", units, longest, task.limits.max_link),
            at_least("transmission angle", "deg", transmission, task.limits.min_transmission),
        ]

    def curves(self, scene: Scene, published: Scene | None) -> list[Curves]:
        task = read_task(scene, self.table)
        units = scene.units
        misses = measure_misses(scene, task)
        searched = task.for_search().points
        path = Series("P", misses.path.real, misses.path.imag)
        targets = Series("targets", searched.real, searched.imag, "points")
        numbers = np.arange(1.0, len(task.points) + 1)
        errors = Series("", numbers, misses.distances, "line" if task.dense else "points")
        return [
            Curves(f"x [{units}]", f"y [{units}]", [path, targets], "The path", equal=True),
            Curves("target", f"miss [{units}]", [errors], "Error"),
        ]


def _blame(requirements: Scene, task: Task) -> MechanismError:
    def works_with(key: str, value: float) -> bool:
        relaxed = replace(task, limits=task.limits._replace(**{key: value}))
        return search(relaxed, QUICK)[0].feasible

    suspects = [
        Suspect("max_link", task.limits.max_link, easy=LONGEST_BY_DEFAULT * task.extent),
        Suspect("min_transmission", task.limits.min_transmission, easy=10),
    ]
    return blame(requirements, suspects, works_with)


def _length(link: Link) -> float:
    """The greatest distance between two of its points."""
    points = np.array(list(link.points.values()))
    return float(np.linalg.norm(points - points[:, None], axis=2).max())
