"""URDF, as MuJoCo reads it, with its loops closed from the JSON file alone."""

import json
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.optimize import approx_fprime
from scipy.spatial.transform import Rotation

from mech3d.formats import write
from mech3d.formats.urdf.robot import origin
from tests.dynamics.machines import GRAVITY, tables_of
from tests.formats.samples import BOUNDS, VOLUMES, sample
from tests.formats.simulators import OF_EACH_KIND, displacements, miss, of_kind, with_masses
from tests.support import assembled, need_module


class Robot:
    def __init__(self, model, folder):
        self.mujoco = need_module("mujoco")
        notes = []
        self.path, loops, *self.meshes = write(model, folder / "robot.urdf", notes=notes)
        self.notes = "\n".join(note.text for note in notes)
        self.loops = json.loads(loops.read_text(encoding="utf-8"))
        self.motion = model.motion
        self.model = self.mujoco.MjModel.from_xml_path(str(self.path))
        self.data = self.mujoco.MjData(self.model)
        self.pose(self.model.qpos0)
        self.starts = [self.coordinate(each) for each in self.loops["drives"].values()]

    def pose(self, joints):
        self.data.qpos = joints
        self.mujoco.mj_kinematics(self.model, self.data)

    def frame(self, name):
        body = self.data.body(name)
        return body.xpos.copy(), body.xmat.reshape(3, 3).copy()

    def total(self, terms):
        return sum(factor * self.data.joint(name).qpos[0] for name, factor in terms.items())

    def coordinate(self, drive):
        if "joints" in drive:
            return self.total(drive["joints"])
        axis = "xyz".index(drive["coordinate"][-1])
        if drive["coordinate"].startswith("r"):
            turn = self.frame(drive["base"])[1].T @ self.frame(drive["link"])[1]
            return Rotation.from_matrix(turn).as_euler("xyz")[axis]
        return self.frame(drive["point"])[0][axis]

    def gaps(self, joints, controls):
        self.pose(joints)
        drives = zip(self.loops["drives"].values(), self.starts, controls, strict=True)
        gaps = [self.coordinate(drive) - start - control for drive, start, control in drives]
        for joint in self.loops["closing_joints"]:
            (here, these), (there, those) = (self.frame(end["frame"]) for end in joint["ends"])
            held = {"spherical": [], "revolute": [2], "fixed": [0, 1, 2]}[joint["type"]]
            gaps += [*(10 * (here - there)), *(these - those)[:, held].ravel()]
        for coupling in self.loops["couplings"]:
            leader = self.total(coupling["leader"])
            added = np.interp(leader % (2 * np.pi), *np.transpose(coupling["course"])) if "course" in coupling else 0
            gaps.append(self.total(coupling["follower"]) - coupling["ratio"] * leader - added)
        return np.array(gaps)

    def closed(self, joints, controls):
        """By Newton's method, in steps too short to leave the branch."""
        for _ in range(50):
            gaps = self.gaps(joints, controls)
            if np.abs(gaps).max() < 1e-9:
                return joints
            slopes = approx_fprime(joints, self.gaps, 1e-7, controls).reshape(len(gaps), -1)
            change = np.linalg.lstsq(slopes, -gaps, rcond=1e-6)[0]
            joints = joints + change / max(1, np.abs(change).max() / 0.3)
        raise AssertionError(f"the joints do not close: {gaps}")

    def follow(self, count=24):
        """The times, and at each the joints' values and the points."""
        times = np.linspace(0, self.motion.duration, count + 1)
        joints = [self.model.qpos0.copy()]
        points = []
        for controls in displacements(self.motion, times):
            joints.append(self.closed(joints[-1], controls))
            points.append([self.frame(self.loops["points"][point])[0] for point in self.motion.points])
        return times, np.array(joints[1:]), points


@pytest.mark.parametrize("name", ["jansen", "rssr", "looper"])
def test_the_listed_joints_close_the_tree_on_our_run(tmp_path, name):
    robot = Robot(assembled(name), tmp_path)
    times, _, points = robot.follow()
    assert miss(robot.motion, times, points) < 1e-6
    assert len(robot.loops["closing_joints"]) == {"jansen": 3, "rssr": 1, "looper": 2}[name]
    assert len(robot.meshes) == robot.model.ngeom == len(assembled(name).parts)
    assert "robot.loops.json says how to close them" in robot.path.read_text(encoding="utf-8")
    for joint in robot.loops["closing_joints"]:
        for end in joint["ends"]:
            place, axes = robot.frame(end["link"])
            assert place + axes @ end["xyz"] == pytest.approx(robot.frame(end["frame"])[0], abs=1e-10)
            assert axes @ Rotation.from_euler("xyz", end["rpy"]).as_matrix() == pytest.approx(
                robot.frame(end["frame"])[1], abs=1e-9
            )


