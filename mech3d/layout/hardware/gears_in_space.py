"""A pair of gears in space: spur gears on parallel axes, and bevel gears on axes that meet.

They are in mesh as the run starts: the first has a tooth on the pitch line, and the second a gap. The layout keeps
them only if it then passes the check, and otherwise takes their `stand_in`.
"""

import math
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mech3d.errors import MechanismError
from mech3d.geometry import cross, unit
from mech3d.layout.builder import AssemblyBuilder
from mech3d.layout.hardware.blanks import Blank, Cover, disc_capsules, with_spokes
from mech3d.layout.hardware.elements.axis import Axis, ring
from mech3d.layout.hardware.elements.bevel import BevelGear, pitch_cones
from mech3d.layout.hardware.elements.involute import RING_RIM, Teeth, backlash, tooth_outline
from mech3d.layout.hardware.elements.left_out import NO_LAYOUT, LeftOut
from mech3d.layout.hardware.elements.trains import fewest_counts, whole_ratio
from mech3d.layout.hardware.shaft_pair import ShaftPair
from mech3d.layout.sizes import Sizing
from mech3d.layout.spatial.decisions import Kind
from mech3d.layout.spatial.forms import SpatialCoupling
from mech3d.layout.spatial.spans import Span
from mech3d.layout.spatial.trial import Trial
from mech3d.model import Coupling, Mechanism
from mech3d.solids.shapes import Cut, Plate

_TRUE = 1e-6  # a sine, or a share of the mechanism's size: axes that are nearer to it are parallel, or meet
_MOST_TEETH = 400  # on one wheel; finer ones could not be made, and would hold up the check
_MOST_BACKLASH = 0.1  # modules, which is less than the room under a tip
_RING_CAPSULES = 12

# In pins.
_HALF_FACE = 0.7  # of a spur gear
_RING_DEPTH = 1.2  # from the middle of a ring's teeth to the capsules of its back plate, for the pinion's shaft
_RING_BACK = 0.8  # that plate's thickness
_THINNEST_BEVEL = 1.2

# In radii of a hub.
_PINION_RADII = (3.5, 7)  # the usual bevel pinion is as large as there is room for before its bearing, within these
_BEFORE_BEARING = 4  # from the pitch circle to the hinge's point
_SIZES = (1, 0.8, 1.45, 2.1, 0.62)  # shares of the usual one, for the search


class Spur(NamedTuple):
    counts: tuple[int, int]
    radii: tuple[float, float]
    ring: int | None  # which of them is one


class Bevel(NamedTuple):
    counts: tuple[int, int]
    cones: tuple[float, float]
    apex: np.ndarray  # in the carrier's frame
    directions: np.ndarray  # (2, 3): from there to each wheel; the opposites of both would do as well

    def axes(self, hinges: list[np.ndarray], opposite: bool = False) -> list[Axis]:
        """From the apex, to the sides where the two hinges' points are; or to the opposite ones."""
        usual = 1 if ((np.array(hinges) - self.apex) * self.directions).sum() >= 0 else -1
        first, second = self.directions * (-usual if opposite else usual)
        pairs = ((first, second), (second, first))
        return [Axis(self.apex, own, unit(cross(own, cross(other, own)))) for own, other in pairs]


