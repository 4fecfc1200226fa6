"""The least gap between every two parts, through the whole run and between its frames."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby, product
from typing import Literal

import numpy as np
from manifold3d import Manifold

from mech3d import progress
from mech3d.solids.assembly import Assembly, Part
from mech3d.solids.meshing import to_manifold
from mech3d.solids.proximity.search import Answer, Question, least_gaps
from mech3d.solids.proximity.timeline import Timeline, follow
from mech3d.solids.proximity.trees import Tree, grow
from mech3d.solids.shapes import Mesh

Status = Literal["collision", "tight", "fit", "clear"]

_MOST_PAIRS = 2_000  # past this many, those that the parts' swept boxes prove clear are left out, farthest first
_BATCH_BYTES = 150_000_000
_POSES_TRIED = 36  # in the search for the worst pose of a collision


@dataclass(frozen=True)
class Pair:
    """Two parts where they are nearest or, in a collision, where they overlap most."""

    parts: tuple[str, str]
    status: Status  # a "fit" is close by design; a "tight" pair is nearer than `required`
    gap: float  # in the scene's units; 0 in a collision
    input: float
    time: float
    required: float  # the clearance limit, or a fit's designed gap if that is less
    proved: float  # the gap is never less than this, at any moment
    overlap: float = 0.0  # the volume that colliding parts share


@dataclass(frozen=True)
class Clearance:
    """`pairs` holds the collisions, worst first, and then the parts of different links, nearest first."""

    pairs: tuple[Pair, ...]
    limit: float

    @property
    def collisions(self) -> tuple[Pair, ...]:
        return tuple(pair for pair in self.pairs if pair.status == "collision")

    @property
    def tight(self) -> tuple[Pair, ...]:
        return tuple(pair for pair in self.pairs if pair.status == "tight")

    @property
    def worst(self) -> Pair | None:
        """The worst fault, else the nearest pair that is no designed fit, else the nearest fit."""
        ranked = self.collisions or self.tight or [pair for pair in self.pairs if pair.status == "clear"] or self.pairs
        return ranked[0] if ranked else None

    @property
    def minimum(self) -> float | None:
        """The gap of the `worst` pair; None if no part moves against another."""
        return self.worst.gap if self.worst else None

    @property
    def ok(self) -> bool:
        return not self.collisions and not self.tight


def clearance(assembly: Assembly) -> Clearance:
    """Check all parts against each other. The result does not depend on the steps of the assembly's motion."""
    if len(assembly.parts) < 2:
        return Clearance((), assembly.clearance_limit)
    pairs = _Check(assembly).pairs()
    pairs.sort(key=lambda pair: (pair.status != "collision", -pair.overlap, float(f"{pair.gap:.5g}"), pair.parts))
    return Clearance(tuple(pairs), assembly.clearance_limit)


