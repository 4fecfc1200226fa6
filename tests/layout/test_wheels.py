"""Belts, and gears in space. Overlaps are sought by Booleans on the exported meshes, and not by the clearance check."""

import csv
import math
import re
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import trimesh
from manifold3d import Manifold, Mesh64

import mech3d
from mech3d.formats.contents.stacking import layers
from mech3d.layout.hardware.elements.bevel import BevelGear, pitch_cones
from mech3d.layout.hardware.elements.involute import Teeth
from mech3d.solids.shapes import Box
from tests.kinematics.linkages import scene

X, Y, Z = np.eye(3)


def two_shafts(first, second, axes, arms=(15 * Y, 20 * Y), **tables):
    points = {"O": first, "Q": second, "A": np.add(first, arms[0]), "B": np.add(second, arms[1])}
    links = {"ground": ["O", "Q"], "crank": ["O", "A"], "wheel": ["Q", "B"]}
    joints = {name: {"axis": axis} for name, axis in zip("OQ", axes, strict=True)}
    return scene(points=points, links=links, joints=joints, drives={"crank": {"stop": 20}}, **tables)


def belt(crossed=False, radii=(10, 20)):
    return {"main": {"joints": ["O", "Q"], "radii": radii, "crossed": crossed}}


def gears(ratio):
    return {"pair": {"joints": ["O", "Q"], "ratio": ratio}}


def solid(mesh):
    return Manifold(Mesh64(np.array(mesh.vertices, float, order="C"), np.array(mesh.faces, np.uint64, order="C")))


def exported_solids(assembly, folder):
    """By name, each in its link's frame."""
    (file,) = mech3d.export(assembly, folder / "assembly.3mf")
    loaded = trimesh.load(file, force="scene", process=False)
    solids = {}
    for part in assembly.parts:
        pose, name = loaded.graph[part.name]
        solids[part] = solid(loaded.geometry[name]).transform((np.linalg.inv(assembly.poses(part)[0]) @ pose)[:3])
    return solids


def overlaps(solids, poses):
    placed = {part: each.transform(poses[part.link][:3]) for part, each in solids.items()}
    pairs = (pair for pair in combinations(placed, 2) if pair[0].link != pair[1].link)
    return [(one.name, other.name) for one, other in pairs if (placed[one] ^ placed[other]).volume() > 1e-9]


def poses_at(assembly, share):
    motion = assembly.motion.at([share * assembly.motion.duration])
    return {link: motion.pose(link)[0] for link in motion.links}


@pytest.mark.parametrize(
    ("second", "axis", "crossed"), [([80, 0, 0], Z, False), ([20, 0, 80], X, True)], ids=["plates", "rods"]
)
def test_a_belt_is_bought_by_its_length_and_clears_all(second, axis, crossed, tmp_path, no_gaps):
    assembly = mech3d.assemble(two_shafts([0, 0, 0], second, (axis, -axis), belts=belt(crossed)))
    assert (assembly.layer_normal is None) == (axis is X)
    report = mech3d.check(assembly)
    assert report["ok"], report["faults"]
    assert report["assembly_order"][-1]["moves"][0]["parts"] == ["main belt"]
    assert overlaps(exported_solids(assembly, tmp_path), poses_at(assembly, 0.7)) == []

    slant = math.asin((30 if crossed else 10) / 80)
    length = 160 * math.cos(slant) + 30 * math.pi + 2 * slant * (30 if crossed else 10)
    (file,) = mech3d.export(assembly, tmp_path / "parts.csv", kind="parts")
    (row,) = (row for row in csv.DictReader(file.read_text().splitlines()) if row["part"] == "main belt")
    listed, width, thickness = map(
        float, re.fullmatch(r"flat belt (\S+) mm long \((\S+)x(\S+)\)", row["kind"]).groups()
    )
    assert listed == pytest.approx(length, abs=0.05)
    (drawn,) = (solid(part.mesh) for part in assembly.parts if part.name == "main belt")
    assert drawn.genus() == 1 + crossed
    assert drawn.volume() == pytest.approx(length * width * thickness, rel=0.04)


def test_a_pulley_of_plywood_is_cut_as_a_drum_between_two_flanges():
    model = two_shafts([0, 0, 0], [80, 0, 0], (Z, Z), belts=belt(crossed=True), solids={"material": "plywood"})
    (wheel,) = (part for part in mech3d.assemble(model).parts if part.name == "wheel")
    rounds = [plate for plate in layers(wheel) if getattr(plate.outline, "radius", 0) > 15]
    assert [plate.outline.radius > 20 for plate in rounds] == [True, False, True]
    assert np.ptp([plate.top - plate.bottom for plate in rounds]) < 1e-9
    assert len(solid(wheel.mesh).decompose()) == 1


