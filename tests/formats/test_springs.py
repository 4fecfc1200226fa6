"""Springs as they are drawn, exported and listed."""

import csv
import json
import struct
from functools import cache

import numpy as np
import pytest
import tomlkit
import trimesh

import mech3d
from mech3d.formats.contents.springs import spring_pieces
from mech3d.formats.contents.springs.wire import wound
from mech3d.render.drawable import make_drawable, transformed
from mech3d.render.report.model_data import model_data
from mech3d.scene import parse_scene
from tests.dynamics.machines import arm, tables_of
from tests.formats.test_gltf import assert_valid
from tests.support import assembled

SPRINGS = {
    "pull": {"between": ["H", "B"], "stiffness": 0.5, "free": 40},
    "shock": {"between": ["H", "P"], "damping": 0.01},
    "back": {"link": "rocker", "stiffness": 0.002, "free": 30},
}


@cache
def sprung():
    tables = tables_of("four-bar") | {"dynamics": {"springs": SPRINGS}}
    tables["points"]["H"] = [230, 40]
    tables["links"]["ground"].append("H")
    return mech3d.assemble(parse_scene(tomlkit.dumps(tables), "sprung.toml"))


def swept(assembly):
    """By name: (frames, vertices, 3)."""
    motion = assembly.motion.resampled(12)
    return motion, {
        part.name: transformed(poses(motion), part.mesh.vertices) for part, poses in spring_pieces(assembly)
    }


def test_wire_is_a_solid_of_its_length_times_its_section():
    coil = wound((0, 10 * np.pi), (6, 6), 40, 1)
    mesh = trimesh.Trimesh(coil.vertices, coil.faces)
    assert mesh.is_volume
    assert mesh.volume == pytest.approx(3 * np.hypot(60 * np.pi, 40), rel=0.02)  # a regular 12-gon's area is 3 r²


def test_a_coil_stretches_between_its_points_in_front_of_the_plates():
    motion, pieces = swept(sprung())
    start, end = (motion.position(point)[:, None, :2] for point in ("H", "B"))
    length = np.linalg.norm(end - start, axis=-1)
    wire_ends = np.stack([pieces["pull coil"][:, :12].mean(axis=1), pieces["pull coil"][:, -12:].mean(axis=1)], axis=1)
    first, last = (((wire_ends[..., :2] - start) * (end - start)).sum(axis=-1) / length).T
    assert np.ptp(length) > 40
    assert 0 < first[0] < length.min() / 4
    assert [*first, *(length[:, 0] - last)] == pytest.approx([first[0]] * 26)
    plates = max(transformed(motion.pose(part.link), part.mesh.vertices)[..., 2].max() for part in sprung().parts)
    assert (
        plates
        < pieces["pull coil"][..., 2].min()
        < pieces["pull coil"][..., 2].max()
        < pieces["shock barrel"][..., 2].min()
    )
    for point in ("H", "B"):
        post = pieces[f"pull post {point}"]
        assert (post.min(axis=1) + post.max(axis=1))[:, :2] / 2 == pytest.approx(motion.position(point)[:, :2], abs=0.1)
        eye = pieces[f"pull eye {point}"][..., 2]
        assert post[..., 2].min() < plates < (eye.min() + eye.max()) / 2 < post[..., 2].max()


def test_the_frame_has_a_hole_for_the_post():
    holes = sprung().parts[0].flat.holes
    assert (230, 40) in [getattr(hole, "centre", None) for hole in holes]


def test_a_spiral_turns_with_its_link_within_and_stands_still_without():
    motion = sprung().motion
    arcs = [poses(motion) for part, poses in spring_pieces(sprung()) if "spiral" in part.name]
    inner, outer = (np.unwrap(np.arctan2(arc[:, 1, 0], arc[:, 0, 0])) for arc in (arcs[0], arcs[-1]))
    assert np.degrees(inner - inner[0]) == pytest.approx(motion.angle("rocker") - motion.angle("rocker")[0], abs=1e-9)
    assert np.ptp(outer) < 1e-12
    assert arcs[0][:, :2, 3] == pytest.approx(motion.position("Q")[:, :2])


def test_in_space_a_spring_lies_on_its_own_points():
    tables = tables_of("rssr") | {"dynamics": {"springs": {"s": {"between": ["O", "B"], "force": 5}}}}
    assembly = mech3d.assemble(parse_scene(tomlkit.dumps(tables), "sprung.toml"))
    motion = assembly.motion
    poses = {part.name: poses(motion) for part, poses in spring_pieces(assembly)}
    assert poses["s eye B"][:, :3, 3] == pytest.approx(motion.position("B"))
    way = motion.position("B") - motion.position("O")
    assert np.cross(poses["s barrel"][:, :3, 2], way) == pytest.approx(0 * way, abs=1e-9)
    assert "s coil" not in poses


def test_a_cylinder_that_links_form_is_not_drawn_twice():
    assembly = assembled("unloader")
    assert assembly.motion.scene.document.dynamics.springs
    assert spring_pieces(assembly) == []
    assert not any("springs" in note for note in assembly.notes)


def test_the_check_says_that_springs_are_not_cleared():
    report = mech3d.check(arm({"rpm": 30}, springs={"pull": {"between": ["H", "A"], "stiffness": 0.01}}))
    assert report["ok"]
    assert any("not checked: pull" in note for note in report["notes"])


def test_the_parts_list_says_what_to_buy(tmp_path):
    mech3d.export(sprung(), tmp_path / "parts.csv", kind="parts")
    kinds = {row[0]: row[2] for row in csv.reader((tmp_path / "parts.csv").read_text("utf-8-sig").splitlines())}
    longest = np.linalg.norm(sprung().motion.position("B") - [230, 40, 0], axis=1).max()
    assert kinds["pull"].startswith("extension spring: rate 0.5 N/mm; free length 40 mm;")
    assert kinds["pull"].endswith(f"greatest force {0.5 * (longest - 40):.4g} N")
    assert kinds["shock"].startswith("damper")
    assert kinds["back"].startswith("torsion spring: rate 0.002 N·m/deg; free angle 30 deg")


def test_gltf_and_the_report_stretch_the_coil(tmp_path):
    motion = sprung().motion
    length = np.linalg.norm(motion.position("B") - motion.position("H"), axis=1)
    (body,) = (
        each for each in model_data(make_drawable(sprung()), motion)["bodies"] if each.get("name") == "pull coil"
    )
    assert np.corrcoef(body["stretch"], length)[0, 1] == pytest.approx(1)

    mech3d.export(sprung(), tmp_path / "sprung.glb")
    content = (tmp_path / "sprung.glb").read_bytes()
    tree = json.loads(content[20 : 20 + struct.unpack_from("<I", content, 12)[0]])
    targets = [channel["target"] for channel in tree["animations"][0]["channels"]]
    scaled = {
        tree["nodes"][each["node"]]["name"]: tree["nodes"][each["node"]] for each in targets if each["path"] == "scale"
    }
    assert scaled["pull coil"]["scale"] == pytest.approx([1, 1, body["stretch"][0]])
    assert "shock rod" in scaled
    assert_valid(tmp_path / "sprung.glb")
