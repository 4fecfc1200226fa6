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
    return {link: _together(of_parts) for link, of_parts in masses.items()}


def part_mass(part: Part, units: str) -> Mass:
    """An open surface's mass is unknown, and is given as 0."""
    from trimesh.triangles import mass_properties

    mesh = accurate_mesh(part)
    metres = METRES[units]
    middle = mesh.vertices.mean(axis=0)
    if not mesh.closed:
        return Mass(0.0, middle * metres, np.zeros((3, 3)))
    # About its middle, to keep the digits; and at a size of 1, since trimesh 4 takes a very small volume for none.
    size = np.ptp(mesh.vertices, axis=0).max()
    scaled = mass_properties(((mesh.vertices - middle) / size)[mesh.faces], density=part.density)
    return Mass(
        mass=float(scaled.mass * (size * metres) ** 3),
        centre=(middle + size * scaled.center_mass) * metres,
        inertia=scaled.inertia * (size * metres) ** 5,
    )


def _together(masses: Sequence[Mass]) -> Mass:
    """By the parallel-axis theorem: with d from the common centre to a part's, I = Σ Iᵢ + mᵢ (|d|² 1 − d dᵀ)."""
    kilograms = np.array([each.mass for each in masses])
    centres = np.array([each.centre for each in masses])
    centre = np.average(centres, axis=0, weights=kilograms if kilograms.any() else None)
    inertia = np.zeros((3, 3))
    for each, offset in zip(masses, centres - centre, strict=True):
        inertia += each.inertia + each.mass * (offset @ offset * np.eye(3) - np.outer(offset, offset))
    return Mass(float(kilograms.sum()), centre, inertia)
