"""Motion laws: the displacement a(k) of a stroke, from 0 to 1 as relative time k goes from 0 to 1.

`forms` has a class for each way of stating one, and `intervals` the bounds by which a formula is sampled.
"""

import numpy as np

from mech3d.laws.forms import Formula, Law, LawValues, Polynomial, Series, Spline

__all__ = ["NAMED", "Formula", "Law", "LawValues", "Polynomial", "Series", "Spline"]

NAMED: dict[str, Law] = {
    "harmonic": Series([], [np.pi**2 / 2]),
    "cycloidal": Series([2 * np.pi], []),
    "cubic": Polynomial([0, 0, 3, -2]),
    "3-4-5": Polynomial([0, 0, 0, 10, -15, 6]),
    "4-5-6-7": Polynomial([0, 0, 0, 0, 35, -84, 70, -20]),
}
