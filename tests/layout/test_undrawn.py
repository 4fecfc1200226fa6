"""Links that are not drawn: they move the others, and nothing is made of them."""

import numpy as np
import pytest
import trimesh

import mech3d
from mech3d.errors import InputError
from mech3d.scene import parse_scene


def scene(name, *undrawn, more=""):
    text = mech3d.bundled()[name].read_text("utf-8")
    return parse_scene(text + "".join(f"\n[solids.links.{link}]\ndrawn = false\n" for link in undrawn) + more)


def test_a_dummy_slider_has_no_part_and_no_hardware_and_the_check_says_so(tmp_path):
    assembly = mech3d.assemble(scene("slider-crank", "slider"))
    assert {part.link for part in assembly.parts} == {"ground", "crank", "rod"}
    assert not [part.name for part in assembly.parts if part.name.startswith(("B ", "S "))]
    assert np.array_equal(assembly.motion.pose("slider"), mech3d.simulate("slider-crank").pose("slider"))
    report = mech3d.check(assembly)
    assert report["ok"], report["faults"]
    assert [note for note in report["notes"] if "Not drawn: slider" in note and "no hardware at S, B" in note]
    moved = {part for step in report["assembly_order"] for move in step["moves"] for part in move["parts"]}
    assert moved == {part.name for part in assembly.parts} - {"ground"}
    (path,) = mech3d.export(assembly, tmp_path / "model.glb")
    assert "slider" not in trimesh.load(path).graph.nodes


def test_a_pin_that_others_share_stays():
    assembly = mech3d.assemble(scene("jansen", "upper"))
    names = {part.name for part in assembly.parts}
    assert "P1 pin" in names and not {"upper", "P3 pin"} & names


def test_in_space(no_gaps):
    assembly = mech3d.assemble(scene("rssr", "rod"))
    assert "rod" not in {part.link for part in assembly.parts}
    assert mech3d.check(assembly)["ok"]


@pytest.mark.parametrize(
    ("undrawn", "more", "message"),
    [
        (["ground"], "", r"line \d+: solids.links.ground.drawn: the frame is always drawn"),
        (["rocker"], '[parts.x]\nlink = "rocker"\nbox = [1, 1, 1]', "parts.x.link: rocker is not drawn"),
        (["crank", "rocker"], "", "ground is joined only to links that are not drawn"),
        (["rockr"], "", "unknown link 'rockr'"),
    ],
)
def test_what_cannot_be_left_undrawn_is_refused(undrawn, more, message):
    with pytest.raises(InputError, match=message):
        mech3d.assemble(scene("four-bar", *undrawn, more=more))
