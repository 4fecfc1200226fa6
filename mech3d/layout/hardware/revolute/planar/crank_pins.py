"""The pin between two webs of a crankshaft. A flat at each end keys it to them, and a cap on each holds them on.

With stock hardware it is a tube, and a screw through it clamps the caps and the webs against the flats' shoulders. The
screw alone would not do, since only friction would then take the torque from one web to the next.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from mech3d.layout.hardware.elements.fasteners import Bolt
from mech3d.layout.hardware.elements.flats import Flat, KeyedPin
from mech3d.layout.hardware.elements.pins import PinSite, SelfBuildingPin
from mech3d.layout.hardware.elements.screw_pins import add_bearings, add_bolt
from mech3d.layout.hardware.revolute.planar.shafts import usual_pin
from mech3d.layout.planar.members import record_pin
from mech3d.layout.planar.pieces import Overhangs, Pin, PinSpan
from mech3d.layout.planar.stack import Stack
from mech3d.layout.planar.view import TopView
from mech3d.layout.stock import BallBearing, Thread
from mech3d.model import GROUND, Joint
from mech3d.solids.shapes import Cut

_PRESSED_NOTE = "There is no room for a screw through these crank pins, so their caps are pressed on"


@dataclass(eq=False, kw_only=True)
class _CrankPin(KeyedPin, SelfBuildingPin):
    """With pressed caps."""

    def build(self, stack: Stack) -> None:
        site = self._site(stack)
        caps = [site.add_cap(), site.add_cap(at_start=True)]
        shank = self._add_shank(site, site.start - stack.head_thickness, site.end + stack.head_thickness)
        if stack.plan.sizing.thread:
            stack.builder.note_joint(_PRESSED_NOTE, self.joint)
        site.note_no_bearing()
        site.add_fits([*caps, shank, *site.add_spacers()])

    def _site(self, stack: Stack) -> PinSite:
        webs = {sheet.name: stack.heights(sheet) for sheet in stack.plan.sheets_on(self) if sheet.link == self.link}
        rods = {link: stack.seat_heights(self, link) for link in self.seats if link != self.link}
        return PinSite(self, stack, webs | rods)

    def _add_shank(self, site: PinSite, bottom: float, top: float, bore: float = 0.0) -> str:
        stack = site.stack
        flat = Flat(self, self.link, self.radius)
        stack.keyed_holes[self, self.link] = flat.hole
        record_pin(stack, self, "pin", flat.section.core(bore))
        lower_flat = flat.cutter(stack, site.faces[site.links[0]].far, bottom)
        upper_flat = flat.cutter(stack, site.faces[site.links[-1]].near, top)
        shank = Cut(site.round_shape(self.link, self.radius, bottom, top, bore), (lower_flat, upper_flat))
        return site.add_part("pin", self.link, shank)


@dataclass(eq=False, kw_only=True)
class _BoltedCrankPin(_CrankPin):
    thread: Thread
    bearing: BallBearing | None  # in each rod

    @property
    def head_radius(self) -> float:
        return max(self._cap_radius, self.bearing.boss_radius if self.bearing else 0.0)

    def overhangs(self, span: PinSpan, head_thickness: float) -> Overhangs:
        cap = self.clearance + self.cap_thickness(head_thickness)
        bolt = self._bolt(span.length + 2 * cap)
        return Overhangs(cap + bolt.behind, cap + bolt.beyond)

    def build(self, stack: Stack) -> None:
        site = self._site(stack)
        bore = self.thread.diameter / 2 + self.clearance
        shank = self._add_shank(site, site.start + self.clearance, site.end - self.clearance, bore)
        gap = self.press_gap
        bottom = site.start - self.cap_thickness(stack.head_thickness)
        top = site.end + self.cap_thickness(stack.head_thickness)
        names = [shank, *add_bolt(site, self._bolt(top - bottom), bottom)]
        for faces in ((bottom + gap, site.start), (site.end, top - gap)):
            names.append(site.add_part("cap", self.link, site.round_shape(self.link, self._cap_radius, *faces, bore)))
        if self.bearing:
            names += add_bearings(site, self.bearing, set(self.seats) - {self.link}, shank)
        else:
            site.note_no_bearing()
            names += site.add_spacers()
        site.add_fits(names)

    @property
    def _cap_radius(self) -> float:
        return max(super().head_radius, self.thread.washer_diameter / 2)

    def _bolt(self, grip: float) -> Bolt:
        return Bolt(self.thread, grip, self.press_gap)


def crank_pin(view: TopView, joint: Joint, crank: str, seats: Mapping[str, Sequence[complex]]) -> Pin:
    """The best that there is room for on the crank: in bearings, or bolted, or with pressed caps."""
    sizing = view.sizing
    sizes = sizing.of_joint(joint.links)
    made_radius = sizes.made_pin / 2
    pressed = _CrankPin(joint.name, crank, seats, made_radius, sizes.clearance, made_radius=made_radius)
    if sizing.thread is None:
        return pressed
    for bearing in dict.fromkeys((sizing.shaft_bearing(sizes.made_pin), None)):
        diameter = bearing.bore if bearing else sizing.shaft(sizes.made_pin)
        bolted = _BoltedCrankPin(
            joint.name,
            crank,
            seats,
            diameter / 2,
            sizes.clearance,
            made_radius=made_radius,
            thread=sizing.thread,
            bearing=bearing,
        )
        if _has_room(view, bolted):
            return bolted
    return pressed


def _has_room(view: TopView, pin: Pin) -> bool:
    """Whether it clears the crank's other joints. Another throw may be as stout as this one."""
    crank = pin.link
    for joint in view.mechanism.joints_of(crank):
        if joint.name == pin.joint or joint.slides:
            continue
        place = view.point(crank, joint.name)
        other = usual_pin(view, joint, crank) if GROUND in joint.links else pin
        if abs(place - pin.seats[crank][0]) < pin.head_radius + other.head_radius + view.sizing.safe_gap:
            return False
    return True
