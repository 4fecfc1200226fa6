"""Curves, animations and plots show what a fast part does, although the default frames step over it."""

import numpy as np
import pygltflib
import pytest

import mech3d
from mech3d.render import plots
from tests.kinematics.test_sampling import geared_arm

ARM = geared_arm(90, trace=["P"])


def test_an_exported_path_is_one_lap_of_the_circle(tmp_path):
    (path,) = mech3d.export(ARM, tmp_path / "path.csv", "fusion")
    points = 10 * np.loadtxt(path, delimiter=",") @ [1, 1j, 0] - 200
    assert np.abs(points) == pytest.approx(40)
    assert np.abs(np.diff(points)).sum() == pytest.approx(2 * np.pi * 40, rel=1e-3)


def test_an_animation_has_keyframes_all_round_each_turn(tmp_path):
    (path,) = mech3d.export(geared_arm(-30), tmp_path / "arm.glb")
    file = pygltflib.GLTF2().load(path)
    assert file.accessors[file.animations[0].samplers[0].input].count > 30 * 90


def test_a_plot_draws_the_whole_circle(tmp_path, monkeypatch):
    drawn = []
    monkeypatch.setattr(plots, "plot", lambda panels, *_: drawn.extend(panels))
    mech3d.plot(ARM, tmp_path / "path.png", ["path"])
    (series,) = drawn[0].series
    assert np.hypot(np.diff(series.x), np.diff(series.y)).max() < 1


def test_a_table_says_when_its_frames_miss_the_motion(command):
    with open("arm.toml", "w") as file:
        file.write(ARM.source.text)
    assert "--steps 32400" in command("simulate", "arm.toml", "-o", "arm.csv").err
    assert not command("simulate", "four-bar", "-o", "arm.csv").err
