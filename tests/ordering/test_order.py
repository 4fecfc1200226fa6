"""The search, on small puzzles whose answers are plain, and as the check reports it."""

from dataclasses import replace

import numpy as np
import pytest

import mech3d
from mech3d.ordering import assembly_order, search
from mech3d.scene import parse_scene
from mech3d.solids.shapes import Box, Cut, Cylinder, Union

FOUR_BAR = mech3d.bundled()["four-bar"].read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def four_bar():
    return mech3d.assemble("four-bar")


def puzzle(assembly, **shapes):
    """Parts that are all fixed to the frame, and each fit every other; or that move with the link of their name."""
    frame = assembly.parts[0]
    parts = []
    for name, shape in shapes.items():
        is_link = name in assembly.motion.links
        role = "link" if is_link else "hardware"
        parts.append(replace(frame, name=name, link=name if is_link else "ground", role=role, shape=shape, pieces={}))
    fits = {frozenset((first, second)): 0.1 for first in shapes for second in shapes}
    return replace(assembly, parts=tuple(parts), fits=fits)


def post(radius, bottom, top):
    return Cylinder((0, 0, bottom), (0, 0, top), radius)


def moves(order):
    return [move for step in order.steps for move in step.moves]


def test_a_pin_with_two_heads_has_no_way_in(four_bar):
    plate = Cut(Box((-9, -9, 0), (9, 9, 2)), (post(1.1, -1, 3),))
    rivet = Union((post(1, -1, 3), post(2, -1.1, -0.1), post(2, 2.1, 3.1)))
    order = assembly_order(puzzle(four_bar, ground=plate, rivet=rivet, loose=post(1, 5, 6)))
    assert (order.ok, order.stuck, order.steps) == (False, ("rivet",), ())


@pytest.mark.parametrize(("headroom", "goes_in"), [(6, True), (2.5, False)])
def test_a_pin_under_a_roof_is_brought_in_from_the_side_if_it_has_room(four_bar, headroom, goes_in):
    """It is 4 long, so it needs that much between the plate and the roof."""
    frame = Cut(Box((-9, -9, 0), (9, 9, 20)), (Box((-10, -10, 2), (7, 10, 2 + headroom)), post(1.1, -1, 3)))
    pin = Union((post(1, -0.9, 3), post(2, 2.1, 3.1)))
    order = assembly_order(puzzle(four_bar, ground=frame, pin=pin))
    assert order.ok == goes_in
    if goes_in:
        ((_, (_, over_the_hole)),) = moves(order)
        assert over_the_hole[:2] == (0, 0) and 2.9 < over_the_hole[2] < headroom - 1.1


def test_parts_that_lock_each_other_in_are_put_together_first_and_go_in_as_one(four_bar):
    """A drawer that holds a peg in a cup, where the frame's roof keeps the peg from rising."""
    frame = Cut(Box((-9, -9, -2), (9, 9, 6)), (Box((-10, -5.1, -0.1), (5.1, 5.1, 4.1)),))
    drawer = Cut(Box((-5, -5, 0), (5, 5, 4)), (post(1.1, 1, 5),))
    order = assembly_order(puzzle(four_bar, ground=frame, drawer=drawer, peg=post(1, 1.1, 4)))
    assert [(step.onto, sorted(step.parts)) for step in order.steps] == [
        ("drawer", ["peg"]),
        ("ground", ["drawer", "peg"]),
    ]
    assert np.sign(moves(order)[-1].path[0]).tolist() == [-1, 0, 0]


def test_the_machine_is_turned_if_a_part_goes_in_only_at_another_pose(four_bar):
    """The crank is an L in a closed drum, whose only window is that L after half a turn."""
    window = (Box((-15.2, -2.2, 0), (2.2, 2.2, 5)), Box((-15.2, -8.2, 0), (-10.8, 0, 5)))
    drum = Cut(post(20, -4, 4), (post(18, -2.1, 2.1), *window))
    crank = Union((Box((-2, -2, -2), (15, 2, 2)), Box((11, 0, -2), (15, 8, 2))))
    order = assembly_order(puzzle(four_bar, ground=drum, crank=crank))
    (step,) = order.steps
    assert four_bar.motion.at([step.time]).input == pytest.approx(180)


def test_the_search_is_bounded(four_bar, monkeypatch):
    monkeypatch.setattr(search, "_MOST_WORK_WHEN_STUCK", -1)
    frame = Cut(Box((-9, -9, 0), (9, 9, 20)), (Box((-10, -10, 2), (7, 10, 8)), post(1.1, -1, 3)))
    assert not assembly_order(puzzle(four_bar, ground=frame, pin=Union((post(1, -0.9, 3), post(2, 2.1, 3.1))))).ok


def test_every_part_is_put_on_once_and_a_pin_before_what_goes_onto_it(four_bar):
    added = [part for step in assembly_order(four_bar).steps for part in step.parts]
    assert sorted(added) == sorted(part.name for part in four_bar.parts if part.name != "ground")
    on_pivot = [part for part in added if part in ("Q pin", "Q spacer", "rocker", "Q cap")]
    assert on_pivot == ["Q pin", "Q spacer", "rocker", "Q cap"]


def test_the_check_fails_where_a_pin_and_its_cap_are_one_piece(four_bar):
    parts = {part.name: part for part in four_bar.parts}
    cap = parts.pop("B cap").shape
    solid_cap = replace(cap, holes=())
    parts["B pin"] = replace(parts["B pin"], shape=Union((parts["B pin"].shape, solid_cap)))
    report = mech3d.check(replace(four_bar, parts=tuple(parts.values())))
    (fault,) = report["faults"]
    assert "no order of assembly" in fault and "B pin" in fault and "A pin" not in fault
    assert not report["ok"] and not report["collisions"] and "assembly_order" not in report


def test_the_check_gives_the_steps(command):
    assert "3 steps" in command("check", "four-bar").out
    first, *_ = mech3d.check("four-bar")["assembly_order"]
    assert (first["onto"], first["input"]) == ("ground", 0)
    assert ["crank"] in [move["parts"] for move in first["moves"]]


@pytest.mark.parametrize("mode", ["separate", "join"])
def test_a_closed_housing_of_your_own_does_not_fail_the_order(tmp_path, mode, no_gaps):
    import trimesh

    outer = trimesh.creation.box((700, 700, 300))
    inner = trimesh.creation.box((690, 690, 290))
    inner.invert()
    trimesh.util.concatenate([outer, inner]).export(tmp_path / "housing.stl")
    plate = mech3d.assemble("four-bar").parts[0].flat
    text = f'{FOUR_BAR}\n[parts.housing]\nmesh = "{(tmp_path / "housing.stl").as_posix()}"\nmode = "{mode}"\n'
    if mode == "join":
        ends = [[70, 0, (plate.top + plate.bottom) / 2], [70, 0, -148]]
        text = text.replace(
            "[parts.housing]", f'[parts.post]\ncylinder = {ends}\ndiameter = 4\nmode = "join"\n[parts.housing]'
        )
    report = mech3d.check(parse_scene(text))
    assert report["ok"], report["faults"]
    assert any("order of assembly leaves out ground" in note for note in report["notes"]) == (mode == "join")
