"""Linkages of each type are found again from their own curves, and keep the limits that are set."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import mech3d
from mech3d import cores
from mech3d.synthesis.linkages.limits import Limits
from mech3d.synthesis.linkages.outline import Outline
from mech3d.synthesis.linkages.scene import linkage_scene
from mech3d.synthesis.linkages.search import search
from mech3d.synthesis.linkages.target import Target
from tests.kinematics.linkages import four_bar
from tests.synthesis.linkages.curves import errors, letter
from tests.synthesis.specs import achieved, design, nearest_value

D, _ = letter("D")


def path_of(scene, steps=3600):
    return mech3d.simulate(scene, steps).position("P")[:, :2]


def target_of(points, closed):
    scaled = (points - points.mean(axis=0)) @ [1, 1j] / np.hypot(*np.ptp(points, axis=0))
    return Target(scaled, None, None, Outline(scaled, closed), Limits(3.5, 10))


def test_a_double_crank_is_found_from_its_curve():
    points = path_of(four_bar(30, 70, 60, 75, tracer=[20, 40]), 48)[:-1]
    best = next(search(target_of(points, closed=True), rocking=False))[0]
    assert best.error < 1e-5


def test_a_slider_crank_is_found_from_its_curve():
    crank = 30 * np.exp(1j * np.linspace(0, 2 * np.pi, 40, endpoint=False))
    rod = np.exp(1j * np.arcsin((25 - crank.imag) / 70))
    tracer = crank + (90 + 35j) * rod
    result = design("path", points=np.column_stack([tracer.real, tracer.imag]).tolist(), closed=True)
    assert "slider" in result.scene.mechanism.links
    assert achieved(result)["RMS miss"] < 0.01


def test_poses_that_need_an_input_that_rocks_get_one():
    motion = mech3d.simulate(
        four_bar(100, 60, 70, 65, sketch={"B": [60, 30]}, tracer=[28, 29], start=-100, stop=100), 8
    )
    poses = np.column_stack([motion.position("P")[:, :2], motion.angle("coupler")])
    result = design("motion", poses=poses.tolist())
    assert max(achieved(result)["farthest miss"], achieved(result)["largest miss in angle"]) < 1e-5
    assert any("rocks through" in note for note in result.notes)


def test_two_poses_are_met_with_a_crank_and_a_good_transmission_angle():
    result = design("motion", poses=[[0, 0, 0], [40, 60, 90]])
    figures = achieved(result)
    assert max(figures["farthest miss"], figures["largest miss in angle"]) < 1e-6
    assert figures["transmission angle"] > 30
    assert mech3d.simulate(result.scene).periodic


def test_a_closed_target_is_traced_as_a_whole_within_a_region_and_a_box():
    pivots, box = [[-100, -150], [150, -10]], [[-120, -170], [170, 160]]
    result = design("path", points=D.tolist(), pivots=pivots, box=box)
    forward, back = errors(path_of(result.scene), D, closed=True)
    figures = achieved(result)
    assert (figures["RMS miss"], figures["RMS stray of the path"]) == pytest.approx((forward, back), rel=0.01)
    assert max(forward, back) < 4
    motion = mech3d.simulate(result.scene)
    places = np.array([motion.position(point)[:, :2] for point in motion.points])
    assert (places >= box[0]).all() and (places <= box[1]).all()
    fixed = np.array(list(result.scene.mechanism.links["ground"].points.values()))[:, :2]
    assert (fixed >= pivots[0]).all() and (fixed <= pivots[1]).all()


def test_one_command_takes_a_drawing_to_a_six_bar_and_its_print_plate(command, no_pictures, monkeypatch, no_gaps):
    outline = '<path d="M 10,110 V 10 h 20 a 48,50 0 0 1 0,100 z"/>'
    drawing = f'<svg width="100mm" height="120mm" viewBox="0 0 100 120">{outline}</svg>'
    Path("d.svg").write_text(drawing, encoding="utf-8")
    Path("d.toml").write_text('[synthesis]\nmethod = "path"\npoints = "d.svg"\nlinks = 6\nmin_transmission = 20')
    monkeypatch.setattr("mech3d.jobs.build._EXPORTS_OF_PARTS", (("make/plate.3mf", "plate"),))  # the rest take long
    outcome = command("build", "d.toml", "-o", "out")
    assert outcome.status == 0, outcome.err
    assert Path("out/make/plate.3mf").exists()
    assert "with 4 links" in outcome.err + Path("out/index.md").read_text(encoding="utf-8")
    motion = mech3d.simulate("out/scene.toml", 3600)
    assert len(motion.links) == 6
    assert min(angles.min() for angles in motion.transmission_angles().values()) >= 20
    assert max(errors(motion.position("P")[:, :2], D + 10, closed=True)) < 0.15


def test_each_two_links_more_follow_an_open_letter_better():
    points, closed = letter("N")
    four, six, eight = (found[0] for found in search(target_of(points, closed), rocking=False, share=0.1))
    assert eight.error < six.error / 1.5 < four.error / 3
    motion = mech3d.simulate(linkage_scene(eight, np.hypot(65, 100), points.mean(axis=0) @ [1, 1j]).scene(), 3600)
    assert len(motion.links) == 8
    assert errors(motion.position("P")[:, :2], points, closed)[0] <= 100 * eight.error * 1.01


def test_the_result_is_the_same_on_one_core_and_on_two():
    target = target_of(D, closed=True)
    with cores.forking():
        forked = next(search(target, rocking=False, share=0.34))
    threaded = next(search(target, rocking=False, share=0.34))
    assert [each.chain.numbers.tolist() for each in forked] == [each.chain.numbers.tolist() for each in threaded]


def test_a_design_that_cannot_be_built_is_passed_over_and_is_no_alternative(monkeypatch):
    tried = []

    def every_other_one(scene):
        tried.append(dict(scene.parameters))
        return "had no layout" if len(tried) % 2 else None

    monkeypatch.setattr("mech3d.synthesis.buildable._obstacle", every_other_one)
    result = pickle.loads(pickle.dumps(design("motion", poses=[[0, 0, 0], [30, 15, 10], [45, 45, 35]])))
    assert any("passed over" in note for note in result.notes)
    assert [dict(each.scene.parameters) for each in (result, *result.alternatives)] == tried[1::2]


def test_a_transmission_angle_that_no_crank_can_keep_names_one_that_it_can():
    with pytest.raises(mech3d.MechanismError, match=r"synthesis\.min_transmission = 88") as error:
        design("path", points=D.tolist(), min_transmission=88)
    assert 60 < nearest_value(error) < 88


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"links": 5}, "Valid: 4, 6, 8"),
        ({"box": [[0, 0], [50, 50]]}, "must hold the targets"),
        ({"pivots": [[0, 0], [0, 50]]}, "some width and height"),
    ],
)
def test_a_mistake_is_explained(keys, message):
    with pytest.raises(mech3d.InputError, match=message):
        design("path", points=D.tolist(), **keys)
