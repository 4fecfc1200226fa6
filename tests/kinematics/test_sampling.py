"""Nothing depends on a rate of sampling that ignores how fast the parts move."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mech3d
from mech3d.errors import MechanismError
from mech3d.kinematics import simulate
from tests.kinematics.linkages import bar, four_bar, scene

PEAK = "k + 4 * exp(-((k - 0.5013) / {})^2)"
LOCK = np.degrees(np.arccos((100**2 + 60**2 - 120**2) / (2 * 100 * 60)))


def geared_arm(ratio, **more):
    links = {"ground": bar("O", "Q", 200), "slow": bar("O", "A", 30), "fast": bar("Q", "P", 40)}
    gears = {"pair": {"joints": ["O", "Q"], "ratio": ratio, "phase": 0}}
    return scene(links=links, gears=gears, drives={"slow": {}}, **more)


def geared_to_a_rocker(ratio, links=None, points=None):
    """No drive says how fast this pinion turns."""
    own = {
        "ground": {"O": [0, 0], "Q": [100, 0], "G": [300, 0], "R": [400, 0]},
        "crank": bar("O", "A", 10),
        "coupler": bar("A", "B", 120),
        "rocker": bar("Q", "B", 80),
        "pinion": bar("G", "P", 40),
    }
    gears = {"sector": {"joints": ["Q", "G"], "ratio": ratio, "phase": 0}}
    sketch = {"B": [100, 80]} | (points or {})
    return scene(points=sketch, links=own | (links or {}), gears=gears, drives={"crank": {}})


@pytest.mark.parametrize("ratio", [360, -180, 720.5])
def test_a_geared_circle_is_a_circle(ratio):
    motion = mech3d.simulate(geared_arm(ratio))
    assert mech3d.measure(motion, "straightness(P)") == pytest.approx(40, abs=0.01)
    assert mech3d.measure(motion, "stroke(P.y)") == pytest.approx(80)
    assert mech3d.measure(motion, "stroke(fast)") == pytest.approx(360 * abs(ratio))
    assert mech3d.measure(motion, "straight(P, 0.5)") == pytest.approx(2 * np.sqrt(40**2 - 39**2), abs=0.08)
    dwell = 2 * np.degrees(np.arccos(0.9)) / abs(ratio)
    assert mech3d.measure(motion, "dwell(P.x, 0.05)") == pytest.approx(dwell, rel=2e-3)
    wobble = mech3d.measure(motion, f"wobble(P.x, {60 / abs(ratio)})")
    assert wobble == pytest.approx(40 * (1 - np.cos(np.pi / 6)), rel=3e-3)


def test_a_gear_on_an_undriven_link_is_followed_turn_by_turn():
    motion = mech3d.simulate(geared_to_a_rocker(900), 2)
    assert mech3d.measure(motion, "stroke(pinion)") == pytest.approx(900 * mech3d.measure(motion, "stroke(rocker)"))
    assert np.abs(np.diff(900 * motion.sampled().angle("rocker"))).max() <= 4.01


def test_a_lock_behind_a_gear_on_an_undriven_link_is_found():
    """The second loop fails only within 0.3° of one angle of the pinion."""
    links = {"tie": bar("P", "C", 80), "arm": bar("R", "C", 59.9999)}
    with pytest.raises(MechanismError, match="joint C"):
        simulate(geared_to_a_rocker(100, links, {"C": [400, 60]}), 1)


@pytest.mark.parametrize("steps", [1, 360, 20_000])
@pytest.mark.parametrize("width", [2e-4, 1e-7])
def test_a_lock_in_a_narrow_peak_of_a_law_is_found_at_any_steps(steps, width):
    with pytest.raises(MechanismError, match=r"whose law goes from 20\.00° to 200\.05°") as caught:
        simulate(four_bar(100, 60, 60, 60, law=PEAK.format(width), start=20, stop=60), steps)
    assert caught.value.facts["input"] == pytest.approx(LOCK, abs=0.005)


@pytest.mark.parametrize("closed_forms", [True, False])
def test_and_also_beside_another_drive(closed_forms):
    links = four_bar(100, 60, 60, 60).document.links | {"fan": bar("Q", "F", 10)}
    drives = {"fan": {}, "crank": {"law": PEAK.format(2e-4), "start": 20, "stop": 60}}
    with pytest.raises(MechanismError) as caught:
        simulate(scene(points={"B": [100, 60]}, links=links, drives=drives), closed_forms=closed_forms)
    rise = (LOCK - 20) / 40 - 0.5011
    assert caught.value.facts["time"] == pytest.approx((0.5013 - 2e-4 * np.sqrt(np.log(4 / rise))) / 2, abs=1e-7)
    assert caught.value.facts["drives"] == {"crank": pytest.approx(LOCK, abs=0.01)}


def test_figures_and_poses_reach_the_top_of_a_narrow_peak():
    motion = mech3d.simulate(four_bar(100, 40, 120, 80, law=PEAK.format(2e-4), start=20, stop=60), 4)
    top = 20 + 40 * 4.5013
    assert mech3d.measure(motion, "max(crank)") == pytest.approx(top, abs=1e-5)
    assert mech3d.measure(motion, "min(A.x)") == pytest.approx(-40)
    assert_allclose(motion.at(motion.time_of(190)).input, 190)


def test_an_ordinary_run_is_sampled_at_every_degree():
    assert_allclose(mech3d.simulate("jansen", 7).sampled().time, mech3d.simulate("jansen", 360).time)


def test_a_sweep_over_a_ratio_follows_the_fastest_design():
    study = mech3d.sweep(geared_arm("n", parameters={"n": 2}), {"n": [1, 2, 180, 360]}, ["stroke(P.y)"])
    assert_allclose(study.figures["stroke(P.y)"], 80)


def test_a_tolerance_study_sees_the_whole_of_a_fast_path():
    study = mech3d.tolerance(geared_arm(90, parameters={"n": 1}), {"n": 0.1}, ["stroke(P.y)"], samples=2)
    assert np.abs(np.diff(study.input)).max() * 90 <= 1.001
