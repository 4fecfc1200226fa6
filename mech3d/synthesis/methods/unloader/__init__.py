"""A motion law matched to an inertia unloader, so that a spring or an air cylinder cancels a mass's inertia.

`characteristics` gives the unloader's push ζ, `fitting` finds the law whose acceleration is c = Y ζ as nearly as can
be, and `scene` drives the mass by that law. What is left of the drive's force in that scene is the imbalance.
"""

from typing import NamedTuple

import numpy as np

from mech3d.charts import Curves, Series
from mech3d.dynamics.effort import drive_effort
from mech3d.kinematics import simulate
from mech3d.scene import Scene
from mech3d.scene.schema.synthesis import UnloaderTable
from mech3d.synthesis.achievement import Achievement
from mech3d.synthesis.method import Method, Outcome
from mech3d.synthesis.methods.unloader.characteristics import read_characteristic
from mech3d.synthesis.methods.unloader.fitting import LawFit
from mech3d.synthesis.methods.unloader.scene import Load, unloader_scene
from mech3d.synthesis.refusals import refusal

_OUR_RUN = "As published means the published method, run here from our own start. Its source prints another law."
_K = np.linspace(0, 1, 2001)  # the relative times at which a stroke is measured

# The source's types of law.
_COSINES_ALONE = 1
_SINES_ALONE = 3  # its acceleration starts from 0, so it cannot balance the unloader's first push
_BALANCED_FROM = 0.15  # and by default is not asked to, before this K
_USUAL_COSINES_ALONE = 4  # terms
_USUAL_COSINES_WITH_SINES = 1


class _Stroke(NamedTuple):
    """The outward stroke of a scene, at `_K`."""

    velocity: np.ndarray  # b
    acceleration: np.ndarray  # c
    inertia: np.ndarray  # N: the drive's force with no unloader
    effort: np.ndarray  # N: and with it
    imbalance: np.ndarray  # c − Y ζ


class Unloader(Method[UnloaderTable]):
    def solve(self, requirements: Scene) -> Outcome:
        table = self.table
        has_terms = self._sines + self._cosines > 0
        requirements.values.require(has_terms, ("synthesis",), "the law needs a term; raise sine_terms or cosine_terms")
        load = Load.read(requirements, table)
        zeta = read_characteristic(requirements, table)
        fit = LawFit(zeta, self._sines, self._cosines, self._window(requirements), table.peak_weight)

        fitted = fit.least_squares()
        powell = fit.by_powell(fitted)
        published = unloader_scene(table, load, zeta, fit.balance(powell))
        if not table.refine:
            return Outcome(published, notes=[_OUR_RUN])
        best = fit.minimax(fitted, powell)
        if not best.feasible or best.variables.strength <= 0:
            raise refusal(requirements, "synthesis.characteristic: no law with these terms suits it; add terms")
        return Outcome(unloader_scene(table, load, zeta, fit.balance(best.variables)), published, notes=[_OUR_RUN])

    def achievements(self, scene: Scene) -> list[Achievement]:
        stroke = self._stroke(scene)
        first, last = self._window(scene)
        in_window = (first <= _K) & (last >= _K)
        rows = [
            ("imbalance Δ", "", np.abs(stroke.imbalance[in_window]).max()),
            ("Y", "", scene.parameters.get("Y")),
            ("peak velocity B", "", stroke.velocity.max()),
            ("peak acceleration C", "", stroke.acceleration.max()),
            ("peak power D", "", (stroke.velocity * stroke.acceleration).max()),
            ("pressure × piston area", "N", scene.parameters.get("pF")),
            ("drive's force without the unloader", "N", np.abs(stroke.inertia).max()),
            ("drive's force with it", "N", np.abs(stroke.effort).max()),
        ]
        return [Achievement(name, unit, float(value)) for name, unit, value in rows if value is not None]

    def curves(self, scene: Scene, published: Scene | None) -> list[Curves]:
        designs = self.compared(scene, published)
        strokes = [self._stroke(design.scene) for design in designs]
        imbalances = [
            Series(design.label, _K, stroke.imbalance, design.style)
            for design, stroke in zip(designs, strokes, strict=True)
        ]
        result = strokes[0]
        loads = [Series("without the unloader", _K, result.inertia, "dashed"), Series("with it", _K, result.effort)]
        along = "relative time K"
        return [
            Curves(along, "force [N]", loads, "The drive's load"),
            Curves(along, "c − Y ζ", imbalances, "Imbalance"),
        ]

    @property
    def _sines(self) -> int:
        return 0 if self.table.type == _COSINES_ALONE else self.table.sine_terms

    @property
    def _cosines(self) -> int:
        if self.table.type == _SINES_ALONE:
            return 0
        if self.table.cosine_terms is None:
            return _USUAL_COSINES_ALONE if self.table.type == _COSINES_ALONE else _USUAL_COSINES_WITH_SINES
        return self.table.cosine_terms

    def _window(self, scene: Scene) -> tuple[float, float]:
        """The relative times between which balance counts. The law is symmetric, so by default that is to halfway."""
        first, last = self.table.window or (_BALANCED_FROM if self.table.type == _SINES_ALONE else 0.0, 0.5)
        scene.values.require(0 <= first < last <= 1, ("synthesis", "window"), "it must rise, within 0 to 1")
        return first, last

    def _stroke(self, scene: Scene) -> _Stroke:
        load = Load.read(scene, self.table)
        out_and_back = simulate(scene)
        motion = out_and_back.at(_K * out_and_back.duration / 2)
        velocity = motion.velocity("M")[:, 0] * load.time / load.stroke
        acceleration = motion.acceleration("M")[:, 0] * load.time**2 / load.stroke
        effort = drive_effort(motion)["mass"]
        return _Stroke(velocity, acceleration, acceleration * load.unit_force, effort, effort / load.unit_force)
