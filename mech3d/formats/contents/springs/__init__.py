"""Springs, dampers and cylinders, as pieces to draw and as articles to buy.

1. `mounts` finds where each lies, clear of the plates, and gives it posts to hook on.
2. `straight` makes the pieces of one between two points, and `torsion` those of one that turns a link.
3. `wire` bends their coils.
4. `articles` says what to buy.

A piece's mesh is made once. It is moved by a matrix, which also stretches a coil or a piston rod along its own z.
"""

from collections.abc import Mapping

import numpy as np

from mech3d.dynamics.reading import Reader
from mech3d.dynamics.springs import Spring, read_spring
from mech3d.formats.contents.springs.mounts import Mounts, SpringPiece, without_stretch
from mech3d.formats.contents.springs.straight import straight_pieces
from mech3d.formats.contents.springs.torsion import torsion_pieces
from mech3d.kinematics import Motion
from mech3d.layout.springs import is_elastic, lies_along_a_ram, separate_springs
from mech3d.solids.assembly import Assembly

__all__ = ["SpringPiece", "spring_pieces", "springs_of", "without_stretch"]

_MOST_STEPS = 2000  # in which a spring's travel is measured


def springs_of(motion: Motion) -> dict[str, Spring]:
    """By name, but for those that links already form."""
    reader = Reader.of(motion)
    names = separate_springs(motion.scene)
    return {name: read_spring(reader, reader.table.springs[name], ("dynamics", "springs", name)) for name in names}


def spring_pieces(assembly: Assembly, offsets: Mapping[str, np.ndarray] | None = None) -> list[SpringPiece]:
    """`offsets` are those of the parts in an exploded view, by name."""
    springs = springs_of(assembly.motion)
    if not springs:
        return []
    scene = assembly.motion.scene
    mounts = Mounts(assembly, assembly.motion.sampled(most=_MOST_STEPS), offsets or {})
    pieces = []
    for name, spring in springs.items():
        elastic = is_elastic(scene, name)
        if spring.ends is None:
            pieces += torsion_pieces(mounts, name, spring, elastic)
        else:
            on_a_ram = lies_along_a_ram(scene.mechanism, spring.reader.table.springs[name])
            pieces += straight_pieces(mounts, name, spring, elastic, on_a_ram)
    return pieces
