"""The hardware of a belt: two flanged pulleys, and the belt itself, which is bought and moves with the carrier."""

import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from mech3d.layout.builder import AssemblyBuilder
from mech3d.layout.hardware.blanks import Blank, disc_capsules, with_spokes
from mech3d.layout.hardware.elements.axis import ring
from mech3d.layout.hardware.elements.belting import Belting
from mech3d.layout.hardware.elements.involute import FOOT_RADIUS
from mech3d.layout.hardware.entry import CouplingHardware
from mech3d.layout.hardware.shaft_pair import ShaftPair
from mech3d.layout.planar.discs import Disc, discs_at
from mech3d.layout.planar.forms import PlanarCoupling
from mech3d.layout.planar.pieces import Gear, Strand
from mech3d.layout.planar.plan import Plan
from mech3d.layout.planar.stack import Stack
from mech3d.layout.primitives import circle
from mech3d.layout.spatial.bodies import Capsule
from mech3d.layout.spatial.forms import SpatialCoupling
from mech3d.layout.spatial.spans import Span
from mech3d.layout.spatial.trial import Trial
from mech3d.model import Coupling
from mech3d.model.couplings import Belt
from mech3d.solids.assembly import piece_name
from mech3d.solids.shapes import Plate, Union
from mech3d.solids.sheets import is_cut_from_sheet

# In the plane, in thicknesses of a plate. Parts that are cut from sheet have one of it for each.
_PLANAR_DRUM = 1.2
_PLANAR_FLANGE = 0.35
# In space, in pins.
BELT_WIDTH = 1.25
_FLANGE = 0.3


class _Widths(NamedTuple):
    drum: float  # between the flanges
    flange: float

    @property
    def whole(self) -> float:
        return self.drum + 2 * self.flange


@dataclass(frozen=True)
class BeltInLayer(PlanarCoupling):
    """Each pulley is one piece with its link, as a gear is. Pins may pass between the strands."""

    def draw(self, plan: Plan) -> None:
        belting = self._belting(plan)
        pulleys = [self._pulley(plan, belting, index) for index in (0, 1)]
        plan.add_gears_in_mesh(*pulleys)
        name = f"{self.coupling.name} belt"
        bands = (discs_at(ends, belting.thickness / 2) for ends in belting.strands)
        strands = [Strand(name, self.coupling.first.base, band, thickness=pulleys[0].thickness) for band in bands]
        for strand, other in zip(strands, strands[::-1], strict=True):
            strand.mates += [*pulleys, other]
        for pulley in pulleys:
            pulley.mates += strands
        plan.strands += strands

    def build(self, stack: Stack) -> None:
        belting = self._belting(stack.plan)
        pulleys = [gear for gear in stack.plan.gears if gear.name == self._pulley_name]
        bottom, top = stack.heights(pulleys[0])
        pieces = [piece_name(pulley.link, pulley.name) for pulley in pulleys]
        inset = pulleys[0].flange + belting.gap
        shape = stack.extrude(self.coupling.first.base, *belting.outline_and_holes(), bottom + inset, top - inset)
        belting.add_part(stack.builder, shape, shape.top - shape.bottom, pieces)

    @property
    def _pulley_name(self) -> str:
        return f"{self.coupling.name} pulley"

    def _belting(self, plan: Plan) -> Belting:
        belt = self.coupling
        assert isinstance(belt, Belt)
        first, second = (plan.view.point(turning.base, turning.joint) for turning in (belt.first, belt.second))
        return Belting.between(belt, first, second, plan.sizing)

    def _pulley(self, plan: Plan, belting: Belting, index: int) -> Gear:
        widths = _planar_widths(plan)
        turning = (self.coupling.first, self.coupling.second)[index]
        centre = plan.view.point(turning.link, turning.joint)
        pin = plan.pin_of(turning.joint)
        drum_radius = belting.drum_radius(index, least=pin.head_radius + 2 * plan.sizing.safe_gap)
        return Gear(
            self._pulley_name,
            turning.link,
            [Disc(centre, belting.flange_radius(index))],
            thickness=widths.whole,
            flange=widths.flange,
            outline=circle(centre, drum_radius),
            foot=circle(centre, FOOT_RADIUS * pin.head_radius),
            backlash=belting.gap,
            pivot=pin,
            root_radius=drum_radius,
        )


def _planar_widths(plan: Plan) -> _Widths:
    plate = plan.sizing.common.thickness
    if is_cut_from_sheet(plan.sizing.scene):
        return _Widths(plate, plate)
    return _Widths(_PLANAR_DRUM * plate, _PLANAR_FLANGE * plate)


class BeltOnShafts(SpatialCoupling):
    """The search chooses the belt's plane."""

    def __init__(self, coupling: Coupling) -> None:
        super().__init__(coupling)
        self._shafts = ShaftPair(coupling)
        self._blank = cache(pulley_blank)

    def seat(self, trial: Trial) -> None:
        shafts = self._shafts
        belting = self._belting(trial)
        pin = trial.sizing.common.pin
        blanks = [self._blank(belting, index, pin, hub) for index, hub in enumerate(shafts.hub_radii(trial))]
        plane = shafts.seat_in_one_plane(trial, blanks)
        radius = math.hypot(BELT_WIDTH * pin, belting.thickness) / 2
        for ends in belting.strands:
            start, end = (plane.beside(point).origin for point in ends)
            capsule = Capsule(self.coupling.first.base, start, end, radius, shafts.contacts)
            trial.capsules.append(capsule)
            trial.ways.append(capsule)  # which keeps the carrier's own rods and legs out of it

    def connect(self, builder: AssemblyBuilder, trial: Trial, wheels: list[str]) -> None:
        belting = self._belting(trial)
        width = BELT_WIDTH * trial.sizing.common.pin
        plate = Plate(*belting.outline_and_holes(), -width / 2, width / 2)
        belting.add_part(builder, self._shafts.chosen_plane(trial).place(plate), width, wheels)

    def _belting(self, trial: Trial) -> Belting:
        assert isinstance(self.coupling, Belt)
        distance = float(np.linalg.norm(self._shafts.between_axes(trial.run.mechanism)))
        return Belting.between(self.coupling, 0j, complex(distance), trial.sizing)


def pulley_blank(belting: Belting, index: int, pin: float, hub_radius: float) -> Blank:
    drum_radius = belting.drum_radius(index, least=hub_radius + belting.gap)
    flange_radius = belting.flange_radius(index)
    inner = BELT_WIDTH * pin / 2 + belting.gap
    outer = inner + _FLANGE * pin
    rounds = (ring(drum_radius, -outer, outer), ring(flange_radius, -outer, -inner), ring(flange_radius, inner, outer))
    shape = with_spokes(Union(rounds), hub_radius, drum_radius, outer, pin)
    return Blank("pulley", shape, Span(-outer, outer), disc_capsules(flange_radius, -outer, outer, pin), belting.gap)


HARDWARE = CouplingHardware(planar=BeltInLayer, spatial=BeltOnShafts)
