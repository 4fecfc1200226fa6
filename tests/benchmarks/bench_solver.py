"""The solver beside pylinkage and SolveSpace, warm, in one run. Of each peer's several forms, the best counts.

pip install ".[benchmark]" && python -m tests.benchmarks.bench_solver [planar] [spatial] [whole_process] [alone]
"""

import inspect
import subprocess
import sys
import tracemalloc
from dataclasses import replace
from functools import partial

import numpy as np

import mech3d
from tests.benchmarks import peers
from tests.benchmarks.timing import beside, best
from tests.kinematics.linkages import dyad_chain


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


def agree(theirs, mine):
    np.testing.assert_allclose(theirs, mine, rtol=0, atol=1e-6)


def beside_step_fast(label, target, scene, point, steps, linkage, repeats):
    """`linkage(steps, rigid_point)` ends in `point`. pylinkage leaves out the first frame, and z."""
    mine = partial(ours, scene, steps)
    forms = {}
    for rigid_point in peers.RIGID_POINTS:
        job = partial(linkage(steps, rigid_point).step_fast, steps)
        agree(job()[:, -1], mine()[point][0][1:, :2])
        forms[f"pylinkage's step_fast, {rigid_point}"] = job
    beside(f"{label}, {steps:,} steps", target, mine, forms, repeats)


def planar():
    four_bar = mech3d.load("four-bar")
    beside_step_fast("Four-bar", 0.67, four_bar, "P", 100_000, peers.pylinkage_four_bar, 7)
    beside_step_fast("Four-bar", 8, four_bar, "P", 360, peers.pylinkage_four_bar, 100)

    jansen = mech3d.load("jansen")
    motion = mech3d.simulate(jansen)
    start = {point: complex(*motion.position(point)[0, :2]) for point in motion.points}
    beside_step_fast("Jansen's leg", 0.67, jansen, "P7", 100_000, partial(peers.pylinkage_jansen, start=start), 7)

    cranks = np.linspace(30, 50, 10_000)
    batch = partial(ours, four_bar, 360, {"crank": cranks})
    forms = {}
    for rigid_point in peers.RIGID_POINTS:
        job = partial(peers.pylinkage_four_bars(cranks, rigid_point).simulate, 360, store=False)
        agree(job()[:, :, -1], batch()["P"][0][:, 1:, :2])
        forms[f"pylinkage's Ensemble, {rigid_point}"] = job
    beside("10,000 four-bars", 0.33, batch, forms, 3)
    print(f"  peak memory {peak_memory(batch) / 1e9:.2f} GB (target 2)")


def beside_solvespace(label, target, scene, point, solve):
    """Returns the fastest form's name and its job."""
    mine = partial(ours, scene, 360)
    forms = {}
    for circle in peers.CIRCLES:
        for start, extrapolate in (("the last pose", False), ("a parabola", True)):
            job = partial(solve, 360, circle, extrapolate)
            agree(job(), mine()[point][0])
            forms[f"SolveSpace, circle {circle}, from {start}"] = job
    fastest = beside(f"{label}, 360 steps", target, mine, forms, 15)
    return fastest, forms[fastest]


def spatial():
    beside_solvespace("RSSR", 0.25, mech3d.load("rssr"), "B", peers.solvespace_rssr)
    looper = mech3d.load("looper")
    form, solve = beside_solvespace("Looper", 0.25, looper, "E", peers.solvespace_looper)

    # These take so long that the one timed run is also the one that is checked.
    rockers = np.linspace(31, 33, 1_000)
    mine, theirs = {}, []
    forms = {form: lambda: theirs.extend(solve(rocker=rocker) for rocker in rockers)}
    beside("1,000 loopers", 0.03, lambda: mine.update(ours(looper, 360, {"c": rockers})), forms, 1)
    agree(theirs, mine["E"][0])


def whole_process():
    def process(*arguments):
        return partial(subprocess.run, [sys.executable, *arguments], stdout=subprocess.DEVNULL, check=True)

    script = inspect.getsource(peers.pylinkage_four_bar) + "linkage = pylinkage_four_bar(360, 'RRRDyad')\n"
    calls = ("linkage.step_fast(360)", "list(linkage.step(360))")
    forms = {f"importing pylinkage, and {call}": process("-c", script + call) for call in calls}
    beside("Whole process", 1, process("-m", "mech3d", "simulate", "four-bar"), forms)


def alone():
    # A scene keeps its plan and its singularities, so the ratios above are of a second call. A copy keeps nothing.
    for name in ("four-bar", "rssr", "looper", "bennett", "triad"):
        scene = mech3d.load(name)
        (took,) = best(lambda scene=scene: ours(replace(scene), 360))
        print(f"{name}, 360 steps, the first call on a scene: {took * 1e3:.1f} ms")

    for name in ("looper", "bennett", "triad"):
        (took,) = best(partial(ours, mech3d.load(name), 360, derivatives=True))
        print(f"{name}, 360 steps with derivatives: {took * 1e3:.0f} ms (target 100)")

    for name, steps in (("four-bar", 100_000), ("looper", 3_600)):
        jobs = [partial(ours, mech3d.load(name), count, derivatives=True) for count in (steps, 10 * steps)]
        few, many = best(*jobs, repeats=2)
        small, large = map(peak_memory, jobs)
        print(f"{name}, ten times {steps:,} steps: {many / few:.1f} times the time, {large / small:.1f} the memory")

    (took,) = best(lambda: ours(dyad_chain(100), 360, derivatives=True), repeats=2)
    print(f"Chain of 202 links, from its text, with derivatives: {took:.2f} s (target 2)")


SECTIONS = {section.__name__: section for section in (planar, spatial, whole_process, alone)}

if __name__ == "__main__":
    for chosen in sys.argv[1:] or SECTIONS:
        SECTIONS[chosen]()
