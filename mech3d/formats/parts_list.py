"""The parts list, as they are made, in the scene's units. Like parts share a row.

The kind of a bought part is its standard and size. The springs come last, each with what it must do.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from mech3d.dynamics.weighing import part_mass
from mech3d.formats.contents.placing import PlacedPart, laid_flat, open_names
from mech3d.formats.contents.springs import springs_of
from mech3d.formats.contents.springs.articles import article
from mech3d.formats.request import ExportRequest
from mech3d.formats.tables import Cell, row_text, save
from mech3d.solids.shapes.triangles import volume_and_area

_DIGITS = 5  # that are listed, and to which like parts agree
_NO_SIZE = 1e-9  # of the longest side: a flat sheet's height is rounding noise
_GRAMS_IN_KG = 1000


@dataclass(frozen=True)
class _Likeness:
    kind: str
    material: str
    sizes: tuple[float, ...]  # length, width and height, as laid flat
    # These are not listed. They tell apart plates that differ only in where a hole is.
    volume: float
    area: float
    inertia: float


def table(request: ExportRequest, path: Path) -> list[Path]:
    unit = request.motion.scene.units
    items = laid_flat(request)
    if names := open_names(items):
        request.note(f"No mass is given for an open surface: {names}.")
    alike: dict[_Likeness, list[PlacedPart]] = {}
    bought: dict[str, _Likeness] = {}  # one article may be drawn in several ways, as a screw in a tapped hole is
    for item in items:
        likeness = _likeness(request, item)
        if item.part.stock:
            likeness = bought.setdefault(item.part.stock, likeness)
        alike.setdefault(likeness, []).append(item)
    sizes = [f"{name} [{unit}]" for name in ("length", "width", "height")]
    header = ["part", "count", "kind", "material", *sizes, "mass each [g]", "mass [g]"]
    text = row_text(header, request.decimal_comma)
    for likeness, group in alike.items():
        text += row_text(_row(request, likeness, group), request.decimal_comma)
    for name, spring in springs_of(request.motion).items():
        kind = article(spring, request.motion.sampled())
        text += row_text([name, 1, kind, *[None] * (len(header) - 3)], request.decimal_comma)
        if request.scale != 1:
            request.note("The springs are listed for the scene's own size, and not for the model's.")
    return save(path, [text], signed=request.decimal_comma or not text.isascii())


def _row(request: ExportRequest, likeness: _Likeness, group: Sequence[PlacedPart]) -> list[Cell]:
    masses: list[Cell] = [None, None]
    if group[0].mesh.closed:
        grams = _GRAMS_IN_KG * part_mass(group[0].part, request.motion.scene.units).mass * request.scale**3
        masses = [_rounded(grams), _rounded(len(group) * grams)]
    names = ", ".join(item.part.name for item in group)
    return [names, len(group), likeness.kind, likeness.material, *likeness.sizes, *masses]


def _likeness(request: ExportRequest, item: PlacedPart) -> _Likeness:
    part = item.part
    mesh = item.placed
    sizes = mesh.vertices.max(axis=0) / request.mm * request.scale
    sizes[sizes < _NO_SIZE * sizes.max()] = 0
    volume, area = volume_and_area(mesh)
    return _Likeness(
        kind=(part.stock or part.kind or part.role) if mesh.closed else "open surface",
        material=part.material,
        sizes=tuple(map(_rounded, sizes)),
        volume=_rounded(volume),
        area=_rounded(area),
        inertia=_rounded(part_mass(part, request.motion.scene.units).inertia.trace()),
    )


def _rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}")
