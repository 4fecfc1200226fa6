"""The stepping linkage as a scene."""

from typing import NamedTuple

from mech3d.model.batch import Number
from mech3d.synthesis.builder import DriveKeys, SceneBuilder


class Lengths(NamedTuple):
    """As multiples of l2, the rod from A to B."""

    l1: Number  # crank1, O to A
    l3: Number  # C to B
    l4: Number  # crank4, O to C
    l5: Number  # D to B
    l6: Number  # output, O to D


def stepper_scene(l2: float, lengths: Lengths, steps: int, steps_to_run: int | None = None) -> SceneBuilder:
    """There are `steps` to a turn of crank1, and each takes a second. By default the run is that whole turn."""
    scene = SceneBuilder(trace=["B"])
    scene.parameter("l1", lengths.l1 * l2, "crank1, O to A")
    scene.parameter("l2", l2, "A to B")
    scene.parameter("l3", lengths.l3 * l2, "C to B")
    scene.parameter("l4", lengths.l4 * l2, "crank4, O to C")
    scene.parameter("l5", lengths.l5 * l2, "D to B")
    scene.parameter("l6", lengths.l6 * l2, "output, O to D")
    scene.parameter("xB", "(l3^2 - l2^2 + l1^2 - l4^2) / (2 * (l1 - l4))", "where B starts")
    scene.parameter("yB", "sqrt(abs(l3^2 - (xB - l4)^2))")
    scene.parameter("OB", "hypot(xB, yB)")
    direction_of_d = "atan2(yB, xB) - acos((l6^2 + OB^2 - l5^2) / (2 * l6 * OB))"
    scene.parameter("aD", direction_of_d, "on A's side of OB: O-A-B-D is crossed")

    scene.sketch("B", ("xB", "yB"))
    scene.sketch("D", ("l6 * cos(aD)", "l6 * sin(aD)"))

    scene.link("ground", O=(0, 0))
    scene.bar("crank1", "O", "A", "l1")
    scene.bar("crank4", "O", "C", "l4")
    scene.bar("rod2", "A", "B", "l2")
    scene.bar("rod3", "C", "B", "l3")
    scene.bar("rod5", "D", "B", "l5")
    scene.bar("output", "O", "D", "l6")

    crank1 = DriveKeys(rpm=f"60 / {steps}")
    if steps_to_run is not None:
        crank1["stop"] = f"{360 * steps_to_run} / {steps}"
    scene.drive("crank1", "the main shaft turns once a second, for one step", **crank1)
    scene.drive("crank4", rpm=f"60 / {steps} - 60")
    return scene
