"""A planar mechanism seen from above: its plates and the pins between them, before any has a layer."""

from dataclasses import dataclass, field
from itertools import islice, product

import numpy as np

from mech3d.errors import MechanismError
from mech3d.kinematics import Motion
from mech3d.layout.planar.discs import Disc, gap, gaps
from mech3d.layout.planar.rams import Half
from mech3d.layout.style import Style
from mech3d.layout.user_parts import mounts
from mech3d.model import GROUND, Joint
from mech3d.solids.shapes import Circle, Contour

_MOST_STEPS = 14_400  # in a longer run the steps are longer, and pieces are given room for that


@dataclass(eq=False)
class Sheet:
    """A flat piece in one layer: a link's plate, or a gear or rack that stands on it."""

    name: str
    link: str
    discs: list[Disc]  # their hull holds it
    teeth: Contour | None = None
    bore: float = 0.0  # a ring gear is open within this radius
    foot: tuple[Circle | Contour, tuple[Circle, ...]] | None = None  # what joins a gear to its link's plate
    mate: "Sheet | None" = None
    pivot: str = ""
    backlash: float = 0.0  # how far each flank of its teeth stands back


@dataclass(eq=False)
class Pin:
    """It runs through a hole or a slot in each of its links, and moves with `link`."""

    name: str
    link: str
    seats: dict[str, list[complex]]  # by link: the hole's centre, or the slot's ends
    radius: float
    clearance: float
    shafts: list[str] = field(default_factory=list)  # links that have a shaft of their own here, one inside another
    twin: "Pin | None" = None  # the first pin of the same slide
    inner: "Pin | None" = None  # a pivot that this one, as a wide journal on the frame, is built round

    @property
    def wall(self) -> float:
        return 0.6 * (self.inner or self).radius

    @property
    def outer(self) -> float:
        """The radius of the outermost shaft."""
        return self.radius + max(len(self.shafts) - 1, 0) * (self.wall + self.clearance)

    @property
    def head(self) -> float:
        """The radius of heads and spacers."""
        return self.outer + self.clearance + self.wall

    @property
    def discs(self) -> list[Disc]:
        return [(self.seats[self.link][0], self.head)]


