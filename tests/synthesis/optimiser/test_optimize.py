import numpy as np
import pytest

import mech3d


def optimised(tmp_path, scene, table):
    (tmp_path / "scene.toml").write_text(f"{mech3d.bundled()[scene].read_text('utf-8')}\n[optimize]\n{table}", "utf-8")
    return mech3d.synthesize(tmp_path / "scene.toml").scene


def test_a_stroke(tmp_path):
    table = 'vary = { crank = [10, 60] }\ngoals = [{ figure = "stroke(B.x)", target = 55 }]'
    scene = optimised(tmp_path, "slider-crank", table)
    crank, rod, offset = (scene.parameters[name] for name in ("crank", "rod", "offset"))
    assert np.sqrt((rod + crank) ** 2 - offset**2) - np.sqrt((rod - crank) ** 2 - offset**2) == pytest.approx(55)


def test_a_straight_line_beats_chebyshevs_own():
    design = mech3d.synthesize("straight-line")
    path = mech3d.simulate(design.scene).position("P")[90:271, :2]
    along, across = np.ptp((path - path.mean(axis=0)) @ np.linalg.svd(path - path.mean(axis=0))[2].T, axis=0)
    assert across / along < 0.009754 / 4
    assert mech3d.measure(mech3d.simulate(design.scene), "min(B.transmission)") >= 25
    assert mech3d.synthesize("straight-line").text == design.text


def test_a_spatial_scene_finds_the_dimensions_behind_a_path(tmp_path):
    points = mech3d.simulate("looper", 6, {"a": 5.5, "k": 32.4}).position("E").tolist()
    table = f'vary = {{ a = [5, 6.5], k = [32, 34] }}\ngoals = [{{ follow = "E", points = {points}, over = [0, 360] }}]'
    scene = optimised(tmp_path, "looper", table)
    assert (scene.parameters["a"], scene.parameters["k"]) == pytest.approx((5.5, 32.4), abs=1e-5)


def test_a_law_and_a_dwell(tmp_path):
    goal = '{ follow = "B.x", law = "harmonic", over = [0, 180] }'
    scene = optimised(tmp_path, "slider-crank", f"vary = {{ rod = [100, 400], offset = [-30, 30] }}\ngoals = [{goal}]")
    assert scene.parameters["rod"] == pytest.approx(400)  # an endless rod is exactly harmonic
    scene = optimised(
        tmp_path,
        "two-slider",
        'vary = { lambda = [0.4, 2], gamma = [-40, 95] }\ngoals = [{ dwell = "D.x", over = [135, 225] }]',
    )
    assert mech3d.measure(mech3d.simulate(scene), "dwell(D.x, 0.01)") > 90


def test_a_limit_out_of_reach_is_named(tmp_path):
    table = 'vary = { crank = [30, 45] }\ngoals = [{ straight = "P" }]\nmin_transmission = 80'
    with pytest.raises(mech3d.MechanismError, match=r"min_transmission ≥ 80 .* 34\.09"):  # acos(15900 / 19200)
        optimised(tmp_path, "four-bar", table)


def test_a_misspelt_parameter_is_named(tmp_path):
    with pytest.raises(mech3d.InputError, match=r"optimize\.vary\.crnk.*crank"):
        optimised(tmp_path, "four-bar", 'vary = { crnk = [30, 45] }\ngoals = [{ straight = "P" }]')
