"""Masses and inertias, from the solids and their densities."""

from weakref import WeakKeyDictionary

import numpy as np

from mech3d.dynamics.mass import Mass, together
from mech3d.solids.accurate_mesh import accurate_mesh
from mech3d.solids.assembly import Assembly, Part
from mech3d.units import METRES

_weighed: WeakKeyDictionary[Assembly, dict[str, Mass]] = WeakKeyDictionary()  # since fine meshes are slow to make


def link_masses(assembly: Assembly) -> dict[str, Mass]:
    """For each link that has parts, all of them together. Open surfaces add nothing."""
    if assembly not in _weighed:
        masses: dict[str, list[Mass]] = {}
        for part in assembly.parts:
            masses.setdefault(part.link, []).append(part_mass(part, assembly.motion.scene.units))
        _weighed[assembly] = {link: together(of_parts) for link, of_parts in masses.items()}
    return dict(_weighed[assembly])


def part_mass(part: Part, units: str) -> Mass:
    """An open surface's mass is unknown, and is given as 0."""
    from trimesh.triangles import mass_properties

    mesh = accurate_mesh(part)
    metres = METRES[units]
    middle = mesh.vertices.mean(axis=0)
    if not mesh.closed:
        return Mass.of_a_point(0.0, middle * metres)
    # About its middle, to keep the digits; and at a size of 1, since trimesh 4 takes a very small volume for none.
    size = np.ptp(mesh.vertices, axis=0).max()
    scaled = mass_properties(((mesh.vertices - middle) / size)[mesh.faces], density=part.density)
    return Mass(
        mass=float(scaled.mass * (size * metres) ** 3),
        centre=(middle + size * scaled.center_mass) * metres,
        inertia=scaled.inertia * (size * metres) ** 5,
    )
