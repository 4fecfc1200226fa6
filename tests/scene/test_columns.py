"""No column is taken or dropped on a guess."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import mech3d
from mech3d.dynamics.effort import drive_effort
from mech3d.errors import InputError
from mech3d.scene import read_scene
from tests.scene.reading import targets

CRANK = np.arange(0.0, 360, 30)
X = (40 * np.cos(np.radians(CRANK)) + 5).round(3)
Y = (20 * np.sin(np.radians(CRANK)) + 3).round(3)
XY = np.column_stack((X, Y))
POLAR = np.unwrap(np.arctan2(Y, X))
WAVE = 30 * np.cos(np.radians(2 * CRANK))
TIME = CRANK / 900


@pytest.fixture
def table(tmp_path):
    def write(header, *columns, form="%.3f", delimiter=","):
        rows = np.column_stack(np.broadcast_arrays(*columns))
        np.savetxt(tmp_path / "t.csv", rows, form, delimiter, header=header, comments="", encoding="utf-8")
        return tmp_path / "t.csv"

    return write


@pytest.mark.parametrize(
    "theta", [POLAR, np.degrees(POLAR).round(1), np.degrees(POLAR).round(), np.degrees(np.arctan2(Y, X))]
)
def test_a_trackers_theta_is_not_timing(table, theta):
    read, notes = targets(table("\tmass A\t\t\nt\tx\ty\tθ", TIME, X, Y, theta, delimiter="\t"))
    assert_allclose(read.points, XY)
    assert read.timing is None
    assert "not used: 'θ' (the polar angle of x and y, so no crank timing), 't'" in notes


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.sampled_from([1, 180 / np.pi]), st.sampled_from(["%.3E", "%.2f", "%.9f"]))
def test_a_polar_angle_is_known_however_it_is_rounded(tmp_path_factory, seed, scale, form):
    rng = np.random.default_rng(seed)
    turn = np.sort(rng.uniform(0, 6, 15))
    x, y = rng.uniform(20, 300, (2, 1)) * [np.cos(turn), np.sin(turn)] + rng.uniform(-60, 60, (2, 1))
    path = tmp_path_factory.getbasetemp() / "polar.csv"
    for angle, is_timing in ((scale * np.unwrap(np.arctan2(y, x)), False), (np.arange(15) * 20.0, True)):
        np.savetxt(path, np.column_stack((x, y, angle)), form, ",", header="x,y,theta", comments="")
        assert (targets(path)[0].timing is not None) == is_timing


@pytest.mark.parametrize("header", ["x,y,timing", "x,y,Crank angle (deg)", "x,y,angle", "x,y,θ2", "", "a,b,c"])
def test_real_timing_keeps_its_meaning_and_is_named(table, header):
    read, notes = targets(table(header, X, Y, CRANK))
    assert_allclose(read.timing, CRANK)
    assert "as timing (the crank's angle" in notes


def test_timing_that_equals_the_polar_angle_stays_if_it_is_named_or_evenly_stepped(table):
    assert_allclose(targets(table("x,y,crank", X, Y, np.degrees(POLAR)))[0].timing, np.degrees(POLAR), atol=1e-3)
    circle = 30 * np.cos(np.radians(CRANK)), 30 * np.sin(np.radians(CRANK))
    assert_allclose(targets(table("x,y,theta", *circle, CRANK))[0].timing, CRANK)


def test_timing_is_told_from_other_angles(table):
    assert targets(table("x,y,rocker angle", X, Y, CRANK / 9))[0].timing is None
    assert_allclose(targets(table("x,y,θ,phi", X, Y, POLAR, CRANK))[0].timing, CRANK)
    assert "put [rad]" in targets(table("x,y,phi", X, Y, np.radians(CRANK)))[1]
    read, notes = targets(table("x,y,timing", X, Y, CRANK), flag=True)
    assert (read.timing, "the `timing` key replaces it" in notes) == (None, True)
    with pytest.raises(InputError, match=r'not in order .* columns = \["x", "y"\]'):
        targets(table("x,y,angle", X, Y, WAVE))


@pytest.mark.parametrize("header", ["x,y,z", "", "X [mm],Y [mm],Z [mm]"])
@pytest.mark.parametrize("z", [0, 12.5])
def test_a_constant_z_is_planar(table, header, z):
    read, notes = targets(table(header, X, Y, z))
    assert_allclose(read.points, XY)
    assert (read.timing, f"a constant z of {z}" in notes) == (None, True)


@pytest.mark.parametrize("header", ["x,y,z", "", "P.x,P.y,P.z", "x pos,y pos,z height"])
def test_a_varying_z_is_refused_unless_columns_are_chosen(table, header):
    with pytest.raises(InputError, match=r"varies by 60.*columns = \["):
        targets(table(header, X, Y, WAVE))
    assert_allclose(targets(table(header, X, Y, WAVE), columns=[1, 3])[0].points, np.column_stack((X, WAVE)))
    assert_allclose(targets(table(header, X, Y, WAVE), "points")[0].points, np.column_stack((X, Y, WAVE)))


def test_a_rising_z_is_not_timing(table):
    for header in ("x,y,z", "a,b,c [mm]"):
        with pytest.raises(InputError, match="varies by 330"):
            targets(table(header, X, Y, CRANK))


def test_a_goal_leaves_out_a_constant_z_only_for_a_planar_mechanism(table):
    assert targets(table("x,y,z", X, Y, 7), "points", flag=True)[0].points.shape == (12, 2)
    assert targets(table("x,y,z", X, Y, 7), "points")[0].points.shape == (12, 3)


@pytest.mark.parametrize(
    "header", ["hip,,ankle,\nX,Y,X,Y", "hip,,ankle,\nX,Y,X,Y\nmm,mm,mm,mm", "hip_x,hip_y,ankle_x,ankle_y"]
)
def test_several_tracks_need_a_choice(table, header):
    path = table(header, 0, 80, X, Y)
    with pytest.raises(InputError, match=r'several curves \(hip, ankle\).*curve = "ankle" or columns = \["ankle.[Xx]"'):
        targets(path)
    for keys in ({"columns": ["ankle X", "Ankle y"]}, {"columns": [3, 4]}, {"curve": "ankle"}, {"curve": 2}):
        assert_allclose(targets(path, **keys)[0].points, XY)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"columns": ["ankel X", "ankle Y"]}, "Did you mean 'ankle X'"),
        ({"columns": [3, 9]}, "column 9 holds no numbers"),
        ({"columns": [3, "ankle X"]}, "twice"),
        ({"columns": [3]}, "it should list x, y, and perhaps timing"),
        ({"curve": "knee"}, "unknown curve 'knee'"),
        ({"curve": 1, "columns": [1, 2]}, "keep one"),
        ({"sheet": "a"}, "no workbook"),
    ],
)
def test_a_wrong_choice_is_named(table, keys, words):
    with pytest.raises(InputError, match=words):
        targets(table("hip,,ankle,\nX,Y,X,Y", 0, 80, X, Y), **keys)


@pytest.mark.parametrize("header", ["x(P),y(P)", "x(A_1),y(A_1)", "x(t),y(t)", "x(N),y(N)", "x,y"])
def test_a_name_in_brackets_is_no_unit(table, header):
    read, notes = targets(table(header, X, Y))
    assert_allclose(read.points, XY)
    assert notes == ""


@pytest.mark.parametrize(
    ("header", "factors", "words"),
    [
        ("x(m),y(m)", 1000, ""),
        ("x(P) [cm],y(P) [cm]", 10, ""),
        ("x(M),y(M)", 1, "(M) is read as a name"),
        ("x(Zoll),y(Zoll)", 1, "(Zoll) is read as a name"),
        ("Position [cm]\nx,y", 10, "as the text above them says"),
        ("Foot path in cm\nx,y", 10, "as the text above them says"),
        ("Cam with a base of 4 cm\nx,y", 1, ""),
        ("x,y\n-,-", 1, ""),
        ("Title\nx/cm,y/cm", 10, ""),
        ("cm,cm", 10, "read in 'cm'"),
        ("x,y\nin,", [25.4, 1], "'y' states no unit"),
    ],
)
def test_units_are_found_or_their_lack_is_told(table, header, factors, words):
    read, notes = targets(table(header, X, Y))
    assert_allclose(read.points, XY * factors)
    assert words in notes


@pytest.mark.parametrize("header", ["x(px),y(px)", "x,y\nft,ft"])
def test_a_unit_that_is_not_read_is_refused(table, header):
    with pytest.raises(InputError, match="no unit of length"):
        targets(table(header, X, Y))


def test_velocities_beside_positions(table):
    read, notes = targets(table("t,x,y,v_x,v_y,v_z\ns,cm,cm,cm/s,cm/s,cm/s", TIME, X, Y, Y, X, WAVE))
    assert_allclose(read.points, 10 * XY)
    assert "not used: 't', 'v_x', 'v_y', 'v_z'" in notes


def test_time_is_a_coordinate_only_in_a_graph(table):
    assert_allclose(targets(table("time,across,up", TIME, X, Y))[0].points, XY)
    assert_allclose(targets(table("t,lift", X, Y))[0].points, XY)


def test_an_empty_timing_column_is_told(tmp_path):
    (tmp_path / "t.csv").write_text("x,y,timing\n1,2,\n3,4,\n")
    assert "'timing' (it holds no numbers)" in targets(tmp_path / "t.csv")[1]


def test_poses(table):
    read, _ = targets(table("timing,x,y,z,angle", CRANK, X, Y, 0, WAVE), "poses")
    assert_allclose(np.column_stack((read.points, read.angles, read.timing)), np.column_stack((XY, WAVE, CRANK)))
    assert "polar angle" in targets(table("x,y,θ", X, Y, POLAR), "poses")[1]
    with pytest.raises(InputError, match="names x, y, angle"):
        targets(table("x,y,z", X, Y, WAVE), "poses")


@pytest.mark.parametrize("last", ["Total,12,15", "P4,l2,O5"])
def test_a_row_left_out_below_the_table_is_told(tmp_path, last):
    (tmp_path / "t.csv").write_text(f"point,x,y\nP1,1,2\nP2,3,4\nP3,8,9\n{last}\nMeasured twice\n")
    read, notes = targets(tmp_path / "t.csv")
    assert (len(read.points), notes.endswith("left out below it: line 5")) == (3, True)


def slide(tmp_path, rest):
    links = "[links]\nground = { S = [0, 0], G = [-10, 0] }\nram = { S = [0, 0], M = [0, 0] }\n"
    (tmp_path / "s.toml").write_text(f'{links}[joints]\nS = {{ type = "prismatic", axis = [1, 0] }}\n{rest}')
    return read_scene(tmp_path / "s.toml")


def test_a_laws_columns(table, tmp_path):
    table("time,position,other", TIME, CRANK / 10, CRANK / 5)
    motion = mech3d.simulate(slide(tmp_path, '[drives.ram]\nlaw = "t.csv"'))
    assert motion.position("M")[:, 0].max() == pytest.approx(33)
    assert "took 'time' as time, 'position' as displacement; not used: 'other'" in motion.notes[0]
    motion = mech3d.simulate(slide(tmp_path, '[drives.ram]\nlaw = { file = "t.csv", columns = [1, "other"] }'))
    assert (motion.position("M")[:, 0].max(), motion.notes) == (pytest.approx(66), ())
    with pytest.raises(InputError, match=r"law\.columns: there is no table"):
        slide(tmp_path, '[drives.ram]\nstop = 1\nlaw = { expression = "k", columns = [1, 2] }')
    with pytest.raises(InputError, match="count from 1"):
        slide(tmp_path, '[drives.ram]\nlaw = { file = "t.csv", columns = [0, 1] }')


def test_a_springs_columns(table, tmp_path):
    table("length,soft,stiff", CRANK, 2 * CRANK, 5 * CRANK)
    spring = '[dynamics.springs.s]\nbetween = ["G", "M"]\ncurve = "t.csv"\ncolumns = ["length", "stiff"]'
    motion = mech3d.simulate(slide(tmp_path, f"[drives.ram]\nspeed = 10\nstop = 20\n{spring}"))
    assert_allclose(drive_effort(motion)["ram"], -5 * (10 + motion.position("M")[:, 0]))
