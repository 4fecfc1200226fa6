"""How far a scene's tracer P misses the targets, and how far it strays from them, by simulation."""

from typing import NamedTuple

import numpy as np

from mech3d.geometry import cross, dot, unit
from mech3d.kinematics import Motion, simulate
from mech3d.scene import Scene
from mech3d.synthesis.methods.spherical.search import distances_to_chords
from mech3d.synthesis.methods.spherical.task import Task

_STEPS = 360  # that are solved
_CHORDS = 3600  # of a spline through those, which are within about 10⁻⁶ of the path's size from it
_NEIGHBOURS = 8  # the nearest chord ends at one of so many nearest points, unless the steps are very uneven
_MOST_COMPARED_IN_FULL = 200  # chords; as few as these may be very uneven


class Misses(NamedTuple):
    path: np.ndarray  # (frames, 3): all of P's
    distances: np.ndarray  # (targets,): when each is due, or with no timing to where the path is nearest
    strays: np.ndarray  # (frames,): from the path to the outline of the targets
    transmission: float  # the least, in degrees


def measure_misses(scene: Scene, task: Task) -> Misses:
    from scipy.interpolate import CubicSpline

    motion = simulate(scene, _STEPS)
    path = CubicSpline(motion.time, motion.position("P"))(np.linspace(0, motion.duration, _CHORDS + 1))
    if task.timing is None:
        distances = _distances_to_chain(task.points, path)
    else:
        distances = np.linalg.norm(_when_due(motion, task.timing).position("P") - task.points, axis=1)
    return Misses(path, distances, _distances_to_chain(path, _along_the_sphere(task)), _least_transmission(motion))


def _least_transmission(motion: Motion) -> float:
    """The angle between the planes of the coupler's arc and the rocker's, which meet in B's axis."""
    a, b, q = (np.asarray(motion.position(point)) for point in "ABQ")
    if "B" not in motion.mechanism.joints:
        raise motion.scene.error(("requirements",), "they are measured at the hinge B, and B is not a joint")
    hinge = motion.mechanism.joints["B"]
    link = hinge.links[0]
    axis = motion.pose(link)[:, :3, :3] @ hinge.axes[link]
    cosines = dot(unit(cross(axis, a - b)), unit(cross(axis, q - b)))
    return float(np.degrees(np.arccos(min(np.abs(cosines).max(), 1))))


def _when_due(motion: Motion, timing: np.ndarray) -> Motion:
    shares = np.abs(np.degrees(timing) / (motion.input[-1] - motion.input[0]))
    return motion.at(motion.duration * (shares % 1 if motion.periodic else np.minimum(shares, 1)))


def _along_the_sphere(task: Task) -> np.ndarray:
    """The outline. Between few targets it follows great circles, since their chords would cut through the sphere."""
    outline = task.outline
    pieces = max(1, _MOST_COMPARED_IN_FULL // (len(outline) - 1))
    steps = np.arange(len(outline))
    finer = np.linspace(0, steps[-1], pieces * steps[-1] + 1)
    on_chords = np.column_stack([np.interp(finer, steps, coordinate) for coordinate in outline.T])
    radii = task.sphere.radius + np.interp(finer, steps, task.sphere.heights(outline))
    return np.asarray(task.sphere.centre + radii[:, None] * task.sphere.directions(on_chords))


def _distances_to_chain(points: np.ndarray, chain: np.ndarray) -> np.ndarray:
    """(points,): to the nearest place on the straight pieces that join the chain's points."""
    from scipy.spatial import KDTree

    count = len(chain) - 1
    if count <= _MOST_COMPARED_IN_FULL:
        chords = np.arange(count)[None]
    else:
        _, nearest = KDTree(chain).query(points, _NEIGHBOURS)
        chords = np.clip(np.hstack((nearest, nearest - 1)), 0, count - 1)
    return np.asarray(distances_to_chords(points[:, None], chain[chords], chain[chords + 1]).min(axis=1))
