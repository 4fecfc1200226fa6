"""The stages of the check in order, its tolerances, and the verdict on each pair."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from mech3d import cores, progress
from mech3d.clearance.bodies import Bodies
from mech3d.clearance.candidates import Candidates, Interface, candidates
from mech3d.clearance.first_pass import first_pass_times
from mech3d.clearance.overlap import Overlap, Overlaps
from mech3d.clearance.proximity.gaps import LeastGap, Query
from mech3d.clearance.proximity.search import least_gaps
from mech3d.clearance.proximity.timeline import Timeline, TooLong, divide_run
from mech3d.clearance.results import Clearance, Pair, Status
from mech3d.errors import MechanismError
from mech3d.solids.assembly import Assembly, Part
from mech3d.solids.shapes import Mesh

# Surfaces touch if they are nearer than the lesser of these two.
_TOUCHING_OF_SIZE = 1e-5
_TOUCHING_OF_LIMIT = 1 / 20
_PARABOLA_MISS = 1 / 10  # of that distance: how true the timeline is asked to be
_ATTEMPTS = 2  # it is made again, truer, if two bodies' motion against each other turns out to need that

_BATCH_BYTES = 150_000_000  # for the tables of one search, in which each pair of bodies takes about:
_SPAN_BYTES = 2_000  # with room for the halves that the search adds
_NODE_BYTES = 64
_MANY_BODY_PAIRS = 30


class _Accuracy(NamedTuple):
    passing: float  # the share of the required gap that still passes, so that one made just to it does
    precision: float  # the share of the gap to which it is sought


_OF_CLEARANCE = _Accuracy(passing=0.999, precision=0.01)
_OF_FIT = _Accuracy(passing=0.9, precision=0.05)  # its gap ripples as facets pass, and the troughs matter little


class _Tolerances(NamedTuple):
    touching: float  # surfaces that are nearer touch
    doubt: float  # what a gap must clear its limit by, where the timeline could not be made as true as was asked


class _Measured(NamedTuple):
    interface: Interface
    least: LeastGap
    passes: bool


class _Finding(NamedTuple):
    first: int
    second: int
    status: Status
    least: LeastGap
    required: float
    overlap: float = 0.0


def check_parts(assembly: Assembly) -> Clearance:
    findings = list(_findings(assembly, seeks_gaps=True))
    return Clearance(_listed(findings, assembly), assembly.clearance_limit)


def parts_pass(assembly: Assembly) -> bool:
    return all(finding.status in ("clear", "fit") for finding in _findings(assembly, seeks_gaps=False))


def _findings(assembly: Assembly, seeks_gaps: bool) -> Iterator[_Finding]:
    """Unless it `seeks_gaps`, a pair is only proved to keep what is required, and its gap means nothing."""
    if len(assembly.parts) < 2:
        return
    bodies = Bodies(assembly)
    lists_far = seeks_gaps and assembly.conflict is None  # of a draft, only the near pairs matter
    timeline, near, tolerances = _follow(bodies, lists_far)
    measured = _measure(near.moving, bodies, timeline, tolerances, seeks_gaps)

    overlaps = Overlaps(bodies, tolerances.touching)
    first_poses = timeline.poses[:, 0]
    in_touch = [each.interface for each in measured if each.least.gap <= tolerances.touching]
    colliding = len({(interface.first, interface.second) for interface in in_touch if interface.designed != 0})
    for _, of_two_parts in groupby(measured, key=lambda each: (each.interface.first, each.interface.second)):
        yield from _judge(list(of_two_parts), overlaps, first_poses, tolerances.touching, colliding)
    for first, second in near.fixed:
        if volume := overlaps.volume(first, second, first_poses):
            yield _collision(first, second, assembly.clearance_limit, Overlap(volume, time=0.0))


def _follow(bodies: Bodies, lists_far: bool) -> tuple[Timeline, Candidates, _Tolerances]:
    """The timeline, the pairs that come near, and how far the one can be trusted for the others."""
    motion = bodies.assembly.motion
    wanted = _TOUCHING_OF_SIZE * motion.mechanism.size
    if limit := bodies.assembly.clearance_limit:
        wanted = min(wanted, _TOUCHING_OF_LIMIT * limit)
    miss = _PARABOLA_MISS * wanted
    for _ in range(_ATTEMPTS):
        timeline = _timeline(bodies, miss)
        in_the_world = 2 * timeline.error  # each of two bodies may be off by it
        near = candidates(bodies, timeline, max(wanted, in_the_world), lists_far)
        pairs = {interface.bodies for interface in near.moving}
        error = max([in_the_world, *(timeline.relative_error(*pair) for pair in pairs)])
        if error <= wanted or in_the_world > wanted:  # true enough, or already as true as it can be made
            break
        miss = timeline.error * wanted / error / 4  # half of the miss that would just do
    touching = max(wanted, error)
    return timeline, near, _Tolerances(touching, doubt=touching - wanted)


def _timeline(bodies: Bodies, miss: float) -> Timeline:
    motion = bodies.assembly.motion
    try:
        return divide_run(bodies.poses_at, bodies.radii, first_pass_times(motion), miss)
    except TooLong:
        cause = "the run has too many turns of too many links for its clearance to be proved"
        raise MechanismError(f"{motion.scene.source.label}: {cause}; check a shorter run") from None


def _measure(
    interfaces: Sequence[Interface], bodies: Bodies, timeline: Timeline, tolerances: _Tolerances, seeks_gaps: bool
) -> list[_Measured]:
    """No query's search depends on another's, so the result is the same however they are shared out."""

    def measured(share: list[int], advance: Callable[[int], None]) -> dict[int, _Measured]:
        found = []
        for batch in _batches([interfaces[index] for index in share], bodies, timeline):
            queries = [_query(interface, bodies.parts, tolerances, seeks_gaps) for interface in batch]
            gaps = least_gaps(queries, bodies.trees, timeline, tolerances.touching)
            for interface, query, least in zip(batch, queries, gaps, strict=True):
                found.append(_Measured(interface, least, passes=least.gap >= query.required))
            advance(len(batch))
        return dict(zip(share, found, strict=True))

    own, other = _halves(interfaces) if cores.has_second() else (list(range(len(interfaces))), [])
    with (
        cores.meanwhile(lambda: measured(other, lambda _: None)) as of_the_other,
        progress.task("Checking clearance", len(own)) as advance,
    ):
        by_index = measured(own, advance) | of_the_other()
    return [by_index[index] for index in range(len(interfaces))]


def _halves(interfaces: Sequence[Interface]) -> tuple[list[int], list[int]]:
    """Their indices. Those of two bodies share tables, so they stay together if that still leaves many to deal out."""
    numbers = {bodies: number for number, bodies in enumerate(dict.fromkeys(each.bodies for each in interfaces))}
    halves: tuple[list[int], list[int]] = [], []
    for index, interface in enumerate(interfaces):
        halves[(numbers[interface.bodies] if len(numbers) > _MANY_BODY_PAIRS else index) % 2].append(index)
    return halves


def _batches(interfaces: Sequence[Interface], bodies: Bodies, timeline: Timeline) -> Iterator[list[Interface]]:
    """Runs of interfaces whose tables fit a bounded memory."""
    batch: list[Interface] = []
    size = 0
    for (first, second), group in groupby(interfaces, key=lambda interface: interface.bodies):
        batch += group
        nodes = len(bodies.trees[first]) + len(bodies.trees[second])
        size += _SPAN_BYTES * len(timeline.child) + _NODE_BYTES * nodes
        if size > _BATCH_BYTES:
            yield batch
            batch = []
            size = 0
    if batch:
        yield batch


def _query(interface: Interface, parts: Sequence[Part], tolerances: _Tolerances, seeks_gaps: bool) -> Query:
    accuracy = _OF_CLEARANCE
    slack = 0.0
    if interface.designed is not None:
        accuracy = _OF_FIT
        slack = _facet_depth(parts[interface.first]) + _facet_depth(parts[interface.second])
    required = accuracy.passing * interface.required + tolerances.doubt
    horizon = np.inf if seeks_gaps else max(required, 2 * tolerances.touching)  # a touch counts where 0 is required too
    return Query(interface.bodies, interface.roots, required, accuracy.precision, slack, horizon)


def _facet_depth(part: Part) -> float:
    return 0.0 if isinstance(part.shape, Mesh) else part.tolerance


def _judge(
    measured: list[_Measured], overlaps: Overlaps, poses: np.ndarray, touching: float, colliding: int
) -> list[_Finding]:
    """The findings on two parts: one collision, or else one for each of their interfaces. So many pairs collide."""
    nearest = min(measured, key=lambda each: each.least.gap)
    first = nearest.interface.first
    second = nearest.interface.second
    in_touch = [each.interface for each in measured if each.least.gap <= touching]
    # Surfaces that never meet may still be one inside the other. Then they are so all the time, and any poses tell.
    if in_touch or overlaps.volume(first, second, poses):
        meant_to_touch = all(interface.designed == 0 for interface in in_touch)
        # Where the verdict rests on the overlap, that gets the full search.
        overlap = overlaps.worst(
            first, second, nearest.least.time, pairs=1 if in_touch and meant_to_touch else colliding
        )
        if overlap.volume or not meant_to_touch:
            return [_collision(first, second, nearest.interface.required, overlap)]
    return [_Finding(first, second, _status(each), each.least, each.interface.required) for each in measured]


def _status(measured: _Measured) -> Status:
    if not measured.passes:
        return "tight"
    return "clear" if measured.interface.designed is None else "fit"


def _collision(first: int, second: int, required: float, overlap: Overlap) -> _Finding:
    least = LeastGap(gap=0.0, time=overlap.time, floor=0.0)
    return _Finding(first, second, "collision", least, required, overlap.volume)


def _listed(findings: Sequence[_Finding], assembly: Assembly) -> tuple[Pair, ...]:
    if not findings:
        return ()
    inputs = assembly.motion.at([finding.least.time for finding in findings]).input
    pairs = [
        Pair(
            parts=(assembly.parts[finding.first].name, assembly.parts[finding.second].name),
            status=finding.status,
            gap=finding.least.gap,
            input=float(value),
            time=finding.least.time,
            required=finding.required,
            proved=finding.least.floor,
            overlap=finding.overlap,
        )
        for finding, value in zip(findings, inputs, strict=True)
    ]
    return tuple(sorted(pairs, key=_worst_first))


def _worst_first(pair: Pair) -> tuple[bool, float, float, tuple[str, str]]:
    """Gaps are rounded, so that equal ones are listed by name and not by their last bits."""
    return pair.status != "collision", -pair.overlap, float(f"{pair.gap:.5g}"), pair.parts