class GearsOnShafts(SpatialCoupling):
    def __init__(self, coupling: Coupling) -> None:
        super().__init__(coupling)
        self._shafts = ShaftPair(coupling)
        self._kind = cache(self.classify)
        self._spur_blank = cache(spur_blank)
        self._ring_blank = cache(_ring_blank)
        self._bevel_blank = cache(bevel_blank)

    def stand_in(self, mechanism: Mechanism) -> SpatialCoupling | None:
        if isinstance(self._kind(mechanism), str):
            return None
        return LeftOut(self.coupling, "teeth", NO_LAYOUT)

    def is_seated_first(self, mechanism: Mechanism) -> bool:
        return isinstance(self._kind(mechanism), Bevel)

    def seat(self, trial: Trial) -> None:
        kind = self._kind(trial.run.mechanism)
        if isinstance(kind, Spur):
            self._seat_spur(trial, kind)
        elif isinstance(kind, Bevel):
            self._seat_bevel(trial, kind)

    def connect(self, builder: AssemblyBuilder, trial: Trial, wheels: list[str]) -> None:
        kind = self._kind(trial.run.mechanism)
        if isinstance(kind, str):
            LeftOut(self.coupling, "teeth", kind).finish(builder)
        else:
            builder.add_fits(wheels[:1], wheels[1:], self._shafts.first_wheel(trial).gap)

    def classify(self, mechanism: Mechanism) -> Spur | Bevel | str:
        """Or why they can have no teeth."""
        ratio = whole_ratio(self.coupling)
        if ratio is None:
            return "no numbers of teeth give its ratio"
        first_axis, second_axis = self._shafts.axes(mechanism)
        parallel = bool(np.linalg.norm(cross(first_axis, second_axis)) < _TRUE)
        internal = parallel and bool(self.coupling.ratio * (first_axis @ second_axis) > 0)
        if internal and ratio == 1:
            return "two gears with the same speed and direction cannot mesh"
        counts = fewest_counts(ratio, internal)
        if max(counts) > _MOST_TEETH:
            return f"a wheel would need more than {_MOST_TEETH}"
        return self._as_spur(mechanism, counts, internal) if parallel else self._as_bevel(mechanism, counts)

    def _as_spur(self, mechanism: Mechanism, counts: tuple[int, int], internal: bool) -> Spur | str:
        distance = float(np.linalg.norm(self._shafts.between_axes(mechanism)))
        if distance < _TRUE * mechanism.size:
            return "its two axes are one line"
        per_tooth = distance / (abs(counts[0] - counts[1]) if internal else sum(counts))
        radii = (per_tooth * counts[0], per_tooth * counts[1])
        return Spur(counts, radii, ring=counts.index(max(counts)) if internal else None)

    def _as_bevel(self, mechanism: Mechanism, counts: tuple[int, int]) -> Bevel | str:
        first_point, second_point = self._shafts.points(mechanism)
        first_axis, second_axis = self._shafts.axes(mechanism)
        normal = cross(first_axis, second_axis)
        sine = float(np.linalg.norm(normal))
        span = second_point - first_point
        if abs(span @ normal) / sine > _TRUE * mechanism.size:
            return "its axes are skew, and only axes that are parallel or intersect get teeth"
        apex = first_point + first_axis * (cross(span, second_axis) @ normal) / sine**2
        # Seen from the apex, two cones that roll on each other turn opposite ways.
        directions = np.array([first_axis, -np.sign(self.coupling.ratio) * second_axis])
        cones = pitch_cones(math.atan2(sine, directions[0] @ directions[1]), counts)
        if max(cones) > math.pi / 2 + _TRUE:
            return "one of its bevel gears would be internal"
        return Bevel(counts, cones, apex, directions)

    def _seat_spur(self, trial: Trial, spur: Spur) -> None:
        pin = trial.sizing.common.pin
        teeth = meshing_teeth(trial.sizing, spur.counts, spur.radii)
        hubs = self._shafts.hub_radii(trial)
        if spur.ring is None:
            blanks = [self._spur_blank(each, hub, pin) for each, hub in zip(teeth, hubs, strict=True)]
            self._shafts.seat_in_one_plane(trial, blanks)
            return
        # The pitch point is on the pinion's far side from the ring's axis.
        pinion = 1 - spur.ring
        blanks = [self._spur_blank(replace(teeth[pinion], phase=math.pi), hubs[pinion], pin)]
        blanks.insert(spur.ring, self._ring_blank(replace(teeth[spur.ring], phase=0.0), pin))
        self._shafts.seat_in_one_plane(trial, blanks, pinion)

    def _seat_bevel(self, trial: Trial, bevel: Bevel) -> None:
        shafts = self._shafts
        opposite = shafts.choose(trial, "side", (False, True), Kind.CONSTRUCTION)
        axes = bevel.axes(shafts.points(trial.run.mechanism), opposite)
        sizes = [self._bevel_blanks(trial, bevel, share) for share in _SIZES]
        free = [pair for pair in sizes if not any(shafts.meets_a_wheel(trial, i, pair[i], axes[i]) for i in (0, 1))]
        blanks = shafts.choose(trial, "size", free or sizes, Kind.CONSTRUCTION)
        for index, other in ((0, 1), (1, 0)):
            # A crank behind this gear must sweep past the other one's rim.
            along = np.array([axes[other].across, axes[other].direction]) @ axes[index].direction
            behind = max(float(cover.start[[0, 2]] @ along) + cover.radius for cover in blanks[other].covers)
            shafts.seat(trial, index, blanks[index], axes[index], behind)

    def _bevel_blanks(self, trial: Trial, bevel: Bevel, share: float) -> list[Blank]:
        hub = max(self._shafts.hub_radii(trial))
        to_hinges = np.linalg.norm(np.array(self._shafts.points(trial.run.mechanism)) - bevel.apex, axis=1)
        room = (to_hinges - _BEFORE_BEARING * hub) / np.maximum(np.cos(bevel.cones), _TRUE)  # as cone distances
        pinion_radius = share * np.clip(room.min() * math.sin(min(bevel.cones)), *np.multiply(_PINION_RADII, hub))
        first, second = (float(pinion_radius * count / min(bevel.counts)) for count in bevel.counts)
        teeth = meshing_teeth(trial.sizing, bevel.counts, (first, second))
        pin = trial.sizing.common.pin
        return [self._bevel_blank(each, cone, pin) for each, cone in zip(teeth, bevel.cones, strict=True)]


