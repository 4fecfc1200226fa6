"""Reactions against closed forms, and against each link's own equations of motion."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mech3d
from mech3d.dynamics.couplings import TIES
from mech3d.model.couplings import COUPLING_TYPES
from mech3d.model.joints import JOINT_TYPES
from mech3d.scene import parse_scene
from tests.dynamics.machines import GRAVITY, arm, imbalance, random_mass, rod_mass, slider_crank, tables_of
from tests.kinematics.linkages import bar, scene
from tests.kinematics.test_belts import BELTED
from tests.kinematics.test_drives import LEAD_SCREW
from tests.layout.chains import random_chain
from tests.support import assembled

ANGLE = np.radians(np.arange(361))


def test_the_slider_crank_has_its_closed_forms():
    r, length, omega, piston, pin, gas = 0.04, 0.12, 100 * np.pi, 0.5, 0.2, 300.0
    dynamics = {
        "links": {"slider": {"mass": piston}, "crank": {"mass": pin, "centre": [40, 0]}},
        "loads": {"gas": {"point": "B", "force": [-gas, 0]}},
    }
    forces = mech3d.forces(slider_crank({"crank": {"rpm": 3000}}, dynamics))
    sine, cosine, ratio = np.sin(ANGLE), np.cos(ANGLE), r / length
    root = np.sqrt(1 - (ratio * sine) ** 2)
    acceleration = -r * omega**2 * (cosine + ratio * (np.cos(2 * ANGLE) + ratio**2 * sine**4) / root**3)
    thrust = gas + piston * acceleration
    along_rod = thrust[:, None] * np.column_stack([1 + 0 * sine, -ratio * sine / root, 0 * sine])
    centrifugal = pin * r * omega**2 * np.column_stack([cosine, sine, 0 * sine])
    close = {"rel": 0, "abs": 1e-8}
    assert forces.force("rod", "A") == pytest.approx(along_rod, **close)
    assert forces.force("rod", "B") == pytest.approx(-along_rod, **close)
    assert forces.force("slider", "S") == pytest.approx(-along_rod * [0, 1, 0], **close)
    assert forces.force("crank", "O") == pytest.approx(along_rod - centrifugal, **close)
    assert forces.effort["crank"] == pytest.approx(-thrust * r * sine * (1 + ratio * cosine / root), **close)
    assert forces.shaking_force == pytest.approx(centrifugal - piston * acceleration[:, None] * [1, 0, 0], **close)
    assert forces.shaking_moment == pytest.approx(0 * centrifugal, **close)


def with_random_masses(tables, random):
    """A link that can spin idly gets a mass on its line alone, which any spin leaves as it is."""
    motion = mech3d.simulate(scene(**tables), 1)
    masses = {link: random_mass(random) for link in motion.links if link != "ground"}
    for link in motion.mobility.idle:
        masses[link] = {"mass": 0.3, "centre": np.mean(list(motion.mechanism.links[link].points.values()), axis=0)}
    return scene(**tables | {"dynamics": {"gravity": random.normal(size=3) * 5, "links": masses}})


def assert_newton_and_euler(model):
    motion = mech3d.simulate(model).at(model.mechanism.duration * np.linspace(0.013, 0.983, 23))
    forces = mech3d.forces(motion)
    ((name, motor),) = motion.mechanism.motors.items()
    effort = forces.effort[name]
    largest = max(np.abs(forces.force(links[0], joint)).max() for joint, links in forces.joints.items())
    assert effort == pytest.approx(mech3d.effort(motion)[name], abs=1e-9 * largest)
    for link in (link for link in motion.links if link != "ground"):
        force, moment = imbalance(forces, link)
        if link == motor.link:
            moment += effort[:, None] * motion.axis(link)
        assert np.abs(force).max() < 1e-9 * largest, link
        assert np.abs(moment).max() < 1e-10 * largest, link
    for joint, links in forces.joints.items():
        if "genevas" not in joint:  # while it is locked, the frame holds the wheel
            assert np.abs(sum(forces.force(link, joint) for link in links)).max() < 1e-9 * largest
    return forces


@settings(derandomize=True, deadline=None, max_examples=12)
@given(st.integers(0, 10**6), st.integers(1, 3))
def test_random_planar_linkages_obey_newton_and_euler(seed, dyads):
    tables = random_chain(seed, dyads).document.model_dump(exclude_unset=True, warnings=False)
    tables.pop("format", None)
    assert_newton_and_euler(with_random_masses(tables, np.random.default_rng(seed)))


@settings(derandomize=True, deadline=None, max_examples=12)
@given(st.sampled_from(["rssr", "looper", "hooke", "bennett"]), st.integers(0, 10**6))
def test_random_spatial_linkages_obey_newton_and_euler(name, seed):
    random = np.random.default_rng(seed)
    tables = tables_of(name)
    for key in {"rssr": ("crank", "rod", "rocker"), "looper": ("c",)}.get(name, ()):
        tables["parameters"][key] *= random.uniform(0.97, 1.03)
    assert_newton_and_euler(with_random_masses(tables, random))


SLOTTED = """
[links]
ground = { O = [0, 0], Q = [0, -80] }
crank = { O = [0, 0], A = [30, 0] }
lever = { Q = [0, 0], A = [80, 0] }
[joints]
A = { type = "slot", axis = { lever = [1, 0] } }
[drives.crank]
"""
GEARED = BELTED.split("[belts")[0] + '[gears.pair]\njoints = ["O", "Q"]\n'
BEVELS = """
[links]
ground = { O = [-30, 0, 0], Q = [0, 0, -50] }
crank = { O = [0, 0, 0] }
wheel = { Q = [0, 0, 0] }
[joints]
O = { axis = [1, 0, 0] }
[drives.crank]
[gears.pair]
joints = ["O", "Q"]
ratio = 0.5
phase = 0
"""
RACK = """
[links]
ground = { O = [0, 0], S = [0, -20] }
crank = { O = [0, 0] }
rack = { S = [0, 0] }
[joints]
S = { type = "prismatic", axis = [1, 0] }
[drives.crank]
[racks.pair]
joints = ["O", "S"]
radius = 20
phase = 0
"""
OF_EACH_KIND = {
    "slot": SLOTTED,
    "screw": LEAD_SCREW + "[drives.shaft]\nlaw = 'harmonic'\nstop = 720",
    "sleeve": "looper",
    "cross": "hooke",
    "slides": "whitworth",
    "many on a pin": "jansen",
    "belt": BELTED,
    "crossed belt": BELTED + "crossed = true",
    "gears": GEARED + "ratio = -0.5",
    "internal gears": GEARED + "ratio = 3",
    "bevels": BEVELS,
    "rack": RACK,
    "cam": "cam",
    "geneva": "geneva",
}


@pytest.mark.parametrize("kind", OF_EACH_KIND)
def test_each_kind_of_joint_and_coupling_balances_and_does_no_work(kind):
    forces = assert_newton_and_euler(with_random_masses(tables_of(OF_EACH_KIND[kind]), np.random.default_rng(1)))
    motion = forces.motion
    for joint, links in forces.joints.items():
        watts = 0
        for link in links:
            offset = forces.place(joint) - motion.carried(link, [0, 0, 0])
            velocity = (motion.carried(link, [0, 0, 0], 1) + np.cross(motion.angular_velocity(link), offset)) / 1000
            watts += forces.force(link, joint) * velocity + forces.moment(link, joint) * motion.angular_velocity(link)
        assert np.abs(watts.sum(axis=1)).max() < 1e-8, joint


def test_every_kind_is_among_those():
    mechanisms = [scene(**tables_of(each)).mechanism for each in OF_EACH_KIND.values()]
    assert {joint.type for each in mechanisms for joint in each.joints.values()} == set(JOINT_TYPES)
    assert {type(one) for each in mechanisms for one in each.couplings} == set(TIES) == set(COUPLING_TYPES.values())


def braked(text, torque=-2.0, **more):
    tables = tables_of(text)
    masses = {link: {"mass": 0} for link in tables["links"] if link != "ground"}
    loads = {"brake": {"link": "wheel", "torque": [0, 0, torque]}}
    return mech3d.forces(mech3d.simulate(scene(**tables, dynamics={"links": masses, "loads": loads, **more}), 4))


@pytest.mark.parametrize("torque", [2.0, -2.0])
def test_teeth_push_along_their_line_of_action_and_always_apart(torque):
    forces = braked(GEARED + "ratio = -0.5", torque)
    along = torque / (0.08 * 2 / 3)
    assert forces.force("wheel", "pair")[0] == pytest.approx([abs(along) * np.tan(np.radians(20)), along, 0])
    assert forces.place("gears.pair")[0] == pytest.approx([80 / 3, 0, 0])
    ring = braked(GEARED + "ratio = 3", torque)  # the wheel is the pinion, inside the other's teeth at x = 120
    assert ring.force("wheel", "pair")[0, 0] == pytest.approx(-2 / 0.04 * np.tan(np.radians(20)))


def test_bevel_gears_have_the_handbooks_axial_and_radial_forces():
    cone = np.arctan(0.5)  # of the first
    along = 1 / (0.03 * np.tan(cone))
    force = braked(BEVELS).force("crank", "pair")[0]
    parting = along * np.tan(np.radians(20))
    assert np.abs(force) == pytest.approx([parting * np.sin(cone), along, parting * np.cos(cone)])
    assert force[0] < 0  # away from the apex


def test_a_belt_pulls_with_its_tight_strand_or_with_its_tension():
    lean = np.arcsin(10 / 80)
    assert np.linalg.norm(braked(BELTED).force("wheel", "Q"), axis=1) == pytest.approx(100)
    tight = braked(BELTED, tensions={"main": 200}).force("wheel", "main")[0]
    assert np.abs(tight) == pytest.approx([400 * np.cos(lean), 100 * np.sin(lean), 0])


def test_a_follower_that_would_leave_its_cam_is_noted_until_a_spring_holds_it():
    tables = tables_of("cam") | {"drives": {"cam": {"rpm": 600}}}
    masses = {"cam": {"mass": 0}, "follower": {"mass": 0.5}}
    (note,) = mech3d.forces(scene(**tables, dynamics={"links": masses})).notes
    peak = 0.5 * 2 * np.pi * 0.02 / 0.025**2  # of the cycloidal return, in a quarter of a turn
    assert "would leave the cam" in note
    assert peak <= float(note.split("spring of ")[1].split()[0]) < 1.2 * peak
    springs = {"hold": {"between": ["O", "T"], "force": -1.01 * peak}}
    assert mech3d.forces(scene(**tables, dynamics={"links": masses, "springs": springs})).notes == ()


def test_two_bearings_share_a_thrust_equally_and_say_that_statics_cannot_tell():
    links = {"ground": {"L": [0, 0, 0], "R": [100, 0, 0]}, "shaft": {"L": [0, 0, 0], "R": [100, 0, 0], "P": [25, 0, 0]}}
    joints = {"L": {"type": "spherical"}, "R": {"type": "spherical"}}
    dynamics = {"links": {"shaft": {"mass": 0}}, "loads": {"a": {"point": "P", "force": [10, 0, -40]}}}
    forces = mech3d.forces(scene(links=links, joints=joints, drives={"shaft": {}}, dynamics=dynamics))
    assert forces.force("shaft", "L")[7] == pytest.approx([-5, 0, 30])
    assert forces.force("shaft", "R")[7] == pytest.approx([-5, 0, 10])
    assert forces.indeterminate == {"L": ("force",), "R": ("force",)}
    assert "cannot determine all the reactions at L, R" in forces.notes[0]


def test_a_plain_planar_linkage_has_nothing_to_note():
    assert mech3d.forces(assembled("four-bar")).notes == ()


@pytest.mark.parametrize("steps", [360, 7])
def test_a_singular_pose_is_noted_and_gives_no_infinity(steps):
    links = {"ground": bar("O", "Q", 100), "crank": bar("O", "A", 40)}
    links |= {"coupler": bar("A", "B", 100), "rocker": bar("Q", "B", 40)}
    dynamics = {"links": {link: rod_mass(1, 40) for link in list(links)[1:]}, "gravity": GRAVITY}
    model = scene(points={"B": [100, 40]}, links=links, drives={"crank": {"start": 90}}, dynamics=dynamics)
    forces = mech3d.forces(mech3d.simulate(model, steps))
    assert np.isfinite(forces.force("coupler", "B")).all()
    assert np.isfinite(forces.effort["crank"]).all()
    assert any("singular pose" in note for note in forces.notes)


def test_a_tilted_disc_needs_a_gyroscopic_moment():
    tensor = [[2e-3, 0, 5e-4], [0, 2e-3, 0], [5e-4, 0, 3e-3]]
    forces = mech3d.forces(arm({"rpm": 600}, links={"arm": {"mass": 1, "inertia": tensor}}))
    needed = 5e-4 * (20 * np.pi) ** 2 * np.column_stack([-np.sin(ANGLE), np.cos(ANGLE), 0 * ANGLE])
    assert forces.moment("arm", "O") == pytest.approx(needed, abs=1e-9)
    assert forces.shaking_moment == pytest.approx(-needed, abs=1e-9)


def test_the_motors_of_a_robot_get_the_same_effort_by_both_routes():
    robot = mech3d.load("delta")
    masses = "".join(f"links.{link} = {{ mass = 0.2, inertia = 1e-4 }}\n" for link in robot.mechanism.links)
    text = mech3d.bundled()["delta"].read_text(encoding="utf-8") + f"\n[dynamics]\ngravity = [0, 0, -9.81]\n{masses}"
    motion = mech3d.simulate(parse_scene(text, folder=robot.source.folder), 12)
    by_power = mech3d.effort(motion)
    assert len(by_power) == 3
    for motor, effort in mech3d.forces(motion).effort.items():
        assert effort == pytest.approx(by_power[motor], abs=1e-9)
        assert np.abs(effort).max() > 0.1


def test_a_batch_gives_what_its_designs_do_and_serves_a_sweep():
    dynamics = {"links": {"slider": {"mass": "m"}, "rod": {"mass": "m / 2", "centre": ["r", 0], "inertia": "m / 1e4"}}}
    model = slider_crank({"crank": {"rpm": 900}}, dynamics | {"friction": 0.1}, "r", parameters={"m": 1, "r": 40})
    batch = mech3d.curve(mech3d.simulate(model, 12, {"m": [1, 2, 3], "r": [30, 50, 200]}), "A.fy")
    assert batch.mask[:, 0].tolist() == [False, False, True]
    one = mech3d.simulate(model, 12, {"m": 2, "r": 50})
    assert batch[1].data == pytest.approx(mech3d.forces(one).force("rod", "A")[:, 1])
    study = mech3d.sweep(model, {"m": [1, 2]}, ["max(shaking.force)", "max(A.force)", "rms(crank.effort)"])
    for figure in study.figures.values():
        assert figure[1] == pytest.approx(2 * figure[0])
    assert study.figures["max(shaking.force)"][0] == pytest.approx(
        (30 * np.pi) ** 2 * 0.04 * (4 / 3 + 0.5 * (1 + 1 / 9))
    )


def test_the_optimiser_balances_a_crank():
    masses = {"arm": {"mass": 1, "centre": ["e", 0]}}
    links = {"ground": {"O": [0, 0]}, "arm": bar("O", "A", 100)}
    optimize = {"vary": {"e": [-30, 40]}, "goals": [{"figure": "max(shaking.force)", "target": 0}]}
    model = scene(parameters={"e": 20}, links=links, drives={"arm": {}}, dynamics={"links": masses}, optimize=optimize)
    assert mech3d.load(model).parameters["e"] == pytest.approx(0, abs=1e-3)


def test_the_solids_give_the_masses_and_the_result_can_be_pickled():
    assembly = assembled("hooke")
    forces = pickle.loads(pickle.dumps(mech3d.forces(assembly)))
    assert forces.effort["input"] == pytest.approx(mech3d.effort(assembly)["input"], abs=1e-12)
    assert np.abs(forces.effort["input"]).max() > 0


@pytest.mark.parametrize(
    ("dynamics", "message"),
    [
        ({"links": {"arm": {"mass": 1, "inertia": [[1, 2, 0], [0, 1, 0], [0, 0, 1]]}}}, "symmetric"),
        ({"links": {"arm": {"mass": 1, "inertia": [[1, 2, 0], [2, 1, 0], [0, 0, 1]]}}}, "cannot be negative"),
        ({"links": {"arm": {"mass": 1, "inertia": [1, 2]}}}, "inertia"),
        ({"joints": {"P": {"friction": 0.1}}}, "unknown joint 'P'"),
        ({"joints": {"O": {"friction": -0.1}}}, "cannot be negative"),
        ({"joints": {"O": {"length": 5}}}, "only a joint that slides"),
        ({"tensions": {"main": 5}}, "unknown belt"),
        ({"loads": {"a": {"point": "A", "force": [1, 0], "link": "ground"}}}, "unknown link at A"),
        ({"loads": {"a": {"point": "A", "force": [1, 0], "factor": "y"}}}, "unknown parameter 'y'"),
        ({"loads": {"a": {"point": "A", "force": [1, 0], "factor": "1 / (x - 90)"}}}, "no value at an input of 90"),
        ({"loads": {"a": {"point": "A", "force": [1, 0], "curve": [[0, 1], [9, 2], [5, 0]]}}}, "in order"),
        ({"loads": {"a": {"point": "A", "force": [1, 0], "against": "O"}}}, "a factor or a curve"),
    ],
)
def test_a_mistake_is_explained(dynamics, message):
    with pytest.raises(mech3d.InputError, match=message):
        mech3d.forces(arm({}, **dynamics)).force("arm", "O")


def test_a_link_that_is_not_at_the_joint_is_refused():
    with pytest.raises(mech3d.InputError, match=r"unknown link at A 'rocker'.*crank, coupler"):
        mech3d.forces(assembled("four-bar")).force("rocker", "A")
