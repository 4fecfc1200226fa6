"""The teeth of a train of gears in one layer: a pair, or several pairs that have wheels in common.

With d the distance between a pair's pivots, and z₁ / z₂ = |ratio| the numbers of teeth, the pitch radii are
rᵢ = d zᵢ / (z₁ + z₂) for an external pair, and rᵢ = d zᵢ / |z₁ − z₂| for a pinion in a ring.

A wheel of z teeth with the phase φ has its pitch point, in the direction θ, at u = z (θ − φ) / 2π pitches from the
middle of a tooth; on a ring, of a gap. A pair is in mesh if, but for whole pitches,

    u₁ + u₂ = 1/2    if external,        u₁ = u₂    in a ring

Round a loop, such as sun, planet, ring and another planet, that holds only for some numbers of teeth.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

import numpy as np

from mech3d.errors import MechanismError
from mech3d.layout.hardware.elements.involute import (
    ADDENDUM,
    FEWEST_TEETH,
    Teeth,
    backlash,
    direction_of_pitch_point,
)
from mech3d.layout.planar.view import TopView
from mech3d.model import Coordinate, Coupling
from mech3d.model.couplings import GearPair

_LARGEST_DENOMINATOR = 60  # of the ratio, as a fraction; beyond it the teeth would be too fine
_RATIO_TOLERANCE = 1e-6  # relative
_FEWEST_MORE_IN_RING = 10  # teeth; with a pinion nearer the ring's size, their tips would foul
_MOST_TEETH = 80  # on the smallest wheel of a train of several pairs
_RADIUS_DIGITS = 5  # pitch radii that agree to this many are the same
_PITCH_TOLERANCE = 1e-3  # pitches


class Wheel(NamedTuple):
    """What makes two pairs' gears one and the same."""

    link: str
    joint: str
    is_ring: bool
    rounded_radius: float


class Side(NamedTuple):
    wheel: Wheel
    turning: Coordinate
    radius: float
    direction: float  # θ, in the wheel's link's frame


class Pair(NamedTuple):
    coupling: Coupling
    sides: tuple[Side, Side]
    ratio: Fraction  # z₁ / z₂

    @property
    def internal(self) -> bool:
        return any(side.wheel.is_ring for side in self.sides)


class Train(NamedTuple):
    pairs: Sequence[Pair]  # each but the first has a wheel of an earlier one
    teeth: dict[Wheel, Teeth]


def train_of(view: TopView, coupling: Coupling) -> Train:
    """With every pair that is tied to it by common wheels; alone, if those cannot all mesh in one layer."""
    pairs = [_pair(view, other) for other in view.mechanism.couplings if isinstance(other, GearPair)]
    (own,) = [pair for pair in pairs if pair.coupling is coupling]
    members = {pair.coupling.name for pair in _tied_to(own, pairs)}
    first = next(pair for pair in pairs if pair.coupling.name in members)
    tied = _tied_to(first, pairs)  # in the same order, whichever of them asks
    if len(tied) > 1:
        for counts in _common_counts(tied):
            teeth = _in_mesh(view, tied, counts)
            if teeth is not None and _others_stay_apart(view, tied, teeth):
                return Train(tied, teeth)
    wheels = (side.wheel for side in own.sides)
    teeth = _in_mesh(view, [own], dict(zip(wheels, fewest_counts(own.ratio, own.internal), strict=True)))
    assert teeth is not None  # one pair has no loop
    return Train([own], teeth)


def whole_ratio(coupling: Coupling) -> Fraction | None:
    """z₁ / z₂, if there are such numbers."""
    size = abs(float(coupling.ratio))
    ratio = Fraction(size).limit_denominator(_LARGEST_DENOMINATOR)
    return ratio if abs(ratio - size) <= _RATIO_TOLERANCE * size else None


def fewest_counts(ratio: Fraction, internal: bool) -> tuple[int, int]:
    """The fewest teeth that give the ratio and mesh well."""
    first, second = ratio.as_integer_ratio()
    multiple = math.ceil(FEWEST_TEETH / min(first, second))
    if internal:
        multiple = max(multiple, math.ceil(_FEWEST_MORE_IN_RING / abs(first - second)))
    return multiple * first, multiple * second


