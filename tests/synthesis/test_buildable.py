"""Choosing the first design that passes the check."""

import mech3d
from mech3d.scene import parse_scene
from mech3d.synthesis.buildable import first_buildable
from mech3d.synthesis.builder import SceneBuilder
from mech3d.synthesis.writing import written_scene

REQUIREMENTS = '[synthesis]\nmethod = "function"\n'
# Two blocks that overlap on a rocker of 70, and are well apart on one of 90.
BLOCKS = """
[parts.near]
link = "rocker"
box = [8, 8, 8]
at = [70, 0, 60]

[parts.far]
link = "rocker"
box = [8, 8, 8]
at = ["rocker", 0, 60]
"""


def four_bar(crank=30, rocker=70):
    scene = SceneBuilder()
    scene.parameter("rocker", rocker)
    scene.sketch("B", (90, 70))
    scene.bar("ground", "O", "C", 100)
    scene.bar("crank", "O", "A", crank)
    scene.bar("coupler", "A", "B", 100)
    scene.bar("rocker", "C", "B", "rocker")
    scene.drive("crank", rpm=60)
    return scene


def test_no_candidate_is_made_after_the_first_that_passes():
    candidates = iter([four_bar(), four_bar(31)])
    choice = first_buildable(parse_scene(REQUIREMENTS), candidates, most=5)
    assert (choice.place, choice.passes, choice.notes) == (0, True, ())
    assert len(list(candidates)) == 1


def test_designs_that_lock_or_collide_with_the_users_parts_are_passed_over():
    requirements = parse_scene(REQUIREMENTS + BLOCKS)
    candidates = [four_bar(crank=90), four_bar(rocker=72), four_bar(rocker=90)]
    choice = first_buildable(requirements, candidates, most=5)
    assert choice.place == 2
    assert choice.mechanism is candidates[2]
    assert "2 better designs were passed over" in choice.notes[0]
    assert "1 would not make the run, 1 had parts that collide" in choice.notes[0]
    assert mech3d.check(written_scene(requirements, candidates[1]))["collisions"]


def test_if_none_passes_within_the_bound_the_first_is_given_with_a_note():
    candidates = [four_bar(crank=90), four_bar(crank=95), four_bar()]
    choice = first_buildable(parse_scene(REQUIREMENTS), candidates, most=2)
    assert (choice.mechanism, choice.passes) == (candidates[0], False)
    assert "None of the 2 best designs passes" in choice.notes[0]
