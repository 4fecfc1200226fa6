"""Free running, against closed forms, a published benchmark and MuJoCo."""

import pickle
import re

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import ellipk

import mech3d
from mech3d.scene import parse_scene
from tests.dynamics import peer
from tests.dynamics.machines import (
    GRAVITY,
    arm,
    energy,
    free_four_bar,
    free_rssr,
    imbalance,
    rod_mass,
    slide,
    slider_crank,
    tables_of,
)
from tests.kinematics.linkages import bar, scene
from tests.support import need_module

WHEEL = {"arm": {"mass": 0, "inertia": 0.01}}


@pytest.mark.parametrize("amplitude", [5, 90, 175])
def test_a_pendulum_has_its_exact_period(amplitude):
    links = {"arm": {"mass": 2, "centre": [100, 0], "inertia": 0.004}}
    motion = mech3d.simulate(arm({"torque": 0, "time": 6, "start": amplitude - 90}, gravity=GRAVITY, links=links))
    period = 4 * np.sqrt(0.024 / (2 * 9.81 * 0.1)) * ellipk(np.sin(np.radians(amplitude / 2)) ** 2)
    reversals = mech3d.forces(motion).running.reversals
    assert np.array(reversals) == pytest.approx(period / 2 * np.arange(1, len(reversals) + 1), rel=1e-9)
    assert motion.input_range == pytest.approx((-90 - amplitude, amplitude - 90), abs=1e-7)
    assert any("swings back" in note for note in motion.notes)


def test_a_four_bar_conserves_energy_and_its_links_obey_newton():
    motion = mech3d.simulate(free_four_bar(time=1))
    work = 0.4 * np.radians(motion.input - 60)
    assert work[-1] > 0.4 * 20 * np.pi
    assert np.ptp(energy(motion) - work) < 1e-9 * work[-1]
    forces = mech3d.forces(motion)
    assert forces.effort["crank"] == pytest.approx(0.4)
    _, moment = imbalance(forces, "crank")
    assert moment[:, 2] == pytest.approx(-0.4, abs=1e-5)


def test_a_double_four_bar_conserves_energy_through_its_singular_poses():
    """The IFToMM benchmark: five bars of 1 kg and 1 m, which all come into line twice in each turn."""
    links = {"ground": {"O": [0, 0], "Q": [1000, 0], "R": [2000, 0]}}
    ends = {"first": "OA", "second": "QB", "third": "RC", "left": "AB", "right": "BC"}
    links |= {link: bar(*points, 1000) for link, points in ends.items()}
    points = {"A": [0, 1000], "B": [1000, 1000], "C": [2000, 1000]}
    drives = {"first": {"torque": 0, "start": 90, "rpm": -30 / np.pi, "time": 10}}
    dynamics = {"gravity": GRAVITY, "links": {link: rod_mass(1, 1000) for link in ends}}
    motion = mech3d.simulate(scene(points=points, links=links, drives=drives, dynamics=dynamics))
    assert motion.input[-1] < -4 * 360
    assert np.ptp(energy(motion)) < 1e-8 * energy(motion)[0]


def test_andrews_squeezer_reaches_the_published_angle():
    """Its data and solution are from Hairer and Wanner, Solving Ordinary Differential Equations II, section VII.7."""
    links = {
        "ground": {"O": [0, 0], "A": [-0.06934, -0.00227], "B": [-0.03635, 0.03273], "C": [0.014, 0.072]},
        "k1": bar("O", "F", 0.007),
        "k2": bar("F", "E", 0.028),
        "k3": {"B": [0, 0], "E": [0.035, 0], "D": [0.018, 0.02]},
        "k4": bar("G", "E", 0.02),
        "k5": bar("A", "G", 0.04),
        "k6": bar("H", "E", 0.02),
        "k7": bar("A", "H", 0.04),
    }
    bodies = {
        "k1": (0.04325, [0.00092, 0], 2.194e-6),
        "k2": (0.00365, [0.0115, 0], 4.410e-7),
        "k3": (0.02373, [0.01874, 0.01043], 5.255e-6),
        "k4": (0.00706, [0.00579, 0], 5.667e-7),
        "k5": (0.07050, [0.02308, 0.00916], 1.169e-5),
        "k6": (0.00706, [0.00579, 0], 5.667e-7),
        "k7": (0.05498, [0.01228, -0.00449], 1.912e-5),
    }
    dynamics = {
        "links": {link: dict(zip(("mass", "centre", "inertia"), body, strict=True)) for link, body in bodies.items()},
        "springs": {"s": {"between": ["C", "D"], "stiffness": 4530, "free": 0.07785}},
    }
    drives = {"k1": {"torque": 0.033, "start": np.degrees(-0.0617138900142764), "time": 0.03}}
    points = {"E": [-0.021, 0.001], "G": [-0.034, 0.016], "H": [-0.032, -0.016]}
    motion = mech3d.simulate(scene(units="m", points=points, links=links, drives=drives, dynamics=dynamics))
    assert np.radians(motion.input[-1]) == pytest.approx(15.81077119629904, abs=1e-7)


