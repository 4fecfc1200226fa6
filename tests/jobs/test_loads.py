"""Forces as the check, the plots, the table and the arrows show them."""

import csv
import json
import math
from pathlib import Path

import numpy as np
import pytest

import mech3d
from mech3d.analysis.summary import behaviour
from mech3d.analysis.summary.forces import force_facts
from mech3d.dynamics.peaks import whole_run
from mech3d.errors import OmissionWarning
from mech3d.jobs.loads import add_loads
from mech3d.render.drawable import make_drawable
from mech3d.render.film.arrows import arrow_scales, arrows
from mech3d.render.film.subjects import Subject
from mech3d.render.film.timing import loop_schedule
from mech3d.render.options import film_options
from mech3d.render.plots import motion_panels
from tests.dynamics.machines import arm, slider_crank
from tests.kinematics.linkages import bar, scene

# A mass of 2 kg at 0.1 m, turning at 10 rad/s: 20 N pull on its pivot, and its weight is 20 N too.
WHIRL = """
[links]
ground = { O = [0, 0] }
arm = { O = [0, 0], A = [100, 0] }
[drives.arm]
start = 0.3
rpm = "300 / pi"
[solids]
material = "steel"
pin = 12
[dynamics]
gravity = [0, -10]
links.arm = { mass = 2, centre = [100, 0] }
"""


def parallelogram():
    links = {
        "ground": bar("O", "Q", 100),
        "crank": bar("O", "A", 40),
        "top": bar("A", "B", 100),
        "rocker": bar("Q", "B", 40),
    }
    masses = {"crank": {"mass": 0}, "top": {"mass": 1, "centre": [50, 0]}, "rocker": {"mass": 0}}
    dynamics = {"gravity": [0, -10], "links": masses}
    return scene(points={"B": [100, 40]}, links=links, drives={"crank": {"start": 90, "rpm": 1}}, dynamics=dynamics)


@pytest.fixture
def whirl(tmp_path):
    (tmp_path / "whirl.toml").write_text(WHIRL)
    return tmp_path / "whirl.toml"


def test_the_check_gives_the_peaks_of_a_whirling_mass(whirl, command):
    from mech3d.cli.text import report_text

    outcome = command("check", whirl, "--json")
    report = json.loads(outcome.out)
    forces = report["forces"]
    assert outcome.status == 0 and forces["joints"]["O"]["force"] == pytest.approx({"peak": 40, "input": 270}, rel=2e-5)
    assert forces["joints"]["O"]["moment"]["peak"] == 0 and forces["shaking"]["force"]["peak"] == pytest.approx(20)
    assert (forces["efforts"]["arm"]["peak"], forces["efforts"]["arm"]["rms"]) == pytest.approx((2, math.sqrt(2)))
    text = report_text(report)
    assert "O: up to 40 N, at 270.00°" in text and "by a hand calculation" in text and "not rated: the frame" in text


def test_the_table_and_the_plots_hold_the_same_load_and_need_no_parts(whirl, command, monkeypatch):
    monkeypatch.setattr("mech3d.layout.assemble", None)
    assert command("export", whirl, "--kind", "forces", "-o", "forces.csv", "--steps", 8).status == 0
    rows = list(csv.DictReader(Path("forces.csv").read_text().splitlines()))
    angles, x, y = (
        np.array([float(row[key]) for row in rows]) for key in ("input [deg]", "O on arm.fx [N]", "O on arm.fy [N]")
    )
    on_frame = 20 * np.exp(1j * np.radians(angles)) - 20j
    assert x + 1j * y == pytest.approx(-on_frame)

    sizes, polar, shaking, _ = motion_panels(mech3d.simulate(whirl, 8), ["force", "polar", "shaking"])
    assert sizes.series[0].y == pytest.approx(np.abs(on_frame))
    assert polar.series[0].x + 1j * polar.series[0].y == pytest.approx(on_frame)
    assert shaking.series[1].y == pytest.approx(on_frame.imag + 20)
    assert command("plot", whirl, "--quantity", "effort", "--quantity", "polar", "-o", "polar.svg").status == 0
    assert "Load at O" in Path("polar.svg").read_text()


