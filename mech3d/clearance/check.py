"""The least gap between every two parts, through the whole run and between its frames."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby, product
from typing import Literal, NamedTuple

import numpy as np
from manifold3d import Manifold, OpType

from mech3d import progress
from mech3d.clearance.proximity.search import Answer, Question, least_gaps
from mech3d.clearance.proximity.timeline import Timeline, TooLong, follow
from mech3d.clearance.proximity.trees import Tree, grow
from mech3d.errors import MechanismError
from mech3d.solids.assembly import Assembly, Part
from mech3d.solids.shapes import Mesh
from mech3d.solids.shapes.meshing import shells, to_manifold

Status = Literal["collision", "tight", "fit", "clear"]

_MOST_PAIRS = 2_000  # past this many, those that the parts' swept boxes prove clear are left out, farthest first
_BATCH_BYTES = 150_000_000
_POSES_TRIED = 36  # in the search for the worst pose of a collision
_CONTACT = 1e-5  # of the mechanism's size: surfaces nearer than this touch


@dataclass(frozen=True)
class Pair:
    """Two parts where they are nearest or, in a collision, where they overlap most.

    Parts of one joint make two pairs: the joint's own surfaces, which are a fit, and all the rest of them.
    """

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
    try:
        pairs = _Check(assembly).pairs()
    except TooLong:
        cause = "the run has too many turns of too many links for its clearance to be proved"
        raise MechanismError(f"{assembly.motion.scene.source.label}: {cause}; check a shorter run") from None
    pairs.sort(key=lambda pair: (pair.status != "collision", -pair.overlap, float(f"{pair.gap:.5g}"), pair.parts))
    return Clearance(tuple(pairs), assembly.clearance_limit)


class _Contact(NamedTuple):
    """The pieces of two parts, known by their index, to which one least gap applies."""

    first: int
    second: int
    designed: float | None  # the gap of a fit
    pieces: tuple[tuple[int, int], ...]  # each as its place in the tree of its body


class _Finding(NamedTuple):
    contact: _Contact
    status: Status
    answer: Answer
    overlap: float = 0.0


class _Check:
    """The parts of one link make a body, whose frame is put at its middle. Parts are known here by their index."""

    def __init__(self, assembly: Assembly) -> None:
        self.assembly = assembly
        self.parts = assembly.parts
        links = list(dict.fromkeys(part.link for part in self.parts))
        self.body = np.array([links.index(part.link) for part in self.parts])
        self.members = [np.flatnonzero(self.body == body).tolist() for body in range(len(links))]
        clouds = [np.concatenate([self.parts[i].mesh.vertices for i in members]) for members in self.members]
        self.middles = [(cloud.min(axis=0) + cloud.max(axis=0)) / 2 for cloud in clouds]
        self.meshes = [self._centred(index, part.mesh) for index, part in enumerate(self.parts)]
        self.solid = cache(self._solid)

        motion = assembly.motion
        radii = [np.linalg.norm(cloud - at, axis=1).max() for cloud, at in zip(clouds, self.middles, strict=True)]
        contact = min(_CONTACT * motion.mechanism.size, assembly.clearance_limit / 20 or np.inf)
        self.timeline = follow(self._poses_at, radii, motion.sampled().time, contact / 10)
        self.contact = max(contact, 2 * self.timeline.error)
        # Where the timeline could not be made as fine as wanted, a gap must clear its limit by the difference.
        self.doubt = self.contact - contact

        # Each body's tree has a root for every piece of every part on it.
        self.roots: list[dict[str, int]] = [{} for _ in self.parts]
        self.trees = []
        for members in self.members:
            meshes: list[Mesh] = []
            for index in members:
                for name, mesh in self.parts[index].piece_meshes.items():
                    self.roots[index][name] = len(meshes)
                    meshes.append(self._centred(index, mesh))
            self.trees.append(grow(meshes))

    def pairs(self) -> list[Pair]:
        fixed, moving = self._candidates()
        contacts = [contact for pair in moving for contact in self._contacts(*pair)]
        answered: list[tuple[_Contact, Answer]] = []
        with progress.task("Checking clearance", len(contacts)) as advance:
            for batch in _batches(contacts, self.body, self.trees, self.timeline):
                questions = [self._question(contact) for contact in batch]
                answered += zip(batch, least_gaps(questions, self.trees, self.timeline, self.contact), strict=True)
                advance(len(batch))
        findings = []
        for _, of_two_parts in groupby(answered, key=lambda each: (each[0].first, each[0].second)):
            findings += self._judged(list(of_two_parts))
        for first, second in fixed:
            if volume := self._overlap(first, second, self.timeline.poses[:, 0]):
                findings.append(_Finding(_Contact(first, second, None, ()), "collision", Answer(0, 0, 0), volume))
        inputs = self.assembly.motion.at([finding.answer.time for finding in findings] or [0]).input
        return [self._pair(finding, float(value)) for finding, value in zip(findings, inputs, strict=False)]

    def _centred(self, index: int, mesh: Mesh) -> Mesh:
        return Mesh(mesh.vertices - self.middles[self.body[index]], mesh.faces, closed=mesh.closed)

    def _solid(self, index: int) -> Manifold:
        """An open surface has no inside. A speck on each of its sheets shows whether that is inside something else."""
        mesh = self.meshes[index]
        if mesh.closed:
            return to_manifold(mesh, 0)
        corners = mesh.vertices[mesh.faces[np.unique(shells(mesh), return_index=True)[1], 0]]
        speck = Manifold.cube((self.contact,) * 3, center=True)
        return Manifold.batch_boolean([speck.translate(tuple(corner)) for corner in corners], OpType.Add)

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
        closed = np.array([mesh.closed for mesh in self.meshes])
        clash = same & (apart == 0) & ~(own[first] ^ own[second]) & closed[first] & closed[second]
        listed = np.sort(apart[~same])[:_MOST_PAIRS].max(initial=2 * self.assembly.clearance_limit + self.contact)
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

    def _contacts(self, first: int, second: int) -> list[_Contact]:
        """A fit is between two pieces. Between all the other pieces of the same two parts, the limit applies."""
        by_gap: dict[float | None, list[tuple[int, int]]] = {}
        for (name, root), (other_name, other_root) in product(self.roots[first].items(), self.roots[second].items()):
            by_gap.setdefault(self.assembly.fits.get(frozenset((name, other_name))), []).append((root, other_root))
        return [_Contact(first, second, designed, tuple(pieces)) for designed, pieces in by_gap.items()]

    def _required(self, contact: _Contact) -> float:
        limit = self.assembly.clearance_limit
        return limit if contact.designed is None else min(contact.designed, limit)

    def _question(self, contact: _Contact) -> Question:
        bodies = int(self.body[contact.first]), int(self.body[contact.second])
        required = self._required(contact)
        if contact.designed is None:
            return Question(bodies, contact.pieces, 0.999 * required + self.doubt, precision=0.01, slack=0)
        # A fit's gap ripples as the facets pass each other, and its troughs are not worth seeking out.
        facets = _facets(self.parts[contact.first]) + _facets(self.parts[contact.second])
        return Question(bodies, contact.pieces, 0.9 * required + self.doubt, precision=0.05, slack=facets)

    def _judged(self, answered: list[tuple[_Contact, Answer]]) -> list[_Finding]:
        """The findings on two parts: one collision, or else one for each of their contacts."""
        nearest, answer = min(answered, key=lambda each: each[1].gap)
        first, second = nearest.first, nearest.second
        touching = [contact for contact, each in answered if each.gap <= self.contact]
        # Surfaces that never meet may still be one inside the other, and then they are so all the time.
        if touching or self._overlap(first, second, self.timeline.poses[:, 0]):
            volume, time = self._worst_pose(first, second, answer.time)
            if volume or any(contact.designed != 0 for contact in touching):
                return [_Finding(nearest, "collision", Answer(0.0, time, 0.0), volume)]
        return [_Finding(contact, self._status(contact, each), each) for contact, each in answered]

    def _status(self, contact: _Contact, answer: Answer) -> Status:
        if answer.gap < self._question(contact).required:
            return "tight"
        return "clear" if contact.designed is None else "fit"

    def _pair(self, finding: _Finding, value: float) -> Pair:
        contact, status, answer, overlap = finding
        names = self.parts[contact.first].name, self.parts[contact.second].name
        return Pair(names, status, answer.gap, value, answer.time, self._required(contact), answer.floor, overlap)

    def _overlap(self, first: int, second: int, poses: np.ndarray) -> float:
        """The volume that two parts share with the bodies in these poses; 0 if they only touch."""
        closed = self.meshes[first].closed, self.meshes[second].closed
        if not any(closed):
            return 0.0
        if len(self.meshes[first].faces) < len(self.meshes[second].faces):
            first, second = second, first  # move the smaller
        relative = (np.linalg.inv(poses[self.body[first]]) @ poses[self.body[second]])[:3]
        shared: Manifold = self.solid(first) ^ self.solid(second).transform(relative)
        volume = shared.volume()
        return volume if not all(closed) or volume > self.contact * shared.surface_area() / 4 else 0.0

    def _worst_pose(self, first: int, second: int, touch: float) -> tuple[float, float]:
        """The largest overlap that a coarse and then a fine set of poses shows, and its time.

        The collision is certain already; this only picks the pose to show it in.
        """
        samples = self.assembly.motion.sampled().time
        places = np.arange(len(samples))
        best = (0.0, touch)

        def try_at(times: np.ndarray) -> None:
            nonlocal best
            for time, poses in zip(times, self._poses_at(times).swapaxes(0, 1), strict=True):
                if (volume := self._overlap(first, second, poses)) > best[0] * (1 + 1e-6):
                    best = (volume, float(time))

        # Through the turn's worth of samples round the touch, which for most machines is the whole run.
        lap = min(places[-1], 360)
        start = np.clip(np.interp(touch, samples, places) - lap / 2, 0, places[-1] - lap)
        step = lap / _POSES_TRIED
        try_at(np.append(touch, np.interp(start + step * np.arange(_POSES_TRIED), places, samples)))
        nearby = np.outer([-step, step], 0.5 ** np.arange(1, 7)).ravel()
        try_at(np.interp(np.interp(best[1], samples, places) + nearby, places, samples))
        return best


def _facets(part: Part) -> float:
    return 0.0 if isinstance(part.shape, Mesh) else part.tolerance


def _corners(mesh: Mesh) -> np.ndarray:
    """(4, 8): the corners of the mesh's box, in homogeneous form."""
    return np.array(list(product(*zip(mesh.vertices.min(axis=0), mesh.vertices.max(axis=0), strict=True), [1]))).T


def _batches(
    contacts: Sequence[_Contact], body: np.ndarray, trees: Sequence[Tree], timeline: Timeline
) -> Iterator[list[_Contact]]:
    """Runs of contacts whose tables fit a bounded memory."""
    batch: list[_Contact] = []
    size = 0
    for (a, b), group in groupby(contacts, key=lambda each: (int(body[each.first]), int(body[each.second]))):
        batch += group
        size += 2_000 * len(timeline.child) + 64 * (len(trees[a].child) + len(trees[b].child))
        if size > _BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
