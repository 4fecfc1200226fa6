"""Published, peer and independently computed figures."""

from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mech3d.analysis import figure
from mech3d.kinematics import simulate
from mech3d.scene import read_scene
from tests.kinematics.linkages import assert_derivatives, assert_same, everything, four_bar, slider_crank, worst_gap

BUNDLED = (
    "looper four-bar slider-crank two-slider stepper jansen chebyshev peaucellier whitworth hooke bennett rssr triad"
)
routes = pytest.mark.parametrize("closed_forms", [True, False], ids=["closed", "general"])


@pytest.mark.parametrize("name", BUNDLED.split())
def test_bundled_scene_is_exact_by_both_routes_at_any_step_count(name):
    scene = read_scene(name)
    motion = simulate(scene, 360)
    assert worst_gap(motion) < 1e-9
    assert motion.periodic
    assert not motion.notes
    assert motion.mobility.mobility == len(scene.mechanism.drives)
    assert_same(everything(motion), everything(simulate(scene, 360, closed_forms=False)))
    assert_same(everything(motion)[:, :, ::120], everything(simulate(scene, 3)))
    assert_derivatives(motion)


@routes
def test_four_bar_open(closed_forms):
    motion = simulate(four_bar(100, 40, 120, 80, start=40, rpm=25 * 30 / np.pi), 4, closed_forms=closed_forms)
    expected = {"coupler": (20.297883, -4.120914, 296.089193), "rocker": (57.324880, 6.997985, 470.133530)}
    for link, figures in expected.items():
        alpha = motion.alpha(link)[0] + 15 * motion.per_drive().omega(link)[0]  # the crank gains 15 rad/s²
        assert_allclose((motion.angle(link)[0], motion.omega(link)[0], alpha), figures, rtol=0, atol=6e-7)


@routes
def test_four_bar_crossed(closed_forms):
    motion = simulate(four_bar(100, 40, 120, 80, {"B": [90, -80]}, start=40), 4, closed_forms=closed_forms)
    assert_allclose([motion.angle(link)[0] for link in ("coupler", "rocker")], [-60.977967, -98.004964], 0, 6e-7)


@routes
def test_offset_slider_crank(closed_forms):
    scene = slider_crank(40, 120, -20, {"crank": {"start": 60, "rpm": -30 * 30 / np.pi}}, {"B": [130, -20]})
    motion = simulate(scene, 4, closed_forms=closed_forms)
    acceleration = motion.acceleration("B")[0, 0] + 20 * motion.per_drive().velocity("B")[0, 0]
    found = motion.position("B")[0, 0], motion.velocity("B")[0, 0], acceleration
    assert_allclose(found, [126.838005, 1346.093287, -7203.303063], rtol=0, atol=6e-7)
    assert_allclose(motion.position("S"), motion.position("B"), atol=1e-12)  # reported on the link listed later


def test_coupler_point_of_solvespace():
    motion = simulate(four_bar(90, 35, 70, 70, tracer=[35, np.sqrt(40**2 - 35**2)]), 8)
    assert_allclose(motion.position("P")[1], [39.54852, 61.91009, 0], rtol=0, atol=1e-5)  # its digits are cut off


def test_jansen_foot_of_pyslvs():
    foot = simulate(read_scene("jansen"), 8).position("P7")
    assert_allclose(foot[:2, :2], [[-43.170055, -91.753226], [-24.406394, -91.789596]], rtol=0, atol=6e-7)


def test_chebyshev_lambda():
    path = simulate(read_scene("chebyshev", {"a": 1}), 7200).position("P")[:, :2]
    assert_allclose(path[[1800, 3600, 5400]], [[4, 4], [2, 4], [0, 4]], atol=1e-12)
    assert path[1800:5401, 1].max() == pytest.approx(4.009754, abs=6e-7)


def test_whitworth_time_ratio():
    assert figure(simulate(read_scene("whitworth"), 5), "time_ratio(D)").value == pytest.approx(2, abs=1e-5)


def test_peaucellier_draws_a_true_line():
    path = simulate(read_scene("peaucellier")).position("P")
    assert_allclose(path[:, 0], (120**2 - 50**2) / 80, atol=1e-10)
    assert np.ptp(path[:, 1]) == pytest.approx(2 * 148.75 * np.tan(np.radians(21)))


def test_hookes_joint():
    motion = simulate(read_scene("hooke"))
    turn, bend = np.radians(motion.input), np.radians(30)
    expected = np.unwrap(np.arctan2(np.sin(turn), np.cos(turn) * np.cos(bend)))
    assert_allclose(motion.angle("output"), np.degrees(expected), atol=1e-9)
    assert_allclose(motion.omega("output"), np.pi * np.cos(bend) / (1 - (np.sin(bend) * np.cos(turn)) ** 2))


