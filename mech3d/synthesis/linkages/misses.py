"""How far a scene misses a task's targets, by simulation. The tracer is P, and the poses are the link `coupler`'s."""

from typing import NamedTuple

import numpy as np

from mech3d.kinematics import Motion, simulate
from mech3d.scene import Scene
from mech3d.scene.curves import thinned
from mech3d.synthesis.linkages.outline import Outline
from mech3d.synthesis.linkages.task import Task
from mech3d.synthesis.planar import as_complex, path_of, wrapped

_STEPS = 1440  # fine enough that the nearest frame is on the right part of the path
_NEWTON_STEPS = 8  # from that frame to the nearest place
_TARGETS_A_BLOCK = 1_000  # held against the whole path at once, which bounds the memory
_MOST_CORNERS = 2_000  # of the target that the path is held against, likewise
_TINY = 1e-300  # gives a cusp a speed to divide by


class Misses(NamedTuple):
    path: np.ndarray  # (frames,): all of P's, as x + iy
    inputs: np.ndarray  # (frames,)
    strays: np.ndarray  # (frames,): from the path to the lines that join the targets
    distances: np.ndarray  # (targets,)
    angles: np.ndarray | None  # (targets,), in degrees, for poses


def measure_misses(scene: Scene, task: Task) -> Misses:
    """Each target is measured when it is due, or with no timing where the path is nearest."""
    motion = simulate(scene, _STEPS)
    if task.timing is None:
        times = _nearest_times(task, motion)
    else:
        times = np.degrees(np.abs(task.timing)) / np.ptp(motion.input) * motion.duration
    at_targets = _at(motion, times)
    distances = np.abs(path_of(at_targets, "P") - task.points)
    angles = None if task.headings is None else wrapped(at_targets.angle("coupler") - np.degrees(task.headings))
    path = path_of(motion, "P")
    corners = task.points[thinned(np.column_stack([task.points.real, task.points.imag]), _MOST_CORNERS)]
    strays = np.abs(Outline(corners, task.closed).offsets(path, with_leeway=False))
    return Misses(path, motion.input, strays, distances, angles)


def _at(motion: Motion, times: np.ndarray) -> Motion:
    return motion.at(times % motion.duration if motion.periodic else np.clip(times, 0, motion.duration))


def _nearest_times(task: Task, motion: Motion) -> np.ndarray:
    """By Gauss–Newton along the path, with v the velocity of P:  Δt = (target − P) · v / |v|², a frame at the most."""
    times = motion.time[_nearest_frames(task, motion)]
    frame = motion.time[1]
    for _ in range(_NEWTON_STEPS):
        now = _at(motion, times)
        velocity = as_complex(now.velocity("P"))
        to_target = task.points - path_of(now, "P")
        step = (to_target * velocity.conj()).real / (np.abs(velocity) ** 2 + _TINY)
        times = times + np.clip(step, -frame, frame)
    return times


def _nearest_frames(task: Task, motion: Motion) -> np.ndarray:
    """For each target, the frame that is nearest to it. For poses, a radian counts as much as the targets' extent."""
    path = path_of(motion, "P")
    nearest = []
    for first in range(0, len(task.points), _TARGETS_A_BLOCK):
        block = slice(first, first + _TARGETS_A_BLOCK)
        apart = np.abs(path - task.points[block, None])
        if task.headings is not None:
            directions = np.exp(1j * np.radians(motion.angle("coupler")))
            apart += task.extent * np.abs(directions - np.exp(1j * task.headings[block, None]))
        nearest.append(apart.argmin(axis=1))
    return np.concatenate(nearest)
