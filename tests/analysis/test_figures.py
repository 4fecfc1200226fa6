import numpy as np
import pytest
from numpy.testing import assert_allclose

import mech3d
from mech3d.analysis import extremes, figure, grashof, quantity
from mech3d.analysis.summary import behaviour
from mech3d.errors import InputError
from mech3d.kinematics import simulate
from mech3d.scene import read_scene
from tests.kinematics.linkages import four_bar, slider_crank


def opposite(a, b, c):
    """The angle of a triangle between its sides a and b."""
    return np.degrees(np.arccos((a * a + b * b - c * c) / (2 * a * b)))


@pytest.mark.parametrize("steps", [1, 7, 1000])
def test_rocker_dead_centres_lie_between_the_frames(steps):
    motion = simulate(four_bar(100, 40, 120, 80), steps)
    found = extremes(motion, quantity(motion, "rocker.angle").read)
    out, home = opposite(100, 160, 80), 180 + opposite(100, 80, 80)
    assert (found.low, found.high) == pytest.approx(
        (180 - opposite(100, 80, 160), 180 - opposite(100, 80, 80)), abs=1e-8
    )
    assert (found.low_input, found.high_input) == pytest.approx((out, home), abs=1e-3)
    assert found.time_ratio(1) == pytest.approx((home - out) / (360 - home + out), abs=1e-5)


@pytest.mark.parametrize("closed_forms", [True, False])
def test_transmission_and_pressure_angles(closed_forms):
    motion = simulate(four_bar(100, 40, 120, 80, start=0.37), 5, closed_forms=closed_forms)
    assert figure(motion, "min(B.transmission)").value == pytest.approx(opposite(120, 80, 60))
    slider = simulate(slider_crank(40, 120, -20, {"crank": {}}, {"B": [150, -20]}), 5, closed_forms=closed_forms)
    assert figure(slider, "max(B.pressure)").value == pytest.approx(30)


@pytest.mark.parametrize("closed_forms", [True, False])
def test_spatial_pressure_angle_is_between_the_rod_and_its_balls_way(closed_forms):
    motion = simulate(read_scene("rssr"), 9, closed_forms=closed_forms)
    rod, way = motion.position("B") - motion.position("A"), motion.velocity("B")
    cosine = np.abs((rod * way).sum(axis=1)) / np.linalg.norm(rod, axis=1) / np.linalg.norm(way, axis=1)
    assert_allclose(quantity(motion, "B.pressure").read(motion), np.degrees(np.arccos(cosine)), atol=1e-7)


@pytest.mark.parametrize(
    ("lengths", "kind"),
    [
        ((100, 40, 120, 80), "crank-rocker"),
        ((20, 60, 70, 65), "double crank"),
        ((100, 90, 30, 80), "double rocker"),
        ((100, 80, 120, 40), "rocker-crank"),
        ((100, 70, 60, 50), "triple rocker"),
        ((100, 40, 100, 40), "change point"),
    ],
)
def test_grashof_classes(lengths, kind):
    (loop,) = grashof(four_bar(*lengths).mechanism)
    assert (loop.kind, loop.lengths) == (kind, lengths)


def test_dwell_straightness_and_invariants_of_a_plain_crank():
    motion = simulate(four_bar(100, 40, 120, 80, rpm=17), 4)
    assert figure(motion, "dwell(A.x, 0.05)").value == pytest.approx(2 * np.degrees(np.arccos(0.9)), abs=0.05)
    assert figure(motion, "wobble(A.x, 60)").value == pytest.approx(40 * (1 - np.cos(np.pi / 6)), abs=1e-6)
    assert figure(motion, "straight(A, 0.5)").value == pytest.approx(2 * np.sqrt(40**2 - 39**2), abs=0.08)
    assert figure(motion, "straightness(A)").value == pytest.approx(40, abs=0.01)
    assert_allclose(quantity(motion, "crank.V").read(motion), 1)
    assert figure(motion, "peak(A.speed)").value == pytest.approx(40 * 17 * np.pi / 30)


def test_summary_of_the_offset_slider_crank():
    row = behaviour(simulate(read_scene("slider-crank"), 3))["outputs"]["S.travel"]
    assert row["stroke"] == pytest.approx(np.sqrt(160**2 - 20**2) - np.sqrt(80**2 - 20**2))
    assert row["dead_centres"] == pytest.approx(
        np.array([180, 360]) - np.degrees(np.arcsin([20 / 80, 20 / 160])), abs=1e-3
    )


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("strok(P)", "Did you mean 'stroke'"),
        ("max(P.vv)", "unknown quantity"),
        ("max(roker.omega)", "Did you mean 'rocker'"),
        ("straight(P)", "needs its tolerance"),
        ("P.x", "is not a figure of merit"),
    ],
)
def test_a_wrong_name_is_explained(name, words):
    with pytest.raises(InputError, match=words):
        figure(simulate(read_scene("four-bar")), name)


def test_a_points_quantity_of_a_link_leads_to_its_points():
    with pytest.raises(mech3d.InputError, match=r"rocker is a link. Name one of its points: Q.x, B.x"):
        mech3d.curve(mech3d.simulate("four-bar"), "rocker.x")
