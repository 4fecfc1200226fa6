"""Reactions beside the kinematics, and free running beside MuJoCo: python -m tests.benchmarks.bench_dynamics"""

from functools import partial

import mujoco
import numpy as np

import mech3d
from mech3d import kinematics
from tests.benchmarks.timing import beside, best
from tests.dynamics import peer
from tests.dynamics.machines import free_four_bar, free_rssr

ACCURACIES = (1e-5, 1e-7)  # radians of the crank, at the end. Ours is better than either, and cannot be set.
STEPS = 1e-3 / 2 ** np.arange(0, 10.1, 0.5)  # seconds, for MuJoCo


def bench_reactions():
    """Both start from a scene that has its plan, and solve their own poses, velocities and accelerations."""
    looper = mech3d.assemble("looper").motion.scene

    def general():
        motion = kinematics.simulate(looper, 360, closed_forms=False)
        return [read(point) for point in motion.points for read in (motion.position, motion.acceleration)]

    def reactions(steps):
        forces = mech3d.forces(mech3d.simulate(looper, steps))
        pairs = [(link, joint) for joint, links in forces.joints.items() for link in links]
        return [read(*pair) for pair in pairs for read in (forces.force, forces.moment)]

    beside("The looper's reactions, 360 steps", 3, partial(reactions, 360), {"the general solver": general})
    few, many = best(partial(reactions, 3600), partial(reactions, 36_000), repeats=3)
    print(f"Ten times the steps, from 3,600: {many / few:.1f} times the time")


def bench_running(label, model):
    """MuJoCo gets the longest step at which it is within each accuracy of our result."""
    motion = mech3d.simulate(model())
    turned = np.radians(motion.input[-1] - motion.input[0])
    torque = motion.scene.document.drives["crank"].torque
    steps = iter(motion.duration / np.round(motion.duration / STEPS))
    for accuracy in ACCURACIES:
        for step in steps:
            theirs = partial(peer.crank_angle, mujoco, peer.model_of(motion, step), torque, motion.duration)
            if (miss := abs(theirs() - turned)) <= accuracy:
                break
        forms = {f"MuJoCo {mujoco.__version__}, RK4 in steps of {step:.2g} s, off by {miss:.1g} rad": theirs}
        title = f"{label}, {turned / 2 / np.pi:.1f} turns, to {accuracy:g} rad"
        beside(title, 1, lambda: mech3d.simulate(model()).position("B"), forms, repeats=2)


if __name__ == "__main__":
    bench_reactions()
    bench_running("A four-bar from rest", free_four_bar)
    bench_running("An RSSR from rest", free_rssr)
