"""A driven pivot in the plane: a shaft for each moving link, one inside another.

A shaft goes in from behind the frame, up to its collar. Its link is pressed onto a flat, and a cap holds that on, so
that it is retained both ways. Behind the collar is its tail, with another flat, for whatever `drives` puts there.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from mech3d.layout.drive_request import wanted_drive
from mech3d.layout.hardware.elements.axis import Axis, cone, ring
from mech3d.layout.hardware.elements.caps import EndCap, end_cap
from mech3d.layout.hardware.elements.flats import Flat, KeyedPin
from mech3d.layout.hardware.elements.pins import Faces, PinSite
from mech3d.layout.hardware.elements.screw_pins import plain_pin
from mech3d.layout.planar.members import record_shaft
from mech3d.layout.planar.pieces import Overhangs, Pin, PinSpan
from mech3d.layout.planar.stack import Heights, Stack
from mech3d.layout.planar.view import TopView
from mech3d.layout.primitives import circle
from mech3d.layout.stock import BallBearing, Thread
from mech3d.model import GROUND, Joint
from mech3d.solids.members import Section
from mech3d.solids.shapes import Cut, Shape, Union

_CONE_END = 0.9  # of the shaft's radius: a collar's cone ends inside the shaft, so that they fuse


@dataclass(eq=False, kw_only=True)
class NestedShafts(KeyedPin):
    """Every link on the pivot is keyed to a shaft of its own, so that all can be reached from behind the frame.

    The link nearest the frame has the outermost tube, and the farthest has the solid shaft in the middle. Each has its
    collar behind the tail of the one round it.
    """

    thread: Thread | None = None  # of the screws that hold the solid shaft's caps, if those are not pressed on
    bearing: BallBearing | None = None  # in the frame
    has_eccentrics: bool = False

    bracket_cost = 4  # more than a plain pin's, since its drive would be in front

    @property
    def running_radius(self) -> float:
        tubes = len(self.seats) - 2  # every link has one but the frame, and the one on the solid shaft
        return self.radius + tubes * (self.wall + self.clearance)

    @property
    def head_radius(self) -> float:
        return max(super().head_radius, self.bearing.boss_radius if self.bearing else 0.0)

    def overhangs(self, span: PinSpan, head_thickness: float) -> Overhangs | None:
        if self.thread is None:
            return None
        made = self.clearance + head_thickness
        sheave = made if self.has_eccentrics else 0.0
        screwed_cap = 2 * self.clearance + self.cap_thickness(head_thickness) + self.thread.head_height
        return Overhangs(made, sheave + screwed_cap)


def shaft_pin(view: TopView, joint: Joint, link: str, seats: Mapping[str, Sequence[complex]]) -> NestedShafts:
    """No stock bearing is sure to suit a tube, so only a single shaft has one."""
    sizing = view.sizing
    sizes = sizing.of_joint(joint.links)
    bearing = sizing.shaft_bearing(sizes.made_pin) if len(seats) == 2 else None
    diameter = bearing.bore if bearing else sizing.shaft(sizes.made_pin)
    return NestedShafts(
        joint.name,
        link,
        seats,
        diameter / 2,
        sizes.clearance,
        made_radius=sizes.made_pin / 2,
        thread=sizing.thread,
        bearing=bearing,
    )


def usual_pin(view: TopView, joint: Joint, link: str) -> Pin:
    """A shaft if the hinge is driven, and else a plain pin."""
    make = shaft_pin if driven_links(view, joint.name) else plain_pin
    return make(view, joint, link, hinge_seats(view, joint))


def hinge_seats(view: TopView, joint: Joint) -> dict[str, list[complex]]:
    return {link: [view.point(link, joint.name)] for link in joint.links}


class ShaftSite(PinSite):
    """If there is a bearing, that is flush with the back of the frame, and the first spacer reaches in to it."""

    pin: NestedShafts

    def __init__(self, pin: Pin, stack: Stack, seats: Mapping[str, Heights] | None = None) -> None:
        super().__init__(pin, stack, seats)
        self.cap_thickness = self.pin.cap_thickness(stack.head_thickness)
        self.bearings: list[str] = []
        if bearing := self.pin.bearing:
            back = self.faces[GROUND].near
            self.faces[GROUND] = Faces(back, back + self.outward * bearing.width)
            self.bearings.append(self.add_bearing(GROUND, bearing, back))
        else:
            self.note_no_bearing()

    def collar_radius(self, shaft_radius: float) -> float:
        """It is that of the spacers too."""
        pin = self.pin
        return pin.bearing.abutment_radius(pin.clearance) if pin.bearing else shaft_radius + pin.clearance + pin.wall

    def cap(self, axis: Axis, flat: Flat, thickness: float, solid: bool = True) -> EndCap:
        pin = self.pin
        radius = flat.radius + pin.clearance + pin.wall
        return end_cap(axis, flat.section, radius, thickness, pin.thread if solid else None)

    def add_front_cap(self, flat: Flat) -> "FrontEnd":
        cap = self.cap(self.axis(flat.link, self.end), flat, self.cap_thickness)
        names = [self.add_element(flat.link, element) for element in cap.elements]
        return FrontEnd(names, self.end + self.outward * cap.shaft_end, cap.cutters)


class FrontEnd(NamedTuple):
    parts: list[str]
    height: float  # at which the shaft ends
    cutters: tuple[Shape, ...]


@dataclass(frozen=True)
class Shaft:
    """One shaft, as far as it is in front of its collar. The shapes are in its link's frame."""

    flat: Flat  # which has its link and its radius
    end: float  # the height at which that radius ends
    cutters: tuple[Shape, ...]
    bore: float = 0.0  # a radius
    spigot: Shape | None = None  # a thinner length beyond the end, for links that turn on it


