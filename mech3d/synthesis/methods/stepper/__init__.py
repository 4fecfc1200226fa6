"""The stepping linkage with quasi-stops, after Semin, Loktionov and Sloborov.

Two driven cranks, O–A and O–C, and the output O–D turn about one axis, and rods from A, C and D meet at B. Seen from
crank1, O-C-B-A is a crank-rocker, and the crossed four-bar O-A-B-D hands its rocking to the output. On the quick stroke
that rocking cancels crank1's turning, so the output waits. One step is 360° of the machine's main shaft.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mech3d.analysis import figure
from mech3d.charts import Curves, Series
from mech3d.kinematics import simulate
from mech3d.scene import Scene
from mech3d.scene.schema.synthesis import StepperTable
from mech3d.synthesis.achievement import Achievement, at_least, at_most
from mech3d.synthesis.method import Method, Outcome
from mech3d.synthesis.methods.stepper.published import nearest_published_dwell, published_lengths
from mech3d.synthesis.methods.stepper.refinement import QUICK, THOROUGH, refined, stops, wobble
from mech3d.synthesis.methods.stepper.scene import Lengths, stepper_scene
from mech3d.synthesis.refusals import Suspect, blame, out_of_reach
from mech3d.synthesis.requirements import length_or_default

_DEAD_CENTRE_ONLY = (
    "The published method holds the transmission angle at a dead centre only, so its true minimum is lower."
)
_NO_ANSWER = "The published method has no answer for these requirements."
_SAME_STEP = 1e-6  # degrees; the step is exact, to the solver's rounding


class Stepper(Method[StepperTable]):
    def solve(self, requirements: Scene) -> Outcome:
        table = self.table
        l2 = length_or_default(requirements, table.size, millimetres=100)
        lengths = published_lengths(table)
        published = None if lengths is None else stepper_scene(l2, lengths, table.steps)
        notes = [_NO_ANSWER if published is None else _DEAD_CENTRE_ONLY]
        if table.refine:
            best = stepper_scene(l2, self._refined_lengths(requirements), table.steps)
            return Outcome(best, published, notes=notes)
        if published is None:
            raise out_of_reach(requirements, "dwell", table.dwell, nearest_published_dwell(table))
        return Outcome(published, notes=notes)

    def _refined_lengths(self, requirements: Scene) -> Lengths:
        table = self.table
        best = refined(table, THOROUGH)
        if stops(table, best):
            return best.variables.lengths
        if table.wobble and best.feasible:
            raise out_of_reach(requirements, "wobble", table.wobble, wobble(table, best))
        suspects = [
            Suspect("min_transmission", table.min_transmission, easy=30),
            Suspect("dwell", table.dwell, easy=min(table.dwell, 90)),
        ]
        raise blame(requirements, suspects, self._works_with)

    def _works_with(self, key: str, value: float) -> bool:
        relaxed = self.table.model_copy(update={key: value})
        return stops(relaxed, refined(relaxed, QUICK))

    def achievements(self, scene: Scene) -> list[Achievement]:
        table = self.table
        motion = simulate(scene)
        before, after = motion.at([0, motion.duration / table.steps]).angle("output")
        step = float(after - before)
        wanted_step = 360 / table.steps
        in_stop = figure(motion, f"wobble(output, {table.dwell / table.steps})").value  # in degrees of crank1
        achievements = [
            Achievement("step", "deg", step, f"{wanted_step:g}", met=abs(step - wanted_step) < _SAME_STEP),
            at_most("wobble", "deg", in_stop, table.wobble, table.refine),
        ]
        for pin in ("B", "D"):
            least = figure(motion, f"min({pin}.transmission)").value
            name = f"transmission angle at {pin}"
            achievements.append(at_least(name, "deg", least, table.min_transmission, table.refine))
        return achievements

    def curves(self, scene: Scene, published: Scene | None) -> list[Curves]:
        shaft = np.arange(2 * 360 + 1.0)  # two steps, degree by degree
        samples_in_stop = int(self.table.dwell) + 1
        steps = []
        wobbles = []
        for design in self.compared(scene, published):
            output = simulate(design.scene).at(shaft / 360).angle("output")
            windows = sliding_window_view(output, samples_in_stop)
            stop = windows[np.ptp(windows, axis=1).argmin()]
            band_centre = (stop.max() + stop.min()) / 2
            steps.append(Series(design.label, shaft, output - output[0], design.style))
            wobbles.append(Series(design.label, shaft[:samples_in_stop], stop - band_centre, design.style))
        return [
            Curves("main shaft [deg]", "output [deg]", steps, "Two steps"),
            Curves("main shaft [deg]", "wobble [deg]", wobbles, "During the stop"),
        ]
