"""A user's separate part that is let into its link gets a seat there, and any other overlap gets a note."""

from itertools import combinations

import numpy as np
import pytest
import trimesh

import mech3d
from mech3d.scene import parse_scene
from tests.layout.test_spatial_joints import Exported, exported, meets, slides, without

AXES = [*np.eye(3), *-np.eye(3)]
# The crank is a plate from z = -2 to 2, and from y = -6 to 6.
CRANK = """
[links]
ground = { O = [0, 0] }
crank = { O = [0, 0], A = [60, 0] }
[drives.crank]
[solids]
pin = 5
[parts.key]
link = "crank"
"""


def free_ways(solid, holder, distance):
    return [tuple(way) for way in AXES if not meets(solid.translate(distance * way), [holder])]


def test_the_needle_bar_slides_out_of_its_seat_and_no_other_way():
    solids = exported("looper").seen_from("ground", 0)
    for first, second in combinations(solids, 2):
        assert not meets(solids[first], [solids[second]]), (first, second)
    bar = solids["needle-bar"]
    assert free_ways(bar, solids["ground"], 0.1) == [(0, -1, 0)]
    assert slides(bar, np.array([0, -6, 0]), without(solids, "needle-bar"))
    assert not exported("looper").notes


@pytest.mark.parametrize(
    "shape",
    [
        "box = [6, 4, 8]\nat = [30, 0, 4]\nrotate = [0, 0, 30]",
        "cylinder = [[30, 0, 0], [30, 0, 8], [36, 0, 12]]\ndiameter = 4\ntip = 0",
        "mesh = 'key.stl'\nat = [30, 0, 4]",
    ],
    ids=["box", "cylinder", "mesh"],
)
def test_a_part_let_into_a_plate_lifts_out_of_its_seat(shape, tmp_path):
    trimesh.creation.cylinder(3, 8, sections=6).export(tmp_path / "key.stl")
    (tmp_path / "keyed.toml").write_text(CRANK + shape, encoding="utf-8")
    parts = Exported(tmp_path / "keyed.toml")
    key, crank = parts.solids["key"], parts.solids["crank"]
    assert slides(key, np.array([0, 0, 3]), [crank])
    assert free_ways(key, crank, 0.2) == [(0, 0, 1)]
    assert parts.notes == ("Part key has a seat in crank, which that plate's flat outline leaves out.",)


@pytest.mark.parametrize(
    ("shape", "words"),
    [
        ("box = [4, 40, 5]\nat = [30, 0, 0]", "key overlaps crank, where a seat would cut that apart"),
        ("box = [1, 1, 1]\nat = [30, 0, 0]", "or have no way in"),
        ("box = [90, 20, 4.1]\nat = [30, 0, 0]", "key overlaps crank"),
        (
            "box = [4, 4, 4]\nat = [30, 20, 0]\n[parts.lug]\nlink = 'crank'\nbox = [4, 4, 4]\nat = [31, 20, 0]",
            "lug overlaps key",
        ),
        (
            "box = [4, 4, 4]\nat = [30, 0, 2]\n[parts.crank]\nlink = 'crank'\nmode = 'replace'\nbox = [80, 9, 4]",
            "trim it",
        ),
    ],
    ids=["across", "inside", "all over", "two of the user's", "the user's own link"],
)
def test_an_overlap_that_no_seat_cures_is_noted_and_nothing_is_cut(shape, words):
    assembly = mech3d.assemble(parse_scene(CRANK + shape))
    assert words in " ".join(assembly.notes)
    crank = next(part.mesh for part in assembly.parts if part.name == "crank")
    assert np.unique(crank.vertices[:, 2].round(6)).tolist() == [-2, 2]
    assert trimesh.Trimesh(crank.vertices, crank.faces).body_count == 1


def test_a_part_that_only_touches_needs_no_seat():
    assert not mech3d.assemble(parse_scene(CRANK + "box = [4, 4, 4]\nat = [30, 0, 4]")).notes
