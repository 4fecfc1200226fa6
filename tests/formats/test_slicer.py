"""PrusaSlicer slices the print plates as they are, with no arranging, and takes an assembly as one object of parts."""

import re
import shutil
import subprocess
import zipfile
from xml.etree import ElementTree

import numpy as np
import pytest
import trimesh

import mech3d
from mech3d.formats import write
from mech3d.scene import parse_scene
from mech3d.solids.shapes import Box, Mesh
from tests.formats.samples import BOUNDS, GEARED_FIVE_BAR, NAMES, VOLUMES, sample
from tests.solids import rigs
from tests.support import assembled, need

# Coarse and hollow, to be quick. The first layer is the usual one, since that is where a poor stance fails.
SETTINGS = {
    "bed-shape": "0x0,200x0,200x200,0x200",
    "first-layer-height": 0.2,
    "layer-height": 0.4,
    "perimeters": 1,
    "fill-density": "0%",
    "top-solid-layers": 0,
    "bottom-solid-layers": 1,
    "skirts": 0,
    "seam-position": "rear",  # the default casts rays at every part, which is slow
}


def run_slicer(folder, *arguments):
    """What it printed."""
    slicer = shutil.which("prusa-slicer")
    need(slicer, "prusa-slicer is not installed")
    command = [slicer, "--dont-arrange", "--datadir", folder / "settings", *arguments]
    run = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert run.returncode == 0, run.stderr
    return run.stdout + run.stderr


def as_the_slicer_has_it(path):
    """The parts' meshes by name, in the project that PrusaSlicer saves after it has read the file."""
    project = path.with_name("project.3mf")
    run_slicer(path.parent, "--export-3mf", "--output", project, path)
    with zipfile.ZipFile(project) as archive:
        listing = ElementTree.fromstring(archive.read("Metadata/Slic3r_PE_model.config"))
    assert len(listing) == 1, "it is not one object"
    mesh = trimesh.load_mesh(project, process=False)
    parts = {}
    for volume in listing.iter("volume"):
        faces = np.arange(int(volume.get("firstid")), int(volume.get("lastid")) + 1)
        parts[volume.find("metadata[@key='name']").get("value")] = mesh.submesh([faces], repair=False)[0]
    return parts


def extruded(gcode):
    """By object, the (k, 3) points to which plastic is laid."""
    points = {}
    name = None
    height = 0.0
    for line in gcode.splitlines():
        if found := re.match(r"; printing object (.*) id:\d+", line):
            name = found[1]
        elif line.startswith(";Z:"):
            height = float(line[3:])
        elif found := re.match(r"G1 X([-.\d]+) Y([-.\d]+) E", line):
            points.setdefault(name, []).append((float(found[1]), float(found[2]), height))
    return {name: np.array(rows) for name, rows in points.items()}


@pytest.mark.parametrize("name", ["four-bar", "jansen", "geared five-bar", "hooke", "looper"])
def test_prusaslicer_prints_every_part_from_the_first_layer_and_on_the_bed(tmp_path, name):
    assembly = mech3d.assemble(parse_scene(GEARED_FIVE_BAR)) if name == "geared five-bar" else assembled(name)
    options = [f"--{key}={value}" for key, value in SETTINGS.items()]
    printed = []
    for plate in write(assembly, tmp_path / "plate.3mf", "plate", notes=[]):
        gcode = plate.with_suffix(".gcode")
        said = run_slicer(tmp_path, "--export-gcode", "--gcode-label-objects", *options, "--output", gcode, plate)
        assert "Empty layer" not in said
        meshes = trimesh.load_scene(plate).geometry
        for part, points in extruded(gcode.read_text()).items():
            printed.append(part)
            assert points[:, 2].min() == pytest.approx(0.2), part
            assert points.min() > 0 and points.max() < 200, part
            # Within a layer of its top, or two where that is a point.
            assert points[:, 2].max() == pytest.approx(meshes[part].bounds[1, 2], abs=0.8), part
    assert sorted(printed) == sorted(part.name for part in assembly.parts)


def test_an_assembly_is_one_object_whose_parts_keep_their_names_and_places(tmp_path):
    parts = as_the_slicer_has_it(write(sample("in"), tmp_path / "a.3mf", input=90)[0])
    assert tuple(parts) == NAMES
    lift = [0, 0, 7]  # the whole is stood on the bed
    for name, mesh in parts.items():
        np.testing.assert_allclose(mesh.bounds - lift, BOUNDS[name], atol=0.02)
        assert mesh.volume == pytest.approx(VOLUMES[name], rel=0.01)


def test_an_open_surface_does_not_keep_the_assembly_from_opening(tmp_path):
    sheet = Mesh(np.array([[0, 0, 5], [9, 0, 5], [0, 9, 6.0]]), np.array([[0, 1, 2]]), closed=False)
    both = rigs.part("block", "crank", Box((0, 0, 0), (4, 4, 4))), rigs.part("sheet", "ground", sheet)
    notes = []
    parts = as_the_slicer_has_it(write(rigs.rig(rigs.crank(), *both), tmp_path / "a.3mf", notes=notes)[0])
    assert list(parts) == ["block"]
    assert "PrusaSlicer opens the assembly without sheet." in [note.text for note in notes]
