"""The spans of a search: for each pair of bodies, a copy of the timeline's tree with their relative poses."""

from collections.abc import Sequence

import numpy as np

from mech3d.clearance.proximity.bounds import RelativeMotion
from mech3d.clearance.proximity.parabolas import PARABOLA, Parabolas, halved
from mech3d.clearance.proximity.timeline import Timeline
from mech3d.clearance.proximity.trees import LEAF, renumbered

_SPAN = np.dtype(
    [
        ("second_in_first", PARABOLA),
        ("first_in_second", PARABOLA),
        ("times", float, 3),  # of the start, middle and end
        ("child", int),  # the first half, or LEAF
    ]
)


class Spans:
    """A table that grows as the search halves spans below the timeline's leaves."""

    def __init__(self, timeline: Timeline, body_pairs: Sequence[tuple[int, int]]) -> None:
        count = len(timeline.child)
        # The row of each pair's span 0. The timeline's other spans follow it in their own order.
        self.whole_run = {bodies: index * count for index, bodies in enumerate(body_pairs)}
        self._used = count * len(body_pairs)
        self._table = np.empty(self._used, _SPAN)
        for (first, second), root in self.whole_run.items():
            rows = self._table[root : root + count]
            rows["second_in_first"] = timeline.parabolas(timeline.relative(first, second), timeline.radii[second])
            rows["first_in_second"] = timeline.parabolas(timeline.relative(second, first), timeline.radii[first])
            rows["times"] = timeline.span_times
            rows["child"] = renumbered(timeline.child, root)

    def motion(self, spans: np.ndarray) -> RelativeMotion:
        rows = self._table.take(spans)
        return RelativeMotion(Parabolas.of(rows["second_in_first"]), Parabolas.of(rows["first_in_second"]))

    def times(self, spans: np.ndarray) -> np.ndarray:
        """(3, n): the start, middle and end."""
        return self._table["times"][spans].T

    def first_halves(self, spans: np.ndarray) -> np.ndarray:
        """The second half of each follows its first. A span that has no halves yet is given them."""
        leaves = np.unique(spans[self._table["child"][spans] == LEAF])
        if len(leaves):
            self._halve(leaves)
        return self._table["child"][spans]

    def _halve(self, leaves: np.ndarray) -> None:
        """No pose is solved: the halves of a leaf lie on its own parabola, so they do not stray from it."""
        parents = self._table.take(leaves)
        halves = np.zeros(2 * len(leaves), _SPAN)
        for view in ("second_in_first", "first_in_second"):
            halves[view]["poses"] = halved(parents[view]["poses"])
        halves["times"] = halved(parents["times"])
        halves["child"] = LEAF
        self._table["child"][leaves] = self._used + 2 * np.arange(len(leaves))
        self._append(halves)

    def _append(self, rows: np.ndarray) -> None:
        end = self._used + len(rows)
        if end > len(self._table):
            larger = np.empty(2 * end, _SPAN)
            larger[: self._used] = self._table[: self._used]
            self._table = larger
        self._table[self._used : end] = rows
        self._used = end
