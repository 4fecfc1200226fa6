"""Blender itself opens, plays and renders the glTF."""

import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from mech3d.formats import write
from mech3d.kinematics import simulate
from mech3d.scene import parse_scene, read_scene
from tests.formats.samples import ARM, BASE, SLEEVE, STUD, sample
from tests.formats.test_gltf import blocks
from tests.solids.rigs import CRANK
from tests.support import need

# Blender turns each node's own axes from y up to z up, as it does the world's.
OWN_AXES = np.array([[1, 0, 0, 0], [0, 0, -1, 0], [0, 1, 0, 0], [0, 0, 0, 1]])
SWING = CRANK.format(units="in", length=20).replace("rpm = 60", "rpm = 7\nstop = 100")
# Each with a duration. None of them has Blender's frames on the simulation's, where any file would be right.
RUNS = {
    "planar": (lambda: read_scene("four-bar"), 7.3),
    "spatial": (lambda: read_scene("looper"), 2.9),
    "there and back": (lambda: parse_scene(SWING), None),
}


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    """By name, a motion and what Blender made of its file. Blender is started once, since that takes longest."""
    blender = shutil.which("blender")
    need(blender, "blender is not installed")
    folder = tmp_path_factory.mktemp("blender")
    motions = {name: simulate(scene()) for name, (scene, _) in RUNS.items()}
    files = {name: write(blocks(motions[name]), folder / f"{name}.glb", duration=RUNS[name][1])[0] for name in RUNS}
    files["sample"] = write(sample(), folder / "sample.glb")[0]
    script = Path(__file__).with_name("in_blender.py")
    command = [blender, "-b", "--factory-startup", "--python-exit-code", "1", "-P", script, "--", *files.values()]
    # Blender takes the libraries of the first Python on its PATH, which must not be that of a virtual environment.
    environment = {"PATH": str(Path(blender).parent), "HOME": str(folder), "TMPDIR": str(folder)}
    run = subprocess.run(command, capture_output=True, text=True, timeout=300, env=environment)
    assert run.returncode == 0, run.stdout + run.stderr
    return {
        name: (motions.get(name), json.loads(path.with_suffix(".json").read_text())) for name, path in files.items()
    }


@pytest.mark.parametrize("name", RUNS)
def test_blender_plays_the_traced_point_to_a_micrometre_and_renders_its_path(opened, name):
    motion, seen = opened[name]
    (point,) = motion.traced
    link = motion.mechanism.owners[point]
    metres = {"mm": 0.001, "in": 0.0254}[motion.scene.units]
    on_link = np.linalg.solve(motion.pose(link)[0], [*motion.position(point)[0], 1]) * [metres, metres, metres, 1]
    played = (np.array(seen["matrices"][link]) @ OWN_AXES @ on_link)[:, :3]

    loop = motion.duration * (1 if motion.periodic else 2)
    duration = RUNS[name][1] or loop
    assert len(played) == int(duration * seen["rate"]) + 1
    elapsed = np.arange(len(played)) / seen["rate"] * loop / duration
    true = motion.at(motion.duration - np.abs(motion.duration - elapsed)).position(point) * metres
    assert np.linalg.norm(played - true, axis=1).max() < 1e-6
    assert seen["trace_pixels"] > 50


def test_parts_hang_under_their_links_by_their_own_names(opened):
    objects = opened["sample"][1]["objects"]
    parents = {ARM: "crank", STUD: "crank", SLEEVE: "ground", BASE: "ground"}
    roots = dict.fromkeys(["crank", "ground", "trace A"])
    assert {name: each["parent"] for name, each in objects.items()} == parents | roots
    assert [name for name, each in objects.items() if each["animated"]] == ["crank"]
    motion, seen = opened["spatial"]
    assert set(seen["objects"]) == {*motion.links, "trace E"}  # a link and its main part are one, so none is renamed


def test_a_sleeve_is_shaded_round_with_sharp_rims(opened):
    sleeve = opened["sample"][1]["objects"][SLEEVE]
    corners = 1000 * np.array(sleeve["corners"]) @ OWN_AXES[:3, :3]
    normals = np.array(sleeve["normals"]) @ OWN_AXES[:3, :3]
    on_an_end = np.repeat(np.ptp(corners[:, 2].reshape(-1, 3), axis=1) < 1e-3, 3)
    radii = np.hypot(*corners[:, :2].T)[:, None]
    of_the_walls = corners * [1, 1, 0] / radii * np.sign(radii - 2.25)
    of_the_ends = np.sign(corners[:, 2:] + 2) * [0, 0, 1]
    # A facet's own normal would be off by 0.05 or more.
    np.testing.assert_allclose(normals, np.where(on_an_end[:, None], of_the_ends, of_the_walls), atol=0.005)
