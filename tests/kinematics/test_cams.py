"""A cam gives its law by every route, has the textbook's figures, and is refused if it cannot be cut."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mech3d
from mech3d.analysis.summary.cams import cam_facts
from mech3d.kinematics import Fault, simulate
from mech3d.scene import parse_scene
from tests.kinematics.cams import KINDS, SLIDE, cam_scene, lift
from tests.kinematics.routes import both_routes, derivatives_agree

ROLLER = KINDS["sliding roller"]
MOVES = re.search(r"moves = .*", ROLLER)[0]


def follower_of(motion):
    return motion.travel("S") if motion.mechanism.joints["S"].slides else motion.angle("follower")


def facts(text):
    return cam_facts(parse_scene(text).mechanism)["lift"]


@pytest.mark.parametrize("kind", ["sliding roller", "turned over"])
def test_the_follower_has_its_law_by_both_routes_and_in_any_steps(kind):
    text = KINDS[kind] + "start = -100\nstop = 290"
    for motion in (*both_routes(text, 48), *both_routes(text, 3)):
        assert follower_of(motion) == pytest.approx(lift(kind, motion.input), abs=1e-8)
        derivatives_agree(motion, "R")


def test_moves_may_begin_anywhere_and_leave_the_last_dwell_out():
    text = ROLLER.replace(MOVES, "moves = [[-50, 3], [70, 23], [130, 23], [250, 3]]")
    motion = simulate(parse_scene(text), 72)
    assert motion.travel("S") == pytest.approx(3 + lift("sliding roller", motion.input + 50))


ROCKED = """
[points]
B = [-30, -70]
[links]
ground = { O = [0, 0], S = [0, 85], C = [-120, 0] }
crank = { C = [0, 0], A = [40, 0] }
rod = { A = [0, 0], B = [110, 0] }
zcam = { O = [0, 0], B = [70, 0] }
follower = { S = [0, 0], R = [0, -45] }
"""


def test_a_cam_that_a_linkage_rocks_still_gives_its_law():
    text = ROCKED + ROLLER[ROLLER.index("[joints]") :].replace("drives.cam", "drives.crank")
    for motion in both_routes(text, 24):
        assert np.ptp(motion.travel("S")) > 5
        assert motion.travel("S") == pytest.approx(lift("sliding roller", motion.angle("zcam")), abs=1e-8)
        derivatives_agree(motion, "R")


def test_a_geared_camshaft_turns_at_half_speed():
    text = ROLLER.replace("S = [0, 85]", "S = [0, 85], G = [90, 0]").replace(
        "drives.cam]", "drives.pinion]\nstop = 720"
    )
    text = text.replace("[joints]", "pinion = { G = [0, 0] }\n[joints]")
    for motion in both_routes(text + '[gears.pair]\njoints = ["G", "O"]\nratio = -0.5\nphase = 10', 24):
        assert motion.travel("S") == pytest.approx(lift("sliding roller", 10 - motion.input / 2), abs=1e-8)


def test_a_batch_has_a_cam_for_each_design_and_masks_those_that_are_undercut():
    scene = mech3d.load("cam")
    designs = {
        "base": np.tile([32, 3, 40.0], 50),
        "lift": np.tile([20, 40, 5.0], 50),
        "roller": np.tile([8, 25, 6.0], 50),
    }
    for closed_forms in (True, False):
        batch = simulate(scene, 12, designs, closed_forms).position("R")
        assert np.ma.getmaskarray(batch)[:, 0, 0].tolist() == [False, True, False] * 50
        for index in (0, 149):
            one = simulate(scene, 12, {name: each[index] for name, each in designs.items()})
            assert np.asarray(batch[index]) == pytest.approx(one.position("R"), abs=1e-8)


def test_the_pressure_angle_is_a_quantity_of_each_design():
    batch = mech3d.simulate("cam", 36, {"base": [32, -8, 50]})
    r = np.hypot(*batch.position("R").T[:2]).T
    pressure = mech3d.curve(batch, "lift.pressure")
    assert np.ma.getmaskarray(pressure).all(axis=1).tolist() == [False, True, False]
    textbook = np.degrees(np.arctan(np.abs(batch.per_drive().travel("S", 1)) / r))
    assert np.asarray(pressure[::2]) == pytest.approx(np.asarray(textbook[::2]), abs=1e-5)
    with_own = parse_scene(ROLLER + '[quantities]\nthrust = "tan(lift.pressure)"')
    greatest = mech3d.measure(mech3d.simulate(with_own), "max(thrust)")
    assert greatest == pytest.approx(np.tan(np.radians(facts(ROLLER)["pressure_angle"])))


@pytest.mark.parametrize("kind", ["sliding roller", "swinging face"])
def test_an_included_cam_is_the_same_cam(kind, tmp_path):
    (tmp_path / "inner.toml").write_text(KINDS[kind], "utf-8")
    outer = '[includes.a]\nscene = "inner.toml"\nmirror = "x"\nrotate = [90, 0, 35]\nat = [5, 6, 7]'
    (tmp_path / "outer.toml").write_text(outer, "utf-8")
    found = cam_facts(mech3d.load(tmp_path / "outer.toml").mechanism)["a_lift"]
    for name in ("base_radius", "pressure_angle", "least_radius"):
        assert found[name] == pytest.approx(facts(KINDS[kind])[name])


def test_the_figures_of_a_radial_roller_are_the_textbook_ones():
    """tan α = s′ / r, and the pitch curve's radius is (r² + s′²)^1.5 / (r² + 2 s′² − r s″)."""
    angles = np.linspace(0, 2 * np.pi, 36001)
    r = 18 + lift("sliding roller", np.degrees(angles))
    slope = np.gradient(r, angles)
    curvature = (r**2 + 2 * slope**2 - r * np.gradient(slope, angles)) / (r**2 + slope**2) ** 1.5
    found = facts(cam_scene([0, 85], [0, -67], SLIDE, 20, "roller = 8"))
    assert found["base_radius"] == pytest.approx(10)
    assert found["pressure_angle"] == pytest.approx(np.degrees(np.arctan(slope / r).max()), rel=1e-6)
    assert found["least_radius"] == pytest.approx(1 / curvature.max() - 8, rel=1e-6)
    assert found["least_hollow_radius"] == pytest.approx(8 - 1 / curvature.min(), rel=1e-4)


