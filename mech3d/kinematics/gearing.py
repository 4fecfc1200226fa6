"""Joint coordinates that follow from the drives alone, directly or through couplings. Angles are in radians here."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mech3d.jet import Real
from mech3d.kinematics.geometry.vectors import ONE, ZERO, dimension, plus, times
from mech3d.kinematics.linkage import Linkage
from mech3d.kinematics.sketch import sketched_value
from mech3d.model import Coordinate, Coupling
from mech3d.model.batch import per_design


@dataclass(frozen=True, eq=False)
class Imposed:
    """coordinate = ratio · (the drive of this index) + phase."""

    coordinate: Coordinate
    drive: int
    ratio: Real = ONE
    phase: Real = ZERO

    def value(self, linkage: Linkage, drives: list[Real]) -> Real:
        return plus(times(drives[self.drive], linkage.own(self.ratio)), linkage.own(self.phase))


@dataclass(frozen=True, eq=False)
class Relation:
    """second = ratio · first + phase: a coupling, in the solver's units."""

    name: str
    first: Coordinate
    second: Coordinate
    ratio: Real
    phase: Real

    def reversed(self) -> "Relation":
        return Relation(self.name, self.second, self.first, 1 / self.ratio, -self.phase / self.ratio)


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
    imposed = [Imposed(drive.coordinate, index) for index, drive in enumerate(drives)]
    relations = [_relation(linkage, coupling) for coupling in linkage.mechanism.couplings]
    for source in imposed:  # grows as it goes
        for relation in list(relations):
            taken = {each.coordinate.canonical()[0] for each in imposed}
            for way in (relation, relation.reversed()):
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
    return Imposed(relation.second, source.drive, ratio * source.ratio, ratio * source.phase + relation.phase)


def _relation(linkage: Linkage, coupling: Coupling) -> Relation:
    first = coupling.first
    second = coupling.second
    ratio = per_design(coupling.ratio) * second.to_solver / first.to_solver
    ratio = np.where(ratio == 0, 1.0, ratio)  # such a design is already marked as unsound
    if coupling.phase is None:
        zero = per_design(0)
        phase = sketched_value(linkage, second, zero) - ratio * sketched_value(linkage, first, zero)
    else:
        phase = per_design(coupling.phase) * second.to_solver
    return Relation(coupling.name, first, second, dimension(ratio), dimension(phase))