class Tail(NamedTuple):
    """What a shaft has behind the frame. These are distances from the face of the outermost collar."""

    collar: float  # where its own begins
    shoulder: float  # where the flat begins
    end: float
    cutters: tuple[Shape, ...] = ()  # for a screw in its end


@dataclass(frozen=True)
class ShaftSet:
    """The shafts of one pivot."""

    site: ShaftSite
    shafts: Sequence[Shaft]  # from the outermost
    neighbours: Sequence[str]  # the pivot's other parts
    front_cap: Sequence[str] = ()  # those of them that its links could do without, being pressed onto flats

    def tail_axis(self, link: str) -> Axis:
        """From the face of the outermost collar, away from the frame."""
        return self.site.axis(link, self.site.start).reversed

    @property
    def collar_thickness(self) -> float:
        return self.site.cap_thickness

    @property
    def collar_length(self) -> float:
        """With its cone, of 45°, which lets the shaft be printed standing on its tail."""
        return self.collar_thickness + self.site.pin.clearance + self.site.pin.wall

    def without_front_cap(self) -> "ShaftSet":
        """The solid shaft then ends flush with the last link."""
        *tubes, core = self.shafts
        flush = replace(core, end=self.site.faces[self.site.links[-1]].far)
        neighbours = [name for name in self.neighbours if name not in self.front_cap]
        return ShaftSet(self.site, [*tubes, flush], neighbours)

    def shape(self, shaft: Shaft, tail: Tail) -> Shape:
        """A tail that is too short for the cone does without."""
        site = self.site
        flat = shaft.flat
        axis = self.tail_axis(flat.link)
        back = tail.collar + self.collar_thickness
        radius = site.collar_radius(flat.radius)
        rounds: list[Shape] = [
            site.round_shape(flat.link, flat.radius, site.start - site.outward * tail.end, shaft.end),
            axis.place(ring(radius, tail.collar, back)),
        ]
        if tail.shoulder >= tail.collar + self.collar_length:
            tip = _CONE_END * flat.radius
            rounds.append(axis.place(cone(back, radius, back + radius - tip, tip)))
        cutters = [*shaft.cutters, *tail.cutters, axis.place(flat.section.cutter(tail.shoulder, tail.end))]
        if shaft.bore:
            beyond = site.outward * flat.radius
            tail_end = site.start - site.outward * tail.end
            cutters.append(site.round_shape(flat.link, shaft.bore, tail_end - beyond, shaft.end + beyond))
        if shaft.spigot:
            rounds.append(shaft.spigot)
        return Cut(Union(tuple(rounds)), tuple(cutters))


