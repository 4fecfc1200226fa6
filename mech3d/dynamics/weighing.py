"""Masses and inertias, from the solids and their densities."""

from collections.abc import Sequence

import numpy as np

from mech3d.dynamics.mass import Mass
from mech3d.solids.accurate_mesh import accurate_mesh
from mech3d.solids.assembly import Assembly, Part
from mech3d.units import METRES


def link_masses(assembly: Assembly) -> dict[str, Mass]:
    """For each link that has parts, all of them together. Open surfaces add nothing."""
    masses: dict[str, list[Mass]] = {}
    for part in assembly.parts:
        masses.setdefault(part.link, []).append(part_mass(part, assembly.motion.scene.units))
    return {link: _together(each) for link, each in masses.items()}


def part_mass(part: Part, units: str) -> Mass:
    """Sum the tetrahedra between each triangle and a point in the part. An open surface's mass is unknown, and is 0."""
    mesh = accurate_mesh(part)
    apex = mesh.vertices.mean(axis=0)
    if not mesh.closed:
        return Mass(0.0, apex * METRES[units], np.zeros((3, 3)))
    corners = (mesh.vertices - apex)[mesh.faces] * METRES[units]
    volumes, sums = np.linalg.det(corners) / 6, corners.sum(axis=1)
    centre = volumes @ sums / 4 / volumes.sum()
    points = np.concatenate([corners, sums[:, None]], axis=1)
    spread = np.einsum("n,nci,ncj->ij", volumes / 20, points, points) - volumes.sum() * np.outer(centre, centre)
    return Mass(part.density * float(volumes.sum()), centre + apex * METRES[units], _inertia(part.density * spread))


def _together(masses: Sequence[Mass]) -> Mass:
    weights, centres = np.array([each.mass for each in masses]), np.array([each.centre for each in masses])
    centre = np.average(centres, axis=0, weights=weights if weights.any() else None)
    shifted = _inertia((centres - centre).T * weights @ (centres - centre))
    return Mass(float(weights.sum()), centre, shifted + sum(each.inertia for each in masses))


def _inertia(spread: np.ndarray) -> np.ndarray:
    """The inertia tensor, from the second moments ∫ x xᵀ dm."""
    return np.trace(spread) * np.eye(3) - spread
