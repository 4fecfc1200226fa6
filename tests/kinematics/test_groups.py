"""Every kind of group, joint, drive and coupling, against its closed form and by both routes."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mech3d.kinematics import simulate
from mech3d.kinematics.linkage import Linkage
from mech3d.kinematics.structure.plan import make_plan
from mech3d.scene import read_scene
from tests.kinematics.linkages import assert_derivatives, assert_same, bar, dyad_chain, everything, scene, worst_gap

SLIDE_X, SLIDE_Y = ({"type": "prismatic", "axis": axis} for axis in ([1, 0], [0, 1]))
BALL = {"type": "spherical"}
CRANK = {"crank": {}}


def solved(mechanism, *groups, mobility=1):
    """The motion, once both routes, the joints and the derivatives are seen to hold."""
    assert [type(group).__name__ for group in make_plan(Linkage(mechanism.mechanism, 1)).groups] == list(groups)
    motion = simulate(mechanism, 72)
    general = simulate(mechanism, 72, closed_forms=False)
    assert max(worst_gap(motion), worst_gap(general)) < 1e-9
    assert_same(everything(motion), everything(general))
    assert_derivatives(motion)
    assert motion.mobility.mobility == mobility
    return motion, np.radians(motion.input)


def test_scotch_yoke():
    links = {
        "ground": bar("O", "S", 70),
        "crank": bar("O", "A", 30),
        "block": bar("A", "T", 0),
        "yoke": bar("T", "S", 0),
    }
    motion, turn = solved(scene(links=links, joints={"S": SLIDE_X, "T": SLIDE_Y}, drives=CRANK), "DrivenLink", "Dyad")
    assert_allclose(motion.travel("S"), 30 * np.cos(turn) - 70, atol=1e-12)


def test_pin_in_a_slot():
    links = {"ground": {"O": [0, 0], "Q": [0, -70]}, "lever": {"Q": [0, 0], "A": [70, 0]}, "crank": bar("O", "A", 30)}
    mechanism = scene(links=links, joints={"A": {"type": "slot", "axis": [1, 0]}}, drives=CRANK)
    motion, turn = solved(mechanism, "DrivenLink", "Dyad")
    pin = 30 * np.exp(1j * turn) + 70j
    assert_allclose(motion.angle("lever"), np.degrees(np.angle(pin)))
    assert_allclose(motion.travel("A"), np.abs(pin) - 70, atol=1e-12)
    assert set(motion.links) == set(links)


def test_offset_slotted_lever():
    links = {
        "ground": bar("O", "Q", 90),
        "crank": bar("O", "A", 30),
        "block": {"A": [0, 0], "T": [3, 4]},
        "lever": {"Q": [0, 0], "T": [5, 16], "P": [150, 0]},
    }
    joints = {"T": {"type": "prismatic", "axis": {"block": [0, 1], "lever": [1, 0]}}}
    motion, _ = solved(scene(points={"P": [-60, 0]}, links=links, joints=joints, drives=CRANK), "DrivenLink", "Dyad")
    assert_allclose((motion.angle("lever") - motion.angle("block")) % 360, 90)


def test_tangent_mechanism():
    links = {
        "ground": bar("O", "S", 50),
        "crank": bar("O", "T", 0),
        "block": bar("T", "B", 0),
        "slider": bar("B", "S", 0),
    }
    mechanism = scene(links=links, joints={"T": SLIDE_X, "S": SLIDE_Y}, drives={"crank": {"start": -60, "stop": 60}})
    motion, turn = solved(mechanism, "DrivenLink", "Dyad")
    assert_allclose(motion.position("B")[:, 1], 50 * np.tan(turn), atol=1e-11)


def test_trammel_driven_by_a_slider():
    links = {
        "ground": bar("X", "Y", 0),
        "first": bar("X", "A", 0),
        "rod": bar("A", "B", 50),
        "second": bar("Y", "B", 0),
    }
    drives = {"first": {"start": -40, "stop": 40, "speed": 20}}
    mechanism = scene(points={"B": [0, 30]}, links=links, joints={"X": SLIDE_X, "Y": SLIDE_Y}, drives=drives)
    motion, _ = solved(mechanism, "DrivenLink", "Dyad")
    assert (motion.duration, motion.input_unit) == (4, "mm")
    assert_allclose(motion.position("B")[:, 1], np.sqrt(50**2 - motion.input**2))


def test_boom_lifted_by_a_cylinder():
    links = {
        "ground": bar("O", "Q", 60),
        "boom": bar("O", "B", 80),
        "barrel": bar("Q", "T", 0),
        "piston": bar("T", "B", 0),
    }
    drives = {"piston": {"relative_to": "barrel", "start": 50, "stop": 120, "law": "cycloidal", "time": 2}}
    motion, _ = solved(scene(points={"B": [60, 50]}, links=links, joints={"T": SLIDE_X}, drives=drives), "GeneralGroup")
    assert_allclose(np.cos(np.radians(motion.angle("boom"))), (60**2 + 80**2 - motion.input**2) / (2 * 60 * 80))
    assert_allclose(motion.transmission_angles()["B"][0], np.degrees(np.arccos((80**2 + 50**2 - 60**2) / 8000)))


def test_arm_with_a_drive_between_moving_links():
    links = {"ground": {"O": [0, 0]}, "upper": bar("O", "A", 50), "fore": bar("A", "P", 20)}
    drives = {"upper": {"rpm": 20}, "fore": {"relative_to": "upper", "rpm": -50, "start": 30}}
    motion, turn = solved(scene(links=links, drives=drives), "DrivenLink", "DrivenLink", mobility=2)
    assert motion.input[-1] == pytest.approx(720)
    tip = 50 * np.exp(1j * turn) + 20 * np.exp(1j * (np.pi / 6 - 1.5 * turn))
    assert_allclose(motion.position("P") @ [1, 1j, 0], tip, atol=1e-11)
    assert_allclose(motion.per_drive(1).omega("fore"), 1)
    assert_allclose(motion.per_drive(1).omega("upper"), 0)


FIVE_BAR = {"O": [0, 0], "Q": [60, 0], "A": [0, 15], "C": [60, 20], "B": [30, 80]}
FIVE_LINKS = {"ground": ["O", "Q"], "crank": ["O", "A"], "other": ["Q", "C"], "left": ["A", "B"], "right": ["C", "B"]}


def test_five_bar_goes_from_its_sketch_to_the_starts():
    drives = {"crank": {"start": 100}, "other": {"start": -70, "stop": 10, "law": "3-4-5", "time": 0.25}}
    motion, _ = solved(
        scene(points=FIVE_BAR, links=FIVE_LINKS, drives=drives), "DrivenLink", "DrivenLink", "Dyad", mobility=2
    )
    assert_allclose(motion.angle("other")[::18], [-70, 10, -70, 10, -70])
    assert motion.position("B")[:, 1].min() > 0


def test_geared_five_bar():
    gears = {"pair": {"joints": ["O", "Q"], "ratio": -2}}
    motion, _ = solved(
        scene(points=FIVE_BAR, links=FIVE_LINKS, gears=gears, drives=CRANK), "DrivenLink", "DrivenLink", "Dyad"
    )
    assert_allclose(motion.angle("other"), -2 * motion.input, atol=1e-9)


def test_cardan_gears_draw_a_line():
    links = {"ground": {"O": [0, 0]}, "crank": bar("O", "A", 20), "planet": bar("A", "P", 20)}
    gears = {"ring": {"joints": ["O", "A"], "ratio": 2}}
    motion, turn = solved(scene(links=links, gears=gears, drives=CRANK), "DrivenLink", "DrivenLink")
    assert_allclose(motion.position("P") @ [1, 1j, 0], 40 * np.cos(turn), atol=1e-12)


def test_rocker_drives_a_rack_through_many_turns_of_a_pinion():
    links = {
        "ground": {"O": [0, 0], "Q": [100, 0], "G": [160, 0], "S": [160, 10]},
        "crank": bar("O", "A", 40),
        "coupler": bar("A", "B", 120),
        "rocker": bar("Q", "B", 80),
        "pinion": bar("G", "P", 8),
        "rack": {"S": [0, 0]},
    }
    gears = {"sector": {"joints": ["Q", "G"], "ratio": -9, "phase": 15}}
    racks = {"feed": {"joints": ["G", "S"], "radius": -10, "phase": 3}}
    mechanism = scene(
        points={"B": [140, 70]}, links=links, joints={"S": SLIDE_X}, gears=gears, racks=racks, drives=CRANK
    )
    motion, _ = solved(mechanism, "DrivenLink", "Dyad", "GeneralGroup")
    assert_allclose(motion.travel("S"), 3 - 10 * np.radians(15 - 9 * motion.angle("rocker")))


def test_triad_with_a_dyad_hung_on_it():
    triad = read_scene("triad").document
    points = triad.points | {"E": [300, 120], "F": [330, -20]}
    links = triad.links | {"ground": ["O", "Q", "R", "F"], "tie": ["P", "E"], "arm": ["F", "E"]}
    solved(scene(points=points, links=links, drives=CRANK), "DrivenLink", "GeneralGroup", "Dyad")


def test_doubled_parallelogram():
    points = {name + str(n): 50.0 * n + (n == 1) * 15j + (name == "A") * (12 + 16j) for name in "OA" for n in range(3)}
    links = {"ground": ["O0", "O1", "O2"], "beam": ["A0", "A1", "A2"]} | {
        f"crank{n}": [f"O{n}", f"A{n}"] for n in range(3)
    }
    motion = simulate(scene(points=points, links=links, drives={"crank0": {}}))
    assert worst_gap(motion) < 1e-9
    assert_allclose(motion.angle("beam"), 0, atol=1e-8)
    assert (motion.mobility.mobility, motion.mobility.redundant) == (1, 1)


def test_sarrus_lifts_straight():
    points = {"A": [30, 0, 0], "B": [60, 0, 40], "C": [30, 0, 80], "D": [0, 30, 0], "E": [0, 60, 40], "F": [0, 30, 80]}
    links = {"ground": "AD", "crank": "AB", "upper1": "BC", "lower2": "DE", "upper2": "EF", "table": "CF"}
    joints = {name: {"axis": [0, 1, 0] if name in "ABC" else [1, 0, 0]} for name in points}
    drives = {"crank": {"start": -25, "stop": 40}}
    mechanism = scene(points=points, links={k: list(v) for k, v in links.items()}, joints=joints, drives=drives)
    motion, turn = solved(mechanism, "DrivenLink", "GeneralGroup")
    assert_allclose(motion.position("C")[:, 2], 100 * np.sin(np.arctan2(4, 3) - turn))
    assert_allclose(motion.pose("table")[:, :3, :3] - np.eye(3), 0, atol=1e-10)
    assert (motion.mobility.redundant, motion.axis("table")) == (1, None)
    assert_allclose(motion.axis("upper1"), [0, 1, 0], atol=1e-9)


def test_spherical_four_bar():
    axes = {"O": [0, 0, 1], "A": [0.3, 0, 1], "B": [0.6, 0.9, 0.7], "Q": [-0.4, 0.9, 0.6]}
    points = {name: 50 * np.array(axis) / np.linalg.norm(axis) for name, axis in axes.items()}
    links = {"ground": ["O", "Q"], "crank": ["O", "A"], "coupler": ["A", "B"], "rocker": ["B", "Q"]}
    joints = {name: {"axis": axis} for name, axis in axes.items()}
    motion, _ = solved(scene(points=points, links=links, joints=joints, drives=CRANK), "DrivenLink", "GeneralGroup")
    assert_allclose(np.linalg.norm(motion.position("B"), axis=1), 50)
    assert motion.mobility.redundant == 3


@pytest.mark.parametrize("end", ["spherical", "universal"])
def test_spatial_slider_crank(end):
    links = {
        "ground": {"O": [0, 0, 0], "S": [0, 40, 0]},
        "crank": {"O": [0, 0, 0], "A": [0, 20, 0]},
        "rod": bar("A", "B", 100),
        "slider": bar("B", "S", 0),
    }
    cross = {"type": "universal", "axis": {"rod": [0, 1, 0], "slider": [0, 0, 1]}}
    joints = {"O": {"axis": [1, 0, 0]}, "A": BALL, "B": BALL if end == "spherical" else cross, "S": SLIDE_X}
    mechanism = scene(points={"B": [100, 40, 0]}, links=links, joints=joints, drives=CRANK)
    motion, turn = solved(mechanism, "DrivenLink", "BallRod" if end == "spherical" else "GeneralGroup")
    assert_allclose(motion.position("B")[:, 0], np.sqrt(100**2 - 20**2 - 40**2 + 1600 * np.cos(turn)))
    assert motion.mobility.idle == (("rod",) if end == "spherical" else ())


def test_idle_spin_is_held_smoothly_even_with_a_point_off_the_rod():
    rssr = read_scene("rssr").document
    links = rssr.links | {"rod": rssr.links["rod"] | {"P": [50, 10, 5]}}
    joints = {"A": BALL, "B": BALL, "Q": {"axis": [1, 0, 0]}}
    motion = simulate(scene(parameters=rssr.parameters, points=rssr.points, links=links, joints=joints, drives=CRANK))
    assert (motion.mobility.mobility, motion.mobility.idle, motion.periodic) == (1, ("rod",), True)
    assert_derivatives(motion)


def test_cylindrical_joint_can_be_driven_along_or_round():
    links = {"ground": {"O": [0, 0, 0], "G": [60, 0, 0]}, "crank": bar("O", "A", 20), "rod": bar("A", "G", 100)}
    joints = {"O": {"type": "cylindrical"}, "A": BALL, "G": BALL}
    round_, turn = solved(scene(points={"A": [20, 1, 90]}, links=links, joints=joints, drives=CRANK), "GeneralGroup")
    assert_allclose(round_.travel("O"), np.sqrt(6000 + 2400 * np.cos(turn)))
    drives = {"crank": {"speed": 10, "start": 65, "stop": 85}}
    along, _ = solved(scene(points={"A": [0, 20, 70]}, links=links, joints=joints, drives=drives), "GeneralGroup")
    assert_allclose(np.cos(np.radians(along.angle("crank"))), (along.input**2 - 6000) / 2400)


def test_links_at_different_heights_stay_planar():
    links = {
        "ground": {"O": [0, 0, 2], "Q": [100, 0, 9]},
        "crank": {"O": [0, 0, 0], "A": [40, 0, 5]},
        "coupler": bar("A", "B", 120),
        "rocker": {"Q": [0, 0, 3], "B": [80, 0, 1]},
    }
    motion, _ = solved(scene(points={"B": [140, 70, 7]}, links=links, drives=CRANK), "DrivenLink", "Dyad")
    assert_allclose(motion.position("B")[:, 2], 7)


def test_axis_against_z_turns_clockwise():
    links = {"ground": {"O": [0, 0]}, "crank": bar("O", "A", 10)}
    motion, turn = solved(
        scene(links=links, joints={"O": {"axis": [0, 0, -1]}}, drives={"crank": {"start": 270}}), "DrivenLink"
    )
    assert_allclose(motion.position("A") @ [1, 1j, 0], 10 * np.exp(-1j * turn), atol=1e-12)
    assert_allclose(motion.angle("crank"), motion.input)


def test_long_chain_of_dyads():
    motion = simulate(dyad_chain(100), 12)
    assert worst_gap(motion) < 1e-9
    assert_allclose(motion.position("B100")[[0, -1]], [[5000, 31, 0]] * 2, atol=1e-7)
