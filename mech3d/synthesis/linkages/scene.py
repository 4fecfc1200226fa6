"""A crank-rocker O-A-B-Q, with the tracer P on its coupler, as a scene."""

from typing import NamedTuple

from mech3d.synthesis.builder import Commented, SceneBuilder


class Dimensions(NamedTuple):
    """Points are x + iy, and angles are in degrees. The coupler's frame has its origin at P."""

    crank_pivot: complex  # O
    rocker_pivot: complex  # Q
    crank: float
    coupler: float  # A to B
    rocker: float
    a_in_coupler: complex
    slope: float  # of AB, in the coupler's frame
    start: float  # the crank's angle at the first target
    direction: float  # +1 if the crank turns counter-clockwise, else −1
    sketched_b: complex  # where B is at the first target


def four_bar_scene(dimensions: Dimensions) -> SceneBuilder:
    scene = SceneBuilder(trace=["P"])
    scene.parameter("crank", dimensions.crank)
    scene.parameter("coupler", dimensions.coupler)
    scene.parameter("rocker", dimensions.rocker)
    scene.parameter("xA", dimensions.a_in_coupler.real, "A in the coupler's frame, whose origin is P")
    scene.parameter("yA", dimensions.a_in_coupler.imag)
    scene.parameter("slope", dimensions.slope, "of AB in that frame")
    scene.sketch("B", _xy(dimensions.sketched_b))
    scene.link("ground", O=_xy(dimensions.crank_pivot), Q=_xy(dimensions.rocker_pivot))
    scene.bar("crank", "O", "A", "crank")
    scene.link("coupler", A=("xA", "yA"), B=("xA + coupler * cos(slope)", "yA + coupler * sin(slope)"), P=(0, 0))
    scene.bar("rocker", "Q", "B", "rocker")
    scene.drive("crank", rpm=60 * dimensions.direction, start=Commented(dimensions.start, "at the first target"))
    return scene


def _xy(point: complex) -> tuple[float, float]:
    return point.real, point.imag
