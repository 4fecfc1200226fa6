import json
import shutil
import subprocess
from functools import partial

import numpy as np
import pygltflib
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from mech3d.formats import write
from mech3d.formats.contents.keyframes import keyframes
from mech3d.formats.request import ExportRequest
from mech3d.kinematics import simulate
from mech3d.scene import parse_scene, read_scene
from mech3d.solids.shapes import Box, Cylinder
from tests.formats.samples import BOUNDS, MM, NAMES, sample
from tests.solids.rigs import CRANK, crank, part, rig
from tests.support import need

VALIDATE = """
require('gltf-validator').validateBytes(new Uint8Array(require('fs').readFileSync(process.argv[1])))
    .then(report => console.log(JSON.stringify(report.issues)))
"""
Z_UP = Rotation.from_euler("x", 90, degrees=True)


def floats(file, index):
    accessor = file.accessors[index]
    view = file.bufferViews[accessor.bufferView]
    return np.frombuffer(file.binary_blob(), "<f4", view.byteLength // 4, view.byteOffset).reshape(accessor.count, -1)


def tracks(path, name):
    """A node's times, translations and rotations, turned back to z up."""
    file = pygltflib.GLTF2().load(path)
    values = partial(floats, file)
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


def assert_valid(path):
    found = (
        shutil.which("node")
        and not subprocess.run(["node", "-e", "require('gltf-validator')"], capture_output=True).returncode
    )
    need(found, "needs npm's gltf-validator, in a folder on NODE_PATH")
    issues = json.loads(subprocess.run(["node", "-e", VALIDATE, path], capture_output=True, check=True).stdout)
    assert issues["messages"] == []


@pytest.mark.parametrize(("units", "duration"), [("mm", None), ("in", 0.01), ("m", 7.3)])
def test_the_validator_has_nothing_to_say(tmp_path, units, duration):
    assert_valid(write(sample(units), tmp_path / "a.glb", duration=duration, points=["A", "O"])[0])


@pytest.mark.parametrize("units", MM)
def test_a_node_a_part_in_metres_with_y_up(tmp_path, units):
    scene = trimesh.load_scene(write(sample(units), tmp_path / "a.glb")[0])
    assert set(scene.graph.nodes_geometry) == {*NAMES, "trace A"}
    for name in NAMES:
        pose, key = scene.graph[name]
        mesh = scene.geometry[key].copy().apply_transform(pose)
        mesh.merge_vertices(merge_norm=True)  # a vertex on a sharp edge has a copy for each normal
        assert mesh.is_volume
        points = Z_UP.apply(np.array(mesh.vertices)) * 1000
        points = points[:, [1, 0, 2]] if name in NAMES[:2] else points  # the bounds are for the crank at 90°
        np.testing.assert_allclose([points.min(axis=0), points.max(axis=0)], BOUNDS[name], atol=0.02)
    file = pygltflib.GLTF2().load(tmp_path / "a.glb")
    line, _tube = file.meshes[file.nodes[-1].mesh].primitives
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
    assert len(tracks(write(sample(steps=2), tmp_path / "a.glb")[0], "crank")[0]) == 361


def test_a_run_that_does_not_close_is_played_there_and_back(tmp_path):
    motion = simulate(parse_scene(CRANK.format(units="mm", length=50) + "stop = 90"))
    times, _, turns = tracks(write(blocks(motion), tmp_path / "a.glb")[0], "crank")
    assert times[-1] == pytest.approx(0.5)
    np.testing.assert_allclose(turns[[0, len(turns) // 2, -1], 0, 0], [1, 0, 1], atol=1e-6)


def test_a_duration_is_that_of_the_whole_loop(tmp_path):
    motion = simulate(parse_scene(CRANK.format(units="mm", length=50) + "stop = 90"))
    times, _, turns = tracks(write(blocks(motion), tmp_path / "a.glb", duration=6)[0], "crank")
    assert times[-1] == 6
    angles = np.degrees(np.arctan2(turns[:, 1, 0], turns[:, 0, 0]))
    np.testing.assert_allclose(angles, 90 - 30 * np.abs(times - 3), atol=1e-4)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(duration=st.floats(0.01, 500), rate=st.sampled_from([24, 30, 60]))
def test_each_frame_of_a_player_has_a_key(duration, rate):
    keys = keyframes(ExportRequest(crank(), duration=duration))
    assert (np.diff(keys.times) > 0).all()
    assert keys.times[[0, -1]] == pytest.approx([0, duration])
    shown = np.arange(0, rate * duration - 0.001) / rate
    at = np.searchsorted(keys.times, shown.astype(np.float32))
    np.testing.assert_allclose(keys.motion.input[keys.frames[at]], 360 * shown / duration, atol=1e-9)


@pytest.mark.parametrize(("duration", "words"), [(0.1, "too fast to follow"), (86_400, "player interpolates")])
def test_a_note_tells_of_a_loop_that_is_too_short_or_too_long_for_a_player(tmp_path, duration, words):
    notes = []
    write(sample(), tmp_path / "a.glb", duration=duration, notes=notes)
    assert [words in note.text for note in notes] == [True]


def test_a_link_carries_its_parts_and_like_parts_share_a_mesh(tmp_path):
    pins = [part(f"pin {x}", "crank", Cylinder((x, 0, 1), (x, 0, 9), 2)) for x in (0, 50)]
    plate = part("crank", "crank", Box((0, -5, 0), (50, 5, 1)), colour="#cc3311")
    (path,) = write(rig(crank(), *pins, plate, part("base", "ground", Box((0, 0, -2), (9, 9, -1)))), tmp_path / "a.glb")
    file = pygltflib.GLTF2().load(path)
    nodes = {node.name: node for node in file.nodes}
    roots = [file.nodes[index] for index in file.scenes[0].nodes]
    tree = {root.name: [file.nodes[index].name for index in root.children] for root in roots}
    assert tree == {"crank": ["pin 0", "pin 50"], "ground": ["base"], "trace A": []}
    assert {file.nodes[channel.target.node].name for channel in file.animations[0].channels} == {"crank"}
    assert nodes["pin 0"].mesh == nodes["pin 50"].mesh != nodes["crank"].mesh
    assert nodes["pin 50"].translation == pytest.approx([0.05, 0, 0])
    assert [material.name for material in file.materials] == ["steel #3366cc", "crank", "trace"]


def test_a_part_keeps_its_name_if_another_link_has_it(tmp_path):
    cube = Box((0, 0, 0), (1, 1, 1))
    (path,) = write(rig(crank(), part("crank", "ground", cube), part("arm", "crank", cube)), tmp_path / "a.glb")
    names = [node.name for node in pygltflib.GLTF2().load(path).nodes]
    assert sorted(names) == ["arm", "crank", "ground", "link crank", "trace A"]


def test_a_tube_goes_once_round_a_path_of_many_laps_and_a_still_point_has_none(tmp_path):
    motion = simulate(parse_scene(CRANK.format(units="in", length=2) + "stop = 1080\n[solids]\nscale = 2"), 6)
    scene = trimesh.load_scene(write(blocks(motion), tmp_path / "a.glb", points=["A", "O"])[0])
    assert "trace O" not in scene.geometry
    tube = scene.geometry["trace A"]
    x, y, z = 1000 * Z_UP.apply(np.array(tube.vertices)).T
    radii = np.hypot(np.hypot(x, y) - 101.6, z)
    assert 0.1 < radii.min() <= radii.max() < 1
    assert 1e6 * tube.area == pytest.approx(2 * np.pi * 101.6 * 2 * np.pi * radii.mean(), rel=0.1)
