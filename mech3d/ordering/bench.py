"""The parts at one pose of the run, and what stands in each one's way. Parts are known by their index."""

import math
from collections.abc import Iterator, Sequence, Set
from functools import cache, lru_cache
from itertools import chain, product

import numpy as np

from mech3d.ordering.directions import Direction, across, along, axes_of
from mech3d.ordering.sweeps import Faces, contacts, facing
from mech3d.solids.assembly import Assembly
from mech3d.solids.shapes import Point3
from mech3d.solids.shapes.meshing import frame_along, to_manifold
from mech3d.solids.shapes.triangles import face_normals, moved

IN_PLACE = (0.0, 0.0, 0.0)

_TOUCHING = 1e-7  # of the mechanism's size: well over rounding, and far under any gap
_VIEWS_KEPT = 2_000
_RAYS = 40  # at most, from one part towards another
_LEAST_FORWARD = 0.01  # the cosine between a face's normal and the move, for a ray to start from it
# Work is in microseconds, roughly. A sweep takes one more for each face.
_WORK_OF_RAYS = 250
_WORK_OF_A_SWEEP = 1_000


class Bench:
    def __init__(self, assembly: Assembly, time: float, mates: Sequence[Set[int]]) -> None:
        """`mates` has, for each part, those that it has a fit with."""
        self.time = time
        self.work = 0  # counted, not timed, so that every machine finds the same order
        self._parts = assembly.parts
        self._mates = mates
        motion = assembly.motion.at([time])
        pose_of_link = {link: motion.pose(link)[0] for link in {part.link for part in self._parts}}
        self._poses = [pose_of_link[part.link] for part in self._parts]
        self._meshes = [moved(part.mesh, pose) for part, pose in zip(self._parts, self._poses, strict=True)]
        self._box_corners = np.array([self._box_of(part) for part in range(len(self._parts))])  # (parts, 8, 3)
        self._touching = _TOUCHING * motion.mechanism.size
        self.diagonal = float(np.linalg.norm(np.ptp(self._box_corners.reshape(-1, 3), axis=0)))

        self._last_obstacles: dict[tuple[int, Direction], int] = {}
        self._move_axes = cache(lambda direction: frame_along(np.array(direction)))
        self._boxes = lru_cache(_VIEWS_KEPT)(self._boxes_along)
        self._faces = lru_cache(_VIEWS_KEPT)(self._faces_along)
        self._middles_and_normals = cache(self._faces_of)
        self._solid = cache(lambda part: to_manifold(self._meshes[part], 0))
        self._meets = cache(self._sweeps_into)
        self._axes = cache(lambda part: axes_of(self._parts[part].shape, self._poses[part][:3, :3]))
        self.own_directions = cache(self._own_directions)
        self.other_directions = cache(self._other_directions)

    def is_free(self, part: int, direction: Direction, present: Set[int], start: Point3 = IN_PLACE) -> bool:
        """Whether it can go all the way out, from this offset, without meeting any of the others."""
        if start == IN_PLACE and self._last_obstacles.get((part, direction)) in present:
            return False
        obstacle = next(self.obstacles(part, direction, present, start), None)
        if obstacle is not None and start == IN_PLACE:
            self._last_obstacles[part, direction] = obstacle
        return obstacle is None

    def obstacles(self, part: int, direction: Direction, present: Set[int], start: Point3 = IN_PLACE) -> Iterator[int]:
        """All that it would meet on its way out."""
        for other in self._ahead(part, direction, present, start):
            if self._meets(part, other, direction, start):
                yield other

    def free_travel(self, part: int, direction: Direction, present: Set[int], least: float) -> float:
        """How far it can go from its place before it touches one of the others; or 0, if that is under `least`."""
        travel = np.inf
        obstacles = list(self.obstacles(part, direction, present))
        for measure, other in product((self._ray_hits, self._contacts), obstacles):
            for distance in measure(part, other, direction, IN_PLACE):
                if distance < least:
                    return 0.0
                travel = min(travel, distance)
        return travel

    def passes_through(self, part: int, other: int, direction: Direction) -> bool:
        """Whether it reaches beyond both ends of the other, as a pin does through a spacer."""
        heights = self._meshes[part].vertices @ direction
        others = self._meshes[other].vertices @ direction
        return bool(heights.min() <= others.min() + self._touching and others.max() - self._touching <= heights.max())

    def _own_directions(self, part: int) -> list[Direction]:
        return along(self._axes(part))

    def _other_directions(self, part: int) -> list[Direction]:
        """Along the axes of its mates, and then across its own."""
        of_mates = along(axis for mate in sorted(self._mates[part]) for axis in self._axes(mate))
        own = set(self.own_directions(part))
        directions = dict.fromkeys([*of_mates, *across(self._axes(part))])
        return [direction for direction in directions if direction not in own]

    def _box_of(self, part: int) -> np.ndarray:
        vertices = self._parts[part].mesh.vertices
        corners = np.array(list(product(*zip(vertices.min(axis=0), vertices.max(axis=0), strict=True))))
        pose = self._poses[part]
        return corners @ pose[:3, :3].T + pose[:3, 3]

    def _boxes_along(self, direction: Direction) -> tuple[np.ndarray, np.ndarray]:
        """The low and the high corner (parts, 3) of a box round each part, in the axes of the move."""
        corners = self._box_corners @ self._move_axes(direction)
        return corners.min(axis=1), corners.max(axis=1)

    def _faces_along(self, part: int, direction: Direction, forward: bool) -> Faces:
        return facing(self._meshes[part], self._move_axes(direction), forward, self._touching)

    def _ahead(self, part: int, direction: Direction, present: Set[int], start: Point3) -> list[int]:
        """Those whose boxes are in the way of its box. Its mates go first, since they most often stop it."""
        lows, highs = self._boxes(direction)
        offset = start @ self._move_axes(direction)
        in_line = (lows[:, :2] < (highs[part] + offset)[:2]).all(axis=1) & (highs > lows[part] + offset).all(axis=1)
        ahead = [other for other in np.flatnonzero(in_line).tolist() if other in present and other != part]
        return sorted(ahead, key=lambda other: (other not in self._mates[part], len(self._meshes[other].faces)))

    def _sweeps_into(self, part: int, other: int, direction: Direction, start: Point3) -> bool:
        """Most moves are blocked, and a few rays show that sooner than the sweep does."""
        distances = chain(self._ray_hits(part, other, direction, start), self._contacts(part, other, direction, start))
        return next(distances, None) is not None

    def _ray_hits(self, part: int, other: int, direction: Direction, start: Point3) -> Iterator[float]:
        """The distances to the other part from the middles of some faces that look forward, and are in line with it."""
        middles, normals = self._middles_and_normals(part)
        points = middles[normals @ direction > _LEAST_FORWARD] + start
        lows, highs = self._boxes(direction)
        seen = points @ self._move_axes(direction)
        points = points[((seen[:, :2] > lows[other, :2]) & (seen[:, :2] < highs[other, :2])).all(axis=1)]
        points = points[:: len(points) // _RAYS + 1]
        reach = 2 * self.diagonal
        self.work += _WORK_OF_RAYS
        for point, end in zip(points.tolist(), (points + np.multiply(direction, reach)).tolist(), strict=True):
            if hits := self._solid(other).ray_cast(point, end):
                yield math.dist(point, hits[0].position)

    def _faces_of(self, part: int) -> tuple[np.ndarray, np.ndarray]:
        mesh = self._meshes[part]
        return mesh.vertices[mesh.faces].mean(axis=1), face_normals(mesh)

    def _contacts(self, part: int, other: int, direction: Direction, start: Point3) -> Iterator[float]:
        mover = self._faces(part, direction, True)
        if start != IN_PLACE:
            mover = mover.shifted(start @ self._move_axes(direction))
        obstacle = self._faces(other, direction, False)
        self.work += _WORK_OF_A_SWEEP + len(mover.corners) + len(obstacle.corners)
        return contacts(mover, obstacle, self._touching)
