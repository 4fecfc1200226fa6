"""The planar layout keeps clear of the user's own parts, and its links hold those that they carry."""

import numpy as np
import pytest
import trimesh

import mech3d
from mech3d.clearance import is_clear
from tests.kinematics.linkages import bar, scene
from tests.layout.test_layout import SLIDE_X, assert_buildable, overlap, reread
from tests.layout.test_planes import FOUR_BAR

SLIDER_CRANK = {
    "points": {"O": 0j, "A": 20j, "B": 80 + 0j, "S": 80 + 0j},
    "links": {"ground": ["O", "S"], "crank": ["O", "A"], "rod": ["A", "B"], "block": ["B", "S"]},
    "joints": {"S": SLIDE_X},
    "drives": {"crank": {}},
}


def by_name(assembly):
    return {part.name: part for part in assembly.parts}


def is_held(assembly, name, ways):
    """Whether the part meets its link when it is nudged in each of these ways."""
    parts = by_name(assembly)
    own, link = reread(parts[name]), reread(parts[parts[name].link])
    return not overlap(own, link) and all(overlap(own.translate(0.3 * np.array(way)), link) for way in ways)


def test_a_link_takes_another_layer_to_pass_a_fixed_part():
    assert by_name(mech3d.assemble(scene(**FOUR_BAR)))["rocker"].flat.bottom < 0
    assembly = mech3d.assemble(scene(**FOUR_BAR, parts={"stop": {"box": [6, 6, 3], "at": [100, 40, 0]}}))
    assert by_name(assembly)["rocker"].flat.bottom > 1.5
    assert is_clear(assembly)


def test_a_hollow_mesh_is_passed_by_its_true_shape(tmp_path):
    """A shelf reaches in from a wall that stands clear. Its convex hull would leave no way at all."""
    wall = trimesh.creation.box(bounds=[[170, 35, -5], [175, 45, 60]])
    shelf = trimesh.creation.box(bounds=[[95, 35, -1], [172, 45, 1]])
    trimesh.util.concatenate([wall, shelf]).export(tmp_path / "shelf.stl")
    assert is_clear(mech3d.assemble(scene(**FOUR_BAR, parts={"shelf": {"mesh": str(tmp_path / "shelf.stl")}})))


def test_a_part_that_no_layout_clears_is_reported_as_a_hit():
    report = mech3d.check(scene(**FOUR_BAR, parts={"wall": {"box": [6, 6, 90], "at": [100, 40, 45]}}))
    assert {"rocker", "wall"} in [set(each["parts"]) for each in report["collisions"]]


def test_the_brackets_post_stands_clear_of_a_fixed_part():
    links = {"ground": bar("O", "Q", 20), "crank": bar("O", "A", 60), "coupler": bar("A", "B", 70)}
    tables = {"links": links | {"rocker": bar("Q", "B", 65)}, "drives": {"crank": {}}}
    cap = by_name(mech3d.assemble(scene(**tables)))["bracket cap"]
    place = [*cap.mesh.vertices.mean(axis=0)[:2].tolist(), 0]
    assembly = mech3d.assemble(scene(**tables, parts={"block": {"box": [8, 8, 4], "at": place}}))
    parts = by_name(assembly)
    block = reread(parts["block"])
    assert block.min_gap(reread(parts["ground bracket"]), 1) > assembly.clearance_limit


def test_a_slider_reaches_out_to_its_needle_and_seats_it():
    needle = {"link": "block", "cylinder": [[125, 0, 0], [160, 0, 0]], "diameter": 1.6}
    assembly = mech3d.assemble(scene(**SLIDER_CRANK, parts={"needle": needle}))
    assert is_held(assembly, "needle", [(-1, 0, 0), (0, 1, 0), (0, -1, 0), (0, 0, 1), (0, 0, -1)])
    assert_buildable(assembly, 8)


@pytest.mark.parametrize("mode", ["separate", "join"])
def test_a_stud_bridges_the_height_to_a_part(mode):
    knob = {"link": "coupler", "cylinder": [[65, 45, 40], [65, 45, 60]], "diameter": 4, "mode": mode}
    assembly = mech3d.assemble(scene(**FOUR_BAR, parts={"knob": knob}))
    assert mode == "join" or is_held(assembly, "knob", [(1, 0, 0), (0, 1, 0), (0, 0, -1)])
    assert_buildable(assembly, 8)
