"""Joint coordinates that follow from the drives alone, directly or through gears and racks."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from mech3d.kinematics.linkage import Linkage, column
from mech3d.kinematics.sketch import sketched_value
from mech3d.model import Coordinate, Coupling


def solver_units(coordinate: Coordinate) -> float:
    """The solver counts angles in radians."""
    return np.pi / 180 if coordinate.rotary else 1.0


def canonical(coordinate: Coordinate) -> tuple[Coordinate, float]:
    """One name for a coordinate and its reverse, and the sign between them."""
    if coordinate.base < coordinate.link:
        return coordinate, 1.0
    return replace(coordinate, base=coordinate.link, link=coordinate.base), -1.0


@dataclass(frozen=True, eq=False)
class Imposed:
    """coordinate = ratio · drive + phase."""

    coordinate: Coordinate
    drive: int
    ratio: np.ndarray
    phase: np.ndarray

    def value(self, linkage: Linkage, drives: list[Any]) -> Any:
        return drives[self.drive] * linkage.pick(self.ratio) + linkage.pick(self.phase)


class Mesh(NamedTuple):
    """second = ratio · first + phase, in the solver's units."""

    name: str
    first: Coordinate
    second: Coordinate
    ratio: np.ndarray
    phase: np.ndarray


def propagate(linkage: Linkage, driven: bool = True) -> tuple[list[Imposed], list[Mesh]]:
    """Every coordinate that the drives impose, and the couplings that are left for the general solver."""
    drives = linkage.mechanism.drives if driven else ()
    imposed = [Imposed(drive.coordinate, index, column(1), column(0)) for index, drive in enumerate(drives)]
    left = [_mesh(linkage, coupling) for coupling in linkage.mechanism.couplings]
    for source in imposed:  # grows as it goes
        key, sign = canonical(source.coordinate)
        for mesh in list(left):
            reverse = Mesh(mesh.name, mesh.second, mesh.first, 1 / mesh.ratio, -mesh.phase / mesh.ratio)
            for _, first, second, ratio, phase in (mesh, reverse):
                if canonical(first)[0] == key and canonical(second)[0] not in [
                    canonical(i.coordinate)[0] for i in imposed
                ]:
                    ratio = ratio * sign * canonical(first)[1]
                    imposed.append(Imposed(second, source.drive, ratio * source.ratio, ratio * source.phase + phase))
                    left = [other for other in left if other is not mesh]
    return imposed, left


def _mesh(linkage: Linkage, coupling: Coupling) -> Mesh:
    first, second = coupling.first, coupling.second
    ratio = column(coupling.ratio) * solver_units(second) / solver_units(first)
    ratio = np.where(ratio == 0, 1.0, ratio)  # such a design is already marked as unsound
    if coupling.phase is None:
        phase = sketched_value(linkage, second, 0.0) - ratio * sketched_value(linkage, first, 0.0)
    else:
        phase = column(coupling.phase) * solver_units(second)
    return Mesh(coupling.name, first, second, ratio, phase)
