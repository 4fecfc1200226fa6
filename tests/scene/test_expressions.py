import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mech3d.jet import Jet
from mech3d.scene.expressions import ExpressionError, parse


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("50 * cos(60)", 25),
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2 ** -1 * 4", 2),
        ("atan2(1, -1) + asin(.5)", 165),
        ("lambda − длина × 2", -1),
        ("max(1, hypot(3, 4), 2) / 1e1", 0.5),
        ("degrees(pi)", 180),
    ],
)
def test_values(text, value):
    assert parse(text).evaluate({"lambda": 3, "длина": 2}) == pytest.approx(value)


def test_right_angles_are_exact():
    assert parse("cos(90) + sin(180)").evaluate({}) == 0


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os')",
        "a.b",
        "[1]",
        "1 +",
        "",
        "2 3",
        "1,5",
        "sin(1, 2)",
        "max(1)",
        "(" * 99 + "1" + ")" * 99,
        "1+" * 2000,
    ],
)
def test_anything_but_arithmetic_is_refused(text):
    with pytest.raises(ExpressionError):
        parse(text)


sums = st.recursive(
    st.integers(1, 9).map(str),
    lambda inner: st.tuples(inner, st.sampled_from("+-*/"), inner).map("".join) | inner.map("(-{})".format),
)


@settings(derandomize=True, deadline=None)
@given(sums)
def test_precedence_is_pythons(text):
    try:
        expected = eval(text)
    except ZeroDivisionError:
        return
    assert math.isclose(parse(text).evaluate({}), expected, abs_tol=1e-9)


@pytest.mark.parametrize(
    "text",
    [
        "sin(90 * k) * cos(40 * k) / (1 + tan(30 * k))",
        "asin(k) + acos(k / 2) + atan(k^2) + atan2(k, 1 - k)",
        "sqrt(k) + exp(-k) * log(k) + log10(k) + k^k + 2^k",
        "abs(k - 0.5) + min(k, k^2) + max(1 / k, 2.5) + hypot(k, 2)",
    ],
)
def test_derivatives_match_finite_differences(text):
    k, step, expression = np.array([0.2, 0.45, 0.8]), 1e-4, parse(text)
    before, now, after = (expression.evaluate({"k": k + shift}) for shift in (-step, 0, step))
    expected = [now, (after - before) / (2 * step), (after - 2 * now + before) / step**2]
    np.testing.assert_allclose(expression.evaluate({"k": Jet(k, 1.0)}).parts, expected, rtol=1e-5)
