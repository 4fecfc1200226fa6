"""Spherical four-bars, on targets that are traced from known linkages."""

import json

import numpy as np
import pytest

import mech3d
from mech3d.scene import parse_scene
from mech3d.synthesis.buildable import Choice
from mech3d.synthesis.methods import spherical
from mech3d.synthesis.methods.spherical.search import QUICK, Efforts, search
from mech3d.synthesis.methods.spherical.task import read_task
from mech3d.synthesis.optimiser import Effort
from tests.synthesis.specs import achieved, design, nearest_value
from tests.synthesis.spherical_truth import coupler_curve, random_crank_rocker, traced

pytestmark = pytest.mark.afresh  # the search is shortened

CENTRE = np.array([10, -20, 30])
SHORT = Efforts([Effort(1500, 24, rounds=12, finalists=4, iterations=1)], Effort(0, rounds=8, finalists=1))


@pytest.fixture
def in_short(monkeypatch):
    """A short search, and no parts laid out."""
    monkeypatch.setattr(spherical, "search", lambda *given: search(*given, SHORT))
    monkeypatch.setattr(spherical, "first_buildable", lambda _, mechanisms, most: Choice(mechanisms[0], 0, True))


def task_of(**keys):
    lines = "".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items())
    scene = parse_scene(f'[synthesis]\nmethod = "spherical"\n{lines}')
    return read_task(scene, scene.document.synthesis), " ".join(scene.values.notes)


def pose_of(result, centre=0):
    motion = mech3d.simulate(result.scene, 4)
    return [(motion.position(point)[0] - centre) / result.scene.parameters["radius"] for point in "OABQP"]


def test_the_coupler_curve_of_a_random_crank_rocker_gives_that_linkage_back_and_it_can_be_built(monkeypatch):
    monkeypatch.setattr(spherical, "search", lambda *given: search(*given, SHORT))  # the benchmark runs the whole one
    result = design("spherical", points=coupler_curve(3, np.arange(0, 360, 10), centre=CENTRE))
    truth = random_crank_rocker(3)
    assert np.abs((np.array(pose_of(result, CENTRE)) * truth).sum(axis=1)) == pytest.approx(1, abs=1e-9)
    figures = achieved(result)
    assert figures["farthest miss"] < 1e-4
    assert figures["RMS stray of the path"] < 0.2  # the sag of the curve between its points
    assert figures["transmission angle"] == pytest.approx(traced(truth, np.arange(360))[1], abs=1e-3)
    assert not any("mech3d check" in note for note in result.notes)
    path, targets = result.curves[0].series
    assert np.hypot(path.x - targets.x[:, None], path.y - targets.y[:, None]).min(axis=1).max() < 0.1


def test_timed_points_are_passed_when_the_input_has_their_angles(in_short):
    degrees = np.array([0, 20, 70, 100, 160, 200, 290])
    points = coupler_curve(6, degrees)
    result = design("spherical", points=[[*each, 15 - int(at)] for each, at in zip(points, degrees, strict=True)])
    motion = mech3d.simulate(result.scene, 360)
    assert motion.input[degrees] == pytest.approx(-degrees)
    assert motion.position("P")[degrees] == pytest.approx(np.array(points), abs=1e-3)
    assert achieved(result)["farthest miss"] < 1e-3


def on_sphere(plane_points, radius=100):
    points = np.column_stack((plane_points, np.full(len(plane_points), radius)))
    return radius * points / np.linalg.norm(points, axis=1, keepdims=True)


def test_a_closed_target_that_no_four_bar_traces_is_followed_as_a_whole_and_measured_both_ways(in_short):
    bow = 40 * np.exp(1j * np.radians(np.linspace(-90, 90, 15)))
    letter_d = np.append(bow, 1j * np.linspace(40, -40, 10)[1:])
    points = on_sphere(np.column_stack((letter_d.real, letter_d.imag)))
    result = design("spherical", points=points.tolist(), min_transmission=30)
    directions, transmission = traced(pose_of(result), np.arange(0, 360, 0.05))
    apart = np.linalg.norm(100 * directions[:, None] - points, axis=2)
    figures = achieved(result)
    assert figures["farthest miss"] == pytest.approx(apart.min(axis=0).max(), abs=1e-3)
    assert figures["farthest stray of the path"] <= apart.min(axis=1).max() < 8
    assert max(figures["RMS miss"], figures["RMS stray of the path"]) < 2.5
    assert transmission >= 30 - 1e-6
    steps = np.diff(np.unwrap(apart.argmin(axis=0), period=len(directions)))
    assert (steps > 0).all() or (steps < 0).all()


