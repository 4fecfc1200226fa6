"""Lead screws and their nuts."""

import numpy as np
import pytest

import mech3d
from mech3d.ordering import assembly_order
from tests.kinematics.linkages import scene
from tests.layout.test_layout import assert_buildable, overlap, reread
from tests.ordering.test_from_exported_meshes import exported

X = [1, 0, 0]
Z = [0, 0, 1]


def jack(lead, pin):
    """The screw rises through a nut in the frame, and carries a table."""
    return scene(
        points={"N": [0, 0, 0], "O": [0, 0, 80], "S": [60, 0, 0]},
        links={"ground": ["N", "S"], "screw": ["N", "O"], "table": ["O", "S"]},
        joints={
            "N": {"type": "screw", "axis": Z, "lead": lead},
            "O": {"axis": Z},
            "S": {"type": "prismatic", "axis": Z},
        },
        drives={"screw": {"joint": "N", "stop": 1000}},
        film={"up": "z"},
        solids={"pin": pin},
    )


def bolt(lead, pin):
    """It has a handle, and no joint but its thread."""
    return scene(
        points={"N": [0, 0, 0], "H": [40, 0, 60]},
        links={"ground": ["N"], "screw": ["N", "H"]},
        joints={"N": {"type": "screw", "axis": Z, "lead": lead}},
        drives={"screw": {"stop": 1000}},
        solids={"pin": pin},
    )


@pytest.mark.parametrize(
    ("model", "thread"), [(jack(8, 8), "Tr8x8(P2)"), (bolt(1.25, 8), "M8x1.25"), (bolt(-3, 12), "Tr12x3LH")]
)
def test_a_screw_fills_its_nut_all_through_the_run_and_its_thread_is_listed(model, thread, tmp_path):
    assembly = mech3d.assemble(model)
    assert_buildable(assembly, poses=5)
    assert assembly_order(assembly).ok
    parts = {part.name: part for part in assembly.parts}
    nut = parts[f"N nut {thread}"]
    low, high = nut.mesh.vertices[:, 2].min(), nut.mesh.vertices[:, 2].max()
    for pose in assembly.poses(parts["screw"])[[0, -1]]:
        nudged = reread(parts["screw"]).transform(pose[:3]).translate([0.5, 0, 0])
        touched = (nudged ^ reread(nut)).bounding_box()
        assert (touched[2], touched[5]) == pytest.approx((low, high), abs=1e-3)
    assert overlap(reread(nut).rotate(np.multiply(Z, 5)), reread(parts["ground"]))
    assert all(overlap(reread(nut).translate([0, 0, thrust]), reread(parts["ground"])) for thrust in (0.5, -0.5))

    (file,) = mech3d.export(assembly, tmp_path / "parts.csv", kind="parts")
    assert f"screw,1,lead screw {thread}," in file.read_text("utf-8")
    assert any(f"Buy or cut both as {thread}." in note for note in assembly.notes)


def test_a_screw_runs_between_two_bearings_and_its_slide_goes_together_in_the_order_given(tmp_path, no_gaps):
    model = scene(
        points={"O": [0, 0, 0], "E": [200, 0, 0], "S": [100, 0, -30], "N": [100, 0, 0]},
        links={"ground": ["O", "S"], "screw": ["O", "N", "E"], "nut": ["N", "S"]},
        joints={"O": {"axis": X}, "S": {"type": "prismatic", "axis": X}, "N": {"type": "screw", "axis": X, "lead": 8}},
        drives={"screw": {"stop": 360}},
        film={"up": "z"},
    )
    assembly = mech3d.assemble(model)
    report = mech3d.check(assembly)
    assert report["ok"], report["faults"]
    assert exported(assembly, tmp_path).first_clash(report["assembly_order"]) is None
    solids = {part.name: reread(part) for part in assembly.parts}
    bearings = (solids["screw"].translate([0, 0.5, 0]) ^ solids["ground"]).bounding_box()
    assert bearings[0] < 0 and bearings[3] > 190
