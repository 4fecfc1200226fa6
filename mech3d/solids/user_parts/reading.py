"""A user's file as a solid, open surfaces, or both, in the scene's units."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path

import numpy as np

from mech3d import limits
from mech3d.errors import InputError
from mech3d.scene import Scene
from mech3d.solids.shapes import CadMesh, Mesh
from mech3d.solids.shapes.meshing import from_manifold
from mech3d.solids.shapes.triangles import compact
from mech3d.solids.user_parts.mending import Edges, oriented, welded, widths
from mech3d.solids.user_parts.shells import Shell, distinct, find_shells
from mech3d.solids.user_parts.solid import Tool, exposed, fuse
from mech3d.solids.user_parts.stored import Cutter, Exact, Stored, counted, need_few, need_numbers
from mech3d.units import METRES

_READERS = {".stl": "stl", ".obj": "obj", ".3mf": "threemf", ".step": "step", ".stp": "step"}
_NO_WIDTH = 1e-7  # of the largest coordinate: a loose triangle that is thinner is three points in a line

# What is taken for a wrong unit. Shares are of the mechanism's size.
_ABSURD_SHARE = 1 / 2000  # too small, whatever its length
_SMALL_SHARE = 1 / 100  # too small, if it is also shorter than _SMALL_METRES
_SMALL_METRES = 0.0006
_LARGE_SHARE = 12  # too large, if it is also longer than _LARGE_METRES
_LARGE_METRES = 2
_LEAST_LIKELY_SHARE = 0.02  # in the unit that is suggested instead


@dataclass(frozen=True, eq=False)
class Contents:
    """It has a solid, surfaces, or both."""

    solid: Mesh | None  # all the closed bodies
    surfaces: Mesh | None  # all that does not close
    notes: tuple[str, ...] = ()  # each goes on from the file's name: "has 2 lines …"


def read_mesh(path: str | Path, scene: Scene, units: str | None = None) -> Contents:
    """Read STL, OBJ, 3MF or STEP. The first two have no unit, so they are in `units`, or else in the scene's."""
    try:
        stored = _stored(Path(path))
        metres = stored.metres or METRES[units or scene.units]
        if units and not np.isclose(metres, METRES[units]) and stored.exact is None:
            raise ValueError(f"it states its own unit, which is not {units}. Leave out `units`")
        contents = _contents(stored)
        scale = metres / METRES[scene.units]
        if not stored.metres and not units:
            vertices = np.concatenate([mesh.vertices for mesh in (contents.solid, contents.surfaces) if mesh])
            _need_likely_size(float(np.ptp(vertices, axis=0).max()), scene)
    except OSError as error:
        raise InputError(f"cannot read the mesh {path}: {error.strerror or error}") from None
    except ValueError as error:
        raise InputError(f"cannot use the mesh {path}: {error}") from None
    return _in_scene(contents, scale, stored.exact)


def _stored(path: Path) -> Stored:
    if path.suffix.lower() not in _READERS:
        raise ValueError(f"its name must end in one of {', '.join(_READERS)}")
    size = path.stat().st_size
    if not path.is_file():
        raise ValueError("it is not a plain file")
    if size > limits.MESH_BYTES:
        raise ValueError(f"it is over {limits.MESH_BYTES // 10**6} MB, which is the limit. Export it coarser")
    stored: Stored = Stored([])
    if size:
        stored = import_module(f"{__package__}.{_READERS[path.suffix.lower()]}").read(path)
    triangles = sum(map(len, stored.bodies))
    if not triangles and stored.unread:
        raise ValueError(f"it has only {' and '.join(stored.unread)}, which cannot be read. Export it as triangles")
    if not triangles:
        raise ValueError("it is empty: there are no triangles in it. Export a solid body")
    need_few(triangles)
    for corners in (*stored.bodies, *(cutter.corners for cutter in stored.cutters)):
        need_numbers(corners)
    return stored


