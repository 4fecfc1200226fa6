"""The check says where a housing lies, if it may be out of place."""

import pytest
import trimesh

from mech3d.clearance import clearance
from mech3d.jobs.models import drafted, simulate
from mech3d.jobs.placement import placement_notes

# A block goes round the origin, in front of a small frame.
WHIRL = """
[links]
ground = { O = [0, 0] }
arm = { O = [0, 0], A = [30, 0] }
[drives.arm]
[solids]
generate = false
[parts.ground]
mode = "replace"
box = [4, 4, 2]
at = [0, 0, -9]
[parts.arm]
link = "arm"
mode = "replace"
box = [6, 32, 10]
at = [27, 0, 0]
[parts.case]
mesh = "case.stl"
"""
SWEPT = "moves within x = -34 to 34, y = -34 to 34, z = -10 to 5 mm"  # the corner is at hypot(30, 16)


@pytest.mark.parametrize(
    ("at", "expected"),
    [
        ([30, 0, 0], "Part case spans x = 25 to 35, y = -3 to 3, z = -1 to 1 mm"),
        ([0, 0, 100], "Part case lies completely outside the mechanism. It spans x = -5 to 5, y = -3 to 3, z = 99 to"),
        ([0, 0, 0], None),
    ],
)
def test_a_part_that_collides_or_lies_outside_gets_both_boxes(tmp_path, at, expected):
    trimesh.creation.box((10, 6, 2)).export(tmp_path / "case.stl")
    (tmp_path / "whirl.toml").write_text(f"{WHIRL}at = {at}\n", encoding="utf-8")
    assembly = drafted(simulate(tmp_path / "whirl.toml", steps=3))
    notes = list(placement_notes(assembly, clearance(assembly)))
    if expected is None:
        assert notes == []
    else:
        [note] = notes
        assert note.startswith(expected)
        assert SWEPT in note
