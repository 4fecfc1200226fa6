"""Joints in space take stock screws, ball bearings and rod ends, or a note says why not."""

from collections import Counter

import numpy as np
import pytest

import mech3d
from mech3d.layout.stock import ROD_ENDS
from tests.layout.test_spatial_drives import ball_four_bar, wobbler
from tests.layout.test_spatial_joints import ALL_ROUND, CROSS, Exported, meets, slider_crank, without
from tests.ordering.test_from_exported_meshes import exported


def bought(assembly, joint):
    return Counter(part.stock for part in assembly.parts if part.stock and part.name.startswith(f"{joint} "))


@pytest.mark.parametrize(("size", "face", "tilt"), [("M5", 7.7, 13), ("M8", 10.4, 14), ("M12", 15.4, 13)])
def test_a_rod_end_has_the_face_and_the_tilt_of_its_series(size, face, tilt):
    assert ROD_ENDS[size].face_diameter == pytest.approx(face, abs=0.05)
    assert int(np.degrees(ROD_ENDS[size].tilt)) == tilt


def test_rod_ends_and_ball_bearings_pass_the_check_and_come_apart(tmp_path, no_gaps):
    assembly = mech3d.assemble(ball_four_bar(hardware="M5", rod_ends=True, bearings=True, drive="shaft"))
    report = mech3d.check(assembly)
    assert report["ok"], report["faults"]
    for ball in "AB":
        assert bought(assembly, ball)["ISO 12240-4 K M5 male"] == bought(assembly, ball)["ISO 10511 M5"] == 1
    assert bought(assembly, "Q")["ISO 15 625 5x16x5"] in (1, 2)
    assert any(stock.startswith("ISO 15 618") for stock in bought(assembly, "O"))
    bench = exported(assembly, tmp_path)
    assert bench.touching() == []
    assert bench.take_apart({part.name for part in assembly.parts}, "ground") == []


def test_a_ball_that_swings_too_far_for_a_rod_end_keeps_its_socket():
    """The rod goes round a cone of about ± 24° on the slider."""
    solids = {"hardware": "M3", "rod_ends": True, "drive": "shaft"}
    assembly = mech3d.assemble(slider_crank(40, {"type": "spherical"}, solids=solids))
    assert any("swing farther" in note and note.endswith("B.") for note in assembly.notes)
    assert "B stud" in {part.name for part in assembly.parts}


def test_screws_hold_a_cross_and_the_cap_of_a_socket():
    parts = Exported(slider_crank(30, CROSS, solids={"hardware": "M3", "drive": "shaft"}))
    assert any("all their parts are made" in note and "S" in note.split(": ")[1] for note in parts.notes)
    solids = parts.seen_from("ground", 0)
    assert not any(meets(solid, without(solids, name)) for name, solid in solids.items())
    for joint, held, count in (("A", "A cap", 2), ("B", "B cross", 4)):
        screws = [solid for name, solid in solids.items() if name.startswith(f"{joint} screw")]
        assert len(screws) == count
        for way in ALL_ROUND:
            assert meets(solids[held].translate(0.5 * way), [*screws, solids["rod"]])


def test_a_bolt_holds_a_hinge_together():
    solids = Exported(ball_four_bar(hardware="M4")).seen_from("rocker", 0)
    bolt = [solid for name, solid in solids.items() if name.startswith("Q ")]
    assert not any(meets(solids[link], bolt) for link in ("rocker", "ground"))
    assert all(meets(solids["rocker"].translate(0.6 * way), [*bolt, solids["ground"]]) for way in ALL_ROUND)


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (ball_four_bar(rod_ends=True), "from M3 to M12"),
        (ball_four_bar(rod_ends=True, hardware="M2"), "from M3 to M12"),
        (wobbler(rod_ends=True, hardware="M3"), "it has none"),
    ],
)
def test_rod_ends_that_cannot_be_had_are_refused(model, cause):
    with pytest.raises(mech3d.InputError, match=cause):
        mech3d.assemble(model)
