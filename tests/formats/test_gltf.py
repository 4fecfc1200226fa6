import json
import shutil
import subprocess

import numpy as np
import pygltflib
import pytest
import trimesh
from scipy.spatial.transform import Rotation

from mech3d.formats import write
from mech3d.kinematics import simulate
from mech3d.scene import parse_scene, read_scene
from mech3d.solids.shapes import Box
from tests.formats.samples import ARM, BOUNDS, MM, NAMES, sample
from tests.solids.rigs import CRANK, part, rig
from tests.support import need

VALIDATE = """
require('gltf-validator').validateBytes(new Uint8Array(require('fs').readFileSync(process.argv[1])))
    .then(report => console.log(JSON.stringify(report.issues)))
"""
Z_UP = Rotation.from_euler("x", 90, degrees=True)


def tracks(path, name):
    """A node's times, translations and rotations, turned back to z up."""
    file = pygltflib.GLTF2().load(path)

    def values(index):
        accessor = file.accessors[index]
        view = file.bufferViews[accessor.bufferView]
        return np.frombuffer(file.binary_blob(), "<f4", view.byteLength // 4, view.byteOffset).reshape(
            accessor.count, -1
        )

    (run,) = file.animations
    found = {
        each.target.path: run.samplers[each.sampler]
        for each in run.channels
        if file.nodes[each.target.node].name == name
    }
    turns = values(found["rotation"].output).astype(float)
    assert ((turns[1:] * turns[:-1]).sum(axis=1) > 0.99).all()
    shifts = Z_UP.apply(values(found["translation"].output).astype(float))
    return values(found["rotation"].input)[:, 0], shifts, (Z_UP * Rotation.from_quat(turns)).as_matrix()


def blocks(motion):
    return rig(motion, *(part(link, link, Box((0, 0, 0), (1, 1, 1))) for link in motion.links))


@pytest.mark.parametrize("units", MM)
def test_the_validator_has_nothing_to_say(tmp_path, units):
    found = (
        shutil.which("node")
        and not subprocess.run(["node", "-e", "require('gltf-validator')"], capture_output=True).returncode
    )
    need(found, "needs npm's gltf-validator, in a folder on NODE_PATH")
    (path,) = write(sample(units), tmp_path / "a.glb")
    issues = json.loads(subprocess.run(["node", "-e", VALIDATE, path], capture_output=True, check=True).stdout)
    assert issues["messages"] == []


@pytest.mark.parametrize("units", MM)
def test_a_node_a_part_in_metres_with_y_up(tmp_path, units):
    scene = trimesh.load_scene(write(sample(units), tmp_path / "a.glb")[0])
    assert set(scene.graph.nodes_geometry) == set(NAMES)
    for name in NAMES:
        pose, key = scene.graph[name]
        mesh = scene.geometry[key].copy().apply_transform(pose)
        assert mesh.is_volume
        points = Z_UP.apply(np.array(mesh.vertices)) * 1000
        points = points[:, [1, 0, 2]] if name in NAMES[:2] else points  # the bounds are for the crank at 90°
        np.testing.assert_allclose([points.min(axis=0), points.max(axis=0)], BOUNDS[name], atol=0.02)
    file = pygltflib.GLTF2().load(tmp_path / "a.glb")
    (line,) = file.meshes[file.nodes[-1].mesh].primitives
    assert (file.nodes[-1].name, line.mode) == ("trace A", pygltflib.LINE_STRIP)
    assert file.accessors[line.attributes.POSITION].max == pytest.approx([0.05, 0, 0.05])


@pytest.mark.parametrize("name", ["looper", "bennett"])
def test_poses_match_the_simulation_and_loop(tmp_path, name):
    motion = simulate(read_scene(name))
    (path,) = write(blocks(motion), tmp_path / "a.glb")
    for link in set(motion.links) - {"ground"}:
        times, shifts, turns = tracks(path, link)
        np.testing.assert_allclose(times, motion.time, atol=1e-6)
        np.testing.assert_allclose(shifts * 1000, motion.pose(link)[:, :3, 3], atol=1e-4)
        np.testing.assert_allclose(turns, motion.pose(link)[:, :3, :3], atol=1e-6)
        np.testing.assert_allclose(turns[-1], turns[0], atol=1e-6)


def test_few_steps_still_give_a_smooth_turn(tmp_path):
    assert len(tracks(write(sample(steps=2), tmp_path / "a.glb")[0], ARM)[0]) == 361


def test_a_run_that_does_not_close_is_played_there_and_back(tmp_path):
    motion = simulate(parse_scene(CRANK.format(units="mm", length=50) + "stop = 90"))
    times, _, turns = tracks(write(blocks(motion), tmp_path / "a.glb")[0], "crank")
    assert times[-1] == pytest.approx(0.5)
    np.testing.assert_allclose(turns[[0, len(turns) // 2, -1], 0, 0], [1, 0, 1], atol=1e-6)