@pytest.mark.parametrize("kind", OF_EACH_KIND)
def test_each_kind_of_joint_coupling_and_drive_moves_as_ours(tmp_path, kind):
    robot = Robot(of_kind(kind), tmp_path)
    times, joints, points = robot.follow(12)
    assert miss(robot.motion, times, points) < (1e-4 if kind in ("cam", "geneva") else 1e-6)
    values = {robot.model.joint(index).name: column for index, column in enumerate(joints.T)}
    mimics = 0
    for joint in ElementTree.parse(robot.path).findall("joint"):
        own = values.get(joint.get("name"))
        for limit in joint.findall("limit"):
            assert float(limit.get("lower")) < own.min() <= own.max() < float(limit.get("upper"))
        for mimic in joint.findall("mimic"):
            assert own == pytest.approx(float(mimic.get("multiplier")) * values[mimic.get("joint")], abs=1e-7)
            mimics += 1
    assert mimics + sum(each["name"] in robot.notes for each in robot.loops["couplings"]) == len(
        robot.loops["couplings"]
    )


@pytest.mark.parametrize("units", ["mm", "in"])
def test_masses_and_meshes_are_in_si_units(tmp_path, units):
    robot = Robot(sample(units), tmp_path)
    robot.pose([np.pi / 2])
    assert robot.model.body_mass.sum() == pytest.approx(7800e-9 * sum(VOLUMES.values()), rel=0.01)
    boxes = []
    for index in range(robot.model.ngeom):
        mesh = robot.model.mesh(robot.model.geom_dataid[index])
        geom = robot.data.geom(index)
        vertices = robot.model.mesh_vert[mesh.vertadr[0] :][: mesh.vertnum[0]] @ geom.xmat.reshape(3, 3).T + geom.xpos
        boxes.append(1000 * np.array([vertices.min(axis=0), vertices.max(axis=0)]))
    for bounds in BOUNDS.values():
        assert min(np.abs(box - bounds).max() for box in boxes) < 0.05


def test_a_stated_mass_keeps_its_centre_and_its_tensor(tmp_path):
    tensor = np.array([[4, 1, -0.5], [1, 5, 0.3], [-0.5, 0.3, 6]]) * 1e-4
    masses = {link: {"mass": 0.3, "centre": [10, 20, 5], "inertia": tensor} for link in ("crank", "rod", "rocker")}
    robot = Robot(with_masses(tables_of("rssr"), links=masses), tmp_path)
    for link in masses:
        pose = robot.motion.pose(link)[0]
        axes = robot.data.body(link).ximat.reshape(3, 3)
        assert robot.data.body(link).xipos == pytest.approx((pose @ [10, 20, 5, 1])[:3] / 1000, abs=1e-10)
        in_world = axes * robot.model.body(link).inertia @ axes.T
        assert in_world == pytest.approx(pose[:3, :3] @ tensor @ pose[:3, :3].T, abs=1e-9)


def test_forces_are_named_as_left_out(tmp_path):
    dynamics = {"gravity": GRAVITY, "friction": 0.1, "springs": {"coil": {"between": ["Q", "A"], "stiffness": 1}}}
    robot = Robot(with_masses(tables_of("four-bar"), **dynamics), tmp_path)
    for text in (robot.notes, robot.path.read_text(encoding="utf-8"), " ".join(robot.loops["notes"])):
        assert "gravity, the spring coil and friction" in text


@settings(derandomize=True, deadline=None, max_examples=30)
@given(st.tuples(*[st.floats(-180, 180)] * 3))
@example((30, 90, 50))
@example((30, -90, 50))
def test_any_rotation_has_its_roll_pitch_and_yaw(angles):
    pose = np.eye(4)
    pose[:3, :3] = Rotation.from_euler("xyz", angles, degrees=True).as_matrix()
    assert Rotation.from_euler("xyz", origin(pose)["rpy"]).as_matrix() == pytest.approx(pose[:3, :3], abs=1e-12)
