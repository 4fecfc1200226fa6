"""Finding the pieces that would meet at some time in the run, if they were at the same height."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from mech3d.layout.planar.discs import Sweep, corners, gaps
from mech3d.layout.planar.pieces import Gear, Piece, Pin, Roller, Sheet
from mech3d.layout.planar.plan import Plan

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
    moving = plan.view.sweep(corners(second.discs), second.link, first.link)
    steps = np.abs(np.diff(moving.centres.T.copy())).max(axis=0)  # copied, since numpy reduces rows faster
    longer_step = np.maximum(np.append(steps, 0), np.append(0, steps))  # of those after and before each frame
    needed = _LEAST_GAP * plan.sizing.safe_gap + _STRAY_PER_STEP * longer_step
    if isinstance(first, Gear) and first.open_radius:
        (ring,) = first.discs
        farthest = (np.abs(moving.centres - ring.centre) + moving.radii).max(axis=1)
        if (farthest + needed < first.open_radius).all():
            return False
    still = Sweep.still(corners(first.discs))
    glimpsed = gaps(still, Sweep(moving.centres[::_GLIMPSE], moving.radii))
    if (glimpsed < needed[::_GLIMPSE]).any():
        return True
    # A gap changes no faster than the discs move, so the nearest glimpse settles most frames.
    travel = np.append(0, steps.cumsum())
    nearest = np.minimum((np.arange(len(travel)) + _GLIMPSE // 2) // _GLIMPSE, len(glimpsed) - 1)
    in_doubt = glimpsed[nearest] - np.abs(travel - travel[nearest * _GLIMPSE]) < needed
    if not in_doubt.any():
        return False
    return bool((gaps(still, Sweep(moving.centres[in_doubt], moving.radii)) < needed[in_doubt]).any())
