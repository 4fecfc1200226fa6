"""Branch and bound over pairs of boxes and spans of time, for many queries at once.

A *case* is a node of each body's tree, through one span. The search starts from the roots and the whole run.

    bound    give each case a floor; a case of two triangles also gives a true gap, in the middle of its span
    prune    dismiss the cases whose floor is high enough beside the least true gap so far (`Gaps`)
    branch   halve each other case, in its span or in its larger box

The open and the dismissed cases always cover every two triangles at every moment. So once none is open, the least
floor of those dismissed holds for the whole run, and nothing can slip between two frames.
"""

from collections.abc import Sequence

import numpy as np

from mech3d.clearance.proximity.bounds import between_boxes, between_triangles
from mech3d.clearance.proximity.gaps import Gaps, LeastGap, Query
from mech3d.clearance.proximity.invariants import floor_between, invariant_ranges
from mech3d.clearance.proximity.spans import Spans
from mech3d.clearance.proximity.timeline import Timeline
from mech3d.clearance.proximity.trees import LEAF, Forest, Tree
from mech3d.clearance.triangles import shortest_between_triangles
from mech3d.clearance.vectors import length, placed

_CASE = np.dtype(
    [
        ("query", np.int32),
        ("first", np.int32),  # a node of the forest, on the first body
        ("second", np.int32),
        ("span", np.int32),
        ("floor", float),  # a half starts with that of the whole, so it never falls
        ("rank", float),  # the floor plus the distance in mid-span; the least is followed first
        ("halve_span", bool),  # rather than a box
    ],
    align=True,
)
_CHUNK = 2048  # cases whose working arrays fit the processor's cache
_LOSS_IN_BOXES = 0.3  # a span is halved before a box once the motion costs the floor this many box sizes
_LOSS_IN_LACK = 0.9  # and this share of what it lacks; or the span of two slender boxes would be halved without end
_DRIFT = 0.01  # of the distance at which surfaces touch: what an invariant may change by

# How many cases of each query a dive follows at a time.
_FIRST_WIDTH = 4
_WIDENING = 4
_MOST_WIDTH = 16_384  # which bounds the memory

# The time of a gap is sharpened by trying a row of times about it, and then a row that is one step of that each way.
_FIRST_REACH = 16  # lengths of the shortest span there
_TIMES_IN_ROW = 9
_ROWS = 6


def least_gaps(queries: Sequence[Query], trees: Sequence[Tree], timeline: Timeline, touching: float) -> list[LeastGap]:
    """The least distance between the surfaces of each query. Its search ends if they come within `touching`."""
    body_pairs = list(dict.fromkeys(query.bodies for query in queries))
    forest = Forest({body: trees[body] for bodies in body_pairs for body in bodies})
    spans = Spans(timeline, body_pairs)
    invariants = _InvariantFloors(queries, trees, forest, timeline, _DRIFT * touching)
    gaps = Gaps(queries, touching)
    _BranchAndBound(forest, spans, invariants, gaps).run(_first_cases(queries, forest, spans))
    _sharpen_times(gaps, queries, forest, spans, timeline)
    errors = {bodies: timeline.relative_error(*bodies) for bodies in body_pairs}
    return gaps.results(np.array([errors[query.bodies] for query in queries]))


def _first_cases(queries: Sequence[Query], forest: Forest, spans: Spans) -> np.ndarray:
    groups = []
    for index, query in enumerate(queries):
        first_body, second_body = query.bodies
        first_roots, second_roots = np.transpose(query.roots)
        cases = np.zeros(len(query.roots), _CASE)
        cases["query"] = index
        cases["first"] = forest.first_node[first_body] + first_roots
        cases["second"] = forest.first_node[second_body] + second_roots
        cases["span"] = spans.whole_run[query.bodies]
        groups.append(cases)
    return _joined(groups)


def _joined(tables: Sequence[np.ndarray]) -> np.ndarray:
    """Tables of one kind, end to end. As bytes, since numpy would copy their rows field by field, which is slow.

    For the same reason, rows are picked here with `take` and `compress`, and not by indexing.
    """
    return np.concatenate([table.view(np.uint8) for table in tables]).view(tables[0].dtype)


class _InvariantFloors:
    """A node's ranges depend on the other body too, so each pair of bodies has its own rows for both their trees."""

    def __init__(
        self, queries: Sequence[Query], trees: Sequence[Tree], forest: Forest, timeline: Timeline, drift: float
    ) -> None:
        tables = []
        rows = 0
        shifts: dict[tuple[int, int], list[int]] = {}  # from a node of the forest to its row, for each of two bodies
        for bodies in dict.fromkeys(query.bodies for query in queries):
            first, second = bodies
            both = invariant_ranges(trees[first], trees[second], timeline.relative(first, second), drift)
            shifts[bodies] = []
            for body, ranges in zip(bodies, both, strict=True):
                shifts[bodies].append(rows - forest.first_node[body])
                tables.append(ranges)
                rows += len(ranges)
        self._ranges = _joined(tables)
        self._first_shift, self._second_shift = np.transpose([shifts[query.bodies] for query in queries])

    def floors(self, cases: np.ndarray) -> np.ndarray:
        first = self._ranges.take(cases["first"] + self._first_shift.take(cases["query"]))
        second = self._ranges.take(cases["second"] + self._second_shift.take(cases["query"]))
        return floor_between(first, second)