def _contents(stored: Stored) -> Contents:
    shells, surfaces = _shells_and_surfaces(stored.bodies)
    if surfaces and stored.fault_if_open:
        raise ValueError(stored.fault_if_open)
    tools = [_tool(cutter) for cutter in stored.cutters]
    fused = fuse(shells, [tool for tool in tools if tool])
    solid = None if fused.solid.is_empty() else from_manifold(fused.solid)
    if not solid and not surfaces:
        raise ValueError("it is empty: its triangles have no area, or all is cut away. Export a solid body")
    notes = list(stored.notes)
    if stored.unread:
        notes.append(
            f"has {' and '.join(stored.unread)}, which cannot be read and which the check does not see. "
            "Export it as triangles"
        )
    if fused.filled:
        notes.append(
            f"has {counted(fused.filled, 'closed surface')} within a body and facing the same way, taken as solid. "
            "For a hollow, turn the inner faces over"
        )
    if tools and (surfaces or not all(tools)):
        notes.append("has negative volumes, and only closed ones are cut, and only out of closed bodies")
    return Contents(solid, surfaces, tuple(notes))


def _shells_and_surfaces(bodies: Sequence[np.ndarray]) -> tuple[list[Shell], Mesh | None]:
    """What does not close within its own body gets a second try together: some programs make each face a body."""
    first = find_shells(bodies)
    rest = np.concatenate([first.loose, exposed(first.two_sided, first.shells)])
    if not len(rest):
        return first.shells, None
    pooled, _ = welded([rest])
    second = find_shells([pooled.vertices[distinct(pooled.faces)]])
    shells = first.shells + [replace(shell, body=len(bodies)) for shell in second.shells]
    loose = exposed(second.loose[widths(second.loose) > _NO_WIDTH * np.abs(rest).max()], shells)
    if not len(loose):
        return shells, None
    sheets, _ = welded([loose])
    if not len(sheets.faces):
        return shells, None
    return shells, replace(compact(sheets.vertices, oriented(sheets.faces)), closed=False)


def _tool(cutter: Cutter) -> Tool | None:
    shells = find_shells([cutter.corners]).shells if len(cutter.corners) else []
    return Tool(fuse(shells).solid, cutter.bodies) if shells else None


def _in_scene(contents: Contents, scale: float, exact: Exact | None) -> Contents:
    def scaled(mesh: Mesh | None) -> Mesh | None:
        if mesh is None:
            return None
        if exact is None:
            return replace(mesh, vertices=mesh.vertices * scale)
        share = exact.solids if mesh.closed else exact.loose_faces
        shape = share if contents.solid and contents.surfaces else exact.whole
        return CadMesh(mesh.vertices * scale, mesh.faces, shape, exact.deflection * scale, closed=mesh.closed)

    return replace(contents, solid=scaled(contents.solid), surfaces=scaled(contents.surfaces))


def opening(surfaces: Mesh) -> str:
    """Why the surfaces bound no solid, and where to look."""
    rim = Edges(surfaces.faces).rim()
    if not len(rim):
        return "its faces do not separate an inside from an outside"
    where = ", ".join(f"{value:.4g}" for value in surfaces.vertices[rim[0]].mean(axis=0))
    return f"{counted(len(rim), 'open edge')}, one of them at ({where})"


def _need_likely_size(length: float, scene: Scene) -> None:
    """Refuse only what is odd both beside the mechanism and in itself. Its longest side counts, so a wire passes."""
    size = scene.mechanism.size
    share = length / size
    metres = length * METRES[scene.units]
    too_small = share < _ABSURD_SHARE or (share < _SMALL_SHARE and metres < _SMALL_METRES)
    too_large = share > _LARGE_SHARE and metres > _LARGE_METRES
    if too_small or too_large:
        likely = _likely_unit(share, scene.units)
        raise ValueError(
            f"it seems to be in another unit: it would be {length:.3g} {scene.units} long, in a mechanism of "
            f'{size:.3g} {scene.units}. Give the part units = "{likely}", or "{scene.units}" if that size is right'
        )


def _likely_unit(share: float, scene_unit: str) -> str:
    """The commonest other unit in which a part of this share of the mechanism's size would suit it."""
    for unit in ("mm", "m", "in", "cm"):
        if unit != scene_unit and _LEAST_LIKELY_SHARE < share * METRES[unit] / METRES[scene_unit] < _LARGE_SHARE:
            return unit
    return "mm" if share > 1 else "m"
