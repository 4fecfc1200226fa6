"""Sizes, colours and materials: what [solids] says, and defaults that suit the mechanism's scale."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from mech3d.errors import unknown
from mech3d.model import GROUND
from mech3d.scene import Scene
from mech3d.scene.schema.solids import LookTable, SizesTable, SolidsTable
from mech3d.scene.source import Key
from mech3d.solids.assembly import Part, Role
from mech3d.solids.shapes import Plate, Shape
from mech3d.units import convert

DENSITIES = {
    "pla": 1240.0,
    "petg": 1270.0,
    "abs": 1050.0,
    "nylon": 1140.0,
    "acrylic": 1190.0,
    "plywood": 680.0,
    "aluminium": 2700.0,
    "steel": 7850.0,
    "brass": 8500.0,
}
# Okabe and Ito's colours, which stay apart for colour-blind viewers.
_PALETTE = ("#d55e00", "#0072b2", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#e6d83c")
_GREYS = {"frame": "#9aa3ad", "hardware": "#d5d9de", "user": "#c2b59b"}
_PREFERRED = np.array([1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8])
SCALES = (1.0, 0.7, 0.5, 0.35, 0.22)  # of the default pin, tried in turn until the parts clear each other


@dataclass(frozen=True)
class Sizes:
    pin: float
    thickness: float
    width: float
    clearance: float


class Style:
    def __init__(self, scene: Scene, scale: float = 1.0) -> None:
        self.scene, self.table = scene, scene.document.solids or SolidsTable.model_validate({})
        self.scale = scale
        for link in self.table.links:
            if link not in scene.mechanism.links:
                raise scene.error(("solids", "links", link), unknown("link", link, scene.mechanism.links))
        width = self._length(self.table, "width", ("solids",))
        pin = self._length(self.table, "pin", ("solids",)) or _preferred(
            scene, min(_suited(scene), (width or np.inf) / 2) * scale
        )
        # Printers need about 0.2 mm whatever the size, if the pin can spare it.
        clearance = max(min(0.2 * convert("mm", scene.units), 0.06 * pin), 0.025 * pin)
        self.common = self._sizes(self.table, ("solids",), Sizes(pin, 0.8 * pin, 2.4 * pin, clearance))
        self._own = {
            link: self._sizes(table, ("solids", "links", link), self.common) for link, table in self.table.links.items()
        }
        self.limit = self._length(self.table, "limit", ("solids",)) or self.common.clearance / 2
        self.gap = max(self.limit, *(each.clearance for each in (self.common, *self._own.values())))

    def of(self, link: str) -> Sizes:
        return self._own.get(link, self.common)

    def at(self, links: tuple[str, ...]) -> Sizes:
        """At a joint, a link that has sizes of its own has the say; of several, the one with the stoutest pin."""
        return max(
            (self._own[link] for link in links if link in self._own), key=lambda each: each.pin, default=self.common
        )

    def part(self, name: str, link: str, shape: Shape, kind: str, role: Role = "hardware") -> Part:
        tables: list[tuple[LookTable, Key]] = [(self.table, ("solids",))]
        colour = _GREYS.get(role)
        if role == "link":
            moving = [each for each in self.scene.mechanism.links if each != GROUND]
            colour = self.table.colour or _PALETTE[moving.index(link) % len(_PALETTE)]
        own: LookTable | None = self.scene.document.parts[name] if role == "user" else self.table.links.get(link)
        if own is not None and role != "hardware":
            tables.append((own, ("parts", name) if role == "user" else ("solids", "links", link)))
            colour = own.colour or colour
        material, density = "pla", DENSITIES["pla"]
        for table, key in tables:
            material, density = self._material(table, key, material, density)
        flat = shape if isinstance(shape, Plate) and kind not in ("spacer", "cap") else None
        tolerance = min(self.common.clearance / 8, self.common.pin / 200)
        return Part(name, link, shape, role, (colour or "").lower(), material, density, tolerance, kind, flat)

    def _material(self, table: LookTable, key: Key, material: str, density: float) -> tuple[str, float]:
        if table.density is not None:
            density = self.scene.value(table.density, (*key, "density"))
            self.scene.values.require(density > 0, (*key, "density"), "the density must be more than 0")
            return table.material or material, density
        if table.material is None:
            return material, density
        name = table.material.lower().replace("aluminum", "aluminium")
        if name not in DENSITIES:
            raise self.scene.error((*key, "material"), f"{unknown('material', name, DENSITIES)}; or give its density")
        return name, DENSITIES[name]

    def _length(self, table: SizesTable, name: str, key: Key) -> float | None:
        if getattr(table, name) is None:
            return None
        value, size = self.scene.value(getattr(table, name), (*key, name)), self.scene.mechanism.size
        cause = f"it must be from {1e-5 * size:.3g} to {2 * size:.3g} {self.scene.units} in a mechanism of this size"
        self.scene.values.require(1e-5 * size <= value <= 2 * size, (*key, name), cause)
        return value

    def _sizes(self, table: SizesTable, key: Key, default: Sizes) -> Sizes:
        given = {name: value for name in vars(default) if (value := self._length(table, name, key))}
        sizes = Sizes(**vars(default) | {"width": max(default.width, 2 * given.get("pin", 0))} | given)
        cause = f"a clearance of {sizes.clearance:g} is too loose for a pin of {sizes.pin:g}; keep it under a fifth"
        self.scene.values.require(sizes.clearance <= sizes.pin / 5, key, cause)
        return sizes


def _suited(scene: Scene) -> float:
    """A pin in proportion to the moving links, and small enough for the two joints that are nearest each other."""
    mechanism = scene.mechanism
    longest = max(float(link.extent) for link in mechanism.links.values() if link.name != GROUND)
    pin = max(longest, min(mechanism.size, 2 * longest) or mechanism.size) / 22
    for link in mechanism.links.values():
        points = [link.points[joint.name] for joint in mechanism.joints_of(link.name) if not joint.slides]
        spans = (float(np.linalg.norm(a - b)) for a, b in combinations(points, 2))
        pin = min([pin, *(0.42 * span for span in spans if span > 1e-4 * mechanism.size)])
    return pin


def _preferred(scene: Scene, length: float) -> float:
    """The next stock size down, in millimetres."""
    millimetres = length * convert(scene.units, "mm") * (1 + 1e-9)
    decade = 10 ** np.floor(np.log10(millimetres))
    return float(_PREFERRED[millimetres >= _PREFERRED * decade].max(initial=1) * decade * convert("mm", scene.units))
