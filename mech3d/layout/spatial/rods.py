"""Rods: straight, bent aside, or in a tree through a link's ports."""

import math
from collections.abc import Sequence
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from mech3d.geometry import cross, square_to
from mech3d.layout.primitives import BEND_BALL, cylinder, point3
from mech3d.layout.spatial.bodies import BackStub, Capsule, Port
from mech3d.layout.spatial.decisions import Decision, Kind
from mech3d.layout.spatial.trial import Trial
from mech3d.solids.shapes import Sphere

# In radii of the rod.
_SHORTEST_ROD = 0.3  # the balls at the ends of a shorter one cover it
_SAME_BALL = 0.05  # the distance within which one ball serves two ends
# No two rods that meet are quite alike, since tangent surfaces would not be watertight.
_ROD_RADII = tuple(0.995 - 0.003 * step for step in range(7))
_BACK_STUB_RADIUS = 0.99

# A bent rod is cranked aside near each end. The unit of its offset is the larger of the last two.
_CRANK_AT = 0.15  # of its length
_OFFSET_PER_LENGTH = 0.1
_OFFSET_PER_PIN = 2


class _Bend(NamedTuple):
    offset: float
    quarter_turns: int  # of its direction, about the rod


_BENDS = [_Bend(0, 0), *(_Bend(offset, turns) for offset, turns in product((1, 2.2), range(4)))]


class _RodEnd(NamedTuple):
    port: int  # its index
    point: np.ndarray
    back_stub: BackStub | None = None  # that must be built, to reach the point


def add_tree(trial: Trial, link: str, ports: Sequence[Port], already_joined: int) -> None:
    """Rods along the shortest tree from the first ports to the rest, by Prim's algorithm. Each may be bent."""
    ends = [end for index, port in enumerate(ports) for end in _rod_ends(index, port)]
    joined = [end for end in ends if end.port < already_joined]
    waiting = [end for end in ends if end.port >= already_joined]
    pin = trial.sizing.common.pin
    while waiting:
        start, end = min(product(joined, waiting), key=lambda ends: _rod_cost(ends, stub_cost=pin))
        for stub in (start.back_stub, end.back_stub):
            if stub:
                _add_back_stub(trial, stub)
        add_bendable_rod(trial, link, end.port, start.point, end.point)
        joined += _rod_ends(end.port, ports[end.port])
        waiting = [other for other in waiting if other.port != end.port]


def add_bendable_rod(trial: Trial, link: str, label: str | int, start: np.ndarray, end: np.ndarray) -> list[Capsule]:
    """Straight, unless the search cranks it aside. One label is one decision."""
    bend = trial.chooser.choose(Decision(Kind.BEND, link=link, label=label), _BENDS)
    return add_rods(trial, link, _bent(start, end, bend, trial.sizing.common.pin))


def add_rods(
    trial: Trial, link: str, points: Sequence[np.ndarray], rounded: Sequence[np.ndarray] | None = None
) -> list[Capsule]:
    """From each point to the next, with a ball at each of those that are `rounded`, by default all."""
    body = trial.bodies[link]
    radius = trial.rod_radius(link)
    capsules = [Capsule(link, start, end, BEND_BALL * radius) for start, end in pairwise(points)]
    trial.capsules += capsules
    body.bars += capsules
    for start, end in pairwise(points):
        if math.dist(start, end) > _SHORTEST_ROD * radius:
            body.add(cylinder(start, end, radius * _ROD_RADII[len(body.solids) % len(_ROD_RADII)]))
    balls = [solid.shape.centre for solid in body.solids if isinstance(solid.shape, Sphere)]
    for point in map(point3, points if rounded is None else rounded):
        if all(math.dist(point, centre) > _SAME_BALL * radius for centre in balls):
            body.add(Sphere(point, BEND_BALL * radius))
            balls.append(point)
    return capsules


def _rod_ends(index: int, port: Port) -> list[_RodEnd]:
    ends = [_RodEnd(index, port.point)]
    if port.back_stub:
        ends.append(_RodEnd(index, port.back_stub.capsule.end, port.back_stub))
    return ends


def _rod_cost(ends: tuple[_RodEnd, _RodEnd], stub_cost: float) -> float:
    """Its length, and more for each back stub that it needs."""
    start, end = ends
    stubs = (start.back_stub is not None) + (end.back_stub is not None)
    return math.dist(start.point, end.point) + stubs * stub_cost


def _add_back_stub(trial: Trial, stub: BackStub) -> None:
    capsule = stub.capsule
    shape = cylinder(capsule.start, capsule.end, _BACK_STUB_RADIUS * capsule.radius)
    trial.bodies[capsule.link].add(shape, stub.joint)
    trial.bodies[capsule.link].stubs.append(stub)
    trial.capsules.append(capsule)


def _bent(start: np.ndarray, end: np.ndarray, bend: _Bend, pin: float) -> list[np.ndarray]:
    """The corners of a rod. One that is shorter than a pin stays straight."""
    length = math.dist(start, end)
    if not bend.offset or length < pin:
        return [start, end]
    span = end - start
    across = square_to(span / length)
    beside = cross(span / length, across)
    direction = (across, beside, -across, -beside)[bend.quarter_turns]
    aside = direction * bend.offset * max(_OFFSET_PER_PIN * pin, _OFFSET_PER_LENGTH * length)
    return [start, start + _CRANK_AT * span + aside, end - _CRANK_AT * span + aside, end]
