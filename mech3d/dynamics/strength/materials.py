"""How strong and how stiff each link and each axle is. docs/strength.md gives the sources of these figures."""

from typing import NamedTuple

from mech3d.layout.materials import Look, hardware_look, link_look
from mech3d.layout.sizes import solids_table
from mech3d.scene import Scene
from mech3d.scene.schema.solids import SizesTable
from mech3d.scene.source import Key
from mech3d.solids.members import Axle

MEGAPASCAL = 1e6
_GIGAPASCAL = 1e9


class Material(NamedTuple):
    strength: float  # Pa: a metal yields there, and a plastic or wood breaks
    modulus: float | None  # Pa; only buckling needs it


_FIGURES = {  # MPa and GPa
    "pla": (50, 3.0),
    "petg": (38, 2.0),
    "abs": (35, 1.8),
    "nylon": (52, 1.7),
    "acrylic": (70, 3.2),
    "plywood": (38, 6.9),
    "aluminium": (255, 69),
    "steel": (250, 200),
    "brass": (70, 97),
}
MATERIALS = {name: Material(mpa * MEGAPASCAL, gpa * _GIGAPASCAL) for name, (mpa, gpa) in _FIGURES.items()}
_SCREWS = Material(640 * MEGAPASCAL, MATERIALS["steel"].modulus)  # class 8.8 of ISO 898-1


class Materials:
    """Each is None if its strength is not known."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._solids = solids_table(scene)
        self.common = self._stated(self._solids, ("solids",), hardware_look(scene), MATERIALS["pla"])

    def of_link(self, link: str) -> Material | None:
        if link not in self._solids.links:
            return self.common
        look = link_look(self._scene, link)
        return self._stated(self._solids.links[link], ("solids", "links", link), look, self.common)

    def of_axle(self, axle: Axle) -> Material | None:
        return _SCREWS if axle.kind == "bolt" else self.common

    def _stated(self, table: SizesTable, key: Key, look: Look, inherited: Material | None) -> Material | None:
        """A density with no name is that of some other material."""
        usual = inherited
        if table.material is not None:
            usual = MATERIALS.get(look.material.lower())
        elif table.density is not None:
            usual = None
        strength = self._figure(table, (*key, "strength"), MEGAPASCAL) or (usual.strength if usual else None)
        modulus = self._figure(table, (*key, "modulus"), _GIGAPASCAL) or (usual.modulus if usual else None)
        return Material(strength, modulus) if strength else None

    def _figure(self, table: SizesTable, key: Key, unit: float) -> float | None:
        given = getattr(table, str(key[-1]))
        if given is None:
            return None
        value = self._scene.value(given, key)
        cause = "it must be above 0 and under 10,000; a strength is in MPa, and a modulus in GPa"
        self._scene.values.require(0 < value < 1e4, key, cause)
        return value * unit
