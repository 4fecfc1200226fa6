"""A spherical four-bar whose point P follows a path on a sphere. The axes of its four hinges meet at the centre.

1. `task` reads the targets, and `sphere` finds the sphere that they lie on.
2. `search` fits the linkages of `four_bar` to them.
3. `scene` states one as a scene, and the best that can be built is given.
4. `misses` measures a scene against all the targets, both ways.
"""

import numpy as np

from mech3d.charts import Curves, Series
from mech3d.errors import MechanismError
from mech3d.geometry import cross, square_to, unit
from mech3d.scene import Scene
from mech3d.scene.schema.synthesis import SphericalTable
from mech3d.synthesis.achievement import Achievement, at_least, at_most
from mech3d.synthesis.buildable import first_buildable
from mech3d.synthesis.builder import SceneBuilder
from mech3d.synthesis.method import Method, Outcome
from mech3d.synthesis.methods.spherical.misses import measure_misses
from mech3d.synthesis.methods.spherical.scene import spherical_scene
from mech3d.synthesis.methods.spherical.search import QUICK, search
from mech3d.synthesis.methods.spherical.task import Task, read_task
from mech3d.synthesis.refusals import Suspect, blame, out_of_reach

_MOST_TRIED = 4  # for their parts, which takes some seconds each
_MOST_ALTERNATIVES = 3
_MOST_DOTS = 60  # more targets are plotted as a line
_LEAST_MEAN = 0.2  # the length of the targets' mean direction, below which they lie about a great circle


class Spherical(Method[SphericalTable]):
    def solve(self, requirements: Scene) -> Outcome:
        table = self.table
        task = read_task(requirements, table)
        designs = search(task, table.min_transmission, table.rocking)
        if not designs:
            raise self._blame(requirements, task)
        backward = task.timing is not None and task.timing[-1] < 0
        mechanisms = [spherical_scene(found, task.sphere, backward) for found in designs]
        mechanisms = self._within_tolerance(requirements, task, mechanisms)
        choice = first_buildable(requirements, mechanisms, _MOST_TRIED)
        untried = mechanisms[choice.place + 1 if choice.passes else _MOST_TRIED :]
        others = untried[:_MOST_ALTERNATIVES]
        return Outcome(choice.mechanism, notes=choice.notes, runners_up=[[other] for other in others])

    def achievements(self, scene: Scene) -> list[Achievement]:
        task = read_task(scene, self.table)
        units = scene.units
        misses = measure_misses(scene, task)
        percent = 100 / task.size
        achievements = [
            Achievement("RMS miss", "% of the diagonal", percent * float(np.sqrt(np.mean(misses.distances**2)))),
            at_most("farthest miss", units, misses.distances.max(), self.table.tolerance),
        ]
        if task.closed:
            lengths = np.linalg.norm(np.gradient(misses.path, axis=0), axis=1)  # so that a slow stretch counts no more
            error = np.sqrt(np.average(misses.strays**2, weights=lengths + np.finfo(float).tiny))
            achievements.append(Achievement("RMS stray of the path", "% of the diagonal", percent * float(error)))
        return [
            *achievements,
            Achievement(
                f"farthest stray of the {'' if task.closed else 'rest of the '}path", units, float(misses.strays.max())
            ),
            at_least("transmission angle", "deg", misses.transmission, self.table.min_transmission),
        ]

    def curves(self, scene: Scene, published: Scene | None) -> list[Curves]:
        task = read_task(scene, self.table)
        units = scene.units
        misses = measure_misses(scene, task)
        few = len(task.points) <= _MOST_DOTS
        path = Series("P", *_mapped(misses.path, task))
        targets = Series("targets", *_mapped(task.points if few else task.outline, task), "points" if few else "dashed")
        errors = Series("", np.arange(1.0, len(task.points) + 1), misses.distances, "points" if few else "line")
        title = "The path, on a map of the sphere"
        return [
            Curves(f"east [{units}]", f"north [{units}]", [path, targets], title, equal=True),
            Curves("target", f"miss [{units}]", [errors], "From each target to the path"),
        ]

    def _within_tolerance(self, requirements: Scene, task: Task, mechanisms: list[SceneBuilder]) -> list[SceneBuilder]:
        tolerance = self.table.tolerance
        if tolerance is None:
            return mechanisms
        farthest = [measure_misses(mechanism.scene(), task).distances.max() for mechanism in mechanisms]
        if min(farthest) > tolerance:
            raise out_of_reach(requirements, "tolerance", tolerance, min(farthest))
        return [mechanism for mechanism, miss in zip(mechanisms, farthest, strict=True) if miss <= tolerance]

    def _blame(self, requirements: Scene, task: Task) -> MechanismError:
        suspects = [Suspect("min_transmission", self.table.min_transmission, easy=10)]
        return blame(requirements, suspects, lambda _, value: bool(search(task, value, self.table.rocking, QUICK)))


def _mapped(points: np.ndarray, task: Task) -> tuple[np.ndarray, np.ndarray]:
    """East and north, as seen from outside with z up. Distances from the targets' middle are true along the sphere."""
    targets = task.sphere.directions(task.points)
    # For targets round a great circle their mean says nothing, and the pole of that circle takes its place.
    pole = cross(targets[:-1], targets[1:]).sum(axis=0)
    mean = targets.mean(axis=0)
    middle = unit(mean if np.linalg.norm(mean) > _LEAST_MEAN else pole * np.copysign(1, pole @ mean))
    north = square_to(middle)
    east, up, out = np.array([cross(north, middle), north, middle]) @ task.sphere.directions(points).T
    place = task.sphere.radius * np.arctan2(np.hypot(east, up), out) * np.exp(1j * np.arctan2(up, east))
    return place.real, place.imag