@pytest.mark.parametrize("model", [free_four_bar, free_rssr])
def test_it_agrees_with_mujoco(model):
    mujoco = need_module("mujoco")
    motion = mech3d.simulate(model())
    turned = np.radians(motion.input[-1] - motion.input[0])
    torque = motion.scene.document.drives["crank"].torque
    assert turned > 4 * np.pi
    assert peer.crank_angle(mujoco, peer.model_of(motion, 2e-5), torque, 0.5) == pytest.approx(turned, abs=1e-4)


def test_left_to_its_spring_the_unloaders_mass_makes_its_stroke_in_the_designed_time():
    design = mech3d.synthesize("unloader").scene
    tables = design.document.model_dump(exclude_unset=True, warnings=False)
    tables = {key: tables[key] for key in ("parameters", "points", "links", "joints", "racks", "dynamics")}
    time = design.parameters["time"]
    tables["dynamics"]["links"] = {link: {"mass": 0} for link in tables["links"]} | tables["dynamics"]["links"]
    motion = mech3d.simulate(scene(**tables, drives={"mass": {"force": 0, "time": 1.5 * time}}))
    assert mech3d.forces(motion).running.reversals[0] == pytest.approx(time, rel=0.01)
    assert motion.input_range[1] == pytest.approx(design.parameters["stroke"], rel=1e-3)


@pytest.mark.parametrize("inertia", [0.01, 1e-8])
def test_a_motor_comes_up_to_speed_exponentially_however_stiffly(inertia):
    loads = {"brake": {"link": "arm", "torque": [0, 0, -0.5]}}
    links = {"arm": {"mass": 0, "inertia": inertia}}
    motion = mech3d.simulate(arm({"torque": [[0, 2], [300, 0]], "time": 2}, links=links, loads=loads))
    lag = inertia * 10 * np.pi / 2
    assert motion.omega("arm") == pytest.approx(7.5 * np.pi * (1 - np.exp(-motion.time / lag)), abs=1e-5)
    running = mech3d.forces(motion).running
    assert (running.rpm, running.fluctuation) == pytest.approx((225, 0), abs=1e-3)
    assert lag * np.log(100) <= running.start_up < lag * np.log(100) + 60 / 222


def test_a_motors_curve_comes_from_a_table(tmp_path):
    (tmp_path / "motor.csv").write_text("Torque [mNm],Speed [rad/s]\n500,0\n0,20\n", encoding="utf-8")
    text = "[links]\nground = { O = [0, 0] }\narm = { O = [0, 0] }\n[drives.arm]\ntorque = 'motor.csv'\ntime = 1\n"
    model = parse_scene(f"{text}[dynamics]\nlinks.arm = {{ mass = 0, inertia = 0.025 }}", folder=tmp_path)
    assert mech3d.simulate(model).omega("arm")[-1] == pytest.approx(20 * (1 - np.exp(-1)))


def test_a_damped_spring_rings_down():
    springs = {"s": {"between": ["W", "M"], "stiffness": 0.2, "free": 100, "damping": 0.004}}
    motion = mech3d.simulate(slide({"force": 0, "start": 30, "time": 3}, links={"block": {"mass": 2}}, springs=springs))
    ringing = np.sqrt(99)
    wave = np.cos(ringing * motion.time) + np.sin(ringing * motion.time) / ringing
    assert motion.input == pytest.approx(30 * np.exp(-motion.time) * wave, abs=1e-7)


