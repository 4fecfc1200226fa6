"""The function generator in place of a cam: a rocker that follows a motion law, after O. V. Shumov (2011)."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from mech3d.analysis import extremes
from mech3d.charts import Curves, Series
from mech3d.errors import MechanismError
from mech3d.kinematics import simulate
from mech3d.scene import Scene
from mech3d.scene.laws import read_law
from mech3d.scene.schema.synthesis import FunctionTable
from mech3d.synthesis.achievement import Achievement, at_most
from mech3d.synthesis.method import Method, Outcome
from mech3d.synthesis.methods.function.crank_rockers import QUICK, THOROUGH, CrankRockers
from mech3d.synthesis.methods.function.requirements import (
    DEFAULT_LENGTH,
    DEFAULT_LONGEST,
    check_tolerance,
    greatest_pressure,
    notes_on_published,
    tolerance_in_percent,
)
from mech3d.synthesis.methods.function.six_bars.chain import Limits
from mech3d.synthesis.methods.function.six_bars.choice import Candidate, choose
from mech3d.synthesis.methods.function.six_bars.family import search
from mech3d.synthesis.methods.function.six_bars.for_laws import Stroke, families
from mech3d.synthesis.methods.function.six_bars.scene import six_bar_scene
from mech3d.synthesis.planar import path_of, share_of_stroke
from mech3d.synthesis.refusals import Suspect, blame, refusal
from mech3d.synthesis.requirements import length_or_default

_SHORTEST_CRANK = 0.7  # of a six-bar, in half strokes, which is about the length of the four-bar's
_SAME_SWING = 1e-3  # degrees; lengths that are copied to six digits still meet it


class _Strokes(NamedTuple):
    """B's travel between the dead centres, as shares of the stroke."""

    swing: float  # of the rocker, in degrees
    crank: float  # degrees that the working stroke takes
    k: np.ndarray  # shares of a stroke's crank angle
    wanted: np.ndarray
    working: np.ndarray
    returning: np.ndarray


class MotionLaw(Method[FunctionTable]):
    def solve(self, requirements: Scene) -> Outcome:
        rockers = CrankRockers(requirements, self.table)
        design = rockers.published()
        published = None if design is None else rockers.scene_of(design)
        if not self.table.refine:
            if published is None:
                cause = "the published method gives no linkage within max_pressure and max_link"
                raise refusal(requirements, f"synthesis: {cause} for this law, swing and theta; set refine = true")
            return Outcome(published, notes=notes_on_published(self.table))

        best = rockers.refined(THOROUGH)
        if self.table.links == 6:
            four_bar = Candidate(rockers.scene_of(best.variables), best.error) if best.feasible else None
            if outcome := self._with_six_links(requirements, rockers, four_bar):
                return replace(outcome, published=published)
        if not best.feasible:
            raise self._blame(requirements, rockers)
        check_tolerance(requirements, self.table, best.error)
        return Outcome(rockers.scene_of(best.variables), published)

    def _with_six_links(self, requirements: Scene, rockers: CrankRockers, four_bar: Candidate | None) -> Outcome | None:
        swing = np.radians(self.table.swing)
        limits = Limits(self.table.max_pressure, rockers.longest, _SHORTEST_CRANK * np.sin(swing / 2))
        stroke = Stroke(lambda k: rockers.law(k).displacement, swing, np.radians(rockers.most_theta), limits)
        scene_of = partial(six_bar_scene, size=rockers.rocker, goes_round=True)
        return choose(self, requirements, search(families(stroke)), scene_of, four_bar)

    def _blame(self, requirements: Scene, rockers: CrankRockers) -> MechanismError:
        table = self.table

        def works_with(key: str, value: float) -> bool:
            return CrankRockers(requirements, table.model_copy(update={key: value})).refined(QUICK).feasible

        suspects = [
            Suspect("max_pressure", table.max_pressure, easy=75),
            Suspect("max_link", rockers.longest * rockers.rocker, easy=5 * rockers.rocker),
            Suspect("swing", table.swing, easy=min(table.swing, table.max_pressure)),
        ]
        return blame(requirements, suspects, works_with)

    def achievements(self, scene: Scene) -> list[Achievement]:
        table = self.table
        strokes = self._strokes(scene)
        deviation = 100 * np.abs(strokes.working - strokes.wanted).max()
        on_return = 100 * np.abs(strokes.returning - strokes.wanted).max()
        swing_met = abs(strokes.swing - table.swing) < _SAME_SWING
        pressure = greatest_pressure(scene, table)
        max_link = table.max_link or DEFAULT_LONGEST * length_or_default(scene, table.rocker, DEFAULT_LENGTH)
        achievements = [
            at_most("deviation", "% of the stroke", deviation, tolerance_in_percent(table), table.refine),
            Achievement("deviation on the return", "% of the stroke", float(on_return)),
            Achievement("swing", "deg", strokes.swing, f"{table.swing:g}", swing_met),
            at_most("pressure angle", "deg", pressure, table.max_pressure),
            at_most("longest link", scene.units, scene.mechanism.size, max_link),
        ]
        if table.links == 6:  # a six-bar's may be far from half a turn
            achievements.append(Achievement("working stroke", "deg of the crank", strokes.crank))
        return achievements

    def curves(self, scene: Scene, published: Scene | None) -> list[Curves]:
        designs = self.compared(scene, published)
        strokes = [self._strokes(design.scene) for design in designs]
        deviations = [
            Series(design.label, each.k, 100 * (each.working - each.wanted), design.style)
            for design, each in zip(designs, strokes, strict=True)
        ]
        result = strokes[0]
        travels = [Series("achieved", result.k, result.working), Series("law", result.k, result.wanted, "dashed")]
        along = "k [share of the stroke's crank angle]"
        return [
            Curves(along, "travel [share]", travels, "The stroke"),
            Curves(along, "deviation [% of the stroke]", deviations, "Deviation"),
        ]

    def _strokes(self, scene: Scene) -> _Strokes:
        """The working stroke is the one on which the rocker's angle rises."""
        motion = simulate(scene)
        law = read_law(scene.values, self.table.law, ("requirements", "law"))
        ends = extremes(motion, lambda each: each.angle("rocker"))

        def travel(start: float, duration: float) -> np.ndarray:
            times = (start + duration * law.knots) % motion.duration
            return share_of_stroke(path_of(motion.at(times), "B"))

        working_time = (ends.high_time - ends.low_time) % motion.duration
        return _Strokes(
            swing=ends.stroke,
            crank=360 * working_time / motion.duration,
            k=law.knots,
            wanted=law.at_knots.displacement,
            working=travel(ends.low_time, working_time),
            returning=travel(ends.high_time, motion.duration - working_time),
        )
