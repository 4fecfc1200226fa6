"""A spline that swings past its table gets a note; one that follows a smooth curve does not."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.interpolate import CubicSpline

import mech3d
from mech3d.dynamics.effort import drive_effort
from mech3d.scene import parse_scene

SLIDE = """
[links]
ground = { S = [0, 0], G = [-10, 0] }
ram = { S = [0, 0], M = [0, 0] }
[joints]
S = { type = "prismatic", axis = [1, 0] }
[drives.ram]
"""


def notes(times, displacements):
    return parse_scene(f"{SLIDE}law = {{ points = {np.column_stack((times, displacements)).tolist()} }}").values.notes


def test_the_note_gives_the_value_and_the_time():
    times, rows = np.arange(0, 11, 2), [0, -250, -250, -250, 150, 0]
    (note,) = notes(times, rows)
    fine = np.linspace(0, 10, 10_001)
    spline = CubicSpline(times, rows, bc_type="periodic")(fine)
    value, time = map(float, re.search(r"overshoots -250 and reaches (\S+) at time (\S+)", note).groups())
    assert (value, time) == (round(spline.min()), pytest.approx(fine[spline.argmin()], abs=0.05))
    assert "drives.ram.law" in note
    assert "Add rows between 4 and 6" in note


@pytest.mark.parametrize(
    "rows",
    [
        [0, 100, 100, 0],
        [0, 0, 100],
        [0, 0, 0, 50, 100],
        [0, 1, 99, 100],
        [0, 50, 50, 50, 100],
        [0, 100, 99.9, 99.8, 0],
    ],
)
def test_rests_and_steps_are_told(rows):
    assert "overshoots" in notes(np.arange(len(rows)), rows)[0]


@settings(max_examples=150, deadline=None, derandomize=True)
@given(st.integers(6, 40), st.floats(0, 6.3), st.sampled_from([0.3, 0.5, 0.75, 1]))
def test_samples_of_a_wave_are_left_alone(count, phase, turns):
    times = np.linspace(0, turns, count + 1)
    assert notes(times, 40 * np.sin(2 * np.pi * times + phase)) == []


@pytest.mark.parametrize("name", ["harmonic", "cycloidal", "3-4-5", "4-5-6-7"])
@pytest.mark.parametrize("count", [9, 11, 37])
def test_samples_of_the_usual_laws_are_left_alone(name, count):
    times = np.linspace(0, 1, count)
    assert notes(times, mech3d.laws.NAMED[name](times)[0]) == []


def test_a_springs_curve():
    spring = '[dynamics.springs.s]\nbetween = ["G", "M"]\ncurve = [[10, 0], [15, 0], [20, 0], [25, 80], [30, 80]]'
    scene = parse_scene(f"{SLIDE}speed = 10\nstop = 20\n{spring}")
    force = -drive_effort(mech3d.simulate(scene))["ram"]
    assert float(re.search(r"reaches (\S+) at length", scene.values.notes[0])[1]) == pytest.approx(force.max(), abs=0.1)
