"""MJCF, as MuJoCo runs it with the file's own options."""

from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mech3d
from mech3d.errors import MechanismError
from mech3d.formats import write
from mech3d.model.couplings import COUPLING_TYPES
from mech3d.model.joints import JOINT_TYPES
from mech3d.scene import parse_scene
from mech3d.solids.shapes import Mesh
from tests.dynamics.machines import GRAVITY, free_four_bar, free_rssr, slider_crank, tables_of
from tests.formats.samples import ARM, BOUNDS, NAMES, VOLUMES, sample
from tests.formats.simulators import OF_EACH_KIND, displacements, miss, of_kind, with_masses
from tests.kinematics.linkages import four_bar, scene
from tests.layout.chains import random_chain
from tests.solids.rigs import CRANK, crank, part, rig
from tests.support import assembled, need_module

CLOSE = 2e-3  # of the mechanism's size


class Simulation:
    def __init__(self, model, folder):
        self.mujoco = need_module("mujoco")
        notes = []
        (self.path,) = write(model, folder / "model.xml", notes=notes)
        self.notes = "\n".join(note.text for note in notes)
        self.motion = getattr(model, "motion", model)
        self.model = self.mujoco.MjModel.from_xml_path(str(self.path))
        self.data = self.mujoco.MjData(self.model)
        self.step = self.model.opt.timestep
        self.drives = [self.model.actuator(drive.name).id for drive in self.motion.mechanism.drives]

    def sites(self):
        self.mujoco.mj_kinematics(self.model, self.data)
        return [self.data.site(point).xpos.copy() for point in self.motion.points]

    def hold(self, control, steps):
        self.data.ctrl[self.drives] = control
        self.mujoco.mj_step(self.model, self.data, steps)

    def at_speed(self, read):
        """The times of 50 moments of the run, and what is read at each."""
        times = np.arange(round(self.motion.duration / self.step)) * self.step
        controls = np.array_split(displacements(self.motion, times), 50)
        readings = []
        for stretch in controls:
            for control in stretch:
                self.hold(control, 1)
            readings.append(read())
        return np.cumsum([len(each) for each in controls]) * self.step, np.array(readings)

    def in_jumps(self, count, read):
        times = np.linspace(0, self.motion.duration, count + 1)[1:]
        readings = []
        for control in displacements(self.motion, times):
            self.hold(control, 300)
            readings.append(read())
        return times, np.array(readings)

    def effort(self):
        return self.data.actuator_force[0]


@pytest.mark.parametrize("name", ["jansen", "rssr", "looper"])
def test_it_follows_our_run_at_full_speed_and_in_jumps(tmp_path, name):
    run = Simulation(assembled(name), tmp_path)
    assert miss(run.motion, [0], [run.sites()]) < 1e-9
    assert miss(run.motion, *run.at_speed(run.sites)) < CLOSE
    run.mujoco.mj_resetData(run.model, run.data)
    assert miss(run.motion, *run.in_jumps(12, run.sites)) < CLOSE
    assert (run.model.nu, run.model.nsite) == (1, len(run.motion.points))
    assert run.model.nmesh == len(assembled(name).parts)


@pytest.mark.parametrize("kind", OF_EACH_KIND)
def test_each_kind_of_joint_coupling_and_drive_moves_as_ours(tmp_path, kind):
    run = Simulation(of_kind(kind), tmp_path)

    def poses():
        run.sites()
        links = [link if link != "world" else "world_2" for link in run.motion.links]
        return [run.data.body(link).xmat.reshape(3, 3).copy() for link in links], run.sites()

    times = np.linspace(0, run.motion.duration, 25)[1:]
    readings = []
    for control in displacements(run.motion, times):
        run.hold(control, 200)
        readings.append(poses())
    turns, sites = zip(*readings, strict=True)
    assert miss(run.motion, times, sites) < CLOSE
    ours = np.stack([run.motion.at(times).pose(link)[:, :3, :3] for link in run.motion.links], axis=1)
    assert np.abs(turns - ours).max() < CLOSE
    assert run.model.body_mass.sum() == pytest.approx(0.1 * (len(run.motion.links) - 1), rel=1e-2)


