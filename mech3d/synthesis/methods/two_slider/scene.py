"""The two-slider linkage as a scene."""

from typing import NamedTuple

from mech3d.model.batch import Number
from mech3d.model.joints import Prismatic
from mech3d.synthesis.builder import SceneBuilder

SLIDER_PINS = ("C", "D")


class Proportions(NamedTuple):
    """In the source's symbols, which `two_slider_scene` explains."""

    lambda1: Number
    lambda2: Number
    lambda_: Number
    delta1: Number
    delta2: Number
    gamma: Number

    def parameters(self) -> dict[str, Number]:
        """By their names in the scene."""
        return {name.removesuffix("_"): value for name, value in self._asdict().items()}


# The source only analyses the linkage. This is the case of its study in which D pauses.
PUBLISHED = Proportions(lambda1=1.5, lambda2=2.944, lambda_=0.75, delta1=0, delta2=0, gamma=0)


def two_slider_scene(crank: float, proportions: Proportions) -> SceneBuilder:
    scene = SceneBuilder(trace=["D", "B"])
    scene.parameter("r1", crank, "crank")
    scene.parameter("lambda1", proportions.lambda1, "coupler A to C, in cranks")
    scene.parameter("lambda", proportions.lambda_, "C to B, in cranks")
    scene.parameter("lambda2", proportions.lambda2, "rod B to D, in lengths CB")
    scene.parameter("delta1", proportions.delta1, "offset of C's line from O, in cranks")
    scene.parameter("delta2", proportions.delta2, "offset of D's line from C's, in lengths CB")
    scene.parameter("gamma", proportions.gamma, "direction of C to B at the start")
    scene.parameter("r2", "lambda * r1")
    scene.parameter("beta", "asin(delta1 / lambda1)", "the coupler's slope at the start")
    scene.parameter("turn", "gamma - beta", "from AC to CB")
    scene.parameter("xC", "r1 * (1 + lambda1 * cos(beta))")

    line_of_c = "delta1 * r1"
    line_of_d = "delta1 * r1 + delta2 * r2"
    scene.sketch("C", ("xC", line_of_c))
    scene.sketch("D", ("xC + r2 * (cos(gamma) + lambda2)", line_of_d))

    scene.link("ground", O=(0, 0), S1=("lambda1 * r1", line_of_c), S2=("xC + r2", line_of_d))
    scene.bar("crank", "O", "A", "r1")
    scene.link("coupler", A=(0, 0), C=("lambda1 * r1", 0), B=("lambda1 * r1 + r2 * cos(turn)", "r2 * sin(turn)"))
    scene.link("slider1", C=(0, 0), S1=(0, 0))
    scene.bar("rod", "B", "D", "lambda2 * r2")
    scene.link("slider2", D=(0, 0), S2=(0, 0))
    scene.joint("S1", Prismatic, axis=(1, 0))
    scene.joint("S2", Prismatic, axis=(1, 0))
    scene.drive("crank", rpm=60)
    return scene