def test_dry_friction_takes_the_same_from_each_swing_until_it_sticks():
    """Each half swing loses 2 μ m g / k, which is 8 mm."""
    springs = {"s": {"between": ["W", "M"], "stiffness": 0.5, "free": 100}}
    keys = {"links": {"block": {"mass": 2}}, "gravity": [0, -10], "friction": 0.1, "springs": springs}
    motion = mech3d.simulate(slide({"force": 0, "start": 27, "time": 2}, **keys))
    running = mech3d.forces(motion).running
    assert motion.at([*running.reversals, 2]).input == pytest.approx([-19, 11, -3], abs=1e-5)
    assert running.stall == pytest.approx(3 * np.pi / np.sqrt(250), rel=1e-6)
    assert any("it stalls after 0.596" in note for note in motion.notes)


def test_with_friction_the_reactions_balance_the_motion_that_was_found():
    tables = free_four_bar(time=0.6, torque=0.2).document.model_dump(exclude_unset=True, warnings=False)
    tables["dynamics"] |= {"friction": 0.15}
    forces = mech3d.forces(mech3d.simulate(scene(**tables), 50))
    _, moment = imbalance(forces, "crank")
    assert moment[1:, 2] == pytest.approx(-0.2, abs=1e-4)
    lost = 0.2 * np.radians(forces.motion.input[-1] - 60) - np.diff(energy(forces.motion)[[0, -1]])[0]
    assert forces.efficiency == pytest.approx(1 - lost / (0.2 * np.radians(forces.motion.input[-1] - 60)), abs=1e-3)
    assert forces.efficiency < 0.95


def test_a_load_too_great_to_start_against_is_a_result():
    loads = {"brake": {"link": "arm", "torque": [0, 0, -3], "acts": "resisting"}}
    motion = mech3d.simulate(arm({"torque": 1, "time": 1}, links=WHEEL, loads=loads))
    assert not motion.input.any()
    assert any("does not start" in note for note in motion.notes)


def test_a_short_load_is_not_stepped_over():
    loads = {"blow": {"link": "arm", "torque": [0, 0, -1], "curve": [[0, 0], [200, 0], [201, 50], [202, 0]]}}
    motion = mech3d.simulate(arm({"torque": 0, "rpm": 300, "time": 0.6}, links=WHEEL, loads=loads))
    blows = (motion.input[-1] + 360 - 202) // 360
    assert 0.005 * motion.omega("arm")[-1] ** 2 == pytest.approx(0.5 * np.pi**2 - blows * np.radians(50), rel=1e-6)


def test_a_piston_goes_through_its_dead_centre():
    masses = {"crank": {"mass": 0, "inertia": 1e-3}, "slider": {"mass": 0.5}}
    model = slider_crank({"slider": {"force": -20, "start": 140, "time": 1}}, {"links": masses})
    motion = mech3d.simulate(model)
    x = motion.position("B")[:, 0]
    assert x[0] == pytest.approx(140)
    assert mech3d.measure(motion, "min(B.x)") == pytest.approx(80)
    assert energy(motion) == pytest.approx(20 * (140 - x) / 1000, abs=1e-9)
    assert any("passes a dead centre" in note for note in motion.notes)
    assert mech3d.effort(motion)["slider"] == pytest.approx(-20)


def test_a_winding_spring_and_a_long_slide_need_no_cycle():
    springs = {"s": {"link": "arm", "stiffness": np.radians(0.01)}}
    motion = mech3d.simulate(arm({"torque": 0.2, "time": 4}, links=WHEEL, springs=springs))
    assert np.radians(motion.input) == pytest.approx(20 * (1 - np.cos(motion.time)), abs=1e-8)
    motion = mech3d.simulate(slide({"force": 4, "speed": -100, "time": 2}, links={"block": {"mass": 2}}))
    assert motion.input == pytest.approx(1000 * motion.time**2 - 100 * motion.time, abs=1e-7)


RIPPLE = {"work": {"link": "arm", "torque": [0, 0, -1], "factor": "1 + sin(2 * x)"}}


