"""An open mesh is a surface, in the assembly and in all that is made from it."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest
import trimesh

import mech3d
from mech3d.dynamics.weighing import link_masses
from mech3d.errors import InputError
from mech3d.formats import write
from mech3d.formats.contents.shading import shaded
from tests.formats.test_meshes import strictly_read
from tests.solids.mesh_samples import cube, measured, stl
from tests.solids.rigs import CRANK
from tests.support import need_module

TRAY = cube((30, 20, 10), (0, -100, 0))[2:]
TRAY_AREA = 1600


def assembled(folder, triangles, more=""):
    (folder / "tray.stl").write_bytes(stl(triangles))
    (folder / "a.toml").write_text(CRANK.format(units="mm", length=50) + f'[parts.tray]\nmesh = "tray.stl"\n{more}')
    return mech3d.assemble(folder / "a.toml")


def parts_of(assembly):
    return {part.name: part for part in assembly.parts}


def exported(assembly, path, kind=None):
    notes = []
    paths = write(assembly, path, kind, notes=notes)
    return paths, " ".join(note.text for note in notes)


@pytest.fixture(scope="module")
def with_tray(tmp_path_factory):
    return assembled(tmp_path_factory.mktemp("tray"), TRAY, "rotate = [10, 20, 30]")


def test_the_note_says_what_is_unknown(with_tray):
    (note,) = with_tray.notes
    assert not parts_of(with_tray)["tray"].mesh.closed
    assert all(words in note for words in ("tray.stl is open (4 open edges", "wholly inside", "mass is unknown"))


def test_closed_bodies_keep_their_mass_beside_open_ones(tmp_path):
    block = cube(10, (0, -150, 0))
    assembly = assembled(tmp_path, np.concatenate([block, TRAY]), 'link = "crank"')
    parts = parts_of(assembly)
    assert measured(parts["tray"].mesh).volume == pytest.approx(1000)
    assert measured(parts["tray surfaces"].mesh).area == pytest.approx(TRAY_AREA)
    assert (parts["tray"].mesh.closed, parts["tray surfaces"].mesh.closed) == (True, False)
    assert "the part 'tray surfaces'" in assembly.notes[0]
    generated = replace(assembly, parts=tuple(part for part in assembly.parts if part.role != "user"))
    added = link_masses(assembly)["crank"].mass - link_masses(generated)["crank"].mass
    assert added == pytest.approx(1000e-9 * parts["tray"].density)


def test_an_open_mesh_that_is_joined_rides_on_its_link(tmp_path):
    parts = parts_of(assembled(tmp_path, TRAY, 'link = "crank"\nmode = "join"'))
    assert (parts["crank"].mesh.closed, parts["tray surfaces"].link) == (True, "crank")


def test_an_open_mesh_may_replace_a_link_but_then_nothing_joins_it(tmp_path):
    replacing = 'link = "crank"\nmode = "replace"\n'
    assembly = assembled(tmp_path, TRAY, replacing)
    assert measured(parts_of(assembly)["crank"].mesh).area == pytest.approx(TRAY_AREA)
    assert "crank is a bare surface" in assembly.notes[0]
    with pytest.raises(InputError, match="cannot be joined to crank, whose mesh is open"):
        assembled(tmp_path, TRAY, replacing + '[parts.lug]\nlink = "crank"\nmode = "join"\nbox = [5, 5, 5]')


def test_the_parts_list_gives_no_mass(with_tray, tmp_path):
    (path,), notes = exported(with_tray, tmp_path / "a.csv", "parts")
    *_, row = csv.reader(path.read_text().splitlines())
    assert (row[0], row[2], row[-2:]) == ("tray", "open surface", ["", ""])
    assert "tray" in notes


@pytest.mark.parametrize("triangles", [TRAY, TRAY[:1], TRAY[2:4]], ids=["tray", "triangle", "upright"])
@pytest.mark.parametrize("suffix", [".stl", ".obj"])
def test_a_part_file_holds_the_surface_and_says_so(tmp_path, suffix, triangles):
    paths, notes = exported(assembled(tmp_path, triangles), tmp_path / f"parts{suffix}", "parts")
    assert trimesh.load_mesh(paths[-1]).area == pytest.approx(trimesh.triangles.area(triangles).sum(), rel=1e-5)
    assert "cannot be printed: tray" in notes


def test_a_3mf_assembly_holds_it_and_a_print_plate_does_not(with_tray, tmp_path):
    (path,), notes = exported(with_tray, tmp_path / "a.3mf")
    assert set(strictly_read(path)) == set(parts_of(with_tray))
    assert "tray" in notes
    (path,), notes = exported(with_tray, tmp_path / "plate.3mf", "plate")
    assert set(strictly_read(path)) == set(parts_of(with_tray)) - {"tray"}
    assert "Left off the plate" in notes


def test_step_holds_it_as_faces(with_tray, tmp_path):
    need_module("OCP")
    from mech3d.solids.user_parts.reading import read_mesh

    (path,), notes = exported(with_tray, tmp_path / "a.step")
    assert measured(read_mesh(path, with_tray.motion.scene).surfaces).area == pytest.approx(TRAY_AREA)
    assert notes == "tray is written as an open surface, not as a solid."


def test_gltf_shows_both_sides(with_tray, tmp_path):
    data = write(with_tray, tmp_path / "a.glb")[0].read_bytes()
    materials = json.loads(data[20 : 20 + int.from_bytes(data[12:16], "little")])["materials"]
    assert [each["name"] for each in materials if each.get("doubleSided")] == ["tray"]


def test_pictures_show_both_sides_and_the_rim(with_tray):
    surface = shaded(parts_of(with_tray)["tray"].mesh)
    drawn = trimesh.Trimesh(surface.vertices, surface.faces, process=False)
    assert drawn.area == pytest.approx(2 * TRAY_AREA)
    np.testing.assert_allclose(drawn.face_normals, surface.normals[surface.faces[:, 0]], atol=1e-9)
    lengths = np.linalg.norm(np.diff(surface.vertices[surface.edges], axis=1), axis=2)
    assert lengths.sum() == pytest.approx(4 * (30 + 20 + 10))


def test_the_check_finds_what_touches_an_open_surface(with_tray, tmp_path):
    assert mech3d.check(with_tray)["ok"]
    in_the_way = cube((60, 60, 60), (30, -30, -30))[2:]
    report = mech3d.check(assembled(tmp_path, in_the_way))
    assert not report["ok"]
    assert any("tray" in collision["parts"] for collision in report["collisions"])
