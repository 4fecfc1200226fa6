import numpy as np
import pytest

import mech3d
from mech3d.dynamics.effort import drive_effort
from mech3d.dynamics.weighing import link_masses
from mech3d.scene import parse_scene

ARM = "format = 1\n[links]\nground = { O = [0, 0], H = [300, 0] }\narm = { O = [0, 0], A = [100, 0] }\n[drives.arm]\n"
ANGLE = np.radians(np.arange(361))


def torque(dynamics):
    return drive_effort(mech3d.simulate(parse_scene(f"{ARM}[dynamics]\n{dynamics}")))["arm"]


def test_a_weight_and_a_load_on_an_arm():
    weight = torque("gravity = [0, -9.81]\nlinks.arm = { mass = 2, centre = [50, 0] }")
    assert weight == pytest.approx(2 * 9.81 * 0.05 * np.cos(ANGLE))
    assert torque('loads.a = { point = "A", force = [7, 0] }') == pytest.approx(0.7 * np.sin(ANGLE))
    assert torque('loads.a = { link = "arm", torque = [0, 0, -3] }') == pytest.approx(3 + 0 * ANGLE)


def test_springs():
    length = np.sqrt(0.1 - 0.06 * np.cos(ANGLE))
    expected = 2000 * (length - 0.25) * 0.03 * np.sin(ANGLE) / length
    assert torque('springs.s = { between = ["H", "A"], stiffness = 2, free = 250 }') == pytest.approx(expected)
    assert torque('springs.s = { between = ["H", "A"], curve = [[150, 200], [450, -400]] }') == pytest.approx(expected)
    assert torque('springs.s = { link = "arm", stiffness = 0.1, free = 30 }') == pytest.approx(
        0.1 * np.arange(-30, 331)
    )


@pytest.mark.parametrize("name", ["four-bar", "rssr"])
def test_the_drives_power_is_the_rate_of_the_solids_kinetic_energy(name):
    assembly = mech3d.assemble(mech3d.simulate(name, 3600))
    motion, energy = assembly.motion, 0
    for link, mass in link_masses(assembly).items():
        spin = np.einsum("fji,fj->fi", motion.pose(link)[:, :3, :3], motion.angular_velocity(link))
        speed = motion.carried(link, mass.centre * 1000, 1) / 1000
        energy += (mass.mass * (speed**2).sum(1) + (spin @ mass.inertia * spin).sum(1)) / 2
    ((link, effort),) = mech3d.effort(assembly).items()
    power = effort * motion.omega(link)
    assert np.gradient(energy, motion.time)[1:-1] == pytest.approx(power[1:-1], abs=1e-3 * np.abs(power).max())


def test_a_spring_curve_that_the_motion_runs_off_is_refused():
    with pytest.raises(mech3d.InputError, match="from 200 to 400"):
        torque('springs.s = { between = ["H", "A"], curve = [[250, 0], [450, -400]] }')


@pytest.mark.parametrize(("unit", "in_a_newton_metre"), [("N·m", 1), ("N·mm", 1000), ("Ncm", 100)])
def test_a_torque_unit_in_a_tables_heading_is_converted_for_a_load_and_a_spring(tmp_path, unit, in_a_newton_metre):
    table = tmp_path / "torque.csv"
    table.write_text(f"angle [deg],torque [{unit}]\n0,0\n360,{-3 * in_a_newton_metre}\n", encoding="utf-8")
    curve = f'link = "arm", curve = "{table.as_posix()}"'
    expected = 3 * np.arange(360) / 360
    assert torque(f"loads.a = {{ {curve}, torque = [0, 0, 1] }}")[:-1] == pytest.approx(expected)
    assert torque(f"springs.s = {{ {curve} }}")[:-1] == pytest.approx(expected)
