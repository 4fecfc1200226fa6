"""The user's own parts, as the search sees them: points all over their surfaces, so that a housing may be hollow.

A capsule of radius r is too near a part if a point of its segment is within r + limit + margin of the surface. The
distance changes no faster than the place along the segment, so a stretch of half length h is clear if its middle is h
farther off than that. Only the stretches that are not are halved.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mech3d.layout.sizes import Sizing
from mech3d.layout.spatial.bodies import Capsule
from mech3d.layout.spatial.run import Run
from mech3d.layout.user_parts import read_user_shapes
from mech3d.model import GROUND
from mech3d.solids.shapes import Mesh
from mech3d.solids.shapes.meshing import triangulate

# In pins.
_SPACING = 0.25  # of the points, unless that would make too many
_MARGIN = 0.03  # for the facets, and for what happens between frames
_SHORTEST_STRETCH = 0.1  # its half length
_MOST_POINTS = 150_000  # of one part
_MOST_ALONG_SIDES = 10 * _MOST_POINTS  # before those that fall together are merged; it bounds a mesh of slivers
_FACETS_PER_SPACING = 10  # the mesh is so many times truer than the spacing of its points
_MOST_STRETCHES = 64  # of one capsule
_FRAME_STRIDE = 8  # only every so many frames count for the depth; the base's headroom covers those between


class Obstacle(NamedTuple):
    name: str
    link: str
    points: np.ndarray  # (n, 3), in the link's frame
    spacing: float
    is_loose: bool  # it is neither joined to its link nor mounted on it
    is_joined: bool  # it is made in one piece with its link
    joints: frozenset[str]  # if it is its link's shape, those whose hardware it is meant to be near


class Obstacles:
    """It remembers each capsule, since one trial differs from the last in only a few."""

    def __init__(self, run: Run, sizing: Sizing) -> None:
        self._run = run
        self._sizing = sizing
        self.parts = list(_obstacles(run, _SPACING * sizing.common.pin))
        self._surfaces = [_Surface(part.points) for part in self.parts]
        self._known: dict[tuple[object, ...], np.ndarray] = {}
        self._depths: dict[bytes, float] = {}
        self.queries = 0  # a measure of the work done

    def shortfalls(self, capsules: Sequence[Capsule], frames: np.ndarray, frame_too: bool) -> np.ndarray:
        """(capsules, frames). Parts of one link never collide, but `frame_too` keeps the frame off loose ones."""
        shortfalls = np.zeros((len(capsules), len(frames)))
        frames_key = frames.tobytes()
        for row, capsule in zip(shortfalls, capsules, strict=True):
            joints = frozenset(contact.joint for contact in capsule.contacts)
            key = capsule.link, capsule.start.tobytes(), capsule.end.tobytes(), capsule.radius, joints
            if (*key, frames_key, frame_too) not in self._known:
                for part, surface in zip(self.parts, self._surfaces, strict=True):
                    if part.link != capsule.link and part.joints.isdisjoint(joints):
                        row += self._shortfall(capsule, part, surface, frames)
                    elif frame_too and part.is_loose and part.link == capsule.link == GROUND:
                        row += self._shortfall(capsule, part, surface, frames[:1])
                self._known[*key, frames_key, frame_too] = row.copy()
            row[:] = self._known[*key, frames_key, frame_too]
        return shortfalls

    def shortfalls_from_all(self, capsules: Sequence[Capsule], frames: np.ndarray) -> np.ndarray:
        """(capsules, frames), for hardware that must clear the parts of its own link as well."""
        shortfalls = np.zeros((len(capsules), len(frames)))
        for row, capsule in zip(shortfalls, capsules, strict=True):
            for part, surface in zip(self.parts, self._surfaces, strict=True):
                row += self._shortfall(capsule, part, surface, frames[:1] if part.link == capsule.link else frames)
        return shortfalls

    def deepest_moving(self, down: np.ndarray) -> float:
        """How far in that direction any moving part goes."""
        if down.tobytes() not in self._depths:
            depths = [-np.inf]
            for part in self.parts:
                if part.link != GROUND:
                    for row in down @ self._run.poses[part.link][::_FRAME_STRIDE, :3]:
                        depths.append((part.points @ row[:3]).max() + row[3])
            self._depths[down.tobytes()] = float(max(depths))
        return self._depths[down.tobytes()]

    def leave_free(self, starts: np.ndarray, way: np.ndarray, radius: float) -> np.ndarray:
        """(starts,): whether a ball can go that way from each, past the fixed parts."""
        shares = np.linspace(0, 1, int(np.linalg.norm(way) / radius) + 2)
        places = starts[:, None] + shares[:, None] * way
        free = np.ones(len(starts), bool)
        for part, surface in zip(self.parts, self._surfaces, strict=True):
            if part.link == GROUND:
                free &= np.isinf(surface.distances(places, within=radius + part.spacing)).all(axis=1)
        return free

    def _shortfall(self, capsule: Capsule, part: Obstacle, surface: "_Surface", frames: np.ndarray) -> np.ndarray:
        """(frames,): by how much the capsule is too near the part, by halving as the module's docstring says."""
        pin = self._sizing.common.pin
        poses = self._run.relative_poses(capsule.link, part.link)[frames, :3]
        middles = poses @ np.append((capsule.start + capsule.end) / 2, 1)
        halves = poses[:, :, :3] @ ((capsule.end - capsule.start) / 2)
        half_length = float(np.linalg.norm(halves[0]))
        shortest = max(_SHORTEST_STRETCH * pin, half_length / _MOST_STRETCHES)
        # The nearest of the points, seen from the nearest of the stretches, is off to one side.
        needed = np.hypot(capsule.radius + self._sizing.limit + _MARGIN * pin, np.hypot(part.spacing, shortest))

        least = np.full(len(frames), needed)
        frame = np.arange(len(frames))  # of each stretch that is still in doubt
        while len(frame):
            distances = surface.distances(middles, within=needed + half_length)
            self.queries += len(middles)
            np.minimum.at(least, frame, distances)
            if half_length <= shortest:
                break
            # Once a frame has a shortfall, a stretch is halved only if it could add much to that.
            worth_finding = least[frame] - shortest * (least[frame] < needed)
            may_be_nearer = distances - half_length < worth_finding
            frame = np.tile(frame[may_be_nearer], 2)
            middles = middles[may_be_nearer]
            halves = halves[may_be_nearer] / 2
            middles = np.vstack([middles - halves, middles + halves])
            halves = np.vstack([halves, halves])
            half_length /= 2
        return np.asarray(needed - least)


