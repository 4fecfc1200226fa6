"""The gears, pulleys and belts of a machine that is drawn in full. They are generated where [solids.wheels] says.

Each wheel is a part of its own, pressed onto its link's main part. Axes are in the carrier's frame, at the first pose.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mech3d.errors import MechanismError, unknown
from mech3d.geometry import unit
from mech3d.layout.builder import AssemblyBuilder
from mech3d.layout.hardware.belts import BELT_WIDTH, pulley_blank
from mech3d.layout.hardware.blanks import Blank
from mech3d.layout.hardware.elements.axis import Axis, ring
from mech3d.layout.hardware.elements.belting import Belting
from mech3d.layout.hardware.gears_in_space import Bevel, GearsOnShafts, bevel_blank, meshing_teeth, spur_blank
from mech3d.layout.hardware.shaft_pair import ShaftPair
from mech3d.layout.sizes import solids_table
from mech3d.model import Coupling
from mech3d.model.couplings import Belt, GearPair
from mech3d.scene.schema.solids import WheelsTable
from mech3d.solids.shapes import Cut, Plate

_HUB = 1.6  # radii of its shaft: no spokes or teeth come nearer the axis


def add_wheels(builder: AssemblyBuilder) -> None:
    scene = builder.scene
    tables = solids_table(scene).wheels
    with_wheels = [each for each in builder.motion.mechanism.couplings if isinstance(each, Belt | GearPair)]
    names = [coupling.name for coupling in with_wheels]
    for name in tables:
        if name not in names:
            raise scene.error(("solids", "wheels", name), unknown("belt or pair of gears", name, names))
    for coupling in builder.motion.mechanism.couplings:
        if coupling in with_wheels and coupling.name in tables:
            _Wheels(builder, coupling, tables[coupling.name]).add()
        else:
            builder.notes.append(
                f"No parts are generated for {coupling.label}, so only those that you drew are checked."
            )


class _Wheels:
    """Those of one coupling."""

    def __init__(self, builder: AssemblyBuilder, coupling: Coupling, table: WheelsTable) -> None:
        self._builder = builder
        self._scene = builder.scene
        self._coupling = coupling
        self._table = table
        self._key = ("solids", "wheels", coupling.name)
        self._shafts = ShaftPair(coupling)
        diameters = [self._scene.value(each, (*self._key, "shafts")) for each in table.shafts]
        self._scene.values.require(min(diameters) > 0, (*self._key, "shafts"), "give two diameters, each more than 0")
        self._shaft_radii = [diameter / 2 for diameter in diameters]
        self._hubs = [_HUB * radius for radius in self._shaft_radii]
        self._pin = builder.sizing.common.pin

    def add(self) -> None:
        try:
            if isinstance(self._coupling, Belt):
                self._add_belt(self._coupling)
            else:
                self._add_gears()
        except MechanismError as error:
            raise self._scene.error(self._key, str(error)) from None

    def _add_belt(self, belt: Belt) -> None:
        axes = self._in_one_plane()
        distance = float(np.linalg.norm(axes[1].origin - axes[0].origin))
        belting = Belting.between(belt, 0j, complex(distance), self._builder.sizing)
        blanks = [pulley_blank(belting, index, self._pin, hub) for index, hub in enumerate(self._hubs)]
        width = BELT_WIDTH * self._pin
        plate = Plate(*belting.outline_and_holes(), -width / 2, width / 2)
        belting.add_part(self._builder, axes[0].place(plate), width, self._mount(blanks, axes))

    def _add_gears(self) -> None:
        sizing = self._builder.sizing
        kind = GearsOnShafts(self._coupling).classify(self._scene.mechanism)
        if isinstance(kind, str):
            raise MechanismError(f"the pair can have no teeth, since {kind}; leave this table out")
        if isinstance(kind, Bevel):
            radius = self._value("radius", "bevel gears need the first one's pitch radius, and no offset")
            teeth = meshing_teeth(sizing, kind.counts, (radius, radius * kind.counts[1] / kind.counts[0]))
            if any(each.pitch_radius < hub for each, hub in zip(teeth, self._hubs, strict=True)):
                raise MechanismError("a gear is too small for its shaft; give a larger radius")
            blanks = [bevel_blank(each, cone, self._pin) for each, cone in zip(teeth, kind.cones, strict=True)]
            axes = kind.axes(self._shafts.points(self._scene.mechanism))
        elif kind.ring is None:
            axes = self._in_one_plane()
            teeth = meshing_teeth(sizing, kind.counts, kind.radii)
            blanks = [spur_blank(each, hub, self._pin) for each, hub in zip(teeth, self._hubs, strict=True)]
        else:
            raise MechanismError("a ring gear is not generated in a machine that is drawn; leave this table out")
        first, second = self._mount(blanks, axes)
        self._builder.add_fits([first], [second], blanks[0].gap)

    def _value(self, name: str, cause: str) -> float:
        """Of the one key, beside `shafts`, that this kind of coupling takes."""
        self._scene.values.require(self._table.model_fields_set == {"shafts", name}, self._key, cause)
        return self._scene.value(getattr(self._table, name), (*self._key, name))

    def _in_one_plane(self) -> list[Axis]:
        """Each has its x towards the other."""
        offset = self._value("offset", "wheels on parallel shafts need their offset along the first, and no radius")
        mechanism = self._scene.mechanism
        between = self._shafts.between_axes(mechanism)
        first = Axis(self._shafts.points(mechanism)[0], self._shafts.axes(mechanism)[0], unit(between)).at(offset)
        return [first, first.beside(complex(np.linalg.norm(between))).turned(math.pi)]

    def _mount(self, blanks: Sequence[Blank], axes: Sequence[Axis]) -> list[str]:
        """Returns the names of the two parts."""
        builder = self._builder
        gap = builder.sizing.common.press_gap
        sides = (self._coupling.first, self._coupling.second)
        names = []
        for side, blank, axis, radius in zip(sides, blanks, axes, self._shaft_radii, strict=True):
            to_link = np.linalg.solve(builder.motion.pose(side.link)[0], builder.motion.pose(side.base)[0])
            placed = axis.place(Cut(blank.shape, (ring(radius + gap, *blank.room),)))
            shape = replace(placed, matrix=to_link @ placed.matrix)
            names.append(builder.add_hardware(side.joint, blank.kind, side.link, shape))
            builder.add_fits(names[-1:], [side.link], gap)
        return names
