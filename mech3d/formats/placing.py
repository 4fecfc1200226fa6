"""Where parts go in a file: assembled, each lying on a print bed, or side by side. All lengths are in mm."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy.spatial import ConvexHull

from mech3d.errors import InputError
from mech3d.formats.job import Job
from mech3d.formats.names import file_names, listed
from mech3d.geometry import unit
from mech3d.solids.accurate_mesh import accurate_mesh
from mech3d.solids.assembly import Part
from mech3d.solids.shapes import CadMesh, Mesh, meshes_in
from mech3d.solids.shapes.meshing import frame_along, triangulate
from mech3d.solids.shapes.triangles import moved

_SPACING = 4.0


@dataclass(frozen=True, eq=False)
class Item:
    part: Part
    mesh: Mesh  # in the part's own frame
    pose: np.ndarray

    @property
    def placed(self) -> Mesh:
        return moved(self.mesh, self.pose)


def assembled(job: Job) -> list[Item]:
    frame = job.motion.at(job.time)
    items = [Item(part, _mesh(job, part), np.array(job.assembly.poses(part, frame)[0])) for part in job.assembly.parts]
    for item in items:
        item.pose[:3, 3] *= job.mm
    return items


def laid_flat(job: Job) -> list[Item]:
    """Each part on its largest outer face, its length along x, in the corner of the positive octant."""
    meshes = [_mesh(job, part) for part in job.assembly.parts]
    return [Item(part, mesh, _lying(mesh)) for part, mesh in zip(job.assembly.parts, meshes, strict=True)]


def on_plate(job: Job) -> list[Item]:
    """The solid parts side by side. A slicer would drop an open surface, or guess at its inside."""
    items = laid_flat(job)
    if names := open_names(items):
        job.note(f"Left off the plate, since an open surface cannot be printed: {names}.")
    items = [item for item in items if item.mesh.closed]
    if not items:
        raise InputError("every part is an open surface, so there is nothing to print. Export the assembly instead")
    corners = packed([item.placed.vertices.max(axis=0)[:2] for item in items])
    shifts = np.zeros((len(items), 4, 4))
    shifts[:, :2, 3] = corners
    return [replace(item, pose=item.pose + shift) for item, shift in zip(items, shifts, strict=True)]


def part_files(job: Job, path: Path) -> dict[Path, Item]:
    """For `parts.stl`, a file in the folder `parts` for each part."""
    items = laid_flat(job)
    if names := open_names(items):
        job.note(f"Written as open surfaces, which cannot be printed: {names}.")
    stems = file_names(item.part.name for item in items)
    return {path.with_suffix("") / f"{stem}{path.suffix}": item for stem, item in zip(stems, items, strict=True)}


def open_names(items: Sequence[Item]) -> str:
    """The parts that are open surfaces, for a sentence; empty if there are none."""
    names = [item.part.name for item in items if not item.mesh.closed]
    return listed(names) if names else ""


def packed(sizes: Sequence[np.ndarray]) -> np.ndarray:
    """(n, 2): the low corners of rectangles set in rows, tallest first, to fill about a square."""
    spaced = np.reshape(sizes, (-1, 2)) + _SPACING
    width = max(spaced[:, 0].max(initial=0), 1.1 * np.sqrt(spaced.prod(axis=1).sum()))
    corners, top = np.zeros_like(spaced), 0.0
    rows: list[list[float]] = []  # where the next rectangle of each goes
    for index in np.argsort(-spaced[:, 1].round(6), kind="stable"):
        row = next((row for row in rows if row[0] + spaced[index, 0] <= width), None)
        if row is None:
            rows.append(row := [0.0, top])
            top += spaced[index, 1]
        corners[index] = row
        row[0] += spaced[index, 0]
    return corners


def lengthwise(points: np.ndarray) -> np.ndarray:
    """The 2 × 2 rotation that makes a plane figure lowest, and so lays a bar along x. It turns only for a real gain."""
    hull = points[ConvexHull(points, qhull_options="QJ").vertices]
    sides = np.roll(hull, -1, axis=0) - hull
    lengths = np.hypot(*sides.T)
    longest = np.argsort(-lengths)[: min(64, np.count_nonzero(lengths > 1e-3 * lengths.max()))]
    along = np.vstack([[1.0, 0.0], [0.0, 1.0], unit(sides[longest])])
    heights = np.ptp(hull @ (along[:, ::-1] * [-1, 1]).T, axis=0)
    cos, sin = along[np.argmin(heights * np.append([0.97, 0.98], np.ones(len(longest))))]
    return np.array([[cos, sin], [-sin, cos]])


def _mesh(job: Job, part: Part) -> Mesh:
    mesh = accurate_mesh(part) if job.tolerance is None else triangulate(part.shape, job.tolerance)
    stray = max((each.deflection for each in meshes_in(part.shape) if isinstance(each, CadMesh)), default=0.0)
    if job.tolerance is not None and job.tolerance < stray:
        job.note(
            f"{part.name} keeps the facets that its STEP file was read with, which stray by up to {stray:.2g} "
            f"{job.motion.scene.units}. Export STEP for its exact faces."
        )
    return Mesh(mesh.vertices * job.mm, mesh.faces, closed=mesh.closed)


def _lying(mesh: Mesh) -> np.ndarray:
    a, b, c = mesh.vertices[mesh.faces].swapaxes(0, 1)
    areas = np.cross(b - a, c - a)
    normals, weights = unit(areas), np.linalg.norm(areas, axis=1)
    _, first, group = np.unique(np.rint(normals * 1e4) @ [1, 1e5, 1e10], return_index=True, return_inverse=True)
    # The faces that point one way bear on the bed only if nothing stands out beyond them.
    downs = np.vstack([[0, 0, -1], normals[first[np.argsort(-np.bincount(group, weights))[:24]]]])
    flush = 1e-5 * np.ptp(mesh.vertices, axis=0).max()
    bearing = []
    for down in downs:
        depths = mesh.vertices @ down
        bearing.append(weights[(depths > depths.max() - flush)[mesh.faces].all(axis=1)].sum())
    bearing[0] *= 1.01
    pose = np.eye(4)
    pose[:3, :3] = frame_along(-downs[np.argmax(bearing)]).T
    pose[:2, :3] = lengthwise(mesh.vertices @ pose[:2, :3].T) @ pose[:2, :3]
    pose[:3, 3] = -(mesh.vertices @ pose[:3, :3].T).min(axis=0)
    return pose
