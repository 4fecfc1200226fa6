"""The faults that linkage solvers are known for, each ruled out by both routes."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mech3d.errors import MechanismError
from mech3d.kinematics import simulate
from mech3d.scene import read_scene
from tests.kinematics.linkages import bar, everything, four_bar, scene, slider_crank, worst_gap

FOUR_LINKS = {"ground": ["O", "Q"], "crank": ["O", "A"], "coupler": ["A", "B"], "rocker": ["Q", "B"]}


@pytest.fixture(params=[True, False], ids=["closed", "general"])
def run(request):
    return lambda mechanism, steps=None, **more: simulate(mechanism, steps, closed_forms=request.param, **more)


def fault(run, mechanism, steps=None):
    with pytest.raises(MechanismError) as caught:
        run(mechanism, steps)
    assert caught.value.exit_status == 1
    return str(caught.value), caught.value.facts, caught.value.mobility


def side(motion):
    return np.sign(
        np.cross(motion.position("Q") - motion.position("A"), motion.position("B") - motion.position("A"))[:, 2]
    )


@pytest.mark.parametrize("lengths", [(100, 40, 120, 80), (20, 60, 70, 65), (100, 40, 100.001, 40.002)])
@pytest.mark.parametrize("steps", [1, 2, 4, 360])
def test_long_steps_and_near_misses_keep_the_branch(run, lengths, steps):
    motion = run(four_bar(*lengths, start=75), steps)
    assert len(set(side(motion))) == 1
    assert not motion.change_points


def test_angles_count_their_turns_at_any_step(run):
    turned = run(four_bar(20, 60, 70, 65, stop=1080), 1).angle("rocker")
    assert turned[1] - turned[0] == pytest.approx(1080)


@pytest.mark.parametrize("start", [0, 60, 180, -33.3])
@pytest.mark.parametrize("steps", [4, 720])
def test_parallelogram_stays_one(run, start, steps):
    motion = run(four_bar(100, 40, 100, 40, {"A": [20, 35], "B": [120, 35]}, start=start), steps)
    moved = everything(motion)[:, motion.points.index("B")] - everything(motion)[:, motion.points.index("A")]
    assert_allclose(moved[0], [[100, 0, 0]] * (steps + 1), atol=1e-8)
    assert_allclose(moved[1] / (40 * 2 * np.pi), 0, atol=1e-8)
    assert_allclose(moved[2] / (40 * 4 * np.pi**2), 0, atol=1e-5)
    assert motion.change_points == pytest.approx(
        [at for at in range(-180, 720, 180) if start <= at <= start + 360], abs=0.01
    )
    assert "Change points" in motion.notes[-1]


def test_crossed_parallelogram_stays_crossed(run):
    motion = run(four_bar(100, 40, 100, 40, {"B": [70, -30]}, start=90))
    assert worst_gap(motion) < 1e-9
    assert (motion.omega("rocker") < 0).all()


def test_kite_goes_smoothly_over_its_pivot(run):
    motion = run(four_bar(40, 40, 90, 90, {"B": [80, 80]}, start=90, stop=810))
    assert worst_gap(motion) < 1e-9
    assert np.abs(np.diff(motion.omega("rocker"))).max() < 0.1
    assert motion.periodic


def test_slider_crank_with_equal_links_keeps_its_long_stroke(run):
    motion = run(slider_crank(40, 40, 0, {"crank": {}}, {"B": [80, 0]}), 8)
    assert_allclose(motion.position("B")[:, 0], 80 * np.cos(np.radians(motion.input)), atol=1e-8)
    assert motion.change_points == pytest.approx([90, 270], abs=0.01)


@pytest.mark.parametrize("x", [40, -40])
def test_parallelogram_sketched_flat_starts(run, x):
    points = {"O": [0, 0], "Q": [100, 0], "A": [x, 0], "B": [100 + x, 0]}
    motion = run(scene(points=points, links=FOUR_LINKS, drives={"crank": {}}), 12)
    assert_allclose(motion.angle("rocker"), motion.input, atol=1e-7)


def test_sketch_at_a_dead_centre_starts(run):
    drives = {"slider": {"start": 160, "stop": 80, "law": "harmonic"}}
    motion = run(slider_crank(40, 120, 0, drives, {"A": [40, 0], "B": [160, 0]}), 36)
    assert worst_gap(motion) < 1e-9
    assert np.isfinite(everything(motion)).all()
    assert np.ptp(motion.angle("crank")) == pytest.approx(180, abs=0.01)
    assert abs(motion.omega("crank")[0]) == pytest.approx(2 * np.pi * np.sqrt(0.75), rel=1e-2)
    assert "sketch A" in motion.notes[0]


@pytest.mark.parametrize("y", [20, -20])
def test_start_at_a_dead_centre_leaves_it_on_the_sketched_side(run, y):
    motion = run(slider_crank(40, 120, 0, {"slider": {"start": 160, "stop": 100}}, {"A": [30, y]}), 6)
    assert np.isfinite(everything(motion)).all()
    assert (motion.position("A")[1:, 1] * y > 0).all()


@pytest.mark.parametrize("steps", [1, 360])
def test_lock_names_the_joint_and_the_range(run, steps):
    message, facts, mobility = fault(run, four_bar(100, 70, 60, 50), steps)
    limit = np.degrees(np.arccos((100**2 + 70**2 - 110**2) / (2 * 100 * 70)))
    assert (facts["input"], *facts["range"]) == pytest.approx((limit, -limit, limit), abs=0.005)
    assert f"from {-limit:.2f}° to {limit:.2f}°" in message
    assert "joint B" in message
    assert mobility.mobility == 1
    assert worst_gap(run(four_bar(100, 70, 60, 50, start=0.01 - limit, stop=limit - 0.01))) < 1e-9


def test_lock_narrower_than_any_step_is_found(run):
    turned = {"ground": {"O": [0, 0], "Q": 100 * np.exp(0.0087j).item()}, "crank": bar("O", "A", 40)}
    links = turned | {"coupler": bar("A", "B", 80), "rocker": bar("Q", "B", 59.9999)}
    _, facts, _ = fault(run, scene(points={"B": [90, 60]}, links=links, drives={"crank": {}}))
    limit = np.degrees(np.arccos((100**2 + 40**2 - 139.9999**2) / 8000) + 0.0087)
    assert facts["input"] == pytest.approx(limit, abs=0.005)


def test_will_not_assemble_names_the_joint_and_the_gap(run):
    message, facts, _ = fault(run, four_bar(100, 10, 30, 40))
    assert (facts["joint"], facts["gap"]) == ("B", pytest.approx(20, abs=0.01))
    assert "joint B has a gap of 20 mm" in message


def test_start_outside_the_working_range_says_where_it_works(run):
    message, _, _ = fault(run, four_bar(100, 70, 60, 50, start=180))
    assert "will not assemble at an input of 180.00°" in message
    assert "It works from" in message


def test_spatial_loop_that_will_not_close(run):
    _, facts, _ = fault(run, read_scene("looper", {"z3": 80}))
    assert facts["joint"] in "CD"
    assert facts["gap"] > 20


def test_rounded_bennett_is_told_to_be_exact(run):
    assert "needs exact dimensions" in fault(run, read_scene("bennett", {"b": 110.02}))[0]


def test_loose_joints_are_named(run):
    points = {"O": [0, 0], "Q": [100, 0], "A": [0, 20], "B": [50, 70], "C": [110, 40]}
    links = FOUR_LINKS | {"rocker": ["Q", "C"], "tie": ["B", "C"]}
    message, facts, mobility = fault(run, scene(points=points, links=links, drives={"crank": {}}))
    assert (mobility.mobility, set(facts["loose"])) == (2, set("ABCQ"))
    assert "too few drives" in message


@pytest.mark.parametrize(
    ("extra", "drives", "freedom"), [({}, ["crank", "rocker"], 1), ({"brace": ["O", "B"]}, ["crank"], 0)]
)
def test_too_many_drives(run, extra, drives, freedom):
    points = {"O": [0, 0], "Q": [100, 0], "A": [0, 40], "B": [110, 80]}
    message, _, mobility = fault(
        run, scene(points=points, links=FOUR_LINKS | extra, drives={name: {} for name in drives})
    )
    assert "too many drives" in message
    assert mobility.mobility == freedom


def test_open_choice_is_steady_and_names_the_point(run):
    first, second = (run(four_bar(100, 40, 120, 80, {}), steps) for steps in (2, 90))
    assert_allclose(first.position("B")[0], second.position("B")[0])
    assert "sketch B" in first.notes[0]


def test_a_later_point_can_choose_an_earlier_group(run):
    links = {
        "ground": {"O": [0, 0], "Q": [100, 0], "R": [150, -120]},
        "crank": bar("O", "A", 10),
        "coupler": bar("A", "B", 120),
        "rocker": bar("Q", "B", 80),
        "tie": bar("B", "C", 60),
        "arm": bar("R", "C", 60),
    }
    assert run(scene(points={"C": [180, -70]}, links=links, drives={"crank": {}}), 2).position("B")[0, 1] < 0


def test_assembled_at_the_sketch_and_then_moved_to_start(run):
    """At 180° this drag link's other assembly is the nearer to the sketch."""
    points = {"O": [0, 0], "Q": [20, 0], "A": [60, 0], "B": [35, 65]}
    drawn, moved = (run(scene(points=points, links=FOUR_LINKS, drives={"crank": {"start": at}}), 2) for at in (0, 180))
    assert_allclose(moved.position("B")[0], drawn.position("B")[1], atol=1e-9)
    assert moved.position("B")[0, 1] < 0


