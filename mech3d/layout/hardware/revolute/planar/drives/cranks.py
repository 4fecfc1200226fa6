"""Hand cranks on the tails of a pivot's shafts."""

import cmath
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from mech3d.layout.drive_request import short_crank
from mech3d.layout.hardware.elements.crank import THROW_SHARES, HandCrank
from mech3d.layout.hardware.revolute.planar.drives.endings import (
    GAPS_TO_OTHERS,
    Ending,
    Fitting,
    next_tail,
    plain_tail,
)
from mech3d.layout.hardware.revolute.planar.shafts import Shaft, ShaftSet, driven_links
from mech3d.model import GROUND

_CRANK_CAP = 1.5  # heads: it is pulled at more than a pin's


class Room(NamedTuple):
    """For a hand crank."""

    reach: float  # from its axis
    reason: str  # why there is no more


def crank_room(shafts: ShaftSet) -> Room:
    """Two cranks share the room between their pivots, so that either can be turned alone."""
    plan = shafts.site.stack.plan
    pin = shafts.site.pin
    rooms = [Room(math.inf, "")]
    for other in plan.pins:
        same_side = GROUND in other.seats and shafts.site.stack.outward(other) == shafts.site.outward
        if other is not pin and same_side and driven_links(plan.view, other.joint) and len(other.seats[GROUND]) == 1:
            distance = abs(other.seats[GROUND][0] - pin.seats[GROUND][0])
            reach = (distance - GAPS_TO_OTHERS * plan.sizing.safe_gap) / 2
            rooms.append(Room(reach, f"the driven pivot {other.joint} is near"))
    return min(rooms)


def cranked_endings(shafts: ShaftSet) -> Iterator[Ending]:
    """With a hand crank on each driven shaft, from the longest cranks to the shortest."""
    view = shafts.site.stack.plan.view
    joint = shafts.site.pin.joint
    driven = [shaft for shaft in shafts.shafts if shaft.flat.link in driven_links(view, joint)]
    cranks = [_crank(shafts, shaft) for shaft in driven]
    usual = _throws(cranks, cranks[0].usual_throw)[0]
    longest = min(usual, crank_room(shafts).reach - cranks[0].tip_radius)
    for throws in dict.fromkeys(_throws(cranks, share * longest) for share in THROW_SHARES):
        if throws[0] <= longest:
            ending = with_cranks(shafts, {shaft.flat.link: throw for shaft, throw in zip(driven, throws, strict=True)})
            if throws[0] < usual:
                ending.shortfall = short_crank(view.motion.scene, joint, throws[0])
            yield ending


def with_cranks(shafts: ShaftSet, throws: Mapping[str, float]) -> Ending:
    """The shafts of the links that have no throw here get plain tails. A cap holds each crank on."""
    ending = Ending()
    for shaft in shafts.shafts:
        link = shaft.flat.link
        if link not in throws:
            ending.tails.append(plain_tail(shafts, ending.tails))
            continue
        crank = _crank(shafts, shaft)
        tail = next_tail(shafts, ending.tails, crank.thickness + crank.shaft.gap)
        axis = shafts.tail_axis(link)
        arm = crank.element(axis.at(tail.shoulder), throws[link], _arm_angle(shafts, link))
        solid = not shaft.bore
        cap = shafts.site.cap(axis.at(tail.end), shaft.flat, _CRANK_CAP * shafts.collar_thickness, solid)
        ending.tails.append(tail._replace(end=tail.end + cap.shaft_end, cutters=cap.cutters))
        ending.fittings += [Fitting(link, element) for element in (arm, *cap.elements)]
    return ending


def _crank(shafts: ShaftSet, shaft: Shaft) -> HandCrank:
    site = shafts.site
    return HandCrank(shaft.flat.section, site.stack.plan.sizing.of_joint(tuple(site.pin.seats)).made_pin)


def _throws(cranks: Sequence[HandCrank], wanted: float) -> tuple[float, ...]:
    """Of cranks on nested shafts, from the outermost. That one's handle must circle the arms behind it."""
    least = [cranks[-1].least_throw]
    for outer, inner in zip(cranks[-2::-1], cranks[:0:-1], strict=True):
        least.insert(0, outer.throw_round(least[0] + inner.tip_radius))
    more = max(0.0, wanted - least[0])
    return tuple(throw + more for throw in least)


def _arm_angle(shafts: ShaftSet, link: str) -> float:
    """About the tail's axis. A crank points away from its link's other points, so that it helps to balance them."""
    site = shafts.site
    view = site.stack.plan.view
    (centre,) = site.pin.seats[link]
    towards = sum(view.point(link, name) - centre for name in view.mechanism.links[link].points)
    return -site.outward * cmath.phase(-towards)
