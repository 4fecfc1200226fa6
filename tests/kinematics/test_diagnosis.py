"""The assembly is the nearest, and what is said of a fault is true."""

import pickle
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import mech3d
from mech3d.errors import MechanismError
from mech3d.kinematics import simulate
from mech3d.scene import parse_scene
from tests.kinematics.linkages import bar, everything, scene, worst_gap


def chain_sketched_at_its_end(dyads, seed):
    """A chain that is built in a random pose, of which the sketch keeps only the last point."""
    random = np.random.default_rng(seed)
    pins = [10 + 0j] + [
        60 * n + random.uniform(35, 60) * np.exp(1j * random.choice([-1, 1]) * random.uniform(1.1, 2.0))
        for n in range(1, dyads + 1)
    ]
    links = {"ground": {f"G{n}": [60 * n, 0] for n in range(dyads + 1)}, "crank": bar("G0", "B0", 10)}
    for n in range(1, dyads + 1):
        links[f"coupler{n}"] = bar(f"B{n - 1}", f"B{n}", abs(pins[n] - pins[n - 1]))
        links[f"rocker{n}"] = bar(f"G{n}", f"B{n}", abs(pins[n] - 60 * n))
    last = complex(pins[-1])
    return scene(points={f"B{dyads}": last}, links=links, drives={"crank": {"stop": 1e-3}}), last


@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.integers(6, 13), st.integers(0, 10**6))
def test_a_long_chain_is_assembled_at_its_one_sketched_point(dyads, seed):
    chain, last = chain_sketched_at_its_end(dyads, seed)
    motion = simulate(chain, 1)
    assert motion.position(f"B{dyads}")[0] @ [1, 1j, 0] == pytest.approx(last, abs=1e-6)
    assert not any("cut short" in note for note in motion.notes)


def test_a_search_that_is_cut_short_says_so():
    chain, last = chain_sketched_at_its_end(40, 1)
    motion = simulate(chain, 1)
    met = abs(motion.position("B40")[0] @ [1, 1j, 0] - last) < 0.1
    assert met != any("cut short" in note for note in motion.notes)
    far = scene(points={"B40": [2400, 500]}, links=chain.document.links, drives={"crank": {"stop": 1e-3}})
    assert any("cut short" in note for note in simulate(far, 1).notes)


@settings(derandomize=True, deadline=None, max_examples=30)
@given(st.integers(0, 10**6))
def test_a_triad_is_assembled_at_its_one_sketched_point(seed):
    random = np.random.default_rng(seed)
    at = {name: complex(*random.uniform(-100, 100, 2)) for name in "QRBCDP"} | {"O": 0j, "A": 20 + 0j}

    def shape(names):
        turn = np.exp(1j * random.uniform(0, 7))
        return {name: complex((at[name] - at[names[0]]) * turn) for name in names}

    links = {"ground": {name: at[name] for name in "OQR"}, "crank": bar("O", "A", 20)}
    links |= {"rod": shape("AB"), "plate": shape("BCDP"), "left": shape("QC"), "right": shape("RD")}
    motion = simulate(scene(points={"P": at["P"]}, links=links, drives={"crank": {"stop": 1e-3}}), 1)
    assert motion.position("P")[0] @ [1, 1j, 0] == pytest.approx(at["P"], abs=1e-6)


def bennett(b, start=90, **tables):
    """With a = 50 and twists of 140° and 100°, b must be 50 sin 100° / sin 140°."""
    minus_b = f"-{b}" if isinstance(b, str) else -b
    links = {
        "ground": {"A": [0, 0, 0], "D": [minus_b, 0, 0]},
        "crank": bar("A", "B", 50),
        "coupler": bar("B", "C", b),
        "rocker": bar("C", "D", 50),
    }
    joints = {
        "B": {"axis": {"crank": [0, "-sin(140)", "cos(140)"], "coupler": [0, 0, 1]}},
        "C": {"axis": {"coupler": [0, "-sin(100)", "cos(100)"], "rocker": [0, 0, 1]}},
        "D": {"axis": {"rocker": [0, "-sin(140)", "cos(140)"], "ground": [0, "sin(100)", "cos(100)"]}},
    }
    return scene(points={"C": [-60, 0, 30]}, links=links, joints=joints, drives={"crank": {"start": start}}, **tables)


EXACT = 50 * np.sin(np.radians(100)) / np.sin(np.radians(140))


@pytest.mark.parametrize("start", [0, 20, 90])
@pytest.mark.parametrize("decimals", [2, 4, 6])
def test_a_rounded_parameter_is_named_with_its_right_value(decimals, start):
    with pytest.raises(MechanismError, match=f"b should be {EXACT:.12g}, not") as caught:
        simulate(bennett("b", start, parameters={"b": round(EXACT, decimals)}))
    assert "range" not in caught.value.facts
    assert worst_gap(simulate(bennett("b", start, parameters=caught.value.facts["dimensions"]))) < 1e-9


def test_a_rounded_number_that_is_typed_twice_is_named():
    with pytest.raises(MechanismError, match=f"76.604444 should be {EXACT:.12g}"):
        simulate(bennett(76.604444))


