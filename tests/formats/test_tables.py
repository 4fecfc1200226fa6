import csv
import re
import subprocess
import sys

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from mech3d.errors import InputError
from mech3d.formats import write
from mech3d.formats.trajectory import trajectory_text
from mech3d.kinematics import simulate
from mech3d.scene import parse_scene, read_scene
from mech3d.solids.shapes import Circle, Cylinder, Plate
from tests.formats.samples import ARM, MM, NAMES, VOLUMES, sample
from tests.solids.rigs import CRANK, crank, part, rig

every_unit = pytest.mark.parametrize("units", MM)


def rows(path, delimiter=","):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, delimiter=delimiter))


def columns(path):
    header, *body = rows(path)
    return dict(zip(header, np.array(body, float).T, strict=True))


@every_unit
def test_the_trajectory_of_a_crank(tmp_path, units):
    table = columns(write(crank(7, units, 3), tmp_path / "a.csv")[0])
    suffixes = [(rate + axis, units + per) for rate, per in (("", ""), ("v", "/s"), ("a", "/s^2")) for axis in "xyz"]
    names = [f"{point}.{name} [{unit}]" for point in "OA" for name, unit in suffixes]
    angles = ["crank.angle [deg]", "crank.omega [rad/s]", "crank.alpha [rad/s^2]"]
    assert list(table) == ["time [s]", "input [deg]", *names, *angles]
    turn = np.linspace(0, 2 * np.pi, 8)
    np.testing.assert_allclose(table[f"A.x [{units}]"], 3 * np.cos(turn), atol=5e-15)
    np.testing.assert_allclose(table[f"A.vy [{units}/s]"], 6 * np.pi * np.cos(turn), atol=1e-13)
    np.testing.assert_allclose(table[f"A.ax [{units}/s^2]"], -12 * np.pi**2 * np.cos(turn), atol=1e-12)
    np.testing.assert_allclose(table["crank.angle [deg]"], np.degrees(turn), atol=1e-12)


def test_spatial_links_and_sliding_joints_have_columns_and_no_digit_is_lost(tmp_path):
    motion = simulate(read_scene("looper"), 4500)
    (path,) = write(motion, tmp_path / "a.csv")
    table = columns(path)
    assert {"coupler.qw [1]", "coupler.omega_x [rad/s]", "looper.angle [deg]", "D.travel [mm]"} <= set(table)
    np.testing.assert_array_equal(table["E.az [mm/s^2]"], motion.acceleration("E")[:, 2])
    assert path.read_text() == "".join(trajectory_text(motion))


def test_chosen_points_with_decimal_commas_and_a_name_like_a_formula(tmp_path):
    motion = simulate(parse_scene(CRANK.format(units="mm", length=1.5).replace("A =", '"=Ж;1,2" =')), 4)
    (path,) = write(motion, tmp_path / "a.csv", points=["=Ж;1,2"], decimal_comma=True)
    header, first, *_ = rows(path, ";")
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    assert (len(header), header[2], first[2]) == (11, "'=Ж;1,2.x [mm]", "1,5")


@pytest.mark.parametrize("name", ["looper", "bennett"])
def test_poses(tmp_path, name):
    motion = simulate(read_scene(name), 90)
    table = columns(write(motion, tmp_path / "a.csv", "poses")[0])
    for link in motion.links:
        turns = np.column_stack([table[f"{link}.q{axis} [1]"] for axis in "xyzw"])
        np.testing.assert_allclose(Rotation.from_quat(turns).as_matrix(), motion.pose(link)[:, :3, :3], atol=1e-9)
        np.testing.assert_array_equal(table[f"{link}.y [mm]"], motion.pose(link)[:, 1, 3])
        assert ((turns[1:] * turns[:-1]).sum(axis=1) > 0).all()


def test_npz_loads_without_pickle(tmp_path):
    with np.load(write(crank(4, "in", 2), tmp_path / "a.NPZ")[0]) as arrays:
        assert (arrays["units"], list(arrays["points"]), list(arrays["links"])) == (
            "in",
            ["O", "A"],
            ["ground", "crank"],
        )
        np.testing.assert_allclose(arrays["position"][1, 1], [0, 2, 0], atol=1e-12)
        np.testing.assert_allclose(arrays["pose"][1, 1] @ [2, 0, 0, 1], [0, 2, 0, 1], atol=1e-12)


