"""Targets from files: long ones are thinned and measured honestly, and the notes on them reach the user."""

import json
from pathlib import Path

import numpy as np
import pytest

import mech3d
from tests.scene.reading import farthest
from tests.synthesis.specs import achieved, design

TURN = np.linspace(0, 2 * np.pi, 12, endpoint=False)
OVAL = np.column_stack((40 * np.cos(TURN) + 5 * np.cos(2 * TURN), 20 * np.sin(TURN) + 4 * np.sin(2 * TURN)))


def save(path, header, *columns):
    np.savetxt(path, np.column_stack(columns), "%.6f", ",", header=header, comments="", encoding="utf-8")
    return str(path)


def path_of(result):
    return mech3d.simulate(result.scene, 3600).position("P")[:, :2]


def test_a_trackers_file_gives_the_design_of_its_x_and_y(tmp_path):
    theta = np.unwrap(np.arctan2(OVAL[:, 1], OVAL[:, 0]))
    tracked = design("path", points=save(tmp_path / "a.csv", "t,x,y,θ", TURN, OVAL, theta))
    plain = design("path", points=save(tmp_path / "b.csv", "x,y", OVAL))
    assert dict(tracked.scene.parameters) == dict(plain.scene.parameters)
    assert (len(tracked.notes), plain.notes) == (1, ())


def test_the_trajectory_of_a_four_bar_gives_a_four_bar_with_that_path(tmp_path):
    motion = mech3d.simulate("four-bar")
    mech3d.export(motion, tmp_path / "t.csv", points=["P"])
    result = design("path", points=str(tmp_path / "t.csv"))
    assert farthest(motion.position("P")[:, :2], path_of(result)) < 1e-3
    assert "thinned 361 points" in result.notes[-1]


def test_thinning_keeps_uneven_timing(tmp_path):
    motion = mech3d.simulate("four-bar")
    crank = 350 * np.linspace(0, 1, 900) ** 2
    points = motion.at(crank / 360 * motion.duration).position("P")[:, :2]
    result = mech3d.simulate(design("path", points=save(tmp_path / "t.csv", "x,y,crank", points, crank)).scene)
    assert np.abs(result.at(crank / 360 * result.duration).position("P")[:, :2] - points).max() < 1e-3


def test_misses_are_measured_at_the_points_that_thinning_left_out(tmp_path):
    points = mech3d.simulate("four-bar", 1500).position("P")[:, :2] + np.random.default_rng(0).normal(
        0, 0.05, (1501, 2)
    )
    name = save(tmp_path / "t.csv", "x,y", points)
    result = design("path", points=name)
    miss = farthest(points, path_of(result))
    assert achieved(result)["farthest miss"] == pytest.approx(miss, abs=1e-4)
    with pytest.raises(mech3d.MechanismError, match=r"(?s)tolerance.*\n.*thinned"):
        design("path", points=name, tolerance=0.98 * miss)


def test_many_poses(tmp_path):
    mech3d.export("four-bar", tmp_path / "t.csv")
    result = design("motion", poses=str(tmp_path / "t.csv"), columns=["P.x", "P.y", "coupler.angle"])
    assert max(achieved(result)["farthest miss"], achieved(result)["largest miss in angle"]) < 1e-3


def test_a_drawing_is_followed_and_its_record_survives_a_move(command, no_gaps):
    shapes = '<rect width="9" height="9"/><ellipse id="foot" cx="50" cy="30" rx="40" ry="15"/>'
    Path("d.svg").write_text(f'<svg viewBox="0 0 100 60">{shapes}</svg>')
    Path("spec.toml").write_text('[synthesis]\nmethod = "path"\npoints = "d.svg"\ncurve = "foot"\nfile_units = "mm"')
    result = mech3d.synthesize("spec.toml")
    ellipse = np.column_stack((50 + 40 * np.cos(TURN), 30 + 15 * np.sin(TURN)))
    assert farthest(ellipse, path_of(result)) <= achieved(result)["farthest miss"] + 1e-3 < 0.5
    Path("out").mkdir()
    report = mech3d.check(result.save("out/scene.toml"))
    assert report["requirements"][1]["achieved"] == pytest.approx(achieved(result)["farthest miss"])


def test_notes_reach_every_command_once(command, no_gaps):
    save("t.csv", "x,y,load", OVAL, TURN)
    Path("spec.toml").write_text('[synthesis]\nmethod = "path"\npoints = "t.csv"')
    for arguments in (["synth", "-o", "scene.toml"], ["simulate"], ["check"]):
        told = command(arguments[0], "spec.toml", *arguments[1:]).err
        assert told.count("spec.toml, line 3: synthesis.points: ") == told.count("not used: 'load'") == 1
    scene = mech3d.load("spec.toml")
    assert mech3d.check(scene)["notes"] == mech3d.check(scene)["notes"]


@pytest.mark.parametrize(("name", "over"), [("t.csv", ", over = [0, 360]"), ("t.svg", "")])
def test_a_goal_follows_a_long_file(tmp_path, name, over):
    mech3d.export(mech3d.simulate("four-bar", 360, {"crank": 33}), tmp_path / name, points=["A", "P"])
    goal = f'{{ follow = "P", points = "{name}", curve = "P"{over} }}'
    table = f"[optimize]\nvary = {{ crank = [25, 45] }}\ngoals = [{goal}]"
    (tmp_path / "scene.toml").write_text(f"{mech3d.bundled()['four-bar'].read_text('utf-8')}\n{table}", "utf-8")
    result = mech3d.synthesize(tmp_path / "scene.toml")
    assert result.scene.parameters["crank"] == pytest.approx(33, abs=0.02)
    assert any("thinned" in note for note in result.notes)
    assert mech3d.simulate(result.scene).notes == result.notes


def test_the_unloaders_columns(tmp_path):
    travel = np.linspace(0, 1, 9)
    name = save(tmp_path / "t.csv", "travel,other,push", travel, travel, 1 - 2 * travel)
    table = f"{{ points = {json.dumps(name)}, columns = [1, 'push'] }}"
    (tmp_path / "spec.toml").write_text(f'[synthesis]\nmethod = "unloader"\ntype = 1\ncharacteristic = {table}')
    assert mech3d.synthesize(tmp_path / "spec.toml").scene.parameters["Y"] == pytest.approx(np.pi**2 / 2, rel=1e-3)
