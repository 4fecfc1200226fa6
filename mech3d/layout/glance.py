"""Whether parts overlap in one of a few poses. That is far quicker than the check, but it can prove no gap."""

from collections.abc import Sequence

import numpy as np
from manifold3d import Manifold

from mech3d.kinematics import Motion
from mech3d.solids.assembly import Part
from mech3d.solids.shapes.meshing import to_manifold

_LEAST_OVERLAP = 1e-6  # of the smaller volume: less is rounding, between faces that touch
_GLANCES = 24


def met_at_a_glance(motion: Motion, parts: Sequence[Part], others: Sequence[Part]) -> str | None:
    """The name of one of the others that overlaps one of these parts."""
    motion = motion.resampled(_GLANCES)
    solids = [to_manifold(part.mesh, part.tolerance) for part in parts]
    for other in others:
        if not other.mesh.closed:
            continue
        obstacle = to_manifold(other.mesh, other.tolerance)
        for part, solid in zip(parts, solids, strict=True):
            least = least_overlap(solid, obstacle)
            poses = np.linalg.inv(motion.pose(other.link)) @ motion.pose(part.link)
            for pose in poses[:1] if part.link == other.link else poses:
                if (solid.transform(pose[:3]) ^ obstacle).volume() > least:
                    return other.name
    return None


def least_overlap(first: Manifold, second: Manifold) -> float:
    """The volume that two solids must share to count as overlapping."""
    return _LEAST_OVERLAP * min(first.volume(), second.volume())
