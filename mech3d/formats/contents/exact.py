"""The parts as exact solids and the paths as exact curves, in millimetres. Identical parts share one solid."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mech3d import progress
from mech3d.formats.contents.splines import spline_through
from mech3d.formats.contents.springs import springs_of
from mech3d.formats.contents.traces import traces
from mech3d.formats.encoding.names import listed
from mech3d.formats.request import ExportRequest
from mech3d.solids.accurate_mesh import accurate_mesh
from mech3d.solids.assembly import Part
from mech3d.solids.shapes import CadMesh, Mesh, Placed, Shape, brep, meshes_in, simplifying
from mech3d.solids.shapes.congruence import Landmarks, landmarks, motion_between
from mech3d.solids.shapes.triangles import volume_and_area

if TYPE_CHECKING:
    from OCP.TopoDS import TopoDS_Shape

_ATTEMPTS = 6  # at a part's exact solid, each with its seams elsewhere; see `to_brep`
# How far a mesh's measure may be from that of its exact shape, as a share of it.
_VOLUME_ERROR = 0.01
_AREA_ERROR = 0.03


class Instance(NamedTuple):
    part: Part
    placement: np.ndarray  # 4 × 4, in the scene's units: from the solid's frame to that of the part's link


@dataclass(frozen=True, eq=False)
class ExactSolid:
    shape: "TopoDS_Shape"  # in the frame of the first instance's link
    instances: Sequence[Instance]


def exact_solids(request: ExportRequest) -> list[ExactSolid]:
    if springs := springs_of(request.motion):
        request.note(f"The springs are left out: {listed(list(springs))}. The parts list has them.", routine=True)
    groups = _identical(request.assembly.parts)
    solids = []
    with brep.silenced(), progress.task("Making exact solids", len(groups)) as advance:
        for instances in groups:
            solids.append(ExactSolid(_solid(request, [each.part for each in instances]), instances))
            advance()
    return solids


def exact_traces(request: ExportRequest) -> dict[str, "TopoDS_Shape"]:
    """The traced paths as edges, each under the name `trace POINT`."""
    paths = traces(request, optional=True)
    return {f"trace {point}": brep.spline_edge(spline_through(path)) for point, path in paths.items()}


def _identical(parts: Sequence[Part]) -> list[list[Instance]]:
    """The parts in groups of one shape, material and colour."""
    groups: dict[Landmarks, list[Instance]] = {}
    for part in parts:
        own = landmarks(part.shape)
        for first, instances in groups.items():
            same_article = _article(instances[0].part) == _article(part)
            if same_article and (placement := motion_between(first, own)) is not None:
                instances.append(Instance(part, placement))
                break
        else:
            groups[own] = [Instance(part, np.eye(4))]
    return list(groups.values())


def _article(part: Part) -> tuple[str | None, ...]:
    return part.stock, part.material, part.colour


def _solid(request: ExportRequest, parts: Sequence[Part]) -> "TopoDS_Shape":
    """Of identical parts. Booleans can fail where surfaces graze, and then facets stand in for the exact faces."""
    part = parts[0]
    subject = part.name if len(parts) == 1 else f"Each of {listed([each.name for each in parts])}"
    shape = _exact(part, request.mm)
    if shape is None:
        mesh = accurate_mesh(part)
        plain = Mesh(mesh.vertices, mesh.faces, closed=mesh.closed)
        shape = brep.to_brep(plain, request.mm)
        faceted = [plain]
        if not _is_plain_mesh(part.shape):
            request.note(f"{subject} is written as plane facets, since its exact faces did not make a valid solid.")
    else:
        faceted = [mesh for mesh in meshes_in(part.shape) if not isinstance(mesh, CadMesh)]
    for mesh in faceted:
        _note_simplification(request, subject, mesh)
    if not part.mesh.closed:
        request.note(f"{subject} is written as an open surface, not as a solid.")
    bodies = brep.members(shape, "SOLID")
    return bodies[0] if len(bodies) == 1 and part.mesh.closed else shape


def _note_simplification(request: ExportRequest, subject: str, mesh: Mesh) -> None:
    if len(mesh.faces) > simplifying.MOST_FACETS:
        simple, stray = simplifying.simplified(mesh)
        request.note(
            f"{subject} is simplified from {len(mesh.faces):,} facets to {len(simple.faces):,}, "
            f"which stray by up to {stray * request.mm:.2g} mm."
        )


def _exact(part: Part, scale: float) -> "TopoDS_Shape | None":
    """The part from its own description, if that is valid and as large as its mesh."""
    if _is_plain_mesh(part.shape):
        return None
    volume, area = volume_and_area(accurate_mesh(part))
    for attempt in range(_ATTEMPTS):
        with suppress(Exception):  # the kernel's errors have no common base
            shape = brep.with_spheres_divided(brep.to_brep(part.shape, scale, attempt))
            if part.mesh.closed:
                agrees = abs(brep.volume(shape) / (volume * scale**3) - 1) < _VOLUME_ERROR
            else:
                agrees = abs(brep.area(shape) / (area * scale**2) - 1) < _AREA_ERROR
            if agrees and brep.is_valid(shape):
                return shape
    return None


def _is_plain_mesh(shape: Shape) -> bool:
    """Whether facets are all that is known of it."""
    return _is_plain_mesh(shape.shape) if isinstance(shape, Placed) else type(shape) is Mesh