def test_a_part_of_the_frame_in_the_belts_way_is_a_collision():
    assembly = mech3d.assemble(two_shafts([0, 0, 0], [80, 0, 0], (Z, Z), belts=belt()))
    (part,) = (part for part in assembly.parts if part.flexible)
    post = Box((38, 0, part.shape.bottom), (42, 30, part.shape.top))
    own = replace(part, name="post", role="user", shape=post, stock=None, flexible=False)
    report = mech3d.check(replace(assembly, parts=(*assembly.parts, own)))
    assert not report["ok"] and "post" in str(report["faults"]) and "main belt" in str(report["faults"])


@pytest.mark.parametrize(("radii", "words"), [((0.5, 20), "pulley of crank is too small"), ((40, 39.99), "no room")])
def test_pulleys_that_cannot_be_made_are_refused(radii, words):
    with pytest.raises(mech3d.MechanismError, match=f"belts.main: .*{words}"):
        mech3d.assemble(two_shafts([0, 0, 0], [80, 0, 0], (Z, Z), belts=belt(radii=radii)))


GEARED = {
    "bevel past the apex": ([40, 0, 0], [0, 0, 50], (X, Z), 1 / 2),
    "spur": ([0, 0, 0], [20, 0, 60], (X, -X), 2 / 3),
    "ring": ([0, 0, 0], [20, 0, 45], (X, X), 1 / 3),
}


@pytest.mark.parametrize("name", GEARED)
def test_gears_in_space_never_overlap_but_would_if_one_stood_still(name, tmp_path):
    *shafts, ratio = GEARED[name]
    assembly = mech3d.assemble(two_shafts(*shafts, gears=gears(ratio)))
    assert not any("teeth" in note for note in assembly.notes)
    solids = exported_solids(assembly, tmp_path)
    for share in np.linspace(0, 1, 7):  # one pitch
        assert overlaps(solids, poses_at(assembly, share)) == []
    for lag in (-0.1, 0.1):  # a tenth of a pitch
        assert overlaps(solids, poses_at(assembly, 0.3) | {"wheel": poses_at(assembly, 0.3 + lag)["wheel"]})


@pytest.mark.parametrize(("degrees", "counts"), [(90, (18, 36)), (60, (27, 18)), (120, (18, 36)), (135, (18, 18))])
def test_bevel_gears_have_their_pitch_cones_and_roll_at_any_angle(degrees, counts):
    angle = math.radians(degrees)
    cones = pitch_cones(angle, counts)
    assert sum(cones) == pytest.approx(angle)
    assert math.sin(cones[0]) / math.sin(cones[1]) == pytest.approx(counts[0] / counts[1])

    module = 2
    pair = []
    for index, (count, cone) in enumerate(zip(counts, cones, strict=True)):
        mesh = BevelGear(Teeth(module * count / 2, count, index * math.pi / count, 0.02), cone, 3).mesh()
        assert trimesh.Trimesh(mesh.vertices, mesh.faces).is_volume
        tips = np.arctan2(np.hypot(*mesh.vertices.T[:2]), mesh.vertices[:, 2]).max()
        assert tips == pytest.approx(cone + 0.8 * 2 * math.sin(cone) / count)  # the addendum over the cone distance
        pair.append(solid(mesh))
    for turn in np.linspace(0, 360 / counts[0], 7):
        first = pair[0].rotate((0, 0, turn))
        second = pair[1].rotate((0, 0, 180 - turn * counts[0] / counts[1])).rotate((0, degrees, 0))
        assert (first ^ second).is_empty()
        assert first.min_gap(second, 1) < 0.05 * module


@pytest.mark.parametrize(
    ("second", "axis", "ratio", "words"),
    [
        ([0, 30, 50], Z, -1, "its axes are skew"),
        ([0, 0, 50], Z, -math.sqrt(2) / 1.01, "no numbers of teeth give its ratio"),
        ([40, 0, 40], X + Z, 1 / 3, "one of its bevel gears would be internal"),
    ],
)
def test_gears_that_can_have_no_teeth_say_why(second, axis, ratio, words):
    assembly = mech3d.assemble(two_shafts([60, 0, 0], second, (X, axis), (10 * Y, 10 * Y), gears=gears(ratio)))
    assert [note for note in assembly.notes if f"pair has no teeth in the solids: {words}" in note]


def test_gears_go_without_teeth_where_those_would_fail_the_check(no_gaps):
    """They would be no larger than their shafts."""
    model = two_shafts([0, 0, 0], [60, 0, 4], (X, X), (15 * Y, 15 * Y), gears=gears(-1), solids={"pin": 4})
    report = mech3d.check(model)
    assert report["ok"]
    assert "pair has no teeth in the solids: no layout was found in which they pass the check." in report["notes"]
