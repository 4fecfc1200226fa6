"""The pin of a planar mechanism as a stock screw with washers and a lock nut, and perhaps with ball bearings.

The nut is run up until the stack has no play. The spacers are made parts. Where there are bearings, they are as narrow
as the inner rings, and a short one keeps each washer off the outer ring; the nut then clamps them all.
"""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, replace

from mech3d.layout.hardware.elements.fasteners import SHORTEST_SPACER, THREADED_ROD_NOTE, Bolt
from mech3d.layout.hardware.elements.pins import PinSite, SelfBuildingPin
from mech3d.layout.planar.members import record_pin
from mech3d.layout.planar.pieces import Overhangs, Pin, PinSpan
from mech3d.layout.planar.stack import Heights, Stack
from mech3d.layout.planar.view import TopView
from mech3d.layout.stock import BallBearing, Thread
from mech3d.model import GROUND, Joint
from mech3d.solids.members import Section

_SEAT_FOR_TWO = 2.5  # widths of a bearing: a seat as long as this, as through a gear, has one at each end


@dataclass(eq=False, kw_only=True)
class ScrewPin(SelfBuildingPin):
    thread: Thread
    bearing: BallBearing | None = None
    on_bearings: Sequence[str] = ()  # the links that have them

    @property
    def head_radius(self) -> float:
        """A washer is wider than the screw's head and than the nut's corners."""
        boss = self.bearing.boss_radius if self.bearing else 0.0
        return max(super().head_radius, self.thread.washer_diameter / 2, boss)

    def overhangs(self, span: PinSpan, head_thickness: float) -> Overhangs:
        bolt = self._bolt(span)
        return Overhangs(self._stand_off(span.head_link) + bolt.behind, self._stand_off(span.far_link) + bolt.beyond)

    def build(self, stack: Stack) -> None:
        site = PinSite(self, stack)
        record_pin(stack, self, "bolt", Section(self.thread.root_diameter), self.on_bearings)
        span = stack.span(self)
        bolt = self._bolt(span)
        start = site.faces[site.links[0]].near - site.outward * self._stand_off(span.head_link)
        shank, *others = add_bolt(site, bolt, start)
        if self.bearing and not self.on_bearings:
            site.note_no_bearing()
        if self.bearing and self.on_bearings:
            washers = {site.links[0]: start, site.links[-1]: start + site.outward * bolt.grip}
            stops = [face for link, face in washers.items() if link in self.on_bearings]
            others += add_bearings(site, self.bearing, self.on_bearings, shank, stops)
        else:
            others += site.add_spacers()
        site.add_fits([shank, *others])

    def _bolt(self, span: PinSpan) -> Bolt:
        grip = self._stand_off(span.head_link) + span.length + self._stand_off(span.far_link)
        return Bolt(self.thread, grip, self.press_gap)

    def _stand_off(self, link: str) -> float:
        """Of a washer, from the face of the link next to it."""
        if link in self.on_bearings:
            return SHORTEST_SPACER * self.thread.millimetre + 2 * self.clearance
        return self.clearance


def add_bearings(
    site: PinSite, bearing: BallBearing, links: Container[str], shank: str, washer_faces: Sequence[float] = ()
) -> list[str]:
    """In these links, with all the pin's spacers. Those also reach to any washers, whose faces are at these heights."""
    stops = [Heights(face, face) for face in washer_faces]  # what the spacers lie between
    bearings = []
    for link in site.links:
        seat = Heights(*sorted(site.faces[link]))
        if link not in links:
            stops.append(seat)
            continue
        for place in _places(seat, bearing.width):
            stops.append(place)
            bearings.append(site.add_bearing(link, bearing, place.bottom if site.outward > 0 else place.top))
    site.add_bearing_fits(bearings, shank)
    between = PinSite(site.pin, site.stack, {str(number): stop for number, stop in enumerate(stops)})
    return bearings + between.add_spacers(radius=bearing.abutment_radius(site.pin.clearance))


def add_bolt(site: PinSite, bolt: Bolt, start: float) -> list[str]:
    """Its grip begins at this height. Its screw or rod is the first of the names."""
    pin = site.pin
    if bolt.screw_length is None:
        site.stack.builder.note_joint(THREADED_ROD_NOTE, pin.joint)
    return [site.add_element(pin.link, element) for element in bolt.elements(site.axis(pin.link, start))]


def _places(seat: Heights, width: float) -> list[Heights]:
    if seat.top - seat.bottom >= _SEAT_FOR_TWO * width:
        return [Heights(seat.bottom, seat.bottom + width), Heights(seat.top - width, seat.top)]
    return [Heights(seat.middle - width / 2, seat.middle + width / 2)]


def plain_pin(view: TopView, joint: Joint, link: str, seats: Mapping[str, Sequence[complex]]) -> Pin:
    """One that carries no torque, and moves with `link`: a headed pin, or a screw if the scene has stock hardware."""
    sizing = view.sizing
    sizes = sizing.of_joint(joint.links)
    if sizing.thread is None:
        return Pin(joint.name, link, seats, sizes.pin / 2, sizes.clearance)
    screw = ScrewPin(joint.name, link, seats, sizes.pin / 2, sizes.clearance, thread=sizing.thread)
    if sizing.bearing is None or joint.slides:
        return screw
    return replace(screw, bearing=sizing.bearing, on_bearings=_on_bearings(view, joint, link))


def _on_bearings(view: TopView, joint: Joint, link: str) -> list[str]:
    """All but the one that the screw is clamped to. That is a slider if there is one, which may be a ram's thin eye."""
    sliders = [each for each in joint.links if each != GROUND and _is_slider(view, each)]
    clamped = sliders or [GROUND if GROUND in joint.links else link]
    return [each for each in joint.links if each not in clamped]


def _is_slider(view: TopView, link: str) -> bool:
    return sorted(joint.slides for joint in view.mechanism.joints_of(link)) == [False, True]
