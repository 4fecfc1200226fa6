"""The stresses in a pin, a screw, a shaft or a ball's stud. It is a cantilever from the link that holds it.

At each face of each gap between two links, it carries all that acts on the links beyond. With S the strength:

    shear      V / A, against S / √3
    bending    von Mises' stress, with a shaft's torque, against S
    pressure   F / (d L) + 6 M / (d L²) in a seat of length L, against the smaller of its S and the link's
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from mech3d.dynamics.strength.loading import LoadedAxle
from mech3d.dynamics.strength.materials import Materials
from mech3d.dynamics.strength.sections import Mode, Properties, Stress, across
from mech3d.dynamics.wrenches import NONE
from mech3d.geometry import dot
from mech3d.solids.members import Seat


def axle_stresses(loaded: LoadedAxle, materials: Materials) -> Iterator[Stress]:
    axle = loaded.axle
    material = materials.of_axle(axle)
    if material is None:
        return
    part = f"{axle.joint} {axle.kind}"
    bending: Mode = "bending and torsion" if axle.turned else "bending"
    seats = sorted(axle.seats, key=lambda seat: seat.start)
    holder = [seat.link for seat in seats].index(axle.holder)
    for gap, (lower, upper) in enumerate(pairwise(seats)):
        beyond = seats[: gap + 1] if gap < holder else seats[gap + 1 :]
        for distance, core in ((lower.end, lower.core), (upper.start, upper.core)):
            section = Properties.of(core, loaded.metres)
            force, moment = _carried(loaded, beyond, distance)
            shear = across(force, loaded.direction)[0] / section.area
            yield Stress(part, "shear", shear, material.strength / math.sqrt(3))
            yield Stress(part, bending, section.stress(force, moment, loaded.direction)[0], material.strength)
    for seat in seats:
        if seat.plain and (of_link := materials.of_link(seat.link)):
            yield Stress(part, "pressure", _pressure(loaded, seat), min(material.strength, of_link.strength))


def _carried(loaded: LoadedAxle, seats: Sequence[Seat], distance: float) -> tuple[np.ndarray, np.ndarray]:
    """The force and the moment at this place, from the links on these seats."""
    wrenches = [loaded.on_links[seat.link] for seat in seats]
    force = sum((wrench.force for wrench in wrenches), NONE)
    moment = sum((wrench.moment_about(loaded.at(distance)) for wrench in wrenches), NONE)
    return force, moment + (loaded.torque - dot(moment, loaded.direction)) * loaded.direction


def _pressure(loaded: LoadedAxle, seat: Seat) -> np.ndarray:
    length = (seat.end - seat.start) * loaded.metres
    area = loaded.axle.diameter * loaded.metres * length
    force, moment = _carried(loaded, [seat], (seat.start + seat.end) / 2)
    return np.asarray((across(force, loaded.direction) + 6 * across(moment, loaded.direction) / length)[0] / area)