def test_every_kind_is_among_those():
    mechanisms = [of_kind(kind).motion.mechanism for kind in OF_EACH_KIND]
    assert {joint.type for each in mechanisms for joint in each.joints.values()} == set(JOINT_TYPES)
    assert {type(one) for each in mechanisms for one in each.couplings} == set(COUPLING_TYPES.values())


@settings(derandomize=True, deadline=None, max_examples=6)
@given(st.integers(0, 10_000), st.integers(1, 4))
def test_any_chain_of_dyads_follows_even_with_no_masses(tmp_path_factory, seed, dyads):
    run = Simulation(rig(mech3d.simulate(random_chain(seed, dyads))), tmp_path_factory.mktemp("chain"))
    assert miss(run.motion, *run.in_jumps(24, run.sites)) < CLOSE
    assert "needs some mass in every link" in run.notes


def test_the_servo_gives_our_effort_against_weights_springs_and_loads(tmp_path):
    tables = tables_of("four-bar")
    springs = {
        "coil": {"between": ["Q", "A"], "stiffness": 0.05, "free": 60, "force": 2, "damping": 0.01},
        "short": {"between": ["O", "B"], "stiffness": 0.02, "free": -30},
        "spiral": {"link": "rocker", "stiffness": 0.003, "free": 20, "force": 0.1, "damping": 1e-4},
        "level": {"link": "coupler", "stiffness": 0.004, "free": -15},
    }
    loads = {
        "pull": {"point": "P", "force": [3, -2]},
        "thrust": {"point": "B", "link": "coupler", "force": [1, 4], "turns_with_link": True},
        "brake": {"link": "rocker", "torque": [0, 0, 0.2]},
    }
    run = Simulation(with_masses(tables, gravity=GRAVITY, springs=springs, loads=loads), tmp_path)
    times, efforts = run.at_speed(run.effort)
    (ours,) = mech3d.effort(run.motion.at(times)).values()
    assert np.abs(efforts - ours).max() < 5e-3 * np.abs(ours).max()
    assert not run.notes


def test_the_servo_gives_our_effort_through_a_cam_with_the_masses_of_the_parts(tmp_path):
    tables = tables_of("cam") | {"dynamics": {"gravity": [3, -9, -2]}}
    motion = mech3d.simulate(scene(**tables))
    run = Simulation(motion, tmp_path)
    times, efforts = run.at_speed(run.effort)
    (ours,) = mech3d.effort(motion.at(times)).values()
    assert np.abs(efforts - ours).max() < 0.03 * np.abs(ours).max()


def test_an_overconstrained_loop_of_balanced_shafts_is_stable(tmp_path):
    """With no parts, each link's token mass is at the centre of the cross."""
    run = Simulation(rig(mech3d.simulate("hooke")), tmp_path)
    assert miss(run.motion, *run.in_jumps(12, run.sites)) < CLOSE


def test_a_change_point_is_named_and_passed_at_speed(tmp_path):
    parallelogram = four_bar(100, 40, 100, 40, sketch={"B": [130, 28]}, start=45, stop=240)
    run = Simulation(rig(mech3d.simulate(parallelogram)), tmp_path)
    assert miss(run.motion, *run.at_speed(run.sites)) < CLOSE
    assert "change point" in run.notes


def test_light_parts_hold_a_heavy_load(tmp_path):
    dynamics = {"links": {"slider": {"mass": 0.01}}, "loads": {"press": {"point": "B", "force": [-5000, 0]}}}
    run = Simulation(rig(mech3d.simulate(slider_crank({"crank": {}}, dynamics))), tmp_path)
    assert miss(run.motion, *run.in_jumps(12, run.sites)) < CLOSE
    assert "armature" in run.notes


