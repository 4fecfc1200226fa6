"""Splitting a linkage into Assur groups and reduced forms changes how it is solved, and never what comes out."""

import pickle

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from mech3d.errors import InputError, MechanismError
from mech3d.kinematics import simulate
from mech3d.kinematics.linkage import Linkage
from mech3d.kinematics.structure.plan import make_plan
from mech3d.model.constraints import on_the_axis
from mech3d.model.joints import ElementaryJoint
from mech3d.scene import read_scene
from tests.kinematics.linkages import assert_derivatives, assert_same, bar, everything, scene, worst_gap

BALL = {"type": "spherical"}
CRANK = {"crank": {}}


def groups(mechanism):
    return [(type(group).__name__, *group.links) for group in make_plan(Linkage(mechanism.mechanism, 1)).groups]


def by_both_routes(mechanism):
    motion = simulate(mechanism, 72)
    general = simulate(mechanism, 72, closed_forms=False)
    assert worst_gap(motion) < 1e-9
    assert_same(everything(motion), everything(general))
    assert_derivatives(motion)
    return motion


def triads(count, in_series=False):
    """Each is driven by the crank, or by the one before it."""
    points = {"O": 0j, "A": 22 + 0j}
    links = {"ground": ["O"], "crank": ["O", "A"]}
    for n in range(count):
        shape = {"B": 105 + 25j, "C": 165 + 5j, "D": 150 + 70j, "Q": 140 - 75j, "R": 125 + 150j, "P": 215 + 55j}
        points |= {f"{name}{n}": place + n * (190 + 55j) * in_series for name, place in shape.items()}
        links["ground"] += [f"Q{n}", f"R{n}"]
        links[f"rod{n}"] = [f"P{n - 1}" if n and in_series else "A", f"B{n}"]
        links[f"plate{n}"] = [f"{name}{n}" for name in "BCDP"]
        links |= {f"lower{n}": [f"Q{n}", f"C{n}"], f"upper{n}": [f"R{n}", f"D{n}"]}
    return scene(points=points, links=links, drives={"crank": {"start": 0, "stop": 40} if in_series else {}})


def test_sixteen_triads_on_one_crank_each_move_as_one_alone():
    many = triads(16)
    assert [len(group) - 1 for group in groups(many)] == [1] + [4] * 16
    motion = simulate(many, 36)
    alone = simulate(triads(1), 36).position("P0")
    for n in range(16):
        assert_allclose(motion.position(f"P{n}"), alone, atol=1e-9)
    assert not motion.notes


def test_triads_in_series_are_solved_one_after_another():
    mechanism = triads(3, in_series=True)
    assert [group[1] for group in groups(mechanism)] == ["crank", "rod0", "rod1", "rod2"]
    by_both_routes(mechanism)


def test_a_dyad_between_two_triads_gets_its_closed_form():
    document = triads(2, in_series=True).document
    points = document.points | {"E": [260, 70], "F": [270, -40]}
    links = document.links | {"tie": ["P0", "E"], "arm": ["F", "E"], "rod1": ["E", "B1"]}
    links["ground"] = [*links["ground"], "F"]
    mechanism = scene(points=points, links=links, drives={"crank": {"start": 0, "stop": 40}})
    assert [group[0] for group in groups(mechanism)] == ["DrivenLink", "GeneralGroup", "Dyad", "GeneralGroup"]
    by_both_routes(mechanism)


def test_the_limit_is_on_one_group():
    points = {f"J{n}": complex(10 * n, n % 2) for n in range(65)}
    links = {"ground": ["J0", "J64"]} | {f"link{n}": [f"J{n}", f"J{n + 1}"] for n in range(64)}
    with pytest.raises(InputError, match="links must be solved together"):
        simulate(scene(points=points, links=links, joints=dict.fromkeys(list(points)[1:], BALL), drives={"link0": {}}))


@pytest.mark.parametrize("count", range(4, 10))
def test_a_loose_chain_is_told_that_it_has_too_few_drives(count):
    points = {f"J{n}": complex(10 * n, 5 * (n % 2)) for n in range(count + 1)}
    links = {"ground": ["J0", f"J{count}"]} | {f"link{n}": [f"J{n}", f"J{n + 1}"] for n in range(count)}
    with pytest.raises(MechanismError, match=f"too few drives: the mobility is {count - 2}"):
        simulate(scene(points=points, links=links, drives={"link0": {}}))


def test_the_looper_has_a_sphere_and_then_a_cylinder():
    looper = read_scene("looper")
    assert groups(looper) == [("DrivenLink", "crank"), ("BallRod", "rocker"), ("SwingToCylinder", "coupler", "looper")]
    by_both_routes(looper)


def test_hookes_joint_has_a_closed_form():
    hooke = read_scene("hooke")
    assert groups(hooke)[1] == ("UniversalShaft", "output")
    by_both_routes(hooke)


@pytest.mark.parametrize("link", ["input", "output"])
def test_a_fork_off_its_shaft_is_not_passed(link):
    bend = [np.cos(0.5), np.sin(0.5), 0]
    # The cross is on one shaft's axis, and a little off the other's.
    points = {"I": [-60, 0, link == "input"], "U": [0, 0, 0], "O": [60 * bend[0], 60 * bend[1], link == "output"]}
    links = {"ground": ["I", "O"], "input": ["I", "U"], "output": ["U", "O"]}
    cross = {"type": "universal", "axis": {"input": [0, 1, 0], "output": [0, 0, 1]}}
    joints = {"I": {"axis": [1, 0, 0]}, "U": cross, "O": {"axis": bend}}
    points = {name: list(map(float, place)) for name, place in points.items()}
    with pytest.raises(MechanismError):
        simulate(scene(points=points, links=links, joints=joints, drives={"input": {}}))


