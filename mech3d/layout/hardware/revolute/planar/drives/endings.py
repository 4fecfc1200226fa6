"""The tails of a pivot's shafts, one behind another, and what is fitted to them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from mech3d.layout.hardware.elements.axis import Element
from mech3d.layout.hardware.revolute.planar.shafts import ShaftSet, Tail
from mech3d.model import GROUND

GAPS_TO_OTHERS = 2  # safe gaps, between a drive and the frame's other pins or cranks
_STUB = 4  # heads, with the collar
_PLAIN_FLAT = 1.6  # diameters of the solid shaft: enough for the hub of a pulley


class Fitting(NamedTuple):
    link: str
    element: Element


@dataclass
class Ending:
    """One way to end the shafts of a pivot."""

    tails: list[Tail] = field(default_factory=list)  # by shaft, from the outermost
    fittings: list[Fitting] = field(default_factory=list)
    shortfall: str | None = None  # how it falls short of what was wanted, as the start of a note


def stubs(shafts: ShaftSet) -> Ending:
    length = _STUB * shafts.collar_thickness
    clearance = shafts.site.pin.clearance
    collars = [depth * (length + clearance) for depth in range(len(shafts.shafts))]
    return Ending([Tail(collar, collar + shafts.collar_thickness + clearance, collar + length) for collar in collars])


def next_tail(shafts: ShaftSet, before: Sequence[Tail], flat_length: float) -> Tail:
    """The first flat begins behind the heads of the frame's other pins, so that what it carries passes over them."""
    site = shafts.site
    stack = site.stack
    collar = before[-1].end + site.pin.clearance if before else 0.0
    heads = max(stack.overhangs(pin).head for pin in stack.plan.pins if GROUND in pin.seats)
    shoulder = max(
        collar + shafts.collar_length + site.pin.clearance, heads + GAPS_TO_OTHERS * stack.plan.sizing.safe_gap
    )
    return Tail(collar, shoulder, shoulder + flat_length)


def plain_tail(shafts: ShaftSet, before: Sequence[Tail]) -> Tail:
    return next_tail(shafts, before, plain_flat(shafts))


def plain_flat(shafts: ShaftSet) -> float:
    return _PLAIN_FLAT * 2 * shafts.site.pin.radius