def test_many_rounded_numbers_are_corrected_together():
    axes = {"O": [0, 0, 1], "A": [0.3, 0, 1], "B": [0.6, 0.9, 0.7], "Q": [-0.4, 0.9, 0.6]}
    points = {name: np.round(50 * np.array(axis) / np.linalg.norm(axis), 4) for name, axis in axes.items()}
    links = {"ground": ["O", "Q"], "crank": ["O", "A"], "coupler": ["A", "B"], "rocker": ["B", "Q"]}
    joints = {name: {"axis": axis} for name, axis in axes.items()}
    spherical = scene(points=points, links=links, joints=joints, drives={"crank": {}})
    with pytest.raises(MechanismError, match="a little off") as caught:
        simulate(spherical)
    text = spherical.source.text
    for typed, right in re.findall(r"([\d.]+) should be ([\d.]+\d)", str(caught.value)):
        assert abs(float(right) - float(typed)) < 1e-3
        text = text.replace(typed, right)
    assert worst_gap(simulate(parse_scene(text))) < 1e-9


def test_a_true_lock_of_an_overconstrained_loop_keeps_its_range():
    points = {"A": [30, 0, 0], "B": [60, 0, 40], "C": [30, 0, 80], "D": [0, 30, 0], "E": [0, 50, 40], "F": [0, 30, 80]}
    links = {"ground": "AD", "crank": "AB", "upper1": "BC", "lower2": "DE", "upper2": "EF", "table": "CF"}
    joints = {name: {"axis": [0, 1, 0] if name in "ABC" else [1, 0, 0]} for name in points}
    links = {name: list(own) for name, own in links.items()}
    with pytest.raises(MechanismError, match="It works from") as caught:
        simulate(scene(points=points, links=links, joints=joints, drives={"crank": {"stop": -30}}))
    highest = np.degrees(np.arctan2(4, 3) - np.arcsin(np.hypot(20, 40) / 50))
    assert caught.value.facts["input"] == pytest.approx(highest, abs=0.01)


def boom_with_a_four_bar(stop):
    """The boom carries a four-bar that has a drive of its own, and locks where its input is at 93.82°."""
    links = {
        "ground": {"G": [0, 0]},
        "boom": {"G": [0, 0], "O": [100, 0], "Q": [200, 0]},
        "crank": bar("O", "A", 60),
        "coupler": bar("A", "B", 60),
        "rocker": bar("Q", "B", 60),
    }
    drives = {
        "boom": {"law": "harmonic", "stop": 10, "time": 0.25, "dwell": 0.75},
        "crank": {"relative_to": "boom", "law": "harmonic", "stop": stop, "time": 1},
    }
    return scene(points={"B": [190, 60]}, links=links, drives=drives)


def test_with_several_drives_a_lock_has_a_time_and_names_the_drive_that_moves_the_joint():
    angle = np.degrees(np.arccos((100**2 + 60**2 - 120**2) / 12000))
    time = np.arccos(1 - 2 * angle / 120) / np.pi
    report = mech3d.check(boom_with_a_four_bar(120))
    assert report["limit"]["time"] == pytest.approx(time, abs=1e-5)
    assert f"locks at {time:.5g} s" in report["faults"][0]
    assert "drives.crank" in report["faults"][0]
    assert "drives.boom" not in report["faults"][0]


def test_with_several_drives_every_event_has_a_time(command):
    arm = boom_with_a_four_bar(90)
    with open("arm.toml", "w") as file:
        file.write(arm.source.text)
    report = mech3d.check(arm)
    assert report["transmission"]["B"]["time"] == pytest.approx(1, abs=1e-3)
    assert all("time" in pair for pair in report["clearances"])
    assert re.search(r"B: at least .*, at 1 s", command("check", "arm.toml").out)


def test_a_motion_and_a_fault_can_cross_to_another_process():
    laws = ["cycloidal", "k^2", {"points": [[0, 0], [1, 5], [2, 30], [3, 40]]}]
    links = {"ground": {"O": [0, 0]}} | {f"arm{n}": bar("O", f"A{n}", 10) for n in range(3)}
    arms = scene(links=links, drives={f"arm{n}": {"law": law, "stop": 40, "time": 1} for n, law in enumerate(laws)})
    batch = mech3d.simulate("looper", 5, {"c": [31, 32]})
    for motion in (mech3d.simulate(arms, 5), mech3d.simulate("rssr", 5).at([0.1, 0.7]), batch):
        before = everything(motion)
        copy = pickle.loads(pickle.dumps(motion))
        assert_allclose(everything(copy), before, rtol=0, atol=0)
        assert_allclose(everything(copy.resampled(3)), everything(motion.resampled(3)), rtol=0, atol=0)
    with pytest.raises(MechanismError) as caught:
        simulate(boom_with_a_four_bar(120))
    fault = pickle.loads(pickle.dumps(caught.value))
    assert (str(fault), fault.facts) == (str(caught.value), caught.value.facts)
