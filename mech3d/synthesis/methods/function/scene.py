"""The function generators' four-bar as a scene, with its ground along x."""

from typing import NamedTuple

from mech3d.model.batch import Number
from mech3d.synthesis.builder import Commented, SceneBuilder, number_text


class Lengths(NamedTuple):
    ground: Number  # O to C
    crank: Number  # O to A
    coupler: Number  # A to B
    rocker: Number  # C to B

    def scaled(self, factor: float) -> "Lengths":
        return Lengths._make(length * factor for length in self)

    def parameters(self) -> dict[str, Number]:
        """By their names in the scene."""
        return {"L0": self.ground, "L1": self.crank, "L2": self.coupler, "L3": self.rocker}


class Ranges(NamedTuple):
    """For y = f(x), in degrees."""

    crank_start: float
    crank_stop: float
    rocker_start: float


def crank_rocker_scene(lengths: Lengths, dead_centre: float) -> SceneBuilder:
    """The crank turns once a second from this angle, with B above the ground."""
    scene = _four_bar(lengths)
    scene.sketch("B", ("L0", "L3"))
    scene.drive("crank", rpm=60, start=Commented(dead_centre, "a dead centre"))
    return scene


def function_scene(lengths: Lengths, ranges: Ranges) -> SceneBuilder:
    """The crank goes through its range alone."""
    scene = _four_bar(lengths)
    rocker = number_text(ranges.rocker_start)
    scene.sketch("B", (f"L0 + L3 * cos({rocker})", f"L3 * sin({rocker})"))
    scene.drive("crank", start=ranges.crank_start, stop=ranges.crank_stop)
    return scene


def _four_bar(lengths: Lengths) -> SceneBuilder:
    scene = SceneBuilder(trace=["B"])
    scene.parameter("L0", lengths.ground, "ground")
    scene.parameter("L1", lengths.crank, "crank")
    scene.parameter("L2", lengths.coupler, "coupler")
    scene.parameter("L3", lengths.rocker, "rocker")
    scene.bar("ground", "O", "C", "L0")
    scene.bar("crank", "O", "A", "L1")
    scene.bar("coupler", "A", "B", "L2")
    scene.bar("rocker", "C", "B", "L3")
    return scene
