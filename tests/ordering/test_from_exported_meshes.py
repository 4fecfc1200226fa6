"""Every bundled scene, and every machine in tests/machines, passes the check and comes apart as it is exported."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import trimesh

import mech3d
from mech3d.solids.shapes import Union
from tests.layout.test_layout import assert_buildable
from tests.ordering.dismantling import Workbench
from tests.support import assembled

MACHINES = {path.name: path for path in sorted((Path(__file__).parents[1] / "machines").glob("*.toml"))}


def exported(assembly, folder):
    (file,) = mech3d.export(assembly, folder / "assembly.3mf")
    return Workbench(file)


@pytest.mark.parametrize("name", [*mech3d.bundled(), *MACHINES])
def test_it_passes_and_comes_apart_and_goes_together_in_the_order_given(name, tmp_path, no_gaps):
    assembly = mech3d.assemble(MACHINES[name]) if name in MACHINES else assembled(name)
    report = mech3d.check(assembly)
    assert report["ok"], report["faults"]
    assert not any("thinned" in note for note in report["notes"])
    assert_buildable(assembly, poses=8)
    generated = {part.name for part in assembly.parts if part.role != "user"}
    steps = report["assembly_order"]
    assert {part for step in steps for move in step["moves"] for part in move["parts"]} == generated - {"ground"}

    bench = exported(assembly, tmp_path)
    assert bench.touching() == []
    belts = {part.name for part in assembly.parts if part.flexible}
    assert bench.take_apart(generated - belts, "ground") == []
    assert {step["input"] for step in steps} == {assembly.motion.input[0]}  # the pose that is exported
    assert bench.first_clash(steps[:-1] if belts else steps) is None


def test_the_workbench_finds_a_trapped_pin_and_a_wrong_order(tmp_path):
    assembly = mech3d.assemble("four-bar")
    steps = mech3d.check(assembly)["assembly_order"]
    assert exported(assembly, tmp_path).first_clash(steps[::-1]) is not None

    parts = {part.name: part for part in assembly.parts}
    cap = replace(parts.pop("B cap").shape, holes=())
    parts["B pin"] = replace(parts["B pin"], shape=Union((parts["B pin"].shape, cap)))
    bench = exported(replace(assembly, parts=tuple(parts.values())), tmp_path)
    assert {"B pin", "B spacer", "coupler", "rocker"} <= set(bench.take_apart(parts, "ground"))


@pytest.mark.parametrize(
    ("extents", "centre", "is_met"),
    [
        ((0.01, 0.01, 0.01), (3, 3, 50.123), True),  # wholly inside the room that is swept
        ((50, 0.01, 0.01), (0, 4.99, 50.123), True),  # a wire that only its rim would catch
        ((50, 0.01, 0.01), (0, 5.01, 50.123), False),
        ((0.01, 0.01, 0.01), (0, 0, 50.123), False),  # through its bore
        ((50, 50, 9), (0, 0, 105), True),  # at the very end
        ((50, 50, 9), (0, 0, 106), False),
        ((0.01, 0.01, 0.01), (3, 3, -5), False),  # behind it
    ],
)
def test_the_workbench_jumps_over_nothing(extents, centre, is_met, tmp_path):
    washer = trimesh.creation.annulus(1, 5, 2)
    other = trimesh.creation.box(extents).apply_translation(centre)
    trimesh.Scene({"washer": washer, "other": other}).export(tmp_path / "two.3mf")
    met = Workbench(tmp_path / "two.3mf").obstacle("washer", np.zeros(3), np.array([0, 0, 100.0]), {"other"})
    assert met == ("other" if is_met else None)
