"""Branch and bound over pairs of boxes and spans of time, for many pairs of meshes at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mech3d.clearance.proximity.bounds import between_boxes, between_triangles
from mech3d.clearance.proximity.invariants import kept_ranges
from mech3d.clearance.proximity.timeline import Timeline, halves
from mech3d.clearance.proximity.trees import Tree
from mech3d.clearance.proximity.triangles import shortest_way
from mech3d.clearance.proximity.vectors import gather, length, placed

# A case is a node of each mesh of a pair, through a span of time.
_CASE = np.dtype(
    [(name, np.int32) for name in ("pair", "first", "second", "span")]
    + [("floor", float), ("promise", float), ("halve_time", bool)],
    align=True,
)
_CHUNK = 2048  # cases whose working arrays fit the processor's cache
_FIRST_WIDTH, _MOST_WIDTH = 4, 16_384
_LOSS_IN_BOXES = 0.5  # a span is halved before a box once the motion costs the bound this many box sizes
_PATIENCE = 100_000  # cases of one pair after which its gap is sought half as precisely; its verdict never is


@dataclass(frozen=True)
class Question:
    """How near some meshes of one body come to some of another."""

    bodies: tuple[int, int]
    meshes: Sequence[tuple[int, int]]  # pairs, each mesh as its place in the tree of its body
    required: float  # whether the gap is ever less than this is settled exactly
    precision: float  # the share of the gap to which it is sought
    slack: float  # or this length, if that is more


@dataclass(frozen=True)
class Answer:
    gap: float  # reached at `time`
    time: float
    floor: float  # never undercut


def least_gaps(
    questions: Sequence[Question], trees: Sequence[Tree], timeline: Timeline, contact: float
) -> list[Answer]:
    """The least distance between the surfaces of each pair. The search of a pair ends if they come within `contact`."""
    search = _Search(questions, trees, timeline, contact)
    search.run()
    search.polish()
    floors = np.maximum(np.minimum(search.floor, search.best) - 2 * timeline.error, 0)
    return [Answer(*map(float, row)) for row in zip(search.best, search.time, floors, strict=True)]


class _Search:
    def __init__(self, questions: Sequence[Question], trees: Sequence[Tree], timeline: Timeline, contact: float):
        self.timeline, self.contact = timeline, contact
        self.required, self.precision, self.slack = np.array([(q.required, q.precision, q.slack) for q in questions]).T
        self.best, self.floor = np.full((2, len(questions)), np.inf)
        self.time, self.work = np.zeros((2, len(questions)))
        self.nearest = np.zeros((2, len(questions)), int)  # the triangles that give `best`
        couples = list(dict.fromkeys(q.bodies for q in questions))
        roots = self._join_trees({body: trees[body] for couple in couples for body in couple})
        tables, ranges, offsets, row = [], [], {}, 0
        for index, (a, b) in enumerate(couples):
            forth, back = timeline.relative(a, b), timeline.relative(b, a)
            tables.append((timeline.parabolas(forth, timeline.radii[b]), timeline.parabolas(back, timeline.radii[a])))
            ranges.append(kept_ranges(trees[a], trees[b], forth, contact / 100))
            offsets[a, b] = (index * len(timeline.child), row - roots[a], row + len(trees[a].child) - roots[b])
            row += len(ranges[-1])
        self.ranges = np.concatenate(ranges)
        self.whole_run, *self.range_offsets = np.array([offsets[q.bodies] for q in questions]).T
        self.paths = np.concatenate([np.stack([forth[0], back[0]], axis=2) for forth, back in tables])
        self.strays = np.concatenate([np.column_stack([forth[1], back[1]]) for forth, back in tables])
        self.times = np.tile(timeline.times[timeline.samples[:, ::2]], (len(couples), 1))
        self.halves = np.concatenate([_shifted(timeline.child, i * len(timeline.child)) for i in range(len(couples))])
        self.spans = len(self.halves)
        starts = [
            (pair, roots[question.bodies[0]] + first, roots[question.bodies[1]] + second)
            for pair, question in enumerate(questions)
            for first, second in question.meshes
        ]
        self.roots = np.zeros(len(starts), _CASE)
        self.roots["pair"], self.roots["first"], self.roots["second"] = np.transpose(starts)
        self.roots["span"] = self.whole_run[self.roots["pair"]]

    def _join_trees(self, trees: dict[int, Tree]) -> dict[int, int]:
        nodes = np.cumsum([0] + [len(tree.child) for tree in trees.values()])
        faces = np.cumsum([0] + [len(tree.triangles) for tree in trees.values()])
        self.boxes = np.concatenate([tree.boxes for tree in trees.values()])
        self.triangles = np.concatenate([tree.triangles for tree in trees.values()])
        self.child = np.concatenate([_shifted(tree.child, nodes[i]) for i, tree in enumerate(trees.values())])
        self.triangle = np.concatenate([tree.triangle + faces[i] for i, tree in enumerate(trees.values())])
        self.size = np.where(self.child < 0, 0, np.linalg.norm(self.boxes[:, 4], axis=1) + 1e-300)
        return dict(zip(trees, nodes.tolist(), strict=False))

    def run(self) -> None:
        """Follow each pair's most promising cases to the bottom, then ever more of those that were set aside.

        The early, narrow dives find a gap so near the least that most of the rest is dismissed unopened.
        """
        cases, width = self._weighed(self.roots), _FIRST_WIDTH
        while len(cases):
            aside = []
            while len(cases := self._open(cases)):
                cases = cases[np.lexsort((cases["promise"], cases["pair"]))]
                pairs = np.ascontiguousarray(cases["pair"])
                chosen = np.arange(len(cases)) - np.searchsorted(pairs, pairs) < width
                aside.append(cases[~chosen])
                cases = self._weighed(self._split(cases[chosen]))
            cases, width = np.concatenate([cases, *aside]), min(4 * width, _MOST_WIDTH)

    def polish(self) -> None:
        """Find the very moment at which each pair's nearest triangles are nearest."""
        timeline, count = self.timeline, 9
        first, second = (gather(self.triangles, np.repeat(rows, count)) for rows in self.nearest)
        pairs, duration = np.repeat(np.arange(len(self.best)), count), timeline.times.max()
        leaves = timeline.samples[timeline.leaf_at(self.time)]
        reach = 16 * (timeline.times[leaves[:, -1:]] - timeline.times[leaves[:, :1]])
        for shrink in 4.0 ** np.arange(6):
            times = np.clip(self.time[:, None] + reach / shrink * np.linspace(-1, 1, count), 0, duration).ravel()
            spans = self.whole_run[pairs] + timeline.leaf_at(times)
            start, _, end = self.times[spans].T
            s = (times - start) / (end - start)
            weights = np.array([(1 - s) * (1 - 2 * s), 4 * s * (1 - s), s * (2 * s - 1)])
            poses = np.einsum("kn,kijn->ijn", weights, gather(self.paths, spans)[:, 0])
            distances = length(shortest_way(first, placed(poses, second)))
            self._record(pairs, distances, times, self.nearest[:, pairs])

    def _enough(self) -> np.ndarray:
        """For each pair, the floor at which a case can be dismissed."""
        best = np.minimum(self.best, 1e300)
        allowed = np.maximum(best * self.precision, self.slack) * (1 + self.work / _PATIENCE)
        enough = best - np.minimum(allowed, best / 2)
        enough = np.where(best < self.required, enough, np.maximum(enough, np.minimum(self.required, 0.9995 * best)))
        return np.where(best <= self.contact, -np.inf, enough)

    def _open(self, cases: np.ndarray) -> np.ndarray:
        dismissed = cases["floor"] >= self._enough()[cases["pair"]]
        np.minimum.at(self.floor, cases["pair"][dismissed], cases["floor"][dismissed])
        return cases[~dismissed]

    def _split(self, cases: np.ndarray) -> np.ndarray:
        """Halve each case's span of time or its larger box."""
        in_time = cases["halve_time"]
        in_first = ~in_time & (self.size[cases["first"]] >= self.size[cases["second"]])
        self._halve_leaves(cases["span"][in_time])
        both = np.repeat(cases, 2)
        for field, chosen, child in (
            ("span", in_time, self.halves),
            ("first", in_first, self.child),
            ("second", ~in_time & ~in_first, self.child),
        ):
            both[field].reshape(-1, 2)[chosen] = child[cases[field][chosen], None] + [0, 1]
        return both

    def _halve_leaves(self, spans: np.ndarray) -> None:
        """Below the timeline's leaves, the parabolas themselves are halved."""
        leaves = np.unique(spans[self.halves[spans] < 0])
        new = slice(self.spans, self.spans + 2 * len(leaves))
        if new.stop > len(self.halves):
            self.paths, self.strays, self.times, self.halves = (
                np.concatenate([table, np.empty_like(table, shape=(new.stop, *table.shape[1:]))])
                for table in (self.paths, self.strays, self.times, self.halves)
            )
        self.halves[leaves], self.halves[new], self.strays[new] = np.arange(new.start, new.stop, 2), -1, 0
        self.paths[new], self.times[new], self.spans = halves(self.paths[leaves]), halves(self.times[leaves]), new.stop

    def _weighed(self, cases: np.ndarray) -> np.ndarray:
        """Give the cases their floors: first by what the motion keeps, which is cheap, and then by a parting plane."""
        self.work += np.bincount(cases["pair"], minlength=len(self.work))
        first, second = (
            gather(self.ranges, cases[side] + offsets[cases["pair"]])
            for side, offsets in zip(("first", "second"), self.range_offsets, strict=True)
        )
        apart = np.maximum(np.maximum(first[:, 0] - second[:, 1], second[:, 0] - first[:, 1]), 0)
        cases["floor"] = np.maximum(cases["floor"], length(apart))
        cases = self._open(cases)
        leaves = (self.child[cases["first"]] < 0) & (self.child[cases["second"]] < 0)
        groups = [
            weigh(group[start : start + _CHUNK])
            for weigh, group in ((self._weigh_triangles, cases[leaves]), (self._weigh_boxes, cases[~leaves]))
            for start in range(0, len(group), _CHUNK)
        ]
        return np.concatenate([cases[:0], *groups])

    def _weigh_boxes(self, cases: np.ndarray) -> np.ndarray:
        first, second, span = cases["first"], cases["second"], cases["span"]
        boxes = gather(self.boxes, first), gather(self.boxes, second)
        bound = between_boxes(*boxes, gather(self.paths, span), gather(self.strays, span))
        cases["floor"] = np.maximum(cases["floor"], bound.floor)
        cases["promise"] = cases["floor"] + np.maximum(bound.middle, cases["floor"])
        cases["halve_time"] = bound.loss > _LOSS_IN_BOXES * np.maximum(self.size[first], self.size[second])
        return cases

    def _weigh_triangles(self, cases: np.ndarray) -> np.ndarray:
        rows, span = self.triangle[np.array([cases["first"], cases["second"]])], cases["span"]
        triangles = gather(self.triangles, rows[0]), gather(self.triangles, rows[1])
        bound = between_triangles(*triangles, gather(self.paths, span), gather(self.strays, span))
        self._record(cases["pair"], bound.middle, self.times[span, 1], rows)
        cases["floor"] = np.maximum(cases["floor"], bound.floor)
        cases["promise"], cases["halve_time"] = cases["floor"] + bound.middle, True
        return cases

    def _record(self, pairs: np.ndarray, distances: np.ndarray, times: np.ndarray, triangles: np.ndarray) -> None:
        better = np.flatnonzero(distances < self.best[pairs] * (1 - 1e-12))
        better = better[np.lexsort((times[better], distances[better]))]
        improved, first = np.unique(pairs[better], return_index=True)
        chosen = better[first]
        self.best[improved], self.time[improved] = distances[chosen], times[chosen]
        self.nearest[:, improved] = triangles[:, chosen]


def _shifted(child: np.ndarray, by: int) -> np.ndarray:
    return np.where(child < 0, -1, child + by)
