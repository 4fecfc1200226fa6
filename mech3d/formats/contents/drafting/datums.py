"""The origin and the x axis that a part is measured from."""

import cmath
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, permutations, product
from typing import NamedTuple

import numpy as np

from mech3d.formats.contents.drafting.forms import (
    ALIKE,
    SAME,
    Form,
    Outline,
    Round,
    Slot,
    centres_of,
    corners_of,
    distinct,
    form_of,
    points_on,
    reading_order,
    repeats,
)
from mech3d.formats.contents.drafting.seats import Seat
from mech3d.formats.contents.orienting import lengthwise
from mech3d.solids.shapes import Circle, Plate
from mech3d.solids.shapes.outlines import polygon

_TOLERANCE = 0.01  # mm, of the polygon by which a part is laid lengthwise
_ELONGATED = 1.5  # length over height, below which turning a part gains too little to leave its link's own axes


class Datum(NamedTuple):
    """A point p of the part is at  turn · (p − origin)  in its drawing."""

    origin: complex
    turn: complex

    @property
    def shift(self) -> complex:
        return -self.turn * self.origin


def datum_for(plates: Sequence[Plate], seats: Sequence[Seat]) -> Datum:
    """At a hole, if it has one; of two that are as good, at the link's earlier point.

    The two joint holes that are farthest apart lie on x. With fewer, x is along a slot, or else through the hole of a
    point or any other hole.
    """
    forms = [form_of(hole) for plate in plates for hole in plate.holes]
    rounds = [form for form in forms if isinstance(form, Round)]
    drilled = [seat for seat in seats if any(seat.is_in(form) for form in rounds)]
    joints = distinct(seat.place for seat in drilled if seat.is_joint)
    if len(joints) > 1:
        return _along_longest(combinations(joints, 2))
    points = [seat.place for seat in drilled]
    holes = distinct([*joints, *points, *sorted((form.centre for form in rounds), key=reading_order)])
    slots = [form for form in forms if isinstance(form, Slot)]
    origin = holes[0] if holes else origin_of(plates[0].outline, forms)
    if slots:
        return Datum(origin, _along_slot(slots[0], origin))
    if len(holes) > 1:
        others = distinct([origin, *points])[1:] or holes[1:]
        return _along_longest(product([origin], others) if drilled else combinations(holes, 2))
    return Datum(origin, _lengthwise(plates))


def datums_like(plate: Plate, drawn: Plate) -> Iterator[Datum]:
    """Each that puts two of its holes on two of a plate that is `drawn` already, and so might show it to be a twin."""
    ours, theirs = (
        distinct(centre for hole in each.holes for centre in centres_of(form_of(hole))) for each in (plate, drawn)
    )
    if len(ours) == len(theirs) > 1:
        first = theirs[0]
        reach = max((centre - first for centre in theirs), key=abs)
        for start, end in permutations(ours, 2):
            if abs(abs(end - start) - abs(reach)) < ALIKE:
                turn = cmath.rect(1, cmath.phase(reach / (end - start)))
                yield Datum(start - first / turn, turn)


def origin_of(outline: Outline, forms: Sequence[Form]) -> complex:
    """The leftmost centre of a hole. With none, the outline's own centre, or else its leftmost corner."""
    if centres := [centre for form in forms for centre in centres_of(form)]:
        return min(centres, key=reading_order)
    if isinstance(outline, Circle):
        return complex(*outline.centre)
    corners = corners_of(outline)
    return complex(corners.mean()) if repeats(outline) > 1 else min(map(complex, corners), key=reading_order)


def _along_longest(pairs: Iterable[tuple[complex, complex]]) -> Datum:
    start, end = max(pairs, key=lambda pair: round(abs(pair[1] - pair[0]) / SAME))
    return Datum(start, abs(end - start) / (end - start))


def _along_slot(slot: Slot, origin: complex) -> complex:
    """With the slot to the right of the origin."""
    turn = abs(slot.end - slot.start) / (slot.end - slot.start)
    middle = (slot.start + slot.end) / 2
    return turn if (turn * (middle - origin)).real > -SAME else -turn


def _lengthwise(plates: Sequence[Plate]) -> complex:
    rotation = lengthwise(np.concatenate([polygon(plate.outline, _TOLERANCE) for plate in plates]))
    turn = complex(*rotation[:, 0])
    turned = turn * np.concatenate([points_on(plate.outline, _TOLERANCE) for plate in plates])
    return turn if np.ptp(turned.real) > _ELONGATED * np.ptp(turned.imag) else 1 + 0j