def test_a_harmonic_law_under_a_flat_face_is_an_eccentric_circle():
    text = KINDS["sliding face"].replace(MOVES, 'moves = [[0, 0], [180, 20], [360, 0]]\nlaw = "harmonic"')
    found = facts(text)
    assert (found["base_radius"], found["least_radius"]) == pytest.approx((40, 50))
    assert (found["pressure_angle"], found["least_hollow_radius"]) == (pytest.approx(0, abs=1e-5), None)


@pytest.mark.parametrize("kind", KINDS)
def test_the_least_radius_is_that_of_the_profile_s_own_points(kind):
    (cam,) = parse_scene(KINDS[kind]).mechanism.couplings
    angles = np.arange(0, 360, 0.05)[None]
    x, y, _ = cam.in_own_frame(cam.contacts(angles)[0].place, angles)[0].T
    a, b, c = (np.roll(x + 1j * y, shift) for shift in (1, 0, -1))
    curvature = 2 * np.sin(np.angle((c - b) / (b - a))) / np.abs(c - a)  # of the circle through each three
    assert facts(KINDS[kind])["least_radius"] == pytest.approx(1 / np.abs(curvature).max(), rel=1e-4)


def test_scaling_changes_no_angle():
    small = facts(cam_scene([0, 0.085], [0.006, -0.045], SLIDE, 0.02, "roller = 0.008"))
    usual = facts(ROLLER)
    assert small["pressure_angle"] == pytest.approx(usual["pressure_angle"])
    assert small["least_radius"] == pytest.approx(usual["least_radius"] / 1000)


