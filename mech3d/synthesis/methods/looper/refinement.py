"""The four-bar whose point C runs straightest, with the path's size and the transmission angle held.

The error is C's distance in x from the middle of its band, through the straight stretch. The tip's x is C's, and its y
is C's times the lever ratio. The search is made at the published size, in mm, and its result is scaled to the task.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from mech3d import progress
from mech3d.kinematics import simulate
from mech3d.model.batch import Number
from mech3d.scene import Scene
from mech3d.synthesis.methods.looper.published import PUBLISHED, with_looper
from mech3d.synthesis.methods.looper.scene import Dimensions, FourBar, planar_scene, spatial_scene
from mech3d.synthesis.methods.looper.task import PUBLISHED_TRAVEL, Task
from mech3d.synthesis.optimiser import Box, Effort, Evaluation, Optimum, minimise
from mech3d.synthesis.planar import path_of, transmission_margins

THOROUGH = Effort(rounds=40, finalists=3)
QUICK = Effort.finish_only()
_SPATIAL_FINALISTS = 2  # each takes about a third of the planar search's time
_SPATIAL_EFFORT = Effort.finish_only(iterations=15)
_SPATIAL_REACH = 0.02  # of each variable's range; little, since the axis was centred on the planar design

_ON_STRETCH = np.linspace(0, 1, 25)  # shares of the stretch; an odd count, so that one is at its middle
_ROUND_THE_TURN = np.linspace(0, 1, 48, endpoint=False)
# The length may be 3 % off. These leave room for the ends that the samples miss, and for the spatial mechanism's.
_SHORTEST = 0.973
_LONGEST = 1.024


class Variables(NamedTuple):
    four_bar: FourBar
    stretch_start: Number  # the crank's angles, in degrees
    stretch_end: Number
    band_centre: Number  # in x, from where C is at the middle of the stretch


class _Finished(NamedTuple):
    optimum: Optimum[Variables]
    dimensions: Dimensions


_BOX = Box(
    low=Variables(
        FourBar(a=4, b=15, c=18, d=20, psi=15, k=20, omega=290), stretch_start=30, stretch_end=130, band_centre=-0.3
    ),
    high=Variables(
        FourBar(a=10, b=42, c=50, d=55, psi=80, k=48, omega=338), stretch_start=170, stretch_end=330, band_centre=0.3
    ),
)
_START = Variables(PUBLISHED, stretch_start=85, stretch_end=215, band_centre=0)


def planar_designs(task: Task, effort: Effort) -> list[Variables]:
    """Those of the planar model's optima that keep the limits, best first."""
    scene = planar_scene(PUBLISHED).scene()
    optima = minimise(_evaluator(task, scene), _BOX, effort, starts=[_START])
    return [optimum.variables for optimum in optima if optimum.feasible]


def finished_in_space(task: Task, planar: Sequence[Variables]) -> Dimensions:
    """At the task's size.

    The coupler's roll moves C by as much as the error that the planar model leaves, so the design that is best in the
    plane need not be best in space.
    """
    finalists = planar[:_SPATIAL_FINALISTS]
    finished = []
    with progress.task("Searching", len(finalists)) as advance:
        for design in finalists:
            finished.append(_finished(task, design))
            advance()
    best = min(finished, key=lambda each: each.optimum.rank)
    return best.dimensions.scaled(task.scale)


def _finished(task: Task, planar: Variables) -> _Finished:
    dimensions = with_looper(task, planar.four_bar)
    evaluate = _evaluator(task, spatial_scene(dimensions).scene())
    optimum = minimise(evaluate, _BOX.near(planar, _SPATIAL_REACH), _SPATIAL_EFFORT, starts=[planar])[0]
    return _Finished(optimum, dimensions._replace(four_bar=optimum.variables.four_bar))


def _evaluator(task: Task, scene: Scene) -> Callable[[Variables], Evaluation]:
    """For the planar scene or the spatial one."""

    def evaluate(designs: Variables) -> Evaluation:
        start = designs.stretch_start[:, None]
        end = designs.stretch_end[:, None]
        stretch_times = (start + (end - start) * _ON_STRETCH) / 360  # a turn takes a second
        turn_times = np.tile(_ROUND_THE_TURN, (len(start), 1))
        motion = simulate(scene, 1, designs.four_bar._asdict()).at(np.hstack((stretch_times, turn_times)))
        stretch, whole = np.hsplit(path_of(motion, "C"), [len(_ON_STRETCH)])

        x_at_middle = stretch[:, [len(_ON_STRETCH) // 2]].real
        errors = stretch.real - x_at_middle - designs.band_centre[:, None]
        return Evaluation(errors, _margins(task, designs.four_bar, stretch, whole))

    return evaluate


def _margins(task: Task, four_bar: FourBar, stretch: np.ndarray, whole: np.ndarray) -> dict[str, np.ndarray]:
    """From C's path (designs, samples) on the stretch and round the turn. Lengths are shares of C's wanted travel."""
    length = np.ptp(whole.imag, axis=1) / PUBLISHED_TRAVEL
    width = np.ptp(whole.real, axis=1) / PUBLISHED_TRAVEL
    straight = np.abs(stretch[:, -1].imag - stretch[:, 0].imag) / PUBLISHED_TRAVEL
    nearest = four_bar.d - four_bar.a
    farthest = four_bar.d + four_bar.a
    least = task.table.min_transmission
    return {
        "greatest length": _LONGEST - length,
        "least length": length - _SHORTEST,
        "width": width - task.width / task.scale / PUBLISHED_TRAVEL,
        "straight": straight - task.straight / task.length,
        "transmission angle": transmission_margins(four_bar.b, four_bar.c, nearest, farthest, least),
    }