@every_unit
def test_curves_are_closed_and_in_each_programs_unit(tmp_path, units):
    motion = crank(36, units, 50 / MM[units])
    turn = np.linspace(0, 2 * np.pi, 37)
    circle = 50 * np.column_stack([np.cos(turn), np.sin(turn), 0 * turn])
    text = write(motion, tmp_path / "a.sldcrv")[0].read_bytes().decode()
    assert re.fullmatch(r"((-?[\d.]+mm\t){2}-?[\d.]+mm\r\n){37}", text)
    assert text.splitlines()[0] == text.splitlines()[-1]
    np.testing.assert_allclose(np.loadtxt(text.replace("mm", "").splitlines()), circle, atol=1e-6)
    np.testing.assert_allclose(
        np.array(rows(write(motion, tmp_path / "a.csv", "fusion")[0]), float), circle / 10, atol=1e-7
    )
    lines = write(motion, tmp_path / "a.ibl")[0].read_text().splitlines()
    assert lines[:4] == ["open", "arclength", "begin section ! 1", "begin curve"]
    np.testing.assert_allclose(np.loadtxt(lines[4:]), np.column_stack([np.arange(37) + 1, circle]), atol=1e-6)


def curve(path):
    return np.loadtxt(path.read_text().replace("mm", "").splitlines())


def test_the_loopers_curve_is_its_tip_thinned_to_what_solidworks_takes(tmp_path):
    motion = simulate(read_scene("looper"), 20_000)
    points = curve(write(motion, tmp_path / "a.sldcrv")[0])
    assert np.linalg.norm(np.diff(points, axis=0), axis=1).min() > 0.00999
    np.testing.assert_array_equal(points[0], points[-1])
    np.testing.assert_allclose(np.ptp(points, axis=0), np.ptp(motion.position("E"), axis=0), atol=0.01)


def test_a_retraced_arc_is_given_once_and_each_further_point_gets_a_file(tmp_path):
    motion = simulate(read_scene("four-bar"))
    rocker, other = write(motion, tmp_path / "a.sldcrv", points=["B", "A"])
    steps = np.diff(curve(rocker)[:, 0])
    assert other.name == "a-A.sldcrv"
    assert (steps > 0).all() or (steps < 0).all()
    assert abs(steps.sum()) == pytest.approx(np.ptp(motion.position("B")[:, 0]), abs=0.02)
    with pytest.raises(InputError, match="O is in the same place"):
        write(motion, tmp_path / "b.sldcrv", points=["O"])


def test_the_drive_table_counts_from_the_start(tmp_path):
    motion = simulate(parse_scene(CRANK.format(units="mm", length=5).replace("60", "-30\nstart = 40")), 2)
    np.testing.assert_allclose(
        np.array(rows(write(motion, tmp_path / "a.csv", "drive")[0]), float), [[0, 0], [1, -180], [2, -360]]
    )


@every_unit
def test_the_parts_list_has_sizes_and_masses_and_keeps_names_as_text(tmp_path, units):
    header, *body = rows(write(sample(units), tmp_path / "a.csv", "parts")[0])
    assert header[4] == f"length [{units}]"
    assert [row[0] for row in body] == [f"'{ARM}", *NAMES[1:]]
    np.testing.assert_allclose(np.array(body[0][4:7], float) * MM[units], [60, 10, 4], atol=0.02)
    assert [float(row[-1]) for row in body] == pytest.approx([7.8e-3 * VOLUMES[name] for name in NAMES], rel=0.01)


def test_only_parts_that_are_alike_are_counted_together(tmp_path):
    pins = [part(f"pin {x}", "crank", Cylinder((x, 0, 0), (x, 0, 9), 2)) for x in (0, 20, 50)]
    discs = [part(f"disc {x}", "ground", Plate(Circle((0, 0), 9), (Circle((x, 0), 2),), 0, 1)) for x in (0, 3)]
    _, *body = rows(write(rig(crank(), *pins, *discs), tmp_path / "a.csv", "parts")[0])
    assert [row[:2] for row in body] == [["pin 0, pin 20, pin 50", "3"], ["disc 0", "1"], ["disc 3", "1"]]
    assert float(body[0][-1]) == pytest.approx(3 * float(body[0][-2]), rel=1e-4)


def test_tables_and_curves_load_nothing_heavy(tmp_path):
    code = """
import sys
from mech3d import formats, kinematics, scene
motion = kinematics.simulate(scene.read_scene("looper"))
for suffix in (".csv", ".npz", ".sldcrv"):
    formats.write(motion, sys.argv[1] + suffix)
print(*{"scipy", "trimesh", "manifold3d", "mech3d.solids"} & set(sys.modules))
"""
    assert not subprocess.run(
        [sys.executable, "-c", code, tmp_path / "a"], capture_output=True, check=True
    ).stdout.strip()