@settings(max_examples=8, derandomize=True, deadline=None)
@given(
    st.sampled_from(["roller = 14", "roller = 14\ngroove = true", "face = [1, 0.2]"]),
    st.integers(20, 30),
    st.booleans(),
)
def test_an_undercut_is_refused_with_a_base_circle_that_does(touch, rise, swings):
    def text(place):
        whole = cam_scene([-90, 20], place, "", 5, touch) if swings else cam_scene([0, 65], place, SLIDE, 20, touch)
        return whole.replace("[120,", f"[{rise},")

    with pytest.raises(Fault, match=r"cams.lift: the cam is undercut at .* A base circle of radius") as caught:
        simulate(parse_scene(text([90, 0] if swings else [3, -45])))
    mended = text(caught.value.facts["place"])
    simulate(parse_scene(mended))
    assert facts(mended)["base_radius"] == pytest.approx(caught.value.facts["base_radius"], rel=1e-4)
    assert facts(mended)["least_radius"] > 0


def test_the_advised_base_circle_is_about_the_least(command, tmp_path):
    """Under a flat face the radius of curvature is base + s + s″."""
    angles = np.linspace(0, 2 * np.pi, 36001)
    s = lift("sliding face", np.degrees(angles))
    least = -(s + np.gradient(np.gradient(s, angles), angles)).min()
    (tmp_path / "small.toml").write_text(cam_scene([0, 50], [0, -45], SLIDE, 20, "face = [1, 0]"), "utf-8")
    report = mech3d.check(tmp_path / "small.toml")
    assert not report["ok"]
    assert least < report["limit"]["base_radius"] < least + 1
    assert command("simulate", "small.toml").status == 1


def test_a_roller_that_passes_the_pivot_jams():
    with pytest.raises(Fault, match="pressure angle reaches 90°"):
        simulate(parse_scene(cam_scene([60, 0], [0, -10], SLIDE, 20, "roller = 8")))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[360, 0]", "[400, 0]", "line 10: cams.lift.moves: the moves take more than one turn"),
        ("[360, 0]", "[360, 1]", "line 10: cams.lift.moves: the follower must come back"),
        ("[180,", "[100,", "cams.lift.moves: the cam's angle must rise from row to row"),
        ('point = "R"', 'point = "r"', "line 11: cams.lift.point: unknown point of follower 'r'. Did you mean 'R'"),
        ("roller = 8", "roller = 0", "line 12: cams.lift.roller: the radius must be more than 0"),
        ("roller = 8", "", "line 8: cams.lift: give the roller's radius"),
        ("roller = 8", "roller = 8\nface = [1, 0]", "cams.lift.face: a follower has a roller or a flat face"),
        ("roller = 8", "face = [0, 1]", "cams.lift.face: it lies along the slide"),
        ("roller = 8", "face = [0, 0, 1]", "cams.lift.face: it has no length"),
        ("roller = 8", "face = [1, 0]\ngroove = true", "cams.lift.groove: a groove needs a roller"),
        ("roller = 8", 'roller = 8\nlaw = "k"', "cams.lift.law: its speed jumps"),
        ("roller = 8", 'roller = 8\nlaw = "min(3 * k^2, 1 - (1 - k)^2)"', "cams.lift.law: its speed jumps"),
        ('["O", "S"]', '["S", "O"]', "line 9: cams.lift.joints: S must be a revolute joint"),
        ('"prismatic"', '"cylindrical"', "S must be a revolute or prismatic joint"),
        ("axis = [0, 1]", "axis = [0, 1, 1]", "cams.lift.joints: a disc cam's follower slides perpendicular to"),
        ('"prismatic"', '"revolute"', "cams.lift.joints: a disc cam's follower swings on an axis parallel"),
    ],
)
def test_a_wrong_table_is_refused(old, new, message):
    with pytest.raises(mech3d.InputError, match=re.escape(message)):
        parse_scene(ROLLER.replace(old, new))
