"""A cam's walls in the flat frame of its link."""

import math
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from mech3d.layout.hardware.elements.biarcs import contour_through
from mech3d.layout.planar.discs import Disc
from mech3d.layout.planar.view import TopView
from mech3d.layout.primitives import all_in_plane, area_of
from mech3d.model.couplings.cam import Cam
from mech3d.solids.shapes import Contour

_STEP = 0.25  # degrees
_FEWEST_STEPS = 32  # of one move
_SHORTEST_DWELL = 1e-6  # degrees: less than this after the last move is rounding
_TOLERANCE = 1e-5  # of the cam's radius: half a micron in 50 mm


class Wall(NamedTuple):
    points: np.ndarray  # complex, counter-clockwise
    outline: Contour
    least_radius: float  # from the pivot
    greatest_radius: float

    def holds(self, disc: Disc) -> bool:
        """Whether the disc is wholly within it."""
        if np.abs(self.points - disc.centre).min() < disc.radius:
            return False
        turning = np.angle((self.points[1:] - disc.centre) / (self.points[:-1] - disc.centre)).sum()
        return bool(turning > math.pi)


class Turn(NamedTuple):
    """Angles of the cam, from where its moves begin to a whole turn later."""

    angles: np.ndarray  # (1, n)
    rows: list[int]  # the indices at which one move ends and the next begins


def turn_of(cam: Cam) -> Turn:
    rows = cam.course.moves.xs[0].tolist()
    if rows[0] + 360 - rows[-1] > _SHORTEST_DWELL:
        rows.append(rows[0] + 360)
    counts = [max(math.ceil((end - start) / _STEP), _FEWEST_STEPS) for start, end in pairwise(rows)]
    indices = [0, *accumulate(counts)]
    return Turn(np.interp(np.arange(indices[-1] + 1), indices, rows)[None], indices)


def walls_of(view: TopView, cam: Cam) -> list[Wall]:
    """The profile; and then the outer wall, if it has a groove."""
    link = cam.first.link
    centre = view.point(link, cam.first.joint)
    angles, rows = turn_of(cam)

    def seen_from_above(places: np.ndarray) -> np.ndarray:
        return all_in_plane(view.flat.in_flat_frame(link, cam.in_own_frame(places, angles)[0]))

    walls = []
    for contact in cam.contacts(angles):
        points = seen_from_above(contact.place)
        tangents = 1j * (seen_from_above(contact.normal) - centre)
        # The contact goes round against the cam's own turn, whose axis may point either way.
        order = 1 if area_of(points) > 0 else -1
        breaks = [row if order > 0 else rows[-1] - row for row in rows]
        radii = np.abs(points - centre)
        outline = contour_through(points[::order], tangents[::order], breaks, _TOLERANCE * radii.max())
        walls.append(Wall(points[::order], outline, float(radii.min()), float(radii.max())))
    return walls
