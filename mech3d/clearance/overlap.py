"""The volume that two parts share, by Boolean intersection."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from manifold3d import Manifold, OpType

from mech3d.clearance.bodies import Bodies
from mech3d.clearance.first_pass import first_pass_times
from mech3d.solids.shapes.meshing import to_manifold
from mech3d.solids.shapes.triangles import shells

# The search for the worst pose of a collision.
_TURN = 360  # degrees of the fastest link about the first touch, which for most machines is the whole run
_COARSE_POSES = 36
_MOST_PAIRS = 12  # if more collide, they get no fine poses, and share these coarse ones:
_SHARED_POSES = 150
_FINE_STEPS = 0.5 ** np.arange(1, 7)  # of a coarse step, each way from the worst coarse pose
_LARGER = 1 + 1e-6  # an overlap that is larger only by rounding does not move the pose


class Overlap(NamedTuple):
    volume: float
    time: float


class Overlaps:
    def __init__(self, bodies: Bodies, touching: float) -> None:
        self._bodies = bodies
        self._touching = touching
        self._solids: dict[int, Manifold] = {}

    def volume(self, first: int, second: int, poses: np.ndarray) -> float:
        """With the bodies in these poses (bodies, 4, 4); 0 if the parts only touch."""
        meshes = self._bodies.meshes
        if not meshes[first].closed and not meshes[second].closed:
            return 0.0
        if len(meshes[first].faces) < len(meshes[second].faces):
            first, second = second, first  # move the smaller
        body_of = self._bodies.body_of
        relative = np.linalg.inv(poses[body_of[first]]) @ poses[body_of[second]]
        shared = self._solid(first) ^ self._solid(second).transform(relative[:3])
        volume = shared.volume()
        if not meshes[first].closed or not meshes[second].closed:
            return volume
        # A film of thickness d has the volume d × area / 2. One under half the touching distance is only a touch.
        return volume if volume > self._touching * shared.surface_area() / 4 else 0.0

    def worst(self, first: int, second: int, touch_time: float, pairs: int) -> Overlap:
        """The largest overlap that a coarse and then a fine set of poses shows.

        The collision is certain already; this only picks the pose to show it in. Poses are spaced by the degrees that
        the fastest link turns. `pairs` is how many share the work.
        """
        times = self._times
        degrees = np.arange(len(times))
        window = min(degrees[-1], _TURN)
        start = np.clip(np.interp(touch_time, times, degrees) - window / 2, 0, degrees[-1] - window)
        count = _COARSE_POSES if pairs <= _MOST_PAIRS else min(_SHARED_POSES // pairs, _COARSE_POSES)
        step = window / max(count, 1)
        coarse = np.interp(start + step * np.arange(count), degrees, times)
        worst = self._largest(first, second, np.append(touch_time, coarse), Overlap(0.0, touch_time))
        if pairs > _MOST_PAIRS:
            return worst
        nearby = np.interp(worst.time, times, degrees) + np.outer([-step, step], _FINE_STEPS).ravel()
        return self._largest(first, second, np.interp(nearby, degrees, times), worst)

    @cached_property
    def _times(self) -> np.ndarray:
        return first_pass_times(self._bodies.assembly.motion)

    def _largest(self, first: int, second: int, times: np.ndarray, largest: Overlap) -> Overlap:
        for time, poses in zip(times, self._bodies.poses_at(times).swapaxes(0, 1), strict=True):
            volume = self.volume(first, second, poses)
            if volume > largest.volume * _LARGER:
                largest = Overlap(volume, float(time))
        return largest

    def _solid(self, part: int) -> Manifold:
        if part not in self._solids:
            mesh = self._bodies.meshes[part]
            self._solids[part] = to_manifold(mesh, 0) if mesh.closed else self._specks(part)
        return self._solids[part]

    def _specks(self, part: int) -> Manifold:
        """An open surface has no inside. A speck on each of its sheets shows whether that is inside something else."""
        mesh = self._bodies.meshes[part]
        _, face_of_each_sheet = np.unique(shells(mesh), return_index=True)
        corners = mesh.vertices[mesh.faces[face_of_each_sheet, 0]]
        speck = Manifold.cube((self._touching,) * 3, center=True)
        return Manifold.batch_boolean([speck.translate(tuple(corner)) for corner in corners], OpType.Add)
