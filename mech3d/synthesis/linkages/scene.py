"""A linkage that was found, as a scene. Its tracer is P, on the link `coupler`."""

import numpy as np

from mech3d.model.joints import Prismatic
from mech3d.synthesis.builder import Commented, DriveKeys, SceneBuilder, Vector, number_text
from mech3d.synthesis.linkages.chains import (
    CRANK,
    GROUND,
    PIVOT,
    SLOPE,
    TRACER,
    Chains,
    Poses,
    dyad_columns,
    dyad_links,
    dyad_points,
)
from mech3d.synthesis.linkages.finishing import Found

_PIVOTS = "QRS"  # after the crank's own, O
_PINS = "ABCDEFGHJ"


def linkage_scene(found: Found, size: float, middle: complex) -> SceneBuilder:
    """The search's lengths are in `size`, and about `middle`."""
    chain = found.chain.moved(np.array([[size + 0j]]), np.array([[middle]]))
    scene = SceneBuilder(trace=["P"])
    places = Poses(chain, np.array([[found.first_angle]])).first_places()[0].tolist()
    if chain.dyads == 1:
        _add_four_bar(scene, chain, places, found)
    else:
        _ChainWriter(scene, chain).write(places)
    pivot, crank_pin, *_ = places
    start = np.degrees(np.angle(crank_pin - pivot))
    span = np.degrees(found.last_angle - found.first_angle)
    keys = DriveKeys(rpm=60 * np.sign(span), start=Commented(start, "at the first target"))
    if found.rocks:
        keys["stop"] = start + span
    scene.drive("crank", **keys)
    return scene


def _add_four_bar(scene: SceneBuilder, chain: Chains, places: list[complex], found: Found) -> None:
    """The coupler's frame has its origin at P, and for poses it is theirs."""
    pivot, a, q, b, _ = places
    coupler, rocker = chain.lengths(0)[:, 0]  # for a slide, the second is the angle of its line
    slope = -chain.numbers[0, SLOPE]
    a_in_coupler = -_point(chain, TRACER) * np.exp(1j * slope)
    scene.parameter("crank", abs(a - pivot))
    scene.parameter("coupler", coupler)
    if not chain.slides:
        scene.parameter("rocker", rocker)
    scene.parameter("xA", a_in_coupler.real, "A in the coupler's frame, whose origin is P")
    scene.parameter("yA", a_in_coupler.imag)
    scene.parameter("slope", np.degrees(slope), "of AB in that frame")
    scene.sketch("B", _xy(b))
    if chain.slides:
        scene.link("ground", O=_xy(pivot), S=_xy(_middle_of_travel(chain, found)))
    else:
        scene.link("ground", O=_xy(pivot), Q=_xy(q))
    scene.bar("crank", "O", "A", "crank")
    scene.link("coupler", A=("xA", "yA"), B=("xA + coupler * cos(slope)", "yA + coupler * sin(slope)"), P=(0, 0))
    if chain.slides:
        scene.link("slider", B=(0, 0), S=(0, 0))
        direction = number_text(np.degrees(rocker))
        scene.joint("S", Prismatic, axis=(f"cos({direction})", f"sin({direction})"))
    else:
        scene.bar("rocker", "Q", "B", "rocker")


def _middle_of_travel(chain: Chains, found: Found) -> complex:
    last = found.last_angle if found.rocks else found.first_angle + 2 * np.pi
    path = Poses(chain, np.linspace(found.first_angle, last, 360)[None]).points[dyad_points(0).x][0]
    one_end = path[np.abs(path - path[0]).argmax()]
    return complex(one_end + path[np.abs(path - one_end).argmax()]) / 2


class _ChainWriter:
    """States a six- or an eight-bar. Its links are numbered from the ground as 1.

    Each link has its first two points along its x; but for poses, the coupler's frame is turned as theirs is.
    """

    def __init__(self, scene: SceneBuilder, chain: Chains) -> None:
        self._scene = scene
        self._chain = chain
        self._names = ["ground", "crank", *(f"link{index + 1}" for index in range(2, 2 + 2 * chain.dyads))]
        self._names[chain.tracer_link] = "coupler"
        self._points: list[dict[str, Vector]] = [{} for _ in self._names]  # of each link, in its own frame
        self._pivot_names = iter(_PIVOTS)
        self._pin_names = iter(_PINS)
        self._crank_pin = _point(chain, dyad_columns(0).u)

    def write(self, places: list[complex]) -> None:
        """`places` are those of `Poses.points` at the start."""
        self._points[GROUND]["O"] = _xy(_point(self._chain, PIVOT))
        self._points[CRANK]["O"] = (0, 0)
        for dyad in range(self._chain.dyads):
            self._add_dyad(dyad, places[dyad_points(dyad).x])
        self._add_tracer()
        for name, points in zip(self._names, self._points, strict=True):
            self._scene.link(name, **points)

    def _add_dyad(self, dyad: int, place_of_middle: complex) -> None:
        chain = self._chain
        ends = [self._add_pin(links.item(), _point(chain, column)) for column, links in chain.pins(dyad)]
        middle = next(self._pin_names)
        self._scene.sketch(middle, _xy(place_of_middle))
        for link, end, length in zip(dyad_links(dyad), ends, chain.lengths(dyad)[:, 0], strict=True):
            name = self._names[link]
            self._scene.parameter(name, length, f"from {end} to {middle}")
            self._points[link] = {end: (0, 0), middle: (name, 0)}

    def _add_pin(self, link: int, local: complex) -> str:
        """Returns the name that it is given."""
        name = next(self._pivot_names if link == GROUND else self._pin_names)
        if link == GROUND:
            self._points[link][name] = _xy(local)
        elif name == "A":
            self._scene.parameter("crank", abs(local))
            self._points[link][name] = ("crank", 0)
        elif link == CRANK:  # whose frame is turned to have A on its x
            self._add_point(link, name, local * np.conj(self._crank_pin) / abs(self._crank_pin))
        else:
            self._add_point(link, name, local)
        return name

    def _add_tracer(self) -> None:
        link = self._chain.tracer_link
        origin, middle = self._points[link]
        slope = -self._chain.numbers[0, SLOPE]
        self._add_point(link, "P", _point(self._chain, TRACER) * np.exp(1j * slope))
        if slope:
            self._scene.parameter("slope", np.degrees(slope), f"of {origin}{middle} in that frame")
            self._points[link][middle] = ("coupler * cos(slope)", "coupler * sin(slope)")

    def _add_point(self, link: int, name: str, local: complex) -> None:
        """With its coordinates as parameters."""
        self._scene.parameter(f"x{name}", local.real, f"{name} in the frame of {self._names[link]}")
        self._scene.parameter(f"y{name}", local.imag)
        self._points[link][name] = (f"x{name}", f"y{name}")


def _point(chain: Chains, column: int) -> complex:
    return complex(chain.point(column)[0, 0])


def _xy(point: complex) -> tuple[float, float]:
    return point.real, point.imag
