"""The stepping linkage's lengths by the published formulas.

With l2 = 1, α0 the stop in degrees of the main shaft, Z the steps, and μ the transmission angle at one dead centre:

    φ0 = α0 / Z          θ = 180° − α0
    l3 + l4 = 2 sin(φ0/2) cos(μ − θ + φ0/2) / sin θ
    l3 − l4 = 2 sin(φ0/2) cos(μ + φ0/2) / sin θ
    l1 e^(±iβ1) = 1 − (l3 − l4) e^(i(φ0 + μ − θ))

The rod AB rocks through φ0 against crank1, from the angle OAB = β1. l5 and l6 make the output turn back by just as
much at the start, the middle and the end of that swing.
"""

import numpy as np

from mech3d.scene.schema.synthesis import StepperTable
from mech3d.synthesis.methods.stepper.scene import Lengths
from mech3d.synthesis.planar import circle_equations

_NO_QUICK_STROKE = 1e-6  # radians of θ, below which both strokes take as long and the formulas divide by 0
_DWELLS_TO_SUGGEST = np.arange(10.0, 180)  # whole degrees; the stop is the quick stroke, so it is under half a step


def published_lengths(table: StepperTable) -> Lengths | None:
    """None where the method has no answer."""
    phi0 = np.radians(table.dwell / table.steps)
    mu = np.radians(table.min_transmission)
    theta = np.radians(180 - table.dwell)
    if abs(theta) < _NO_QUICK_STROKE:
        return None
    chord = 2 * np.sin(phi0 / 2)
    stretched = chord * np.cos(mu - theta + phi0 / 2) / np.sin(theta)  # l3 + l4
    folded = chord * np.cos(mu + phi0 / 2) / np.sin(theta)  # l3 − l4
    if not 0 < folded < stretched:
        return None
    crank1 = 1 - folded * np.exp(1j * (phi0 + mu - theta))
    l1 = abs(crank1)
    beta1 = abs(np.angle(crank1))

    # Seen from the output, B's three places lie on a circle about D.
    turns = phi0 * np.array([0, 0.5, 1])
    b_from_crank1 = l1 - np.exp(-1j * (beta1 + turns))
    b_from_output = b_from_crank1 * np.exp(-1j * turns)
    circle = circle_equations(b_from_output)
    x, y, _ = np.linalg.solve(circle.matrix, circle.squares)
    d = complex(x, y)
    return Lengths(
        l1, l3=(stretched + folded) / 2, l4=(stretched - folded) / 2, l5=abs(b_from_output[0] - d), l6=abs(d)
    )


def nearest_published_dwell(table: StepperTable) -> float | None:
    """The dwell nearest to the table's for which the method has an answer."""
    for dwell in sorted(_DWELLS_TO_SUGGEST, key=lambda each: abs(each - table.dwell)):
        if published_lengths(table.model_copy(update={"dwell": dwell})) is not None:
            return float(dwell)
    return None