class _Surface:
    def __init__(self, points: np.ndarray) -> None:
        from scipy.spatial import KDTree

        self._tree = KDTree(points, balanced_tree=False, compact_nodes=False)

    def distances(self, places: np.ndarray, within: float) -> np.ndarray:
        """Infinite for those that are not within that distance."""
        return np.asarray(self._tree.query(places, distance_upper_bound=within)[0])


def _obstacles(run: Run, spacing: float) -> Iterator[Obstacle]:
    for name, shape in read_user_shapes(run.scene).items():
        table = run.scene.document.parts[name]
        meshes = [
            triangulate(each, spacing / _FACETS_PER_SPACING)
            for each in (shape.solid, shape.surfaces)
            if each is not None
        ]
        points, own_spacing = _points_on(meshes, spacing)
        seated = run.mechanism.joints_of(table.link) if table.mode == "replace" else ()
        is_loose = table.mode == "separate" and not table.mount
        joints = frozenset(joint.name for joint in seated)
        yield Obstacle(name, table.link, points, own_spacing, is_loose, table.mode == "join", joints)


def _points_on(meshes: Sequence[Mesh], spacing: float) -> tuple[np.ndarray, float]:
    """Points (n, 3) about `spacing` apart, in rows along each triangle's longest side; and the true spacing."""
    corners = np.concatenate([mesh.vertices[mesh.faces] for mesh in meshes])  # (triangles, 3, xyz)
    sides = np.linalg.norm(np.roll(corners, -1, axis=1) - corners, axis=2)
    from_longest = (sides.argmax(axis=1)[:, None] + np.arange(3)) % 3
    start, end, apex = np.take_along_axis(corners, from_longest[..., None], axis=1).swapaxes(0, 1)
    lengths = np.maximum(sides.max(axis=1), np.finfo(float).tiny)
    heights = np.linalg.norm(np.cross(end - start, apex - start), axis=1) / lengths
    area = lengths @ heights / 2
    spacing = max(spacing, np.sqrt(area / _MOST_POINTS), lengths.sum() / _MOST_ALONG_SIDES)

    # Each triangle gets a grid: columns along its longest side, and rows from there towards its apex.
    columns = np.ceil(lengths / spacing).astype(int) + 1
    rows = (heights / spacing).astype(int) + 1
    counts = rows * columns
    triangle = np.repeat(np.arange(len(counts)), counts)
    row, column = np.divmod(np.arange(counts.sum()) - (counts.cumsum() - counts)[triangle], columns[triangle])
    on_side = start[triangle] + (end - start)[triangle] * (column / (columns[triangle] - 1))[:, None]
    points = np.vstack([apex, on_side + (apex[triangle] - on_side) * (row / rows[triangle])[:, None]])

    return _one_in_each_cell(points, spacing / 2), float(spacing)


def _one_in_each_cell(points: np.ndarray, side: float) -> np.ndarray:
    """Of a grid of cubes. The rows crowd together towards an apex, and neighbouring triangles share their sides."""
    cells = ((points - points.min(axis=0)) / side).astype(np.int64)
    _, kept = np.unique(np.ravel_multi_index(tuple(cells.T), cells.max(axis=0) + 1), return_index=True)
    return points[kept]