class Drawing:
    def __init__(self, motion: Motion, style: Style, journal: tuple[str, str] | None, rams: dict[str, Half]) -> None:
        self.motion = motion.sampled(0.5, _MOST_STEPS)
        self.mechanism, self.style, self.rams = motion.mechanism, style, rams
        self.thickness = {link: (rams.get(link) or style.of(link)).thickness for link in motion.links}
        poses = {link: self.motion.pose(link) for link in motion.links}
        self.heights = {link: float(pose[0, 2, 3]) for link, pose in poses.items()}
        self._poses = {link: (pose[:, :2, 3] @ [1, 1j], pose[:, :2, 0] @ [1, 1j]) for link, pose in poses.items()}
        self.pins = [self._pivot(joint) for joint in self.mechanism.joints.values() if not joint.slides]
        if journal:
            wide, inner = (next(pin for pin in self.pins if pin.name == name) for name in journal)
            wide.radius = abs(wide.seats[GROUND][0] - inner.seats[GROUND][0]) + inner.head + 2 * style.gap
            wide.link, wide.shafts, wide.inner = GROUND, [], inner
        slides = (joint for joint in self.mechanism.joints.values() if joint.slides and joint.links[0] not in rams)
        for joint in sorted(slides, key=lambda each: GROUND in each.links):
            self.pins += self._slide(joint)
        self.plates = {link: Sheet(link, link, self.marks(link) + self.bosses(link)) for link in motion.links}
        for link, half in rams.items():
            self.plates[link].discs += half.discs
            self.plates[link].mate = self.plates[half.mate]
        self.wheels: list[Sheet] = []

    def local(self, link: str, point: str) -> complex:
        return complex(*self.mechanism.links[link].points[point][:2])

    def seen(self, points: list[complex], link: str, viewer: str = GROUND) -> np.ndarray:
        """(frames, points): a link's points in another link's frame."""
        (origin, turn), (own_origin, own_turn) = self._poses[link], self._poses[viewer]
        return ((origin - own_origin)[:, None] + turn[:, None] * np.array(points)) / own_turn[:, None]

    def bosses(self, link: str, pins: list[Pin] | None = None) -> list[Disc]:
        half = self.style.of(link).width / 2 * (1.5 if link == GROUND else 1)
        seats = ((pin, place) for pin in (self.pins if pins is None else pins) for place in pin.seats.get(link, ()))
        return [(place, max(half + pin.outer - (pin.inner or pin).radius, pin.head)) for pin, place in seats]

    def tracers(self, link: str) -> list[complex]:
        names = [name for name in self.mechanism.links[link].points if name not in self.mechanism.joints]
        return [] if link == GROUND else [self.local(link, name) for name in names]

    def marks(self, link: str) -> list[Disc]:
        """What a plate must reach beside its joints."""
        places = self.tracers(link) + [complex(*point[:2]) for point in mounts(self.motion.scene, link)]
        return [(place, 0.35 * self.style.of(link).width) for place in places]

    def _pivot(self, joint: Joint) -> Pin:
        sizes = self.style.at(joint.links)
        seats = {link: [self.local(link, joint.name)] for link in joint.links}
        driven = [
            each.link
            for each in self.mechanism.drives
            if (each.coordinate.joint, each.coordinate.base) == (joint.name, GROUND)
        ]
        # Whatever shares a driven pivot gets a shaft too, so that all can be reached from behind the frame.
        shafts = [link for link in joint.links if link != GROUND] if driven else []
        return Pin(joint.name, joint.links[0], seats, sizes.pin / 2, sizes.clearance, shafts)

    def _slide(self, joint: Joint) -> list[Pin]:
        """A pin in a slot, or two for a prismatic joint, whose line may be moved to wherever there is room."""
        guide, runner = joint.links if joint.type == "slot" else sorted(joint.links, key=self._guides, reverse=True)
        sizes = self.style.at(joint.links)

        def pins(places: list[complex]) -> list[Pin]:
            track = self.seen(places, runner, guide).ravel()
            along = (track / complex(*joint.axes[guide][:2])).real
            slot = [complex(track[along.argmin()]), complex(track[along.argmax()])]
            made = [
                Pin(joint.name, runner, {runner: [at], guide: slot}, sizes.pin / 2, sizes.clearance) for at in places
            ]
            made[-1].twin = made[0] if len(made) > 1 else None
            return made

        point = self.local(runner, joint.name)
        if joint.type == "slot":
            return pins([point])
        axis, step = complex(*joint.axes[runner][:2]), 2 * pins([point])[0].head + 2 * self.style.gap
        held = [pin.seats[runner][0] for pin in self.pins if len(pin.seats.get(runner, ())) == 1] or [point]
        middle = point + axis * ((np.mean(held) - point) / axis).real
        reaches = [0, *(sign * n for n in (1, 2, 3, 4, 6, 8, 12, 16, 24) for sign in (-1, 1))]
        shifts = sorted(product(reaches, reaches), key=lambda shift: abs(shift[0]) + 1.5 * abs(shift[1]))
        options = (
            pins([complex(middle + axis * step * (along + 1.2j * aside + end)) for end in (-1, 1)])
            for along, aside in shifts
        )
        roomy = list(islice((made for made in options if all(self._has_room(pin) for pin in made)), 30))
        if roomy:
            return next((made for made in roomy if not any(self._swept_over(pin) for pin in made)), roomy[0])
        raise MechanismError(
            f"there is no room for the slide {joint.name} between the other joints of {guide}; move it"
        )

    def _guides(self, link: str) -> tuple[bool, bool, bool, float]:
        """How well a link serves as the one with the slot."""
        joints = self.mechanism.joints_of(link)
        grounded = any(GROUND in joint.links for joint in joints)
        return link == GROUND, grounded, all(joint.slides for joint in joints), float(self.mechanism.links[link].extent)

    def _swept_over(self, pin: Pin) -> bool:
        """Whether a link that turns on the frame passes over a pin that rises from it, which would need a bracket."""
        for link in {
            link for other in self.pins if GROUND in pin.seats and GROUND in other.seats for link in other.seats
        }:
            if link not in pin.seats:
                centres, radii = map(np.array, zip(*self.bosses(link), strict=True))
                places = self.seen(pin.seats[pin.link], pin.link, link)[::4]
                if gaps(centres[None], radii, places, np.array([1.3 * pin.head])).min() < 0:
                    return True
        return False

    def _has_room(self, pin: Pin) -> bool:
        return all(
            gap([(at, pin.head) for at in seat], [(at, other.head) for at in other.seats[link]])
            > 1.5 * self.style.gap + 0.2 * pin.radius * (len(seat) + len(other.seats[link]) > 2)
            for link, seat in pin.seats.items()
            for other in self.pins
            if link in other.seats
        )