def test_bennett():
    motion = simulate(read_scene("bennett"))
    links = ["ground", "crank", "coupler", "rocker", "ground"]
    angles = []
    for before, link in pairwise(links):
        # Denavit–Hartenberg: from one link's x axis to the next one's, about the hinge, which is the next one's z.
        x, (after, z) = motion.pose(before)[:, :3, 0], motion.pose(link)[:, :3, [0, 2]].transpose(2, 0, 1)
        z = np.array([0, 0.5, -np.sqrt(0.75)]) if link == "ground" else z
        angles.append(np.arctan2((np.cross(x, after) * z).sum(axis=1), (x * after).sum(axis=1)))
    a, b, c, d = np.array(angles) / 2
    assert_allclose(np.sin(a) * np.sin(b), np.sqrt(3) * np.cos(a) * np.cos(b), atol=1e-10)
    assert_allclose([np.sin(a + c), np.sin(b + d)], 0, atol=1e-10)
    assert (motion.mobility.mobility, motion.mobility.redundant) == (1, 3)


LOOPER = {
    0: ([9.597782, 32.795815, -0.700352], [9.597782, 23.612555, 51.701057]),
    90: ([12.238794, 36.640643, 0.602436], [12.238794, 12.078072, 47.792691]),
    180: ([12.818820, 27.104264, -0.459198], [12.818820, 40.687207, 50.977595]),
}


@pytest.mark.parametrize("steps", [4, 360])
def test_looper_positions(steps):
    motion = simulate(read_scene("looper"), steps)
    for crank, points in LOOPER.items():
        assert_allclose([motion.position(point)[crank * steps // 360] for point in "CE"], points, rtol=0, atol=6e-7)


def test_looper_path_and_swing():
    motion = simulate(read_scene("looper"), 6)
    for name, expected, digit in (("E.y", 40.837, 1e-3), ("E.x", 3.463, 1e-3), ("looper", 61.56, 1e-2)):
        assert figure(motion, f"stroke({name})").value == pytest.approx(expected, abs=digit / 2)


def test_looper_against_its_planar_model():
    tracer = [33 * np.cos(np.radians(323)), 33 * np.sin(np.radians(323))]
    flat = simulate(four_bar(35.4, 6, 25, 32, {"B": [10, 20]}, tracer, start=-45), 3600).position("P")
    planar = (flat[:, 0] + 1j * flat[:, 1]) * np.exp(0.25j * np.pi)
    spatial = simulate(read_scene("looper"), 3600).position("C")
    assert np.abs(spatial[:, 0] + 1j * spatial[:, 1] - planar).max() == pytest.approx(0.0245, abs=5e-5)


@pytest.mark.parametrize(("band", "length"), [(0.1, 34.1), (0.02, 13.4)])
def test_looper_straight_stretch(band, length):
    """The reference lengths are between whole degrees of the crank; between frames the stretch is a little longer."""
    motion = simulate(read_scene("looper"), 360)
    x, y = np.tile(motion.position("E")[:-1, :2], (2, 1)).T
    longest = 0
    for start in range(360):
        ahead = x[start : start + 360]
        count = (np.maximum.accumulate(ahead) - np.minimum.accumulate(ahead) <= 2 * band).sum()
        longest = max(longest, np.ptp(y[start : start + count]))
    assert longest == pytest.approx(length, abs=0.05)
    assert figure(motion, f"straight(E, {band})").value > longest  # its line may also tilt


@pytest.mark.parametrize(
    ("ratio", "gamma", "figures"),
    [
        (1.7142, 0, (2.18783, 1.7462, 2.6873)),
        (1.7142, 90, (3.07630, 1.3018, 1.7237)),
        (1.7142, 180, (2.00000, 1.0094, 1.1636)),
        (1.7142, 270, (3.07630, 1.7576, 1.7237)),
        (0.75, 0, (2.00909, 1.4464, 2.1132)),
    ],
)
def test_two_slider_table(ratio, gamma, figures):
    motion = simulate(read_scene("two-slider", {"lambda": ratio, "gamma": gamma}), 12)
    stroke, velocity, acceleration = (figure(motion, name).value for name in ("stroke(D.S)", "max(D.V)", "max(D.W)"))
    assert stroke == pytest.approx(figures[0], abs=5e-6)
    assert (velocity, acceleration) == pytest.approx(figures[1:], abs=5e-5)


def test_two_slider_dwell():
    motion = simulate(read_scene("two-slider", {"lambda": 0.75, "gamma": 0}))
    assert figure(motion, "dwell(D)").value == pytest.approx(102.2, abs=0.1)


def test_stepper_wobble():
    motion = simulate(read_scene("stepper"))
    assert len(motion.time) == 5 * 360 + 1
    assert figure(motion, "wobble(output, 25)").value == pytest.approx(5.804, abs=5e-4)
    assert figure(motion, "min(B.transmission)").value == pytest.approx(26.95, abs=5e-3)
    assert np.diff(motion.angle("output")[::300]) == pytest.approx(60)
