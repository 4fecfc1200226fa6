"""One solid from closed shells that may overlap, lie within each other, or be inside out.

A shell is a hollow if the smallest shell round it is a body and the two face opposite ways. Any other shell is a
body, whichever way it faces. The solid is the union of the bodies, each less its own hollows.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from manifold3d import Manifold, OpType

from mech3d.geometry import unit
from mech3d.solids.shapes import Mesh
from mech3d.solids.shapes.meshing import to_manifold
from mech3d.solids.shapes.triangles import area_vectors
from mech3d.solids.user_parts.mending import ROUNDING
from mech3d.solids.user_parts.shells import Shell

_SPECK = 1e-6  # of a shell's volume: what rounding may leave outside another that holds it
_DRAWN_IN = 0.999  # a probe is a little smaller than its triangle, since a wall's rim is on the surface
_TETRAHEDRON = np.array([[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]])


@dataclass(frozen=True, eq=False)
class Tool:
    """A solid that is taken out of some of the file's bodies."""

    region: Manifold
    bodies: range


@dataclass(frozen=True, eq=False)
class Fused:
    solid: Manifold
    filled: int  # shells that face the same way as the body round them, and so were not taken as its hollows


def fuse(shells: Sequence[Shell], tools: Sequence[Tool] = ()) -> Fused:
    shells = sorted(shells, key=lambda shell: -shell.region.volume())
    hollows: dict[Shell, list[Manifold]] = {}  # of each body
    filled = 0
    for shell, outer in zip(shells, _enclosing(shells), strict=True):
        if outer is not None and outer in hollows:
            if shell.outward != outer.outward:
                hollows[outer].append(shell.region)
                continue
            filled += shell.body == outer.body
        hollows[shell] = []
    bodies = []
    for shell, regions in hollows.items():
        cut_away = [tool.region for tool in tools if shell.body in tool.bodies]
        bodies.append(Manifold.batch_boolean([shell.region, *regions, *cut_away], OpType.Subtract))
    return Fused(Manifold.batch_boolean(bodies, OpType.Add), filled)


def exposed(triangles: np.ndarray, shells: Sequence[Shell]) -> np.ndarray:
    """The triangles (n, 3, 3), less those that are buried in the solid, as a wall between two bodies is."""
    if not len(triangles) or not shells:
        return triangles
    solid = fuse(shells).solid
    middles = triangles.mean(axis=1, keepdims=True)
    normals = unit(area_vectors(triangles))
    height = ROUNDING * np.abs(triangles).max()
    # A flat tetrahedron stands for each triangle.
    bases = middles + _DRAWN_IN * (triangles - middles)
    probes = np.concatenate([bases, middles + height * normals[:, None]], axis=1)
    buried = np.reshape(solid.winding_number(probes.reshape(-1, 3)), (-1, 4)).all(axis=1)
    if not buried.any():
        return triangles
    # Corners alone would not show a sheet that spans a gap between two arms of the solid.
    faces = 4 * np.arange(buried.sum())[:, None, None] + _TETRAHEDRON
    outside = to_manifold(Mesh(probes[buried].reshape(-1, 3), faces.reshape(-1, 3)), 0) - solid
    return triangles[~buried] if outside.is_empty() else triangles


def _enclosing(shells: Sequence[Shell]) -> list[Shell | None]:
    """For each of the shells, which come largest first, the smallest one that it lies wholly within."""
    boxes = np.array([shell.region.bounding_box() for shell in shells]).reshape(-1, 2, 3)
    low, high = boxes.swapaxes(0, 1)
    volumes = np.array([shell.region.volume() for shell in shells])
    found: list[Shell | None] = [None] * len(shells)
    for index, outer in enumerate(shells):
        in_box = ((low >= low[index]) & (high <= high[index])).all(axis=1)
        candidates = np.flatnonzero(in_box & (volumes < (1 - _SPECK) * volumes[index])).tolist()
        for inner in _within(outer.region, {each: shells[each].region for each in candidates}):
            found[inner] = outer
    return found


def _within(outer: Manifold, regions: dict[int, Manifold]) -> list[int]:
    """The keys of those that lie wholly in `outer`. One Boolean settles it if all do, or if none reaches into it."""
    if not regions:
        return []
    together = Manifold.batch_boolean(list(regions.values()), OpType.Add)
    inside, outside = together.split(outer)
    speck = _SPECK * min(region.volume() for region in regions.values())
    if outside.volume() <= speck:
        return list(regions)
    if inside.volume() <= speck or len(regions) == 1:
        return []
    items = list(regions.items())
    half = len(items) // 2
    return _within(outer, dict(items[:half])) + _within(outer, dict(items[half:]))
