"""Recording the pins and the plates as they are built, as the members that carry the loads."""

from collections.abc import Container, Mapping, Sequence

import numpy as np

from mech3d.layout.planar.pieces import Pin
from mech3d.layout.planar.skeleton import Skeleton
from mech3d.layout.planar.stack import Heights, Stack
from mech3d.model import GROUND
from mech3d.solids.members import Axle, AxleKind, Bar, Eye, Framework, Seat, Section
from mech3d.solids.shapes import Circle


def record_pin(stack: Stack, pin: Pin, kind: AxleKind, core: Section, on_bearings: Container[str] = ()) -> None:
    """It stands out from the frame if it has a hole there, and else from the link that it moves with."""
    holder = GROUND if GROUND in pin.seats and not pin.has_slot_in(GROUND) else pin.link
    seats = [Seat(link, *_seat_heights(stack, pin, link), core, link not in on_bearings) for link in pin.seats]
    _record(stack, pin, kind, holder, 2 * pin.running_radius, seats)


def record_shaft(stack: Stack, pin: Pin, radius: float, cores: Mapping[str, Section], on_bearing: bool) -> None:
    """`cores` are by the links on it, of which it turns the first."""
    turned = next(iter(cores))
    seats = [Seat(GROUND, *stack.seat_heights(pin, GROUND), cores[turned], plain=not on_bearing)]
    seats += [Seat(link, *stack.seat_heights(pin, link), core) for link, core in cores.items()]
    _record(stack, pin, "shaft", GROUND, 2 * radius, seats, turned)


def record_plate(stack: Stack, link: str, skeleton: Skeleton, pins: Sequence[Pin]) -> None:
    heights = stack.plate_heights(link)
    thickness = heights.top - heights.bottom
    eyes = []
    slots = {}  # their widths, by the feature round each
    for pin in pins:
        bosses = tuple(stack.plan.bosses(link, [pin]))
        keyed = stack.keyed_holes.get((pin, link))
        hole = 2 * (keyed.radius if isinstance(keyed, Circle) else pin.running_radius + pin.clearance)
        if len(bosses) > 1:
            slots[bosses] = hole
        else:
            centre = _in_own_frame(stack, link, bosses[0].centre, heights.middle)
            eyes.append(Eye(centre, Section(2 * bosses[0].radius, thickness, hole)))
    bars = []
    for discs in skeleton.members:
        start, end = (_in_own_frame(stack, link, disc.centre, heights.middle) for disc in discs)
        bars.append(Bar(start, end, Section(2 * discs[0].radius, thickness, slots.get(discs, 0)), 2 * discs[1].radius))
    stack.builder.frameworks[link] = Framework(bars, eyes)


def _record(
    stack: Stack, pin: Pin, kind: AxleKind, holder: str, diameter: float, seats: list[Seat], turned: str | None = None
) -> None:
    origin, above = (_in_own_frame(stack, holder, pin.seats[holder][0], height) for height in (0, 1))
    stack.builder.axles.append(Axle(pin.joint, kind, holder, origin, above - origin, diameter, seats, turned))


def _seat_heights(stack: Stack, pin: Pin, link: str) -> Heights:
    """A crank pin has two webs of one link. That nearer the frame takes its whole load."""
    if link == pin.link and stack.plan.webs_on(pin):
        return min(stack.heights(sheet) for sheet in stack.plan.sheets_on(pin) if sheet.link == link)
    return stack.seat_heights(pin, link)


def _in_own_frame(stack: Stack, link: str, place: complex, height: float) -> np.ndarray:
    view = stack.plan.view
    flat = np.array([place.real, place.imag, height - view.origin_heights[link]])
    return flat @ view.flat.turns[link] if view.flat.turns else flat
