"""The parts list, in the scene's units. Parts that are alike share a row."""

from pathlib import Path

from mech3d.formats.job import Job
from mech3d.formats.placing import laid_flat
from mech3d.formats.tables import row_text, save
from mech3d.solids.fine import volume_and_area
from mech3d.solids.mass import part_mass

Likeness = tuple[str | float, ...]


def table(job: Job, path: Path) -> list[Path]:
    unit = job.motion.scene.units
    alike: dict[Likeness, list[str]] = {}
    masses: dict[Likeness, float] = {}
    for item in laid_flat(job):
        part, mesh = item.part, item.placed
        mass = part_mass(part, unit)
        sizes = [_rounded(size) for size in mesh.vertices.max(axis=0) / job.mm]
        # Size, volume, area and inertia together tell apart two plates that differ only in where a hole is.
        marks = [_rounded(value) for value in (*volume_and_area(mesh), mass.inertia.trace())]
        key: Likeness = (part.kind or part.role, part.material, *sizes, *marks)
        alike.setdefault(key, []).append(part.name)
        masses[key] = 1000 * mass.mass
    rows: list[list[str | float]] = [["part", "count", "kind", "material"]]
    rows[0] += [f"length [{unit}]", f"width [{unit}]", f"height [{unit}]", "mass each [g]", "mass [g]"]
    for key, names in alike.items():
        rows.append([", ".join(names), len(names), *key[:5], _rounded(masses[key]), _rounded(len(names) * masses[key])])
    text = "".join(row_text(row, job.decimal_comma) for row in rows)
    return save(path, [text], signed=not text.isascii())


def _rounded(value: float) -> float:
    return float(f"{value:.5g}")
