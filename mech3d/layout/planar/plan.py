"""The plan of a planar mechanism: all its pieces, as seen from above."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from manifold3d import CrossSection

from mech3d.errors import MechanismError
from mech3d.layout.planar import regions
from mech3d.layout.planar.discs import Disc, discs_at
from mech3d.layout.planar.holds import Hold, hold_for
from mech3d.layout.planar.lobes import Lobe, beside_a_cam, lobes_of
from mech3d.layout.planar.obstacles import Obstacle
from mech3d.layout.planar.pieces import Gear, Outline, Pin, Roller, ShapedLink, Sheet, Strand, Web
from mech3d.layout.planar.view import TopView
from mech3d.layout.primitives import in_plane
from mech3d.layout.sizes import LEAST_WIDTH
from mech3d.layout.user_parts import mounts
from mech3d.model import GROUND

_FRAME_BOSS = 1.5  # times as wide as a link's, since the frame carries everything
_TIP_RADIUS = 0.35  # of a link's width: a plate tapers towards a point that is no joint


class Plan:
    """The joints fill `pins`, `webs` and `shaped_links`; `draw_plates` fills `plates`; the couplings add `gears`."""

    def __init__(
        self, view: TopView, obstacles: Sequence[Obstacle] = (), narrowed: frozenset[str] = frozenset()
    ) -> None:
        self.view = view
        self.sizing = view.sizing
        self.obstacles = obstacles  # the user's own parts
        self.narrowed = narrowed  # the links whose bars are as narrow as can be
        self.holds: list[Hold] = []
        self.lobes: dict[str, list[Lobe]] = {}  # by link: its counterweights
        self.pins: list[Pin] = []
        self.shaped_links: dict[str, ShapedLink] = {}
        self.plates: dict[str, Sheet] = {}  # by link
        self.spines: dict[str, list[tuple[Disc, ...]]] = defaultdict(list)  # by link: bars that its plate must have
        self.webs: list[Web] = []
        self.gears: list[Gear] = []
        self.strands: list[Strand] = []
        self.rollers: list[Roller] = []
        self.in_view: list[tuple[Sheet, Sheet]] = []  # the second is better in front of the first, where it is seen
        self.profiles: dict[str, Outline] = {}  # by link: of a plate that is a cam, in place of its bars

    def draw_plates(self) -> None:
        """Each is the hull of the bosses round its pins and the other points that it must reach."""
        for link in self.view.motion.links:
            pins = [pin for pin in self.pins if pin.is_in_plate_of(link)]
            self.plates[link] = Sheet(link, link, self._tips(link) + self.bosses(link, pins))
        for web in self.webs:
            web.discs = self.bosses(web.link, map(self.pin_of, web.joints))
        for link, shaped in self.shaped_links.items():
            self.plates[link].discs += shaped.discs
            self.plates[link].mates.append(self.plates[shaped.mate])

    def draw_lobes(self) -> None:
        """Widen each plate to its counterweights, once all else that is on it is known."""
        for link, plate in self.plates.items():
            pins = [pin for pin in self.pins if link in pin.seats]
            taken: list[Sequence[Disc]] = [*(self.bosses(link, [pin]) for pin in pins), *self.spines[link]]
            lobes = lobes_of(self.view, link, self.bosses(link, pins) or plate.discs, taken)
            if lobes and link in self.shaped_links:
                raise MechanismError(f"{link} is a ram, which has no place for a counterweight. Put it on another link")
            if link in self.profiles:
                lobes = [beside_a_cam(lobe, pins, self.thickness(link)) for lobe in lobes]
            self.lobes[link] = lobes
            self.gears += [lobe.sheet for lobe in lobes if lobe.sheet]
            plate.discs += [lobe.disc for lobe in lobes if not lobe.sheet]

    def draw_holds(self) -> None:
        """Let each moving plate reach the user's parts on it. A part of the frame may be a mere obstacle."""
        unchanging = {GROUND, *self.shaped_links, *self.view.motion.scene.document.replaced_links}
        for part in self.obstacles:
            if part.link in unchanging or not part.mesh.closed:
                continue
            plate = self.plates[part.link]
            envelopes = [pin.envelope_in(part.link) for pin in self.pins if part.link in pin.seats]
            if hold := hold_for(self.view, part, plate.discs, envelopes):
                self.holds.append(hold)
        for hold in self.holds:
            if hold.reaches_out:
                link = hold.part.link
                self.plates[link].discs.append(Disc(hold.stud.centre, self.sizing.of_link(link).width / 2))

    def swept(self, discs: Sequence[Disc], link: str, viewer: str = GROUND) -> CrossSection:
        """The room that a link's discs need through the run, in the frame of the link `viewer`."""
        key = (tuple(discs), link, viewer)
        if key not in self.view.swept:
            self.view.swept[key] = regions.swept(self.view, regions.round_discs(discs, self.sizing.limit), link, viewer)
        return self.view.swept[key]

    def is_clear(self, discs: Sequence[Disc], bottom: float, top: float, link: str = GROUND) -> bool:
        """Whether a link's discs, between two heights, keep clear of all the user's parts."""
        limit = self.sizing.limit
        sections = ((each.link, each.between(bottom - limit, top + limit)) for each in self.obstacles)
        return all(cut.is_empty() or not regions.meet(cut, self.swept(discs, link, on)) for on, cut in sections)

    def add_gears_in_mesh(self, first: Gear, second: Gear) -> None:
        """Either may be there already, in mesh with another."""
        first.mates.append(second)
        second.mates.append(first)
        self.gears += [gear for gear in (first, second) if gear not in self.gears]

    @property
    def sheets(self) -> list[Sheet]:
        """Those that need a layer: all but the frame's plate."""
        plates = [plate for link, plate in self.plates.items() if link != GROUND]
        return [*plates, *self.webs, *self.gears, *self.strands, *self.rollers]

    def pins_of(self, joint: str) -> list[Pin]:
        return [pin for pin in self.pins if pin.joint == joint]

    def pin_of(self, joint: str) -> Pin:
        """Of a joint that has one."""
        (pin,) = self.pins_of(joint)
        return pin

    def gears_on(self, pin: Pin) -> list[Gear]:
        return [gear for gear in self.gears if gear.pivot is pin]

    def rollers_on(self, pin: Pin) -> list[Roller]:
        return [roller for roller in self.rollers if roller.pin is pin]

    def webs_on(self, pin: Pin) -> list[Web]:
        return [web for web in self.webs if pin.joint in web.joints]

    def eccentrics_on(self, pin: Pin) -> list[Pin]:
        return [other for other in self.pins if other.shaft == pin.joint]

    def sheets_on(self, pin: Pin) -> list[Sheet]:
        """All that it runs through, but the frame's plate. A shaft runs through the rods on its eccentrics too."""
        plates = [self.plates[link] for link in pin.seats if link != GROUND and pin.is_in_plate_of(link)]
        rods = [sheet for eccentric in self.eccentrics_on(pin) for sheet in self.sheets_on(eccentric)]
        return [*plates, *self.webs_on(pin), *self.gears_on(pin), *self.rollers_on(pin), *rods]

    def orders(self) -> list[tuple[Sheet, Sheet]]:
        """Pairs of which the first must be lower: the rods on a crank pin lie between the two webs that hold it."""
        pairs = []
        for web in self.webs:
            pin = self.pin_of(web.joints[0])
            others = [sheet for sheet in self.sheets_on(pin) if sheet is not web]
            (before,) = [sheet for sheet in others if sheet.link == web.link]
            for rod in others:
                if rod is not before:
                    pairs += [(before, rod), (rod, web)]
        return pairs

    def thickness_of(self, sheet: Sheet) -> float:
        return sheet.thickness or self.thickness(sheet.link)

    def depth_of(self, sheet: Sheet) -> float:
        """What it needs of its layer: a slug may stand out of a plate."""
        thickness = self.thickness_of(sheet)
        lobes = self.lobes[sheet.link] if sheet is self.plates[sheet.link] else []
        longest = max((lobe.slug.length for lobe in lobes if not lobe.sheet), default=0.0)
        return thickness + self.sizing.in_whole_sheets(max(longest - thickness, 0.0))

    def thickness(self, link: str) -> float:
        if link in self.shaped_links:
            return self.shaped_links[link].thickness
        return self.sizing.of_link(link).thickness

    @property
    def press_gap(self) -> float:
        """Round what is pressed into the frame."""
        return self.sizing.of_link(GROUND).press_gap

    def half_width(self, link: str) -> float:
        """Of the bars of its plate."""
        if link in self.narrowed:
            return self.least_half_width(link)
        return self.sizing.of_link(link).width / 2 * (_FRAME_BOSS if link == GROUND else 1)

    def least_half_width(self, link: str) -> float:
        return LEAST_WIDTH * self.sizing.of_link(link).made_pin / 2

    def bosses(self, link: str, pins: Iterable[Pin]) -> list[Disc]:
        """The discs of a link's plate round those of these pins that it seats. A wider pin gets as much rim."""
        half_width = self.half_width(link)
        discs = []
        for pin in pins:
            if link in pin.seats:
                radius = max(half_width + pin.running_radius - pin.radius, pin.head_radius)
                discs += discs_at(pin.seats[link], radius)
        return discs

    def _tips(self, link: str) -> list[Disc]:
        view = self.view
        mount_points = [in_plane(view.flat.in_flat_frame(link, point)) for point in mounts(view.motion.scene, link)]
        return discs_at(view.tracers(link) + mount_points, _TIP_RADIUS * self.sizing.of_link(link).width)