def meshing_teeth(sizing: Sizing, counts: tuple[int, int], radii: tuple[float, float]) -> list[Teeth]:
    """Along its x axis, the first has a tooth and the second a gap."""
    set_back = min(backlash(sizing, min(radii)), _MOST_BACKLASH * 2 * radii[0] / counts[0])
    return [Teeth(radii[index], counts[index], index * math.pi / counts[index], set_back) for index in (0, 1)]


def spur_blank(teeth: Teeth, hub_radius: float, pin: float) -> Blank:
    root, tip = teeth.external
    if root < hub_radius:
        raise MechanismError("a gear is too small for its shaft")
    half = _HALF_FACE * pin
    wheel = Plate(tooth_outline(0j, teeth, root, tip, teeth.backlash), (), -half, half)
    shape = with_spokes(wheel, hub_radius, root, half, pin)
    return Blank("gear", shape, Span(-half, half), disc_capsules(tip, -half, half, pin), teeth.backlash)


def _ring_blank(teeth: Teeth, pin: float) -> Blank:
    """A cup that is open towards −z."""
    root, tip = teeth.internal
    rim = root + RING_RIM * teeth.module
    mouth = -_HALF_FACE * pin
    floor = _RING_DEPTH * pin + disc_capsules(rim, 0, _RING_BACK * pin, pin)[0].radius
    back = floor + _RING_BACK * pin
    hollow = Plate(tooth_outline(0j, teeth, tip, root, -teeth.backlash), (), mouth - pin, floor)

    # A polygon of capsules round the wall, whose corners are on its outside.
    sides_at = rim * math.cos(math.pi / _RING_CAPSULES)
    radius = math.hypot(max(rim - tip, rim - sides_at), (floor - mouth) / 2)
    angles = np.linspace(0, math.tau, _RING_CAPSULES + 1)
    corners = np.column_stack([rim * np.cos(angles), rim * np.sin(angles), np.full_like(angles, (mouth + floor) / 2)])
    covers = [*disc_capsules(rim, floor, back, pin), *(Cover(*ends, radius) for ends in pairwise(corners))]
    return Blank("ring gear", Cut(ring(rim, mouth, back), (hollow,)), Span(floor, back), covers, teeth.backlash)


def bevel_blank(teeth: Teeth, cone: float, pin: float) -> Blank:
    gear = BevelGear(teeth, cone, _THINNEST_BEVEL * pin)
    covers = disc_capsules(gear.outer_radius, gear.lowest, gear.faces[1], pin)
    return Blank("bevel gear", gear.mesh(), Span(*gear.faces), covers, teeth.backlash)
