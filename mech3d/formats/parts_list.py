"""The parts list, in the scene's units. Parts that are alike share a row."""

from dataclasses import dataclass
from pathlib import Path

from mech3d.dynamics.weighing import part_mass
from mech3d.formats.job import Job
from mech3d.formats.placing import Item, laid_flat, open_names
from mech3d.formats.tables import row_text, save
from mech3d.solids.shapes.triangles import volume_and_area


@dataclass(frozen=True)
class _Likeness:
    kind: str
    material: str
    sizes: tuple[float, ...]
    marks: tuple[float, ...]  # volume, area and inertia, which tell apart plates that differ only in where a hole is


def table(job: Job, path: Path) -> list[Path]:
    unit = job.motion.scene.units
    items = laid_flat(job)
    if names := open_names(items):
        job.note(f"No mass is given for an open surface: {names}.")
    alike: dict[_Likeness, list[Item]] = {}
    for item in items:
        alike.setdefault(_likeness(job, item), []).append(item)
    rows: list[list[str | float | None]] = [["part", "count", "kind", "material"]]
    rows[0] += [f"length [{unit}]", f"width [{unit}]", f"height [{unit}]", "mass each [g]", "mass [g]"]
    for likeness, group in alike.items():
        grams = 1000 * part_mass(group[0].part, unit).mass
        masses = [_rounded(count * grams) if group[0].mesh.closed else None for count in (1, len(group))]
        names = ", ".join(item.part.name for item in group)
        rows.append([names, len(group), likeness.kind, likeness.material, *likeness.sizes, *masses])
    text = "".join(row_text(row, job.decimal_comma) for row in rows)
    return save(path, [text], signed=job.decimal_comma or not text.isascii())


def _likeness(job: Job, item: Item) -> _Likeness:
    part = item.part
    mesh = item.placed
    sizes = mesh.vertices.max(axis=0) / job.mm
    sizes[sizes < 1e-9 * sizes.max()] = 0  # a flat sheet's height is rounding noise
    marks = (*volume_and_area(mesh), part_mass(part, job.motion.scene.units).inertia.trace())
    kind = (part.kind or part.role) if mesh.closed else "open surface"
    return _Likeness(kind, part.material, tuple(map(_rounded, sizes)), tuple(map(_rounded, marks)))


def _rounded(value: float) -> float:
    return float(f"{value:.5g}")
