"""Taking a machine apart. Parts are known by their index.

Taking a part off never blocks another, so whatever comes off may come off, and there is no need to go back. The choice
only decides how natural the order is. In turn, the search looks for

1. a part that comes straight out, from the outermost link inward. A pin waits until the parts on it are off, and
   any part until no link hangs on it alone;
2. a part that is drawn along its axis and then aside, as a pin is that points at the base;
3. the fewest parts that come straight out together. They are then taken apart by themselves;
4. any of these with the machine at another pose of its run.
"""

from collections.abc import Callable, Sequence, Set
from functools import cache
from typing import NamedTuple

import numpy as np

from mech3d.ordering.bench import Bench
from mech3d.ordering.directions import Direction
from mech3d.ordering.hierarchy import Hierarchy
from mech3d.solids.assembly import Assembly
from mech3d.solids.shapes import Point3

_POSES = 6  # spread over the run; the first is its start
_MOST_WORK_WHEN_STUCK = 5e6  # in all, on moves of the kinds 2 to 4; about five seconds
_SHARES_OF_FREE_TRAVEL = (0.95, 0.6)  # after which a part is tried aside
_SHORTEST_TRAVEL = 3  # clearance limits: a part that can go no farther only rattles


class Removal(NamedTuple):
    parts: tuple[int, ...]
    path: tuple[Point3, ...]  # offsets, in the order that it passes them on its way out
    time: float
    base: int  # the part that stays


class Stuck(Exception):
    def __init__(self, parts: Sequence[int]) -> None:
        self.parts = parts


class _WayOut(NamedTuple):
    parts: tuple[int, ...]
    direction: Direction
    first_offset: Point3 | None = None


class Search:
    def __init__(self, assembly: Assembly, hierarchy: Hierarchy, advance: Callable[[int], None]) -> None:
        self._hierarchy = hierarchy
        self._advance = advance
        self._shortest_travel = _SHORTEST_TRAVEL * assembly.clearance_limit
        start, end = assembly.motion.time[[0, -1]]
        times = np.linspace(start, end, _POSES, endpoint=False).tolist()
        self._bench = cache(lambda pose: Bench(assembly, times[pose], hierarchy.mates))
        self._work_when_stuck = 0

    def take_apart(self, parts: Set[int], base: int) -> list[Removal]:
        """Until only the base is left. It need not be among the parts; then it is in nobody's way."""
        present = set(parts)
        removals = []
        while waiting := self._hierarchy.outermost_first(present - {base}):
            bench, way = self._next_way_out(waiting, present, base)
            present.difference_update(way.parts)
            removals.append(Removal(way.parts, _path(way, bench), bench.time, base))
            self._advance(1)
            if len(way.parts) > 1:
                removals += self.take_apart(set(way.parts), self._hierarchy.innermost(way.parts))
        return removals

    def _next_way_out(self, waiting: list[int], present: Set[int], base: int) -> tuple[Bench, _WayOut]:
        for pose in range(_POSES):
            bench = self._bench(pose)
            if pose == 0 and (way := self._straight(bench, waiting, present, base)):
                return bench, way
            if way := self._harder_way(bench, waiting, present, base, with_straight=pose > 0):
                return bench, way
        raise Stuck(waiting)

    def _straight(self, bench: Bench, waiting: list[int], present: Set[int], base: int) -> _WayOut | None:
        """The first kind. A part that a link hangs on alone is taken only if no other comes out."""
        ranks = self._hierarchy.ranks
        outermost = [part for part in waiting if ranks[part] == ranks[waiting[0]]]
        holds_others = cache(lambda part: self._hierarchy.holds_others(part, present, base))
        last_resort = None
        # From the most natural moves to the least. `bare_only` leaves out a pin that still has parts on it.
        for parts, directions_of, bare_only in (
            (outermost, bench.own_directions, True),
            (outermost, bench.other_directions, True),
            (waiting, bench.own_directions, True),
            (waiting, bench.own_directions, False),
            (waiting, bench.other_directions, False),
        ):
            for part in parts:
                for direction in directions_of(part):
                    if not bench.is_free(part, direction, present):
                        continue
                    if bare_only and self._carries_others(bench, part, direction, present):
                        continue
                    if not holds_others(part):
                        return _WayOut((part,), direction)
                    last_resort = last_resort or _WayOut((part,), direction)
                    break
        return last_resort

    def _carries_others(self, bench: Bench, part: int, direction: Direction, present: Set[int]) -> bool:
        if self._hierarchy.is_link[part]:
            return False
        mates = (self._hierarchy.mates[part] & present) - {self._hierarchy.frame}
        return any(bench.passes_through(part, mate, direction) for mate in mates)

    def _harder_way(
        self, bench: Bench, waiting: list[int], present: Set[int], base: int, with_straight: bool
    ) -> _WayOut | None:
        """The first of the kinds 2 and 3, for any part. Their work is counted against the bound."""
        attempts: list[Callable[[int], _WayOut | None]] = [
            lambda part: self._along_and_aside(bench, part, present),
            lambda part: _fewest_together(bench, part, present, base),
        ]
        if with_straight:
            attempts.insert(0, lambda part: self._straight(bench, [part], present, base))
        for attempt in attempts:
            for part in waiting:
                if self._work_when_stuck > _MOST_WORK_WHEN_STUCK:
                    raise Stuck(waiting)
                before = bench.work
                way = attempt(part)
                self._work_when_stuck += bench.work - before
                if way:
                    return way
        return None

    def _along_and_aside(self, bench: Bench, part: int, present: Set[int]) -> _WayOut | None:
        for first in bench.own_directions(part):
            travel = bench.free_travel(part, first, present, self._shortest_travel)
            if not 0 < travel < np.inf:
                continue
            for share in _SHARES_OF_FREE_TRAVEL:
                offset = _scaled(first, share * travel)
                for direction in (*bench.own_directions(part), *bench.other_directions(part)):
                    if bench.is_free(part, direction, present, offset):
                        return _WayOut((part,), direction, offset)
        return None


def _fewest_together(bench: Bench, part: int, present: Set[int], base: int) -> _WayOut | None:
    """The part with all that is in its way, and all that is in their way, and so on; if that leaves the base."""
    ways = []
    for direction in (*bench.own_directions(part), *bench.other_directions(part)):
        group = [part]
        for member in group:  # which grows meanwhile
            if not bench.is_free(member, direction, present & {base}):
                break
            group += list(bench.obstacles(member, direction, present - set(group)))
        else:
            if len(group) < len(present):
                ways.append(_WayOut(tuple(group), direction))
    return min(ways, key=lambda way: len(way.parts), default=None)


def _path(way: _WayOut, bench: Bench) -> tuple[Point3, ...]:
    """It ends so far out that the part is clear of the whole machine."""
    far = _scaled(way.direction, bench.diagonal)
    if way.first_offset is None:
        return (far,)
    x, y, z = np.add(way.first_offset, far).tolist()
    return way.first_offset, (x, y, z)


def _scaled(direction: Direction, length: float) -> Point3:
    x, y, z = (length * component for component in direction)
    return x, y, z
