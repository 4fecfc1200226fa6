"""A user's own part, from a file to a closed solid in the scene's units."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from manifold3d import Manifold, ManifoldError, OpType
from scipy.spatial import KDTree

from mech3d import limits
from mech3d.errors import InputError
from mech3d.scene import Scene
from mech3d.solids.fine import volume_and_area
from mech3d.solids.mesh_files import READERS, Stored, need_few
from mech3d.solids.meshing import components, from_manifold, to_manifold
from mech3d.solids.shapes import Mesh
from mech3d.units import METRES


@dataclass(frozen=True, eq=False)
class CadMesh(Mesh):
    """The mesh of a STEP file, which goes back into STEP as its `exact` solid."""

    exact: Any


def read_mesh(path: str | Path, scene: Scene, units: str | None = None) -> Mesh:
    """Read STL, OBJ, 3MF or STEP. The first two have no unit, so they are in `units`, or else in the scene's."""
    try:
        stored = _stored(Path(path))
        metres = stored.metres or METRES[units or scene.units]
        if units and not np.isclose(metres, METRES[units]) and stored.exact is None:
            raise ValueError(f"it states its own unit, which is not {units}. Leave out `units`")
        mesh = _solid(_oriented(_welded(stored.corners * (metres / METRES[scene.units]))))
        if not stored.metres and not units:
            _need_likely_size(mesh, scene)
    except OSError as error:
        raise InputError(f"cannot read the mesh {path}: {error.strerror or error}") from None
    except ValueError as error:
        raise InputError(f"cannot use the mesh {path}: {error}") from None
    return mesh if stored.exact is None else CadMesh(mesh.vertices, mesh.faces, stored.exact)


def _stored(path: Path) -> Stored:
    if path.suffix.lower() not in READERS:
        raise ValueError(f"its name must end in one of {', '.join(READERS)}")
    size = path.stat().st_size
    if not path.is_file():
        raise ValueError("it is not a plain file")
    if size > limits.MESH_BYTES:
        raise ValueError(f"it is over {limits.MESH_BYTES // 10**6} MB, which is the limit. Export it coarser")
    stored = READERS[path.suffix.lower()](path) if size else None
    if stored is None or not len(stored.corners):
        raise ValueError("it is empty: there are no triangles in it. Export a solid body")
    need_few(len(stored.corners))
    if not (np.abs(stored.corners) < limits.NUMBER).all():
        raise ValueError("it is corrupt: some coordinates are huge or not numbers. Export it again")
    return stored


def _welded(corners: np.ndarray) -> Mesh:
    """Join corners that are the same, and then the two sides of cracks that rounding has left."""
    points = corners.reshape(-1, 3)
    order = np.lexsort(points.T)
    fresh = np.append(True, np.diff(points[order], axis=0).any(axis=1))
    vertices, index = points[order[fresh]], np.empty(len(points), int)
    index[order] = np.cumsum(fresh) - 1
    faces = _proper(index.reshape(-1, 3))
    if len(rim := np.unique(_open_edges(faces))):
        near = KDTree(vertices[rim]).query_pairs(2e-6 * np.abs(vertices).max(), output_type="ndarray")
        _, first, group = np.unique(components(rim[near], len(vertices)), return_index=True, return_inverse=True)
        faces = _proper(first[group][faces])
    if len(rim := _open_edges(faces)):
        where = ", ".join(f"{value:.4g}" for value in vertices[rim[0]].mean(axis=0))
        cause = f"it is open (not watertight): {len(rim):,} edges border a hole, one of them at ({where})"
        raise ValueError(f"{cause}. Export it as a solid body, or repair it")
    return Mesh(vertices, faces)


def _proper(faces: np.ndarray) -> np.ndarray:
    return faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)]


def _edges(faces: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(3 f,): a number for each face's edge that is the same from both sides, and whether it runs upward."""
    start, end = faces.ravel(), np.roll(faces, -1, axis=1).ravel()
    return (np.minimum(start, end) << 32) + np.maximum(start, end), start < end


def _open_edges(faces: np.ndarray) -> np.ndarray:
    """(n, 2): the vertices of the edges that an odd number of faces share."""
    keys, counts = np.unique(_edges(faces)[0], return_counts=True)
    return np.column_stack(np.divmod(keys[counts % 2 == 1], 2**32))


def _oriented(mesh: Mesh) -> Mesh:
    """Turn over the faces that disagree with most of their shell."""
    keys, upward = _edges(mesh.faces)
    order, count = np.argsort(keys), len(mesh.faces)
    _, starts, counts = np.unique(keys[order], return_index=True, return_counts=True)
    a, b = order[starts[counts == 2]], order[starts[counts == 2] + 1]
    clash = upward[a] == upward[b]
    if not clash.any():
        return mesh
    # Each face is two nodes, as it is and turned over, so a shell falls into its two ways of facing.
    links = np.column_stack([a // 3, b // 3 + count * clash])
    kept, turned = components(np.concatenate([links, (links + count) % (2 * count)]), 2 * count).reshape(2, -1)
    votes = np.bincount(kept, minlength=2 * count)
    outvoted = (votes[kept] < votes[turned]) | ((votes[kept] == votes[turned]) & (kept > turned))
    return Mesh(mesh.vertices, np.where(outvoted[:, None], mesh.faces[:, ::-1], mesh.faces))


def _solid(mesh: Mesh) -> Mesh:
    """One solid that faces outward, from bodies that may overlap or be inside out."""
    volume, area = volume_and_area(mesh) if len(mesh.faces) else (0, 0)
    if abs(volume) <= 1e-9 * area * np.ptp(mesh.vertices, axis=0).max():
        raise ValueError("it is empty: its triangles enclose no volume. Export a solid body")
    try:
        bodies = to_manifold(mesh if volume > 0 else _inverted(mesh), 0).decompose()
        bodies = [each if each.volume() > 0 else to_manifold(_inverted(from_manifold(each)), 0) for each in bodies]
        return from_manifold(Manifold.batch_boolean(bodies, OpType.Add))
    except ManifoldError:
        raise ValueError("it is corrupt: its faces do not part an inside from an outside. Repair it") from None


def _inverted(mesh: Mesh) -> Mesh:
    return Mesh(mesh.vertices, mesh.faces[:, ::-1])


def _need_likely_size(mesh: Mesh, scene: Scene) -> None:
    """Refuse only what is odd both beside the mechanism and in itself. Its longest side counts, so a wire passes."""
    length, size = float(np.ptp(mesh.vertices, axis=0).max()), scene.mechanism.size
    metres = length * METRES[scene.units]
    if (length < size / 100 and metres < 0.0006) or length < size / 2000 or (length > 12 * size and metres > 2):
        others = [unit for unit in METRES if unit != scene.units]
        fitting = [unit for unit in others if 0.02 < length * METRES[unit] / METRES[scene.units] / size < 12]
        likely = next((unit for unit in ("mm", "m", "in", "cm") if unit in fitting), "mm" if length > size else "m")
        raise ValueError(
            f"it seems to be in another unit: it would be {length:.3g} {scene.units} long, in a mechanism of "
            f'{size:.3g} {scene.units}. Give the part units = "{likely}", or "{scene.units}" if that size is right'
        )