class _BranchAndBound:
    def __init__(self, forest: Forest, spans: Spans, invariants: _InvariantFloors, gaps: Gaps) -> None:
        self.forest = forest
        self.spans = spans
        self.invariants = invariants
        self.gaps = gaps

    def run(self, cases: np.ndarray) -> None:
        """The early, narrow dives find a gap so near the least that most of the rest is dismissed unopened."""
        cases = self._bounded(cases)
        width = _FIRST_WIDTH
        while len(cases):
            cases = self._dive(cases, width)
            width = min(_WIDENING * width, _MOST_WIDTH)

    def _dive(self, cases: np.ndarray, width: int) -> np.ndarray:
        """Follow each query's `width` best cases until all that came of them is dismissed. Gives those set aside."""
        set_aside = []
        while len(cases := self._pruned(cases)):
            cases = cases.take(np.lexsort((cases["rank"], cases["query"])))
            queries = np.ascontiguousarray(cases["query"])
            place_in_query = np.arange(len(cases)) - np.searchsorted(queries, queries)
            followed = place_in_query < width
            set_aside.append(cases.compress(~followed))
            cases = self._bounded(self._branched(cases.compress(followed)))
        return _joined([cases, *set_aside])

    def _pruned(self, cases: np.ndarray) -> np.ndarray:
        return cases.compress(~self.gaps.dismiss(cases["query"], cases["floor"]))

    def _branched(self, cases: np.ndarray) -> np.ndarray:
        """Two cases for each: the halves of its span, or the children of its larger box."""
        in_span = cases["halve_span"]
        in_first = ~in_span & (self.forest.size.take(cases["first"]) >= self.forest.size.take(cases["second"]))
        in_second = ~in_span & ~in_first
        halves = np.repeat(cases, 2)
        for field, is_halved, first_child in (
            ("span", in_span, self.spans.first_halves),
            ("first", in_first, self.forest.child.take),
            ("second", in_second, self.forest.child.take),
        ):
            rows = np.flatnonzero(is_halved)
            child = first_child(cases[field].take(rows))
            halves[field][2 * rows] = child
            halves[field][2 * rows + 1] = child + 1
        return halves

    def _bounded(self, cases: np.ndarray) -> np.ndarray:
        """Raise the floors: first by the invariants, which is cheap, and for what is left by a parting plane."""
        self.gaps.count(cases["query"])
        cases["floor"] = np.maximum(cases["floor"], self.invariants.floors(cases))
        cases = self._pruned(cases)
        child = self.forest.child
        are_triangles = (child.take(cases["first"]) == LEAF) & (child.take(cases["second"]) == LEAF)
        of_triangles = cases.compress(are_triangles)
        of_boxes = cases.compress(~are_triangles)
        for start in range(0, len(of_triangles), _CHUNK):
            self._bound_triangles(of_triangles[start : start + _CHUNK])
        for start in range(0, len(of_boxes), _CHUNK):
            self._bound_boxes(of_boxes[start : start + _CHUNK])
        return _joined([of_triangles, of_boxes])

    def _bound_boxes(self, cases: np.ndarray) -> None:
        first = self.forest.boxes(cases["first"])
        second = self.forest.boxes(cases["second"])
        bound = between_boxes(first, second, self.spans.motion(cases["span"]))
        larger = np.maximum(self.forest.size.take(cases["first"]), self.forest.size.take(cases["second"]))
        cases["floor"] = np.maximum(cases["floor"], bound.floor)
        cases["rank"] = cases["floor"] + np.maximum(bound.middle, cases["floor"])
        lacking = self.gaps.lacking(cases["query"], cases["floor"])
        cases["halve_span"] = bound.loss > np.maximum(_LOSS_IN_BOXES * larger, _LOSS_IN_LACK * lacking)

    def _bound_triangles(self, cases: np.ndarray) -> None:
        first = self.forest.triangles(cases["first"])
        second = self.forest.triangles(cases["second"])
        bound = between_triangles(first, second, self.spans.motion(cases["span"]))
        _, mid_span, _ = self.spans.times(cases["span"])
        self.gaps.record(cases["query"], bound.middle, mid_span, cases["first"], cases["second"])
        cases["floor"] = np.maximum(cases["floor"], bound.floor)
        cases["rank"] = cases["floor"] + bound.middle
        cases["halve_span"] = True


def _sharpen_times(gaps: Gaps, queries: Sequence[Query], forest: Forest, spans: Spans, timeline: Timeline) -> None:
    """Find the very moment at which each query's nearest triangles are nearest. The search knows it only roughly."""
    query_of_trial = np.repeat(np.arange(len(queries)), _TIMES_IN_ROW)
    whole_run = np.array([spans.whole_run[query.bodies] for query in queries])[query_of_trial]
    first_leaves = gaps.first_leaf[query_of_trial]
    second_leaves = gaps.second_leaf[query_of_trial]
    first = forest.triangles(first_leaves)
    second = forest.triangles(second_leaves)
    start, _, end = timeline.span_times[timeline.leaf_at(gaps.time)].T
    reach = _FIRST_REACH * (end - start)
    for _ in range(_ROWS):
        times = gaps.time[:, None] + reach[:, None] * np.linspace(-1, 1, _TIMES_IN_ROW)
        times = np.clip(times, 0, timeline.times.max()).ravel()
        leaves = whole_run + timeline.leaf_at(times)
        start, _, end = spans.times(leaves)
        poses = spans.motion(leaves).second_in_first.at((times - start) / (end - start))
        distances = length(shortest_between_triangles(first, placed(poses, second)))
        distances[~gaps.found[query_of_trial]] = np.inf  # a query with no gap has no such triangles
        gaps.record(query_of_trial, distances, times, first_leaves, second_leaves)
        reach /= _TIMES_IN_ROW // 2