class _Check:
    """The parts of one link make a body, whose frame is put at its middle. Parts are known here by their index."""

    def __init__(self, assembly: Assembly) -> None:
        self.assembly, self.parts, motion = assembly, assembly.parts, assembly.motion
        links = list(dict.fromkeys(part.link for part in self.parts))
        self.body = np.array([links.index(part.link) for part in self.parts])
        self.members = [np.flatnonzero(self.body == body).tolist() for body in range(len(links))]
        clouds = [np.concatenate([self.parts[i].mesh.vertices for i in members]) for members in self.members]
        self.middles = [(cloud.min(axis=0) + cloud.max(axis=0)) / 2 for cloud in clouds]
        self.meshes = [
            Mesh(part.mesh.vertices - self.middles[body], part.mesh.faces)
            for part, body in zip(self.parts, self.body, strict=True)
        ]
        # Surfaces nearer than this touch.
        self.contact = min(1e-5 * motion.mechanism.size, assembly.clearance_limit / 20 or np.inf)
        radii = [np.linalg.norm(cloud - at, axis=1).max() for cloud, at in zip(clouds, self.middles, strict=True)]
        self.timeline = follow(self._poses_at, radii, motion.duration, motion.mechanism.cycles, self.contact / 10)
        self.contact = max(self.contact, 2 * self.timeline.error)
        self.solid = cache(lambda index: to_manifold(self.meshes[index], 0))

    def pairs(self) -> list[Pair]:
        fixed, moving = self._candidates()
        trees = [grow([self.meshes[index] for index in members]) for members in self.members]
        found = []
        with progress.task("Checking clearance", len(moving)) as advance:
            for batch in _batches(moving, self.body, trees, self.timeline):
                answers = least_gaps([self._question(*pair) for pair in batch], trees, self.timeline, self.contact)
                found += [self._judged(*pair, answer) for pair, answer in zip(batch, answers, strict=True)]
                advance(len(batch))
        overlaps = ((pair, self._overlap(*pair, self.timeline.poses[:, 0])) for pair in fixed)
        found += [self._row(*pair, "collision", Answer(0, 0, 0), volume) for pair, volume in overlaps if volume]
        inputs = self.assembly.motion.at([row["time"] for row in found] or [0]).input
        return [Pair(input=float(value), **row) for row, value in zip(found, inputs, strict=False)]

    def _poses_at(self, times: np.ndarray) -> np.ndarray:
        motion = self.assembly.motion.at(times)
        poses = np.array([self.assembly.poses(self.parts[members[0]], motion) for members in self.members])
        for pose, middle in zip(poses, self.middles, strict=True):
            pose[:, :3, 3] += pose[:, :3, :3] @ middle
        return poses

    def _candidates(self) -> tuple[list[tuple[int, int]], list[tuple[int, int]]]:
        """The pairs within one body that might overlap, and those of two bodies, in the order of their bodies."""
        low, high = np.array([self._swept_box(index) for index in range(len(self.parts))]).swapaxes(0, 1)
        order = np.argsort(self.body, kind="stable")
        first, second = order[np.array(np.triu_indices(len(order), 1))]
        apart = np.linalg.norm(np.maximum(np.maximum(low[first] - high[second], low[second] - high[first]), 0), axis=1)
        same = self.body[first] == self.body[second]
        # A user's part may be let into the link that carries it, as a bracket is into a frame.
        own = np.array([part.role == "user" for part in self.parts])
        clash = same & (apart == 0) & ~(own[first] ^ own[second])
        listed = np.sort(apart[~same])[:_MOST_PAIRS].max(initial=2 * self.assembly.clearance_limit)
        fixed, moving = (
            list(zip(first[chosen].tolist(), second[chosen].tolist(), strict=True))
            for chosen in (clash, ~same & (apart <= listed))
        )
        return fixed, sorted(moving, key=lambda pair: tuple(self.body[list(pair)]))

    def _swept_box(self, index: int) -> tuple[np.ndarray, np.ndarray]:
        poses = self.timeline.poses[self.body[index], np.argsort(self.timeline.times), :3]
        corners = poses @ _corners(self.meshes[index])
        step = np.abs(np.diff(corners, axis=0)).max(axis=(0, 2))
        return corners.min(axis=(0, 2)) - step, corners.max(axis=(0, 2)) + step

    def _designed(self, first: int, second: int) -> float | None:
        return self.assembly.fits.get(frozenset((self.parts[first].name, self.parts[second].name)))

    def _required(self, first: int, second: int) -> float:
        designed, limit = self._designed(first, second), self.assembly.clearance_limit
        return limit if designed is None else min(designed, limit)

    def _question(self, first: int, second: int) -> Question:
        a, b = ((int(self.body[i]), self.members[self.body[i]].index(i)) for i in (first, second))
        required = self._required(first, second)
        if self._designed(first, second) is None:
            return Question(a, b, 0.999 * required, 0.01, 0)
        # A fit's gap ripples as the facets pass each other, and its troughs are not worth seeking out.
        return Question(a, b, 0.9 * required, 0.05, _facets(self.parts[first]) + _facets(self.parts[second]))

    def _judged(self, first: int, second: int, answer: Answer) -> dict:
        designed = self._designed(first, second)
        touching = answer.gap <= self.contact
        # Surfaces that never meet may still be one inside the other, and then they are so all the time.
        if touching or self._overlap(first, second, self.timeline.poses[:, 0]):
            volume, time = self._worst_pose(first, second, answer.time)
            status: Status = "collision" if volume or designed != 0 else "fit"
            return self._row(first, second, status, Answer(0.0, time, 0.0), volume)
        if answer.gap < self._question(first, second).required:
            return self._row(first, second, "tight", answer)
        return self._row(first, second, "clear" if designed is None else "fit", answer)

    def _row(self, first: int, second: int, status: Status, answer: Answer, overlap: float = 0.0) -> dict:
        return {
            "parts": (self.parts[first].name, self.parts[second].name),
            "status": status,
            "gap": answer.gap,
            "time": answer.time,
            "required": self._required(first, second),
            "proved": answer.floor,
            "overlap": overlap,
        }

    def _overlap(self, first: int, second: int, poses: np.ndarray) -> float:
        """The volume that two parts share with the bodies in these poses; 0 if they only touch."""
        if len(self.meshes[first].faces) < len(self.meshes[second].faces):
            first, second = second, first  # move the smaller
        relative = (np.linalg.inv(poses[self.body[first]]) @ poses[self.body[second]])[:3]
        shared: Manifold = self.solid(first) ^ self.solid(second).transform(relative)
        volume = shared.volume()
        return volume if volume > self.contact * shared.surface_area() / 4 else 0.0

    def _worst_pose(self, first: int, second: int, touch: float) -> tuple[float, float]:
        """The largest overlap that a coarse and then a fine set of poses shows, and its time."""
        duration, best = self.assembly.motion.duration, (0.0, touch)
        step = duration / _POSES_TRIED
        for times in (np.append(touch, np.arange(0, duration, step)), None):
            if times is None:
                times = np.clip(best[1] + np.outer([-step, step], 0.5 ** np.arange(1, 7)).ravel(), 0, duration)
            for time, poses in zip(times, self._poses_at(times).swapaxes(0, 1), strict=True):
                if (volume := self._overlap(first, second, poses)) > best[0] * (1 + 1e-6):
                    best = (volume, float(time))
        return best


def _facets(part: Part) -> float:
    return 0.0 if isinstance(part.shape, Mesh) else part.tolerance


def _corners(mesh: Mesh) -> np.ndarray:
    """(4, 8): the corners of the mesh's box, in homogeneous form."""
    return np.array(list(product(*zip(mesh.vertices.min(axis=0), mesh.vertices.max(axis=0), strict=True), [1]))).T


def _batches(
    pairs: Sequence[tuple[int, int]], body: np.ndarray, trees: Sequence[Tree], timeline: Timeline
) -> Iterator[list[tuple[int, int]]]:
    """Runs of pairs whose tables fit a bounded memory."""
    batch: list[tuple[int, int]] = []
    size = 0
    for (a, b), group in groupby(pairs, key=lambda pair: (int(body[pair[0]]), int(body[pair[1]]))):
        batch += group
        size += 2_000 * len(timeline.child) + 64 * (len(trees[a].child) + len(trees[b].child))
        if size > _BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
