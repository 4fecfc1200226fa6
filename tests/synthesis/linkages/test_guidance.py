import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mech3d
from tests.synthesis.specs import achieved, design, lengths, nearest_value

SIX = [[20, y] for y in range(20, 50, 5)]
EIGHTEEN = np.transpose(
    [
        [0.5, 0.4, 0.3, 0.2, 0.1, 0.05, 0.02, 0, 0, 0.03, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.6],
        [1.1, 1.1, 1.1, 1, 0.9, 0.75, 0.6, 0.5, 0.4, 0.3, 0.25, 0.2, 0.3, 0.4, 0.5, 0.7, 0.9, 1],
    ]
)


def passes(result, targets):
    """The path in fine steps from the first target, and the step at which each target is nearest."""
    path = mech3d.simulate(result.scene, 36_000).position("P")[:-1, :2]
    path = np.roll(path, 200, axis=0)
    return path, np.linalg.norm(path - np.array(targets)[:, None, :2], axis=2).argmin(axis=1)


def test_six_points_on_a_line():
    result = design("path", points=SIX, max_link=60)
    assert achieved(result)["sum of squared misses"] <= 1e-12
    path, steps = passes(result, SIX)
    assert np.abs(path[steps] - SIX).max() < 0.005
    assert (np.diff(steps) > 0).all()
    assert np.abs(path[steps[0] : steps[-1], 0] - 20).max() < 0.05  # between the points too
    assert len({round(lengths(each, "crank")[0], 2) for each in (result, *result.alternatives)}) > 1


def test_eighteen_timed_points():
    result = design("path", points=EIGHTEEN.tolist(), timing=list(range(20, 380, 20)), max_link=50)
    misses = mech3d.simulate(result.scene, 18).position("P")[:18, :2] - EIGHTEEN
    assert (misses**2).sum() <= 0.00904
    assert achieved(result)["sum of squared misses"] == pytest.approx((misses**2).sum())


@settings(max_examples=4, deadline=None, derandomize=True)
@given(st.floats(20, 40), st.floats(100, 130), st.sampled_from([1e-3, 1, 50]), st.sampled_from([1, -1]))
def test_points_of_a_real_coupler_curve_are_met_in_order(crank, coupler, scale, way):
    motion = mech3d.simulate("four-bar", 10, {"crank": crank, "coupler": coupler})
    targets = scale * motion.position("P")[:10, :2][::way]
    result = design("path", points=targets.tolist())
    assert achieved(result)["farthest miss"] < 0.005 * np.ptp(targets, axis=0).max()
    assert (np.diff(passes(result, targets)[1]) > 0).all()


def test_three_poses_are_met_exactly():
    poses = [[0, 0, 0], [30, 15, 10], [45, 45, 35]]
    result = design("motion", poses=poses, min_transmission=30)
    path, steps = passes(result, poses)
    angles = np.roll(mech3d.simulate(result.scene, 36_000).angle("coupler")[:-1], 200)[steps]
    assert np.column_stack((path[steps], (angles + 180) % 360 - 180)) == pytest.approx(np.array(poses), abs=0.01)
    assert achieved(result)["transmission angle"] >= 30


def test_points_come_from_a_table_beside_the_file(tmp_path, no_gaps):
    (tmp_path / "line.csv").write_text("X [cm];Y [cm]\n" + "".join(f"2,0;{y / 10}\n".replace(".", ",") for _, y in SIX))
    (tmp_path / "spec.toml").write_text('format = 1\n[synthesis]\nmethod = "path"\npoints = "line.csv"')
    result = mech3d.synthesize(tmp_path / "spec.toml")
    assert mech3d.simulate(result.scene).position("P")[0] == pytest.approx([20, 20, 0], abs=1e-5)
    (tmp_path / "out").mkdir()
    assert mech3d.check(result.save(tmp_path / "out" / "scene.toml"))["requirements"][0]["achieved"] < 1e-10
    (tmp_path / "line.csv").unlink()
    report = mech3d.check(tmp_path / "out" / "scene.toml")
    assert (report["ok"], "line.csv" in report["notes"][0]) == (True, True)


def test_a_tolerance_out_of_reach_names_the_nearest():
    with pytest.raises(mech3d.MechanismError, match=r"synthesis\.tolerance") as error:
        design("path", points=EIGHTEEN.tolist(), timing=list(range(20, 380, 20)), tolerance=0.001)
    assert nearest_value(error) == pytest.approx(0.0368, abs=1e-4)