def test_wide_rocker_goes_the_long_way_from_the_sketch(run):
    motion = run(four_bar(100, 70, 90, 75, {"A": [-50, 49], "B": [40, 45]}, start=-140, stop=-100), 4)
    assert worst_gap(motion) < 1e-9


def test_joints_do_not_drift_at_speed_over_many_turns(run):
    motion = run(four_bar(100, 40, 120, 80, rpm=50_000, stop=3600), 10)
    assert_allclose(motion.position("B") - motion.position("B")[0], 0, atol=1e-9)


def test_batch_marks_each_failure_and_keeps_the_rest(run):
    cranks = [40, 0, 70, 59.9, 60.0001, np.nan, 500]
    many = run(read_scene("four-bar"), 3, parameters={"crank": cranks})
    assert many.assembled.tolist() == [True, False, False, True, False, False, False]
    assert many.position("P").shape == (7, 4, 3)
    assert not np.isnan(many.velocity("P")).any()
    assert many.position("P").mask[:, 0, 0].tolist() == (~many.assembled).tolist()
    assert_allclose(
        many.acceleration("P")[3], run(read_scene("four-bar", {"crank": 59.9}), 3).acceleration("P"), atol=1e-6
    )


def test_spatial_batch_equals_its_designs_one_by_one():
    looper, lengths = read_scene("looper"), [31.0, 32.0, 5.0, 33.0]
    many = simulate(looper, 12, {"c": lengths, "a": 5.5})
    assert many.assembled.tolist() == [True, True, False, True]
    for index in (0, 1, 3):
        one = simulate(looper, 12, {"c": lengths[index], "a": 5.5})
        assert_allclose(many.velocity("E")[index], one.velocity("E"), atol=1e-8)
        assert_allclose(many.angle("looper")[index], one.angle("looper"), atol=1e-9)


@pytest.mark.parametrize(("name", "parameter"), [("looper", "c"), ("four-bar", "rocker")])
def test_a_batch_in_which_no_design_assembles_is_all_masked(name, parameter):
    motion = simulate(read_scene(name), 4, {parameter: [0.5, 1]})
    assert not motion.assembled.any()
    assert motion.position("B").mask.all()
    assert motion.acceleration("B").mask.all()
