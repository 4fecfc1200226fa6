import itertools
import math
import zipfile

import numpy as np
import pytest
import trimesh

from mech3d.formats import write
from mech3d.solids.shapes import Box, Cylinder, Placed, Union
from tests.formats.samples import ARM, BOUNDS, COLOURS, MM, NAMES, STUD, VOLUMES, sample
from tests.solids.rigs import bar, crank, part, rig
from tests.support import need_module

# The sample's sleeve has a wall of 0.5 mm.
pytestmark = pytest.mark.filterwarnings("ignore:.*Too thin:mech3d.errors.OmissionWarning")
every_unit = pytest.mark.parametrize("units", MM)


def assert_true_parts(meshes):
    assert set(meshes) == set(NAMES)
    for name, mesh in meshes.items():
        assert mesh.is_volume
        assert mesh.volume == pytest.approx(VOLUMES[name], rel=0.01)
        np.testing.assert_allclose(mesh.bounds, BOUNDS[name], atol=0.02)


@every_unit
def test_the_posed_stl_is_watertight_and_in_millimetres(tmp_path, units):
    (path,) = write(sample(units), tmp_path / "a.stl", input=90)
    mesh = trimesh.load(path)
    assert mesh.is_volume
    assert mesh.volume == pytest.approx(sum(VOLUMES.values()), rel=0.01)
    np.testing.assert_allclose(mesh.bounds, [[-10, -10, -7], [20, 55, 13]], atol=0.02)


def test_parts_that_share_corners_are_not_welded_in_an_stl(tmp_path):
    boxes = (part(f"box {i}", "crank", Box((i, 0, 0), (i + 1, 1, 1))) for i in range(3))
    mesh = trimesh.load(write(rig(crank(), *boxes), tmp_path / "a.stl", input=33)[0])
    assert (mesh.is_volume, mesh.body_count) == (True, 3)


@every_unit
@pytest.mark.parametrize("suffix", [".stl", ".obj"])
def test_a_file_a_part_lies_flat(tmp_path, units, suffix):
    paths = write(sample(units), tmp_path / f"parts{suffix}", "parts")
    assert sorted(paths) == sorted((tmp_path / "parts").iterdir())
    meshes = dict(zip(NAMES, map(trimesh.load_mesh, paths), strict=True))
    for name, mesh in meshes.items():
        assert mesh.is_volume
        assert mesh.volume == pytest.approx(VOLUMES[name], rel=0.01)
        np.testing.assert_allclose(mesh.bounds[0], 0, atol=1e-6)
    np.testing.assert_allclose(meshes[ARM].extents, [60, 10, 4], atol=0.02)
    np.testing.assert_allclose(meshes[STUD].extents, [6, 6, 13], atol=0.04)


def test_a_tilted_plate_is_laid_on_the_face_that_has_no_pin(tmp_path):
    shape = Placed(
        Union((bar(50, 5, 2), Cylinder((25, 0, 1), (25, 0, -9), 2))), trimesh.transformations.euler_matrix(1, 2, 3)
    )
    mesh = trimesh.load(write(rig(crank(), part("arm", "crank", shape)), tmp_path / "parts.stl", "parts")[0])
    np.testing.assert_allclose(mesh.extents, [60, 10, 14], atol=0.02)
    assert mesh.center_mass[2] < 3


@pytest.mark.parametrize("tolerance", [0.02, 0.001])
def test_the_tolerance_is_how_far_facets_stray(tmp_path, tolerance):
    disc = rig(crank(), part("disc", "ground", Cylinder((0, 0, 0), (0, 0, 1), 20), tolerance=0.1))
    mesh = trimesh.load(write(disc, tmp_path / "a.stl", tolerance=tolerance)[0])
    assert tolerance / 2 < 20 * (1 - math.cos(2 * math.pi / len(mesh.vertices))) <= tolerance


@every_unit
def test_obj_keeps_names_and_colours(tmp_path, units):
    path, library = write(sample(units), tmp_path / "my model.obj", input=90)
    meshes = trimesh.load_scene(path, split_objects=True, group_material=False).geometry
    assert library.exists()
    assert_true_parts(meshes)
    assert {name: "#" + bytes(mesh.visual.material.diffuse[:3]).hex() for name, mesh in meshes.items()} == COLOURS


def strictly_read(path):
    """Each object's colour."""
    lib3mf = need_module("lib3mf")
    model = lib3mf.get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromFile(str(path))
    assert (reader.GetWarningCount(), model.GetUnit()) == (0, lib3mf.ModelUnit.MilliMeter)
    colours, objects = {}, model.GetMeshObjects()
    while objects.MoveNext():
        thing = objects.GetCurrentMeshObject()
        assert thing.IsManifoldAndOriented() or thing.GetType() == lib3mf.ObjectType.Surface
        group, index, _ = thing.GetObjectLevelProperty()
        colours[thing.GetName()] = "#" + bytes(model.GetBaseMaterialGroupByID(group).GetDisplayColor(index))[:3].hex()
    return colours


@every_unit
def test_3mf_assembled(tmp_path, units):
    (path,) = write(sample(units), tmp_path / "a.3mf", input=90)
    assert strictly_read(path) == COLOURS
    assert_true_parts(trimesh.load_scene(path).geometry)


def test_3mf_assembled_is_whole_for_a_reader_that_goes_by_the_usual_name(tmp_path):
    lib3mf = need_module("lib3mf")
    (path,) = write(sample(), tmp_path / "a.3mf", input=90)
    (plate,) = write(sample(), tmp_path / "plate.3mf", "plate")
    usual = tmp_path / "usual.3mf"
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(plate) as wrapping, zipfile.ZipFile(usual, "w") as archive:
        for name in wrapping.namelist():
            archive.writestr(name, (source if name == "3D/3dmodel.model" else wrapping).read(name))
    assert len(strictly_read(usual)) == 1
    assert trimesh.load_mesh(usual).volume == pytest.approx(sum(VOLUMES.values()), rel=0.01)
    model = lib3mf.get_wrapper().CreateModel()
    model.QueryReader("3mf").ReadFromFile(str(usual))
    objects = model.GetMeshObjects()
    objects.MoveNext()
    looks = {
        (each.ResourceID, each.PropertyIDs[0]) for each in objects.GetCurrentMeshObject().GetAllTriangleProperties()
    }
    colours = {bytes(model.GetBaseMaterialGroupByID(group).GetDisplayColor(index))[:3].hex() for group, index in looks}
    assert colours == {colour[1:] for colour in COLOURS.values()}


@every_unit
def test_3mf_plate_has_every_part_on_the_bed_and_apart(tmp_path, units):
    (path,) = write(sample(units), tmp_path / "a.3mf", "plate")
    assert strictly_read(path) == COLOURS
    boxes = [mesh.bounds for mesh in trimesh.load_scene(path).dump()]
    assert [box[0, 2] for box in boxes] == pytest.approx([0] * 4, abs=1e-5)
    for a, b in itertools.combinations(boxes, 2):
        assert np.maximum(a[0] - b[1], b[0] - a[1]).max() > 3