@pytest.mark.parametrize("machine", [free_four_bar, free_rssr])
def test_a_free_run_under_the_motor_is_ours(tmp_path, machine):
    run = Simulation(rig(mech3d.simulate(machine(time=0.1, torque=[[0, 0.3], [600, 0]]))), tmp_path)
    assert 'set actuatorgroupdisable="0"' in run.notes
    run.model.opt.disableactuator = 1 << 0
    run.hold(0, round(0.1 / run.step))
    assert np.ptp(run.motion.input) > 45
    assert miss(run.motion, [0.1], [run.sites()]) < CLOSE


def test_what_is_left_out_is_named_in_the_notes_and_in_the_file(tmp_path):
    dynamics = {
        "friction": 0.1,
        "springs": {"gas--strut": {"between": ["O", "B"], "curve": [[0, 9], [100, 5], [200, 4]]}},
        "loads": {"cut": {"point": "B", "force": [-20, 0], "acts": "resisting"}},
    }
    run = Simulation(rig(mech3d.simulate(slider_crank({"crank": {}}, dynamics))), tmp_path)
    parser = ElementTree.XMLParser(target=ElementTree.TreeBuilder(insert_comments=True))
    comments = [each.text for each in ElementTree.parse(run.path, parser).iter(ElementTree.Comment)]
    for words in ("The friction in O, ", "The curve of the spring gas", "The load cut varies"):
        assert words in run.notes
        assert any(words in comment for comment in comments)
    run.data.actuator("cut").ctrl = 0.5
    run.hold(np.pi / 2, 1000)
    assert run.effort() == pytest.approx(-0.5 * 20 * 0.04, rel=1e-3)


@pytest.mark.parametrize("units", ["mm", "in", "m"])
def test_masses_and_meshes_are_in_si_units(tmp_path, units):
    run = Simulation(sample(units), tmp_path)
    run.hold(np.pi / 2, 1000)
    run.sites()
    assert run.model.body_mass.sum() == pytest.approx(7800e-9 * sum(VOLUMES.values()), rel=0.01)
    for name in NAMES:
        mesh = run.model.mesh(name)
        geom = run.data.geom(name)
        vertices = run.model.mesh_vert[mesh.vertadr[0] :][: mesh.vertnum[0]] @ geom.xmat.reshape(3, 3).T + geom.xpos
        assert 1000 * np.array([vertices.min(axis=0), vertices.max(axis=0)]) == pytest.approx(
            np.array(BOUNDS[name]), abs=0.05
        )


def test_a_larger_model_is_simulated_at_the_size_of_its_scene(tmp_path):
    motion = mech3d.simulate(parse_scene(CRANK.format(units="mm", length=50) + "[solids]\nscale = 3\n"))
    for tolerance in (None, 0.01):
        notes = []
        (path,) = write(replace(sample(), motion=motion), tmp_path / "a.xml", tolerance=tolerance, notes=notes)
        model = need_module("mujoco").MjModel.from_xml_path(str(path))
        assert model.site("A").pos == pytest.approx([0.05, 0, 0])
        assert model.geom(ARM).size.max() == pytest.approx(0.03, rel=0.01)
        assert "not 3 times that" in notes[0].text


def test_open_surfaces_load(tmp_path):
    triangle = Mesh(np.array([[0.0, 0, 0], [9, 0, 0], [0, 9, 0]]), np.array([[0, 1, 2]]), closed=False)
    square = Mesh(np.vstack([triangle.vertices, [9, 9, 0]]), np.array([[0, 1, 2], [1, 3, 2]]), closed=False)
    run = Simulation(rig(crank(), part("triangle", "crank", triangle), part("square", "crank", square)), tmp_path)
    assert run.model.ngeom == 1
    assert "triangle is left out" in run.notes


def test_a_mechanism_whose_parts_cannot_be_laid_out_still_runs(tmp_path, monkeypatch):
    def no_layout(motion, draft):
        raise MechanismError("no room for the pins")

    monkeypatch.setattr("mech3d.layout.assemble", no_layout)
    run = Simulation(crank(), tmp_path)
    assert miss(run.motion, *run.in_jumps(4, run.sites)) < CLOSE
    assert "There are no meshes" in run.notes and "no room for the pins" in run.notes