def test_a_rocking_input_goes_from_the_first_point_to_the_last():
    x = np.linspace(-40, 40, 11)
    points = on_sphere(np.column_stack((x, x**3 / 4000)))
    task, _ = task_of(points=points.tolist())
    rocking = next(found for found in search(task, 10, True, SHORT) if found.stop)
    path = mech3d.simulate(spherical.spherical_scene(rocking, task.sphere, False).scene(), 400).position("P")
    assert path[[0, -1]] == pytest.approx(points[[0, -1]], abs=0.5)
    assert np.linalg.norm(path[:, None] - points, axis=2).min(axis=0).max() < 0.5


def test_a_tolerance_out_of_reach_names_one_that_works(in_short, monkeypatch):
    monkeypatch.setattr(spherical, "search", lambda *given: search(*given, QUICK))
    zigzag = on_sphere([[8 * step, 6 * (step % 2)] for step in range(8)]).tolist()
    keys = {"points": zigzag, "timing": list(range(0, 160, 20))}
    with pytest.raises(mech3d.MechanismError, match=r"synthesis\.tolerance =") as error:
        design("spherical", tolerance=0.01, **keys)
    assert achieved(design("spherical", tolerance=nearest_value(error), **keys))["farthest miss"] > 0.01


LOOP = np.array(coupler_curve(1, np.arange(0, 360, 15), centre=CENTRE))


@pytest.mark.parametrize("keys", [{}, {"radius": 80}, {"centre": CENTRE.tolist()}])
def test_what_is_not_stated_of_the_sphere_is_fitted_and_told(keys):
    task, notes = task_of(points=LOOP.tolist(), **keys)
    assert [*task.sphere.centre, task.sphere.radius] == pytest.approx([*CENTRE, 80])
    assert "the sphere of radius 80 mm about [10, -20, 30]" in notes


def test_a_point_off_the_sphere_is_noted_or_refused_and_never_moved():
    def lifted(height, **keys):
        points = LOOP.copy()
        points[4] += height * (points[4] - CENTRE) / 80
        task, notes = task_of(points=points.tolist(), centre=CENTRE.tolist(), radius=80, **keys)
        assert task.points == pytest.approx(points)
        return notes

    assert "point 5 is 0.2 mm off" in lifted(0.2)
    with pytest.raises(mech3d.InputError, match="point 5 is 9 mm off"):
        lifted(9)
    assert "point 5 is 9 mm off" in lifted(9, tolerance=10)


@pytest.mark.parametrize(
    ("rows", "keys", "closed", "count"),
    [
        (range(24), {}, True, 24),
        ([0, 6, 12, 18, 0], {}, True, 4),
        ([0, 6, 12, 18], {}, False, 4),
        (range(18), {}, False, 18),
        (range(24), {"closed": False}, False, 24),
        (range(18), {"closed": True}, True, 18),
    ],
)
def test_a_target_is_closed_if_it_ends_where_it_starts(rows, keys, closed, count):
    task, _ = task_of(points=LOOP[list(rows)].tolist(), **keys)
    assert (task.closed, len(task.points)) == (closed, count)


def test_a_table_is_read_by_its_headings(tmp_path):
    rows = [f"{15 * row},{z / 10},{x / 10},{y / 10}" for row, (x, y, z) in enumerate(LOOP)]
    (tmp_path / "a.csv").write_text("\n".join(["crank,z [cm],x [cm],y [cm]", *rows]))
    task, _ = task_of(points=str(tmp_path / "a.csv"))
    assert task.points == pytest.approx(LOOP)
    assert np.degrees(task.timing) == pytest.approx(np.arange(0, 360, 15))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"points": [[0, 0], [1, 0], [1, 1]]}, r"each \[x, y, z\]"),
        ({"points": LOOP[:2].tolist()}, "3 points or more"),
        ({"points": [[1, 2, 3]] * 4}, "all in one place"),
        ({"points": [[9, 0, 5], [0, 9, 5], [-9, 0, 5], [0, -9, 5]]}, "in one plane.*give its `centre`"),
        ({"points": LOOP.tolist(), "centre": [0, 0, 1e6]}, "as good as flat"),
        ({"points": LOOP.tolist(), "timing": [0, 10]}, "give 24 crank angles"),
        ({"points": "a.svg"}, "has no z"),
    ],
)
def test_refusals(keys, message):
    with pytest.raises(mech3d.InputError, match=message):
        task_of(**keys)


def test_a_path_whose_z_varies_is_pointed_here():
    with pytest.raises(mech3d.InputError, match='method = "spherical"'):
        design("path", points=LOOP.tolist())
