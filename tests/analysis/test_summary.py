"""What `check` says of outputs and paths is so."""

import numpy as np
import pytest

import mech3d
from mech3d.analysis.summary import behaviour
from tests.kinematics.linkages import bar, four_bar, scene

EXTENDED = np.degrees(np.arccos((100**2 + 160**2 - 80**2) / (2 * 100 * 160)))  # crank and coupler in line


@pytest.mark.parametrize("law", [None, "harmonic", "4-5-6-7", "k"])
@pytest.mark.parametrize(
    ("start", "stop", "centres"), [(40, 120, []), (0, 120, [EXTENDED]), (EXTENDED, 120, [EXTENDED])]
)
def test_an_end_of_travel_is_no_dead_centre(law, start, stop, centres):
    rocking = four_bar(100, 40, 120, 80, start=start, stop=stop, **({"law": law} if law else {}))
    row = behaviour(mech3d.simulate(rocking))["outputs"]["rocker.angle"]
    assert row.get("dead_centres", []) == pytest.approx(centres, abs=1e-3)


def tilted_shaft(**more):
    """T lies on the shaft's axis, and P circles it."""
    axis = np.array([1.0, 2, 3])
    links = {"ground": {"O": [5, 0, 0]}, "shaft": {"O": [0, 0, 0], "T": 7 * axis, "P": [10, 0, 0]}}
    return scene(links=links, joints={"O": {"axis": axis}}, drives={"shaft": {}}, **more)


def test_a_point_that_stands_still_is_no_default_trace(no_gaps):
    assert tilted_shaft().traced == ("P",)
    assert list(mech3d.check(tilted_shaft())["paths"]) == ["P"]


def test_nor_is_one_that_only_the_motion_shows_to_be_still():
    links = {"ground": bar("O", "Q", 50), "crank": bar("O", "A", 10), "parked": bar("Q", "P", 10)}
    motion = mech3d.simulate(scene(links=links, drives={"crank": {}, "parked": {"rpm": 0}}))
    assert list(behaviour(motion)["paths"]) == ["A"]


def test_rounding_noise_is_zero():
    motion = mech3d.simulate(tilted_shaft(trace=["T"]))
    assert np.ptp(motion.position("T"), axis=0).any()
    assert behaviour(motion)["paths"]["T"] == {"extent": [0, 0, 0], "straightness": 0}
    assert mech3d.measure(motion, "peak(T.acceleration)") == 0
    assert mech3d.measure(mech3d.simulate("peaucellier"), "straightness(P)") == 0


def test_an_exact_design_misses_by_zero(command):
    assert "e-1" not in command("synth", "motion", "-o", "found.toml").out
