"""The mass and its unloader as a scene. The mass goes along x, out and back by the law."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mech3d.model.joints import Prismatic
from mech3d.scene import Scene
from mech3d.scene.schema.synthesis import UnloaderTable
from mech3d.synthesis.builder import SceneBuilder, number_text
from mech3d.synthesis.methods.unloader.characteristics import PNEUMATIC, Characteristic
from mech3d.synthesis.methods.unloader.fitting import Balance
from mech3d.synthesis.requirements import length_or_default
from mech3d.units import METRES

_CURVE_ROWS = 51  # of a spring's table, which the scene reads as a spline


class Load(NamedTuple):
    """The mass that reciprocates."""

    mass: float  # kg
    stroke: float  # in the scene's units
    time: float  # seconds for a stroke
    metres: float  # in one of those units

    @staticmethod
    def read(scene: Scene, table: UnloaderTable) -> "Load":
        stroke = length_or_default(scene, table.stroke, millimetres=200)
        return Load(table.mass, stroke, table.stroke_time, METRES[scene.units])

    @property
    def unit_force(self) -> float:
        """In N: the inertia force where the law's acceleration c is 1."""
        return self.mass * self.stroke * self.metres / self.time**2


def unloader_scene(table: UnloaderTable, load: Load, zeta: Characteristic, balance: Balance) -> SceneBuilder:
    scene = SceneBuilder(trace=["M"])
    scene.parameter("stroke", load.stroke)
    scene.parameter("time", load.time, "seconds for a stroke")
    scene.parameter("mass", load.mass, "kg")
    scene.parameter("Y", balance.strength, "the unloader's force, over mass · stroke / time²")
    scene.parameter("force", f"Y * mass * stroke * {number_text(load.metres)} / time^2", "N")
    if table.characteristic == PNEUMATIC:
        _add_pneumatic(scene, table)
    else:
        a = np.linspace(0, 1, _CURVE_ROWS)
        lengths = load.stroke * (1 + a)  # the spring is one stroke long at the start
        pushes = balance.strength * load.unit_force * zeta(a)
        _add_spring(scene, list(zip(lengths, pushes, strict=True)))
    scene.mass("mass", "mass")
    scene.drive("mass", stop="stroke", time="time", law={"sine": balance.sine, "cosine": balance.cosine})
    return scene


def _add_pneumatic(scene: SceneBuilder, table: UnloaderTable) -> None:
    """A rack on the mass turns a pinion, and an air cylinder, pivoted at P, presses on the pinion's crank at C."""
    scene.parameter("N", table.N)
    scene.parameter("gamma0", table.gamma0)
    scene.parameter("R", "stroke / radians(2 * (180 - gamma0))", "the pinion's pitch radius")
    scene.parameter("r", "1.3 * R", "its crank")
    scene.parameter("pF", "force * R / r", "pressure times piston area, N")
    scene.sketch("C", ("r * cos(gamma0)", "r * sin(gamma0)"))
    scene.link("ground", O=(0, 0), P=("N * r", 0), S=("-stroke / 2", "-2 * R"))
    _add_mass(scene)
    scene.bar("pinion", "O", "C", "r")
    scene.link("cylinder", P=(0, 0), T=(0, 0))
    scene.link("piston", C=(0, 0), T=(0, 0))
    scene.joint("T", Prismatic, axis=(1, 0))
    scene.coupling("racks", "rack", joints=("O", "S"), radius="R", phase="-R * radians(gamma0)")
    scene.spring("cylinder", between=("P", "C"), force="pF")
    scene.settings("solids", pin="R / 6")


def _add_spring(scene: SceneBuilder, curve: Sequence[tuple[float, float]]) -> None:
    scene.link("ground", G=("-stroke", 0), S=(0, 0))
    _add_mass(scene)
    scene.spring("unloader", "its push in N, against its length", between=("G", "M"), curve=curve)


def _add_mass(scene: SceneBuilder) -> None:
    scene.link("mass", S=(0, 0), M=(0, 0))
    scene.joint("S", Prismatic, axis=(1, 0))
