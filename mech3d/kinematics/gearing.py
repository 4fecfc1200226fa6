"""Joint coordinates that follow from the drives alone, directly or through couplings. Angles are in radians here."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mech3d.jet import Real, plain
from mech3d.kinematics.geometry.vectors import ONE, ZERO, dimension, plus, times
from mech3d.kinematics.linkage import Linkage
from mech3d.kinematics.sketch import sketched_value
from mech3d.model import Coordinate, Coupling, Joint
from mech3d.model.batch import ALL, Designs, per_design, rows_of
from mech3d.model.courses import Course
from mech3d.model.drives.pace import TURN


class Steepness(NamedTuple):
    """Bounds on the sizes of a function's two derivatives, in any design."""

    slope: float
    bend: float


@dataclass(frozen=True, eq=False)
class Ripple:
    """gain · course(sign · angle): the part of a coupling that repeats in each turn, in the solver's units."""

    course: Course
    gain: Real
    sign: float = 1.0

    def __call__(self, angle: Real, designs: Designs) -> Real:
        degrees = angle * (self.sign * 180 / np.pi)
        gain = rows_of(per_design(self.gain), designs)
        return self.course(degrees - 360 * np.floor(np.atleast_2d(plain(degrees)) / 360), designs) * gain

    @property
    def steepness(self) -> Steepness:
        gain = float(np.abs(self.gain).max())
        _, slope, bend = (gain * float(np.nanmax(np.abs(each))) for each in self.course.at_knots)
        return Steepness(slope * 180 / np.pi, bend * (180 / np.pi) ** 2)


@dataclass(frozen=True, eq=False)
class Imposed:
    """coordinate = ratio · (the drive of this index) + phase + each ripple of the angle that it is listed with."""

    coordinate: Coordinate
    drive: int
    ratio: Real = ONE
    phase: Real = ZERO
    ripples: tuple[tuple[Ripple, "Imposed"], ...] = ()

    def value(self, linkage: Linkage, drives: list[Real]) -> Real:
        value = plus(times(drives[self.drive], linkage.own(self.ratio)), linkage.own(self.phase))
        for ripple, angle in self.ripples:
            value = value + ripple(angle.value(linkage, drives), linkage.selected)
        return value

    @property
    def steepness(self) -> Steepness:
        """Against its drive, by the chain rule."""
        slope = float(np.abs(self.ratio).max())
        bend = 0.0
        for outer, inner in ((ripple.steepness, angle.steepness) for ripple, angle in self.ripples):
            slope += outer.slope * inner.slope
            bend += outer.bend * inner.slope**2 + outer.slope * inner.bend
        return Steepness(slope, bend)


@dataclass(frozen=True, eq=False)
class Relation:
    """second = ratio · first + phase + ripple(first): a coupling or a thread, in the solver's units."""

    name: str
    first: Coordinate
    second: Coordinate
    ratio: Real
    phase: Real
    ripple: Ripple | None = None

    @property
    def ways(self) -> "list[Relation]":
        """Itself; and its reverse, unless a ripple makes that ambiguous."""
        if self.ripple:
            return [self]
        return [self, Relation(self.name, self.second, self.first, 1 / self.ratio, -self.phase / self.ratio)]


class Gearing(NamedTuple):
    imposed: list[Imposed]
    relations: list[Relation]  # those that no drive settles, which are left to the general solver

    @property
    def coordinates(self) -> list[Coordinate]:
        related = (coordinate for relation in self.relations for coordinate in (relation.first, relation.second))
        return [*(each.coordinate for each in self.imposed), *related]


def gearing(linkage: Linkage, driven: bool = True) -> Gearing:
    """Follow each drive through the couplings as far as it goes. If not `driven`, the drives are taken off."""
    drives = linkage.mechanism.drives if driven else ()
    imposed = [Imposed(linkage.elementary(drive.coordinate), index) for index, drive in enumerate(drives)]
    relations = [_relation(linkage, coupling) for coupling in linkage.mechanism.couplings]
    relations += [_thread(joint) for joint in linkage.mechanism.joints.values() if joint.travel_a_turn is not None]
    for source in imposed:  # grows as it goes
        for relation in list(relations):
            taken = {each.coordinate.canonical()[0] for each in imposed}
            for way in relation.ways:
                if (passed := _passed_on(source, way)) and passed.coordinate.canonical()[0] not in taken:
                    imposed.append(passed)
                    relations.remove(relation)
    return Gearing(imposed, relations)


def _passed_on(source: Imposed, relation: Relation) -> Imposed | None:
    """What a relation imposes on its second coordinate, if `source` is its first or the reverse of that."""
    source_name, source_sign = source.coordinate.canonical()
    first_name, first_sign = relation.first.canonical()
    if source_name != first_name:
        return None
    ratio = relation.ratio * source_sign * first_sign
    ripples = [(replace(ripple, gain=ripple.gain * ratio), angle) for ripple, angle in source.ripples]
    if relation.ripple:
        ripples.append((replace(relation.ripple, sign=source_sign * first_sign), source))
    phase = ratio * source.phase + relation.phase
    return Imposed(relation.second, source.drive, ratio * source.ratio, phase, tuple(ripples))


def _thread(joint: Joint) -> Relation:
    lead = per_design(joint.travel_a_turn)
    ratio = np.where(lead == 0, 1.0, lead) / TURN  # such a design is already marked as unsound
    return Relation(joint.name, replace(joint.travel, rotary=True), joint.travel, dimension(ratio), ZERO)


def _relation(linkage: Linkage, coupling: Coupling) -> Relation:
    first = coupling.first
    second = coupling.second
    ratio = per_design(coupling.ratio) * second.to_solver / first.to_solver
    ripple = Ripple(coupling.course, second.to_solver) if coupling.course else None
    if ripple is None:
        ratio = np.where(ratio == 0, 1.0, ratio)  # such a design is already marked as unsound
    if coupling.phase is None:
        zero = per_design(0)
        drawn = sketched_value(linkage, first, zero)
        phase = sketched_value(linkage, second, zero) - ratio * drawn - (ripple(drawn, ALL) if ripple else 0)
    else:
        phase = per_design(coupling.phase) * second.to_solver
    return Relation(coupling.name, first, second, dimension(ratio), dimension(phase), ripple)
