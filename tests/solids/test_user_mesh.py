import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st

from mech3d import limits
from mech3d.errors import InputError
from mech3d.solids.user_parts.reading import read_mesh
from tests.solids.rigs import crank
from tests.support import need_module

SCENE = crank().scene
BOX = trimesh.creation.box((10, 20, 30))
KINDS = [("a.stl", "stl"), ("a.STL", "stl_ascii"), ("a.obj", "obj"), ("a.3mf", "3mf")]


def encoded(mesh, kind="stl"):
    data = mesh.export(file_type=kind)
    return data.encode() if isinstance(data, str) else data


def read(folder, data, name="a.stl", scene=SCENE, units=None):
    (folder / name).write_bytes(data if isinstance(data, bytes) else encoded(data))
    contents = read_mesh(folder / name, scene, units)
    assert contents.surfaces is None
    mesh = contents.solid
    return trimesh.Trimesh(mesh.vertices, mesh.faces, process=False)


def with_faces(faces):
    return trimesh.Trimesh(BOX.vertices, faces, process=False)


@pytest.mark.parametrize(("name", "kind"), KINDS)
def test_each_format(tmp_path, name, kind):
    mesh = read(tmp_path, encoded(BOX, kind), name)
    assert (mesh.is_volume, mesh.volume) == (True, pytest.approx(6000))


def test_a_3mf_keeps_its_own_unit_and_placings(tmp_path):
    both = trimesh.Scene([BOX])
    both.add_geometry(BOX, transform=trimesh.transformations.translation_matrix((50, 0, 0)) @ np.diag([-1, 1, 1, 1]))
    mesh = read(tmp_path, encoded(both, "3mf"), "a.3mf", crank(units="cm").scene)
    assert mesh.volume == pytest.approx(12)
    np.testing.assert_allclose(mesh.bounds, [[-0.5, -1, -1.5], [5.5, 1, 1.5]])
    with pytest.raises(InputError, match="states its own unit"):
        read(tmp_path, encoded(both, "3mf"), "a.3mf", units="in")


def test_an_obj_of_quads_in_two_groups_with_a_lost_library_and_a_windows_comment(tmp_path):
    corners = "".join(f"v {x} {y} {z}\r\n" for x in (0, 9) for y in (0, 9) for z in (0, 9))
    faces = "usemtl a\nf 1 2 4 3\nf 5 7 8 6\nf 1 5 6 2\ng b\nusemtl b\nf 3 4 8 7\nf 1 3 7 5\nf -7 -3 -1 -5\n"
    assert read(
        tmp_path, f"# Корпус\nmtllib gone.mtl\n{corners}{faces}".encode("cp1251"), "a.obj"
    ).volume == pytest.approx(729)


def test_harmless_faults_are_mended(tmp_path):
    cracked = BOX.triangles + np.random.default_rng(0).uniform(-2e-6, 2e-6, (12, 3, 3))
    for data in (
        b"solid by a CAD program".ljust(80) + encoded(BOX)[80:],
        with_faces(BOX.faces[:, ::-1]),
        with_faces(np.vstack([BOX.faces[:4, ::-1], BOX.faces[4:]])),
        with_faces(np.vstack([BOX.faces, [0, 0, 1]])),
        trimesh.Trimesh(cracked.reshape(-1, 3), np.arange(36).reshape(-1, 3), process=False),
    ):
        assert read(tmp_path, data).volume == pytest.approx(6000, rel=1e-5)


@pytest.mark.parametrize(("shift", "volume"), [((5, 0, 0), 9000), ((10, 0, 0), 12000), ((10, 20, 0), 12000)])
def test_bodies_that_overlap_or_touch_become_one_solid(tmp_path, shift, volume):
    assert read(tmp_path, BOX + BOX.copy().apply_translation(shift)).volume == pytest.approx(volume)


