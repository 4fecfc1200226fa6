"""Finding the pieces that would meet at some time in the run, if they were at the same height.

Two pieces clash if their margin m is less than the least gap. It is the least, over the frames, of their gap less
how far they may stray between frames. If every disc of one grows by r, m falls by r. So with s the margin of the hulls
of their bare centres, and r₁ and r₂ the radii of their discs,

    m + min r₁ + min r₂  ≤  s  ≤  m + max r₁ + max r₂

This spacing s is the same at every size of the parts, so what one size shows of it settles most pairs at the next.
"""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from mech3d.layout.planar.discs import Disc, Sweep, corners, gaps
from mech3d.layout.planar.pieces import Gear, Piece, Pin, Roller, Sheet
from mech3d.layout.planar.plan import Plan
from mech3d.layout.planar.view import Interval

_LEAST_GAP = 1.2  # safe gaps
# Between two frames a piece is never farther than half a step from where one of them has it; a little more on a curve.
_STRAY_PER_STEP = 0.55
_GLIMPSE = 12  # frames between those that are measured first


class Clash(NamedTuple):
    """Of a sheet and a pin, the sheet is first."""

    first: Piece
    second: Piece

    def __str__(self) -> str:
        return f"{_description(self.first)} meets {_description(self.second)}"


class _Bounds(NamedTuple):
    low: complex  # the least x and y
    high: complex

    def overlap(self, other: "_Bounds") -> bool:
        across = self.high - other.low
        back = other.high - self.low
        return min(across.real, across.imag, back.real, back.imag) > 0


def find_clashes(plan: Plan) -> list[Clash]:
    pieces: list[Piece] = [*plan.sheets, *plan.pins]
    bounds = {piece: _swept_bounds(plan, piece) for piece in pieces}
    enclosing = {plan.pin_of(pin.encloses): pin for pin in plan.pins if pin.encloses}  # by the pin inside
    threaded = {pin: set(plan.sheets_on(pin)) for pin in plan.pins}
    clashes = []
    for first, second in combinations(pieces, 2):
        if not bounds[first].overlap(bounds[second]) or _share_a_layer_by_design(first, second, threaded):
            continue
        if _sheltered(first, second, enclosing) or _sheltered(second, first, enclosing):
            continue
        if _pinned_together(first, second, threaded) or come_too_near(plan, first, second):
            clashes.append(Clash(first, second))
    return clashes


def _description(piece: Piece) -> str:
    if isinstance(piece, Pin):
        return f"pin {piece.joint} (of {', '.join(piece.seats)})"
    return piece.name


def _swept_bounds(plan: Plan, piece: Piece) -> _Bounds:
    """Over the whole run, with room to spare."""
    centres, radii = plan.view.sweep(piece.discs, piece.link)
    longest_step = np.abs(np.diff(centres, axis=0)).max()
    margin = complex(1, 1) * float(radii.max() + plan.sizing.safe_gap + longest_step)
    low = complex(centres.real.min(), centres.imag.min())
    high = complex(centres.real.max(), centres.imag.max())
    return _Bounds(low - margin, high + margin)


def _share_a_layer_by_design(first: Piece, second: Piece, threaded: dict[Pin, set[Sheet]]) -> bool:
    """Mates do, and so do a sheet and a pin that it has a hole for, and an eccentric and its shaft.

    A pin crosses the layer of a cam inside its roller.
    """
    if isinstance(first, Pin):
        return isinstance(second, Pin) and (first.shaft == second.joint or second.shaft == first.joint)
    if isinstance(second, Sheet):
        return second in first.mates
    return first in threaded[second] or any(isinstance(mate, Roller) and mate.pin is second for mate in first.mates)


def _sheltered(piece: Piece, other: Piece, enclosing: dict[Pin, Pin]) -> bool:
    """A pin inside another is out of the way of that one, and of what turns on it."""
    if not isinstance(piece, Pin) or piece not in enclosing:
        return False
    outer = enclosing[piece]
    return other is outer or (isinstance(other, Sheet) and other.link in outer.seats)


