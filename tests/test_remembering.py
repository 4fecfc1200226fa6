"""A result is handed on only to a test that asks for exactly the same."""

from dataclasses import replace
from types import SimpleNamespace

import mech3d
from mech3d.scene import parse_scene
from mech3d.solids.shapes import Box
from tests import remembering
from tests.solids.rigs import crank, part, rig


def test_a_stage_runs_again_for_any_other_parts_or_run_or_if_asked_to():
    calls = SimpleNamespace(count=0)

    def counted(assembly):
        calls.count += 1
        return calls.count

    def arm(length=50, steps=4):
        return rig(crank(steps), part("arm", "crank", Box((0, 0, 0), (length, 1, 1))))

    others = [
        arm(length=50.001),
        arm(steps=5),
        replace(arm(), clearance_limit=9),
        replace(arm(), fits={frozenset("ab"): 1}),
    ]
    assert [remembering._of_assembly(counted, each) for each in (arm(), *others, arm())] == [1, 2, 3, 4, 5, 1]
    with remembering.afresh():
        assert remembering._of_assembly(counted, arm()) == 6


def test_a_synthesis_follows_its_table(tmp_path):
    text = '[synthesis]\nmethod = "unloader"\ntype = 1\ncharacteristic = { points = "t.csv" }'
    designs = []
    for middle in (0, 0.3):
        (tmp_path / "t.csv").write_text(f"0,1\n0.25,0.5\n0.5,{middle}\n0.75,-0.5\n1,-1\n")
        designs.append(dict(mech3d.load(parse_scene(text, folder=tmp_path)).parameters))
    assert designs[0] != designs[1]
