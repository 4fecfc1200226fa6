"""A six-bar as a scene. What it has in common with the four-bar has the same names."""

import numpy as np

from mech3d.synthesis.builder import Commented, SceneBuilder, Vector
from mech3d.synthesis.methods.function.six_bars.chain import SixBar


def six_bar_scene(six_bar: SixBar, size: float, goes_round: bool) -> SceneBuilder:
    """Of a batch of one, whose lengths are in `size`. The crank goes round, or else through its span alone."""
    front = six_bar.front
    scene = SceneBuilder(trace=["B"])
    for name, length, comment in (
        ("L0", six_bar.ground, "ground, from O to C"),
        ("L1", front.crank, "crank"),
        ("L2", front.coupler, "coupler, from A to D"),
        ("L3", six_bar.rocker, "rocker"),
        ("L4", front.lever, "lever, from Q to D"),
        ("L5", six_bar.rod, "rod"),
        ("xQ", front.lever_pivot.real, "the lever's pivot"),
        ("yQ", front.lever_pivot.imag, ""),
        ("xE", front.pin.real, f"the rod's pin, in the {front.carrier}'s frame"),
        ("yE", front.pin.imag, ""),
    ):
        scene.parameter(name, size * length.item(), comment)

    at_start = six_bar.at(np.zeros(1))
    for point, place in (("D", at_start.front.d.item()), ("B", at_start.b.item())):
        scene.sketch(point, (size * place.real, size * place.imag))

    pins: dict[str, dict[str, Vector]] = {"coupler": {}, "lever": {}}
    pins[front.carrier]["E"] = ("xE", "yE")
    scene.link("ground", O=(0, 0), C=("L0", 0), Q=("xQ", "yQ"))
    scene.bar("crank", "O", "A", "L1")
    scene.link("coupler", A=(0, 0), D=("L2", 0), **pins["coupler"])
    scene.link("lever", Q=(0, 0), D=("L4", 0), **pins["lever"])
    scene.bar("rod", "E", "B", "L5")
    scene.bar("rocker", "C", "B", "L3")

    start = np.degrees(six_bar.start.item())
    if goes_round:
        scene.drive("crank", rpm=60, start=Commented(start % 360, "a dead centre"))
    else:
        scene.drive("crank", start=start, stop=start + np.degrees(six_bar.span.item()))
    return scene
