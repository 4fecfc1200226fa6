"""A run that repeats is cut short only where nothing new can follow."""

import pytest

import mech3d
from mech3d.clearance.first_pass import first_pass_times
from mech3d.scene import parse_scene
from tests.dynamics.machines import GRAVITY, arm
from tests.kinematics.test_belts import BELTED


@pytest.mark.parametrize(("radius", "turns"), [(10, 1), (30, 3), (25, 5), (10.01, 40)])
def test_a_belt_is_followed_until_both_its_pulleys_are_back(radius, turns):
    model = parse_scene(BELTED.replace("[drives.crank]", "[drives.crank]\nstop = -14400"))
    assert first_pass_times(mech3d.simulate(model, 1, {"r": radius}))[-1] == pytest.approx(turns, abs=0.01)


def test_a_swing_that_dies_away_is_followed_to_its_furthest_each_way():
    keys = {"links": {"arm": {"mass": 1, "centre": [50, 0]}}, "springs": {"air": {"link": "arm", "damping": 2e-5}}}
    motion = mech3d.simulate(arm({"torque": 0, "start": -90, "rpm": 100, "time": 4}, gravity=GRAVITY, **keys))
    seen = motion.at(first_pass_times(motion))
    assert (seen.input.min(), seen.input.max()) == pytest.approx(motion.input_range, abs=0.2)
    assert seen.time[-1] < 0.5
