"""Seats: where a user's separate part is let into its link, the link's generated shape gives way to it.

The clearance check passes over parts that move as one, so an overlap that no seat can cure gets a note here.
"""

from dataclasses import replace
from typing import assert_never

import numpy as np

from mech3d.geometry import unit
from mech3d.layout.builder import AssemblyBuilder
from mech3d.layout.glance import least_overlap
from mech3d.layout.primitives import cylinder, point3
from mech3d.solids.assembly import Part
from mech3d.solids.shapes import Box, Cut, Cylinder, Mesh, Placed, Plate, Shape, Sphere, Union, is_closed
from mech3d.solids.shapes.meshing import from_manifold, to_manifold


def add_seats(builder: AssemblyBuilder) -> None:
    """A shape that is the user's own, or a joint's hardware, is never cut."""
    replaced = builder.scene.document.replaced_links
    solids = [name for name, part in builder.parts.items() if is_closed(part.shape)]
    for index, name in enumerate(solids):
        own = builder.parts[name]
        if own.role != "user":
            continue
        for other in solids[:index]:  # the generated parts were all added before the user's
            neighbour = builder.parts[other]
            if neighbour.link != own.link or not _overlap(own, neighbour):
                continue
            if neighbour.role in ("link", "frame") and other not in replaced:
                _cut_seat(builder, neighbour, own)
            else:
                builder.notes.append(f"Part {name} overlaps {other}, so they cannot be put together; move or trim it.")


def _overlap(first: Part, second: Part) -> bool:
    low = np.maximum(first.mesh.vertices.min(axis=0), second.mesh.vertices.min(axis=0))
    high = np.minimum(first.mesh.vertices.max(axis=0), second.mesh.vertices.max(axis=0))
    if (low >= high).any():
        return False
    one = to_manifold(first.mesh, first.tolerance)
    other = to_manifold(second.mesh, second.tolerance)
    return bool((one ^ other).volume() > least_overlap(one, other))


def _cut_seat(builder: AssemblyBuilder, link: Part, own: Part) -> None:
    seat = grown(own.shape, builder.sizing.of_link(link.link).press_gap)
    shape = Cut(link.shape, (seat,))
    if _shell_count(from_manifold(to_manifold(shape, link.tolerance))) != 1:
        builder.notes.append(
            f"Part {own.name} overlaps {link.name}, where a seat would cut that apart or have no way in; "
            'move it, or set mode = "join".'
        )
        return
    pieces = {name: Cut(piece, (seat,)) for name, piece in link.pieces.items()}
    builder.parts[link.name] = replace(link, shape=shape, pieces=pieces)
    if link.flat:
        builder.notes.append(f"Part {own.name} has a seat in {link.name}, which that plate's flat outline leaves out.")


def _shell_count(mesh: Mesh) -> int:
    """One for each body, and one for each closed hollow."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    starts = mesh.faces.ravel()
    ends = np.roll(mesh.faces, 1, axis=1).ravel()
    edges = coo_array((np.ones(len(starts)), (starts, ends)), shape=(len(mesh.vertices),) * 2)
    return int(connected_components(edges, directed=False, return_labels=False))


def grown(shape: Shape, gap: float) -> Shape:
    """Larger by `gap` all round, if it is made of boxes and cylinders. A mesh keeps its size."""
    match shape:
        case Box():
            return Box(point3(np.subtract(shape.low, gap)), point3(np.add(shape.high, gap)))
        case Sphere():
            return Sphere(shape.centre, shape.radius + gap)
        case Cylinder():
            beyond = gap * unit(np.subtract(shape.end, shape.start))
            end_radius = None if shape.end_radius is None else shape.end_radius + gap
            return cylinder(np.subtract(shape.start, beyond), np.add(shape.end, beyond), shape.radius + gap, end_radius)
        case Placed():
            return Placed(grown(shape.shape, gap), shape.matrix)
        case Union():
            return Union(tuple(grown(each, gap) for each in shape.shapes))
        case Mesh() | Plate() | Cut():
            return shape
        case _:
            assert_never(shape)
