"""The lengths for which the output wobbles least in its stop, with both transmission angles held all the way round.

The error is the output's angle from the middle of its band, as a share of φ0, which crank1 turns during the stop. That
middle is a variable, so the least largest error is half the wobble. Times are in steps, each of which takes a second.
"""

from typing import NamedTuple

import numpy as np

from mech3d.kinematics import simulate
from mech3d.model.batch import Number
from mech3d.scene.schema.synthesis import StepperTable
from mech3d.synthesis.methods.stepper.scene import Lengths, stepper_scene
from mech3d.synthesis.optimiser import Box, Effort, Evaluation, Optimum, minimise
from mech3d.synthesis.planar import path_of, transmission_margins, triangle_angle

THOROUGH = Effort(samples=8000, rounds=40, finalists=3)
QUICK = Effort(samples=3000, descents=6, rounds=8, finalists=1, iterations=25)

_SAMPLES_IN_STOP = 25  # odd, so that one is at its middle
_BETWEEN_SAMPLES = 1.01  # the true wobble may be this many times what the samples show
_MOST_WOBBLE = 1 / 5  # of a step; an output that moves more cannot be said to wait
_ANY_LENGTHS = Lengths(l1=2.1, l3=2, l4=0.7, l5=1.15, l6=1.7)  # for the scene whose parameters the search replaces


class Variables(NamedTuple):
    lengths: Lengths
    delay: Number  # from the middle of the rocker's stroke to that of the stop, in steps
    band_centre: Number  # from where the output is at the middle of the stop, as a share of φ0


_BOX = Box(
    low=Variables(Lengths(l1=0.3, l3=0.3, l4=0.1, l5=0.2, l6=0.2), delay=-0.1, band_centre=-0.03),
    high=Variables(Lengths(l1=3, l3=3, l4=1.2, l5=3, l6=3), delay=0.1, band_centre=0.03),
)


def refined(table: StepperTable, effort: Effort) -> Optimum[Variables]:
    scene = stepper_scene(1, _ANY_LENGTHS, table.steps, steps_to_run=2).scene()  # a stop may reach into the next step
    phi0 = table.dwell / table.steps

    def evaluate(designs: Variables) -> Evaluation:
        times = _stop_times(designs, table.dwell)
        motion = simulate(scene, 1, designs.lengths._asdict())
        pins = path_of(motion.at(np.nan_to_num(times).reshape(len(times), -1)), "D").reshape(times.shape)
        angles = np.degrees(np.angle(pins / pins[..., [_SAMPLES_IN_STOP // 2]]))  # from the middle of the stop
        stiller_stroke = np.ptp(angles, axis=2).argmin(axis=1)
        in_stop = angles[np.arange(len(angles)), stiller_stroke]
        errors = in_stop / phi0 - designs.band_centre[:, None]
        return Evaluation(errors, _margins(designs.lengths, table.min_transmission))

    return minimise(evaluate, _BOX, effort)[0]


def _stop_times(designs: Variables, dwell: float) -> np.ndarray:
    """(designs, 2, samples): the stop lies about the middle of a stroke of the rod AB, and either stroke may be it.

    Seen from crank1, crank4 starts along OA and turns by −360° a step. The dead centres are where O, C and B line up.
    """
    lengths = designs.lengths
    at_stretched = triangle_angle(lengths.l1, lengths.l3 + lengths.l4, opposite=1)
    at_folded = triangle_angle(lengths.l1, lengths.l3 - lengths.l4, opposite=1) + 180
    middle = (at_stretched + at_folded) / 2 / -360 + designs.delay
    middles = np.column_stack((middle, middle + 0.5))
    duration = dwell / 360
    starts = (middles - duration / 2) % 1
    return starts[..., None] + np.linspace(0, duration, _SAMPLES_IN_STOP)


def _margins(lengths: Lengths, least: float) -> dict[str, np.ndarray]:
    """The dyad at B spans A to C, which is within l1 ± l4; that at D spans O to B, within l3 ± l4."""
    l1, l3, l4, l5, l6 = lengths
    return {
        "transmission angle at B": transmission_margins(1, l3, l1 - l4, l1 + l4, least),
        "transmission angle at D": transmission_margins(l5, l6, l3 - l4, l3 + l4, least),
    }


def wobble(table: StepperTable, optimum: Optimum[Variables]) -> float:
    """Peak to peak, in degrees."""
    return 2 * _BETWEEN_SAMPLES * optimum.error * table.dwell / table.steps


def stops(table: StepperTable, optimum: Optimum[Variables]) -> bool:
    """Whether it meets the table."""
    allowed = table.wobble or _MOST_WOBBLE * 360 / table.steps
    return optimum.feasible and wobble(table, optimum) <= allowed
