"""Where a moving link holds a part of the user's: its plate reaches out to there, and a stud bridges any height."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mech3d.layout.planar import regions
from mech3d.layout.planar.discs import Disc
from mech3d.layout.planar.obstacles import Obstacle
from mech3d.layout.planar.view import TopView
from mech3d.layout.primitives import all_in_plane, in_plane

_STUD_RADIUS = 0.35  # of the link's width
_GRIP = 0.8  # of the link's width: about how far its tip reaches along the part
_LEAST_CONTACT = 0.5  # of the plate's thickness, or of the part's if that is less


class Hold(NamedTuple):
    part: Obstacle
    stud: Disc  # in the link's frame
    bottom: float  # of the part, there
    top: float
    reaches_out: bool  # beyond the plate that the link would have without it

    def stud_end(self, plate_bottom: float, plate_top: float) -> float | None:
        """The height at which its stud ends; None if the plate meets the part itself.

        A stud goes right round a part that is thinner than the plate, and takes in the near end of any other.
        """
        thickness = plate_top - plate_bottom
        own = self.top - self.bottom
        if min(plate_top, self.top) - max(plate_bottom, self.bottom) >= _LEAST_CONTACT * min(thickness, own):
            return None
        depth = own + thickness / 4 if own < thickness else thickness / 2
        return self.bottom + depth if self.top > plate_top else self.top - depth


def hold_for(view: TopView, part: Obstacle, plate: Sequence[Disc], pins: Sequence[Sequence[Disc]]) -> Hold | None:
    """At the part's `mount`; or where the plate lies over it; or else at its nearest end. `pins` are their envelopes.

    None for a part that is to be joined and is nowhere near, which is a slip that the user is told of.
    """
    scene = view.motion.scene
    table = scene.document.parts[part.name]
    width = view.sizing.of_link(part.link).width
    radius = _STUD_RADIUS * width
    shadow = part.between()
    over_plate = shadow ^ regions.round_discs(plate)
    reaches_out = over_plate.is_empty()
    if table.mount:
        mount = scene.vector(table.mount, ("parts", part.name, "mount"))
        place = in_plane(view.flat.in_flat_frame(part.link, mount))
        reaches_out = False
    elif not reaches_out:
        between_pins = over_plate - regions.united(regions.round_discs(pin, radius) for pin in pins)
        place = regions.middle_of(over_plate if between_pins.is_empty() else between_pins)
    elif table.mode == "join" or shadow.is_empty():
        return None
    else:
        nearest = _nearest_point(shadow.to_polygons(), np.array([disc.centre for disc in plate]))
        place = regions.middle_of(shadow ^ regions.round_discs([Disc(nearest, _GRIP * width)]))
    stud = Disc(place, radius)
    return Hold(part, stud, *part.heights_over(regions.round_discs([stud])), reaches_out)


def _nearest_point(loops: Sequence[np.ndarray], centres: np.ndarray) -> complex:
    """Of these outlines, to any of the centres."""
    starts = np.concatenate([all_in_plane(loop) for loop in loops])
    ends = np.concatenate([np.roll(all_in_plane(loop), -1) for loop in loops])
    nearest = regions.nearest_on_segments(centres[:, None], starts, ends)
    return complex(nearest.flat[np.abs(nearest - centres[:, None]).argmin()])
