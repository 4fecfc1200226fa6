"""What the scene says of the machines that make its parts. The results are in millimetres."""

from typing import NamedTuple

from mech3d.scene import Scene
from mech3d.units import convert

# mm; a size outside these is a slip, such as millimetres in a scene of metres.
_SMALLEST_BED = 20
_LARGEST_BED = 5000
_WIDEST_KERF = 3

KERF_KEY = ("solids", "kerf")


class Bed(NamedTuple):
    """A printer's build volume. The default is within that of most desktop printers."""

    width: float = 200
    depth: float = 200
    height: float = 200

    def __str__(self) -> str:
        return " × ".join(f"{side:.4g}" for side in self) + " mm"


def bed_of(scene: Scene) -> Bed:
    stated = scene.document.solids.bed if scene.document.solids else None
    if stated is None:
        return Bed()
    key = ("solids", "bed")
    mm = convert(scene.units, "mm")
    sides = [mm * scene.value(side, key) for side in stated]
    cause = f"each side must be from {_SMALLEST_BED / mm:.3g} to {_LARGEST_BED / mm:.4g} {scene.units}"
    scene.values.require(all(_SMALLEST_BED <= side <= _LARGEST_BED for side in sides), key, cause)
    return Bed(*sides)


def kerf_of(scene: Scene) -> float:
    """The width that a cutter takes away; 0 unless it is given."""
    stated = scene.document.solids.kerf if scene.document.solids else None
    if stated is None:
        return 0.0
    mm = convert(scene.units, "mm")
    kerf = mm * scene.value(stated, KERF_KEY)
    cause = f"it must be from 0 to {_WIDEST_KERF / mm:.3g} {scene.units}"
    scene.values.require(0 <= kerf <= _WIDEST_KERF, KERF_KEY, cause)
    return kerf