def _pair(view: TopView, coupling: Coupling) -> Pair:
    first = coupling.first
    second = coupling.second
    first_pivot = view.point(first.base, first.joint)
    span = view.point(first.base, second.joint) - first_pivot
    ratio = whole_ratio(coupling)
    internal = _turn_the_same_way(view, coupling)
    if not span or ratio is None or (internal and ratio == 1):
        cause = "no pair of gears has this ratio and these pivots. Use a ratio of whole numbers, negative if external"
        raise MechanismError(f"{coupling.label}: {cause}")

    second_radius = abs(span) / float(abs(ratio - 1) if internal else ratio + 1)
    first_radius = second_radius * float(ratio)
    second_is_ring = internal and ratio < 1
    pitch_point = first_pivot + span / abs(span) * first_radius * (-1 if second_is_ring else 1)

    def side(turning: Coordinate, radius: float, is_ring: bool) -> Side:
        wheel = Wheel(turning.link, turning.joint, is_ring, float(f"{radius:.{_RADIUS_DIGITS}g}"))
        return Side(wheel, turning, radius, direction_of_pitch_point(view, turning, pitch_point))

    sides = (side(first, first_radius, internal and ratio > 1), side(second, second_radius, second_is_ring))
    return Pair(coupling, sides, ratio)


def _turn_the_same_way(view: TopView, coupling: Coupling) -> bool:
    """As seen from above; either joint's axis may be along −z."""
    ratio = float(coupling.ratio)
    for turning in (coupling.first, coupling.second):
        ratio *= view.mechanism.joints[turning.joint].axes[turning.base][2]
    return bool(ratio > 0)


def _tied_to(start: Pair, pairs: Sequence[Pair]) -> list[Pair]:
    """Breadth first."""
    tied = {start.coupling.name: start}
    waiting = [start]
    while waiting:
        wheels = {side.wheel for side in waiting.pop(0).sides}
        for pair in pairs:
            if pair.coupling.name not in tied and any(side.wheel in wheels for side in pair.sides):
                tied[pair.coupling.name] = pair
                waiting.append(pair)
    return list(tied.values())


def _common_counts(pairs: Sequence[Pair]) -> Iterator[dict[Wheel, int]]:
    """Numbers of teeth that give every wheel one module, from the coarsest on."""
    radii = {side.wheel: side.radius for pair in pairs for side in pair.sides}
    for fewest in range(FEWEST_TEETH, _MOST_TEETH + 1):
        exact = {wheel: fewest * radius / min(radii.values()) for wheel, radius in radii.items()}
        counts = {wheel: round(count) for wheel, count in exact.items()}
        whole = all(abs(exact[wheel] - counts[wheel]) < _PITCH_TOLERANCE for wheel in radii)
        spare = [abs(counts[pair.sides[0].wheel] - counts[pair.sides[1].wheel]) for pair in pairs if pair.internal]
        if whole and all(teeth >= _FEWEST_MORE_IN_RING for teeth in spare):
            yield counts


def _in_mesh(view: TopView, pairs: Sequence[Pair], counts: dict[Wheel, int]) -> dict[Wheel, Teeth] | None:
    """The first wheel has a tooth at its pitch point, and the others follow. None if a loop does not close."""
    radii = {side.wheel: side.radius for pair in pairs for side in pair.sides}
    first = pairs[0].sides[0]
    phases = {first.wheel: first.direction}

    def pitches(side: Side) -> float:
        return counts[side.wheel] * (side.direction - phases[side.wheel]) / math.tau

    for pair in pairs:
        known, other = sorted(pair.sides, key=lambda side: side.wheel not in phases)
        wanted = pitches(known) if pair.internal else -0.5 - pitches(known)
        phases.setdefault(other.wheel, other.direction - math.tau * wanted / counts[other.wheel])
        if abs(math.remainder(pitches(other) - wanted, 1)) > _PITCH_TOLERANCE:
            return None
    set_back = backlash(view.sizing, min(radii.values()))
    return {wheel: Teeth(radius, counts[wheel], phases[wheel], set_back) for wheel, radius in radii.items()}


def _others_stay_apart(view: TopView, pairs: Sequence[Pair], teeth: dict[Wheel, Teeth]) -> bool:
    """Whether the tips of the wheels that are not in mesh with each other clear each other through the run."""
    in_mesh = [{side.wheel for side in pair.sides} for pair in pairs]
    for outer, inner in combinations(sorted(teeth, key=lambda wheel: -wheel.rounded_radius), 2):
        if {outer, inner} in in_mesh:
            continue
        centres = view.path(view.point(inner.link, inner.joint), inner.link, outer.link)
        distances = np.abs(centres - view.point(outer.link, outer.joint))
        reach = teeth[inner].pitch_radius + 2 * ADDENDUM * teeth[inner].module + 2 * view.sizing.safe_gap
        if outer.is_ring and distances.max() + reach < teeth[outer].pitch_radius:
            continue
        if distances.min() - reach < teeth[outer].pitch_radius:
            return False
    return True
