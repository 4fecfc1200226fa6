"""Well-known hard cases: many loops, many drives, redundancy, and singular poses in series."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mech3d.kinematics import simulate
from tests.kinematics.linkages import assert_derivatives, scene, worst_gap

BALL = {"type": "spherical"}


def run(mobility, steps=36, **tables):
    motion = simulate(scene(**tables), steps)
    assert worst_gap(motion) < 1e-9
    assert_derivatives(motion)
    assert motion.mobility.mobility == mobility
    return motion


def ring(radius, degrees, height=0.0):
    return np.array([radius * np.cos(np.radians(degrees)), radius * np.sin(np.radians(degrees)), height])


def test_rectangular_bricard():
    corners = [[0, 0, 1], [1, 0, 1], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 1, 1]]
    axes = [
        np.cross(np.subtract(corners[n], corners[n - 1]), np.subtract(corners[(n + 1) % 6], corners[n]))
        for n in range(6)
    ]
    links = {"ground": ["P5", "P0"]} | {f"bar{n}": [f"P{n}", f"P{n + 1}"] for n in range(5)}
    joints = {f"P{n}": {"axis": axis} for n, axis in enumerate(axes)}
    points = {f"P{n}": corner for n, corner in enumerate(corners)}
    motion = run(1, units="m", points=points, links=links, joints=joints, drives={"bar0": {"start": -25, "stop": 25}})
    assert motion.mobility.redundant == 1


@pytest.mark.parametrize("closed_forms", [True, False])
def test_row_of_parallelograms_lies_flat_all_at_once(closed_forms):
    count = 4
    points = {f"{name}{n}": [n, height] for n in range(count + 1) for name, height in (("A", 0), ("B", 1))}
    links = {"ground": [f"A{n}" for n in range(count + 1)]} | {f"post{n}": [f"A{n}", f"B{n}"] for n in range(count + 1)}
    links |= {f"beam{n}": [f"B{n}", f"B{n + 1}"] for n in range(count)}
    motion = simulate(scene(points=points, links=links, drives={"post0": {"stop": 720}}), 16, closed_forms=closed_forms)
    assert_allclose(motion.angle(f"post{count}"), motion.input, atol=1e-7)
    assert_allclose(motion.omega(f"post{count}"), 2 * np.pi, atol=1e-6)
    assert motion.change_points == pytest.approx([90, 270, 450, 630], abs=0.01)


def test_parallelogram_that_just_lies_flat_at_its_drivers_dead_centre_goes_back():
    reach = 100 + 80 * np.exp(1j * (np.pi - np.arccos((100**2 + 80**2 - 160**2) / 16000)))
    pivot, tip = 100 + 1.5 * (reach - 100), 100 + 80j
    points = {"O": 0j, "Q": 100 + 0j, "R": complex(pivot), "B": tip, "C": complex(pivot + 80j)}
    links = {"ground": ["O", "Q", "R"], "rocker": ["Q", "B"], "tie": ["B", "C"], "follower": ["R", "C"]}
    links |= {"crank": {"O": [0, 0], "A": [40, 0]}, "coupler": {"A": [0, 0], "B": [120, 0]}}
    motion = run(1, 3600, points=points, links=links, drives={"crank": {"start": 100}})
    assert_allclose(motion.angle("follower"), motion.angle("rocker"), atol=1e-6)


def test_stewart_platform():
    points, links, joints, drives = {}, {"ground": [], "table": []}, {}, {}
    for n in range(6):
        side = (-1) ** n
        foot, head = ring(100, 120 * (n // 2) + 15 * side), ring(60, 120 * (n // 2) + 45 * side, 120)
        points |= {f"F{n}": foot, f"H{n}": head, f"S{n}": (foot + head) / 2}
        links["ground"].append(f"F{n}")
        links["table"].append(f"H{n}")
        links |= {f"barrel{n}": [f"F{n}", f"S{n}"], f"ram{n}": [f"S{n}", f"H{n}"]}
        joints |= {f"F{n}": BALL, f"H{n}": BALL, f"S{n}": {"type": "prismatic", "axis": head - foot}}
        drives[f"ram{n}"] = {"relative_to": f"barrel{n}", "law": "harmonic", "start": -2 * n, "stop": 5 + 3 * n}
    motion = run(6, points=points, links=links, joints=joints, drives=drives)
    legs = np.linalg.norm(motion.position("H5") - motion.position("F5"), axis=1)
    assert_allclose(legs[[0, 18]] - np.linalg.norm(points["H5"] - points["F5"]), [-10, 20])
    assert len(motion.mobility.idle) == 6


def test_delta_robot_keeps_its_platform_level():
    points, links, joints, drives = {}, {"ground": [], "platform": []}, {}, {}
    for n in range(3):
        across = ring(1, 120 * n + 90)
        points[f"O{n}"], joints[f"O{n}"], links[f"arm{n}"] = ring(60, 120 * n), {"axis": across}, [f"O{n}"]
        links["ground"].append(f"O{n}")
        drives[f"arm{n}"] = {"law": "cycloidal", "start": -10, "stop": 15 * (n + 1), "time": 0.5 / (1 + n % 2)}
        for side, sign in (("l", 1), ("r", -1)):
            elbow, wrist = f"E{n}{side}", f"W{n}{side}"
            points |= {
                elbow: ring(140, 120 * n) + 20 * sign * across,
                wrist: ring(30, 120 * n, -180) + 20 * sign * across,
            }
            joints |= {elbow: BALL, wrist: BALL}
            links[f"arm{n}"].append(elbow)
            links["platform"].append(wrist)
            links[f"rod{n}{side}"] = [elbow, wrist]
    motion = run(3, points=points, links=links, joints=joints, drives=drives)
    assert_allclose(motion.angular_velocity("platform"), 0, atol=1e-9)


def test_rccc_turns_as_its_spherical_four_bar_does():
    axes = {"O": [0, 0, 1], "A": [0.3, 0, 1], "B": [0.6, 0.9, 0.7], "Q": [-0.4, 0.9, 0.6]}
    links = {"ground": ["O", "Q"], "crank": ["O", "A"], "coupler": ["A", "B"], "rocker": ["B", "Q"]}
    skew = {"O": [0, 0, 0], "A": [10, 20, 5], "B": [70, 40, 0], "Q": [50, -30, 20]}
    joints = {name: {"axis": axis, "type": "revolute" if name == "O" else "cylindrical"} for name, axis in axes.items()}
    spatial = run(1, points=skew, links=links, joints=joints, drives={"crank": {}})
    hinges = {name: {"axis": axis} for name, axis in axes.items()}
    spherical = run(1, points=dict.fromkeys(axes, (0, 0, 0)), links=links, joints=hinges, drives={"crank": {}})
    assert_allclose(spatial.angle("rocker"), spherical.angle("rocker"), atol=1e-8)


def test_two_hookes_joints_cancel():
    points = {"I": [-50, 0, 0], "U": [0, 0, 0], "V": [80, 40, 0], "O": [130, 40, 0], "P": [130, 60, 0]}
    links = {"ground": ["I", "O"], "input": ["I", "U"], "shaft": ["U", "V"], "output": ["V", "O", "P"]}
    joints = {
        "I": {"axis": [1, 0, 0]},
        "U": {"type": "universal", "axis": {"input": [0, 1, 0], "shaft": [0, 0, 1]}},
        "V": {"type": "universal", "axis": {"shaft": [0, 0, 1], "output": [0, 1, 0]}},
        "O": {"axis": [1, 0, 0]},
    }
    motion = run(1, points=points, links=links, joints=joints, drives={"input": {}})
    assert_allclose(motion.angle("output"), motion.input, atol=1e-8)
    assert_allclose(motion.axis("shaft"), np.array([2, 1, 0]) / np.sqrt(5), atol=1e-9)


def test_double_butterfly_has_no_dyad_at_all():
    places = np.random.default_rng(4).uniform(-100, 100, (10, 2))
    links = {"ground": "ABC", "crank": "AD", "t1": "DEF", "b1": "EG", "t2": "BGH", "t3": "FIJ", "b2": "HI", "b3": "CJ"}
    points = dict(zip("ABCDEFGHIJ", places, strict=True))
    run(1, points=points, links={name: list(own) for name, own in links.items()}, drives={"crank": {"stop": 2}})


def test_harts_inversor_draws_a_line_through_its_crossed_parallelogram():
    a, b, c, d = -40 + 0j, -20 + 30j, 40 + 0j, 20 + 30j
    o, p, q = (a + b) / 2, (a + d) / 2, (b + c) / 2
    points = {"A": a, "B": b, "C": c, "D": d, "O": o, "P": p, "Q": q, "G": (o + p) / 2}
    links = {"ground": "OG", "crank": "GP", "ab": "AOB", "ad": "APD", "bc": "BQC", "cd": "CD"}
    drives = {"crank": {"start": -50, "stop": 50}}
    motion = run(1, points=points, links={name: list(own) for name, own in links.items()}, drives=drives)
    assert_allclose(motion.position("Q")[:, 0], q.real)
    assert np.ptp(motion.position("Q")[:, 1]) > 30


def test_differential_takes_the_mean_of_two_drives():
    links = {"ground": {"O": [0, 0]}, "sun": {"O": [0, 0]}, "ring": {"O": [0, 0]}, "planet": {"A": [0, 0], "P": [5, 0]}}
    gears = {
        "inner": {"joints": ["O", "A"], "links": ["sun", "planet"], "ratio": -2},
        "outer": {"joints": ["O", "A"], "links": ["ring", "planet"], "ratio": 4},
    }
    drives = {"sun": {"rpm": 60, "start": 400}, "ring": {"rpm": -120}}
    motion = run(2, links=links | {"carrier": {"O": [0, 0], "A": [30, 0]}}, gears=gears, drives=drives)
    assert_allclose(motion.omega("carrier"), (2 * np.pi - 2 * 4 * np.pi) / 3)
