import numpy as np
import pytest

import mech3d
from tests.synthesis.specs import achieved, design, lengths, nearest_value


def deviation(result, law):
    """In %, from the four lengths alone, by the law of cosines."""
    ground, crank, coupler, rocker = lengths(result, "L0 L1 L2 L3")
    reaches = np.array([coupler + crank, coupler - crank])
    dead = np.arccos((ground**2 + reaches**2 - rocker**2) / (2 * ground * reaches)) + np.array([0, np.pi])
    k = np.linspace(0, 1, 721)
    span = crank * np.exp(1j * np.interp(k, [0, 1], dead)) - ground
    angle = np.unwrap(np.angle(span)) - np.arccos((abs(span) ** 2 + rocker**2 - coupler**2) / (2 * abs(span) * rocker))
    travel = np.sin(angle - (angle[0] + angle[-1]) / 2)
    return 100 * np.abs((travel - travel[0]) / (travel[-1] - travel[0]) - law(k)).max()


def cubic(k):
    return 3 * k**2 - 2 * k**3


def test_as_published():
    result = design("function", refine=False, swing=16.504, rocker=1)
    assert lengths(result, "L0 L1 L2 L3") == pytest.approx([1.34051, 0.14341, 0.944432, 1], abs=5e-6)
    figures = achieved(result)
    names = ("deviation", "deviation on the return", "pressure angle")
    assert [figures[name] for name in names] == pytest.approx([3.78, 4.76, 14.06], abs=0.005)
    assert mech3d.simulate(result.scene).input[0] == pytest.approx(47.233, abs=5e-4)


@pytest.mark.parametrize(("keys", "most"), [({}, 1.105), ({"max_link": 150}, 2.615)])
def test_refined(keys, most):
    result = design("function", swing=16.5, **keys)
    assert achieved(result)["deviation"] == pytest.approx(deviation(result, cubic), abs=1e-4)
    assert deviation(result, cubic) <= most
    assert result.figures[0].published == pytest.approx(3.78, abs=0.005)
    assert max(lengths(result, "L0 L1 L2 L3")) <= keys.get("max_link", 300)


@pytest.mark.parametrize("swing", [5, 25, 45])
def test_other_laws_and_swings(swing):
    result = design("function", swing=swing, law="harmonic")
    assert deviation(result, lambda k: (1 - np.cos(np.pi * k)) / 2) < 2.5
    assert achieved(result)["pressure angle"] <= 30


@pytest.mark.parametrize(
    ("keys", "fault", "low", "high"), [({"max_pressure": 30}, "max_pressure", 35, 38), ({}, "swing", 55, 60)]
)
def test_a_swing_too_wide_for_the_pressure_angle_names_the_nearest_that_works(keys, fault, low, high):
    with pytest.raises(mech3d.MechanismError, match=rf"synthesis\.{fault} =") as error:
        design("function", swing=70, **keys)
    assert low < nearest_value(error) < high  # the pressure angle is half the swing at the least
    assert achieved(design("function", **{"swing": 70, fault: nearest_value(error)}))["deviation"] < 10


def test_a_law_may_be_a_bare_expression():
    assert deviation(design("function", law="3 * k^2 - 2 * k^3"), cubic) < 1.105


RECIPROCAL = {"function": "1/x", "x": [1, 2], "input": [30, 120], "output": [60, 150], "ground": 1}


def test_freudenstein():
    result = design("function", refine=False, **RECIPROCAL)
    assert lengths(result, "L0 L1 L2 L3") == pytest.approx([1, 2.474990, 0.912054, 2.474328], abs=1e-6)


def test_minimax_beats_least_squares_and_the_nodes():
    nodes, squares = (achieved(design("function", refine=False, nodes=n, **RECIPROCAL))["deviation"] for n in (3, 30))
    result = design("function", **RECIPROCAL)
    assert achieved(result)["deviation"] < squares < nodes
    x = np.linspace(1, 2, 361)
    misses = mech3d.simulate(result.scene, 360).angle("rocker") - (60 + 180 * (1 - 1 / x))
    assert np.abs(misses).max() / 0.9 == pytest.approx(achieved(result)["deviation"])
