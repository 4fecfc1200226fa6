"""The solver beside pylinkage and SolveSpace, warm, in one run.

pip install ".[benchmark]" && python -m tests.benchmarks.bench_solver
"""

import inspect
import os
import subprocess
import sys
import time
import tracemalloc

import numpy as np
import slvs
from pylinkage.population import Ensemble

import mech3d
from tests.kinematics.linkages import dyad_chain


def best(*jobs, repeats=7):
    """Each job's least time. They take turns, so that all meet the same machine."""
    times = np.zeros((repeats + 1, len(jobs)))
    for index in np.ndindex(times.shape):
        began = time.perf_counter()
        jobs[index[1]]()
        times[index] = time.perf_counter() - began
    return times[1:].min(axis=0)


def peak_memory(job):
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def ours(scene, steps, parameters=None, derivatives=False):
    """Simulate, and read every moving point: results are computed only when they are read."""
    motion = mech3d.simulate(scene, steps, parameters)
    reads = (motion.position, motion.velocity, motion.acceleration)[: 3 if derivatives else 1]
    moving = [point for point, link in motion.mechanism.owners.items() if link != "ground"]
    return {point: [read(point) for read in reads] for point in moving}


def pylinkage_four_bar(steps):
    from math import pi

    from pylinkage.actuators import Crank
    from pylinkage.components import Ground
    from pylinkage.dyads import FixedDyad, RRRDyad
    from pylinkage.simulation import Linkage

    pivot, other = Ground(0, 0), Ground(100, 0)
    crank = Crank(anchor=pivot, radius=40, angular_velocity=2 * pi / steps)
    pin = RRRDyad(anchor1=crank.output, anchor2=other, distance1=120, distance2=80, x=137, y=71)
    return Linkage([pivot, other, crank, pin, FixedDyad(anchor1=crank.output, anchor2=pin, distance=50, angle=pi / 6)])


def solvespace_rssr(steps):
    """The least that SolveSpace can be asked: the one free ball, held to the crank's ball and to its own circle."""
    slvs.clear_sketch()
    crank, pivot = slvs.add_point_3d(1, 25, 0, 0), slvs.add_point_3d(1, 20, 100, 70)
    plane = slvs.add_workplane(1, pivot, slvs.add_normal_3d(1, *slvs.make_quaternion(0, 1, 0, 0, 0, 1)))
    ball = slvs.add_point_2d(2, 10, -54, plane)
    slvs.distance(2, ball, crank, 110, slvs.E_FREE_IN_3D)
    slvs.distance(2, ball, pivot, 55, slvs.E_FREE_IN_3D)
    path = []
    for turn in np.linspace(0, 2 * np.pi, steps + 1):
        slvs.set_param_value(crank["param"][0], 25 * np.cos(turn))
        slvs.set_param_value(crank["param"][1], 25 * np.sin(turn))
        slvs.solve_sketch(2, False)
        path.append([slvs.get_param_value(handle) for handle in ball["param"][:2]])
    return np.array(path) + np.array([100, 70])


def beside(label, target, mine, theirs, repeats=7):
    own, peer = best(mine, theirs, repeats=repeats)
    print(f"{label}: {own * 1e3:.1f} ms against {peer * 1e3:.1f} ms, ratio {own / peer:.2f} (target {target})")


def main():
    four_bar, rssr = mech3d.load("four-bar"), mech3d.load("rssr")
    peer = pylinkage_four_bar(100_000)
    assert np.allclose(peer.step_fast(100_000)[:, 4], ours(four_bar, 100_000)["P"][0][1:, :2], atol=1e-6)
    beside("Four-bar, 100,000 steps, pylinkage", 0.67, lambda: ours(four_bar, 100_000), lambda: peer.step_fast(100_000))

    cranks, template = np.linspace(30, 50, 10_000), pylinkage_four_bar(360)
    dimensions = np.tile(template.get_constraints(), (len(cranks), 1))
    dimensions[:, 0] = cranks
    ensemble = Ensemble(template, dimensions, np.tile(np.array(template.get_coords(), float), (len(cranks), 1, 1)))

    def batch():
        return ours(four_bar, 360, {"crank": cranks})

    assert np.allclose(ensemble.simulate(360, store=False)[:, :, 4], batch()["P"][0][:, 1:, :2], atol=1e-6)
    beside("10,000 four-bars, pylinkage", 0.33, batch, lambda: ensemble.simulate(360, store=False), 3)
    print(f"  peak memory {peak_memory(batch) / 1e9:.2f} GB (target 2)")

    assert np.allclose(solvespace_rssr(360), ours(rssr, 360)["B"][0][:, 1:], atol=1e-5)
    beside("RSSR, 360 steps, SolveSpace", 0.33, lambda: ours(rssr, 360), lambda: solvespace_rssr(360), 25)

    for name in ("looper", "bennett", "triad"):
        scene = mech3d.load(name)
        (took,) = best(lambda scene=scene: ours(scene, 360, derivatives=True))
        print(f"{name}, 360 steps with derivatives: {took * 1e3:.0f} ms (target 100)")

    script = inspect.getsource(pylinkage_four_bar) + "pylinkage_four_bar(360).step_fast(360)"
    commands = [sys.executable, "-m", "mech3d", "simulate", "four-bar"], [sys.executable, "-c", script]
    with open(os.devnull, "w") as null:
        runs = [lambda command=command: subprocess.run(command, stdout=null, check=True) for command in commands]
        beside("Whole process, pylinkage", 1, *runs)

    for name, steps in (("four-bar", 100_000), ("looper", 3_600)):
        jobs = [lambda n=n, scene=mech3d.load(name): ours(scene, n, derivatives=True) for n in (steps, 10 * steps)]  # noqa: B008
        (few, many), (small, large) = best(*jobs, repeats=2), map(peak_memory, jobs)
        print(f"{name}, ten times {steps:,} steps: {many / few:.1f} times the time, {large / small:.1f} the memory")

    (took,) = best(lambda: ours(dyad_chain(100), 360, derivatives=True), repeats=2)
    print(f"Chain of 202 links, from its text, with derivatives: {took:.2f} s (target 2)")


if __name__ == "__main__":
    main()