def driven_links(view: TopView, joint: str) -> list[str]:
    """Those that a drive turns against the frame, about this pivot."""
    coordinates = view.mechanism.driven_joints
    return [driven.link for driven in coordinates if driven.joint == joint and driven.base == GROUND]


def nested_shafts(stack: Stack, pin: Pin) -> ShaftSet:
    """Their caps and spacers are added, and their links get keyed holes.

    A motor must have the solid shaft. The links beyond its own then get none, and turn on that one's spigot.
    """
    view = stack.plan.view
    site = ShaftSite(pin, stack)
    pin = site.pin
    _, *moving = site.links
    has_motor = wanted_drive(view.motion.scene) == "nema17"
    # The place, among the moving links, of the one on the solid shaft. Those before it have tubes.
    solid = max(map(moving.index, driven_links(view, pin.joint))) if has_motor else len(moving) - 1
    step = pin.wall + pin.clearance
    radii = {link: pin.running_radius - min(depth, solid + 1) * step for depth, link in enumerate(moving)}
    flats = [Flat(pin, link, radii[link]) for link in moving[: solid + 1]]
    for flat in flats:
        stack.keyed_holes[pin, flat.link] = flat.hole
    idlers = moving[solid + 1 :]  # they turn on its spigot
    for link in idlers:
        stack.keyed_holes[pin, link] = circle(pin.seats[link][0], radii[link] + pin.clearance)

    *tube_flats, core = flats
    shafts = [_tube(site, flat) for flat in tube_flats]
    last = Flat(pin, core.link, radii[moving[-1]])
    front = site.add_front_cap(last)
    shafts.append(_with_spigot(site, core, last, front) if idlers else _solid_shaft(site, core, front))
    for shaft in shafts:
        cores = {shaft.flat.link: shaft.flat.section.core(shaft.bore)}
        cores |= {link: Section(2 * radii[link]) for link in idlers if shaft.spigot}
        record_shaft(stack, pin, shaft.flat.radius, cores, on_bearing=pin.bearing is not None)
    spacers = site.add_spacers(radii, site.collar_radius(pin.running_radius))
    return ShaftSet(site, shafts, [*front.parts, *spacers, *site.bearings], () if idlers else front.parts)


def _solid_shaft(site: ShaftSite, flat: Flat, front: FrontEnd) -> Shaft:
    near = site.faces[flat.link].near
    return Shaft(flat, front.height, (flat.cutter(site.stack, near, front.height), *front.cutters))


def _with_spigot(site: ShaftSite, flat: Flat, for_cap: Flat, front: FrontEnd) -> Shaft:
    """A solid shaft that goes on thinner beyond its link. Only a cap that is pressed on needs a flat there."""
    near, far = site.faces[flat.link]
    cutters = [flat.cutter(site.stack, near, far), *front.cutters]
    if site.pin.thread is None:
        cutters.append(for_cap.cutter(site.stack, site.end, front.height))
    return Shaft(flat, far, tuple(cutters), spigot=site.round_shape(flat.link, for_cap.radius, near, front.height))


def _tube(site: PinSite, flat: Flat) -> Shaft:
    """It needs no cap, since the spacer and the link in front hold its own link on."""
    near, far = site.faces[flat.link]
    return Shaft(flat, far, (flat.cutter(site.stack, near, far),), bore=flat.radius - site.pin.wall)
