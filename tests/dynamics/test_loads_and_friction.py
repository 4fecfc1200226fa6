"""Loads that vary, dampers and friction, against the handbook's formulas."""

import numpy as np
import pytest

import mech3d
from mech3d.scene import parse_scene
from tests.dynamics.machines import arm, slide, slider_crank, tables_of
from tests.kinematics.linkages import bar, scene, toml
from tests.kinematics.test_drives import LEAD_SCREW

DEGREES = np.arange(361)
ANGLE = np.radians(DEGREES)
BLOCK = {"block": {"mass": 0}}


def brake(**keys):
    return {"brake": {"link": "arm", "torque": [0, 0, -2], **keys}}


def effort(model):
    (both,) = zip(mech3d.effort(model).values(), mech3d.forces(model).effort.values(), strict=True)
    assert both[0] == pytest.approx(both[1], abs=1e-9)
    return both[0]


def test_a_load_varies_by_an_expression_or_by_a_table_that_repeats():
    assert effort(arm({}, loads=brake(factor="1 + sin(2 * x)"))) == pytest.approx(2 + 2 * np.sin(2 * ANGLE))
    two_turns = effort(arm({"stop": 720}, loads=brake(curve=[[0, 0], [90, 1], [180, 0]])))
    assert two_turns == pytest.approx(2 * np.interp(np.arange(721) % 360, [0, 90, 180], [0, 1, 0]))


def test_a_table_of_loads_keeps_its_units(tmp_path):
    (tmp_path / "cut.csv").write_text("Angle (rad);Torque (N·mm)\n0;0\n3,141592653589793;500\n", encoding="utf-8")
    text = (
        "[links]\nground = { O = [0, 0] }\narm = { O = [0, 0] }\n[drives.arm]\n[dynamics]\nlinks.arm = { mass = 0 }\n"
    )
    model = parse_scene(f"{text}loads = {toml(brake(curve='cut.csv'))}", folder=tmp_path)
    assert effort(model)[[90, 180, 270]] == pytest.approx([0.5, 1, 0.5])


def test_a_press_works_only_at_the_end_of_its_forward_stroke():
    load = {"point": "B", "link": "slider", "force": [-1000, 0], "acts": "resisting"}
    load |= {"against": "S", "curve": [[150, 0], [160, 1]]}
    model = slider_crank({"crank": {}}, {"loads": {"punch": load}})
    assert not effort(model)[:290].any()
    work = 2 * np.pi * mech3d.measure(mech3d.simulate(model), "mean(crank.effort)")
    assert work == pytest.approx(1000 * 0.01 / 2, rel=1e-4)


def test_a_force_may_turn_with_its_link():
    loads = {"jet": {"point": "A", "force": [0, -5], "turns_with_link": True}}
    assert effort(arm({}, loads=loads)) == pytest.approx(0.5 + 0 * ANGLE)


def test_dampers_resist_in_proportion_to_the_speed():
    assert effort(arm({"rpm": 30}, springs={"d": {"link": "arm", "damping": 0.01}})) == pytest.approx(1.8 + 0 * ANGLE)
    springs = {"d": {"between": ["W", "M"], "damping": 0.2}}
    assert effort(slide({"speed": 50, "stop": 20}, links=BLOCK, springs=springs)) == pytest.approx(10 + 0 * ANGLE)


def test_a_hinge_has_its_friction_circle():
    """The pin carries the weight of a balanced wheel."""
    keys = {"gravity": [0, -10], "links": {"arm": {"mass": 3}}, "joints": {"O": {"friction": 0.2, "diameter": 10}}}
    forces = mech3d.forces(arm({"rpm": -60}, loads=brake(torque=[0, 0, 0.27]), **keys))
    assert forces.moment("arm", "O")[5] == pytest.approx([0, 0, 0.03])
    assert forces.effort["arm"] == pytest.approx(-0.3 + 0 * ANGLE)
    assert forces.efficiency == pytest.approx(0.9)


def test_a_slider_crank_with_a_rough_guide():
    """The guide's push is N = P tan β / (1 ∓ μ tan β), since friction adds to the rod's thrust or takes from it."""
    loads = {"p": {"point": "B", "link": "slider", "force": [-100, 0]}}
    forces = mech3d.forces(slider_crank({"crank": {}}, {"loads": loads, "joints": {"S": {"friction": 0.3}}}))
    tangent = np.tan(np.arcsin(np.abs(np.sin(ANGLE)) / 3))
    normal = 100 * tangent / (1 + 0.3 * tangent * np.sign(np.sin(ANGLE)))
    assert np.abs(forces.force("slider", "S")[:, :2]) == pytest.approx(np.outer(normal, [0.3, 1]), abs=1e-9)


