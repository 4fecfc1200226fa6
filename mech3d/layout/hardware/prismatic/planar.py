"""The prismatic joint in the plane: two pins in a slot. Only the slot's direction matters, so it may lie anywhere."""

from collections.abc import Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from mech3d.errors import MechanismError
from mech3d.layout.hardware.elements.pins import build_headed_pin
from mech3d.layout.hardware.elements.slots import pins_in_slot
from mech3d.layout.hardware.prismatic.ram import ram_for
from mech3d.layout.planar.discs import Sweep, discs_at, gap, gaps
from mech3d.layout.planar.forms import PlanarJoint, Variant
from mech3d.layout.planar.pieces import Pin
from mech3d.layout.planar.plan import Plan
from mech3d.layout.planar.stack import Stack
from mech3d.layout.planar.view import TopView
from mech3d.layout.primitives import in_plane
from mech3d.model import GROUND, Joint, Mechanism

# The pair of pins is moved by steps, of half the distance between them.
_STEP_COUNTS = (0, -1, 1, -2, 2, -3, 3, -4, 4, -6, 6, -8, 8, -12, 12, -16, 16, -24, 24)
_SIDEWAYS_STEP = 1.2  # of a step along the slot
_SIDEWAYS_COST = 1.5  # likewise: a slot off the line of the load binds sooner
_MOST_PLACES = 30  # that have room, among which one is sought that needs no bracket

_GAP_BETWEEN_HEADS = 1.5  # safe gaps
_MORE_BESIDE_SLOT = 0.2  # of the pin's radius
# Whether a link sweeps over a pin is only a guide here, so few frames are looked at, with a margin for the others.
_FRAME_STRIDE = 4
_SWEEP_MARGIN = 1.3  # times the head's radius


class _Shift(NamedTuple):
    along: int  # steps
    sideways: int


_SHIFTS = sorted(
    (_Shift(along, sideways) for along, sideways in product(_STEP_COUNTS, repeat=2)),
    key=lambda shift: abs(shift.along) + _SIDEWAYS_COST * abs(shift.sideways),
)


class _GuideMerit(NamedTuple):
    """How well a link serves as the one with the slot; the weightiest reason is first."""

    is_frame: bool
    is_jointed_to_frame: bool
    only_slides: bool
    extent: float


class TwoPinsInSlot(PlanarJoint):
    def draw(self, plan: Plan) -> None:
        mechanism = plan.view.mechanism
        guide, runner = sorted(self.joint.links, key=lambda link: _guide_merit(mechanism, link), reverse=True)
        with_room = (pair for pair in self._pairs(plan, guide, runner) if all(_has_room(plan, pin) for pin in pair))
        pairs = list(islice(with_room, _MOST_PLACES))
        if not pairs:
            cause = f"there is no room for the slide {self.joint.name} between the other joints of {guide}"
            raise MechanismError(f"{cause}; move it")
        unswept = (pair for pair in pairs if not any(_is_swept_over(plan, pin) for pin in pair))
        plan.pins += next(unswept, pairs[0])

    def build(self, stack: Stack) -> None:
        for pin in stack.plan.pins_of(self.joint.name):
            build_headed_pin(stack, pin)

    @classmethod
    def variants(cls, view: TopView, joints: Sequence[Joint]) -> list[Variant]:
        """With a ram for every slide that can be one; else with none."""
        rams = [ram for joint in joints if (ram := ram_for(view, joint))]
        return [rams, ()] if rams else [()]

    def _pairs(self, plan: Plan, guide: str, runner: str) -> Iterator[list[Pin]]:
        """The two pins at each place, from the nearest to the runner's other pins outward."""
        view = plan.view
        point = view.point(runner, self.joint.name)
        axis = in_plane(self.joint.axes[runner])
        (sample,) = pins_in_slot(view, self.joint, guide, runner, [point])
        step = 2 * sample.head_radius + 2 * plan.sizing.safe_gap
        holes = [pin.seats[runner][0] for pin in plan.pins if runner in pin.seats and not pin.has_slot_in(runner)]
        # On the joint's own line, abreast of those pins.
        middle = point + axis * ((np.mean(holes or [point]) - point) / axis).real
        for shift in _SHIFTS:
            offset = complex(shift.along, _SIDEWAYS_STEP * shift.sideways)
            places = [complex(middle + axis * step * (offset + end)) for end in (-1, 1)]
            yield pins_in_slot(view, self.joint, guide, runner, places)


def _guide_merit(mechanism: Mechanism, link: str) -> _GuideMerit:
    joints = mechanism.joints_of(link)
    return _GuideMerit(
        is_frame=link == GROUND,
        is_jointed_to_frame=any(GROUND in joint.links for joint in joints),
        only_slides=all(joint.slides for joint in joints),
        extent=float(mechanism.links[link].extent),
    )


def _has_room(plan: Plan, pin: Pin) -> bool:
    """Whether, on both its links, it keeps clear of the pins that are there already."""
    for link, other in product(pin.seats, plan.pins):
        if link not in other.seats:
            continue
        needed = _GAP_BETWEEN_HEADS * plan.sizing.safe_gap
        if pin.has_slot_in(link) or other.has_slot_in(link):
            needed += _MORE_BESIDE_SLOT * pin.radius
        if gap(pin.envelope_in(link), other.envelope_in(link)) <= needed:
            return False
    return True


def _is_swept_over(plan: Plan, pin: Pin) -> bool:
    """Whether a link that is pinned to the frame passes over a pin that rises from it, which would need a bracket."""
    if GROUND not in pin.seats:
        return False
    on_frame = set[str]().union(*(other.seats for other in plan.pins if GROUND in other.seats))
    envelope = discs_at(pin.seats[pin.link], _SWEEP_MARGIN * pin.head_radius)
    for link in on_frame.difference(pin.seats):
        centres, radii = plan.view.sweep(envelope, pin.link, link)
        plate = Sweep.still(plan.bosses(link, plan.pins))
        if gaps(plate, Sweep(centres[::_FRAME_STRIDE], radii)).min() < 0:
            return True
    return False
