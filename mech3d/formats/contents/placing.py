"""Where parts go in a file: assembled, each lying on a print bed, or side by side."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from mech3d.errors import InputError
from mech3d.formats.contents.orienting import lying_flat
from mech3d.formats.contents.packing import packed
from mech3d.formats.encoding.names import file_names, listed
from mech3d.formats.request import ExportRequest
from mech3d.solids.accurate_mesh import accurate_mesh
from mech3d.solids.assembly import Part
from mech3d.solids.shapes import CadMesh, Mesh, meshes_in
from mech3d.solids.shapes.meshing import triangulate
from mech3d.solids.shapes.triangles import moved


@dataclass(frozen=True, eq=False)
class PlacedPart:
    """In millimetres."""

    part: Part
    mesh: Mesh  # in the part's own frame
    pose: np.ndarray  # 4 × 4: from there to the file's

    @property
    def placed(self) -> Mesh:
        return moved(self.mesh, self.pose)


def assembled(request: ExportRequest) -> list[PlacedPart]:
    frame = request.motion.at(request.time)
    items = []
    for part in request.assembly.parts:
        pose = request.assembly.poses(part, frame)[0].copy()
        pose[:3, 3] *= request.mm
        items.append(PlacedPart(part, _mesh(request, part), pose))
    return items


def laid_flat(request: ExportRequest) -> list[PlacedPart]:
    """Each part by itself, on its largest outer face."""
    items = []
    for part in request.assembly.parts:
        mesh = _mesh(request, part)
        items.append(PlacedPart(part, mesh, lying_flat(mesh)))
    return items


def on_plate(request: ExportRequest) -> list[PlacedPart]:
    """The solid parts side by side. A slicer would drop an open surface, or guess at its inside."""
    items = laid_flat(request)
    if names := open_names(items):
        request.note(f"Left off the plate, since an open surface cannot be printed: {names}.")
    solids = [item for item in items if item.mesh.closed]
    if not solids:
        raise InputError("every part is an open surface, so there is nothing to print. Export the assembly instead")
    footprints = [item.placed.vertices[:, :2].max(axis=0) for item in solids]
    return [_shifted(item, corner) for item, corner in zip(solids, packed(footprints), strict=True)]


def part_files(request: ExportRequest, path: Path) -> dict[Path, PlacedPart]:
    """For `parts.stl`, a file in the folder `parts` for each part."""
    items = laid_flat(request)
    note_unprintable(request, items)
    folder = path.with_suffix("")
    stems = file_names(item.part.name for item in items)
    return {folder / f"{stem}{path.suffix}": item for stem, item in zip(stems, items, strict=True)}


def note_unprintable(request: ExportRequest, items: Sequence[PlacedPart]) -> None:
    if names := open_names(items):
        request.note(f"Written as open surfaces, which cannot be printed: {names}.")


def open_names(items: Sequence[PlacedPart]) -> str:
    """The parts that are open surfaces, for a sentence; empty if there are none."""
    names = [item.part.name for item in items if not item.mesh.closed]
    return listed(names) if names else ""


def _shifted(item: PlacedPart, xy: np.ndarray) -> PlacedPart:
    pose = item.pose.copy()
    pose[:2, 3] += xy
    return replace(item, pose=pose)


def _mesh(request: ExportRequest, part: Part) -> Mesh:
    if request.tolerance is None:
        mesh = accurate_mesh(part)
    else:
        mesh = triangulate(part.shape, request.tolerance)
        stray = max((each.deflection for each in meshes_in(part.shape) if isinstance(each, CadMesh)), default=0.0)
        if request.tolerance < stray:
            request.note(
                f"{part.name} keeps the facets that its STEP file was read with, which stray by up to {stray:.2g} "
                f"{request.motion.scene.units}. Export STEP for its exact faces."
            )
    return Mesh(mesh.vertices * request.mm, mesh.faces, closed=mesh.closed)
