"""Traced paths as points that a CAD program can put a spline through."""

import math

import numpy as np

from mech3d.errors import InputError
from mech3d.formats.job import Job
from mech3d.formats.names import listed
from mech3d.kinematics import scattered_indices

_APART = 0.01  # mm; SolidWorks refuses points that are nearer, and a dwell makes many
_MOST_RETURNS = 8  # a lap may pass its own start a few times before it closes


def traces(job: Job, optional: bool = False) -> dict[str, np.ndarray]:
    """For each traced point that moves, (n, 3) in mm. A closed path ends on its first point exactly."""
    motion = job.motion.for_curves()
    found = {point: _thinned(_once(_one_lap(motion.position(point) * job.mm))) for point in job.traced}
    still = [point for point, path in found.items() if len(path) < 2]
    if still and (job.points or (not optional and len(still) == len(found))):
        raise InputError(f"point {still[0]} is in the same place in every frame, so it has no path. Choose another")
    if not found and not optional:
        raise InputError(f"the scene traces no point. Choose one of {', '.join(job.motion.points)}")
    if still:
        job.note(f"No path is written for a traced point that stands still: {listed(still)}.")
    return {point: path for point, path in found.items() if point not in still}


def _once(path: np.ndarray) -> np.ndarray:
    """Of a path that only goes over the same ground again, as a rocker's does, one pass: CAD refuses the rest."""
    path = _thinned(path)
    if len(path) < 3 or not np.array_equal(path[0], path[-1]):
        return path
    steps = np.diff(path, axis=0)
    turns = np.flatnonzero((steps * np.roll(steps, 1, axis=0)).sum(axis=1) < 0)
    if len(turns) < 2:
        return path
    passes = np.split(np.roll(path[:-1], -turns[0], axis=0), turns[1:] - turns[0])
    passes = [np.vstack([each, following[:1]]) for each, following in zip(passes, passes[1:] + passes[:1], strict=True)]
    longest = max(passes, key=lambda each: np.linalg.norm(np.diff(each, axis=0), axis=1).sum())
    return longest if _lies_on(path, longest) else path


def _one_lap(path: np.ndarray) -> np.ndarray:
    """Of a path that goes round the same loop again and again, as a geared crank's does, the first lap."""
    path = _thinned(path)
    home = np.flatnonzero(_distances(path[0], path) < _sag(path)) if len(path) > 2 else np.zeros(0, int)
    returns = home[1:][np.diff(home) > 1]  # the first step of each later visit to the start
    for step in returns[returns < 0.6 * len(path)][:_MOST_RETURNS]:
        lap = np.vstack([path[: step + 1], path[:1]])
        if _lies_on(path, _thinned(lap)):
            return lap
    return path


def _sag(path: np.ndarray) -> float:
    """How far the chords between a path's points may be from the curve itself."""
    return _APART + 1e-4 * np.ptp(path, axis=0).max()


def _lies_on(path: np.ndarray, part: np.ndarray) -> bool:
    """Whether a path keeps to a part of itself, by some points that are spread over all of it."""
    sag = _sag(path)
    return all(_distances(path[at], part).min() <= sag for at in scattered_indices(len(path), 200))


def _distances(point: np.ndarray, path: np.ndarray) -> np.ndarray:
    """From a point to each step of a path."""
    sides, offsets = np.diff(path, axis=0), point - path[:-1]
    along = np.clip((offsets * sides).sum(axis=1) / (sides**2).sum(axis=1), 0, 1)
    return np.linalg.norm(offsets - along[:, None] * sides, axis=1)


def _thinned(path: np.ndarray) -> np.ndarray:
    """Keep both ends, and between them the points that are apart from the one before."""
    points = path.tolist()
    last = points[0] if math.dist(points[0], points[-1]) < _APART else points[-1]
    kept = points[:1]
    for point in points[1:]:
        if math.dist(point, kept[-1]) >= _APART:
            kept.append(point)
    while kept and math.dist(kept[-1], last) < _APART:
        kept.pop()
    return np.array([*kept, last])
