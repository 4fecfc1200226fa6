"""A linkage that was found, as a scene. Its tracer is P, on the link `coupler`."""

import numpy as np

from mech3d.model.joints import Prismatic
from mech3d.synthesis.builder import Commented, DriveKeys, SceneBuilder, Vector, number_text
from mech3d.synthesis.linkages.chains import CRANK, GROUND, PIVOT, SLOPE, TRACER, Chains, Poses, dyad_columns
from mech3d.synthesis.linkages.finishing import Found

_PIVOTS = "QRS"  # after the crank's own, O
_PINS = "ABCDEFGHJ"


def linkage_scene(found: Found, size: float, middle: complex) -> SceneBuilder:
    """The search's lengths are in `size`, and about `middle`."""
    chain = found.chain.moved(np.array([[size + 0j]]), np.array([[middle]]))
    scene = SceneBuilder(trace=["P"])
    places = [complex(point[0, 0]) for point in Poses(chain, np.array([[found.first_angle]])).points]
    if chain.dyads == 1:
        _add_four_bar(scene, chain, places, found)
    else:
        _add_chain(scene, chain, places)
    start = np.degrees(np.angle(places[1] - places[0]))
    span = np.degrees(found.last_angle - found.first_angle)
    keys = DriveKeys(rpm=60 * np.sign(span), start=Commented(start, "at the first target"))
    if found.rocks:
        keys["stop"] = start + span
    scene.drive("crank", **keys)
    return scene


def _add_four_bar(scene: SceneBuilder, chain: Chains, places: list[complex], found: Found) -> None:
    """The coupler's frame has its origin at P, and for poses it is theirs."""
    pivot, a, q, b, _ = places
    lengths = dyad_columns(0)[2]
    coupler, rocker = chain.numbers[0, lengths : lengths + 2]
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
    scene.link(
        "ground", O=_xy(pivot), **({"S": _xy(_middle_of_travel(chain, found))} if chain.slides else {"Q": _xy(q)})
    )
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
    path = Poses(chain, np.linspace(found.first_angle, last, 360)[None]).points[3][0]
    one_end = path[np.abs(path - path[0]).argmax()]
    return complex(one_end + path[np.abs(path - one_end).argmax()]) / 2


def _add_chain(scene: SceneBuilder, chain: Chains, places: list[complex]) -> None:
    """The links are numbered from the ground as 1. Each has its first two points along its x."""
    names = ["ground", "crank", *(f"link{index + 1}" for index in range(2, 2 + 2 * chain.dyads))]
    names[2 * chain.dyads] = "coupler"
    shapes: list[dict[str, Vector]] = [{"O": _xy(_point(chain, PIVOT))}, {"O": (0, 0)}]
    pivots, pins = iter(_PIVOTS), iter(_PINS)
    crank = _point(chain, dyad_columns(0)[0])

    def add_point(link: int, local: complex, name: str = "") -> str:
        name = name or next(pivots if link == GROUND else pins)
        if link == GROUND:
            shapes[link][name] = _xy(local)
        elif name == "A":
            scene.parameter("crank", abs(crank))
            shapes[link][name] = ("crank", 0)
        else:
            local = local * np.conj(crank) / abs(crank) if link == CRANK else local
            scene.parameter(f"x{name}", local.real, f"{name} in the frame of {names[link]}")
            scene.parameter(f"y{name}", local.imag)
            shapes[link][name] = (f"x{name}", f"y{name}")
        return name

    for dyad in range(chain.dyads):
        *columns, lengths = dyad_columns(dyad)
        ends = [
            add_point(link, _point(chain, column)) for link, column in zip(chain.bases[0, dyad], columns, strict=True)
        ]
        middle = next(pins)
        scene.sketch(middle, _xy(places[3 + 3 * dyad]))
        for end, length in zip(ends, chain.numbers[0, lengths : lengths + 2], strict=True):
            name = names[len(shapes)]
            scene.parameter(name, length, f"from {end} to {middle}")
            shapes.append({end: (0, 0), middle: (name, 0)})

    slope = -chain.numbers[0, SLOPE]
    add_point(2 * chain.dyads, _point(chain, TRACER) * np.exp(1j * slope), "P")
    if slope:  # the coupler's frame is that of the poses
        scene.parameter("slope", np.degrees(slope), f"of {ends[0]}{middle} in that frame")
        shapes[2 * chain.dyads][middle] = ("coupler * cos(slope)", "coupler * sin(slope)")
    for name, points in zip(names, shapes, strict=True):
        scene.link(name, **points)


def _point(chain: Chains, column: int) -> complex:
    return complex(chain.point(column)[0, 0])


def _xy(point: complex) -> tuple[float, float]:
    return point.real, point.imag
