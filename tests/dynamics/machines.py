"""Machines with stated masses, and Newton's and Euler's equations from nothing but a Motion's public members."""

import tomllib

import numpy as np

import mech3d
from tests.kinematics.linkages import bar, scene

GRAVITY = [0, -9.81, 0]


def tables_of(name):
    """Of a bundled scene, or of a scene's text."""
    text = mech3d.bundled()[name].read_text(encoding="utf-8") if name in mech3d.bundled() else name
    kept = tomllib.loads(text)
    return {key: table for key, table in kept.items() if key not in ("format", "solids", "film", "parts")}


def slider_crank(drive, dynamics, crank=40, rod=120, **more):
    links = {
        "ground": {"O": [0, 0], "S": [0, 0]},
        "crank": bar("O", "A", crank),
        "rod": bar("A", "B", rod),
        "slider": bar("B", "S", 0),
    }
    tables = {"points": {"B": [150, 0]}, "links": links, "joints": {"S": {"type": "prismatic", "axis": [1, 0]}}}
    dynamics = dynamics | {"links": {link: {"mass": 0} for link in list(links)[1:]} | dynamics.get("links", {})}
    return scene(**tables, drives=drive, dynamics=dynamics, **more)


def arm(drive, **dynamics):
    links = {"ground": {"O": [0, 0], "H": [300, 0]}, "arm": bar("O", "A", 100)}
    return scene(links=links, drives={"arm": drive}, dynamics={"links": {"arm": {"mass": 0}}} | dynamics)


def slide(drive, **dynamics):
    links = {"ground": {"S": [0, 0], "W": [-100, 0]}, "block": {"S": [0, 0], "M": [0, 0], "T": [0, 30]}}
    joints = {"S": {"type": "prismatic", "axis": [1, 0]}}
    return scene(links=links, joints=joints, drives={"block": drive}, dynamics=dynamics)


def random_mass(random):
    factor = random.normal(size=(3, 3)) * 0.01
    return {"mass": random.uniform(0.1, 2), "centre": random.uniform(-30, 30, 3), "inertia": factor @ factor.T}


def centre_and_tensor(motion, link):
    stated = motion.scene.document.dynamics.links[link]
    inertia = np.array(stated.inertia, float)
    inertia = inertia if inertia.ndim == 2 else np.eye(3) * inertia
    rotation = motion.pose(link)[:, :3, :3]
    return stated.mass, [*stated.centre, 0][:3], rotation @ inertia @ rotation.swapaxes(1, 2)


def imbalance(forces, link):
    """(frames, 3) of force and of moment that its joints and its weight leave over. The scene is in millimetres."""
    motion = forces.motion
    mass, local, tensor = centre_and_tensor(motion, link)
    centre = motion.carried(link, local) / 1000
    gravity = np.array([*motion.scene.document.dynamics.gravity, 0][:3])
    force = mass * (gravity - motion.carried(link, local, 2) / 1000)
    omega = motion.angular_velocity(link)
    moment = -np.einsum("fij,fj->fi", tensor, motion.angular_acceleration(link))
    moment -= np.cross(omega, np.einsum("fij,fj->fi", tensor, omega))
    for joint in (joint for joint, links in forces.joints.items() if link in links):
        force = force + forces.force(link, joint)
        moment += forces.moment(link, joint) + np.cross(forces.place(joint) / 1000 - centre, forces.force(link, joint))
    return force, moment


def energy(motion, metres=0.001):
    """Kinetic, and of the weights."""
    gravity = np.array([*motion.scene.document.dynamics.gravity, 0][:3])
    total = 0
    for link in motion.scene.document.dynamics.links:
        mass, local, tensor = centre_and_tensor(motion, link)
        omega = motion.angular_velocity(link)
        total += mass * ((motion.carried(link, local, 1) * metres) ** 2).sum(axis=1) / 2
        total += np.einsum("fi,fij,fj->f", omega, tensor, omega) / 2
        total -= mass * motion.carried(link, local) @ gravity * metres
    return total


def rod_mass(mass, length):
    """A slender bar along x, as thick as a tenth of its length."""
    across = mass * (length / 1000) ** 2 / 12
    return {"mass": mass, "centre": [length / 2, 0, 0], "inertia": [across / 50, across, across]}


def free_four_bar(time=0.5, torque=0.4):
    links = {
        "ground": bar("O", "Q", 100),
        "crank": bar("O", "A", 40),
        "coupler": bar("A", "B", 120),
        "rocker": bar("Q", "B", 80),
    }
    masses = {"crank": rod_mass(0.6, 40), "coupler": rod_mass(0.3, 120), "rocker": rod_mass(0.2, 80)}
    drives = {"crank": {"torque": torque, "time": time, "start": 60}}
    return scene(points={"B": [100, 80]}, links=links, drives=drives, dynamics={"gravity": GRAVITY, "links": masses})


def free_rssr(time=0.5, torque=0.2):
    tables = tables_of("rssr") | {"drives": {"crank": {"torque": torque, "time": time}}}
    rocker = {"mass": 0.2, "centre": [0, 0, -25], "inertia": [6e-5, 6e-5, 2e-6]}
    masses = {"crank": rod_mass(0.8, 25), "rod": rod_mass(0.15, 110), "rocker": rocker}
    return scene(**tables, dynamics={"gravity": [0, -2, -9.81], "links": masses})
