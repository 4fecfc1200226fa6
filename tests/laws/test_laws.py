import numpy as np
import pytest
from numpy.testing import assert_allclose

from mech3d import laws
from mech3d.errors import InputError
from mech3d.kinematics import simulate
from mech3d.scene import parse_scene

K = np.linspace(0, 1, 2001)
ROCKER = "[links]\nground = {O = [0, 0]}\narm = {O = [0, 0], A = [10, 0]}\n[drives.arm]\n"


@pytest.mark.parametrize(
    ("name", "speed", "acceleration"),
    [
        ("harmonic", np.pi / 2, np.pi**2 / 2),
        ("cycloidal", 2, 2 * np.pi),
        ("cubic", 1.5, 6),
        ("3-4-5", 1.875, 10 / np.sqrt(3)),
        ("4-5-6-7", 2.1875, 7.5132),
    ],
)
def test_named_laws_have_their_textbook_peaks(name, speed, acceleration):
    a, b, c = laws.NAMED[name](K)
    assert_allclose([a[0], a[-1], b[0], b[-1], b.max(), c.max()], [0, 1, 0, 0, speed, acceleration], atol=1e-4)
    assert_allclose(np.gradient(np.array([a, b]), K, axis=1, edge_order=2), [b, c], atol=1e-4)


@pytest.mark.parametrize(
    "law",
    [
        '"cubic"',
        "{polynomial = [0, 0, 3, -2]}",
        '{expression = "3 * k^2 - 2 * k^3"}',
        "{points = [[0, 0], [1, 0.15625], [2, 0.5], [3, 0.84375], [4, 1]]}",
    ],
)
def test_a_drive_goes_out_rests_and_comes_back(law):
    motion = simulate(parse_scene(f"{ROCKER}law = {law}\nstart = 10\nstop = 70\ntime = 2\ndwell = 1"), 12)
    assert motion.duration == 6
    out = 10 + 60 * np.array([0, 0.15625, 0.5, 0.84375, 1, 1])
    assert_allclose(motion.angle("arm"), [*out, *(80 - out), 10])
    assert_allclose(np.degrees(motion.omega("arm"))[[2, 5, 8]], [45, 0, -45], atol=1e-9)
    assert_allclose(np.degrees(motion.alpha("arm"))[[0, 1, 5, 7]], [90, 45, 0, -45], atol=1e-9)


def test_a_series_law_that_does_not_come_back_indexes():
    motion = simulate(parse_scene(f'{ROCKER}law = {{sine = ["2 * pi"]}}\nstop = 90\nback = false'), 4)
    assert_allclose(motion.input, 90 * (K[::500] - np.sin(2 * np.pi * K[::500]) / (2 * np.pi)))


def test_a_table_file_gives_its_own_times_and_angles(tmp_path):
    (tmp_path / "law.csv").write_text("t (ms);angle (rad)\n0;0,5\n100;0,7\n200;1,0\n300;0,7\n400;0,5\n")
    motion = simulate(parse_scene(ROCKER + 'law = {file = "law.csv"}', folder=tmp_path), 4)
    assert motion.duration == pytest.approx(0.4)
    assert_allclose(np.radians(motion.angle("arm")), [0.5, 0.7, 1, 0.7, 0.5])


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ('law = "harmnic"\nstop = 9', "Did you mean 'harmonic'"),
        ('law = "harmonic"', "needs a stop"),
        ('law = "harmonic"\nstop = 9\nrpm = 5', "a law sets the speed"),
        ("law = {polynomial = [0, 5]}\nstop = 9", "goes from 0 to 5"),
        ('law = {expression = "sqrt(k)"}\nstop = 9', "not finite"),
        ("law = {points = [[0, 0], [2, 1], [1, 3]]}", "row 3"),
        ("law = {}\nstop = 9", "exactly one"),
    ],
)
def test_a_wrong_law_is_explained(keys, words):
    with pytest.raises(InputError, match=words):
        parse_scene(ROCKER + keys)
