"""PrusaSlicer slices the print plates as they are, with no arranging."""

import re
import shutil
import subprocess

import numpy as np
import pytest
import trimesh

import mech3d
from mech3d.formats import write
from mech3d.scene import parse_scene
from tests.formats.samples import GEARED_FIVE_BAR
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
    slicer = shutil.which("prusa-slicer")
    need(slicer, "prusa-slicer is not installed")
    assembly = mech3d.assemble(parse_scene(GEARED_FIVE_BAR)) if name == "geared five-bar" else assembled(name)
    options = [f"--{key}={value}" for key, value in SETTINGS.items()]
    printed = []
    for plate in write(assembly, tmp_path / "plate.3mf", "plate", notes=[]):
        gcode = plate.with_suffix(".gcode")
        command = [slicer, "--export-gcode", "--dont-arrange", "--gcode-label-objects", *options]
        command += ["--datadir", tmp_path / "settings", "--output", gcode, plate]
        run = subprocess.run(command, capture_output=True, text=True, timeout=300)
        assert run.returncode == 0, run.stderr
        assert "Empty layer" not in run.stdout + run.stderr
        meshes = trimesh.load_scene(plate).geometry
        for part, points in extruded(gcode.read_text()).items():
            printed.append(part)
            assert points[:, 2].min() == pytest.approx(0.2), part
            assert points.min() > 0 and points.max() < 200, part
            # Within a layer of its top, or two where that is a point.
            assert points[:, 2].max() == pytest.approx(meshes[part].bounds[1, 2], abs=0.8), part
    assert sorted(printed) == sorted(part.name for part in assembly.parts)