def test_a_suspension_upright_swings_about_its_two_balls():
    points = {"L": [0, 300, 150], "U": [0, 400, 400], "A": [10, 700, 140], "B": [-15, 660, 410]}
    points |= {"S": [120, 330, 230], "T": [125, 690, 225], "W": [0, 760, 300]}
    links = {"ground": "LUS", "lower": "LA", "upper": "UB", "upright": "ABTW", "tie": "ST"}
    joints = {"L": {"axis": [1, 0, 0]}, "U": {"axis": [1, 0.05, 0.04]}} | dict.fromkeys("ABST", BALL)
    links = {name: list(each) for name, each in links.items()}
    mechanism = scene(points=points, links=links, joints=joints, drives={"lower": {"start": -10, "stop": 10}})
    assert groups(mechanism)[1:] == [("BallRod", "upper"), ("BallRod", "tie", "upright")]
    assert by_both_routes(mechanism).mobility.idle == ("tie",)


def test_a_flap_on_two_balls_of_the_ground_swings_like_a_hinged_one():
    points = {"O": [0, 0, 0], "A": [10, 0, 0], "B": [20, 70, 10], "Q": [-30, 70, 50], "R": [40, 70, 50]}
    links = {"ground": ["O", "Q", "R"], "crank": ["O", "A"], "rod": ["A", "B"], "flap": ["Q", "R", "B"]}
    on_balls = scene(points=points, links=links, joints=dict.fromkeys("ABQR", BALL), drives=CRANK)
    assert groups(on_balls)[1] == ("BallRod", "rod", "flap")
    links |= {"ground": ["O", "Q"]}
    hinged = scene(points=points, links=links, joints={"A": BALL, "B": BALL, "Q": {"axis": [1, 0, 0]}}, drives=CRANK)
    assert_allclose(by_both_routes(on_balls).position("B"), simulate(hinged, 72).position("B"), atol=1e-10)


@settings(max_examples=12, deadline=None, derandomize=True)
@given(st.integers(0, 10_000))
def test_random_links_that_swing_to_a_cylinder_agree_with_the_general_solver(seed):
    random = np.random.default_rng(seed)
    points = dict(zip("OABD", random.uniform(-50, 50, (4, 3)), strict=True))
    links = {"ground": ["O", "D"], "crank": ["O", "A"], "arm": ["A", "B"], "follower": ["B", "D"]}
    joints = {name: {"axis": random.normal(size=3)} for name in "OAD"} | {"B": BALL}
    joints["D"]["type"] = "cylindrical"
    mechanism = scene(points=points, links=links, joints=joints, drives={"crank": {"start": 0, "stop": 15}})
    assert groups(mechanism)[1] == ("SwingToCylinder", "arm", "follower")
    try:
        simulate(mechanism, closed_forms=False)
    except MechanismError as general:
        with pytest.raises(MechanismError) as reduced:
            simulate(mechanism)
        assert reduced.value.facts["input"] == pytest.approx(general.facts["input"], abs=0.01)
        assume(False)
    by_both_routes(mechanism)


def test_a_circle_that_lies_in_its_cylinder_is_left_to_the_rest_of_the_linkage():
    """Arm and follower are on one axis, so their ball says nothing of the swing. The rod on the follower sets it."""
    points = {
        "Q": [0, 0, 0],
        "D": [0, 0, 30],
        "B": [40, 0, 15],
        "C": [0, 45, 30],
        "O": [90, 45, 30],
        "A": [100, 45, 30],
    }
    links = {"ground": "QDO", "arm": "QB", "follower": "DBC", "crank": "OA", "rod": "AC"}
    joints = {"D": {"type": "cylindrical"}} | dict.fromkeys("ABC", BALL)
    mechanism = scene(points=points, links={k: list(v) for k, v in links.items()}, joints=joints, drives=CRANK)
    assert ("SwingToCylinder", "arm", "follower") in groups(mechanism)
    assert np.ptp(by_both_routes(mechanism).angle("arm")) > 20


class Tube(ElementaryJoint):
    """The second link's point stays on the first link's axis."""

    def constraints(self, first, second):
        return on_the_axis(first, second)

    read = planar = None


def test_a_joint_meets_its_links_in_its_own_order_whichever_is_solved_first():
    linkage = Linkage(scene(links={"ground": {"O": [0, 0]}, "crank": bar("O", "A", 9)}, drives=CRANK).mechanism, 1)
    tube = Tube("O", ("ground", "crank"), {})
    for pair in (("ground", "crank"), ("crank", "ground")):
        assert [each.second.links for each in linkage.constraints(tube, *pair)] == [["ground"]] * 2


def test_a_long_run_has_the_poses_of_a_short_one():
    for name in ("jansen", "looper"):
        long = simulate(read_scene(name), 36_000)
        assert_same(everything(long)[:, :, ::1000], everything(long.resampled(36)), 1e-11)


def test_a_scene_keeps_its_solution_and_a_changed_one_does_not():
    four_bar = read_scene("four-bar")
    first = simulate(four_bar, 4).position("B")
    first[:] = 0
    assert simulate(four_bar, 4).position("B").any()
    longer = simulate(four_bar, 4, {"rocker": 85})
    assert_allclose(np.linalg.norm(longer.position("B") - [100, 0, 0], axis=1), 85)
    assert_allclose(pickle.loads(pickle.dumps(longer)).position("B"), longer.position("B"))