def jack(friction, stop):
    dynamics = {
        "links": {"shaft": {"mass": 0}, "nut": {"mass": 0}},
        "loads": {"weight": {"point": "N", "force": [-1000, 0, 0]}},
        "joints": {"N": {"friction": friction, "diameter": 16}},
    }
    tables = tables_of(LEAD_SCREW.replace("[50, 20, 0]", "[50, 0, 0]"))
    return mech3d.forces(scene(**tables, drives={"shaft": {"stop": stop}}, dynamics=dynamics))


@pytest.mark.parametrize("friction", [0.05, 0.15])
def test_a_screw_has_the_square_threads_torque_and_self_locks_past_its_lead_angle(friction):
    lead_angle, friction_angle = np.arctan(4 / (16 * np.pi)), np.arctan(friction)
    raising, lowering = jack(friction, -360), jack(friction, 360)
    assert raising.effort["shaft"][9] == pytest.approx(-8 * np.tan(lead_angle + friction_angle))
    assert lowering.effort["shaft"][9] == pytest.approx(-8 * np.tan(lead_angle - friction_angle))
    assert raising.efficiency == pytest.approx(np.tan(lead_angle) / np.tan(lead_angle + friction_angle))
    locks = any("self-locking against its loads all through the run" in note for note in raising.notes)
    assert locks == (friction_angle > lead_angle)


@pytest.mark.parametrize(("friction", "jams"), [(0.3, False), (0.35, True)])
def test_a_drawer_jams_when_it_is_pushed_too_far_off_its_guide(friction, jams):
    """It does where 2 μ × offset > length. The offset is 30, and the length 20."""
    links = {"ground": {"S": [0, 0], "R": [0, 30]}, "block": {"S": [0, 0], "T": [0, 30]}, "pusher": bar("T", "R", 0)}
    guide = {"type": "prismatic", "axis": [1, 0]}
    joints = {"S": guide, "R": guide, "T": {"type": "slot", "axis": {"pusher": [0, 1]}}}
    dynamics = {
        "links": BLOCK | {"pusher": {"mass": 0}},
        "loads": {"a": {"point": "S", "force": [-10, 0]}},
        "joints": {"S": {"friction": friction, "length": 20}},
    }
    model = scene(links=links, joints=joints, drives={"pusher": {"stop": 10}}, dynamics=dynamics)
    forces = mech3d.forces(model)
    assert any("It self-locks all through the run" in note for note in forces.notes) == jams
    assert np.isfinite(forces.effort["pusher"]).all()
    if not jams:
        assert forces.effort["pusher"][3] == pytest.approx(10 / (1 - 2 * friction * 30 / 20))


def test_an_included_scene_brings_its_tensor_its_load_and_its_friction(tmp_path):
    inner = {"links": {"ground": {"O": [0, 0]}, "arm": {"O": [0, 0], "A": [100, 0]}}, "drives": {"arm": {}}}
    inner["parameters"] = {"mu": 0.2}
    inner["dynamics"] = {
        "friction": "mu",
        "joints": {"O": {"diameter": 10}},
        "links": {
            "arm": {"mass": 1, "centre": [50, 0, 5], "inertia": [[2e-3, 0, 5e-4], [0, 1e-3, 0], [5e-4, 0, 3e-3]]}
        },
        "loads": {"jet": {"point": "A", "force": [1, -5], "turns_with_link": True, "against": "O", "factor": "mu * x"}},
    }
    (tmp_path / "arm.toml").write_text("\n".join(f"{name} = {toml(table)}" for name, table in inner.items()))
    outer = '[includes.a]\nscene = "arm.toml"\nrotate = [20, 30, 40]\nmirror = "x"\n'
    alone, placed = mech3d.forces(scene(**inner)), mech3d.forces(parse_scene(outer, folder=tmp_path))
    assert placed.effort["a_arm"] == pytest.approx(alone.effort["arm"])
    sizes = [np.linalg.norm(each, axis=1) for each in (placed.moment("a_arm", "a_O"), alone.moment("arm", "O"))]
    assert sizes[0] == pytest.approx(sizes[1])


def test_a_torque_with_no_axis_is_shown_how_to_give_one():
    with pytest.raises(mech3d.InputError, match=r"loads.brake.torque: a torque needs its axis.*\[0, 0, 1.5\]"):
        parse_scene("[dynamics]\nloads.brake = { link = 'arm', torque = 1.5 }")


def test_a_force_on_a_link_is_told_the_points_that_it_can_act_at():
    with pytest.raises(mech3d.InputError, match=r"loads.push: a force acts at a point, so add `point`. arm has O"):
        mech3d.effort(arm({}, links={"arm": {"mass": 0}}, loads={"push": {"link": "arm", "force": [1, 0]}}))
