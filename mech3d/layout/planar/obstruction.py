"""Whether the parts of a drive, which stand out of the frame on one axis, meet any other part in the run."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mech3d.clearance import clearance
from mech3d.layout.builder import AssemblyBuilder
from mech3d.layout.glance import met_at_a_glance
from mech3d.layout.planar.view import TopView
from mech3d.layout.primitives import all_in_plane
from mech3d.model import GROUND
from mech3d.solids.assembly import Assembly, Part


class _Annulus(NamedTuple):
    """A ring about the axis that holds a part all through the run. Depths are out from the frame."""

    shallowest: float
    deepest: float
    inner_radius: float
    outer_radius: float

    def comes_within(self, other: "_Annulus", gap: float) -> bool:
        apart_along = max(self.shallowest - other.deepest, other.shallowest - self.deepest)
        apart_across = max(self.inner_radius - other.outer_radius, other.inner_radius - self.outer_radius)
        return max(apart_along, apart_across) < gap


def obstruction(
    builder: AssemblyBuilder, view: TopView, names: Sequence[str], centre: complex, face: float, direction: int
) -> str | None:
    """The name of a part that is in the way of these, if any is.

    They stand on the axis through the frame's point `centre`, out from the height `face`, in `direction` along z.
    Only the parts that reach beyond that face, and whose annuli come near theirs, are measured.
    """

    def annulus(part: Part) -> _Annulus:
        vertices = view.flat.in_flat_frame(part.link, part.mesh.vertices)
        depths = direction * (vertices[:, 2] + view.origin_heights[part.link] - face)
        points = all_in_plane(vertices)
        middle = complex(points.real.max() + points.real.min(), points.imag.max() + points.imag.min()) / 2
        path = view.path(middle, part.link, GROUND)
        radius = np.abs(points - middle).max() + np.abs(np.diff(path)).max()
        distances = np.abs(path - centre)
        return _Annulus(depths.min(), depths.max(), distances.min() - radius, distances.max() + radius)

    own = [builder.parts[name] for name in names]
    own_annuli = [annulus(part) for part in own]
    near = []
    for part in builder.parts.values():
        if part.name in names or (part.role == "link" and not _has_users_shape(builder, part)):
            continue
        if part.role == "hardware" and not _is_on_frame(view, part):
            continue
        other = annulus(part)
        if other.deepest > 0 and any(other.comes_within(each, builder.sizing.limit) for each in own_annuli):
            near.append(part)
    if not near:
        return None

    # The check would pass over a user's part in the hardware of its own link.
    if met := met_at_a_glance(builder.motion, own, near):
        return met
    found = clearance(Assembly(builder.motion, (*own, *near), builder.sizing.limit, builder.fits))
    for pair in (*found.collisions, *found.tight):
        others = [name for name in pair.parts if name not in names]
        if len(others) == 1:
            return others[0]
    return None


def _has_users_shape(builder: AssemblyBuilder, part: Part) -> bool:
    return any(table.link == part.name and table.mode != "separate" for table in builder.scene.document.parts.values())


def _is_on_frame(view: TopView, part: Part) -> bool:
    """Whether it moves with the frame or with a link on that. No other hardware runs through the frame."""
    return any(part.link in joint.links for joint in view.mechanism.joints_of(GROUND))