def test_the_arrows_of_a_load_and_of_its_reaction_have_one_scale():
    model = arm({"rpm": 1}, loads={"pull": {"point": "A", "force": [3, -4]}})
    assembly = mech3d.assemble(model)
    subject = Subject(make_drawable(assembly), "", ["A"])
    scales = arrow_scales(subject, ["force"])
    assert [(scale.quantity, scale.peak) for scale in scales] == [("force", pytest.approx(5)), ("load", 5)]
    on_frame, load = (arrow.ends[0] for arrow in arrows(subject, scales, assembly.motion.at(0)))
    assert on_frame[0, :2] == pytest.approx([0, 0]) and load[0, :2] == pytest.approx([100, 0])
    for tail, tip in (on_frame, load):
        assert (tip - tail) / scales[0].length_a_unit == pytest.approx([3, -4, 0])


def test_a_singular_pose_is_told_of_and_left_out(tmp_path):
    motion = mech3d.simulate(parallelogram())
    facts = force_facts(whole_run(motion))
    json.dumps(facts, allow_nan=False)
    assert 20 < facts["joints"]["A"]["force"]["peak"] < 500 and facts["efforts"]["crank"]["peak"] == pytest.approx(0.4)
    (panel,) = motion_panels(motion, ["force"], joints=["A"])
    assert np.isnan(panel.series[0].y[[90, 270]]).all() and panel.series[0].y[0] == pytest.approx(5, rel=1e-3)
    with pytest.warns(OmissionWarning, match="singular pose"):
        (table,) = mech3d.export(motion, tmp_path / "forces.csv", "forces")
    assert np.isfinite(np.loadtxt(table, delimiter=",", skiprows=1)).all()
    with pytest.warns(OmissionWarning, match="singular pose"):
        mech3d.plot(motion, tmp_path / "force.svg", ["A.force"])


def test_a_spring_that_cannot_be_read_does_not_fail_a_check():
    motion = mech3d.simulate(arm({"rpm": 1}, springs={"short": {"between": ["H", "A"], "curve": [[200, 1], [210, 2]]}}))
    report = {"notes": [], "faults": []}
    add_loads(report, motion, None)
    assert report["faults"] == [] and "forces" not in report and "springs.short.curve" in report["notes"][0]


def test_a_free_run_of_many_turns_is_summed_up_by_one_and_filmed_forward():
    drives = {"crank": {"torque": 0, "rpm": 300, "time": 1, "start": 10}}
    motion = mech3d.simulate(slider_crank(drives, {"links": {"crank": {"mass": 1, "inertia": 1}}}))
    facts = behaviour(motion)
    assert facts["input"]["high"] == pytest.approx(1810) and facts["duration"] == 1
    assert facts["outputs"]["S.travel"]["dead_centres"] == pytest.approx([180, 360], abs=1e-3)
    speed, *_ = motion_panels(motion)
    assert speed.y_label == "speed [rpm]" and speed.series[0].y == pytest.approx(300)
    assert (np.diff(loop_schedule(film_options(motion.scene, {}), [motion]).shares) > 0).all()


@pytest.mark.parametrize(("stop", "notes"), [(360, 1), (720, 0)])
def test_a_run_that_misses_half_of_a_four_stroke_cycle_is_told_of(stop, notes):
    gas = {"point": "B", "link": "slider", "force": [-1, 0], "curve": [[0, 0], [360, 0], [380, 2000], [540, 0]]}
    forces = mech3d.forces(slider_crank({"crank": {"stop": stop}}, {"loads": {"gas": gas}}))
    assert sum("takes 720° to repeat" in note for note in forces.notes) == notes


def test_a_loose_wheel_does_not_spin_and_a_linkage_in_another_plane_is_not_redundant():
    links = {"ground": {"O": [0, 0]}, "arm": bar("O", "A", 100), "wheel": {"A": [0, 0]}}
    masses = {"arm": {"mass": 0}, "wheel": {"mass": 0, "inertia": 1}}
    forces = mech3d.forces(scene(links=links, drives={"arm": {"moves": [[0, 0], [1, 90]]}}, dynamics={"links": masses}))
    assert forces.notes == () and forces.effort["arm"] == pytest.approx(0, abs=1e-9)

    lengths = {"ground": ("O", "Q", 100), "crank": ("O", "A", 30), "top": ("A", "B", 100), "rocker": ("Q", "B", 80)}
    links = {link: {start: [0, 0, 0], end: [0, length, 0]} for link, (start, end, length) in lengths.items()}
    joints = {name: {"type": "revolute", "axis": [1, 0, 0]} for name in "OQAB"}
    dynamics = {"links": {link: {"mass": 1} for link in list(links)[1:]}}
    model = scene(
        points={"B": [0, 100, 80]}, links=links, joints=joints, drives={"crank": {"rpm": 1}}, dynamics=dynamics
    )
    assert mech3d.forces(mech3d.simulate(model, 12)).notes == ()