def _pinned_together(first: Piece, second: Piece, threaded: dict[Pin, set[Sheet]]) -> bool:
    """Two plates on one pin always overlap, which saves measuring them."""
    if isinstance(first, Gear | Pin) or isinstance(second, Gear | Pin):
        return False
    return any(first in sheets and second in sheets for sheets in threaded.values())


def come_too_near(plan: Plan, first: Piece, second: Piece) -> bool:
    """Most pieces are the same in every variant of the hardware, so the answer is kept."""
    if isinstance(second, Gear) and second.open_radius > (first.open_radius if isinstance(first, Gear) else 0):
        first, second = second, first  # what lies within a ring is measured from the ring
    opening = first.open_radius if isinstance(first, Gear) else 0.0
    key = (first.link, tuple(first.discs), opening, second.link, tuple(second.discs))
    if key not in plan.view.too_near:
        plan.view.too_near[key] = _measured_too_near(plan, first, second)
    return plan.view.too_near[key]


def _measured_too_near(plan: Plan, first: Piece, second: Piece) -> bool:
    """Measured in the frame of the first one's link."""
    least_gap = _LEAST_GAP * plan.sizing.safe_gap
    still = corners(first.discs)
    moving = corners(second.discs)
    if isinstance(first, Gear) and first.open_radius:
        sweep = plan.view.sweep(moving, second.link, first.link)
        farthest = (np.abs(sweep.centres - still[0].centre) + sweep.radii).max(axis=1)
        if (farthest + least_gap + _stray(_steps(sweep)) < first.open_radius).all():
            return False

    least_radii = min(disc.radius for disc in still) + min(disc.radius for disc in moving)
    greatest_radii = max(disc.radius for disc in still) + max(disc.radius for disc in moving)
    key = (first.link, _centres(still), second.link, _centres(moving))
    spacing = plan.view.spacings.get(key, Interval(-math.inf, math.inf))
    if spacing.high - least_radii < least_gap:
        return True
    if spacing.low - greatest_radii >= least_gap:
        return False
    margin = _margin(Sweep.still(still), plan.view.sweep(moving, second.link, first.link), least_gap)
    low = max(spacing.low, margin.low + least_radii)
    high = min(spacing.high, margin.high + greatest_radii)
    plan.view.spacings[key] = Interval(low, high)
    return margin.high < least_gap


def _centres(discs: Sequence[Disc]) -> frozenset[complex]:
    return frozenset(disc.centre for disc in discs)


def _margin(still: Sweep, moving: Sweep, least_gap: float) -> Interval:
    """Bounds on m, just near enough to tell which side of `least_gap` it is on."""
    steps = _steps(moving)
    stray = _stray(steps)
    glimpsed = gaps(still, Sweep(moving.centres[::_GLIMPSE], moving.radii))
    high = (glimpsed - stray[::_GLIMPSE]).min()
    # A gap changes no faster than the discs move, so the nearest glimpse settles most frames.
    travel = np.append(0, steps.cumsum())
    nearest = np.minimum((np.arange(len(travel)) + _GLIMPSE // 2) // _GLIMPSE, len(glimpsed) - 1)
    floors = glimpsed[nearest] - np.abs(travel - travel[nearest * _GLIMPSE]) - stray
    in_doubt = floors < least_gap
    if high >= least_gap and in_doubt.any():
        floors[in_doubt] = gaps(still, Sweep(moving.centres[in_doubt], moving.radii)) - stray[in_doubt]
        high = min(high, floors[in_doubt].min())
    return Interval(float(floors.min()), float(high))


def _steps(sweep: Sweep) -> np.ndarray:
    """(frames − 1,): the farthest that any disc moves."""
    by_disc = np.ascontiguousarray(sweep.centres.T)  # numpy is slow to reduce along a short last axis
    return np.asarray(np.abs(np.diff(by_disc)).max(axis=0))


def _stray(steps: np.ndarray) -> np.ndarray:
    """(frames,): by the longer of the steps after and before each."""
    return np.asarray(_STRAY_PER_STEP * np.maximum(np.append(steps, 0), np.append(0, steps)))
