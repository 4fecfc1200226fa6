"""The proportions for which slider D is stillest through the dwell, within the limit on the pressure angles.

The error is the drift of D from the middle of its band, as a share of its stroke. That middle is a variable, so the
least largest error is half the band's width.
"""

from typing import NamedTuple

import numpy as np

from mech3d.kinematics import simulate
from mech3d.model.batch import Number
from mech3d.scene.schema.synthesis import TwoSliderTable
from mech3d.synthesis.methods.two_slider.scene import PUBLISHED, Proportions, two_slider_scene
from mech3d.synthesis.optimiser import Box, Effort, Evaluation, Optimum, minimise
from mech3d.synthesis.planar import RIGHT_ANGLE, path_of
from mech3d.synthesis.refusals import USABLE_TOLERANCE

THOROUGH = Effort(samples=1500, rounds=20)
QUICK = Effort.finish_only()

_STEPS_A_TURN = 120
_SAMPLES_IN_DWELL = 41  # odd, so that one is at its middle
_SPARE_DWELL = 0.2  # degrees more than are asked for, so that the dwell that is measured is not short
_SPARE_PRESSURE = 0.05  # degrees, for a peak between two steps
_LEAST_STROKE = 1.5  # of D, in cranks; the published case has 2
_BAD_DRIFT = 0.1  # of the stroke


class Variables(NamedTuple):
    proportions: Proportions
    dwell_middle: Number  # the crank's angle, in degrees
    band_centre: Number  # from where D is at that angle, as a share of the stroke


_BOX = Box(
    low=Variables(
        Proportions(lambda1=1.1, lambda2=1.2, lambda_=0.4, delta1=-0.5, delta2=-0.5, gamma=-60),
        dwell_middle=150,
        band_centre=-_BAD_DRIFT / 2,
    ),
    high=Variables(
        Proportions(lambda1=5, lambda2=6, lambda_=3, delta1=0.5, delta2=0.5, gamma=60),
        dwell_middle=210,
        band_centre=_BAD_DRIFT / 2,
    ),
)
_START = Variables(PUBLISHED, dwell_middle=180, band_centre=0)


def refined(table: TwoSliderTable, effort: Effort) -> Optimum[Variables]:
    scene = two_slider_scene(1, PUBLISHED).scene()
    from_middle = np.linspace(-0.5, 0.5, _SAMPLES_IN_DWELL) * (table.dwell + _SPARE_DWELL)

    def evaluate(designs: Variables) -> Evaluation:
        motion = simulate(scene, _STEPS_A_TURN, designs.proportions.parameters())
        stroke = np.ptp(path_of(motion, "D").real, axis=1, keepdims=True)
        crank_angles = designs.dwell_middle[:, None] + from_middle
        x_in_dwell = path_of(motion.at(crank_angles % 360 / 360), "D").real  # a turn takes a second
        x_at_middle = x_in_dwell[:, [_SAMPLES_IN_DWELL // 2]]
        drift = (x_in_dwell - x_at_middle) / stroke  # (designs, samples)

        margins = {"stroke": stroke / _LEAST_STROKE - 1}
        for joint, transmission in motion.transmission_angles().items():
            pressure = 90 + _SPARE_PRESSURE - np.asarray(transmission).min(axis=1)
            margins[f"pressure angle at {joint}"] = (table.max_pressure - pressure) / RIGHT_ANGLE
        return Evaluation(errors=drift - designs.band_centre[:, None], margins=margins)

    return minimise(evaluate, _BOX, effort, starts=[_START], error_scale=_BAD_DRIFT)[0]


def dwells(table: TwoSliderTable, optimum: Optimum[Variables]) -> bool:
    """Whether it meets the table."""
    band = 2 * optimum.error
    return optimum.feasible and band < USABLE_TOLERANCE * table.tolerance