def test_a_hollow_stays_hollow(tmp_path):
    assert read(tmp_path, BOX + with_faces(BOX.faces[:, ::-1]).apply_scale(0.5)).volume == pytest.approx(5250)


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.stl", b"", "empty"),
        ("a.stl", bytes(84), "empty"),
        ("a.stl", b"solid a\nendsolid a\n", "empty"),
        ("a.obj", b"v 0 0 0\n", "empty"),
        ("a.stl", with_faces([[0, 1, 1], [2, 2, 2]]), "no area"),
        ("a.stl", encoded(BOX)[:-70], "corrupt"),
        ("a.stl", encoded(BOX, "stl_ascii")[:900], "corrupt"),
        ("a.stl", encoded(BOX)[:96] + np.float32("nan").tobytes() + encoded(BOX)[100:], "corrupt"),
        ("a.stl", b"<html>Not found</html>" * 9, "corrupt"),
        ("a.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 9\n", "corrupt"),
        ("a.3mf", encoded(BOX), "corrupt"),
        ("a.ply", b"ply", r"\.stl, \.obj"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_named_with_its_fault(tmp_path, name, data, message):
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        read(tmp_path, data, name)


def test_a_corrupt_step_file(tmp_path, capfd):
    need_module("OCP")
    with pytest.raises(InputError, match="corrupt"):
        read(tmp_path, b"ISO-10303-21;\nHEADER;\nFILE_", "a.step")
    assert capfd.readouterr() == ("", "")


def test_missing_and_oversized_files(tmp_path, monkeypatch):
    with pytest.raises(InputError, match=r"gone\.stl: No such file"):
        read_mesh(tmp_path / "gone.stl", SCENE)
    for limit in ("MESH_TRIANGLES", "MESH_BYTES"):
        monkeypatch.setattr(limits, limit, 11)
        with pytest.raises(InputError, match="the limit"):
            read(tmp_path, BOX)


@pytest.mark.parametrize(
    ("units", "length", "scale", "likely"), [("mm", 50, 0.001, "m"), ("m", 0.05, 1, "mm"), ("in", 2, 4, "mm")]
)
def test_another_unit_is_noticed_and_can_be_stated(tmp_path, units, length, scale, likely):
    scene, mesh = crank(units=units, length=length).scene, BOX.copy().apply_scale(scale)
    with pytest.raises(InputError, match=f'another unit.*units = "{likely}"'):
        read(tmp_path, mesh, scene=scene)
    assert 0.5 < read(tmp_path, mesh, scene=scene, units=likely).extents[2] / length < 3
    assert read(tmp_path, mesh, scene=scene, units=units).extents[2] == pytest.approx(30 * scale)


@pytest.mark.parametrize("size", [(0.02, 0.02, 30), (0.5, 0.5, 1), (1500, 600, 800)], ids=["wire", "pin", "table"])
@pytest.mark.parametrize("length", [6, 50, 1000])
def test_odd_but_real_sizes_pass(tmp_path, size, length):
    mesh = read(tmp_path, trimesh.creation.box(size), scene=crank(length=length).scene)
    np.testing.assert_allclose(mesh.extents, size, rtol=1e-6)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.sampled_from(KINDS), st.floats(0, 1), st.binary(max_size=6), st.integers(0, 6))
def test_a_damaged_file_gives_a_solid_a_surface_or_our_own_error(tmp_path_factory, kind, where, patch, lost):
    data = encoded(BOX, kind[1])
    at = int(where * len(data))
    path = tmp_path_factory.getbasetemp() / kind[0]
    path.write_bytes(data[:at] + patch + data[at + lost :])
    try:
        contents = read_mesh(path, SCENE)
    except InputError as error:
        assert "it is " in str(error) or "it seems" in str(error) or "it has" in str(error)
    else:
        solid = contents.solid
        assert trimesh.Trimesh(solid.vertices, solid.faces, process=False).is_volume if solid else contents.surfaces
