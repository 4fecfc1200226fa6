"""Linkages that guide a point through a path, or a link through poses: the methods `path` and `motion`.

1. `task` reads the targets and the limits, and thins a long table into the `target` that a search is for.
2. `search` finds linkages of each size, which are `chains` of a crank and dyads:
   - `drawing` makes new ones at random, and `placing` puts them on the target;
   - `descent` improves them, by the misses that `matching` finds against the `outline`, and the barriers of `limits`;
   - it does so in `rounds` for many, and in `finishing` for the best. `hunt` has what those two share.
3. `scene` states the best as scenes, and the first that can be built is the result.
4. `misses` measures a scene against all the targets, whatever its type.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from mech3d.analysis import extremes, figure
from mech3d.charts import Curves, Series
from mech3d.errors import MechanismError
from mech3d.kinematics import Motion, simulate
from mech3d.model import GROUND, Link
from mech3d.scene import Scene
from mech3d.scene.schema.synthesis import MotionTable, PathTable
from mech3d.synthesis.achievement import Achievement, at_least, at_most
from mech3d.synthesis.buildable import Choice, first_buildable
from mech3d.synthesis.builder import SceneBuilder
from mech3d.synthesis.linkages.finishing import EXACT, Found
from mech3d.synthesis.linkages.limits import Rectangle
from mech3d.synthesis.linkages.misses import Misses, measure_misses
from mech3d.synthesis.linkages.scene import linkage_scene
from mech3d.synthesis.linkages.search import search
from mech3d.synthesis.linkages.task import LONGEST_BY_DEFAULT, Task, read_task
from mech3d.synthesis.method import Method, Outcome
from mech3d.synthesis.refusals import Suspect, blame, out_of_reach, refusal

_MOST_ALTERNATIVES = 3  # of the result's own size
_MOST_TRIES = 10  # of each size, for one that can be built
_WORTH_TWO_LINKS = 0.8  # of the error; for less gain than that, the smaller linkage is the result
_QUICK = 0.25  # of the usual effort
_OF_THE_DIAGONAL = "% of the diagonal"


class Guidance(Method[PathTable | MotionTable]):
    def solve(self, requirements: Scene) -> Outcome:
        task = read_task(requirements, self.table)
        by_links = self._search(task)
        if not by_links:
            raise _blame(requirements, task)
        links, choice = self._choose(requirements, task, by_links)
        self._need_tolerance(requirements, task, choice.mechanism)
        chosen = by_links[links][choice.place]
        others = [_scenes(task, designs[:_MOST_TRIES]) for size, designs in by_links.items() if size != links]
        others += [[each] for each in _scenes(task, by_links[links][choice.place + 1 :][:_MOST_ALTERNATIVES])]
        notes = (*_notes_on_sizes(by_links, links, chosen), *_notes_on_rocking(chosen, self.table), *choice.notes)
        return Outcome(choice.mechanism, notes=notes, runners_up=others)

    def _search(self, task: Task) -> dict[int, list[Found]]:
        """By the number of links. No more links are tried once the targets are met exactly."""
        by_links = {}
        for links, designs in zip(range(4, self.table.links + 1, 2), search(task.target(), task.rocking), strict=False):
            if designs:
                by_links[links] = designs
                if designs[0].error < EXACT and not task.closed:
                    break
        return by_links

    def _choose(self, requirements: Scene, task: Task, by_links: dict[int, list[Found]]) -> tuple[int, Choice]:
        """The best that can be built, of any size. If a tolerance is stated, the fewest links that meet it win."""
        scenes = {links: _scenes(task, designs[:_MOST_TRIES]) for links, designs in by_links.items()}

        def order(candidate: tuple[int, int]) -> tuple[bool, float]:
            """Those within the tolerance come first."""
            links, place = candidate
            design = by_links[links][place]
            if (tolerance := self.table.tolerance) and self._farthest(task, scenes[links][place]) <= tolerance:
                return False, links + design.rank
            return True, design.rank / _WORTH_TWO_LINKS**links

        candidates = [(links, place) for links, each in scenes.items() for place in range(len(each))]
        candidates.sort(key=order)
        choice = first_buildable(requirements, (scenes[links][place] for links, place in candidates), len(candidates))
        links, place = candidates[choice.place]
        return links, choice._replace(place=place)

    def _need_tolerance(self, requirements: Scene, task: Task, mechanism: SceneBuilder) -> None:
        if (tolerance := self.table.tolerance) and (farthest := self._farthest(task, mechanism)) > tolerance:
            raise out_of_reach(requirements, "tolerance", tolerance, farthest)

    @staticmethod
    def _farthest(task: Task, mechanism: SceneBuilder) -> float:
        """The targets that the search left out count too."""
        return float(measure_misses(mechanism.scene(), task).distances.max())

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
        else:
            achievements += _of_path(task, misses, units)
        motion = simulate(scene)
        longest = max(_length(link) for link in scene.mechanism.links.values())
        joints = motion.at(0).transmission_angles()
        transmission = min((figure(motion, f"min({joint}.transmission)").value for joint in joints), default=90.0)
        achievements += [
            at_most("longest link", units, longest, task.limits.max_link),
            at_least("transmission angle", "deg", transmission, task.limits.min_transmission),
            Achievement("links", "", len(scene.mechanism.links)),
        ]
        if task.limits.pivots:
            pivots = [joint.name for joint in scene.mechanism.joints_of(GROUND)]
            achievements.append(_within("pivots' room in their region", motion, pivots, task.limits.pivots))
        if task.limits.box:
            achievements.append(_within("motion's room in its box", motion, list(motion.points), task.limits.box))
        return achievements

    def curves(self, scene: Scene, published: Scene | None) -> list[Curves]:
        task = read_task(scene, self.table)
        units = scene.units
        misses = measure_misses(scene, task)
        shown = task.for_search().points
        path = Series("P", misses.path.real, misses.path.imag)
        targets = Series("targets", shown.real, shown.imag, "points")
        numbers = np.arange(1.0, len(task.points) + 1)
        errors = Series("", numbers, misses.distances, "line" if task.dense else "points")
        curves = [
            Curves(f"x [{units}]", f"y [{units}]", [path, targets], "The path", equal=True),
            Curves("target", f"miss [{units}]", [errors], "From each target to the path"),
        ]
        if task.headings is None:
            strays = Series("", misses.inputs, misses.strays)
            curves.append(Curves("input [deg]", f"stray [{units}]", [strays], "From the path back to the target"))
        return curves


def _scenes(task: Task, designs: list[Found]) -> list[SceneBuilder]:
    return [linkage_scene(each, task.diagonal, task.middle) for each in designs]


def _of_path(task: Task, misses: Misses, units: str) -> Iterator[Achievement]:
    def root_mean_square(distances: np.ndarray) -> float:
        return float(100 * np.sqrt(np.mean(distances**2)) / task.diagonal)

    yield Achievement("RMS miss", _OF_THE_DIAGONAL, root_mean_square(misses.distances))
    if task.closed:
        yield Achievement("RMS stray of the path", _OF_THE_DIAGONAL, root_mean_square(misses.strays))
    yield Achievement(f"farthest stray of the {'' if task.closed else 'rest of the '}path", units, misses.strays.max())


def _within(name: str, motion: Motion, points: list[str], rectangle: Rectangle) -> Achievement:
    """The least distance of these points inside the rectangle, through the run."""
    low, high = ((corner.real, corner.imag) for corner in rectangle)

    def room(frames: Motion) -> np.ndarray:
        places = np.array([frames.position(point)[:, :2] for point in points])
        return np.asarray(np.minimum(places - low, high - places).min(axis=(0, 2)))

    return at_least(name, motion.scene.units, extremes(motion, room).low, 0)


def _notes_on_sizes(by_links: dict[int, list[Found]], links: int, chosen: Found) -> Iterator[str]:
    if len(by_links) > 1:
        errors = {size: chosen.error if size == links else designs[0].error for size, designs in by_links.items()}
        listed = ", ".join(f"{100 * error:.2g} % with {size} links" for size, error in errors.items())
        yield f"The RMS miss, as a share of the target's diagonal, is {listed}. The result has {links}."


def _notes_on_rocking(chosen: Found, table: PathTable | MotionTable) -> Iterator[str]:
    if chosen.rocks:
        span = abs(np.degrees(chosen.last_angle - chosen.first_angle))
        remedy = "" if "rocking" in table.model_fields_set else " For one that does, set rocking = false."
        yield f"The input rocks through {span:.1f}°, and need not go round.{remedy}"


def _blame(requirements: Scene, task: Task) -> MechanismError:
    def works_with(key: str, value: Any) -> bool:
        relaxed = replace(task, limits=task.limits._replace(**{key: value}))
        return bool(next(search(relaxed.target(), task.rocking, _QUICK)))

    for key in ("box", "pivots"):
        if getattr(task.limits, key) and works_with(key, None):
            return refusal(requirements, f"synthesis.{key}: no linkage was found that keeps within it; make it larger")
    suspects = [
        Suspect("max_link", task.limits.max_link, easy=LONGEST_BY_DEFAULT * task.extent),
        Suspect("min_transmission", task.limits.min_transmission, easy=10),
    ]
    return blame(requirements, suspects, works_with)


def _length(link: Link) -> float:
    """The greatest distance between two of its points."""
    points = np.array(list(link.points.values()))
    return float(np.linalg.norm(points - points[:, None], axis=2).max())
