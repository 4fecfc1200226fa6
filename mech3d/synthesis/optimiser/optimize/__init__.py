"""The [optimize] table: the optimiser on any scene, toward the user's own `goals` and within the user's `limits`."""

from contextlib import suppress

import numpy as np

from mech3d.charts import Curves
from mech3d.dynamics import simulate
from mech3d.errors import InputError, MechanismError, unknown
from mech3d.kinematics import Motion
from mech3d.path_views import path_panels
from mech3d.scene import Scene
from mech3d.scene.schema.optimize import OptimizeTable
from mech3d.synthesis.design import Design
from mech3d.synthesis.notes import carry_notes
from mech3d.synthesis.optimiser import Box, Effort, Evaluation, minimise
from mech3d.synthesis.optimiser.optimize.goals import Goal, read_goals
from mech3d.synthesis.optimiser.optimize.limits import measure_limits
from mech3d.synthesis.optimiser.optimize.resolution import REPORT, SEARCH
from mech3d.synthesis.writing import optimised_scene

_PLANAR_EFFORT = Effort(samples=500, descents=6, rounds=15)
_SPATIAL_EFFORT = Effort(samples=60, descents=2, rounds=4)  # a design in space may need the general solver
_MOST_PANELS = 12  # that one picture can show


def optimize(scene: Scene) -> Design:
    table = scene.document.optimize
    assert table is not None
    _check_varied(scene, table)
    result = optimised_scene(scene, _best_parameters(scene, table))
    return _design(scene, result, table)


def _check_varied(scene: Scene, table: OptimizeTable) -> None:
    for name, (low, high) in table.vary.items():
        key = ("optimize", "vary", name)
        scene.values.require(name in scene.parameters, key, unknown("parameter", name, scene.parameters))
        scene.values.require(low < high, key, "give [least, greatest]")


def _best_parameters(scene: Scene, table: OptimizeTable) -> dict[str, float]:
    """The variables are one vector, in the order of `vary`."""
    goals = [goal.for_search() for goal in read_goals(scene, table, SEARCH.shares(scene))]

    def evaluate(designs: np.ndarray) -> Evaluation:
        batch = simulate(scene, 1, dict(zip(table.vary, designs.T, strict=True)))
        return _evaluation(SEARCH.frames(batch), goals, table)

    low, high = np.transpose(list(table.vary.values()))
    given = np.array([scene.parameters[name] for name in table.vary])
    effort = _PLANAR_EFFORT if scene.mechanism.planar else _SPATIAL_EFFORT
    try:
        best = minimise(evaluate, Box(low, high), effort, "squares", starts=[given], seed=table.seed)[0]
    except InputError as error:  # a goal or a limit names something that the scene lacks
        raise scene.error(("optimize",), str(error)) from None
    return dict(zip(table.vary, best.variables, strict=True))


def _evaluation(batch: Motion, goals: list[Goal], table: OptimizeTable) -> Evaluation:
    errors = np.hstack([goal.errors(batch) for goal in goals])
    margins = {"the whole run": np.where(batch.assembled, 1.0, np.nan)}
    for limit in measure_limits(batch, table):
        margins |= limit.margins()
    return Evaluation(errors, margins)


def _design(scene: Scene, result: Scene, table: OptimizeTable) -> Design:
    curves = _traced_path(scene, result)  # this raises, and says why, if even the best design cannot make its run
    # Goals and limits measure batches, so the result is run as a batch of one.
    name = next(iter(table.vary))
    batch = REPORT.frames(simulate(result, 1, {name: [result.parameters[name]]}))
    achievements = []
    for goal in read_goals(scene, table, REPORT.shares(result)):
        report = goal.report(batch)
        achievements.append(report.achievement)
        curves += report.curves
    achievements += [limit.achievement(scene) for limit in measure_limits(batch, table)]
    carry_notes(scene, result)
    notes = list(result.values.notes)
    if len(curves) > _MOST_PANELS:
        notes.append(
            f"Only the first {_MOST_PANELS} of the {len(curves)} plots are drawn; the table has every figure of merit."
        )
    return Design(result, tuple(achievements), tuple(curves[:_MOST_PANELS]), tuple(notes))


def _traced_path(scene: Scene, result: Scene) -> list[Curves]:
    """The first traced point, as optimised and as given."""
    point = (result.traced or list(result.mechanism.owners))[0]
    paths = {"optimised": simulate(result).for_curves().position(point)}
    with suppress(MechanismError):
        paths["as given"] = simulate(scene).for_curves().position(point)
    return path_panels(paths, scene.units, f"The path of {point}", dashed=["as given"])
