"""The two-slider crank linkage with a dwell, after Boiko and Mamonov.

The crank O–A and the coupler A–C drive slider C. The coupler carries B, and the rod B–D drives slider D, on a parallel
line. With the right proportions D rests at its inner end.
"""

import numpy as np

from mech3d.analysis import figure, quantity
from mech3d.charts import Curves, Series
from mech3d.kinematics import simulate
from mech3d.scene import Scene
from mech3d.scene.schema.synthesis import TwoSliderTable
from mech3d.synthesis.achievement import Achievement, at_least, at_most
from mech3d.synthesis.method import Method, Outcome
from mech3d.synthesis.methods.two_slider.refinement import QUICK, THOROUGH, dwells, refined
from mech3d.synthesis.methods.two_slider.scene import PUBLISHED, SLIDER_PINS, two_slider_scene
from mech3d.synthesis.refusals import Suspect, blame
from mech3d.synthesis.requirements import length_or_default

_ONLY_ANALYSED = "The source only analyses this linkage; this is its case in which D pauses."
_PLOTTED_TOLERANCES = 3  # the plot of the dwell shows D while it is within this many of its end


class TwoSlider(Method[TwoSliderTable]):
    def solve(self, requirements: Scene) -> Outcome:
        table = self.table
        crank = length_or_default(requirements, table.crank, millimetres=30)
        published = two_slider_scene(crank, PUBLISHED)
        if not table.refine:
            return Outcome(published, notes=[_ONLY_ANALYSED])
        best = refined(table, THOROUGH)
        if not dwells(table, best):
            suspects = [Suspect("dwell", table.dwell, easy=5), Suspect("max_pressure", table.max_pressure, easy=60)]
            raise blame(requirements, suspects, self._works_with)
        return Outcome(two_slider_scene(crank, best.variables.proportions), published)

    def _works_with(self, key: str, value: float) -> bool:
        relaxed = self.table.model_copy(update={key: value})
        return dwells(relaxed, refined(relaxed, QUICK))

    def achievements(self, scene: Scene) -> list[Achievement]:
        table = self.table
        motion = simulate(scene)
        stroke = figure(motion, "stroke(D.x)").value
        dwell = figure(motion, f"dwell(D.x, {table.tolerance:.9f})").value
        travel_in_dwell = figure(motion, f"wobble(D.x, {table.dwell})").value
        achievements = [
            at_least("dwell", "deg", dwell, table.dwell, table.refine),
            Achievement("travel in the dwell", "% of the stroke", 100 * travel_in_dwell / stroke),
            Achievement("stroke of D", scene.units, stroke),
        ]
        for pin in SLIDER_PINS:
            pressure = figure(motion, f"max({pin}.pressure)").value
            achievements.append(at_most(f"pressure angle at {pin}", "deg", pressure, table.max_pressure, table.refine))
        return achievements

    def curves(self, scene: Scene, published: Scene | None) -> list[Curves]:
        travels = []
        rests = []
        for design in self.compared(scene, published):
            motion = simulate(design.scene)
            travel = quantity(motion, "D.S").read(motion)
            from_end = (travel.max() - travel) / np.ptp(travel)
            near_end = np.where(from_end < _PLOTTED_TOLERANCES * self.table.tolerance, from_end, np.nan)
            travels.append(Series(design.label, motion.input, travel, design.style))
            rests.append(Series(design.label, motion.input, 100 * near_end, design.style))
        return [
            Curves("crank [deg]", "S [crank radii]", travels, "Travel of D"),
            Curves("crank [deg]", "from the end [% of the stroke]", rests, "The dwell"),
        ]
