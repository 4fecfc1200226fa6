"""A counterweight's slug: a length of stock steel bar, which is pressed into a hole in its link.

Its diameter d is a stock size, and its length follows from its mass m and the density ρ:  l = 4 m / (π ρ d²).
"""

import math
from typing import NamedTuple

from mech3d.errors import MechanismError
from mech3d.layout.builder import AssemblyBuilder
from mech3d.layout.materials import stock_look
from mech3d.layout.sizes import Sizing
from mech3d.scene import Scene
from mech3d.scene.counterweights import Counterweight, read_counterweights
from mech3d.solids.shapes import Shape
from mech3d.units import METRES

_KIND = "counterweight"
_BAR_DIAMETERS = (2, 3, 4, 5, *range(6, 23, 2), 25, 28, *range(30, 50, 5), *range(50, 201, 10))  # mm
_WALL = 0.5  # made pins, round the hole
_LONGEST = 5  # diameters: a longer slug would bend its link
_GRAMS_IN_KG = 1000


class Slug(NamedTuple):
    weight: Counterweight
    radius: float
    length: float
    gap: float  # to its hole
    wall: float  # of its link, round that hole

    @property
    def hole_radius(self) -> float:
        return self.radius + self.gap

    @property
    def outer_radius(self) -> float:
        return self.radius + self.wall


def weights_on(scene: Scene, link: str) -> list[Counterweight]:
    """Those that are to be built."""
    weights = scene.derived(weights_on, lambda: read_counterweights(scene))
    return [weight for weight in weights if weight.link == link and weight.is_built and weight.mass > 0]


def slug_for(weight: Counterweight, sizing: Sizing, room: float, flattest: float, depth: float = 0.0) -> Slug:
    """One that lies within `room` of its place, and is at least `flattest` diameters long if any is.

    It is the thinnest that lies wholly in a hole of this `depth`, and else the shortest.
    """
    sizes = sizing.of_link(weight.link)
    volume = float(weight.mass) / stock_look(_KIND).density / METRES[sizing.scene.units] ** 3
    radii = [diameter * sizing.millimetre / 2 for diameter in _BAR_DIAMETERS]
    wall = _WALL * sizes.made_pin
    slugs = [Slug(weight, radius, volume / (math.pi * radius**2), sizes.press_gap, wall) for radius in radii]
    fitting = [slug for slug in slugs if slug.radius <= room and slug.length <= _LONGEST * 2 * slug.radius]
    if not fitting:
        raise MechanismError(
            f"there is no room for counterweight {weight.name}, of {weight.mass:.3g} kg, among the joints of "
            f"{weight.link}. Move it farther from them, or make it lighter"
        )
    long_enough = [slug for slug in fitting if slug.length >= flattest * 2 * slug.radius] or fitting[:1]
    return next((slug for slug in long_enough if slug.length <= depth), long_enough[-1])


def add_slug(builder: AssemblyBuilder, slug: Slug, shape: Shape, seat: str) -> None:
    """`seat` is the piece of its link that has its hole."""
    sizing = builder.sizing
    diameter = 2 * slug.radius / sizing.millimetre
    length = slug.length / sizing.millimetre
    grams = _GRAMS_IN_KG * slug.weight.mass * sizing.scale**3
    stock = f"round bar {diameter:g}x{length:.2f} cut to {grams:.4g} g"
    name = builder.add_hardware(slug.weight.name, _KIND, slug.weight.link, shape, stock)
    builder.add_fits([name], [seat], slug.gap)


def notes_on_unbuilt(scene: Scene) -> list[str]:
    names = [weight.name for weight in read_counterweights(scene) if not weight.is_built]
    if not names:
        return []
    return [
        f"These counterweights have no part, since their links' shapes are not generated: {', '.join(names)}. They "
        "count in the forces, and their clearance is not checked. To check one, draw it in [parts] in its place."
    ]
