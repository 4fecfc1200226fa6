"""A law's knots leave nothing of it unseen, however narrow."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mech3d import laws
from mech3d.laws.forms import CHORD_ERROR
from mech3d.laws.intervals import Bounds
from mech3d.scene.expressions import parse

FORMULAS = [
    "k^3 * (10 - 15 * k + 6 * k^2)",
    "sin(900 * k) * cos(300 * k - 20) - tan(80 * k)",
    "asin(2 * k - 1) + acos(k / 2) + atan(30 * k - 9)",
    "atan2(k - 0.4, 0.7 - k) + atan2(k - 0.3, -1)",
    "sqrt(k) + abs(k - 0.37) + hypot(k - 0.5, 0.01)",
    "exp(-((k - 0.2) / 0.05)^2) + log(1 + k) + log10(2 - k)",
    "min(3 * k, 1, 2 - 1.5 * k) + max(k^2, 0.2)",
    "2^k + (1 + k)^k + 1 / (k - 2) + (k - 3)^-2 + (k - 0.5)^3 + k^2.5",
]


def formula(text):
    return laws.Formula(lambda k: parse(text).evaluate({"k": k}))


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.sampled_from(FORMULAS), st.floats(0, 1), st.floats(-6, 0))
def test_bounds_hold_every_value_and_slope_in_their_interval(text, start, log_width):
    low, high = np.array([[start], [min(1, start + 10**log_width)]])
    with np.errstate(all="ignore"):
        bounds = parse(text).evaluate({"k": Bounds.of_variable(low, high)})
    value, slope, _ = formula(text)(np.linspace(low[0], high[0], 203)[1:-1])
    for interval, samples in ((bounds.value, value), (bounds.slope, slope)):
        samples = samples[np.isfinite(samples)]
        rounding = 1e-9 * (1 + np.abs(samples))
        assert (interval.low <= samples + rounding).all()
        assert (interval.high >= samples - rounding).all()


@pytest.mark.parametrize("text", [FORMULAS[0], *FORMULAS[4:]])
def test_a_formula_stays_near_the_chords_between_its_knots(text):
    law, k = formula(text), np.random.default_rng(0).uniform(0, 1, 200_000)
    assert law.bounded
    assert np.abs(law(k).displacement - np.interp(k, law.knots, law.at_knots.displacement)).max() <= CHORD_ERROR


@pytest.mark.parametrize("width", [1e-2, 1e-4, 1e-8])
def test_the_top_of_a_peak_is_a_knot_at_any_width(width):
    law = formula(f"4 * exp(-((k - 0.50137) / {width})^2)")
    assert law.at_knots.displacement.max() == pytest.approx(4, abs=1e-9)


def test_a_peak_between_close_rows_of_a_table_is_seen():
    k = np.union1d(np.linspace(0, 1, 11), 0.55 + 1e-5 * np.arange(-20, 21))
    law = laws.Spline(k, k + 3 * np.exp(-(((k - 0.55) / 3e-5) ** 2)))
    assert law.at_knots.displacement.max() == pytest.approx(3.55, abs=1e-6)