def test_the_flywheel_for_a_set_speed_is_the_textbooks():
    """The load takes ΔE = 1 J more in one quarter of a turn than the drive gives, and J = ΔE / (δ ω²)."""
    running = mech3d.forces(arm({"rpm": 120}, links=WHEEL, loads=RIPPLE, fluctuation=0.02)).running
    assert running.flywheel + 0.01 == pytest.approx(1 / (0.02 * (4 * np.pi) ** 2), rel=1e-4)
    assert mech3d.forces(arm({"rpm": 6000}, links=WHEEL, loads=RIPPLE, fluctuation=0.02)).running.flywheel == 0


def test_the_flywheel_for_a_motor_gives_the_stated_fluctuation():
    def run(**keys):
        dynamics = {"links": {"crank": {"mass": 0, "inertia": 1e-3}, "slider": {"mass": 1}}, **keys}
        dynamics["loads"] = {"cut": {"point": "B", "force": [-60, 0], "acts": "resisting"}}
        return mech3d.simulate(slider_crank({"crank": {"torque": [[0, 6], [400, 0]], "time": 3}}, dynamics))

    bare = mech3d.forces(run(fluctuation=0.1)).running
    assert bare.fluctuation > 0.3
    motion = run(flywheel=bare.flywheel)
    speeds = motion.at(np.linspace(2.7, 3, 2000)).omega("crank")
    assert 2 * np.ptp(speeds) / (speeds.max() + speeds.min()) == pytest.approx(0.1, rel=0.01)
    running = mech3d.forces(motion).running
    turn = 3 - brentq(lambda time: motion.at(time).input[0] - motion.input[-1] + 360, 2, 3)
    assert (running.rpm, running.fluctuation) == pytest.approx((60 / turn, 0.1), rel=0.005)


def test_it_is_an_ordinary_motion_with_the_masses_of_its_own_parts(tmp_path, no_gaps):
    drives = {"crank": {"torque": [[0, 0.02], [200, 0]], "time": 1}}
    model = scene(**tables_of("four-bar") | {"drives": drives})
    motion = pickle.loads(pickle.dumps(mech3d.simulate(model)))
    assert motion.input[-1] > 720
    report = mech3d.check(model)
    assert report["ok"], report["faults"]
    assembly = mech3d.assemble(model)
    (table,) = mech3d.export(assembly, tmp_path / "run.csv")
    assert len(table.read_text().splitlines()) == len(motion.time) + 1
    forces = mech3d.forces(assembly)
    assert np.abs(forces._balanced.unknowns[..., -1]).max() < 1e-6  # nothing but the motor is needed to keep it so


def test_a_sweep_runs_each_design_freely():
    links = {"ground": {"O": [0, 0]}, "arm": bar("O", "A", 100)}
    dynamics = {"links": {"arm": {"mass": 0, "inertia": "J"}}}
    model = scene(parameters={"J": 1}, links=links, drives={"arm": {"torque": 1, "time": 1}}, dynamics=dynamics)
    study = mech3d.sweep(model, {"J": [0.1, 0.5, -1]}, ["max(arm.omega)", "stroke(arm)"])
    assert study.assembled.tolist() == [True, True, False]
    assert study.figures["max(arm.omega)"][:2].tolist() == pytest.approx([10, 2])
    assert study.figures["stroke(arm)"][:2].tolist() == pytest.approx(np.degrees([5, 1]))


@pytest.mark.parametrize(
    ("drive", "links", "message"),
    [
        ({"torque": 1}, WHEEL, "such as time = 3"),
        ({"force": 1, "time": 1}, WHEEL, "give its torque"),
        ({"torque": 1, "time": 1, "stop": 90}, WHEEL, "follows from the torque"),
        ({"torque": [[0, 1], [0, 2]], "time": 1}, WHEEL, "one row for each speed"),
        ({"torque": 1, "time": 1}, {"arm": {"mass": 0}}, "give arm an inertia"),
        ({"torque": 1e4, "time": 1}, WHEEL, "limit of 1000 turns after 0.11"),
    ],
)
def test_a_mistake_is_explained(drive, links, message):
    with pytest.raises(mech3d.InputError, match=re.escape(message)):
        mech3d.simulate(arm(drive, links=links))
