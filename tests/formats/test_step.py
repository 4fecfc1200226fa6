import signal
import subprocess
import sys

import numpy as np
import pytest
import trimesh

from mech3d.formats import write
from mech3d.solids.accurate_mesh import accurate_mesh
from mech3d.solids.shapes import Cylinder, Mesh, Placed
from mech3d.solids.user_parts.reading import read_mesh
from tests.formats.samples import BOUNDS, COLOURS, MM, NAMES, VOLUMES, sample
from tests.solids.rigs import crank, part, rig
from tests.support import assembled, need_module


@pytest.fixture
def solids():
    """Read a file with gmsh: for each solid, its name, volume, centre, colour and kinds of face."""
    need_module("OCP")
    gmsh = need_module("gmsh")

    def read(path):
        gmsh.clear()
        gmsh.open(str(path))
        model, found = gmsh.model, []
        for solid in model.getEntities(3):
            faces = model.getBoundary([solid], oriented=False)
            found.append(
                {
                    "name": model.getEntityName(*solid),
                    "volume": model.occ.getMass(*solid),
                    "centre": np.array(model.occ.getCenterOfMass(*solid)),
                    "colour": "#" + bytes(model.getColor(*solid)[:3]).hex(),
                    "faces": sorted(model.getType(*face) for face in faces),
                }
            )
        return found

    gmsh.initialize(interruptible=False)
    if hasattr(signal, "SIGPIPE"):  # gmsh makes a broken pipe fatal, which would kill a later test's process
        signal.signal(signal.SIGPIPE, signal.SIG_IGN)
    gmsh.option.setNumber("General.Terminal", 0)
    yield read
    gmsh.finalize()


@pytest.mark.parametrize("units", MM)
def test_named_exact_solids_in_millimetres(tmp_path, units, solids, capfd):
    (path,) = write(sample(units), tmp_path / "a.step", input=90)
    assert capfd.readouterr() == ("", "")
    assert path.read_bytes().isascii()
    found = solids(path)
    for name, link, solid in zip(NAMES, ("crank", "crank", "ground", "ground"), found, strict=True):
        assert solid["name"].endswith(f"/{link}/{link}/{name}/{name}")  # each as a component, and as a product
        assert solid["volume"] == pytest.approx(VOLUMES[name], rel=1e-5)
    np.testing.assert_allclose(found[0]["centre"], np.mean(BOUNDS[NAMES[0]], axis=0), atol=1e-6)
    assert found[0]["faces"] == ["Cylinder"] * 4 + ["Plane"] * 4
    assert found[1]["faces"] == ["Cylinder"] * 2 + ["Plane"] + ["Sphere"] * 2  # in halves, for older kernels
    assert [solid["colour"] for solid in found] == list(COLOURS.values())


def test_identical_parts_are_instances_of_one_exact_solid(tmp_path, solids):
    """The spatial scenes are read in FreeCAD."""
    assembly = assembled("jansen")
    (path,) = write(assembly, tmp_path / "a.step")
    (table,) = write(assembly, tmp_path / "parts.csv", "parts")
    kinds_of_part = len(table.read_text(encoding="utf-8-sig").splitlines()) - 1
    # Two links of one shape differ in colour, and so are two products.
    assert kinds_of_part <= path.read_text().count("MANIFOLD_SOLID_BREP") <= kinds_of_part + len(assembly.motion.links)
    assert kinds_of_part + len(assembly.motion.links) < len(assembly.parts)
    found = {solid["name"].split("/")[-2]: solid for solid in solids(path)}
    assert len(found) == len(assembly.parts)
    for each in assembly.parts:
        mesh = trimesh.Trimesh(accurate_mesh(each).vertices, accurate_mesh(each).faces)
        mesh.apply_transform(assembly.poses(each)[0])
        assert found[each.name]["volume"] == pytest.approx(mesh.volume, rel=0.01), each.name
        np.testing.assert_allclose(found[each.name]["centre"], mesh.center_mass, atol=0.05, err_msg=each.name)
        assert found[each.name]["faces"].count("Plane") < 60, each.name


@pytest.mark.filterwarnings("ignore::mech3d.errors.OmissionWarning")
def test_a_fine_user_mesh_becomes_a_solid_of_few_enough_faces(tmp_path, solids):
    ball = trimesh.creation.icosphere(5, radius=10)
    (solid,) = solids(
        write(rig(crank(), part("ball", "crank", Mesh(ball.vertices, ball.faces))), tmp_path / "a.stp")[0]
    )
    assert len(solid["faces"]) <= 5000
    assert solid["volume"] == pytest.approx(ball.volume, rel=0.01)


def test_a_users_step_part_is_read_in_scene_units_and_goes_back_exact(tmp_path, solids):
    (path,) = write(
        rig(crank(), part("cone", "ground", Cylinder((0, 0, 0), (0, 0, 25.4), 25.4, 12.7))), tmp_path / "in.step"
    )
    motion = crank(units="in", length=2)
    mesh = read_mesh(path, motion.scene).solid
    assert trimesh.Trimesh(mesh.vertices, mesh.faces).volume == pytest.approx(np.pi * 7 / 12, rel=0.002)
    shape = Placed(mesh, trimesh.transformations.translation_matrix([2, 0, 0]))
    (solid,) = solids(write(rig(motion, part("tool", "crank", shape)), tmp_path / "out.step")[0])
    assert solid["faces"] == ["Cone", "Plane", "Plane"]
    assert solid["centre"][0] == pytest.approx(50.8)


def test_without_the_extra_the_message_gives_the_install_line(tmp_path):
    code = """
import sys
sys.modules["OCP"] = None
from mech3d import errors, formats, kinematics, scene
try:
    formats.write(kinematics.simulate(scene.read_scene("four-bar")), sys.argv[1])
except errors.SetupError as error:
    print(error)
"""
    run = subprocess.run([sys.executable, "-c", code, tmp_path / "a.step"], capture_output=True, text=True, check=True)
    assert 'pip install "mech3d[step]"' in run.stdout
