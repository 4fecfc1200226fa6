"""The looper as a scene: its planar model, the spatial mechanism, and the parts that sew."""

from typing import NamedTuple

from mech3d.model.batch import Number
from mech3d.model.joints import Cylindrical, Spherical
from mech3d.synthesis.builder import SceneBuilder, Vector

# The parts are drawn to look right, in lengths t of the looper's long arm.
_BLADE_BENDS = ((0.32, 0.76), (0.37, 0.87), (0.35, 0.925), (0.29, 0.957), (0.15, 0.989))  # (y, z), from root to point
_NEEDLE_OFFSETS = ("- 0.3", "- 0.1", "+ 0.1", "+ 0.3")  # in y, from over the axis
NEEDLE_DISTANCE = 0.0435  # in x, from the tip's path to the needles: the radii of blade and needle, and a small gap


class FourBar(NamedTuple):
    """The planar four-bar O1-A-B-O2 and its coupler point C. Angles are in degrees."""

    a: Number  # crank
    b: Number  # coupler, A to B
    c: Number  # rocker
    d: Number  # from O1 to O2
    psi: Number  # and that line's direction
    k: Number  # coupler, A to C
    omega: Number  # from AB to AC

    def scaled(self, factor: float) -> "FourBar":
        return self._replace(
            a=self.a * factor, b=self.b * factor, c=self.c * factor, d=self.d * factor, k=self.k * factor
        )


class Dimensions(NamedTuple):
    """Of the spatial mechanism."""

    four_bar: FourBar
    f: float  # the looper's short arm, D to C
    t: float  # and its long one, D to E
    y3: float  # its axis, which runs along x
    z3: float
    sketched_b: complex  # where B and C start, as x + iy
    sketched_c: complex

    def scaled(self, factor: float) -> "Dimensions":
        four_bar, *lengths = self
        return Dimensions._make([four_bar.scaled(factor), *(length * factor for length in lengths)])


def planar_scene(four_bar: FourBar) -> SceneBuilder:
    """The four-bar alone, with pins in place of balls."""
    scene = SceneBuilder()
    _add_four_bar(scene, four_bar, ground={"O1": (0, 0), "O2": ("d * cos(psi)", "d * sin(psi)")})
    scene.sketch("B", ("-d * sin(psi)", "d * cos(psi)"), "to the left of the line of the pivots")
    return scene


def spatial_scene(dimensions: Dimensions) -> SceneBuilder:
    scene = SceneBuilder(trace=["E"])
    ground: dict[str, Vector] = {"O1": (0, 0, 0), "O2": ("d * cos(psi)", "d * sin(psi)", 0), "D": (0, "y3", "z3")}
    _add_four_bar(scene, dimensions.four_bar, ground)
    scene.parameter("f", dimensions.f, "the looper's short arm")
    scene.parameter("t", dimensions.t, "and its long one")
    scene.parameter("y3", dimensions.y3, "the looper's axis, along x")
    scene.parameter("z3", dimensions.z3)
    scene.sketch("B", (dimensions.sketched_b.real, dimensions.sketched_b.imag, 0))
    scene.sketch("C", (dimensions.sketched_c.real, dimensions.sketched_c.imag, 0))
    scene.link("looper", D=(0, 0, 0), C=(0, 0, "-f"), E=(0, 0, "t"))
    for ball in ("A", "B", "C"):
        scene.joint(ball, Spherical)
    scene.joint("D", Cylindrical, axis=(1, 0, 0))
    return scene


def sewing_scene(dimensions: Dimensions, needles_x: float) -> SceneBuilder:
    """The spatial mechanism with a blade, and a row of needles."""
    scene = spatial_scene(dimensions)
    scene.parameter("xn", needles_x, "the row of needles")
    _add_blade(scene)
    _add_needles(scene)
    scene.settings("film", up="z")
    return scene


def _add_four_bar(scene: SceneBuilder, four_bar: FourBar, ground: dict[str, Vector]) -> None:
    """Its crank turns once a second."""
    scene.parameter("a", four_bar.a, "crank")
    scene.parameter("b", four_bar.b, "coupler, A to B")
    scene.parameter("c", four_bar.c, "rocker")
    scene.parameter("d", four_bar.d, "distance between the pivots")
    scene.parameter("psi", four_bar.psi, "and its direction")
    scene.parameter("k", four_bar.k, "coupler, A to C")
    scene.parameter("omega", four_bar.omega, "from AB to AC")
    scene.link("ground", **ground)
    scene.bar("crank", "O1", "A", "a")
    scene.bar("rocker", "O2", "B", "c")
    scene.link("coupler", A=(0, 0), B=("b", 0), C=("k * cos(omega)", "k * sin(omega)"))
    scene.drive("crank", rpm=60)


def _add_blade(scene: SceneBuilder) -> None:
    bends: list[Vector] = [(0, f"{y} * t", f"{z} * t") for y, z in _BLADE_BENDS]
    scene.part(
        "blade",
        "one piece with the looper; it curves round the axis, and its point is E",
        link="looper",
        mode="join",
        cylinder=[*bends, (0, 0, "t")],
        diameter="0.048 * t",
        tip="0.008 * t",
        mount=bends[0],
    )


def _add_needles(scene: SceneBuilder) -> None:
    """Each stops just short of the bar, so that their meshes do not touch."""
    for number, offset in enumerate(_NEEDLE_OFFSETS, 1):
        scene.part(
            f"needle{number}",
            at=("xn", f"y3 {offset} * t", "z3 + t"),
            cylinder=[(0, 0, "0.2248 * t"), (0, 0, "-0.075 * t"), (0, 0, "-0.175 * t")],
            diameter="0.022 * t",
            tip=0,
            colour="#4a525b",
        )
    scene.part(
        "needle-bar",
        box=("0.1 * t", "0.85 * t", "0.1 * t"),
        at=("xn", "y3", "z3 + 1.275 * t"),
        colour="#77808a",
    )
    # One piece with the frame. The bar's end reaches into it, and so gets a square seat.
    scene.part(
        "holder",
        mode="join",
        box=("0.16 * t", "0.2 * t", "0.16 * t"),
        at=("xn", "y3 + 0.425 * t", "z3 + 1.275 * t"),
        mount=("xn", "y3 + 0.475 * t", "z3 + 1.275 * t"),
    )
